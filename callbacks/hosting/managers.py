"""Dash's background callbacks under a cap, in processes of this machine.

Dash's own managers wait for ever for a job that was killed, and fail when their store does. Here a
job runs while it holds its slot, and its handle is its lease. One that never started has its report
for a handle instead.
"""

import contextlib
import hashlib
import json
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import psutil
from dash.background_callback.managers import BaseBackgroundCallbackManager

from backhaul_core.typing import Json
from callbacks.hosting import children
from callbacks.hosting.job_queue import JobQueue
from callbacks.hosting.job_slots import JobSlots, job_name
from callbacks.storage import folders
from callbacks.storage.job_store import JobStore
from callbacks.storage.key_value import KeyValueStore

UNSTARTED = "unstarted."
REPORT_SECONDS, PROCESS_SECONDS = 3600, 24 * 3600
CAUSES = {
    "no-worker": "The server has no worker for long jobs just now.",
    "no-redis": "The server's job queue is not answering.",
    **{name: f"{text.capitalize()}." for name, text in folders.CAUSES.items()},
}
"""Why jobs cannot start, as `/health` names it and as the page words it."""


class CappedManager(BaseBackgroundCallbackManager):
    """Starts a job if it is needed and its turn has come. Subclasses say where it runs."""

    def __init__(self, store: JobStore, shared: KeyValueStore, max_jobs: int) -> None:
        self.store, self.slots, self._shared = store, JobSlots(shared, max_jobs), shared
        self._queue = JobQueue(self.slots)
        BaseBackgroundCallbackManager.__init__(self, None)

    def unavailable_reason(self) -> str | None:
        """Return the key of `CAUSES` that says why no job can start, if so."""
        return self.store.fault()

    def running(self) -> int:
        """Return the number of jobs that run."""
        return sum(map(self.job_running, self.slots.leases()))

    def warm_up(self) -> None:
        """Prepare, since a job or a file to read is likely soon."""
        children.warm_up()

    def start(self, key: str, job_fn: Any, request: Json) -> None:
        """Start a job that has its lease."""
        raise NotImplementedError

    def make_job_fn(self, fn: Callable[..., Json], progress: object, key: str | None = None) -> Any:
        return partial(run_and_report, self._shared, fn)

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Json) -> str:
        (request,) = args
        ticket, ahead = str(request.get("ticket", key))[:64], 0
        # In a class, many ask for the same search.
        ending = "done" if self.store.has(request["key"]) else self.unavailable_reason()
        if ending is None:
            self.running()  # which frees the slots of jobs that died
            lease, ahead = self._queue.take_turn(ticket, key)
            if lease:
                job = {"kind": request["kind"], "id": request["id"]}
                post(self._shared, f"progress/{key}", job | {"share": 0, "stage": "Starting"})
                try:
                    self.start(key, job_fn, request | {"lease": lease})
                except Exception:
                    self.slots.release(lease)
                    raise
                return lease
        else:
            self._queue.leave(ticket)
        return f"{UNSTARTED}{ending or 'busy'}.{request['kind']}.{int(request['id'])}.{ahead}"

    def get_progress(self, key: str) -> list[Json] | None:
        # It differs at every poll, so that the page can tell that the server still answers.
        progress = self._read(f"progress/{key}")
        return progress and [progress | {"time": time.time()}]

    def get_result(self, key: str, job: str | None) -> Any:
        if job is None:
            return self.UNDEFINED
        if job.startswith(UNSTARTED):
            _, ending, kind, number, ahead = job.split(".")
            report = {"kind": kind, "id": int(number), "ending": ending}
            cause = {"cause": CAUSES[ending]} if ending in CAUSES else {}
            return report | cause | {"limit": self.slots.count, "ahead": int(ahead)}
        if (report := self._read(f"report/{key}")) is None:
            self.slots.watch(job)
            return self.UNDEFINED
        self.slots.release(job)
        return report

    def get_updated_props(self, key: str) -> Json:
        return {}

    def job_running(self, job: str) -> bool:
        return self.slots.is_held(job)

    def terminate_job(self, job: str) -> None:
        self.slots.release(job)

    def get_or_create_signing_secret(self, generate: object) -> bytes:
        """All workers must agree, even if the store was down or deleted when one of them began.

        It need not be hard to guess: a handle reaches only the job whose random name it holds.
        """
        return hashlib.sha256(b"backhaul job handles").digest()

    def _read(self, key: str) -> Any:
        with contextlib.suppress(ValueError):
            return json.loads(self._shared.get(key) or b"")
        return None


class ProcessManager(CappedManager):
    """Each job is a process, which ends with the server. It reports through diskcache."""

    def __init__(self, store: JobStore, max_jobs: int) -> None:
        super().__init__(store, store.disk, max_jobs)

    def start(self, key: str, job_fn: Any, request: Json) -> None:
        pid = children.start(job_fn, key, request).pid
        self._shared.put(f"process/{request['lease']}", b"%d" % pid, PROCESS_SECONDS)

    def job_running(self, job: str) -> bool:
        if not self.slots.is_held(job):
            return False
        if (pid := self._read(f"process/{job}")) is None:  # it is starting
            return True
        with contextlib.suppress(psutil.Error):
            if psutil.Process(pid).status() != psutil.STATUS_ZOMBIE:
                return True
        # It may have ended since Dash looked for its report.
        if self._read(f"report/{job_name(job)}") is not None:
            return True
        self.slots.release(job)
        return False

    def terminate_job(self, job: str) -> None:
        # Without its slot the job is long gone, and its number may be another process's.
        if self.slots.is_held(job) and (pid := self._read(f"process/{job}")):
            with contextlib.suppress(psutil.Error):
                psutil.Process(pid).kill()
        self.slots.release(job)


def run_and_report(shared: KeyValueStore, fn: Callable[..., Json], key: str, request: Json) -> None:
    """Do a job, and post its progress and its report."""
    post(shared, f"report/{key}", fn(partial(post, shared, f"progress/{key}"), request))


def post(shared: KeyValueStore, key: str, message: Json) -> None:
    """Leave a message for the page's next poll."""
    shared.put(key, json.dumps(message).encode(), REPORT_SECONDS)
