"""The Design page's panel: the best design beside the present one."""

from dataclasses import asdict
from typing import cast

from backhaul_core.analysis.evaluation import Evaluation
from backhaul_core.errors import ScenarioError
from backhaul_core.pointing.method import EXACT
from backhaul_core.reporting import design_wording
from backhaul_core.reporting.verdict_wording import other_cautions
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.design_variables import design_values
from backhaul_core.search.goals import passes
from backhaul_core.search.optimum import Optimum
from backhaul_core.search.space import check_size
from callbacks.context import Context
from callbacks.storage.job_store import search_key
from callbacks.workspace import Workspace
from layouts.reply import DesignRow, DesignState, FoundDesign


def comparison(context: Context) -> DesignState:
    """Return the present design, and the result of its search if there is one."""
    workspace, scenario, now = context.workspace, context.scenario, context.present.evaluation
    state: DesignState = {
        "key": search_key(workspace),
        "rows": [
            cast("DesignRow", asdict(row)) for row in design_wording.design_rows(scenario, now)
        ],
        "limits": design_wording.limits_line(scenario),
        "note": "" if workspace.method.name == EXACT else "This page always uses the exact method.",
    }
    if refusal := size_refusal(workspace):
        return state | {"refusal": refusal}
    optimum = context.store.optimum(workspace)
    return state if optimum is None else state | {"found": _found(optimum, scenario, now)}


def size_refusal(workspace: Workspace) -> str | None:
    """Return why a search cannot start, if it cannot."""
    try:
        check_size(workspace.scenario, workspace.locked)
    except ScenarioError as error:
        size = str(error).partition(":")[0]
        return f"Too large: {size}. Narrow the limits, or lock an antenna's size."
    return None


def _found(optimum: Optimum, present: Scenario, now: Evaluation) -> FoundDesign:
    changes = design_values(optimum.scenario)
    rows = design_wording.design_rows(optimum.scenario, optimum.result)
    found: FoundDesign = {
        "title": "Best" if passes(optimum.result.checks) else "Closest",
        "feasible": optimum.result.feasible,
        "ready": optimum.result.ready,
        "values": [row.value for row in rows],
        "headline": design_wording.headline(optimum, present, now),
        "remarks": design_wording.remarks(optimum),
        "cautions": [
            each
            for each in other_cautions(optimum.result, optimum.scenario)
            if each not in now.cautions
        ],
        "changes": changes,
        "applied": all(present.value(key) == value for key, value in changes.items()),
    }
    if optimum.fewest is not None and optimum.fewest_relays != present.path.relays:
        title = f"Use {design_wording.count_of_relays(optimum.fewest.path.relays)}"
        found["fewest"] = {"title": title, "changes": design_values(optimum.fewest)}
    return found
