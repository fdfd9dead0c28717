"""The path seen from the side: sites, orbits, beams and the minimum elevations."""

import math
from functools import lru_cache
from itertools import pairwise

import numpy as np

from backhaul_core.analysis.exploration import Exploration
from backhaul_core.analysis.sweeps import ORBIT_ANGLE_DEG
from backhaul_core.physics.geometry import Geometry
from backhaul_core.scenario.link_fields import Path
from backhaul_core.typing import Floats, Json
from backhaul_core.units import metres
from layouts import theme
from layouts.figures.axes import Axes
from layouts.figures.base import (
    Range,
    area,
    axis,
    drawing,
    figure,
    joined,
    label,
    label_share,
    markers,
    note,
    orbit_marks,
    outline,
    rounded,
)

TERRAIN_POINTS = 240
BEAM_REACH = 0.55  # of the hop, so that the two ends' beams just meet
ORBIT_TILT = 0.03  # of the plot's height, so that a circle seen edge on still reads as one
_TURN = np.linspace(0, 2 * np.pi, 41)
_CIRCLE = np.column_stack([np.cos(_TURN), np.sin(_TURN)])
_OFF_AXIS = np.linspace(-1, 1, 25)  # in beamwidths
_LOBE = BEAM_REACH * np.cos(_OFF_AXIS * np.pi / 2) ** 2
Point = tuple[float, float]
Ends = tuple[tuple[Point, Point], ...]


def side_view(view: Exploration, axes: Axes) -> Json:
    """Return the side view, with the UAVs where the limiting hop is longest."""
    scenario, result = view.scenario, view.evaluation
    path, geometry = scenario.path, scenario.geometry
    bottom_km, top_km = axes["side_y_km"]
    longest = int(view.orbit.curves.length_km[result.limiting_hop].argmax())
    ends, aircraft, marks = _aircraft(path, geometry, longest, ORBIT_TILT * (top_km - bottom_km))
    traces = [
        *_elevation_masks(path, geometry, bottom_km),
        _terrain(view, axes) or _ground(path, axes["side_x_km"], bottom_km),
    ]
    for name in result.hops:
        beams = (scenario.beam(f"{name}.{end}") for end in ("tx", "rx"))
        traces += _hop(name, ends[name], *(each.pattern.beamwidth_deg[0] for each in beams))
    return figure(
        traces + aircraft,
        axis("Distance from source (km)", axes["side_x_km"], showgrid=False),
        axis("Height (km above sea level)", (bottom_km, top_km)),
        annotations=[
            *_site_labels(path, axes),
            _uav_label(view, path.orbit_centre_km + path.chain_length_km / 2, axes),
        ],
        meta=marks,
    )


@lru_cache(maxsize=4)
def _aircraft(
    path: Path, geometry: Geometry, angle: int, tilt_km: float
) -> tuple[dict[str, Ends], list[Json], Json]:
    """Return the hops' ends at one orbit angle, the orbits and markers, and the `orbit_marks`."""
    source, height_km = (0.0, path.source_height_km), path.uav_height_km
    destination = path.distance_km, path.destination_height_km
    along_km, _ = geometry.orbit_position_km(np.array(path.centres_km)[:, None], ORBIT_ANGLE_DEG)
    uavs = [(x_km, height_km) for x_km in along_km[:, angle].tolist()]
    ends: dict[str, Ends] = {
        "uplink": ((source, uavs[0]),),
        "crosslink": tuple(pairwise(uavs)),
        "downlink": ((uavs[-1], destination),),
    }
    ring = _CIRCLE * (path.orbit_diameter_km / 2, tilt_km)
    rings = [ring + np.array([centre_km, height_km]) for centre_km in path.centres_km]
    symbols = ["triangle-up"] * 2 + ["diamond-wide"] * path.relays
    traces = [
        drawing(*joined(rings), line={"color": theme.INK, "width": 1.2}),
        markers([source, destination, *uavs], symbols, 11, theme.INK, opacity=1),
    ]
    return ends, traces, orbit_marks(along_km, height_km)


