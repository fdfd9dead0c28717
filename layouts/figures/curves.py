"""Outage and capacity against orbit angle and against uplink length."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import groupby

import numpy as np

from backhaul_core.analysis.chain import END_TO_END, Curves
from backhaul_core.analysis.exploration import Exploration
from backhaul_core.analysis.sweeps import LengthSweep
from backhaul_core.pointing.loss import MIN_OUTAGE
from backhaul_core.reporting.hardware_wording import capacity_unit
from backhaul_core.typing import Floats, Json
from layouts import theme
from layouts.figures.axes import Axes, angle_axis, capacity_scale, length_axis
from layouts.figures.base import (
    Range,
    axis,
    band,
    curve,
    figure,
    label,
    label_share,
    level,
    orbit_marks,
    rounded,
)
from layouts.figures.outage import (
    interval_band,
    mark_target,
    outage_axis,
    outage_points,
    outage_traces,
)

BOUND_STRIDE = 10
BAND_HEIGHT_PX = 16
BAND_CHARACTERS = 47  # of a label, across the whole width of a plot

_Sweep = Callable[[Exploration], tuple[Floats, Curves]]


@dataclass(frozen=True)
class _Series:
    x: Floats
    points: dict[str, Json]
    limit: tuple[str, ...]


def outage_vs_angle(view: Exploration, pinned: Exploration | None, axes: Axes) -> Json:
    """Return outage round the orbit, with the target."""
    return _outage_chart(view, pinned, _round_orbit, angle_axis(), axes["outage_log10"])


def outage_vs_length(view: Exploration, pinned: Exploration | None, axes: Axes) -> Json:
    """Return outage along the path, with the accepted interval and the orbit's span."""
    x_axis, span_log = length_axis(axes["length_km"]), axes["outage_by_length_log10"]
    chart = _outage_chart(view, pinned, _along_path, x_axis, span_log)
    _mark_lengths(chart, view)
    accepted = view.length.accepted_km
    text = _accepted_text(view.length)
    middle_km = sum(accepted[0]) / 2 if accepted else sum(axes["length_km"]) / 2
    if view.scenario.path.orbit_centre_km < view.scenario.path.orbit_diameter_km / 2:
        text += "<br>The orbit also passes behind the source,<br>which this chart does not show."
        middle_km = sum(axes["length_km"]) / 2
    chart["layout"]["annotations"].append(_top_note(text, middle_km, axes["length_km"]))
    return chart


def capacity_vs_angle(view: Exploration, pinned: Exploration | None, axes: Axes) -> Json:
    """Return capacity round the orbit, with its mean."""
    chart = _capacity_chart(view, pinned, _round_orbit, angle_axis(), axes)
    mean, unit = view.evaluation.mean_capacity, capacity_unit(view.scenario)
    chart["layout"]["shapes"].append(level(mean * unit.scale, {"color": theme.MUTED, "width": 1}))
    lowest = float(view.orbit.curves.capacity[END_TO_END][60:121].min()) * unit.scale
    text = label(f"mean {unit.text(mean)}", 90, lowest)
    chart["layout"]["annotations"].append(text | _clear_of(lowest, axes["capacity"]))
    return chart


def capacity_vs_length(view: Exploration, pinned: Exploration | None, axes: Axes) -> Json:
    """Return capacity along the path, with the place where the hops cross."""
    chart = _capacity_chart(view, pinned, _along_path, length_axis(axes["length_km"]), axes)
    _mark_lengths(chart, view)
    crossing_km = view.length.crossing_km
    if crossing_km is not None:
        capacity = view.length.curves.capacity["uplink"] * capacity_scale(view, view)
        height = float(np.interp(crossing_km, view.length.uplink_length_km, capacity))
        rule = {"type": "line", "x0": crossing_km, "x1": crossing_km}
        line, label_level = {"color": theme.MUTED, "width": 1}, 0.91 * axes["capacity"][1]
        chart["layout"]["shapes"].append(rule | {"y0": height, "y1": label_level, "line": line})
        text = f"hops cross at {crossing_km:.1f} km"
        chart["layout"]["annotations"].append(_top_note(text, crossing_km, axes["length_km"]))
    return chart


