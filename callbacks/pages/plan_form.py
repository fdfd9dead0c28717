"""The state of the Plan page's form, with the planner's result."""

from backhaul_core.reporting import plan_wording
from backhaul_core.reporting.flight_plan import SHORT_PLAN_WARNING
from backhaul_core.scenario.model import PARAMETERS
from backhaul_core.scenario.planning import keeps_no_margin
from backhaul_core.search.planner import plan_changes
from callbacks.context import Context
from callbacks.pages.best_design import size_refusal
from callbacks.storage.job_store import plan_key
from layouts.reply import PlanState


def plan_state(context: Context) -> PlanState:
    """Return each step's summary, what the form offers, and the plan if one has been found."""
    workspace, scenario = context.workspace, context.scenario
    locks = dict.fromkeys(PARAMETERS[key].label.lower() for key in sorted(workspace.locked))
    state: PlanState = {
        "key": plan_key(workspace),
        "steps": plan_wording.input_lines(scenario),
        "noMargin": plan_wording.NO_MARGIN * keeps_no_margin(scenario),
        "dropElevations": plan_wording.MIN_ELEVATIONS_ON_TERRAIN
        * plan_wording.can_drop_min_elevations(scenario),
        "locks": f"Locked on the Design page: {', '.join(locks)}." * bool(locks),
        "offers": [],
        "exportWarning": SHORT_PLAN_WARNING,
    }
    if workspace.lost_terrain:
        return state | {
            "refusal": "The terrain is missing. Fetch or load it, or continue without it."
        }
    if refusal := size_refusal(workspace):
        return state | {"refusal": refusal}
    if (found := context.store.plan(workspace)) is None:
        return state
    return state | {
        "finding": [plan_wording.plan_headline(found), *plan_wording.plan_remarks(found)],
        "hasPlan": found.result.ready,
        "applied": all(
            scenario.value(key) == value for key, value in plan_changes(found.scenario).items()
        ),
        "offers": [
            {
                "title": title,
                "offers": [{"title": each.text, "changes": each.changes} for each in offers],
            }
            for title, offers in plan_wording.offer_groups(found).items()
        ],
    }
