"""End-to-end curves for several values of one variable."""

import math
from dataclasses import dataclass

import numpy as np

from backhaul_core.analysis.chain import END_TO_END, Curves
from backhaul_core.analysis.studies.parametric import Variant, VariantCurves
from backhaul_core.analysis.studies.variables import SweepVariable
from backhaul_core.reporting.hardware_wording import capacity_unit
from backhaul_core.scenario import Scenario
from backhaul_core.typing import Floats, Json
from layouts import theme
from layouts.figures.axes import angle_axis, capacity_axis, length_axis, round_up
from layouts.figures.base import click_data, figure, note, rounded, subscripts_html
from layouts.figures.grids import describe
from layouts.figures.outage import mark_target, outage_axis, outage_decades, outage_points

LEGEND = (theme.PRESENT_DESIGN, theme.READY, theme.NOT_READY)
LABEL_GAP = 0.075  # of the plot's height
STRIDE = 2


@dataclass(frozen=True)
class _Member:
    label: str
    variant: Variant
    line: Json
    x: Floats
    curves: Curves
    flown: slice


def charts(
    scenario: Scenario,
    variable: SweepVariable,
    variants: dict[float, VariantCurves],
    by_length: bool,
) -> tuple[Json, Json]:
    """Return outage and capacity, against uplink length or orbit angle."""
    members = [_member(scenario, variable, *each, by_length) for each in variants.items()]
    longest_km = max((float(member.x[-1]) for member in members), default=1.0)
    x_axis = length_axis((0.0, round_up(longest_km, 10))) if by_length else angle_axis()

    outages = [member.curves.outage[END_TO_END][::STRIDE] for member in members]
    decades = outage_decades(outages, scenario.radio.outage_target)
    points = [outage_points(curve, decades[0])["y"] for curve in outages]
    outage = _chart(members, points, x_axis, outage_axis(decades))
    if "radio.outage_target" not in variable.keys:
        mark_target(outage, scenario.radio.outage_target)

    capacities = [
        each.curves.capacity[END_TO_END][::STRIDE] * capacity_unit(each.variant.scenario).scale
        for each in members
    ]
    return outage, _chart(
        members,
        list(map(rounded, capacities)),
        x_axis,
        capacity_axis(capacities, capacity_unit(scenario)),
    )


def _member(
    scenario: Scenario, variable: SweepVariable, value: float, swept: VariantCurves, by_length: bool
) -> _Member:
    (variant, x, curves, swept_km), flown = swept, slice(None)
    if by_length:
        first, last = np.searchsorted(x[::STRIDE], [swept_km.min(), swept_km.max()]).tolist()
        flown = slice(first, last + 1)
    stroke = theme.READY if variant.summary.ready else theme.NOT_READY
    if value == variable.present(scenario):
        stroke = theme.PRESENT_DESIGN if variant.summary.ready else theme.PRESENT_NOT_READY
    label = f"{subscripts_html(variable.parameter.symbol)} {variable.parameter.with_unit(value)}"
    return _Member(label, variant, stroke.line(), x[::STRIDE], curves, flown)


def _chart(members: list[_Member], points: list[list[float]], x_axis: Json, y_axis: Json) -> Json:
    traces = []
    for member, y in zip(members, points, strict=True):
        trace = {
            "type": "scatter",
            "mode": "lines",
            "name": member.label,
            "hovertemplate": f"{member.label}<br>{describe(member.variant)}<extra></extra>",
        }
        whole = member.flown == slice(None)
        for part in [member.flown] if whole else [slice(None), member.flown]:
            line = member.line if part is member.flown else member.line | {"width": 0.8}
            clicks = [click_data(member.variant.changes)] * len(y[part])
            drawn = {"x": rounded(member.x[part]), "y": y[part], "customdata": clicks, "line": line}
            traces.append(trace | drawn | {"showlegend": False})
    chart = figure(traces, x_axis, y_axis, annotations=_end_labels(members, points, y_axis))
    chart["layout"]["margin"] |= {"r": 92, "t": 8}
    return chart


def _end_labels(members: list[_Member], points: list[list[float]], y_axis: Json) -> list[Json]:
    """Name each curve in the right margin, in the order of their ends and clear of each other."""
    from scipy.optimize import isotonic_regression  # a sixth of the start, were it imported then

    low, high = y_axis["range"]
    ends = [math.log10(y[-1]) if y_axis["type"] == "log" else y[-1] for y in points]
    order = np.argsort(ends, kind="stable")
    wanted = (np.array(ends)[order] - low) / (high - low) - LABEL_GAP * np.arange(len(ends))
    top = 1 - LABEL_GAP * (len(ends) - 1)
    spread = np.clip(isotonic_regression(wanted).x, 0, top) if ends else wanted
    labels = []
    for rank, index in enumerate(order.tolist()):
        member, ready = members[index], members[index].variant.summary.ready
        text, y = f"{'✔' if ready else '✖'} {member.label}", spread[rank] + LABEL_GAP * rank
        colour = member.line["color"] if ready else theme.MUTED
        placing = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "middle"}
        labels.append(note(text, 1, float(y), colour, xshift=3, **placing))
    return labels
