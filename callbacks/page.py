"""The pages' one round trip: actions in, a whole consistent page out.

assets/session.js sends one request at a time. Verdict and charts come in the same reply, so
they never describe different scenarios.
"""

import logging
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, no_update
from flask_caching import Cache

from backhaul_core import editing, wording
from backhaul_core.exploration import Exploration
from backhaul_core.formats.curves_csv import curves_csv
from backhaul_core.formats.scenario_json import scenario_text
from backhaul_core.pointing.method import EXACT, MONTE_CARLO, SETTINGS
from backhaul_core.presets import PRESETS
from backhaul_core.scenario import PARAMETERS, Scenario
from callbacks import design, explore, jobs, models
from callbacks.actions import UNCHANGED, Outcome, perform, token_of
from callbacks.cache import cached_exploration
from callbacks.context import Content, Context
from callbacks.options import Options
from callbacks.store import JobStore, sampling_key
from layouts.explore import CHARTS
from layouts.figures.base import Json
from layouts.shell import PAGES
from layouts.verdict import verdict
from layouts.views import SLOTS

OUTPUTS = {
    "reply": Output("reply", "data"),
    "verdict": Output("verdict", "children"),
    "budget": Output("budget", "rows"),
    "download": Output("download", "data"),
} | {name: Output(name, "figure") for name in (*CHARTS, *SLOTS)}
NOTHING_NEW = dict.fromkeys(OUTPUTS, no_update)


def register(app: Dash, cache: Cache, store: JobStore) -> None:
    """Attach the round trip, and the clicks on charts that start one."""

    def answer(request: Json) -> dict[str, Any]:
        try:
            if request.get("page") in ("design", "models"):
                jobs.warm_up()
            return respond(cache, store, request)
        except Exception:
            # The page waits for a reply, and would otherwise send the same request for ever.
            logging.getLogger(__name__).exception("Could not answer a request")
            notice = {"kind": "error", "text": f"The planner failed on that change. {UNCHANGED}"}
            return NOTHING_NEW | {"reply": {"id": request.get("id"), "notice": notice}}

    app.callback(
        output=OUTPUTS, inputs={"request": Input("request", "data")}, prevent_initial_call=True
    )(answer)
    app.clientside_callback(ClientsideFunction("backhaul", "receive"), Input("reply", "data"))
    for chart, handler in {"feasible-region": "moveDesign", **dict.fromkeys(SLOTS, "take")}.items():
        app.clientside_callback(
            ClientsideFunction("backhaulClicks", handler),
            Input(chart, "clickData"),
            prevent_initial_call=True,
        )


def respond(cache: Cache, store: JobStore, request: Json) -> dict[str, Any]:
    """Return every output for a request. Charts of other pages and tabs are not computed."""
    outcome = perform(request["token"], request["actions"])
    name = request["page"] if request.get("page") in PAGES else "explore"
    context = Context(outcome.workspace, Options(request.get("options", {})), cache, store, request)
    scenario, pinned_scenario = context.scenario, outcome.workspace.pinned

    method = EXACT if name == "design" else context.method_for(scenario)
    view, pinned = cached_exploration(cache, scenario, method), None
    if name == "explore":
        if pinned_scenario is not None:
            pinned = cached_exploration(cache, pinned_scenario, context.method_for(pinned_scenario))
        content = explore.content(view, pinned, request.get("heldAxes"))
    else:
        content = (
            design.content(context, view.evaluation)
            if name == "design"
            else models.content(context)
        )

    state = {"name": name, "axesFit": True, "sampling": _wanted_sampling(context, name, content)}
    reply = {
        "id": request["id"],
        "notice": outcome.notice,
        "fieldErrors": outcome.field_errors,
        "replaced": outcome.replaced,
        "search": outcome.search,
        "page": _page_state(outcome) | state | content.state,
    }
    outputs = {
        "reply": reply,
        "verdict": verdict(view, pinned),
        "budget": wording.budget_table(view.evaluation, scenario),
        "download": _file(outcome.download, view) if outcome.download else no_update,
    }
    return NOTHING_NEW | outputs | content.figures


def _wanted_sampling(context: Context, page: str, content: Content) -> Json | None:
    """Name the run of Monte-Carlo that this page needs and does not have."""
    method = context.workspace.method
    stands_in = method.name == MONTE_CARLO and page != "design"
    if not (stands_in or content.shows_samples) or context.store.sampling(context.scenario, method):
        return None
    return {"key": sampling_key(context.scenario, method), "standIn": stands_in}


def _page_state(outcome: Outcome) -> Json:
    workspace = outcome.workspace
    scenario = workspace.scenario
    ranges = {key: editing.range_now(scenario, key) for key in PARAMETERS}
    return {
        "token": token_of(workspace),
        "values": {key: scenario.value(key) for key in PARAMETERS}
        | {f"method.{name}": getattr(workspace.method, name) for name in SETTINGS},
        "method": workspace.method.name,
        "locked": sorted(workspace.locked),
        "limits": {
            key: [now.low, now.high] for key, now in ranges.items() if now != PARAMETERS[key]
        },
        "unlinked": sorted(workspace.unlinked),
        "pinned": workspace.pinned is not None,
        "preset": next((name for name, one in PRESETS.items() if one.scenario == scenario), ""),
        "fileStem": _file_stem(scenario),
    }


def _file_stem(scenario: Scenario) -> str:
    path = scenario.path
    return f"backhaul-{path.distance_km:g}km-{path.relays}uav-{scenario.radio.frequency_ghz:g}GHz"


def _file(kind: str, view: Exploration) -> Json:
    stem = _file_stem(view.scenario)
    if kind == "csv":
        content = curves_csv(view.orbit, view.length)
        stem += "" if view.evaluation.method == EXACT else f"-{view.evaluation.method}"
        return {"filename": f"{stem}-curves.csv", "content": content, "type": "text/csv"}
    content = scenario_text(view.scenario)
    return {"filename": f"{stem}.json", "content": content, "type": "application/json"}
