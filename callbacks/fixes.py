"""The fixes of a design that is not ready. assets/js/fixes.js asks for them after the redraw."""

import logging
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output
from flask_caching import Cache

from backhaul_core.progress import Progress, silent
from backhaul_core.search.fixes import find_fixes
from callbacks.actions import perform
from callbacks.context import usable
from callbacks.hosting.priority import Priority
from callbacks.storage.cache import cached
from callbacks.storage.job_store import JobStore, fixes_key
from layouts.reply import FixesReply


def register(app: Dash, cache: Cache, store: JobStore, priority: Priority) -> None:
    """Attach the callback."""

    def answer(request: Any) -> FixesReply:
        # Waiting here would hold one of the server's few threads. The page asks again.
        if not priority.one_at_a_time.acquire(blocking=False):
            return {"key": "", "fixes": None}
        try:
            return fixes_reply(cache, store, request["token"], lambda *_: priority.stand_aside())
        except Exception:
            logging.getLogger(__name__).exception("Could not find fixes")
            return {
                "key": str(request.get("key")) if isinstance(request, dict) else "",
                "fixes": None,
            }
        finally:
            priority.one_at_a_time.release()

    app.callback(
        Output("fixes", "data"), Input("fixes-request", "data"), prevent_initial_call=True
    )(answer)
    app.clientside_callback(
        ClientsideFunction("backhaul", "fixes"), Input("fixes", "data"), prevent_initial_call=True
    )


def fixes_reply(
    cache: Cache, store: JobStore, token: str, progress: Progress = silent
) -> FixesReply:
    """Return the fixes of the scenario that a token holds."""
    workspace = perform(token, [], store).workspace
    scenario, key = workspace.scenario, fixes_key(workspace)
    method = usable(workspace.method, scenario)
    found = cached(
        cache,
        key,
        scenario,
        lambda: find_fixes(scenario, method, locked=workspace.locked, progress=progress),
    )
    return {"key": key, "fixes": [{"title": fix.text, "changes": fix.changes} for fix in found]}
