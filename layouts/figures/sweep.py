"""Worst outage against one variable."""

import numpy as np

from backhaul_core.analysis.studies.parametric import Axis, Variant
from backhaul_core.scenario import Scenario
from backhaul_core.typing import Json
from layouts import theme
from layouts.figures.base import axis, figure, top_label, vertical
from layouts.figures.grids import describe, variable_title
from layouts.figures.limits import points_trace
from layouts.figures.outage import mark_target, outage_axis, outage_decades, outage_points


def sweep_chart(scenario: Scenario, varied: Axis, members: dict[float, Variant]) -> Json:
    """Return the chart, with the present value marked."""
    target = scenario.radio.outage_target
    outage = np.array([each.summary.worst_outage for each in members.values()])
    decades, now = outage_decades([outage], target), scenario.value(varied.variable.keys[0])
    hover = [
        f"{varied.variable.parameter.with_unit(at)}: {describe(each)}"
        for at, each in members.items()
    ]
    trace = points_trace(
        theme.PRESENT_DESIGN, list(members), outage_points(outage, decades[0])["y"], hover
    )
    chart = figure(
        [trace | {"marker": {"size": 5}}],
        axis(variable_title(varied.variable), (0, max(varied.values[-1], now) * 1.02)),
        outage_axis(decades, "Worst outage"),
        shapes=[vertical(now, theme.RULE)],
        annotations=[top_label("current", now)],
    )
    mark_target(chart, target)
    return chart
