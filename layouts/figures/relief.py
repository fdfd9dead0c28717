"""The link over a shaded relief map of its grid."""

import base64
import math

import numpy as np

from backhaul_core.arrays import Floats
from backhaul_core.evaluation import Evaluation
from backhaul_core.handover.layout import features
from backhaul_core.scenario import Scenario
from backhaul_core.studies.relief import Frame, map_position_km, relief_png, whole_frame
from backhaul_core.sweeps import round_step
from backhaul_core.terrain.coordinates import course, place_at
from backhaul_core.terrain.data import Grid
from backhaul_core.terrain.place import ENDS
from layouts import theme
from layouts.figures.base import Json, axis, drawing, figure, joined, note
from layouts.figures.profile import obstacle_marker, site_label


def relief_map(
    scenario: Scenario, result: Evaluation, grid: Grid, placing: str, whole: bool
) -> Json:
    """Return the map. assets/widgets_site.js turns a click on it into the place of `placing`."""
    drawn = [
        (
            feature.kind,
            np.array([map_position_km(grid, position[:2]) for position in feature.positions]),
        )
        for feature in features(scenario)
    ]
    strokes = {name: theme.HOPS[name] for name in result.hops} | {"orbit": theme.ORBIT}
    traces = [
        drawing(
            *joined([km for kind, km in drawn if kind == name]),
            line=stroke.line(2.5),
            name=stroke.title,
            showlegend=True,
        )
        for name, stroke in strokes.items()
    ]
    sites_km = np.vstack([km for kind, km in drawn if kind == "site"])
    marker = {
        "symbol": "triangle-up",
        "size": 14,
        "color": theme.INK,
        "line": {"color": theme.PAPER, "width": 1.5},
    }
    traces.append(drawing(*joined([sites_km]), mode="markers", marker=marker))
    under = {"yanchor": "top", "yshift": -9, "bgcolor": theme.LABEL_BACKING}
    labels = [
        note(site_label(scenario, end), km[0], km[1], theme.INK) | under
        for end, km in zip(ENDS, sites_km.tolist(), strict=True)
    ]
    obstacle_km = None if (worst := result.obstacle) is None else (worst.along_km, worst.across_km)
    if (marked_km := result.terrain_gap_km or obstacle_km) and (ends := scenario.site.ends):
        text = "no data" if result.terrain_gap_km else "obstacle"
        place = place_at(ends[0], course(*ends)[1], *marked_km)
        traces.append(obstacle_marker(*map_position_km(grid, place)))
        over = {"yanchor": "bottom", "yshift": 9, "bgcolor": theme.LABEL_BACKING}
        labels.append(note(text, *map_position_km(grid, place), theme.TARGET.colour) | over)

    west, east, south, north = frame = (
        whole_frame(grid) if whole else _frame_round(np.vstack([km for _, km in drawn]))
    )
    picture = {
        "source": f"data:image/png;base64,{base64.b64encode(relief_png(grid, frame)).decode()}",
        **{
            "xref": "x",
            "yref": "y",
            "x": west,
            "y": north,
            "sizex": east - west,
            "sizey": north - south,
        },
        **{"sizing": "stretch", "layer": "below"},
    }
    square = {"showgrid": False, "constrain": "domain"}
    return figure(
        traces,
        axis("km east of the grid's middle", (west, east), **square),
        axis("km north", (south, north), scaleanchor="x", **square),
        images=[picture],
        annotations=labels,
        meta={"places": placing},
    )


def _frame_round(points_km: Floats) -> Frame:
    """Return round edges, so that a small move needs no new picture."""
    size_km = float(np.ptp(points_km, axis=0).max())
    step_km, edges = round_step(size_km / 8), []
    for low_km, high_km in zip(points_km.min(axis=0), points_km.max(axis=0), strict=True):
        room_km = max(0.1 * size_km, (0.75 * size_km - (high_km - low_km)) / 2)
        edges += [
            math.floor((low_km - room_km) / step_km),
            math.ceil((high_km + room_km) / step_km),
        ]
    west, east, south, north = (edge * step_km for edge in edges)
    return west, east, south, north
