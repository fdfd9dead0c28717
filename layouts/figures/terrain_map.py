"""The link over a hillshade map of its grid."""

import base64
import io
import math
from functools import lru_cache

import numpy as np

from backhaul_core.analysis.evaluation import Evaluation
from backhaul_core.physics.numerics import round_step
from backhaul_core.reporting.features import features
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.derived import ENDS
from backhaul_core.terrain.coordinates import course, place_at
from backhaul_core.terrain.data import Grid
from backhaul_core.terrain.hillshade import Frame, hillshade, map_position_km, whole_frame
from backhaul_core.typing import Floats, Json
from layouts import theme
from layouts.figures.base import axis, figure, label, markers, outline
from layouts.figures.profile import obstacle_marker, site_label

TINTS, SHADES = 12, 21  # with the void's colour, these fit a palette of 256
LOW_TO_HIGH = np.array([(150, 184, 134), (214, 211, 156), (193, 160, 120), (244, 240, 234)])
VOID_COLOUR = (236, 190, 214)


def terrain_map(
    scenario: Scenario, result: Evaluation, grid: Grid, placing: str, whole: bool
) -> Json:
    """Return the map. assets/js/widgets/site.js turns a click on it into the place of `placing`."""
    drawn = [
        (each.kind, np.array([map_position_km(grid, at[:2]) for at in each.positions]))
        for each in features(scenario)
    ]
    strokes = {name: theme.HOPS[name] for name in result.hops} | {"orbit": theme.ORBIT}
    traces = [
        outline([km for kind, km in drawn if kind == name], stroke, 2.5)
        for name, stroke in strokes.items()
    ]
    sites_km = np.vstack([km for kind, km in drawn if kind == "site"])
    rim = {"color": theme.PAPER, "width": 1.5}
    traces.append(markers(sites_km, "triangle-up", 14, theme.INK, line=rim))
    labels = [
        label(site_label(scenario, end), km[0], km[1], yanchor="top", yshift=-9)
        for end, km in zip(ENDS, sites_km.tolist(), strict=True)
    ]
    obstacle_km = None if (worst := result.obstacle) is None else (worst.along_km, worst.across_km)
    if (marked_km := result.terrain_gap_km or obstacle_km) and (ends := scenario.site.ends):
        text = "no data" if result.terrain_gap_km else "obstacle"
        at_km = map_position_km(grid, place_at(ends[0], course(*ends)[1], *marked_km))
        traces.append(obstacle_marker(*at_km))
        labels.append(label(text, *at_km, theme.TARGET.colour, yanchor="bottom", yshift=9))

    west, east, south, north = frame = (
        whole_frame(grid) if whole else _frame_round(np.vstack([km for _, km in drawn]))
    )
    source = f"data:image/png;base64,{base64.b64encode(hillshade_png(grid, frame)).decode()}"
    picture = {"source": source, "xref": "x", "yref": "y", "x": west, "y": north, "layer": "below"}
    picture |= {"sizex": east - west, "sizey": north - south, "sizing": "stretch"}
    square = {"showgrid": False, "constrain": "domain"}
    return figure(
        traces,
        axis("km east of the grid's centre", (west, east), **square),
        axis("km north", (south, north), scaleanchor="x", **square),
        images=[picture],
        annotations=labels,
        meta={"places": placing},
    )


@lru_cache(maxsize=4)
def hillshade_png(grid: Grid, frame: Frame) -> bytes:
    """Return the hillshade, tinted by height, and pink where the ground is unknown."""
    from PIL import Image  # only this view needs it

    height, light = hillshade(grid, frame)
    index = np.rint(height * (TINTS - 1)) * SHADES + np.rint(light * (SHADES - 1))
    stops = np.linspace(0, TINTS - 1, len(LOW_TO_HIGH))
    tints = np.array([np.interp(range(TINTS), stops, channel) for channel in LOW_TO_HIGH.T]).T
    colours = (tints[:, None] * np.linspace(0.5, 1.2, SHADES)[:, None]).reshape(-1, 3)
    picture = Image.fromarray(np.nan_to_num(index, nan=TINTS * SHADES).astype(np.uint8))
    picture.putpalette(np.vstack([colours.clip(0, 255), VOID_COLOUR]).astype(np.uint8).tobytes())
    picture.save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def _frame_round(points_km: Floats) -> Frame:
    """Return round edges, so that a small move needs no new picture."""
    size_km = float(np.ptp(points_km, axis=0).max())
    step_km, edges = round_step(size_km / 8), []
    for low_km, high_km in zip(points_km.min(axis=0), points_km.max(axis=0), strict=True):
        room_km = max(0.1 * size_km, (0.75 * size_km - (high_km - low_km)) / 2)
        edges.append(math.floor((low_km - room_km) / step_km))
        edges.append(math.ceil((high_km + room_km) / step_km))
    west, east, south, north = (edge * step_km for edge in edges)
    return west, east, south, north
