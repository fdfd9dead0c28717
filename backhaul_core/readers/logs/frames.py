"""Splits a stream of ArduPilot or MAVLink messages, so that only the wanted ones are decoded.

pymavlink's own file readers need a path, index every message in memory, and do not tell a
truncated log from a whole one.
"""

import re
from collections.abc import Callable, Iterator
from typing import IO

from backhaul_core.readers.logs.recording import CUT_OFF, DAMAGED

CHUNK_BYTES = 1 << 20
MAX_FRAME_BYTES = 300
PADDING = b"\x00\xff"

Measure = Callable[[bytes, int], tuple[int, bool]]
"""Gives the length of the frame at an offset, or 0 if there is none, and whether it is wanted."""


def wanted_frames(
    file: IO[bytes], measure: Measure, start: re.Pattern[bytes], cautions: list[str]
) -> Iterator[bytes]:
    """Yield frames. After damage, go on where `start` matches. Adds to `cautions` at the end."""
    data, at, is_lost, is_damaged, is_cut_off = b"", 0, False, False, False
    is_last = False
    while not is_last:
        chunk = file.read(CHUNK_BYTES)
        is_last, data, at = not chunk, data[at:] + chunk, 0
        size = len(data)
        stop = size if is_last else size - MAX_FRAME_BYTES
        if is_last:
            data += bytes(MAX_FRAME_BYTES)  # so that `measure` can read any header
        while at < stop:
            length, is_wanted = measure(data, at)
            if length and at + length <= size:
                if is_lost:
                    is_lost, is_damaged, is_cut_off = False, True, False
                if is_wanted:
                    yield data[at : at + length]
                at += length
                continue
            found = None if length else start.search(data, at + 1)
            resume = size if length else min(found.start() if found else stop, stop)
            # A log on a flash chip is padded to whole pages.
            is_lost, is_cut_off = True, is_cut_off or bool(data[at:resume].strip(PADDING))
            at = resume
    cautions += [DAMAGED] * is_damaged + [CUT_OFF] * is_cut_off
