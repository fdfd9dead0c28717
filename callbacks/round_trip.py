"""The pages' one round trip: actions in, a whole consistent page out.

assets/js/queue.js sends one request at a time. Verdict and charts come in the same reply, so
they never describe different scenarios.
"""

from typing import Any

import flask
import numpy as np
import orjson
from dash import ClientsideFunction, Dash, Input
from flask import Response
from flask_caching import Cache

from backhaul_core.analysis.exploration import Evaluated
from backhaul_core.physics.humidity import saturated_g_m3
from backhaul_core.pointing.method import MONTE_CARLO, SETTINGS
from backhaul_core.reporting import wording
from backhaul_core.reporting.site_wording import conditions
from backhaul_core.scenario import PARAMETERS, Scenario, editing
from backhaul_core.scenario.derived import derivation_source
from backhaul_core.scenario.hardware import modem_name, radio_set_name
from backhaul_core.scenario.presets import PRESETS, weather_presets
from backhaul_core.terrain.coordinates import format_coordinates
from backhaul_core.typing import Json
from callbacks import downloads
from callbacks.actions import perform, token_of
from callbacks.answering import answerer
from callbacks.context import METHOD_PAGES, Content, Context, usable
from callbacks.hardware import hardware_state, hardware_values
from callbacks.hosting.guards import callback_route
from callbacks.hosting.managers import CappedManager
from callbacks.hosting.priority import Priority
from callbacks.options import Options
from callbacks.pages import CONTENT
from callbacks.scenario_fields import fixed_values
from callbacks.site_actions import STATION_KEYS
from callbacks.storage.job_store import JobStore, fixes_key, sampling_key, search_key
from layouts import theme
from layouts.controls import CHOICES
from layouts.figures.appearance import restyled
from layouts.reply import PageRequest, PageState, Reply, SamplingState
from layouts.shell import OLD_PAGES, PAGES
from layouts.verdict import verdict

OUTPUT = "..reply.data...download.data.."
JSON_OPTIONS = orjson.OPT_NON_STR_KEYS | orjson.OPT_SERIALIZE_NUMPY
_FULL_LIMITS = {key: (each.low, each.high) for key, each in PARAMETERS.items()}
_PRESET_FIELDS = {name: fixed_values(each.scenario) for name, each in PRESETS.items()}
ARRAYS_ONLY = "The closed forms are for arrays only, so the exact method is shown."


def register(app: Dash, cache: Cache, manager: CappedManager, priority: Priority) -> None:
    """Attach the round trip, after `guards`.

    It speaks the protocol of a Dash callback, but Dash's dispatch and its escaping of the reply
    would add a sixth to the server's time.
    """
    answer, route = answerer(respond, cache, manager, priority), callback_route(app)

    def answer_callback() -> Response | None:
        is_callback = flask.request.path == route and flask.request.method == "POST"
        match is_callback and flask.request.json:
            case {"output": output, "inputs": [{"value": request}]} if output == OUTPUT:
                outputs = {name: {"data": data} for name, data in answer(request).items() if data}
                body = as_json({"multi": True, "response": outputs})
                return Response(body, mimetype="application/json")
        return None

    app.server.before_request(answer_callback)
    app.clientside_callback(ClientsideFunction("backhaul", "start"), Input("reply", "data"))


def as_json(outputs: Json) -> bytes:
    """Return a reply as it is sent."""
    return orjson.dumps(outputs, _as_list, JSON_OPTIONS)


def _as_list(values: Any) -> Any:
    """Convert what orjson cannot write: a named tuple, or a strided view of an array."""
    return values.tolist() if isinstance(values, np.ndarray) else list(values)


def respond(cache: Cache, store: JobStore, request: PageRequest) -> dict[str, Any]:
    """Return every output for a request. Charts of other pages and tabs are not computed."""
    outcome = perform(request["token"], request["actions"], store)
    asked = request.get("page", "")
    name = asked if asked in PAGES else OLD_PAGES.get(asked, "explore")
    options = {"view": outcome.view} if outcome.view else request.get("options", {})
    context = Context(outcome.workspace, name, Options(options), cache, store, request)
    content = CONTENT[name](context) if name in CONTENT else Content({})
    view = context.evaluated(content.scenario) if content.scenario else context.present
    file = outcome.download and downloads.download(outcome, view, context.method_for(view.scenario))
    reply = Reply(
        id=request["id"],
        view=outcome.view,
        notice=outcome.notice,
        fieldErrors=outcome.field_errors,
        replaced=outcome.replaced,
        search=outcome.search,
        plan=outcome.plan,
        fetch=outcome.fetch,
        preview=outcome.preview,
        page=_page_state(context, content, view),
    )
    return {"reply": reply, "download": file}


