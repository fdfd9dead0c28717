"""The cap on long jobs. A job holds one of a few seats until it, or its page, falls silent."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from callbacks.hosting.shelf import Shelf

START_SECONDS = 20  # for a process to start, or for a worker to take the job
SILENT_SECONDS = 10
UNWATCHED_SECONDS = 20
RENEW_EVERY_SECONDS = 1


@dataclass(frozen=True)
class Seats:
    """A ticket is the seat's number and the job's name, which nobody can guess."""

    shelf: Shelf
    count: int

    def take(self, name: str) -> str | None:
        """Return a ticket, or None if all seats are taken."""
        for number in range(self.count):
            ticket = f"{number}.{name}"
            if self.shelf.add(_seat(ticket), ticket.encode(), START_SECONDS):
                self.watch(ticket)
                return ticket
        return None

    def watch(self, ticket: str) -> None:
        """Note that a page still waits for the job."""
        self.shelf.put(f"watched/{ticket}", b"", UNWATCHED_SECONDS)

    def is_held(self, ticket: str) -> bool:
        """Return whether the job still has its seat."""
        return self.shelf.get(_seat(ticket)) == ticket.encode()

    def release(self, ticket: str) -> None:
        """Free the job's seat, unless another job has it by now."""
        if self.is_held(ticket):
            self.shelf.delete(_seat(ticket))

    def taken(self) -> int:
        """Return the number of jobs that run."""
        return sum(self.shelf.get(_seat(str(number))) is not None for number in range(self.count))

    @contextmanager
    def sitting(self, ticket: str) -> Iterator[threading.Event]:
        """Keep the seat meanwhile. The event is set once it is lost, as it is by Cancel."""
        lost, done = threading.Event(), threading.Event()

        def renew() -> None:
            if self.shelf.get(f"watched/{ticket}") is None:
                self.release(ticket)
            if not (self.is_held(ticket) and self.shelf.touch(_seat(ticket), SILENT_SECONDS)):
                lost.set()

        def keep() -> None:
            while not (done.wait(RENEW_EVERY_SECONDS) or lost.is_set()):
                renew()

        renew()
        threading.Thread(target=keep, daemon=True).start()
        try:
            yield lost
        finally:
            done.set()


def job_name(ticket: str) -> str:
    """Return the name that a seat was taken under."""
    return ticket.partition(".")[2]


def _seat(ticket: str) -> str:
    return f"seat/{ticket.partition('.')[0]}"
