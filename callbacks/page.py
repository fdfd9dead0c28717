"""The pages' one round trip: actions in, a whole consistent page out.

assets/session.js sends one request at a time. Verdict and charts come in the same reply, so
they never describe different scenarios.
"""

import logging
from contextlib import nullcontext
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, no_update
from flask_caching import Cache

from backhaul_core import editing, wording
from backhaul_core.exploration import Exploration
from backhaul_core.handover import file_stem
from backhaul_core.pointing.method import EXACT, MONTE_CARLO, SETTINGS
from backhaul_core.presets import PRESETS, weather_presets
from backhaul_core.scenario import PARAMETERS, Scenario
from backhaul_core.site_wording import conditions
from backhaul_core.terrain.coordinates import format_coordinates
from backhaul_core.terrain.place import settler
from backhaul_core.weather.humidity import saturated_g_m3
from callbacks import design, downloads, explore, learn, models, site
from callbacks.actions import perform, token_of
from callbacks.cache import cached_exploration
from callbacks.context import Content, Context
from callbacks.hosting.managers import CappedManager
from callbacks.options import Options
from callbacks.outcome import UNCHANGED, Outcome
from callbacks.site_actions import CHOICES, STATION_KEYS
from callbacks.store import FILE_TURN, JobStore, StoreDownError, sampling_key
from layouts import theme
from layouts.figures.base import Json
from layouts.figures.look import restyled
from layouts.shell import PAGES
from layouts.verdict import verdict

OUTPUTS = {name: Output(name, "data") for name in ("reply", "download")}
EXACT_PAGES = ("design", "site", "learn")
MAX_ACTIONS = 50  # assets/session.js sends no more at a time
STORE_DOWN = "The server's store of terrain is not answering. Try again in a moment."


def register(app: Dash, cache: Cache, manager: CappedManager) -> None:
    """Attach the round trip."""

    def answer(request: Any) -> dict[str, Any]:
        request = request if isinstance(request, dict) else {}
        # The page waits for a reply, and would otherwise send the same request for ever.
        try:
            if len(request["actions"]) > MAX_ACTIONS:
                return _refusal(request, f"A request may hold {MAX_ACTIONS} changes at most.")
            if request.get("page") in ("design", "models"):
                manager.warm_up()
            reads_file = any("upload" in action for action in request["actions"])
            with FILE_TURN if reads_file else nullcontext():
                return respond(cache, manager.store, request)
        except StoreDownError:
            return _refusal(request, STORE_DOWN)
        except Exception:
            logging.getLogger(__name__).exception("Could not answer a request")
            return _refusal(request, "The planner failed on that change.")

    app.callback(
        output=OUTPUTS, inputs={"request": Input("request", "data")}, prevent_initial_call=True
    )(answer)
    app.clientside_callback(ClientsideFunction("backhaul", "receive"), Input("reply", "data"))


def _refusal(request: Json, cause: str) -> dict[str, Any]:
    notice = {"kind": "error", "text": f"{cause} {UNCHANGED}"}
    return {"reply": {"id": request.get("id"), "notice": notice}, "download": no_update}


def respond(cache: Cache, store: JobStore, request: Json) -> dict[str, Any]:
    """Return every output for a request. Charts of other pages and tabs are not computed."""
    outcome = perform(request["token"], request["actions"], store)
    name = request["page"] if request.get("page") in PAGES else "explore"
    options = {"view": outcome.view} if outcome.view else request.get("options", {})
    context = Context(outcome.workspace, Options(options), cache, store, request)
    scenario, pinned_scenario = context.scenario, outcome.workspace.pinned

    content, pinned = (learn.content(context) if name == "learn" else None), None
    shown = (content and content.scenario) or scenario
    view = cached_exploration(
        cache, shown, EXACT if name in EXACT_PAGES else context.method_for(shown)
    )
    if name == "explore" and pinned_scenario is not None:
        pinned = cached_exploration(cache, pinned_scenario, context.method_for(pinned_scenario))
    content = content or _content(name, context, view, pinned)
    dark, presenting = bool(request.get("dark")), bool(request.get("presenting"))

    state: Json = {
        "name": name,
        "axesFit": True,
        "sampling": _wanted_sampling(context, name, content),
        "palette": theme.DARK if dark else {},
        "verdict": verdict(view, pinned, outcome.workspace.lost_terrain and shown is scenario),
        "budget": wording.budget_table(view.evaluation, shown),
        "figures": {
            slot: restyled(chart, dark, presenting) for slot, chart in content.figures.items()
        },
    }
    file = downloads.download(outcome, view)
    reply = {
        "view": outcome.view,
        "id": request["id"],
        "notice": outcome.notice,
        "fieldErrors": outcome.field_errors,
        "replaced": outcome.replaced,
        "search": outcome.search,
        "page": _page_state(outcome, shown) | state | content.state,
    }
    return {"reply": reply, "download": file or no_update}


def _content(page: str, context: Context, view: Exploration, pinned: Exploration | None) -> Content:
    if page == "explore":
        return explore.content(view, pinned, context.request.get("heldAxes"))
    if page == "models":
        return models.content(context)
    if page == "design":
        return design.content(context, view.evaluation)
    return site.content(context, view)


def _wanted_sampling(context: Context, page: str, content: Content) -> Json | None:
    """Name the run of Monte-Carlo that this page needs and does not have."""
    method = context.workspace.method
    stands_in = method.name == MONTE_CARLO and page not in EXACT_PAGES
    if not (stands_in or content.shows_samples) or context.store.sampling(context.scenario, method):
        return None
    return {"key": sampling_key(context.scenario, method), "standIn": stands_in}


def _page_state(outcome: Outcome, scenario: Scenario) -> Json:
    workspace = outcome.workspace
    ranges = {key: editing.range_now(scenario, key) for key in PARAMETERS}
    return {
        "token": token_of(workspace),
        "values": _values(scenario)
        | {f"method.{name}": getattr(workspace.method, name) for name in SETTINGS},
        "method": workspace.method.name,
        "settled": dict.fromkeys(editing.settled_keys(scenario), settler(scenario.site)),
        "located": scenario.site.ends is not None,
        "lostTerrain": workspace.lost_terrain,
        "conditions": conditions(scenario),
        "weather": next(
            (name for name, sky in weather_presets(scenario).items() if _holds(scenario, sky)), ""
        ),
        "locked": sorted(workspace.locked),
        "limits": {
            key: [now.low, now.high] for key, now in ranges.items() if now != PARAMETERS[key]
        },
        "unlinked": sorted(workspace.unlinked),
        "pinned": workspace.pinned is not None,
        "preset": next((name for name, one in PRESETS.items() if one.scenario == scenario), ""),
        "fileStem": file_stem(scenario),
    }


def _values(scenario: Scenario) -> Json:
    """Return what each control shows."""
    air, values = scenario.atmosphere, {key: scenario.value(key) for key in (*PARAMETERS, *CHOICES)}
    for key in STATION_KEYS:
        value = scenario.value(key)
        values[key] = format_coordinates(value) if isinstance(value, tuple) else value or ""
    saturated = saturated_g_m3(air.temperature_c, air.pressure_hpa)
    return values | {editing.HUMIDITY_KEY: round(100 * air.water_vapour_g_m3 / saturated, 1)}


def _holds(scenario: Scenario, values: dict[str, float]) -> bool:
    return all(scenario.value(key) == value for key, value in values.items())
