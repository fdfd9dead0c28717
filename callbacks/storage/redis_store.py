"""Redis, which several machines share. When it fails, nothing waits for it."""

import io
import logging
import secrets
import threading
import time
import zlib
from collections.abc import Callable
from typing import IO, Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

PREFIX = "backhaul/"
TIMEOUT_SECONDS, BULK_TIMEOUT_SECONDS, PROBE_EVERY_SECONDS = 0.5, 15, 0.5
VIEW_BUCKETS = 1024
MAX_BULK_BYTES = 2**30
BULK_INDEX, TERRAIN_INDEX = f"{PREFIX}ledger", f"{PREFIX}terrain-index"
PIECE_BYTES, DRAFT_SECONDS = 2**22, 60


class RedisStore:
    """A `KeyValueStore` for small entries, with room for 1 GB of terrain and 1 GB of others.

    After a failure every call returns at once, until a thread finds that Redis answers again.
    """

    def __init__(self, url: str) -> None:
        self._quick, self._bulk = (
            redis.Redis.from_url(
                url,
                socket_timeout=seconds,
                socket_connect_timeout=TIMEOUT_SECONDS,
                retry=Retry(NoBackoff(), 0),
            )
            for seconds in (TIMEOUT_SECONDS, BULK_TIMEOUT_SECONDS)
        )
        self._url, self._probing = url, threading.Lock()

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return RedisStore, (self._url,)

    def is_up(self) -> bool:
        """Return whether Redis answers."""
        return bool(self._attempt(self._quick.ping))

    def is_writable(self) -> bool:
        """Return whether Redis takes an entry, as a full or read-only one does not."""
        return bool(self._attempt(self._quick.set, f"{PREFIX}probe", b"", 1))

    def get(self, key: str) -> bytes | None:
        found: bytes | None = self._attempt(self._quick.get, PREFIX + key)
        return found

    def put(self, key: str, data: bytes, seconds: int) -> None:
        self._attempt(self._quick.set, PREFIX + key, data, seconds)

    def add(self, key: str, data: bytes, seconds: int) -> bool:
        return bool(self._attempt(lambda: self._quick.set(PREFIX + key, data, seconds, nx=True)))

    def touch(self, key: str, seconds: int) -> bool:
        return bool(self._attempt(self._quick.expire, PREFIX + key, seconds))

    def delete(self, key: str) -> None:
        self._attempt(self._quick.delete, PREFIX + key)

    def get_bulk(self, key: str) -> bytes | None:
        """Return an entry that may take a while to travel."""
        is_there = self._attempt(self._quick.exists, PREFIX + key)
        found: bytes | None = self._attempt(self._bulk.get, PREFIX + key) if is_there else None
        return found

    def put_bulk(self, key: str, data: bytes, seconds: int) -> bool:
        """Set such an entry, and return whether Redis took it."""
        return self.put_stream(key, io.BytesIO(data), seconds)

    def put_stream(self, key: str, stream: IO[bytes], seconds: int) -> bool:
        """Set such an entry, in pieces so that Redis answers others meanwhile."""
        name, draft = PREFIX + key, f"{PREFIX}draft/{secrets.token_hex(16)}"

        def put() -> bool:
            batch = self._bulk.pipeline()
            batch.set(draft, b"", DRAFT_SECONDS)
            while piece := stream.read(PIECE_BYTES):
                batch.append(draft, piece)
                batch.expire(draft, DRAFT_SECONDS)
                batch.execute()
            batch.rename(draft, name)
            batch.expire(name, seconds)
            batch.execute()
            self._make_room(TERRAIN_INDEX if key.startswith("terrain/") else BULK_INDEX, name)
            return True

        if self.is_up() and self._attempt(put):
            return True
        self._attempt(self._quick.delete, draft)  # or it would keep a full Redis full
        return False

    def _make_room(self, index: str, name: str) -> None:
        """List a new entry, and drop the oldest that do not fit, however Redis itself is set up."""
        batch = self._bulk.pipeline()
        batch.zadd(index, {name: time.time()})
        batch.zrange(index, 0, -1, desc=True)
        newest_first, held_bytes = batch.execute()[-1], 0
        for each in newest_first:
            batch.strlen(each)
        for each, size in zip(newest_first, batch.execute(), strict=True):
            if size and held_bytes + size <= MAX_BULK_BYTES:
                held_bytes += size
            else:
                batch.unlink(each)
                batch.zrem(index, each)
        batch.execute()

    def _attempt(self, command: Callable[..., Any], *arguments: object) -> Any:
        if self._probing.locked():
            return None
        try:
            return command(*arguments)
        except redis.ResponseError as error:  # such as a full or read-only Redis
            logging.getLogger(__name__).warning("Redis refused a command: %s", error)
        except (redis.RedisError, OSError) as error:
            if self._probing.acquire(blocking=False):
                logging.getLogger(__name__).warning("Going on without Redis: %s", error)
                threading.Thread(target=self._probe, daemon=True).start()
        return None

    def _probe(self) -> None:
        while True:
            time.sleep(PROBE_EVERY_SECONDS)
            try:
                self._quick.ping()
            except (redis.RedisError, OSError):
                continue
            logging.getLogger(__name__).warning("Redis answers again")
            self._probing.release()
            return


class ViewBuckets:
    """Stands in for flask-caching's Redis client, and bounds what it keeps.

    Views share a fixed number of buckets. Each checksum covers its own key, so another view in
    its bucket reads as a miss.
    """

    def __init__(self, store: RedisStore) -> None:
        self._store = store

    def get(self, name: str) -> bytes | None:
        return self._store.get(self._bucket(name))

    def set(self, name: str, value: bytes, ex: int) -> None:
        self._store.put(self._bucket(name), value, ex)

    def _bucket(self, name: str) -> str:
        return f"view/{zlib.crc32(name.encode()) % VIEW_BUCKETS}"
