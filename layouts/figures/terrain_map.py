"""The link from above, over a hillshade map of its grid if it has one."""

from backhaul_core.reporting.plan_view import PlanView
from backhaul_core.scenario.derived import ENDS
from backhaul_core.scenario.model import Scenario
from backhaul_core.typing import Json
from layouts import theme
from layouts.figures.base import axis, figure, label, markers, outline
from layouts.figures.profile import obstacle_marker, site_label


def terrain_map(scenario: Scenario, view: PlanView, placing: str | None) -> Json:
    """Return the map. assets/js/widgets/plan.js turns a click on it into the place of `placing`."""
    strokes = theme.HOPS | {"orbit": theme.ORBIT}
    traces = [outline(runs, strokes[name], 2.5) for name, runs in view.lines.items()]
    rim = {"color": theme.PAPER, "width": 1.5}
    traces.append(markers(view.sites, "triangle-up", 14, theme.INK, line=rim))
    labels = [
        label(site_label(scenario, end), km[0], km[1], yanchor="top", yshift=-9)
        for end, km in zip(ENDS, view.sites.tolist(), strict=True)
    ]
    labels += [label(str(n), km[0], km[1]) for n, km in enumerate(view.centres.tolist(), 1)]
    if view.obstacle:
        text, x_km, y_km = view.obstacle
        traces.append(obstacle_marker(x_km, y_km))
        labels.append(label(text, x_km, y_km, theme.TARGET.colour, yanchor="bottom", yshift=9))

    west, east, south, north = view.frame
    picture = {"source": view.hillshade_url, "xref": "x", "yref": "y", "x": west, "y": north}
    picture |= {"sizex": east - west, "sizey": north - south, "sizing": "stretch", "layer": "below"}
    square = {"showgrid": not view.hillshade_url, "constrain": "domain"}
    chart = figure(
        traces,
        axis(view.axis_titles[0], (west, east), **square),
        axis(view.axis_titles[1], (south, north), scaleanchor="x", **square),
        images=[picture] * bool(view.hillshade_url),
        annotations=labels,
        meta={"places": placing},
    )
    chart["layout"]["margin"]["t"] = 4
    return chart
