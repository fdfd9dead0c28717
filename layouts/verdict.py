"""The verdict in plain words."""

from backhaul_core.analysis.exploration import Exploration
from backhaul_core.analysis.outage_text import format_target
from backhaul_core.reporting import wording
from layouts.reply import VerdictState

BADGES = {
    "feasible": "✔ Feasible",
    "infeasible": "✖ Not feasible",
    "unconfirmed": "? Not confirmed",
}
LOST_TERRAIN = (
    "This link's terrain is not on this server, so line of sight is not checked. Load the "
    "terrain on the Site page, or open the saved scenario file."
)


def verdict(
    view: Exploration, pinned: Exploration | None, lost_terrain: bool = False
) -> VerdictState:
    """Return the headline figures, the reasons, and any caution."""
    result, scenario = view.evaluation, view.scenario
    target = format_target(scenario.radio.outage_target)
    state = "feasible" if result.feasible else "infeasible"
    too_few_samples = result.outage_is_bound and not result.outage_met and result.line_of_sight_met
    if too_few_samples or (result.outage_met and (lost_terrain or result.terrain_gap_km)):
        state = "unconfirmed"
    figures = [
        (f"{result.mean_capacity:.2f}", "bit/s/Hz"),
        (wording.format_rate(result.mean_rate_mbit_s), "Mbit/s"),
        (wording.format_worst_outage(result, scenario), f"worst outage (target {target})"),
    ]
    unbuffered = f"{result.unbuffered_capacity:.2f} bit/s/Hz without buffers"
    reasons = wording.explanation(result, scenario) + wording.intervals(result)
    if lost_terrain:
        reasons = [
            LOST_TERRAIN,
            *(each for each in reasons if not each.startswith("Line of sight")),
        ]
    return {
        "state": state,
        "badge": BADGES[state],
        "figures": figures,
        "aside": unbuffered if pinned is None else _comparison(view, pinned),
        "reasons": reasons,
        "cautions": result.cautions,
    }


def _comparison(view: Exploration, pinned: Exploration) -> str:
    before = pinned.evaluation
    gain = round(view.evaluation.mean_capacity, 2) - round(before.mean_capacity, 2)
    outage = wording.format_worst_outage(before, pinned.scenario)
    by = "" if before.method == view.evaluation.method else f" ({before.method})"
    return f"Pinned{by}: {before.mean_capacity:.2f} bit/s/Hz (now {gain:+z.2f}), outage {outage}"