def _round_orbit(view: Exploration) -> tuple[Floats, Curves]:
    return view.orbit.angle_deg, view.orbit.curves


def _along_path(view: Exploration) -> tuple[Floats, Curves]:
    return view.length.uplink_length_km, view.length.curves


def _outage_chart(
    view: Exploration, pinned: Exploration | None, sweep: _Sweep, x_axis: Json, span_log: Range
) -> Json:
    floor_log, top_log = map(round, span_log)

    def series(of: Exploration) -> _Series:
        x, curves = sweep(of)
        return _Series(x, _seen_points(curves, floor_log), curves.outage_limit)

    chart = _chart(
        series(view), series(pinned) if pinned else None, x_axis, outage_axis((floor_log, top_log))
    )
    x, curves = sweep(view)
    if curves.outage_interval is not None:
        ends, colour = curves.outage_interval[END_TO_END], theme.HOPS[END_TO_END].tint(0.15)
        chart["data"].insert(0, interval_band(x, ends, floor_log, colour))
        unseen = np.flatnonzero(ends[0] == 0)[::BOUND_STRIDE]
        bounds = outage_points(ends[1, unseen], floor_log, ends[:, unseen])
        marker = {"symbol": "triangle-down", "color": theme.INK}
        trace = {
            "type": "scatter",
            "mode": "markers",
            "name": "No outage sampled",
            "marker": marker,
        }
        chart["data"].append(trace | bounds | {"x": rounded(x[unseen])})
    target = view.scenario.radio.outage_target
    first_above_log = math.log10(max(curves.outage[END_TO_END][0], MIN_OUTAGE) / target)
    mark_target(chart, target, label_under=0 < first_above_log < 0.15 * (top_log - floor_log))
    return chart


def _seen_points(curves: Curves, floor_log: int) -> dict[str, Json]:
    """Where sampling saw no outage there is only a bound, so the line breaks."""
    outages, intervals = np.array([*curves.outage.values()]), curves.outage_interval
    low_ends = np.array([intervals[hop][0] for hop in curves.outage]) if intervals else None
    traces = outage_traces(outages, floor_log, low_ends)
    if low_ends is not None:
        for trace, lows in zip(traces, low_ends, strict=True):
            trace["y"] = [y if low else None for y, low in zip(trace["y"], lows, strict=True)]
    return dict(zip(curves.outage, traces, strict=True))


def _capacity_chart(
    view: Exploration, pinned: Exploration | None, sweep: _Sweep, x_axis: Json, axes: Axes
) -> Json:
    unit, top = capacity_unit(view.scenario), axes["capacity"][1]

    def points(of: Exploration, capacity: Floats) -> Json:
        y = (capacity * capacity_scale(view, of)).round(unit.decimals + 1)
        return {"hovertemplate": f"%{{y:,.{unit.decimals}f}} {unit.name}", "y": y}

    def series(of: Exploration) -> _Series:
        x, curves = sweep(of)
        drawn = {hop: points(of, capacity) for hop, capacity in curves.capacity.items()}
        return _Series(x, drawn, curves.capacity_limit)

    y_axis = axis(unit.label, (-0.02 * top, top))
    chart = _chart(series(view), series(pinned) if pinned else None, x_axis, y_axis)
    if view.shannon:
        bound = points(view, view.shannon[sweep is _along_path])
        chart["data"].insert(0, curve(theme.SHANNON, rounded(sweep(view)[0]), **bound))
    return chart


