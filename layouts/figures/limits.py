"""How far a design can be pushed: in distance, and in pointing error."""

import math

import numpy as np

from backhaul_core.analysis.studies.parametric import Variant
from backhaul_core.analysis.studies.wind import WindStudy
from backhaul_core.reporting.design_wording import count_of_relays, format_reach
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.derived import derived_path_fields
from backhaul_core.scenario.design_variables import design_values
from backhaul_core.search.reach import RELAY_COUNTS
from backhaul_core.typing import Floats, Json
from layouts import theme
from layouts.figures.axes import capacity_axis, round_up
from layouts.figures.base import axis, click_data, figure, level, note, rounded
from layouts.figures.grids import describe
from layouts.figures.outage import floor_log10, mark_target, outage_axis, outage_points


def reach_chart(scenario: Scenario, series: dict[theme.Stroke, list[Variant]]) -> Json:
    """Return the longest feasible distance against the number of relays."""
    distance_km = scenario.path.distance_km
    traces: list[Json] = []
    for stroke, designs in series.items():
        relays = [each.scenario.path.relays for each in designs]
        reach_km = [each.scenario.path.distance_km for each in designs]
        hover = [
            f"{count_of_relays(count).capitalize()}: {format_reach(km)}"
            f"<br>{each.summary.mean_capacity:.2f} bit/s/Hz at that distance"
            for count, km, each in zip(relays, reach_km, designs, strict=True)
        ]
        clicks = [click_data(each.changes) for each in designs]
        trace = points_trace(stroke, [*relays], reach_km, hover)
        traces.append(
            trace
            | {
                "mode": "lines+markers+text",
                "text": [format_reach(each_km).split()[0] for each_km in reach_km],
                "textposition": "top center",
                "textfont": {"color": stroke.colour, "size": 11},
            }
            | ({} if derived_path_fields(scenario.site) else {"customdata": clicks})
        )
    top_km = round_up(1.08 * max([distance_km, *(km for one in traces for km in one["y"])]), 8)
    label = note(f"this link: {distance_km:g} km", 1, distance_km, theme.TARGET.colour)
    return figure(
        traces,
        axis("Relays M", (0.3, RELAY_COUNTS[-1] + 0.7), dtick=1),
        axis("Longest feasible distance L<sub>sd</sub> (km)", (0.0, top_km)),
        shapes=[level(distance_km, theme.TARGET.line(1.5))],
        annotations=[label | {"xref": "paper", "xanchor": "right", "yanchor": "top"}],
    )


def wind_charts(studies: dict[theme.Stroke, WindStudy]) -> tuple[Json, Json]:
    """Return worst outage and mean capacity against the factor on the pointing error."""
    present = studies[theme.PRESENT_DESIGN]
    target, last = present.scenario.radio.outage_target, max(present.variants)
    seen = [[each.summary for each in study.variants.values()] for study in studies.values()]
    outages = [np.array([each.worst_outage for each in row]) for row in seen]
    capacities = [np.array([each.mean_capacity for each in row]) for row in seen]
    floor_log = floor_log10(outages, target)
    met_now = present.variants[1.0].summary.worst_outage < target

    def chart(values: list[list[float]], y_axis: Json) -> Json:
        traces = []
        for (stroke, study), y in zip(studies.items(), values, strict=True):
            hover = [f"× {factor:g}: {describe(each)}" for factor, each in study.variants.items()]
            placed = {} if study is present else design_values(study.scenario)
            clicks = [click_data(placed | each.changes) for each in study.variants.values()]
            traces.append(
                points_trace(stroke, list(study.variants), y, hover) | {"customdata": clicks}
            )
        shapes = [now_rule(1)]
        if met_now or present.limit is not None:
            shapes.append(_accepted(0, present.limit or last))
        x_axis = axis(
            "Pointing error, relative to its current value", (0, last * 1.01), ticksuffix="×"
        )
        return figure(traces[::-1], x_axis, y_axis, shapes=shapes, annotations=[now_label(1)])

    drawn = [outage_points(curve, floor_log)["y"] for curve in outages]
    outage = chart(drawn, outage_axis(floor_log, "Worst outage"))
    mark_target(outage, target)
    return outage, chart(list(map(rounded, capacities)), capacity_axis(capacities))


def rain_chart(
    scenario: Scenario, rain_mm_h: Floats, outage: Floats, max_mm_h: float | None
) -> Json:
    """Return worst outage against the rain rate."""
    target, now_mm_h, rates = (
        scenario.radio.outage_target,
        scenario.weather.rain_mm_h,
        rain_mm_h.tolist(),
    )
    floor_log = floor_log10([outage], target)
    points = outage_points(outage, floor_log)
    hover = [
        f"{rate:g} mm/h: {text}" for rate, text in zip(rates, points["hovertext"], strict=True)
    ]
    trace = points_trace(theme.PRESENT_DESIGN, rates, points["y"], hover) | {"marker": {"size": 5}}
    trace["customdata"] = [click_data({"weather.rain_mm_h": rate}) for rate in rates]
    span = math.log10(rates[0]), math.log10(rates[-1])
    x_axis = axis("Rain rate R (mm/h)", span, type="log", tickvals=[0.01, 0.1, 1, 10, 100])
    chart = figure([trace], x_axis, outage_axis(floor_log, "Worst outage"))
    if max_mm_h is not None and max_mm_h > rates[0]:
        chart["layout"]["shapes"].append(_accepted(rates[0], max_mm_h))
    if rates[0] <= now_mm_h <= rates[-1]:
        chart["layout"]["shapes"].append(now_rule(now_mm_h))
        chart["layout"]["annotations"].append(now_label(math.log10(now_mm_h)))
    mark_target(chart, target)
    return chart


def _accepted(low: float, high: float) -> Json:
    strip = {"type": "rect", "x0": low, "x1": high, "fillcolor": theme.ACCEPTED}
    return now_rule(low) | strip | {"line": {"width": 0}}


def now_rule(x: float) -> Json:
    """Return the upright line at the present value."""
    upright = {"yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    return upright | {"type": "line", "x0": x, "x1": x, "line": theme.RULE}


def now_label(x: float) -> Json:
    """Return that line's label."""
    return note("current", x, 1, theme.INK, yref="paper", yanchor="bottom")


def points_trace(stroke: theme.Stroke, x: list[float], y: list[float], hover: list[str]) -> Json:
    """Return a line of points to hover over."""
    return {
        "type": "scatter",
        "mode": "lines+markers",
        "name": stroke.title,
        "x": x,
        "y": y,
        "line": stroke.line(2),
        "marker": {"size": 7},
        "hovertext": hover,
        "hovertemplate": "%{hovertext}<extra></extra>",
    }