def _site_labels(path: Path, axes: Axes) -> list[Json]:
    """Return the sites' names. They lie inwards, unless the sites are too close for that."""
    west_km, east_km = axes["side_x_km"]
    if path.distance_km > 0.4 * (east_km - west_km):
        source_anchor, destination_anchor, shift_px = "left", "right", 16
    else:
        source_anchor, destination_anchor, shift_px = "right", "left", 2
    under = {"yanchor": "top", "yshift": -5}
    source = note("Source", 0.0, path.source_height_km, theme.INK)
    destination = note("Destination", path.distance_km, path.destination_height_km, theme.INK)
    return [
        source | under | {"xanchor": source_anchor, "xshift": -shift_px},
        destination | under | {"xanchor": destination_anchor, "xshift": shift_px},
    ]


def _uav_label(view: Exploration, middle_km: float, axes: Axes) -> Json:
    path = view.scenario.path
    aircraft = "UAV" if path.relays == 1 else f"{path.relays} UAVs"
    text = f"{aircraft} at {metres(path.uav_height_km)}"
    if not view.evaluation.line_of_sight_met:
        text += ": too low"
    share = label_share(middle_km, axes["side_x_km"])
    bottom_km, top_km = axes["side_y_km"]
    over_ring_km = path.uav_height_km + ORBIT_TILT * (top_km - bottom_km)
    return label(
        text, share, over_ring_km, xref="paper", xanchor="center", yanchor="bottom", yshift=3
    )


def _terrain(view: Exploration, axes: Axes) -> Json | None:
    """Return the loaded ground on the path. Where it is not known, none is drawn."""
    ground, bottom_km = view.scenario.site.ground, axes["side_y_km"][0]
    if ground is None:
        return None
    x_km = np.linspace(*axes["side_x_km"], TERRAIN_POINTS)
    height_km = np.nan_to_num(ground.surface_km(x_km, 0.0), nan=bottom_km)
    x, y = [x_km[0], *x_km, x_km[-1]], [bottom_km, *height_km, bottom_km]
    return area(rounded(x), rounded(y), theme.GROUND)


@lru_cache(maxsize=4)
def _ground(path: Path, span_km: Range, bottom_km: float) -> Json:
    """Return level ground with a plinth under each site."""
    west_km, east_km = span_km
    source_km, destination_km = path.source_height_km, path.destination_height_km
    plain_km, plinth_km = min(source_km, destination_km, 0.0), 0.03 * path.distance_km
    corners = [
        (west_km, bottom_km),
        (west_km, source_km),
        (plinth_km, source_km),
        (plinth_km, plain_km),
        (path.distance_km - plinth_km, plain_km),
        (path.distance_km - plinth_km, destination_km),
        (east_km, destination_km),
        (east_km, bottom_km),
    ]
    return area(*joined([corners]), theme.GROUND)


@lru_cache(maxsize=4)  # most sliders leave the path as it is
def _elevation_masks(path: Path, geometry: Geometry, bottom_km: float) -> list[Json]:
    """Return what lies below each site's minimum elevation, out to the far side of its orbit."""
    radius_km = geometry.radius_km
    last_km = path.orbit_centre_km + path.chain_length_km
    min_km = geometry.min_altitudes_km(path.orbit_centre_km)
    traces = []
    for site, site_km, height_km, reach_km in (
        ("source", 0.0, path.source_height_km, path.orbit_centre_km + radius_km),
        ("destination", path.distance_km, path.destination_height_km, last_km - radius_km),
    ):
        ray = [(site_km, height_km), (reach_km, float(min_km[site]))]
        wedge = [*ray, (reach_km, bottom_km), (site_km, bottom_km)]
        traces.append(area(*joined([wedge]), theme.SIGHT.tint(0.08)))
        traces.append(outline([ray], theme.ELEVATION) | {"showlegend": site == "source"})
    return traces


@lru_cache(maxsize=8)
def _hop(name: str, ends: Ends, tx_deg: float, rx_deg: float) -> list[Json]:
    stroke = theme.HOPS[name]
    beams = [_beam(tx, rx, tx_deg) for tx, rx in ends] + [_beam(rx, tx, rx_deg) for tx, rx in ends]
    return [area(*joined(beams), stroke.tint(0.18)), outline(ends, stroke)]


def _beam(origin: Point, aim: Point, beamwidth_deg: float) -> Floats:
    """Return a lobe that is as wide, at half power, as the array's beam."""
    start, end = complex(*origin), complex(*aim)
    points = start + (end - start) * _LOBE * np.exp(1j * math.radians(beamwidth_deg) * _OFF_AXIS)
    return np.asarray(points).view(np.float64).reshape(-1, 2)
