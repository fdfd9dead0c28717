"""An evaluation in plain words, for the page and the command line alike."""

import math
from collections.abc import Callable

from backhaul_core import site_wording
from backhaul_core.evaluation import Evaluation, HopResult
from backhaul_core.outage_text import format_estimate, format_interval, format_outage, format_target
from backhaul_core.scenario import PARAMETERS, Scenario

_WHERE_LONGEST = {
    "uplink": "at the far end of the orbit (180°, farthest from the source)",
    "downlink": "at the near end of the orbit (0°, nearest the source)",
    "crosslink": "all round the orbit",
}


def format_worst_outage(result: Evaluation, scenario: Scenario) -> str:
    """Return the worst outage with enough digits to show which side of the target it is on."""
    outage, target = result.worst_outage, scenario.radio.outage_target
    if result.outage_is_bound:
        return format_estimate(outage, is_bound=True)
    telling = (
        digits
        for digits in range(2, 6)
        if (float(f"{outage:.{digits}g}") - target) * (outage - target) > 0
    )
    return format_outage(outage, next(telling, 6))


def format_rate(rate_mbit_s: float) -> str:
    """Return a data rate in Mbit/s."""
    return f"{rate_mbit_s:.0f}" if rate_mbit_s >= 10 else f"{rate_mbit_s:.2f}"


def explanation(result: Evaluation, scenario: Scenario) -> list[str]:
    """Return a line on each constraint, a failed one first: how far it is met. Then rain."""
    lines = [_outage_line(result, scenario), _sight_line(result, scenario)]
    return (lines if result.line_of_sight_met else lines[::-1]) + site_wording.rain_line(result)


def intervals(result: Evaluation) -> list[str]:
    """Return a line on Monte-Carlo's intervals, or none for the other methods."""
    if result.worst_outage_interval is None or result.mean_capacity_interval is None:
        return []
    low, high = result.mean_capacity_interval
    return [
        f"95% intervals: worst outage {format_interval(result.worst_outage_interval)}, "
        f"mean capacity {low:.3f} to {high:.3f} bit/s/Hz."
    ]


def _outage_line(result: Evaluation, scenario: Scenario) -> str:
    where = _WHERE_LONGEST[result.limiting_hop] if scenario.path.orbit_diameter_km else "the link"
    limit = f"The {result.limiting_hop} limits {where}"
    size_db = abs(result.margin_db)
    margin = f"{size_db:.1f} dB" if size_db >= 0.1 else "less than 0.1 dB"
    target = format_target(scenario.radio.outage_target)
    if result.outage_met:
        line = f"{limit}; {margin} to spare."
    elif result.outage_is_bound:
        line = f"No sample was in outage, but they are too few to confirm the {target} target."
    else:
        line = f"Outage misses the {target} target: the link is {margin} short. {limit}."
    return (
        line + _crosslinks_together(result, scenario.path.relays - 1) + _other_end(result, scenario)
    )


def _other_end(result: Evaluation, scenario: Scenario) -> str:
    """The hop with the highest peak need not be at fault where all hops together do worst."""
    own_deg = {"uplink": 180, "downlink": 0}.get(result.limiting_hop, result.worst_angle_deg)
    if abs(own_deg - result.worst_angle_deg) <= 90 or not scenario.path.orbit_diameter_km:
        return ""
    return f" All hops together do worst at {result.worst_angle_deg:g}°."


def _crosslinks_together(result: Evaluation, crosslinks: int) -> str:
    """Hops are ranked one by one, which would hide many crosslinks that outweigh the worst."""
    if crosslinks < 2:
        return ""
    crosslink = result.hops["crosslink"]
    if result.limiting_hop == "crosslink" or crosslink.outage_is_bound:
        return ""
    together = 1 - (1 - crosslink.worst_outage) ** crosslinks
    if together <= result.hops[result.limiting_hop].worst_outage:
        return ""
    return f" Together, the {crosslinks} crosslinks cause more: {format_outage(together)}."


