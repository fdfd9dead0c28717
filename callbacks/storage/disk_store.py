"""The small entries that a machine's web workers share with their jobs: slots and progress."""

import logging
import sqlite3
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import diskcache

from callbacks.storage.folders import Folder

LOCK_SECONDS = 5
# Every entry expires soon, so none is evicted. Nothing is mapped into memory, as the default
# write-ahead log is: a process is killed when a file that it has mapped is cut short.
SETTINGS = {
    "timeout": LOCK_SECONDS,
    "eviction_policy": "none",
    "sqlite_journal_mode": "truncate",
    "sqlite_mmap_size": 0,
    "sqlite_synchronous": 0,
}
_UNDAMAGED = ("BUSY", "LOCKED", "FULL", "IOERR", "CANTOPEN", "READONLY", "PERM", "NOMEM")


class DiskStore:
    """A `KeyValueStore` in diskcache, which starts anew if it is deleted or damaged."""

    def __init__(self, folder: Folder) -> None:
        self.folder, self._opening = folder, threading.Lock()
        self._opened: tuple[diskcache.Cache, int] | None = None

    def __reduce__(self) -> tuple[type, tuple[Folder]]:
        return DiskStore, (self.folder,)

    def get(self, key: str) -> bytes | None:
        found = self._attempt(lambda cache: cache.get(key))
        return found if isinstance(found, bytes) else None

    def put(self, key: str, data: bytes, seconds: int) -> None:
        self._attempt(lambda cache: cache.set(key, data, seconds))

    def add(self, key: str, data: bytes, seconds: int) -> bool:
        return bool(self._attempt(lambda cache: cache.add(key, data, seconds)))

    def touch(self, key: str, seconds: int) -> bool:
        return bool(self._attempt(lambda cache: cache.touch(key, seconds)))

    def delete(self, key: str) -> None:
        self._attempt(lambda cache: cache.delete(key))

    def is_writable(self) -> bool:
        """Return whether an entry can be set."""
        return bool(self._attempt(lambda cache: cache.set("probe", b"", 1)))

    def _attempt(self, operation: Callable[[diskcache.Cache], Any]) -> Any:
        for _ in range(2):
            try:
                return operation(self._cache())
            except diskcache.Timeout:
                logging.getLogger(__name__).warning("The cache folder is locked")
                break
            except Exception as error:  # a full disk, or whatever a damaged file raises
                logging.getLogger(__name__).warning("The cache folder failed: %r", error)
                self._opened = None
                if _is_damage(error):
                    with suppress(OSError):
                        for part in self.folder.ready().glob(f"{diskcache.core.DBNAME}*"):
                            part.unlink()
        return None

    def _cache(self) -> diskcache.Cache:
        """An open database would outlive its deleted file, unseen by the other processes."""
        with self._opening:
            folder, opened = self.folder.ready(), self._opened
            database = folder / diskcache.core.DBNAME
            if opened is None or opened[1] != _identity(database):
                opened = diskcache.Cache(str(folder), **SETTINGS), _identity(database)
                self._opened = opened
            return opened[0]


def _identity(path: Path) -> int:
    try:
        return path.stat().st_ino
    except FileNotFoundError:
        return -1


def _is_damage(error: Exception) -> bool:
    name = getattr(error, "sqlite_errorname", "").removeprefix("SQLITE_")
    return isinstance(error, sqlite3.DatabaseError) and not name.startswith(_UNDAMAGED)
