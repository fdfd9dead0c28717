"""The logarithmic axis that every outage chart shares."""

import math
from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import product

import numpy as np
from numpy.typing import NDArray

from backhaul_core.analysis.outage_text import format_estimate, format_target
from backhaul_core.pointing.loss import MIN_OUTAGE
from backhaul_core.typing import Floats, Json
from layouts import theme
from layouts.figures.base import area, axis, label, level, rounded

Decades = tuple[int, int]
DECADES_UNDER_TARGET = 6
BETWEEN_DECADES = {1: (2, 3, 5), 2: (2, 5), 3: (3,)}
"""The ticks that are added to an axis of so few decades."""
_SMALLEST_LOG = -18  # under any chart's floor


def outage_decades(
    curves: Iterable[Floats], target: float, depth: int = DECADES_UNDER_TARGET
) -> Decades:
    """Return the powers of ten round the curves and the target, at most `depth` under it."""
    ends = [float(end) for each in map(np.asarray, curves) for end in (each.min(), each.max())]
    least = max(min(ends, default=target), MIN_OUTAGE * 10, target / 10**depth)
    floor_log = math.floor(math.log10(min(least, target / 2)))
    return floor_log, math.ceil(math.log10(max([target, *ends])) - 1e-9)


def power_of_ten(power: int, times: int = 1) -> str:
    """Return a tick's text for a power of 0 or below, written as the verdict writes an outage."""
    return f"{times}e{power}" if power else f"{times}"


def outage_axis(decades: Decades, title: str = "Outage probability") -> Json:
    """Return the axis between two powers of ten."""
    return dict(_outage_axis(*decades, title))


@lru_cache(maxsize=16)
def _outage_axis(floor_log: int, top_log: int, title: str) -> Json:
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
    (points,) = outage_traces(outage[None], floor_log, None if interval is None else interval[:1])
    return points | {"y": points["y"].tolist()}


def outage_traces(outages: Floats, floor_log: int, low_ends: Floats | None = None) -> list[Json]:
    """Return `outage_points` for each row. `low_ends` are those of sampling's intervals."""
    power = np.floor(np.log10(np.maximum(outages, 10.0**_SMALLEST_LOG)))
    decade = (power - _SMALLEST_LOG).astype(np.intp)
    scale = 10.0 ** (3 - np.arange(_SMALLEST_LOG, 1))
    scaled = outages * scale[decade]
    drawn = np.maximum(np.rint(scaled) / scale[decade], 10.0**floor_log)
    is_bound = 0 if low_ends is None else (low_ends == 0).astype(np.intp)
    texts = _hover_texts()[is_bound, decade, np.rint(scaled / 100).astype(np.intp)]
    return [
        {"y": y, "hovertext": text, "hovertemplate": "%{hovertext}"}
        for y, text in zip(drawn, texts.tolist(), strict=True)
    ]


@cache
def _hover_texts() -> NDArray[np.object_]:
    """Two digits give few texts. They are by whether it is a bound, the decade and the digits."""
    parts = product((False, True), range(_SMALLEST_LOG, 1), range(101))
    texts = [
        format_estimate(float(f"{digits}e{power - 1}"), bound) for bound, power, digits in parts
    ]
    return np.array(texts, object).reshape(2, -1, 101)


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
