"""Redis, which several machines share. When it fails, nothing waits for it."""

import logging
import threading
import time
import zlib
from collections.abc import Callable
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

PREFIX = "backhaul/"
TIMEOUT_SECONDS, BULK_TIMEOUT_SECONDS, PROBE_EVERY_SECONDS = 0.5, 15, 0.5
VIEW_BUCKETS = 1024
MAX_BULK_BYTES = 2**30
BULK_INDEX = f"{PREFIX}ledger"


class RedisStore:
    """A `KeyValueStore` for small entries, with room for 1 GB of large ones.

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
        self._probing = threading.Lock()

    def is_up(self) -> bool:
        """Return whether Redis answers."""
        return bool(self._attempt(self._quick.ping))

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

    def put_bulk(self, key: str, data: bytes, seconds: int) -> None:
        """Set such an entry. The oldest make room, however Redis itself is set up."""

        def put() -> None:
            batch = self._bulk.pipeline()
            batch.set(PREFIX + key, data, seconds)
            batch.zadd(BULK_INDEX, {PREFIX + key: time.time()})
            batch.zrange(BULK_INDEX, 0, -1, desc=True)
            newest_first, held_bytes = batch.execute()[-1], 0
            for name in newest_first:
                batch.strlen(name)
            for name, size in zip(newest_first, batch.execute(), strict=True):
                held_bytes += size
                if not size or held_bytes > MAX_BULK_BYTES:
                    batch.unlink(name)
                    batch.zrem(BULK_INDEX, name)
            batch.execute()

        if self.is_up():
            self._attempt(put)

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
        self._shelf = store

    def get(self, name: str) -> bytes | None:
        return self._shelf.get(self._bucket(name))

    def set(self, name: str, value: bytes, ex: int) -> None:
        self._shelf.put(self._bucket(name), value, ex)

    def _bucket(self, name: str) -> str:
        return f"view/{zlib.crc32(name.encode()) % VIEW_BUCKETS}"
