"""How far a design can be pushed: in distance, and in pointing error."""

import math

import numpy as np

from backhaul_core.analysis.studies.jitter_margin import JitterStudy
from backhaul_core.analysis.studies.parametric import Variant
from backhaul_core.reporting.design_wording import count_of_relays, format_reach
from backhaul_core.reporting.hardware_wording import capacity_unit
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.derived import derived_path_fields
from backhaul_core.scenario.design_variables import design_values
from backhaul_core.search.reach import RELAY_COUNTS
from backhaul_core.typing import Floats, Json
from backhaul_core.units import kilometres
from layouts import theme
from layouts.figures.axes import capacity_axis, round_up
from layouts.figures.base import (
    axis,
    band,
    click_data,
    curve,
    figure,
    level,
    note,
    rounded,
    top_label,
    vertical,
)
from layouts.figures.grids import capacity_text, describe
from layouts.figures.outage import mark_target, outage_axis, outage_decades, outage_points


def reach_chart(scenario: Scenario, series: dict[theme.Stroke, list[Variant]]) -> Json:
    """Return the reach against the number of relays."""
    distance_km = scenario.path.distance_km
    traces: list[Json] = []
    for stroke, designs in series.items():
        relays = [each.scenario.path.relays for each in designs]
        reach_km = [each.scenario.path.distance_km for each in designs]
        hover = [
            f"{count_of_relays(count).capitalize()}: {format_reach(km)}"
            f"<br>{capacity_text(each)} at that distance"
            for count, km, each in zip(relays, reach_km, designs, strict=True)
        ]
        clicks = [click_data(each.changes) for each in designs]
        trace = points_trace(stroke, [*relays], reach_km, hover)
        trace |= {"mode": "lines+markers+text", "textposition": "top center"}
        trace["text"] = [format_reach(each_km).split()[0] for each_km in reach_km]
        trace["textfont"] = {"color": stroke.colour, "size": 11}
        traces.append(
            trace if derived_path_fields(scenario.site) else trace | {"customdata": clicks}
        )
    top_km = round_up(1.08 * max([distance_km, *(km for one in traces for km in one["y"])]), 8)
    label = note(f"this link: {kilometres(distance_km)}", 1, distance_km, theme.TARGET.colour)
    return figure(
        traces,
        axis("Relays M", (0.3, RELAY_COUNTS[-1] + 0.7), dtick=1),
        axis("Reach L<sub>sd</sub> (km)", (0.0, top_km)),
        shapes=[level(distance_km, theme.TARGET.line(1.5))],
        annotations=[label | {"xref": "paper", "xanchor": "right", "yanchor": "top"}],
    )


def jitter_charts(studies: dict[theme.Stroke, JitterStudy]) -> tuple[Json, Json]:
    """Return worst outage and mean capacity against the factor on the pointing error."""
    present = studies[theme.PRESENT_DESIGN]
    target, last = present.scenario.radio.outage_target, max(present.variants)
    unit = capacity_unit(present.scenario)
    seen = [[each.summary for each in study.variants.values()] for study in studies.values()]
    outages = [np.array([each.worst_outage for each in row]) for row in seen]
    capacities = [unit.scale * np.array([each.mean_capacity for each in row]) for row in seen]
    decades = outage_decades(outages, target)
    met_now = present.passes_now

    def chart(values: list[list[float]], y_axis: Json) -> Json:
        traces = []
        for (stroke, study), y in zip(studies.items(), values, strict=True):
            hover = [f"× {factor:g}: {describe(each)}" for factor, each in study.variants.items()]
            placed = {} if study is present else design_values(study.scenario)
            clicks = [click_data(placed | each.changes) for each in study.variants.values()]
            traces.append(
                points_trace(stroke, list(study.variants), y, hover) | {"customdata": clicks}
            )
        shapes = [vertical(1, theme.RULE)]
        if met_now or present.limit is not None:
            shapes.append(band(0, present.limit or last, theme.ACCEPTED))
        x_axis = axis(
            "Pointing error, relative to its current value", (0, last * 1.01), ticksuffix="×"
        )
        return figure(
            traces[::-1], x_axis, y_axis, shapes=shapes, annotations=[top_label("current", 1)]
        )

    drawn = [outage_points(each, decades[0])["y"] for each in outages]
    outage = chart(drawn, outage_axis(decades, "Worst outage"))
    mark_target(outage, target)
    return outage, chart(list(map(rounded, capacities)), capacity_axis(capacities, unit))


def rain_chart(
    scenario: Scenario, rain_mm_h: Floats, outage: Floats, max_mm_h: float | None
) -> Json:
    """Return worst outage against the rain rate."""
    target, now_mm_h = scenario.radio.outage_target, scenario.weather.rain_mm_h
    rates = rain_mm_h.tolist()
    decades = outage_decades([outage], target)
    points = outage_points(outage, decades[0])
    hover = [
        f"{rate:g} mm/h: {text}" for rate, text in zip(rates, points["hovertext"], strict=True)
    ]
    trace = points_trace(theme.PRESENT_DESIGN, rates, points["y"], hover) | {"marker": {"size": 5}}
    trace["customdata"] = [click_data({"weather.rain_mm_h": rate}) for rate in rates]
    span = math.log10(rates[0]), math.log10(rates[-1])
    x_axis = axis("Rain rate R (mm/h)", span, type="log", tickvals=[0.01, 0.1, 1, 10, 100])
    chart = figure([trace], x_axis, outage_axis(decades, "Worst outage"))
    if max_mm_h is not None and max_mm_h > rates[0]:
        chart["layout"]["shapes"].append(band(rates[0], max_mm_h, theme.ACCEPTED))
    if rates[0] <= now_mm_h <= rates[-1]:
        chart["layout"]["shapes"].append(vertical(now_mm_h, theme.RULE))
        chart["layout"]["annotations"].append(top_label("current", math.log10(now_mm_h)))
    mark_target(chart, target)
    return chart


def points_trace(stroke: theme.Stroke, x: list[float], y: list[float], hover: list[str]) -> Json:
    """Return a line of points to hover over."""
    trace = curve(stroke, x, y=y, mode="lines+markers", line=stroke.line(2), marker={"size": 7})
    return trace | {"hovertext": hover, "hovertemplate": "%{hovertext}<extra></extra>"}
