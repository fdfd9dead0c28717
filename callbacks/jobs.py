"""Long work, as Dash background callbacks. assets/session_jobs.js starts and follows them.

A job leaves its result in the store and reports only that it is done. The page then asks again,
and finds the result only if its scenario still has the same key.
"""

import logging
import math
import time
from collections.abc import Callable
from dataclasses import replace

import multiprocess
from dash import ClientsideFunction, Dash, DiskcacheManager, Input, Output
from multiprocess import forkserver

from backhaul_core.formats.share_link import Workspace
from backhaul_core.pointing import hop_ends, sample
from backhaul_core.pointing.method import MONTE_CARLO
from backhaul_core.progress import Progress
from backhaul_core.search.optimum import optimise
from backhaul_core.studies.reach import RELAY_COUNTS
from callbacks.actions import perform
from callbacks.store import JobStore, sampling_key, search_key
from layouts.figures.base import Json
from layouts.page import JOBS

POLL_MS = 250
REPORT_EVERY_SECONDS = 0.2


def register(app: Dash, store: JobStore) -> None:
    """Attach a background callback for each kind of job."""
    # A plain fork of a threaded server could inherit another thread's lock on the store.
    if "forkserver" in multiprocess.get_all_start_methods():
        multiprocess.set_start_method("forkserver", force=True)
        multiprocess.set_forkserver_preload(["dash", "backhaul_core", __name__])
    manager = DiskcacheManager(store.disk)

    for kind in JOBS:

        def run(set_progress: Callable[[Json], None], request: Json) -> Json:
            return run_job(store, request, set_progress)

        app.callback(
            Output(f"{kind}-result", "data"),
            Input(f"{kind}-request", "data"),
            background=True,
            manager=manager,
            interval=POLL_MS,
            progress=Output(f"{kind}-progress", "data"),
            running=[(Output(f"{kind}-running", "data"), {"kind": kind}, {"ended": kind})],
            cancel=Input(f"{kind}-cancel", "data"),
            prevent_initial_call=True,
        )(run)
        for event in ("progress", "running", "result"):
            app.clientside_callback(
                ClientsideFunction("backhaulJobs", event),
                Input(f"{kind}-{event}", "data"),
                prevent_initial_call=True,
            )


def warm_up() -> None:
    """Start the process that jobs are forked from, so that the first one need not wait for it."""
    if multiprocess.get_start_method() == "forkserver":
        forkserver.ensure_running()


def run_job(store: JobStore, request: Json, set_progress: Callable[[Json], None]) -> Json:
    """Do a job on the workspace that its token holds."""
    job = {"kind": request["kind"], "id": request["id"]}
    reported = -math.inf

    def progress(share: float, stage: str) -> None:
        nonlocal reported
        if time.monotonic() - reported >= REPORT_EVERY_SECONDS:
            reported = time.monotonic()
            set_progress(job | {"share": share, "stage": stage})

    try:
        _WORK[request["kind"]](store, perform(request["token"], [], store).workspace, progress)
    except Exception:
        logging.getLogger(__name__).exception("A background job failed")
        return job | {"failed": True}
    return job


def _search(store: JobStore, workspace: Workspace, progress: Progress) -> None:
    best = optimise(workspace.scenario, workspace.locked, reach_of=RELAY_COUNTS, progress=progress)
    store.put(search_key(workspace), best)


def _sample(store: JobStore, workspace: Workspace, progress: Progress) -> None:
    scenario, method = workspace.scenario, replace(workspace.method, name=MONTE_CARLO)
    store.put(sampling_key(scenario, method), sample(hop_ends(scenario), method, progress))


_WORK = {"search": _search, "sampling": _sample}
