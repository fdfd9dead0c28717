"""The link seen from above, for the report's map."""

import base64
import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from backhaul_core.analysis.evaluation import Evaluation
from backhaul_core.physics.numerics import round_step
from backhaul_core.reporting.map_images import hillshade_png
from backhaul_core.scenario.model import Scenario
from backhaul_core.terrain.coordinates import course, place_at
from backhaul_core.terrain.data import Grid
from backhaul_core.terrain.hillshade import Frame, hillshade, map_position_km
from backhaul_core.typing import Floats


@dataclass(frozen=True)
class PlanView:
    """Positions in km. North is up or, without coordinates, the path runs to the right."""

    sites: Floats
    centres: Floats
    lines: dict[str, list[Floats]]
    """The runs of points of "orbit" and of each hop."""
    obstacle: tuple[str, float, float] | None
    """The deciding obstacle or a gap in the terrain: its label and position."""
    frame: Frame
    axis_titles: tuple[str, str]
    hillshade_url: str | None
    """A PNG that fills the frame, as a data URL."""


def plan_view(scenario: Scenario, result: Evaluation, aspect: float) -> PlanView:
    """Return the map in a frame that is `aspect` times as wide as high."""
    path, ends, terrain = scenario.path, scenario.site.ends, scenario.site.terrain
    grid = terrain if isinstance(terrain, Grid) else None
    bearing_deg = 90.0 if ends is None else course(*ends)[1]

    def position_km(along_km: float, across_km: float = 0.0) -> tuple[float, float]:
        if grid and ends:
            return map_position_km(grid, place_at(ends[0], bearing_deg, along_km, across_km))
        east, north = math.sin(math.radians(bearing_deg)), math.cos(math.radians(bearing_deg))
        return along_km * east + across_km * north, along_km * north - across_km * east

    stops = np.array([position_km(km) for km in (0.0, *path.centres_km, path.distance_km)])
    turn = np.linspace(0, 2 * np.pi, 73)
    ring = path.orbit_diameter_km / 2 * np.column_stack([np.cos(turn), np.sin(turn)])
    uplink, *crosslinks, downlink = map(np.array, pairwise(stops))
    hops = {"uplink": [uplink], "crosslink": crosslinks, "downlink": [downlink]}
    lines = {name: hops[name] for name in path.hop_names} | {
        "orbit": [ring + at for at in stops[1:-1]]
    }

    obstacle = None
    if result.terrain_gap_km:
        obstacle = "no data", *position_km(*result.terrain_gap_km)
    elif result.obstacle:
        obstacle = "obstacle", *position_km(result.obstacle.along_km, result.obstacle.across_km)
    shown_km = np.vstack([stops, *lines["orbit"]])
    frame = _frame_round(shown_km, aspect)
    titles = "km east of the " + ("grid's centre" if grid else "source"), "km north"
    return PlanView(
        sites=stops[[0, -1]],
        centres=stops[1:-1],
        lines=lines,
        obstacle=obstacle,
        frame=frame,
        axis_titles=titles if ends else ("km from the source", "km across the path"),
        hillshade_url=_hillshade_url(grid, frame) if grid else None,
    )


@lru_cache(maxsize=4)
def _hillshade_url(grid: Grid, frame: Frame) -> str:
    picture = hillshade_png(*hillshade(grid, frame))
    return f"data:image/png;base64,{base64.b64encode(picture).decode()}"


def _frame_round(points_km: Floats, aspect: float) -> Frame:
    """Return a round middle and size, so that a small move needs no new picture."""
    width_km, height_km = np.ptp(points_km, axis=0).tolist()
    needed_km = 1.25 * max(height_km, width_km / aspect)
    step_km = round_step(needed_km / 25)
    half_km = math.ceil(needed_km / 2 / step_km) * step_km
    middle_km = (points_km.min(axis=0) + points_km.max(axis=0)) / 2
    east, north = (np.round(middle_km / step_km) * step_km).tolist()
    return east - aspect * half_km, east + aspect * half_km, north - half_km, north + half_km
