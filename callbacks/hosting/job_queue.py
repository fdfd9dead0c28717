"""The order of the jobs that wait for a slot. A page keeps its place by asking again."""

import json
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from callbacks.hosting.job_slots import JobSlots

PLACE_SECONDS = 8  # assets/js/jobs.js asks about once a second
LOCK_SECONDS = 1
QUEUE_SECONDS = 3600
MAX_WAITING = 400  # any more join once there is room


@dataclass(frozen=True)
class JobQueue:
    """A ticket is a random name that the page gives its job."""

    slots: JobSlots

    def take_turn(self, ticket: str, name: str) -> tuple[str | None, int]:
        """Return a lease, or else None and the number of jobs that wait ahead of this one."""
        store = self.slots.store
        store.put(f"waiting/{ticket}", b"", PLACE_SECONDS)
        with self._tickets() as tickets:
            if ticket not in tickets:
                tickets.append(ticket)
            free, lease = self.slots.count - len(self.slots.leases()), None
            # Pages that have gone are dropped as they reach the front.
            at = 0
            while at < min(max(free, 1), len(tickets)):
                if tickets[at] != ticket and store.get(f"waiting/{tickets[at]}") is None:
                    del tickets[at]
                else:
                    at += 1
            ahead = tickets.index(ticket)
            if ahead < free and (lease := self.slots.take(name)):
                tickets.remove(ticket)
        return lease, ahead

    def leave(self, ticket: str) -> None:
        """Give up a place."""
        self.slots.store.delete(f"waiting/{ticket}")

    @contextmanager
    def _tickets(self) -> Iterator[list[str]]:
        """Lend the list for editing. A lock that a killed worker held runs out in a moment."""
        store, deadline = self.slots.store, time.monotonic() + LOCK_SECONDS
        while not store.add("queue-lock", b"", LOCK_SECONDS) and time.monotonic() < deadline:
            time.sleep(0.005)
        try:
            tickets: list[str] = []
            with suppress(ValueError):
                tickets = json.loads(store.get("queue") or b"")
            yield tickets
            store.put("queue", json.dumps(tickets[:MAX_WAITING]).encode(), QUEUE_SECONDS)
        finally:
            store.delete("queue-lock")
