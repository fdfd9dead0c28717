"""The logarithmic axis that every outage chart shares."""

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from backhaul_core.analysis.outage_text import format_estimate, format_target
from backhaul_core.pointing.loss import MIN_OUTAGE
from backhaul_core.typing import Floats, Json
from layouts import theme
from layouts.figures.base import area, axis, label, level, rounded

DECADES_UNDER_TARGET = 6
_SMALLEST_DRAWN = 1e-18  # under any chart's floor
_hover_text = lru_cache(maxsize=4096)(format_estimate)  # two digits give few texts


def floor_log10(curves: Iterable[Floats], target: float) -> int:
    """Return the power of ten of the lowest tick: under the curves, unless they run far deeper."""
    least = max(min((float(np.min(each)) for each in curves), default=1.0), MIN_OUTAGE * 10)
    deepest = math.log10(target) - DECADES_UNDER_TARGET
    return math.floor(min(max(math.log10(least), deepest), math.log10(target) - 1))


def power_of_ten(power: int) -> str:
    """Return a tick's text for a power of 0 or below."""
    return f"10<sup>−{-power}</sup>" if power else "1"


def outage_axis(floor_log: int, title: str = "Outage probability") -> Json:
    """Return the axis from a power of ten up to 1."""
    stride = math.ceil(-floor_log / 7)
    powers = [floor_log, *range(0, floor_log + stride - 1, -stride)]
    texts = list(map(power_of_ten, powers))
    return axis(
        title,
        (floor_log * 1.02, -floor_log * 0.13),  # a label fits above an outage of 1
        type="log",
        tickvals=[10.0**power for power in powers],
        ticktext=[f"≤{texts[0]}", *texts[1:]],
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
