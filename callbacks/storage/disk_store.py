"""The folder that a machine's web workers share with their jobs."""

import io
import logging
import os
import sqlite3
import stat
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import IO, Any

import diskcache

from callbacks.settings import FOLDER_SETTING, SettingError

MAX_BYTES = 2**30
LOCK_SECONDS = 5


class DiskStore:
    """A `KeyValueStore` of at most 1 GB. The oldest entries make room."""

    def __init__(self, folder: Path | None = None) -> None:
        try:
            if folder is not None:
                folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self.cache = _opened(folder or _private_folder())
        except (OSError, sqlite3.Error) as error:
            raise SettingError(
                f"cannot keep the cache there ({error}); set {FOLDER_SETTING} to a writable folder"
            ) from None

    def get(self, key: str) -> bytes | None:
        found = _attempt(self.cache.get, key)
        return found if isinstance(found, bytes) else None

    def open(self, key: str) -> IO[bytes] | None:
        """Return an entry without holding it in memory."""
        found = _attempt(partial(self.cache.get, read=True), key)
        return io.BytesIO(found) if isinstance(found, bytes) else found

    def put(self, key: str, data: bytes, seconds: int) -> None:
        _attempt(self.cache.set, key, data, seconds)

    def put_stream(self, key: str, stream: IO[bytes], seconds: int) -> None:
        """Set an entry without holding it in memory. What the stream raises is passed on."""
        self.cache.set(key, stream, seconds, read=True)

    def add(self, key: str, data: bytes, seconds: int) -> bool:
        return bool(_attempt(self.cache.add, key, data, seconds))

    def touch(self, key: str, seconds: int) -> bool:
        return bool(_attempt(self.cache.touch, key, seconds))

    def delete(self, key: str) -> None:
        _attempt(self.cache.delete, key)


def _attempt(operation: Callable[..., Any], *arguments: object) -> Any:
    try:
        return operation(*arguments)
    except Exception as error:  # a full disk, a lock, or whatever a damaged entry raises
        logging.getLogger(__name__).warning("The cache folder failed: %r", error)
        return None


def _opened(folder: Path) -> diskcache.Cache:
    settings = {"timeout": LOCK_SECONDS, "size_limit": MAX_BYTES}
    try:
        return diskcache.Cache(str(folder), **settings)
    except sqlite3.OperationalError:
        raise
    except sqlite3.DatabaseError:
        logging.getLogger(__name__).warning("The cache in %s was damaged; it starts anew", folder)
        for part in folder.glob(f"{diskcache.core.DBNAME}*"):
            part.unlink(missing_ok=True)
        return diskcache.Cache(str(folder), **settings)


def _private_folder() -> Path:
    """Entries are pickled, so nobody else may be able to write here."""
    # On Windows, which has no user numbers, each user has a temporary folder of their own.
    user = os.getuid() if hasattr(os, "getuid") else None
    folder = Path(tempfile.gettempdir(), f"backhaul-planner-{user}")
    if not folder.is_symlink() and not folder.is_file():
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
        if user is None or (found.st_uid, found.st_mode) == (user, stat.S_IFDIR | 0o700):
            return folder
    return Path(tempfile.mkdtemp(prefix="backhaul-planner-"))
