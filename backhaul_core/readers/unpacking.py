"""Finds the terrain among the given files, and inside ZIP and gzip archives."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import PurePosixPath
from tempfile import SpooledTemporaryFile
from typing import IO

from propcache.api import cached_property

from backhaul_core.errors import ScenarioError
from backhaul_core.readers.files import MAX_FILE_BYTES, TOO_LARGE
from backhaul_core.terrain.data import plain_name

MAX_ZIP_MEMBERS, MAX_FILES, MAX_DEPTH = 10_000, 200, 2
MAX_UNPACKED_BYTES = 1_000_000_000
IN_MEMORY_BYTES, HEAD_BYTES = 500_000, 4096
TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_WANTED = re.compile(r"\.(tiff?|hgt|dt[012]|asc|prj|csv|tsv|txt|xyz|gpx|km[lz]|xlsx|zip|gz)$", re.I)
_DAMAGE = (zipfile.BadZipFile, zlib.error, gzip.BadGzipFile, RuntimeError, EOFError, OverflowError)


@dataclass(frozen=True)
class Source:
    """An open file and its name."""

    name: str
    file: IO[bytes]

    @cached_property
    def size(self) -> int:
        """Its length in bytes."""
        return self.file.seek(0, io.SEEK_END)

    @cached_property
    def head(self) -> bytes:
        """Its first bytes, which tell its format."""
        self.file.seek(0)
        return self.file.read(HEAD_BYTES)

    @property
    def suffix(self) -> str:
        """The end of its name in lower case, such as `.tif`."""
        return PurePosixPath(self.name).suffix.lower()

    def read(self) -> bytes:
        """Return all of it."""
        self.file.seek(0)
        return self.file.read()


class Unpacker:
    """Unpacks into temporary files, which last as long as `cleanup`, within one budget."""

    def __init__(self, cleanup: ExitStack) -> None:
        self._cleanup, self._bytes_left, self._files_left = cleanup, MAX_UNPACKED_BYTES, MAX_FILES

    def files_in(self, source: Source, depth: int = 0) -> Iterator[Source]:
        """Yield the file itself or, if it is an archive, whatever in it may be terrain."""
        # Only a window of a GeoTIFF is read, so it may have any size.
        if source.size > MAX_FILE_BYTES and not source.head.startswith(TIFF_MARKS):
            raise ScenarioError(TOO_LARGE)
        is_zip, is_gzip = source.head.startswith(b"PK\3\4"), source.head.startswith(b"\x1f\x8b")
        if not (is_zip or is_gzip):
            yield source
            return
        if depth > MAX_DEPTH:
            raise ScenarioError("holds archives inside archives: unpack it first")
        try:
            members = self._unzipped(source) if is_zip else [self._gunzipped(source)]
        except ScenarioError:
            raise
        except (*_DAMAGE, ValueError, OSError):
            raise ScenarioError("is a damaged or locked archive, or cannot be unpacked") from None
        for member in members:
            yield from [member] if member is source else self.files_in(member, depth + 1)

    def _gunzipped(self, source: Source) -> Source:
        source.file.seek(0)
        with gzip.open(source.file) as stream:
            return self._copied(re.sub(r"\.gz$", "", source.name, flags=re.I), stream)  # type: ignore[arg-type]

    def _unzipped(self, source: Source) -> list[Source]:
        # Listing millions of members would take far more memory than the archive has bytes.
        source.file.seek(0)
        chunks = iter(partial(source.file.read, IN_MEMORY_BYTES), b"")
        if sum(chunk.count(b"PK\1\2") for chunk in chunks) > MAX_ZIP_MEMBERS:
            raise ScenarioError(f"is an archive of more than {MAX_ZIP_MEMBERS:,} files, the limit")
        with zipfile.ZipFile(source.file) as archive:
            names = set(archive.namelist())
            if names & {"xl/workbook.xml", "xl/workbook.bin", "mimetype", "word/document.xml"}:
                return [source]
            members = []
            for info in archive.infolist():
                name = PurePosixPath(info.filename.replace("\\", "/")).name
                if not _WANTED.search(name) or "__MACOSX" in info.filename or name[0] == ".":
                    continue
                if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise ScenarioError("is compressed by an unusual method: unpack it first")
                self._check_size(name, info.file_size)
                with archive.open(info) as stream:
                    members.append(self._copied(name, stream))
        if not members:
            kinds = sorted({PurePosixPath(name).suffix.lower()[:8] for name in names} - {""})
            holds = plain_name(", ".join(kinds[:8])) or "no files"
            raise ScenarioError(f"is an archive with no terrain in a known format (it has {holds})")
        return members

    def _copied(self, name: str, stream: IO[bytes]) -> Source:
        if (files_left := self._files_left - 1) < 0:
            raise ScenarioError(f"holds more than {MAX_FILES} terrain files, the limit")
        file = self._cleanup.enter_context(SpooledTemporaryFile(IN_MEMORY_BYTES))  # noqa: SIM115
        while chunk := stream.read(16 * HEAD_BYTES):
            file.write(chunk)
            self._check_size(name, file.tell())
        self._files_left, self._bytes_left = files_left, self._bytes_left - file.tell()
        return Source(plain_name(name), file)

    def _check_size(self, name: str, size: int) -> None:
        if size > MAX_FILE_BYTES and not name.lower().endswith((".tif", ".tiff")):
            raise ScenarioError(f"is, once unpacked, {TOO_LARGE}")
        if size > self._bytes_left:
            raise ScenarioError("is, once unpacked, larger than 1 GB, the limit for an archive")
