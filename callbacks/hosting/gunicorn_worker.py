"""gunicorn's threaded worker, with the connections spread evenly.

A connection stays with the worker that accepts it, and whichever wakes first accepts. So one worker
could have most of a class while another core is idle.
"""

import math
import mmap
import time
from typing import Any

from gunicorn.workers.gthread import ThreadWorker

MAX_WORKERS = 256
ALIVE_SECONDS = 1.5  # a worker's loop turns at least once a second
DEFER_SECONDS = 0.25
SHED_EVERY_SECONDS = 0.1
# Made in the arbiter, so the workers share them.
_connections, _reported = (memoryview(mmap.mmap(-1, 8 * MAX_WORKERS)).cast("d") for _ in range(2))


class EvenWorker(ThreadWorker):  # type: ignore[misc]
    """Leaves a new connection to a worker with fewer, and sheds some if it has far more."""

    _first_deferred = _last_deferred = _last_shed = -math.inf

    def notify(self) -> None:
        super().notify()
        _connections[self.age % MAX_WORKERS] = self.nr_conns
        _reported[self.age % MAX_WORKERS] = time.monotonic()

    def accept(self, *arguments: Any) -> None:
        now = time.monotonic()
        if now - self._last_deferred > DEFER_SECONDS:
            self._first_deferred = now
        if self._excess() > 0 and now - self._first_deferred < DEFER_SECONDS:
            self._last_deferred = now
            time.sleep(0.001)  # the listener stays readable until the other worker accepts
        else:
            self._last_deferred = -math.inf
            super().accept(*arguments)

    def handle_request(self, request: Any, connection: Any) -> Any:
        # As after another worker has started late. Closing holds up the loop, so it must be rare.
        is_due = time.monotonic() - self._last_shed > SHED_EVERY_SECONDS
        if is_due and self._excess() > 2 + self.nr_conns / 10:
            self._last_shed = time.monotonic()
            request.force_close()
        return super().handle_request(request, connection)

    def _excess(self) -> float:
        """Return how many more connections this worker has than the one with the fewest."""
        since = time.monotonic() - ALIVE_SECONDS
        others = [
            _connections[at]
            for at, reported in enumerate(_reported)
            if reported > since and at != self.age % MAX_WORKERS
        ]
        return float(self.nr_conns - min(others, default=math.inf))
