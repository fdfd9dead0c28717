"""Writing to standard output and error, which may be full or closed, and obey control codes."""

import os
import re
import sys
from contextlib import suppress
from typing import TextIO

from backhaul_core.errors import ScenarioError

# Control codes, line separators, the marks that reorder text, and a path's undecodable bytes.
_CONTROLS = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def escaped(line: str) -> str:
    """Return a line with its control characters spelled out, as `\\x1b`."""
    return _CONTROLS.sub(lambda found: ascii(found[0])[1:-1], line)


def write_output(text: str) -> None:
    """Print to standard output. Raises `ScenarioError`, unless its reader has only left early."""
    try:
        _write(sys.stdout, text)
    except BrokenPipeError:  # as under `head`
        pass
    except OSError as error:
        raise ScenarioError(f"cannot write to standard output: {error.strerror}") from None


def write_note(line: str) -> None:
    """Print to standard error. If that fails, there is nowhere left to say so."""
    with suppress(OSError):
        _write(sys.stderr, escaped(line))


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    try:
        print(*map(escaped, text.split("\n")), sep="\n", file=stream, flush=True)
    except OSError:
        # Python would flush, and fail, again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise
