"""A large upload arrives in parts, which are read as one file."""

import io
from collections.abc import Sequence
from typing import IO


class JoinedFile(io.RawIOBase):
    """Reads and seeks through its parts, which stay open."""

    def __init__(self, parts: Sequence[IO[bytes]]) -> None:
        self._parts = [(part, part.seek(0, io.SEEK_END)) for part in parts]
        self._at, self._size = 0, sum(size for _, size in self._parts)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._at = offset + (0, self._at, self._size)[whence]
        return self._at

    def read(self, size: int = -1) -> bytes:
        pieces, skip = [], self._at
        left = self._size if size < 0 else size
        for part, length in self._parts:
            if skip < length and left:
                part.seek(max(skip, 0))
                pieces.append(part.read(left))
                left -= len(pieces[-1])
            skip -= length
        self._at += sum(map(len, pieces))
        return b"".join(pieces)
