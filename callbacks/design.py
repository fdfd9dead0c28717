"""The Design page: the best design beside the present one, and the views that explain it."""

from dataclasses import asdict

from backhaul_core import design_wording
from backhaul_core.errors import ScenarioError
from backhaul_core.evaluation import Evaluation
from backhaul_core.parameter import format_number
from backhaul_core.pointing.method import EXACT
from backhaul_core.scenario import Scenario
from backhaul_core.search.optimum import Optimum, design_values
from backhaul_core.search.space import check_size
from callbacks.context import Content, Context, chosen_view
from callbacks.design_views import TABS
from callbacks.store import search_key
from layouts.figures.base import Json


def content(context: Context, now: Evaluation) -> Content:
    """Return the open view, with the comparison."""
    view = chosen_view(context, TABS)
    return Content(view.figures, view.state | {"design": _comparison(context, now)})


def _comparison(context: Context, now: Evaluation) -> Json:
    workspace, scenario = context.workspace, context.scenario
    search = scenario.search
    state: Json = {
        "key": search_key(workspace),
        "rows": [asdict(row) for row in design_wording.design_rows(scenario, now)],
        "limits": "Limits: {} to {} elements a side on the ground, {} to {} on a UAV, ".format(
            *search.ground_elements, *search.uav_elements
        )
        + f"and {format_number(search.max_uav_height_km)} km above sea level.",
        "note": "" if workspace.method.name == EXACT else "This page always uses the exact method.",
    }
    try:
        check_size(scenario, workspace.locked)
    except ScenarioError as error:
        cause = str(error).partition(":")[0]
        return state | {"refusal": f"Too large: {cause}. Narrow the limits, or lock a count."}
    optimum = context.store.optimum(workspace)
    return state if optimum is None else state | {"found": _found(optimum, scenario, now)}


def _found(optimum: Optimum, present: Scenario, now: Evaluation) -> Json:
    changes = design_values(optimum.scenario)
    rows = design_wording.design_rows(optimum.scenario, optimum.result)
    found: Json = {
        "title": "Best" if optimum.result.feasible else "Nearest",
        "feasible": optimum.result.feasible,
        "values": [row.value for row in rows],
        "headline": design_wording.headline(optimum, present, now),
        "remarks": design_wording.remarks(optimum),
        "cautions": [each for each in optimum.result.cautions if each not in now.cautions],
        "changes": changes,
        "applied": all(present.value(key) == value for key, value in changes.items()),
    }
    if optimum.fewest is not None and optimum.fewest_relays != present.path.relays:
        title = f"Use {design_wording.count_of_relays(optimum.fewest.path.relays)}"
        found["fewest"] = {"title": title, "changes": design_values(optimum.fewest)}
    return found
