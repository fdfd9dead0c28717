"""Dash's background callbacks under a cap, in processes of this machine.

A job's handle is `ticket_pid`. One that never started has its report for a handle instead.
"""

import atexit
import contextlib
from collections.abc import Callable
from typing import Any

import multiprocess
import psutil
from dash import DiskcacheManager
from dash.background_callback.managers import BaseBackgroundCallbackManager
from multiprocess import forkserver

from callbacks.hosting.seats import Seats, job_name
from callbacks.store import JobStore
from layouts.figures.base import Json

UNSTARTED = "unstarted."


class CappedManager(BaseBackgroundCallbackManager):
    """Starts a job if it is needed and a seat is free. Subclasses say where it runs."""

    store: JobStore
    seats: Seats

    def hindrance(self) -> str | None:
        """Name what keeps all jobs from starting. assets/session_jobs.js words it."""
        return None

    def warm_up(self) -> None:
        """Prepare, since a job is likely soon."""

    def start(self, key: str, job_fn: Callable[..., Any], request: Json, context: Json) -> str:
        """Start a job that has its ticket, and return its handle."""
        raise NotImplementedError

    def result_of(self, key: str, job: str) -> Any:
        """Return the report of a job that was started, or `UNDEFINED`."""
        raise NotImplementedError

    def call_job_fn(self, key: str, job_fn: Callable[..., Any], args: Any, context: Json) -> str:
        (request,) = args
        # In a class, many ask for the same search.
        ending = "done" if self.store.has(request["key"]) else self.hindrance()
        if ending is None and (ticket := self.seats.take(key)):
            try:
                return self.start(key, job_fn, request | {"ticket": ticket}, context)
            except Exception:
                self.seats.release(ticket)
                raise
        return f"{UNSTARTED}{ending or 'busy'}.{request['kind']}.{int(request['id'])}"

    def get_result(self, key: str, job: str | None) -> Any:
        if job is None:
            return self.UNDEFINED
        if not job.startswith(UNSTARTED):
            self.seats.watch(_ticket_and_pid(job)[0])
            return self.result_of(key, job)
        _, ending, kind, number = job.split(".")
        return {"kind": kind, "id": int(number), "ending": ending, "limit": self.seats.count}


class ProcessManager(CappedManager, DiskcacheManager):
    """Each job is a process of its own."""

    def __init__(self, store: JobStore, most_jobs: int) -> None:
        self.store, self.seats = store, Seats(store.disk, most_jobs)
        # A plain fork of a threaded server could inherit another thread's lock on the store.
        if "forkserver" in multiprocess.get_all_start_methods():
            multiprocess.set_start_method("forkserver", force=True)
            multiprocess.set_forkserver_preload(["dash", "backhaul_core", "callbacks.jobs"])
        DiskcacheManager.__init__(self, store.disk.cache)
        atexit.register(_end_jobs)

    def warm_up(self) -> None:
        if multiprocess.get_start_method() == "forkserver":
            forkserver.ensure_running()

    def start(self, key: str, job_fn: Callable[..., Any], request: Json, context: Json) -> str:
        pid = DiskcacheManager.call_job_fn(self, key, job_fn, [request], context)
        return f"{request['ticket']}_{pid}"

    def result_of(self, key: str, job: str) -> Any:
        return DiskcacheManager.get_result(self, key, job)

    def job_running(self, job: str) -> bool:
        ticket, pid = _ticket_and_pid(job)
        if not self.seats.is_held(ticket):
            return False
        with contextlib.suppress(psutil.Error):
            if DiskcacheManager.job_running(self, pid):
                return True
        # It may have ended since Dash looked for its result.
        if DiskcacheManager.result_ready(self, job_name(ticket)):
            return True
        self.seats.release(ticket)
        return False

    def terminate_job(self, job: str) -> None:
        ticket, pid = _ticket_and_pid(job)
        # Without its seat the job is long gone, and its number may be another process's.
        if self.seats.is_held(ticket):
            with contextlib.suppress(psutil.Error):
                psutil.Process(int(pid)).kill()
            self.seats.release(ticket)


def _ticket_and_pid(handle: str) -> tuple[str, str]:
    """The pid is empty for a job on another machine."""
    ticket, _, pid = handle.partition("_")
    return ticket, pid


def _end_jobs() -> None:
    """A server that stops would otherwise wait for its jobs."""
    for job in multiprocess.active_children():
        job.kill()
