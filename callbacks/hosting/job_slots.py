"""The limit on concurrent jobs. A job leases a slot, and loses it if it or its page goes quiet."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from callbacks.storage.key_value import KeyValueStore

START_SECONDS = 20  # for a process to start, or for a worker to take the job
LEASE_SECONDS = 10
UNWATCHED_SECONDS = 20
RENEW_EVERY_SECONDS = 1


@dataclass(frozen=True)
class JobSlots:
    """A lease is the slot's number and the job's name, which nobody can guess."""

    store: KeyValueStore
    count: int

    def take(self, name: str) -> str | None:
        """Return a lease, or None if all slots are taken."""
        for number in range(self.count):
            lease = f"{number}.{name}"
            if self.store.add(_slot(lease), lease.encode(), START_SECONDS):
                self.watch(lease)
                return lease
        return None

    def watch(self, lease: str) -> None:
        """Note that a page still waits for the job."""
        self.store.put(f"watched/{lease}", b"", UNWATCHED_SECONDS)

    def is_held(self, lease: str) -> bool:
        """Return whether the job still has its slot."""
        return self.store.get(_slot(lease)) == lease.encode()

    def release(self, lease: str) -> None:
        """Free the job's slot, unless another job has it by now."""
        if self.is_held(lease):
            self.store.delete(_slot(lease))

    def leases(self) -> list[str]:
        """Return the leases that are held."""
        held = (self.store.get(_slot(str(number))) for number in range(self.count))
        return [lease.decode(errors="replace") for lease in held if lease]

    @contextmanager
    def heartbeat(self, lease: str) -> Iterator[threading.Event]:
        """Renew the lease meanwhile. The event is set once it is lost, as it is by Cancel."""
        lost, done = threading.Event(), threading.Event()

        def renew() -> None:
            if self.store.get(f"watched/{lease}") is None:
                self.release(lease)
            if not (self.is_held(lease) and self.store.touch(_slot(lease), LEASE_SECONDS)):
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


def job_name(lease: str) -> str:
    """Return the name that a slot was taken under."""
    return lease.partition(".")[2]


def _slot(lease: str) -> str:
    return f"slot/{lease.partition('.')[0]}"
