"""The verdict in plain words."""

from dash import html
from dash.development.base_component import Component

from backhaul_core import wording
from backhaul_core.exploration import Exploration
from backhaul_core.outage_text import format_target

BADGES = {
    "feasible": "✔ Feasible",
    "infeasible": "✖ Not feasible",
    "unconfirmed": "? Not confirmed",
}
LOST_TERRAIN = (
    "This link's terrain is not on this server, so line of sight is not checked. Load the "
    "terrain on the Site page, or open the saved scenario file."
)


def verdict(view: Exploration, pinned: Exploration | None, lost_terrain: bool = False) -> Component:
    """Return the headline figures, the reasons, and any caution."""
    result, scenario = view.evaluation, view.scenario
    target = format_target(scenario.radio.outage_target)
    state = "feasible" if result.feasible else "infeasible"
    too_few_samples = result.outage_is_bound and not result.outage_met and result.line_of_sight_met
    if too_few_samples or (result.outage_met and (lost_terrain or result.terrain_gap_km)):
        state = "unconfirmed"
    headline = [
        html.Strong(BADGES[state], className="badge"),
        _figure(f"{result.mean_capacity:.2f}", "bit/s/Hz"),
        _figure(wording.format_rate(result.mean_rate_mbit_s), "Mbit/s"),
        _figure(wording.format_worst_outage(result, scenario), f"worst outage (target {target})"),
        html.Span(f"{result.unbuffered_capacity:.2f} bit/s/Hz without buffers", className="aside"),
    ]
    if pinned is not None:
        headline[-1] = html.Span(_comparison(view, pinned), className="aside")
    reasons = wording.explanation(result, scenario) + wording.intervals(result)
    if lost_terrain:
        reasons = [
            LOST_TERRAIN,
            *(each for each in reasons if not each.startswith("Line of sight")),
        ]
    return html.Div(
        [
            html.Div(headline, className="headline"),
            *(html.P(line, className="reason") for line in reasons),
            *(html.P(f"⚠ {caution}", className="caution") for caution in result.cautions),
        ],
        className=state,
    )


def _figure(number: str, caption: str) -> Component:
    return html.Span([html.B(number), f" {caption} "], className="figure")


def _comparison(view: Exploration, pinned: Exploration) -> str:
    before = pinned.evaluation
    gain = round(view.evaluation.mean_capacity, 2) - round(before.mean_capacity, 2)
    outage = wording.format_worst_outage(before, pinned.scenario)
    by = "" if before.method == view.evaluation.method else f" ({before.method})"
    return f"Pinned{by}: {before.mean_capacity:.2f} bit/s/Hz (now {gain:+z.2f}), outage {outage}"
