"""What assets/js/follow_ups.js asks for after a redraw: a design's fixes, and the best design."""

import logging
from collections.abc import Callable
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output
from flask_caching import Cache

from backhaul_core.progress import Progress, silent
from backhaul_core.reporting.design_wording import count_of_relays, design_in_brief
from backhaul_core.reporting.hardware_wording import capacity_unit
from backhaul_core.reporting.verdict_wording import margin_size
from backhaul_core.scenario.design_variables import design_values
from backhaul_core.search.fixes import find_fixes
from backhaul_core.search.quick_best import quick_best
from callbacks.actions import perform
from callbacks.context import usable
from callbacks.hosting.priority import Priority
from callbacks.storage.cache import cached
from callbacks.storage.job_store import JobStore, fixes_key, search_key
from layouts.reply import BestReply, FixesReply


def register(app: Dash, cache: Cache, store: JobStore, priority: Priority) -> None:
    """Attach a callback for each."""

    def attach(name: str, reply: Callable[[Cache, JobStore, str, Progress], object]) -> None:
        def answer(request: Any) -> object:
            # Waiting here would hold one of the server's few threads. The page asks again.
            if not priority.one_at_a_time.acquire(blocking=False):
                return {"key": "", name: None}
            try:
                return reply(cache, store, request["token"], lambda *_: priority.stand_aside())
            except Exception:
                logging.getLogger(__name__).exception("Could not find the %s", name)
                return {
                    "key": str(request.get("key")) if isinstance(request, dict) else "",
                    name: None,
                }
            finally:
                priority.one_at_a_time.release()

        asked, answered = Input(f"{name}-request", "data"), Output(name, "data")
        app.callback(answered, asked, prevent_initial_call=True)(answer)
        receive = ClientsideFunction("backhaul", name)
        app.clientside_callback(receive, Input(name, "data"), prevent_initial_call=True)

    attach("fixes", fixes_reply)
    attach("best", best_reply)


def best_reply(cache: Cache, store: JobStore, token: str, progress: Progress = silent) -> BestReply:
    """Return the best design for the scenario that a token holds."""
    workspace = perform(token, [], store).workspace
    scenario, key = workspace.scenario, search_key(workspace)
    found = cached(
        cache, f"quick-{key}", scenario, lambda: quick_best(scenario, workspace.locked, progress)
    )
    if found.scenario is None or found.result is None:
        none = (
            f"none is ready with {count_of_relays(scenario.path.relays)} within the search limits."
        )
        text = none if found.proven else "this search is too long to follow the sliders."
        return {"key": key, "best": {"text": f"Best design: {text}", "changes": None}}
    capacity = capacity_unit(scenario).text(found.result.mean_capacity)
    # The present design may lie outside the limits, and be better.
    title = (
        "Best within the search limits" if found.proven else "Best found before the search stopped"
    )
    # The search spends all the margin that is not required, which the offer must not hide.
    margin = margin_size(found.result, found.scenario)
    brief = design_in_brief(found.scenario)
    text = f"{title}: {capacity} with {margin} of link margin; {brief}."
    return {"key": key, "best": {"text": text, "changes": design_values(found.scenario)}}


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
