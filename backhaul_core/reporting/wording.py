"""An evaluation in plain words, for the page and the command line alike."""

from collections.abc import Callable

from backhaul_core.analysis.evaluation import Evaluation, HopResult
from backhaul_core.analysis.outage_text import (
    format_estimate,
    format_interval,
    format_outage,
    format_target,
)
from backhaul_core.reporting import site_wording
from backhaul_core.scenario import PARAMETERS, Scenario
from backhaul_core.scenario.editing import HEIGHT

_LONGEST_AT = {"uplink": ", at 180°", "downlink": ", at 0°", "crosslink": ""}


def format_worst_outage(result: Evaluation, scenario: Scenario) -> str:
    """Return the worst outage with enough digits to show which side of the target it is on."""
    outage, target = result.worst_outage, scenario.radio.outage_target
    if result.outage_is_bound:
        return format_estimate(outage, is_bound=True)
    enough = (
        digits
        for digits in range(2, 6)
        if (float(f"{outage:.{digits}g}") - target) * (outage - target) > 0
    )
    return format_outage(outage, next(enough, 6))


def format_rate(rate_mbit_s: float) -> str:
    """Return a data rate in Mbit/s."""
    return f"{rate_mbit_s:.0f}" if rate_mbit_s >= 10 else f"{rate_mbit_s:.2f}"


def explanation(result: Evaluation, scenario: Scenario) -> list[str]:
    """Return a sentence on each constraint, a failed one first, and then one on rain."""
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
    size_db = abs(result.margin_db)
    margin = f"{size_db:.1f} dB" if size_db >= 0.1 else "less than 0.1 dB"
    target = format_target(scenario.radio.outage_target)
    if result.outage_is_bound and not result.outage_met:
        return f"No sample was in outage, but they are too few to confirm the {target} target."
    line = f"Link margin {margin}."
    if not result.outage_met:
        line = f"The link is {margin} short of the {target} outage target."
    where = _LONGEST_AT[result.limiting_hop] if scenario.path.orbit_diameter_km else ""
    combined = _crosslinks_together(result, scenario.path.relays - 1)
    return f"{line} Limiting hop: {result.limiting_hop}{where}.{combined}"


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
    return f" The {crosslinks} crosslinks combined have a higher outage, {format_outage(together)}."


def _sight_line(result: Evaluation, scenario: Scenario) -> str:
    if result.terrain_gap_km is not None:
        place = site_wording.place_on_path(*result.terrain_gap_km)
        return (
            f"Line of sight cannot be confirmed: the grid has no heights at {place}. "
            "Move the orbit away from that void or edge, or load a larger grid."
        )
    height_km, obstacle = scenario.path.uav_height_km, result.obstacle
    above_m = height_km * 1000 - site_wording.metres_up(result.min_uav_height_km)
    altitude = site_wording.format_altitude(result.min_uav_height_km)
    site = result.height_limiting_site
    mask = f"{site}'s {scenario.value(f'path.{site}_min_elevation_deg'):g}° minimum elevation"
    cause = f"The {mask} requires {altitude}."
    if obstacle is not None and site_wording.terrain_sets_min_altitude(result):
        cause = site_wording.terrain_requirement(obstacle)
    if result.line_of_sight_met:
        return f"Line of sight: {max(above_m, 0):z,.0f} m above the minimum altitude. {cause}"
    too_low = f"UAV is {max(-above_m, 1):,.0f} m too low"
    line = f"Below the {mask}. The {too_low}: the minimum altitude is {altitude}."
    if obstacle is not None and obstacle.least_uav_height_km > height_km:
        line = f"No line of sight: the {too_low}. {cause}"
    if result.min_uav_height_km > PARAMETERS[HEIGHT].high:
        line += " That is out of range: move the orbit nearer, or add relays."
    return line


def _longest(hop: HopResult) -> str:
    return "none" if hop.max_length_km is None else f"{hop.max_length_km:.2f}"


_BUDGET_ROWS: list[tuple[str, str, Callable[[HopResult], str]]] = [
    ("Maximum length", "km", lambda hop: f"{hop.length_km:.2f}"),
    ("Transmit power", "dBm", lambda hop: f"{hop.power_dbm:.1f}"),
    ("+ Transmit antenna gain", "dBi", lambda hop: f"{hop.tx_gain_dbi:.1f}"),
    ("+ Receive antenna gain", "dBi", lambda hop: f"{hop.rx_gain_dbi:.1f}"),
    ("- Free-space loss", "dB", lambda hop: f"{hop.free_space_loss_db:.1f}"),
    ("- Gaseous attenuation", "dB", lambda hop: f"{hop.gas_loss_db:.1f}"),
    ("- Rain attenuation", "dB", lambda hop: f"{hop.rain_loss_db:.1f}"),
    ("- Cloud and fog attenuation", "dB", lambda hop: f"{hop.cloud_loss_db:.1f}"),
    ("- Noise power", "dBm", lambda hop: f"{hop.noise_dbm:.1f}"),
    ("= Aligned SNR", "dB", lambda hop: f"{hop.worst_aligned_snr_db:.1f}"),
    ("- SNR threshold", "dB", lambda hop: f"{hop.snr_threshold_db:.1f}"),
    ("- Pointing loss at the outage target", "dB", lambda hop: f"{hop.pointing_allowance_db:.1f}"),
    ("= Hop margin", "dB", lambda hop: f"{hop.margin_db:.1f}"),
    ("Worst outage", "", lambda hop: format_estimate(hop.worst_outage, hop.outage_is_bound)),
    ("Mean capacity", "bit/s/Hz", lambda hop: f"{hop.mean_capacity:.2f}"),
    ("Maximum range at the outage target", "km", _longest),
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
    rows = [[label, unit, *map(cell, result.hops.values())] for label, unit, cell in _BUDGET_ROWS]
    return [["Link budget", "Unit", *titles], *rows]
