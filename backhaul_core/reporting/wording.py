"""An evaluation's figures as text, for the page and the command line alike."""

import math
from collections.abc import Callable

from backhaul_core.analysis.evaluation import Evaluation, HopResult
from backhaul_core.analysis.outage_text import (
    format_estimate,
    format_interval,
    format_outage,
)
from backhaul_core.scenario import Scenario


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


def format_min_rate(result: Evaluation) -> str:
    """Return the lowest rate round the orbit in Mbit/s, rounded down so that it is delivered."""
    scale = 1 if result.min_rate_mbit_s >= 10 else 100
    return format_rate(math.floor(result.min_rate_mbit_s * scale) / scale)


def intervals(result: Evaluation) -> list[str]:
    """Return a line on Monte-Carlo's intervals, or none for the other methods."""
    if result.worst_outage_interval is None or result.mean_capacity_interval is None:
        return []
    low, high = result.mean_capacity_interval
    capacity = f", mean capacity {low:.3f} to {high:.3f} bit/s/Hz" * result.feasible
    return [
        f"95% intervals: worst outage {format_interval(result.worst_outage_interval)}{capacity}."
    ]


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
