"""Long work, as Dash background callbacks. assets/js/jobs.js starts and follows them.

A job leaves its result in the store and reports only that it is done. The page then asks again,
and finds the result only if its scenario still has the same key.
"""

import logging
import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace

from dash import ClientsideFunction, Dash, Input, Output

from backhaul_core.errors import ScenarioError
from backhaul_core.pointing import sample
from backhaul_core.pointing.hop import hop_radios
from backhaul_core.pointing.method import MONTE_CARLO
from backhaul_core.progress import Progress
from backhaul_core.readers.terrain_import import corridor_of, fetched_changes
from backhaul_core.scenario.planning import with_flyable_orbit
from backhaul_core.search.optimum import optimise
from backhaul_core.search.planner import plan
from backhaul_core.search.reach import RELAY_COUNTS
from backhaul_core.typing import Json
from callbacks.actions import perform
from callbacks.hosting.children import lower_priority
from callbacks.hosting.managers import CAUSES, CappedManager
from callbacks.outcome import sentence
from callbacks.storage.flight_logs import read_uploaded_log
from callbacks.storage.folders import StorageError
from callbacks.storage.job_store import (
    FetchedTerrain,
    JobStore,
    fetch_key,
    plan_key,
    sampling_key,
    search_key,
)
from callbacks.workspace import Workspace
from layouts.page import JOBS

POLL_MS = 250
REPORT_EVERY_SECONDS = 0.2


class _SlotLostError(Exception):
    """The job was cancelled, its page has gone, or it was itself silent for too long."""


def register(app: Dash, manager: CappedManager) -> None:
    """Attach a background callback for each kind of job."""
    store, slots = manager.store, manager.slots

    def run(set_progress: Callable[[Json], None], request: Json) -> Json:
        lower_priority()
        with slots.heartbeat(request["lease"]) as lost:
            return run_job(store, request, set_progress, lost)

    for kind in JOBS:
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
                ClientsideFunction("backhaul", event),
                Input(f"{kind}-{event}", "data"),
                prevent_initial_call=True,
            )


def run_job(
    store: JobStore, request: Json, set_progress: Callable[[Json], None], stop: threading.Event
) -> Json:
    """Do a job on the workspace that its token holds, and report how it ended."""
    job = {"kind": request["kind"], "id": request["id"]}
    reported = -math.inf

    def progress(share: float, stage: str) -> None:
        nonlocal reported
        if stop.is_set():
            raise _SlotLostError
        if time.monotonic() - reported >= REPORT_EVERY_SECONDS:
            reported = time.monotonic()
            set_progress(job | {"share": share, "stage": stage})

    try:
        if request["kind"] == "log":
            read_uploaded_log(store, request["key"], progress)
        else:
            _WORK[request["kind"]](store, perform(request["token"], [], store).workspace, progress)
    except (_SlotLostError, KeyboardInterrupt):
        return job | {"ending": "failed"}
    except StorageError as error:
        return job | {"ending": "failed", "cause": CAUSES[error.cause]}
    except ScenarioError as error:
        return job | {"ending": "failed", "cause": sentence(error)}
    except Exception:
        logging.getLogger(__name__).exception("A background job failed")
        return job | {"ending": "failed"}
    return job | {"ending": "done"}


def _search(store: JobStore, workspace: Workspace, progress: Progress) -> None:
    best = optimise(workspace.scenario, workspace.locked, reach_of=RELAY_COUNTS, progress=progress)
    store.put(search_key(workspace), best)


def _plan(store: JobStore, workspace: Workspace, progress: Progress) -> None:
    start = with_flyable_orbit(workspace.scenario)
    store.put(plan_key(workspace), plan(start, workspace.locked, progress=progress))


def _sample(store: JobStore, workspace: Workspace, progress: Progress) -> None:
    scenario, method = workspace.scenario, replace(workspace.method, name=MONTE_CARLO)
    store.put(sampling_key(scenario, method), sample(hop_radios(scenario), method, progress))


def _fetch(store: JobStore, workspace: Workspace, progress: Progress) -> None:
    changes, reading = fetched_changes(corridor_of(workspace.scenario), progress)
    store.keep_terrain(terrain := changes["site.terrain"])
    store.put(fetch_key(workspace), FetchedTerrain(terrain.digest, reading))


_WORK = {"search": _search, "plan": _plan, "sampling": _sample, "fetch": _fetch}
