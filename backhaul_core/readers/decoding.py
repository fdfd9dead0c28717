"""A text file's bytes as text, whatever saved them."""

import json
import re

EAST_ASIAN_CODE_PAGES = ("gbk", "cp932", "cp949", "cp950")
SAMPLE_BYTES = 100_000


def decoded(data: bytes) -> str:
    """Return text in UTF-8, UTF-16, UTF-32 or a Windows code page, with plain ends of lines."""
    # One step a line, so that no more than two copies of a large text are ever alive.
    text = _characters(data)
    text = text.lstrip("\ufeff")  # a doubled byte-order mark
    text = text.rstrip("\x00\x1a")  # padding, or an end-of-file mark
    text = text.replace("\r\n", "\n")
    text = text.replace("\r", "\n")
    return text.replace("\u00a0", " ")


def _characters(data: bytes) -> str:
    encoding: str = json.detect_encoding(data)
    if encoding == "utf-8":
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            encoding = _likeliest_encoding(data)
    return data.decode(encoding, errors="replace")


def _likeliest_encoding(data: bytes) -> str:
    """Look for a degree sign after a digit. All else that counts is ASCII in every code page."""
    for encoding in EAST_ASIAN_CODE_PAGES:
        sign = re.escape("°".encode(encoding))
        if re.search(sign + rb"(?<=\d" + sign + b")", data):
            return encoding
    sample = data[:SAMPLE_BYTES].decode("utf-8", errors="replace")
    strays, beyond_ascii = sample.count("\ufffd"), len(re.findall(r"[^\0-\x7f]", sample))
    is_mostly_utf_8 = beyond_ascii and 2 * strays <= beyond_ascii
    return "utf-8" if is_mostly_utf_8 else "cp1252"  # a wrong guess spoils only names
