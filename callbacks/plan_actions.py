"""Actions of the Plan page: safe values, and the planner."""

from collections.abc import Callable
from dataclasses import replace

from backhaul_core.scenario.editing import DIAMETER, MIN_ELEVATIONS, RAIN_HEIGHT, differing_pairs
from backhaul_core.scenario.model import Scenario
from backhaul_core.scenario.planning import (
    SAFE_VALUES_TEXT,
    with_local_rain_height,
    with_safe_values,
)
from backhaul_core.search.planner import plan_changes
from callbacks.outcome import Action, Outcome


def _use_safe_values(outcome: Outcome, _: Action) -> None:
    scenario = with_safe_values(outcome.workspace.scenario)
    # A rain height that the user has set is a forecast, and stays.
    is_local = scenario.value(RAIN_HEIGHT) == Scenario().value(RAIN_HEIGHT)
    scenario = with_local_rain_height(scenario) if is_local else scenario
    outcome.workspace = replace(outcome.workspace, scenario=scenario, local_rain_height=is_local)
    outcome.notify(f"Safe values are set: {SAFE_VALUES_TEXT}.", "change")


def _drop_min_elevations(outcome: Outcome, _: Action) -> None:
    outcome.set_scenario(outcome.workspace.scenario.replace(dict.fromkeys(MIN_ELEVATIONS, 0)))
    outcome.notify("Both minimum elevations are now 0°, and the terrain decides.", "change")


def _start_plan(outcome: Outcome, _: Action) -> None:
    """The page starts the job when it gets the reply, so that edits before it count."""
    outcome.plan = True


def _apply_plan(outcome: Outcome, _: Action) -> None:
    """A plan for inputs that have changed since is not found, and nothing happens."""
    before = outcome.workspace
    if outcome.store is None or (found := outcome.store.plan(before)) is None:
        return
    if found.alternatives or found.easings:
        outcome.view = "alternatives"
    if not found.result.ready:
        return
    scenario = before.scenario.replace(plan_changes(found.scenario))
    unlinked = before.unlinked | differing_pairs(scenario)
    outcome.workspace = replace(before, scenario=scenario, unlinked=unlinked)
    if scenario.value(DIAMETER) != before.scenario.value(DIAMETER):
        diameter_km = scenario.value(DIAMETER)
        outcome.notify(f"The bank limit required a wider orbit: {diameter_km:g} km.", "change")


HANDLERS: dict[str, Callable[[Outcome, Action], None]] = {
    "safe-values": _use_safe_values,
    "drop-elevations": _drop_min_elevations,
    "plan": _start_plan,
    "apply-plan": _apply_plan,
}
