"""Prepares a large scenario file's bytes, so that parsing takes little more than their size."""

import codecs
import json
import re
from collections.abc import Iterator

from backhaul_core.errors import ScenarioError

LONG_TEXT_BYTES = 1_000_000  # only a grid's heights are longer
_TEXT = re.compile(rb'("height_m"\s*+:\s*+)?"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_TEXT_START = re.compile(rb'"(?:[^"\\]|\\u.{4}|\\[^u]){0,2400}', re.DOTALL)


def in_utf_8(data: bytes) -> bytes:
    """Return JSON of UTF-16 or UTF-32 in UTF-8, and any other as it is."""
    encoding = json.detect_encoding(data)
    if encoding.startswith("utf-8"):
        return data
    return b"".join(map(str.encode, codecs.iterdecode(_pieces(data), encoding, "replace")))


def with_long_texts_cut(data: bytes) -> bytes:
    """Cut strings short, but leave them too long for any field, so that a refusal names it."""
    parts, done = list[bytes | memoryview](), 0
    for text in _TEXT.finditer(data):
        if text.end() - text.start() > LONG_TEXT_BYTES and text.start(1) < 0:
            start = _TEXT_START.match(data, text.start())
            assert start is not None
            kept = start[0].decode(errors="ignore").encode() + b"." * (LONG_TEXT_BYTES // 5)
            parts += [memoryview(data)[done : text.start()], kept]
            done = text.end() - (data[text.end() - 1] == ord('"'))
    return b"".join([*parts, memoryview(data)[done:]]) if parts else data


def in_ascii(data: bytes) -> bytes:
    """Use JSON's escapes. With one emoji, Python would take four bytes for every character."""
    if data.isascii():
        return data
    data = data.replace("\u00a0".encode(), b" ")
    ascii_bytes = bytes(range(128))
    if sum(len(each.translate(None, ascii_bytes)) for each in _pieces(data)) > LONG_TEXT_BYTES / 10:
        raise ScenarioError("holds far more text than any scenario")
    try:
        return re.sub(rb"[\x80-\xff]+", _as_escapes, data)
    except UnicodeDecodeError:  # a code page, which takes two bytes a character at most
        return data


def _as_escapes(run: re.Match[bytes]) -> bytes:
    text = run[0].decode().replace("\ufeff", "")
    return json.dumps(text)[1:-1].encode()


def _pieces(data: bytes) -> Iterator[bytes]:
    return (data[at : at + LONG_TEXT_BYTES] for at in range(0, len(data), LONG_TEXT_BYTES))