def _chart(present: _Series, pinned: _Series | None, x_axis: Json, y_axis: Json) -> Json:
    traces = []
    if pinned is not None:
        x = pinned.x.round(3)
        for hop in pinned.points:
            faint = theme.HOPS[hop].line(1.2) | {"color": theme.PINNED.colour}
            quiet = {"line": faint, "hoverinfo": "skip", "hovertemplate": "", "showlegend": False}
            trace = curve(theme.PINNED, x, **pinned.points[hop])
            traces.append(trace | ({} if hop == END_TO_END else quiet))
    x = present.x.round(3)
    traces += [curve(theme.HOPS[hop], x, **points) for hop, points in present.points.items()]
    bands = _limit_bands(present, x_axis["range"])
    return figure(traces, x_axis, y_axis, hovermode="x unified", hoverdistance=3, shapes=bands)


def _limit_bands(series: _Series, span: Range) -> list[Json]:
    """Return a strip above the plot for each stretch that one hop limits."""
    x, (low, high) = series.x, span
    bands, count, left = [], 0, min(max(x.item(0), low), high)
    for hop, run in groupby(series.limit):
        count += len(list(run))
        right = min(max((x.item(count - 1) + x.item(min(count, x.size - 1))) / 2, low), high)
        characters = int((right - left) / (high - low) * BAND_CHARACTERS)
        bands.append(_strip(hop, characters) | {"x0": left, "x1": right})
        left = right
    return bands


@cache
def _strip(hop: str, characters: int) -> Json:
    stroke = theme.HOPS[hop]
    labels = (f"{stroke.title} limits", stroke.title, stroke.title[0], "")
    text = next(each for each in labels if len(each) <= characters)
    strip = band(0, 0, stroke.tint(0.24))
    strip |= {"ysizemode": "pixel", "yanchor": 1, "y0": 2, "y1": 2 + BAND_HEIGHT_PX}
    font = {"size": 11, "color": theme.INK}
    return strip | {"layer": "above", "label": {"text": text, "font": font}}


def _mark_lengths(chart: Json, view: Exploration) -> None:
    """Shade the accepted interval, and bracket the lengths that the orbit sweeps."""
    shapes = chart["layout"]["shapes"]
    shapes += [band(*interval_km, theme.ACCEPTED) for interval_km in view.length.accepted_km]
    swept_km = view.orbit.curves.length_km["uplink"]
    near_km, far_km = float(swept_km.min()), float(swept_km.max())
    dotted = {"color": theme.MUTED, "width": 1, "dash": "2px,2px"}
    shapes.append(band(near_km, far_km, theme.ORBIT_SPAN) | {"line": dotted})
    text = label("orbit", (near_km + far_km) / 2, 0.02, yref="paper", yanchor="bottom")
    chart["layout"]["annotations"].append(text)
    chart["layout"]["meta"] = orbit_marks(swept_km[None])


def _accepted_text(sweep: LengthSweep) -> str:
    """Name only the ends that outage sets, and not those where the path just stops."""
    first_km, last_km = sweep.uplink_length_km[[0, -1]]
    stretches = []
    for low_km, high_km in sweep.accepted_km:
        stretches.append(
            {
                (True, True): "all lengths",
                (True, False): f"up to {high_km:.1f} km",
                (False, True): f"from {low_km:.1f} km",
                (False, False): f"{low_km:.1f}–{high_km:.1f} km",
            }[math.isclose(low_km, first_km), math.isclose(high_km, last_km)]
        )
    return f"target met: {', '.join(stretches)}" if stretches else "no length meets the target"


def _top_note(text: str, x: float, span: Range) -> Json:
    """Return a note at the top of the plot, near `x` but never cut off."""
    placing = {"xref": "paper", "yref": "paper", "xanchor": "center", "yanchor": "top"}
    return label(text, label_share(x, span), 0.99, **placing)


def _clear_of(y: float, span: Range) -> Json:
    """Return a placing under a curve at `y`, or over it when it is near the bottom."""
    if y > 0.15 * span[1]:
        return {"yanchor": "top", "yshift": -5}
    return {"yanchor": "bottom", "yshift": 12}
