"""Answers the requests that read or write a large file, in order, in a process of their own.

In a server's thread such work would hold Python's interpreter lock against every slider, and the
requests that wait their turn would use up the threads. So the page is told to ask again, and it
finds its answer in the store, at whichever of the machine's web workers it then reaches.
"""

import io
import logging
import pickle
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

from backhaul_core.typing import Json
from callbacks.hosting import children
from callbacks.storage.cache import cache_key, packed, unpacked
from callbacks.storage.folders import StorageError
from callbacks.storage.job_store import JobStore

WAIT_SECONDS = 1.2  # less than assets/js/queue.js takes to suspect the server
CLAIM_SECONDS = 5
IDLE_SECONDS, LIMIT_SECONDS = 60, 300
MAX_WAITING, MAX_UNSTORED = 100, 4
Work = Callable[[JobStore, Json], Json]


class WorkerLostError(Exception):
    """The process was killed, as when memory runs out, or it took too long."""


class FileWorker:
    """One for each server process. It starts when it is needed, and ends when it is idle."""

    def __init__(self, store: JobStore, work: Work) -> None:
        self._store, self._work = store, work
        self._waiting: dict[str, tuple[Json, Future[bytes]]] = {}
        self._changed, self._is_running = threading.Condition(), False
        self._waiter = threading.Lock()
        self._unstored: dict[str, bytes] = {}
        """The latest answers that a full disk did not take."""

    def answer(self, request: Json) -> Json | None:
        """Return what the work gives, or None if that is not ready. Raises `WorkerLostError`."""
        key = cache_key("answer", request | {"id": 0})
        data = self._finished(key) or self._await(key, request)
        if data is None:
            return None
        self._store.results.delete(key)
        self._unstored.pop(key, None)
        if (answer := unpacked(key, data)) is None:
            raise WorkerLostError
        return dict(answer)

    def _finished(self, key: str) -> bytes | None:
        return self._unstored.get(key) or self._store.results.get(key)

    def _await(self, key: str, request: Json) -> bytes | None:
        with self._changed:
            if key not in self._waiting:
                is_another_workers = self._store.disk.get(key) is not None
                if is_another_workers or len(self._waiting) >= MAX_WAITING:
                    return None
                if data := self._finished(key):  # it ended just now
                    return data
                self._store.disk.put(key, b"", CLAIM_SECONDS)
                self._waiting[key] = request, Future()
                self._changed.notify()
            if not self._is_running:
                self._is_running = True
                threading.Thread(target=self._dispatch, daemon=True).start()
            future = self._waiting[key][1]
            # Only the request that is being worked on may hold a thread, and only one.
            if key != next(iter(self._waiting)) or not self._waiter.acquire(blocking=False):
                return None
        try:
            return future.result(WAIT_SECONDS)
        except TimeoutError:
            return None
        finally:
            self._waiter.release()

    def _dispatch(self) -> None:
        child: _Child | None = None
        while next_up := self._next():
            key, (request, future) = next_up
            try:
                child = child if child and child.is_alive() else _Child(self._store, self._work)
                data = child.answer(key, request, self._renew_claims)
            except Exception as error:
                logging.getLogger(__name__).warning("The file worker was lost: %r", error)
                if child:
                    child.close()
                child, data = None, b"lost"
            try:
                self._store.results.put(key, io.BytesIO(data))
            except StorageError:
                self._unstored = dict([*self._unstored.items(), (key, data)][-MAX_UNSTORED:])
            with self._changed:
                del self._waiting[key]
                self._store.disk.delete(key)
            future.set_result(data)
        if child:
            child.close()

    def _next(self) -> tuple[str, tuple[Json, Future[bytes]]] | None:
        with self._changed:
            self._is_running = bool(self._changed.wait_for(lambda: self._waiting, IDLE_SECONDS))
            return next(iter(self._waiting.items()), None)

    def _renew_claims(self) -> None:
        for key in list(self._waiting):
            self._store.disk.put(key, b"", CLAIM_SECONDS)


class _Child:
    def __init__(self, store: JobStore, work: Work) -> None:
        self._pipe, theirs = children.context().Pipe()
        with theirs:
            self._process = children.start(_serve, theirs, store, work)
        self._renewed = 0.0

    def is_alive(self) -> bool:
        return bool(self._process.is_alive())

    def answer(self, key: str, request: Json, meanwhile: Callable[[], None]) -> bytes:
        self._pipe.send_bytes(pickle.dumps((key, request)))
        deadline = time.monotonic() + LIMIT_SECONDS
        while time.monotonic() < deadline:
            if time.monotonic() - self._renewed > 1:
                self._renewed = time.monotonic()
                meanwhile()
            if self._pipe.poll(1):
                return bytes(self._pipe.recv_bytes())
        raise TimeoutError

    def close(self) -> None:
        self._pipe.close()
        self._process.kill()


def _serve(pipe: Any, store: JobStore, work: Work) -> None:
    with suppress(EOFError, ConnectionError):
        while True:
            key, request = pickle.loads(pipe.recv_bytes())
            pipe.send_bytes(packed(key, work(store, request)))
