"""The verdict in plain words."""

from backhaul_core.analysis.checks import CHECK_TITLES
from backhaul_core.analysis.exploration import Evaluated
from backhaul_core.analysis.outage_text import format_target
from backhaul_core.reporting import wording
from backhaul_core.reporting.hardware_wording import capacity_unit
from backhaul_core.reporting.verdict_wording import (
    NOT_READY,
    READY,
    SIGNS,
    TITLES,
    check_sentences,
    explanation,
    other_cautions,
    shortfall_besides_sight,
    shown_margin_db,
    status,
)
from backhaul_core.scenario.presets import PRESETS
from layouts.figures.axes import capacity_scale
from layouts.reply import VerdictState

UNCONFIRMED = "unconfirmed"
BADGES = {name: f"{SIGNS[name]} {title}" for name, title in TITLES.items()}
BADGES[UNCONFIRMED] = "? Not confirmed"
LOST_TERRAIN = (
    "This scenario's terrain is not on this server or no longer covers the sites, so line of sight "
    "is not checked. Fetch or load it on the Plan page, or open the saved scenario file."
)


def verdict(
    view: Evaluated,
    pinned: Evaluated | None,
    lost_terrain: bool = False,
    for_planner: bool = False,
) -> VerdictState:
    """Return the headline figures, the checks, the cause, and any caution."""
    result, scenario = view.evaluation, view.scenario
    state = status(result.checks)
    too_few_samples = result.outage_is_bound and not result.outage_met and result.line_of_sight_met
    if too_few_samples or (result.outage_met and (lost_terrain or result.terrain_gap_km)):
        state = UNCONFIRMED
    is_up = state in (READY, NOT_READY)
    sentences = check_sentences(result, scenario)
    reasons = explanation(result, scenario, sentences)
    if not lost_terrain:
        # The page shows a failing design's first reason alone.
        reasons[0] += shortfall_besides_sight(result, scenario)
    holds: dict[str, bool | None] = {**result.checks} | ({} if is_up else {"rate": None})
    if lost_terrain:
        reasons = [LOST_TERRAIN, *(each for each in reasons if each != sentences["line_of_sight"])]
        for name in ("line_of_sight", "height_margin"):
            holds[name], sentences[name] = None, LOST_TERRAIN
    aside = f"{capacity_unit(scenario).text(result.unbuffered_capacity)} without buffers" * (
        is_up and not for_planner
    )
    return {
        "state": state,
        "badge": BADGES[state],
        "figures": _figures(view, is_up, for_planner),
        "aside": aside if pinned is None else _comparison(view, pinned),
        "checks": [
            {"title": CHECK_TITLES[name], "holds": holds[name], "text": text}
            for name, text in sentences.items()
        ],
        "reasons": reasons,
        "intervals": wording.intervals(result),
        "cautions": [*_against_the_paper(view), *other_cautions(result, scenario)],
    }


def _against_the_paper(view: Evaluated) -> list[str]:
    short_db = -shown_margin_db(view.evaluation.margin_db, view.scenario)
    return [
        f"The paper finds this design feasible, but does not give {preset.unstated}. With the "
        f"values assumed here, the link is {short_db:.1f} dB short."
        for preset in PRESETS.values()
        if preset.unstated and not view.evaluation.outage_met and preset.scenario == view.scenario
    ]


def _figures(view: Evaluated, is_up: bool, for_planner: bool) -> list[tuple[str, str]]:
    """A link that is down has no rate to show."""
    result, path = view.evaluation, view.scenario.path
    target = format_target(view.scenario.radio.outage_target)
    outage = wording.format_worst_outage(result, view.scenario), f"worst outage (target {target})"
    mean_rate = wording.format_rate(result.mean_rate_mbit_s)
    rates = [(wording.format_min_rate(result), "Mbit/s or more")]
    if view.scenario.radio.modem:
        rates.append((mean_rate, "Mbit/s on average"))
    elif not for_planner:
        rates = [(f"{result.mean_capacity:.2f}", "bit/s/Hz"), (mean_rate, "Mbit/s")]
    if not for_planner:
        return [*rates * is_up, outage]
    link = [*rates, (f"{shown_margin_db(result.margin_db, view.scenario):z.1f}", "dB margin")]
    fleet = [(str(path.relays), "aircraft"), (f"{path.uav_height_km * 1000:,.0f}", "m AMSL")]
    return fleet + (link if is_up else [outage])


def _comparison(view: Evaluated, pinned: Evaluated) -> str:
    before = pinned.evaluation
    unit, scale = capacity_unit(view.scenario), capacity_scale(view, pinned)
    shown = round(before.mean_capacity * scale, unit.decimals)
    gain = round(view.evaluation.mean_capacity * unit.scale, unit.decimals) - shown
    outage = wording.format_worst_outage(before, pinned.scenario)
    by = "" if before.method == view.evaluation.method else f" ({before.method})"
    now = f" (now {gain:+z.{unit.decimals}f})" * view.evaluation.feasible
    capacity = f"{shown:,.{unit.decimals}f} {unit.name}{now}" if before.feasible else "not feasible"
    return f"Pinned{by}: {capacity}, outage {outage}"
