"""Large entries, one file each. There is no index, so damage to one file costs only that entry."""

import hashlib
import logging
import math
import os
import secrets
import shutil
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from callbacks.storage.folders import Folder, StorageError, cause_of

MAX_BYTES = 2**30
DRAFT_SECONDS = 3600  # what a killed writer left
FAILURE_SECONDS = 60
FAILURE_MARK = ".failed-"


@dataclass(frozen=True)
class FileStore:
    """At most 1 GB. The least recently used entries make room, and no more of them than must."""

    folder: Folder
    seconds: float = math.inf
    """How long an unused entry is kept."""

    def open(self, key: str) -> IO[bytes] | None:
        """Return an entry, for the caller to close."""
        with suppress(OSError):
            if self.touch(key) is not None:
                return self.path(key).open("rb")
        return None

    def get(self, key: str) -> bytes | None:
        """Return an entry."""
        with suppress(OSError):
            if self.touch(key) is not None:
                return self.path(key).read_bytes()
        return None

    def touch(self, key: str) -> int | None:
        """Note that an entry is in use. Return its size, or None if there is none."""
        try:
            path = self.path(key)
            found = path.stat()
        except OSError:
            return None
        if time.time() - found.st_mtime > self.seconds:
            return None
        with suppress(OSError):  # a read-only disk can still be read
            _mark_used(path)
        return found.st_size

    def put(self, key: str, stream: IO[bytes]) -> None:
        """Set an entry, whole or not at all. Raises `StorageError`, or what the stream raises."""
        try:
            path = self.path(key)
            draft = path.with_name(f".{secrets.token_hex(8)}")
            try:
                with draft.open("xb") as file:
                    shutil.copyfileobj(stream, file, 2**20)
                    if self.seconds == math.inf:  # so that it outlasts a power cut
                        file.flush()
                        os.fsync(file.fileno())
                _mark_used(draft)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)
        except (ConnectionError, TimeoutError):  # the stream's, not the disk's
            raise
        except OSError as error:
            logging.getLogger(__name__).warning("Cannot write to %s: %r", self.folder.root, error)
            with suppress(OSError):  # an empty file fits even on a full disk
                (self.folder.ready() / f"{FAILURE_MARK}{cause_of(error)}").touch()
            raise StorageError(cause_of(error)) from None
        for mark in self._failure_marks():
            _remove(mark)
        self.trim(self.seconds, spared=path)

    def delete(self, key: str) -> None:
        """Drop an entry."""
        with suppress(OSError):
            self.path(key).unlink()

    def trim(self, seconds: float, spared: Path | None = None) -> None:
        """Drop the entries that were last used longer ago than this, and those that do not fit."""
        kept_bytes = 0
        for path, used, size in sorted(self._files(), key=lambda each: each[0] != spared):
            age_seconds = time.time() - used
            if path.name.startswith("."):
                if age_seconds > DRAFT_SECONDS:
                    _remove(path)
            elif path != spared and (age_seconds > seconds or kept_bytes + size > MAX_BYTES):
                _remove(path)
            else:
                kept_bytes += size

    def names(self) -> list[str]:
        """Return the keys that are plain names, the most recently used first."""
        return [path.name for path, *_ in self._files() if path.name.isalnum()]

    def free_bytes(self) -> int:
        """Return what can be added before an entry has to go."""
        return MAX_BYTES - sum(size for *_, size in self._files())

    def recent_failure(self) -> str | None:
        """Return the cause if the last write, by any process, failed a moment ago."""
        for mark in self._failure_marks():
            with suppress(OSError):
                if time.time() - mark.stat().st_mtime < FAILURE_SECONDS:
                    return mark.name.removeprefix(FAILURE_MARK)
        return None

    def path(self, key: str) -> Path:
        """Return an entry's file. A key may come from a user. Raises `OSError`."""
        is_plain = key.isascii() and key.isalnum() and len(key) == 32
        name = key if is_plain else f"_{hashlib.sha256(ascii(key).encode()).hexdigest()}"
        return self.folder.ready() / name

    def _failure_marks(self) -> list[Path]:
        with suppress(OSError):
            return list(self.folder.ready().glob(f"{FAILURE_MARK}*"))
        return []

    def _files(self) -> list[tuple[Path, float, int]]:
        """Return each file with its last use and its size, the most recently used first."""
        files = []
        with suppress(OSError):
            for path in self.folder.ready().iterdir():
                with suppress(OSError):
                    found = path.stat()
                    files.append((path, found.st_mtime, found.st_size))
        return sorted(files, key=lambda each: -each[1])


def _mark_used(path: Path) -> None:
    # The file system's own clock is too coarse to tell which of two entries was used last.
    os.utime(path, ns=(time.time_ns(),) * 2)


def _remove(path: Path) -> None:
    with suppress(OSError):  # Windows keeps a file that is open
        path.unlink()
