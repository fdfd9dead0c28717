"""Dash's background callbacks under a cap, in processes of this machine.

A job's handle is `ticket_pid`. One that never started has its report for a handle instead.
"""

import contextlib
from collections.abc import Callable
from typing import Any

import multiprocess
import psutil
from dash import DiskcacheManager
from dash.background_callback.managers import BaseBackgroundCallbackManager
from multiprocess import forkserver

from backhaul_core.typing import Json
from callbacks.hosting.job_slots import JobSlots, job_name
from callbacks.storage.job_store import JobStore

UNSTARTED = "unstarted."


class CappedManager(BaseBackgroundCallbackManager):
    """Starts a job if it is needed and a slot is free. Subclasses say where it runs."""

    store: JobStore
    slots: JobSlots

    def unavailable_reason(self) -> str | None:
        """Return why no job can start, if so. assets/js/jobs.js words it."""
        return None

    def warm_up(self) -> None:
        """Prepare, since a job is likely soon."""

    def start(self, key: str, job_fn: Callable[..., Any], request: Json, context: Json) -> str:
        """Start a job that has its lease, and return its handle."""
        raise NotImplementedError

    def result_of(self, key: str, job: str) -> Any:
        """Return the report of a job that was started, or `UNDEFINED`."""
        raise NotImplementedError

    def call_job_fn(self, key: str, job_fn: Callable[..., Any], args: Any, context: Json) -> str:
        (request,) = args
        # In a class, many ask for the same search.
        ending = "done" if self.store.has(request["key"]) else self.unavailable_reason()
        if ending is None and (lease := self.slots.take(key)):
            try:
                return self.start(key, job_fn, request | {"lease": lease}, context)
            except Exception:
                self.slots.release(lease)
                raise
        return f"{UNSTARTED}{ending or 'busy'}.{request['kind']}.{int(request['id'])}"

    def get_result(self, key: str, job: str | None) -> Any:
        if job is None:
            return self.UNDEFINED
        if not job.startswith(UNSTARTED):
            self.slots.watch(_lease_and_pid(job)[0])
            return self.result_of(key, job)
        _, ending, kind, number = job.split(".")
        return {"kind": kind, "id": int(number), "ending": ending, "limit": self.slots.count}


class ProcessManager(CappedManager, DiskcacheManager):
    """Each job is a daemon process, which ends with the server."""

    def __init__(self, store: JobStore, max_jobs: int) -> None:
        self.store, self.slots = store, JobSlots(store.disk, max_jobs)
        DiskcacheManager.__init__(self, store.disk.cache)

    def warm_up(self) -> None:
        if _job_context().get_start_method() == "forkserver":
            forkserver.ensure_running()

    def start(self, key: str, job_fn: Callable[..., Any], request: Json, context: Json) -> str:
        arguments = key, DiskcacheManager._make_progress_key(key), [request], context
        expiry = {"expire": self.UNCACHED_RESULT_EXPIRE}
        job = _job_context().Process(target=job_fn, args=arguments, kwargs=expiry, daemon=True)
        job.start()
        return f"{request['lease']}_{job.pid}"

    def result_of(self, key: str, job: str) -> Any:
        return DiskcacheManager.get_result(self, key, job)

    def job_running(self, job: str) -> bool:
        lease, pid = _lease_and_pid(job)
        if not self.slots.is_held(lease):
            return False
        with contextlib.suppress(psutil.Error):
            if DiskcacheManager.job_running(self, pid):
                return True
        # It may have ended since Dash looked for its result.
        if DiskcacheManager.result_ready(self, job_name(lease)):
            return True
        self.slots.release(lease)
        return False

    def terminate_job(self, job: str) -> None:
        lease, pid = _lease_and_pid(job)
        # Without its slot the job is long gone, and its number may be another process's.
        if self.slots.is_held(lease):
            with contextlib.suppress(psutil.Error):
                psutil.Process(int(pid)).kill()
            self.slots.release(lease)


def _lease_and_pid(handle: str) -> tuple[str, str]:
    """The pid is empty for a job on another machine."""
    lease, _, pid = handle.partition("_")
    return lease, pid


def _job_context() -> Any:
    """A plain fork of a threaded server could inherit another thread's lock on the store."""
    if "forkserver" not in multiprocess.get_all_start_methods():
        return multiprocess.get_context("spawn")
    context = multiprocess.get_context("forkserver")
    context.set_forkserver_preload(["dash", "backhaul_core", "callbacks.jobs"])
    return context
