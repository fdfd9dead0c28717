"""The logarithmic axis that every outage chart shares."""

import math
from collections.abc import Iterable
from functools import lru_cache
from itertools import product

import numpy as np

from backhaul_core.analysis.outage_text import format_estimate, format_target
from backhaul_core.pointing.loss import MIN_OUTAGE
from backhaul_core.typing import Floats, Json
from layouts import theme
from layouts.figures.base import area, axis, label, level, rounded

Decades = tuple[int, int]
DECADES_UNDER_TARGET = 6
BETWEEN_DECADES = {1: (2, 3, 5), 2: (2, 5), 3: (3,)}
"""The ticks that are added to an axis of so few decades."""
_SMALLEST_DRAWN = 1e-18  # under any chart's floor
_hover_text = lru_cache(maxsize=4096)(format_estimate)  # two digits give few texts


def outage_decades(
    curves: Iterable[Floats], target: float, depth: int = DECADES_UNDER_TARGET
) -> Decades:
    """Return the powers of ten round the curves and the target, at most `depth` under it."""
    ends = [end for each in curves for end in (float(np.min(each)), float(np.max(each)))]
    least = max(min(ends, default=target), MIN_OUTAGE * 10, target / 10**depth)
    floor_log = math.floor(math.log10(min(least, target / 2)))
    return floor_log, math.ceil(math.log10(max([target, *ends])) - 1e-9)


def power_of_ten(power: int, times: int = 1) -> str:
    """Return a tick's text for a power of 0 or below, written as the verdict writes an outage."""
    return f"{times}e{power}" if power else f"{times}"


def outage_axis(decades: Decades, title: str = "Outage probability") -> Json:
    """Return the axis between two powers of ten."""
    floor_log, top_log = decades
    span = top_log - floor_log
    stride = math.ceil(span / 7)
    powers = [floor_log, *range(top_log, floor_log + stride - 1, -stride)]
    ticks = {10.0**power: power_of_ten(power) for power in powers}
    ticks[10.0**floor_log] = f"≤{power_of_ten(floor_log)}"
    for power, times in product(range(floor_log, top_log), BETWEEN_DECADES.get(span, ())):
        ticks[times * 10.0**power] = power_of_ten(power, times)
    return axis(
        title,
        (floor_log - 0.02 * span, top_log + 0.13 * span),  # a label fits above the highest
        type="log",
        tickvals=list(ticks),
        ticktext=list(ticks.values()),
    )


def outage_points(outage: Floats, floor_log: int, interval: Floats | None = None) -> Json:
    """Return a trace's values. A log axis would drop zeros, so lower ones lie on the floor."""
    unseen = np.zeros(outage.size, bool) if interval is None else interval[0] == 0
    texts = list(map(_hover_text, _significant(outage, 2), unseen.tolist()))
    drawn = _significant(np.maximum(outage, 10.0**floor_log), 4)
    return {"y": drawn, "hovertext": texts, "hovertemplate": "%{hovertext}"}


def _significant(outage: Floats, digits: int) -> list[float]:
    """Return outages rounded to so many digits."""
    scale = 10.0 ** (digits - 1 - np.floor(np.log10(np.maximum(outage, _SMALLEST_DRAWN))))
    return list((np.rint(outage * scale) / scale).tolist())


def interval_band(x: Floats, interval: Floats, floor_log: int, colour: str) -> Json:
    """Return the area between the ends of Monte-Carlo's interval."""
    low, high = (outage_points(end, floor_log)["y"] for end in interval)
    return area([*rounded(x), *rounded(x[::-1])], [*low, *high[::-1]], colour)


def mark_target(chart: Json, target: float, label_under: bool = False) -> None:
    """Draw the outage target across a chart."""
    # On a log axis an annotation is placed by its logarithm, unlike a shape.
    text = label(f"target {format_target(target)}", 0, math.log10(target), theme.TARGET.colour)
    text |= {"xref": "paper", "xanchor": "left", "yanchor": "top" if label_under else "bottom"}
    chart["layout"]["shapes"].append(level(target, theme.TARGET.line(1.5)))
    chart["layout"]["annotations"].append(text)