def _sight_line(result: Evaluation, scenario: Scenario) -> str:
    # Rounded up, so that the height that is named does clear the limit.
    least_km = math.ceil(round(result.min_uav_height_km * 1000, 6)) / 1000
    above_km = scenario.path.uav_height_km - least_km
    site, needs = result.height_limiting_site, f"needs it at {least_km:g} km above sea level."
    limit_deg = scenario.value(f"path.{site}_min_elevation_deg")
    need = f"The {site}'s least elevation, {limit_deg:g}°, {needs}"
    if result.obstacle is not None and site_wording.sets_least_height(result):
        place = site_wording.place_on_path(result.obstacle.along_km, result.obstacle.across_km)
        need = f"Ground {place} {needs}"
    if result.terrain_gap_km is not None:
        place = site_wording.place_on_path(*result.terrain_gap_km)
        return (
            f"Line of sight cannot be confirmed: the grid has no heights {place}. "
            "Move the orbit clear of that void or edge, or load a fuller grid."
        )
    if result.line_of_sight_met:
        return f"Line of sight holds: the UAV has {_height(max(above_km, 0))} to spare. {need}"
    if least_km > PARAMETERS["path.uav_height_km"].high:
        need += " That is out of range: move the orbit nearer, or add relays."
    return f"No line of sight: the UAV is {_height(max(-above_km, 0.001))} too low. {need}"


def _height(height_km: float) -> str:
    return f"{height_km * 1000:z.0f} m" if height_km < 2 else f"{height_km:.3f} km"


def _longest(hop: HopResult) -> str:
    return "none" if hop.max_length_km is None else f"{hop.max_length_km:.2f}"


_BUDGET: list[tuple[str, str, Callable[[HopResult], str]]] = [
    ("Length at its longest", "km", lambda hop: f"{hop.length_km:.2f}"),
    ("Transmit power", "dBm", lambda hop: f"{hop.power_dbm:.1f}"),
    ("+ Transmit gain", "dBi", lambda hop: f"{hop.tx_gain_dbi:.1f}"),
    ("+ Receive gain", "dBi", lambda hop: f"{hop.rx_gain_dbi:.1f}"),
    ("- Free-space loss", "dB", lambda hop: f"{hop.free_space_loss_db:.1f}"),
    ("- Gas loss", "dB", lambda hop: f"{hop.gas_loss_db:.1f}"),
    ("- Rain loss", "dB", lambda hop: f"{hop.rain_loss_db:.1f}"),
    ("- Cloud and fog loss", "dB", lambda hop: f"{hop.cloud_loss_db:.1f}"),
    ("- Noise power", "dBm", lambda hop: f"{hop.noise_dbm:.1f}"),
    ("= Aligned SNR", "dB", lambda hop: f"{hop.worst_aligned_snr_db:.1f}"),
    ("- SNR threshold", "dB", lambda hop: f"{hop.snr_threshold_db:.1f}"),
    ("- Pointing loss at the outage target", "dB", lambda hop: f"{hop.pointing_allowance_db:.1f}"),
    ("= Margin of this hop alone", "dB", lambda hop: f"{hop.margin_db:.1f}"),
    ("Worst outage", "", lambda hop: format_estimate(hop.worst_outage, hop.outage_is_bound)),
    ("Mean capacity", "bit/s/Hz", lambda hop: f"{hop.mean_capacity:.2f}"),
    ("Longest hop that meets the target", "km", _longest),
]


def budget_table(result: Evaluation, scenario: Scenario) -> list[list[str]]:
    """Return the link budgets as rows of label, unit and a cell a hop, under a header row."""
    crosslinks = scenario.path.relays - 1
    titles = [
        f"Crosslink (each of {crosslinks})"
        if name == "crosslink" and crosslinks > 1
        else name.capitalize()
        for name in result.hops
    ]
    rows = [[label, unit, *map(cell, result.hops.values())] for label, unit, cell in _BUDGET]
    return [["Link budget", "Unit", *titles], *rows]
