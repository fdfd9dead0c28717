"""Sees that every request of the round trip gets a reply, and that none holds up the others."""

import logging
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from flask import Flask
from flask_caching import Cache

from backhaul_core.errors import ScenarioError
from backhaul_core.reporting.export import KINDS
from backhaul_core.typing import Json
from callbacks.hosting.file_worker import FileWorker, WorkerLostError
from callbacks.hosting.managers import CappedManager
from callbacks.hosting.priority import Priority
from callbacks.outcome import UNCHANGED
from callbacks.storage.job_store import JobStore
from callbacks.workspace import decode_link
from layouts.reply import Reply

MAX_ACTIONS = 50  # assets/js/queue.js sends no more at a time
SMALL_FILE_BYTES, SMALL_TERRAIN_BYTES = 50_000, 1_000_000
EXPORTS = ("save", "all-files", *KINDS)
WORKING = "The server is working on the file…"
WORKER_LOST = "The server stopped while it worked on the file. It may have run out of memory."
REDIS_DOWN = (
    "The server's terrain storage is not responding, so the results are for flat ground. "
    "The terrain returns when it does."
)
Respond = Callable[[Cache, JobStore, Any], Json]


def answerer(
    respond: Respond, cache: Cache, manager: CappedManager, priority: Priority
) -> Callable[[Any], Json]:
    """Return the callback that answers by `respond`."""
    store = manager.store
    file_worker = FileWorker(store, partial(_respond_uncached, respond))

    def outputs_for(request: Json) -> Json:
        if len(request["actions"]) > MAX_ACTIONS:
            return _refusal(request, f"A request may hold {MAX_ACTIONS} changes at most.")
        if request.get("page") in ("design", "models", "plan"):
            manager.warm_up()
        if not any(_needs_large_file(store, request, action) for action in request["actions"]):
            with priority.round_trip():
                return respond(cache, store, request)
        waiting = {"notice": {"kind": "wait", "text": WORKING}, "retry": True}
        outputs = file_worker.answer(request) or {"reply": waiting, "download": None}
        return outputs | {"reply": outputs["reply"] | {"id": request["id"]}}

    def answer(request: Any) -> Json:
        request = request if isinstance(request, dict) else {}
        outputs = _or_refusal(outputs_for, request)
        page = outputs["reply"].get("page", {})
        is_down = page.get("lostTerrain") and store.redis and not store.redis.is_up()
        if is_down and decode_link(page["token"], store.terrain).missing:
            notice = outputs["reply"]["notice"] or {"kind": "warning", "text": REDIS_DOWN}
            outputs["reply"] |= {"notice": notice, "retry": notice["text"] == REDIS_DOWN}
        return outputs

    return answer


def _needs_large_file(store: JobStore, request: Json, action: Json) -> bool:
    if action["type"] in ("open", "modem-file"):
        size = store.uploads.touch(action["upload"])
        return size is None or size > SMALL_FILE_BYTES
    if action["type"] in EXPORTS and request["token"]:
        with suppress(ScenarioError):
            if terrain := decode_link(request["token"], store.terrain).scenario.site.terrain:
                return (store.terrains.files.touch(terrain.digest) or 0) > SMALL_TERRAIN_BYTES
    # A small terrain file may unpack to a large one.
    return bool({"upload", "files"} & action.keys())


def _respond_uncached(respond: Respond, store: JobStore, request: Json) -> Json:
    cache = Cache(Flask(__name__), config={"CACHE_TYPE": "SimpleCache"})
    return _or_refusal(partial(respond, cache, store), request)


def _or_refusal(respond: Callable[[Json], Json], request: Json) -> Json:
    """The page waits for a reply, and would otherwise send the same request for ever."""
    try:
        return respond(request)
    except WorkerLostError:
        return _refusal(request, WORKER_LOST)
    except Exception:
        logging.getLogger(__name__).exception("Could not answer a request")
        return _refusal(request, "The planner failed on that change.")


def _refusal(request: Json, cause: str) -> Json:
    reply = Reply(id=request.get("id", 0), notice={"kind": "error", "text": f"{cause} {UNCHANGED}"})
    return {"reply": reply, "download": None}
