"""The Explore page's one round trip: actions in, a whole consistent page out.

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
from backhaul_core.presets import PRESETS
from backhaul_core.scenario import PARAMETERS, Scenario
from callbacks.actions import UNCHANGED, Outcome, perform, token_of
from callbacks.cache import cached_exploration
from layouts.explore import CHARTS
from layouts.figures import curves
from layouts.figures.axes import Axes, choose_axes
from layouts.figures.base import Json
from layouts.figures.region import feasible_region_map
from layouts.figures.side_view import side_view
from layouts.verdict import verdict

OUTPUTS = {
    "reply": Output("reply", "data"),
    "verdict": Output("verdict", "children"),
    "budget": Output("budget", "rows"),
    "download": Output("download", "data"),
} | {name: Output(name, "figure") for name in CHARTS}


def register(app: Dash, cache: Cache) -> None:
    """Attach the page's callbacks."""

    def answer(request: Json) -> dict[str, Any]:
        try:
            return respond(cache, request)
        except Exception:
            # The page waits for a reply, and would otherwise send the same request for ever.
            logging.getLogger(__name__).exception("Could not answer a request")
            notice = {"kind": "error", "text": f"The planner failed on that change. {UNCHANGED}"}
            reply = {"id": request.get("id"), "notice": notice}
            return dict.fromkeys(OUTPUTS, no_update) | {"reply": reply}

    app.callback(
        output=OUTPUTS, inputs={"request": Input("request", "data")}, prevent_initial_call=True
    )(answer)
    app.clientside_callback(ClientsideFunction("backhaul", "receive"), Input("reply", "data"))
    app.clientside_callback(
        ClientsideFunction("backhaul", "moveDesign"),
        Input("feasible-region", "clickData"),
        prevent_initial_call=True,
    )


def respond(cache: Cache, request: Json) -> dict[str, Any]:
    """Return every output of the page for a request."""
    outcome = perform(request["token"], request["actions"])
    scenario, pinned_scenario = outcome.workspace.scenario, outcome.workspace.pinned
    view = cached_exploration(cache, scenario)
    pinned = cached_exploration(cache, pinned_scenario) if pinned_scenario else None
    views = [view, pinned] if pinned else [view]
    axes = choose_axes(views, request.get("heldAxes"))
    reply = {
        "id": request["id"],
        "notice": outcome.notice,
        "fieldErrors": outcome.field_errors,
        "replaced": outcome.replaced,
        "page": _page_state(outcome) | {"axes": axes, "axesFit": axes == choose_axes(views)},
    }
    return {
        "reply": reply,
        "verdict": verdict(view, pinned),
        "budget": wording.budget_table(view.evaluation, scenario),
        "download": _file(outcome.download, view) if outcome.download else no_update,
    } | figures(view, pinned, axes)


def figures(view: Exploration, pinned: Exploration | None, axes: Axes) -> dict[str, Json]:
    """Return the page's charts by name."""
    return {
        "outage-vs-angle": curves.outage_vs_angle(view, pinned, axes),
        "outage-vs-length": curves.outage_vs_length(view, pinned, axes),
        "capacity-vs-angle": curves.capacity_vs_angle(view, pinned, axes),
        "capacity-vs-length": curves.capacity_vs_length(view, pinned, axes),
        "side-view": side_view(view, axes),
        "feasible-region": feasible_region_map(view, pinned, axes),
    }


def _page_state(outcome: Outcome) -> Json:
    workspace = outcome.workspace
    scenario = workspace.scenario
    ranges = {key: editing.range_now(scenario, key) for key in PARAMETERS}
    return {
        "token": token_of(workspace),
        "values": {key: scenario.value(key) for key in PARAMETERS},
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
        return {"filename": f"{stem}-curves.csv", "content": content, "type": "text/csv"}
    content = scenario_text(view.scenario)
    return {"filename": f"{stem}.json", "content": content, "type": "application/json"}
