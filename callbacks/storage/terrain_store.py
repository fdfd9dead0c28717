"""The terrain that links name: on disk, in Redis for other machines, and in memory while in use."""

import hashlib
import io
import logging
import platform
import threading
import time
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import diskcache

from backhaul_core.terrain.data import Terrain
from callbacks.storage.cache import is_intact, packed, unpacked
from callbacks.storage.file_store import FileStore
from callbacks.storage.folders import Folder, StorageError

if TYPE_CHECKING:
    from callbacks.storage.redis_store import RedisStore

KEY_PREFIX = "terrain/"
REDIS_SECONDS = 30 * 24 * 3600
SHARE_EVERY_SECONDS, REPAIR_EVERY_SECONDS = 2, 5
MEMORY_BYTES = 100_000_000  # or two terrains, however large


class TerrainStore:
    """Whichever of the three places still has a terrain gives it back to the others."""

    def __init__(self, folder: Folder, redis: "RedisStore | None" = None) -> None:
        self.files, self._redis = FileStore(folder), redis
        self._in_use: dict[str, tuple[Terrain, int]] = {}
        """Each with the size of its file, the most recently used last."""
        self._in_use_lock, self._watching = threading.Lock(), threading.Lock()
        self._repairing = threading.Lock()
        self._next_repair = 0.0

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return TerrainStore, (self.files.folder, self._redis)

    def keep(self, terrain: Terrain) -> None:
        """Keep terrain under its digest. Raises `StorageError`."""
        data = packed(KEY_PREFIX + terrain.digest, terrain)
        self.files.put(terrain.digest, io.BytesIO(data))
        if self._redis:
            self._redis.put_bulk(KEY_PREFIX + terrain.digest, data, REDIS_SECONDS)

    def find(self, digest: str) -> Terrain | None:
        """Return terrain that was loaded on this server."""
        found = self._in_use.get(digest) or self._load(digest)
        if found is None:
            return None
        with self._in_use_lock:
            self._in_use.pop(digest, None)
            self._in_use[digest] = found
            while len(self._in_use) > 2 and self._memory_bytes() > MEMORY_BYTES:
                del self._in_use[next(iter(self._in_use))]
        terrain, size = found
        if self.files.touch(digest) != size:
            self._repair(terrain)
        return terrain

    def share(self, digest: str) -> None:
        """See that Redis has this terrain."""
        if self._redis and not self._redis.touch(KEY_PREFIX + digest, REDIS_SECONDS):
            with suppress(OSError), self.files.path(digest).open("rb") as file:
                self._redis.put_stream(KEY_PREFIX + digest, file, REDIS_SECONDS)

    def keep_shared(self) -> None:
        """From now on, share this machine's terrain again whenever Redis has been away."""
        if self._redis and self._watching.acquire(blocking=False):
            threading.Thread(target=self._watch, args=[self._redis], daemon=True).start()

    def import_released(self, cache_folder: Folder) -> None:
        """Copy the terrain that release 0.3 kept in diskcache, as far as it fits."""
        try:
            if not (cache_folder.ready() / diskcache.core.DBNAME).exists():
                return
            with diskcache.Cache(str(cache_folder.ready()), timeout=5) as released:
                keys = {KEY_PREFIX + digest for digest in self.files.names()}
                for key in list(released):
                    is_new = str(key).startswith(KEY_PREFIX) and key not in keys
                    data = released.get(key) if is_new else None
                    if isinstance(data, bytes) and len(data) <= self.files.free_bytes():
                        self.files.put(key.removeprefix(KEY_PREFIX), io.BytesIO(data))
        except Exception as error:  # a full disk, or whatever a damaged file raises
            logging.getLogger(__name__).warning("Cannot copy the earlier terrain: %r", error)

    def _memory_bytes(self) -> int:
        return sum(size for _, size in self._in_use.values())

    def _load(self, digest: str) -> tuple[Terrain, int] | None:
        key, data = KEY_PREFIX + digest, self.files.get(digest)
        terrain = unpacked(key, data)
        if data is not None and not is_intact(key, data):
            self.files.delete(digest)  # a process that has it in memory then writes it again
        if terrain is None and self._redis and (data := self._redis.get_bulk(key)):
            terrain = unpacked(key, data)
            with suppress(StorageError):
                self.files.put(digest, io.BytesIO(data))
        return None if terrain is None or data is None else (terrain, len(data))

    def _repair(self, terrain: Terrain) -> None:
        """Write terrain from memory. On a full disk, do not try again at every slider move."""
        if time.monotonic() < self._next_repair or not self._repairing.acquire(blocking=False):
            return
        try:
            self.keep(terrain)
            self._in_use[terrain.digest] = terrain, self.files.touch(terrain.digest) or 0
        except StorageError:
            self._next_repair = time.monotonic() + REPAIR_EVERY_SECONDS
        finally:
            self._repairing.release()

    def _watch(self, redis: "RedisStore") -> None:
        place = ascii((platform.node(), self.files.folder))
        mark, was_away = f"shared/{hashlib.sha256(place.encode()).hexdigest()}", False
        while True:
            if not redis.is_up():
                was_away = True
            # A Redis that began again empty has lost the mark too.
            elif redis.add(mark, b"", 24 * 3600) or was_away:
                was_away = False
                for digest in reversed(self.files.names()):
                    self.share(digest)
            time.sleep(SHARE_EVERY_SECONDS)