def _page_state(context: Context, content: Content, view: Evaluated) -> PageState:
    workspace, scenario = context.workspace, view.scenario
    dark, presenting = bool(context.request.get("dark")), bool(context.request.get("presenting"))
    limits = {key: editing.limits_now(scenario, key) for key in editing.NARROWED_KEYS}
    fields, weathers = fixed_values(scenario), weather_presets(scenario).items()
    lost_terrain = workspace.lost_terrain and not content.scenario
    needs_fixes = not (view.evaluation.ready or lost_terrain or context.page == "learn")
    shown = verdict(view, context.pinned, lost_terrain, for_planner=context.page == "plan")
    if context.page in METHOD_PAGES and usable(workspace.method, scenario) != workspace.method:
        shown["cautions"] = [ARRAYS_ONLY, *shown["cautions"]]
    return {
        "name": context.page,
        "token": token_of(workspace),
        "scenario": fields,
        "values": _values(scenario)
        | hardware_values(scenario)
        | {f"method.{k}": getattr(workspace.method, k) for k in SETTINGS}
        | {key: value for key, (_, value) in content.sliders.items()},
        "limits": {key: ends for key, ends in limits.items() if ends != _FULL_LIMITS[key]}
        | {key: (each.low, each.high) for key, (each, _) in content.sliders.items()},
        "settled": dict.fromkeys(editing.derived_keys(scenario), derivation_source(scenario.site)),
        "method": workspace.method.name,
        "preset": next((name for name, each in _PRESET_FIELDS.items() if each == fields), ""),
        "weather": next((name for name, values in weathers if _holds(scenario, values)), ""),
        "radio": (radio_set := radio_set_name(scenario)),
        "modem": modem_name(scenario),
        "hardware": hardware_state(view, radio_set),
        "locked": sorted(workspace.locked),
        "unlinked": sorted(workspace.unlinked),
        "pinned": workspace.pinned is not None,
        "located": scenario.site.ends is not None,
        "lostTerrain": workspace.lost_terrain,
        "conditions": conditions(scenario),
        "fileStem": downloads.stem_of(view),
        "sampling": _wanted_sampling(context, content),
        "palette": theme.DARK if dark else {},
        "verdict": shown,
        "fixesKey": fixes_key(workspace) if needs_fixes else None,
        "bestKey": search_key(workspace)
        if context.page == "explore" and not lost_terrain
        else None,
        "budget": wording.budget_table(view.evaluation, scenario),
        "figures": {at: restyled(chart, dark, presenting) for at, chart in content.figures.items()},
        "axesFit": True,
        **content.state,
    }


def _wanted_sampling(context: Context, content: Content) -> SamplingState | None:
    """Name the run of Monte-Carlo that this page needs and does not have."""
    method = context.workspace.method
    stands_in = method.name == MONTE_CARLO and context.page in METHOD_PAGES
    if not (stands_in or content.shows_samples) or context.store.sampling(context.scenario, method):
        return None
    return {"key": sampling_key(context.scenario, method), "standIn": stands_in}


def _values(scenario: Scenario) -> Json:
    """Return what each control shows."""
    air = scenario.atmosphere
    values: Json = scenario.parameter_values()
    values |= {key: str(scenario.value(key)).lower() for key in CHOICES}
    for key in STATION_KEYS:
        value = scenario.value(key)
        values[key] = format_coordinates(value) if isinstance(value, tuple) else value or ""
    saturated = saturated_g_m3(air.temperature_c, air.pressure_hpa)
    return values | {editing.HUMIDITY_KEY: round(100 * air.water_vapour_g_m3 / saturated, 1)}


def _holds(scenario: Scenario, values: dict[str, float]) -> bool:
    return all(scenario.value(key) == value for key, value in values.items())
