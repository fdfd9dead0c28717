"""Lets work in a server's threads stand aside for slider moves."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

MAX_WAIT_SECONDS = 0.05  # so that a busy server still gets its other work done


class Priority:
    """Python runs one thread at a time, so other work would slow the round trips in progress."""

    def __init__(self) -> None:
        self._condition, self._round_trips = threading.Condition(), 0
        self.one_at_a_time = threading.Lock()
        """Held by the other work, so that it takes one thread's share at most."""

    @contextmanager
    def round_trip(self) -> Iterator[None]:
        """Mark a round trip as in progress."""
        with self._condition:
            self._round_trips += 1
        try:
            yield
        finally:
            with self._condition:
                self._round_trips -= 1
                self._condition.notify_all()

    def stand_aside(self) -> None:
        """Wait a moment for the round trips in progress."""
        with self._condition:
            self._condition.wait_for(lambda: not self._round_trips, MAX_WAIT_SECONDS)
