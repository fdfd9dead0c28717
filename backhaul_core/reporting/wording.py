"""An evaluation's figures as text, for the page and the command line alike."""

import math
from dataclasses import replace
from operator import attrgetter

from backhaul_core.analysis.evaluation import Evaluation, HopResult
from backhaul_core.analysis.outage_text import (
    format_estimate,
    format_interval,
    format_outage,
)
from backhaul_core.reporting.hardware_wording import capacity_unit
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
    return f"{rate_mbit_s:,.0f}" if rate_mbit_s >= 10 else f"{rate_mbit_s:.2f}"


def format_min_rate(result: Evaluation) -> str:
    """Return the rate to count on in Mbit/s, rounded down so that it is delivered.

    With a modem that is the rate of the mode that the outage and the margin are for.
    """
    rate_mbit_s = result.min_rate_mbit_s
    if result.modes:
        threshold_db = result.hops["uplink"].snr_threshold_db
        rate_mbit_s = max(m.rate_mbit_s for m in result.modes if m.required_snr_db <= threshold_db)
    scale = 1 if rate_mbit_s >= 10 else 100
    return format_rate(math.floor(rate_mbit_s * scale) / scale)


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


_FOLLOWING_POWER = ("received_dbm", "worst_aligned_snr_db", "margin_db")
_BUDGET_ROWS = [
    ("Maximum length", "km", "length_km", ".2f"),
    ("Transmit power", "dBm", "power_dbm", ".1f"),
    ("+ Transmit antenna gain", "dBi", "tx_gain_dbi", ".1f"),
    ("= EIRP", "dBm", "eirp_dbm", ".1f"),
    ("+ Receive antenna gain", "dBi", "rx_gain_dbi", ".1f"),
    ("- Free-space loss", "dB", "free_space_loss_db", ".1f"),
    ("- Gaseous attenuation", "dB", "gas_loss_db", ".1f"),
    ("- Rain attenuation", "dB", "rain_loss_db", ".1f"),
    ("- Cloud and fog attenuation", "dB", "cloud_loss_db", ".1f"),
    ("- Fixed losses", "dB", "losses_db", ".1f"),
    ("= Received level, aligned", "dBm", "received_dbm", ".1f"),
    ("- Noise power", "dBm", "noise_dbm", ".1f"),
    ("= Aligned SNR", "dB", "worst_aligned_snr_db", ".1f"),
    ("- SNR threshold", "dB", "snr_threshold_db", ".1f"),
    ("- Pointing loss at the outage target", "dB", "pointing_allowance_db", ".1f"),
    ("= Hop margin", "dB", "margin_db", ".1f"),
    ("Sensitivity, with any back-off", "dBm", "sensitivity_dbm", ".1f"),
]
_LABELS, _UNITS, _ATTRIBUTES, _FORMATS = zip(*_BUDGET_ROWS, strict=True)
_BUDGET_VALUES = attrgetter(*_ATTRIBUTES)


def _directions(hop: HopResult) -> list[HopResult]:
    """Return the hop's budget in the forward direction and, if it has one, in the return."""
    if hop.return_power_dbm is None:
        return [hop]
    ends = [
        (hop.forward_power_dbm, hop.tx_gain_dbi, hop.rx_gain_dbi),
        (hop.return_power_dbm, hop.rx_gain_dbi, hop.tx_gain_dbi),
    ]
    return [
        replace(
            hop,
            power_dbm=power_dbm,
            tx_gain_dbi=tx_dbi,
            rx_gain_dbi=rx_dbi,
            eirp_dbm=power_dbm + tx_dbi,
            **{name: getattr(hop, name) + power_dbm - hop.power_dbm for name in _FOLLOWING_POWER},
        )
        for power_dbm, tx_dbi, rx_dbi in ends
    ]


def budget_table(result: Evaluation, scenario: Scenario) -> list[list[str]]:
    """Return the link budgets as rows of label, unit and a cell a direction, under a header row."""
    crosslinks, unit = scenario.path.relays - 1, capacity_unit(scenario)
    columns = [
        ["Link budget", *_LABELS, "Worst outage"],
        ["Unit", *_UNITS, "", unit.name, "km"],
    ]
    columns[0] += [f"Mean {unit.title.lower()}", "Maximum range at the outage target"]
    for name, hop in result.hops.items():
        title = name.capitalize() + f" (each of {crosslinks})" * (
            name == "crosslink" and crosslinks > 1
        )
        outage = format_estimate(hop.worst_outage, hop.outage_is_bound)
        figures = [outage, unit.number(hop.mean_capacity), _longest(hop)]
        for suffix, one in zip(("", ", return"), _directions(hop), strict=False):
            # A hop's results are those of its weaker direction.
            results = figures if one.power_dbm == hop.power_dbm else ["–"] * len(figures)
            columns.append([title + suffix, *map(format, _BUDGET_VALUES(one), _FORMATS), *results])
    return list(map(list, zip(*columns, strict=True)))
