"""The path seen from the side: sites, orbits, beams and the least elevations."""

import math
from itertools import pairwise

import numpy as np

from backhaul_core.antenna import beamwidth_deg
from backhaul_core.arrays import Floats
from backhaul_core.exploration import Exploration
from backhaul_core.geometry import orbit_position_km
from backhaul_core.scenario import Hop, Path
from layouts import theme
from layouts.figures.axes import Axes
from layouts.figures.base import Json, area, axis, drawing, figure, joined, note

BEAM_REACH = 0.55  # of the hop, so that the two ends' beams just meet
ORBIT_TILT = 0.03  # of the plot's height, so that a circle seen edge on still reads as one


def side_view(view: Exploration, axes: Axes) -> Json:
    """Return the side view, with the UAVs where the limiting hop is longest."""
    path, result = view.scenario.path, view.evaluation
    (west_km, east_km), (bottom_km, top_km) = axes["side_x_km"], axes["side_y_km"]
    source = np.array([0.0, path.source_height_km])
    destination = np.array([path.distance_km, path.destination_height_km])
    centres_km = path.orbit_centre_km + path.relay_spacing_km * np.arange(path.relays)
    longest = view.orbit.curves.length_km[result.limiting_hop].argmax()
    along_km, _ = orbit_position_km(path, centres_km, view.orbit.angle_deg[longest])
    uavs = [np.array([x_km, path.uav_height_km]) for x_km in along_km]
    ends = {
        "uplink": [(source, uavs[0])],
        "crosslink": list(pairwise(uavs)),
        "downlink": [(uavs[-1], destination)],
    }

    traces = [*_blind_wedges(path, bottom_km), _ground(path, axes)]
    for name in result.hops:
        traces += _hop(name, getattr(view.scenario, name), ends[name])
    turn = np.linspace(0, 2 * np.pi, 41)
    ring = np.column_stack(
        [
            path.orbit_diameter_km / 2 * np.cos(turn),
            ORBIT_TILT * (top_km - bottom_km) * np.sin(turn),
        ]
    )
    rings = [ring + np.array([centre_km, path.uav_height_km]) for centre_km in centres_km]
    traces.append(drawing(*joined(rings), line={"color": theme.INK, "width": 1.2}))
    symbols = ["triangle-up"] * 2 + ["diamond-wide"] * path.relays
    marker = {"symbol": symbols, "size": 11, "color": theme.INK, "opacity": 1}
    traces.append(drawing(*joined([[source, destination, *uavs]]), mode="markers", marker=marker))

    under: Json = {"yanchor": "top", "yshift": -5}
    uav_text = (
        f"{'UAV' if path.relays == 1 else f'{path.relays} UAVs'} at {path.uav_height_km:g} km"
    )
    if not result.line_of_sight_met:
        uav_text += ": too low"
    middle = min(max((centres_km.mean() - west_km) / (east_km - west_km), 0.25), 0.75)
    # The sites' names lie inwards, unless the sites are too close for that.
    apart = path.distance_km > 0.4 * (east_km - west_km)
    names = {"source": ("left", -16), "destination": ("right", 16)}
    if not apart:
        names = {"source": ("right", -2), "destination": ("left", 2)}
    notes = [
        note(site.capitalize(), x_km, y_km, theme.INK, xanchor=anchor, xshift=shift, **under)
        for (site, (anchor, shift)), (x_km, y_km) in zip(
            names.items(), (source, destination), strict=True
        )
    ]
    notes += [
        note(
            uav_text,
            float(middle),
            path.uav_height_km,
            theme.INK,
            xref="paper",
            yshift=19,
            xanchor="center",
            bgcolor=theme.LABEL_BACKING,
        ),
    ]
    return figure(
        traces,
        axis("Distance from source (km)", (west_km, east_km), showgrid=False),
        axis("Height (km above sea level)", (bottom_km, top_km)),
        annotations=notes,
    )


def _ground(path: Path, axes: Axes) -> Json:
    """Return level ground with a plinth under each site. The model knows no terrain between."""
    (west_km, east_km), bottom_km = axes["side_x_km"], axes["side_y_km"][0]
    source_km, destination_km = path.source_height_km, path.destination_height_km
    plain_km, plinth_km = min(source_km, destination_km, 0.0), 0.03 * path.distance_km
    outline = [
        (west_km, bottom_km),
        (west_km, source_km),
        (plinth_km, source_km),
        (plinth_km, plain_km),
        (path.distance_km - plinth_km, plain_km),
        (path.distance_km - plinth_km, destination_km),
        (east_km, destination_km),
        (east_km, bottom_km),
    ]
    return area(*joined([outline]), theme.GROUND)


def _blind_wedges(path: Path, bottom_km: float) -> list[Json]:
    """Return what lies below each site's least elevation, out to the far side of its orbit."""
    radius_km = path.orbit_diameter_km / 2
    last_km = path.orbit_centre_km + path.chain_length_km
    traces = []
    for site_km, height_km, elevation_deg, reach_km in (
        (
            0.0,
            path.source_height_km,
            path.source_min_elevation_deg,
            path.orbit_centre_km + radius_km,
        ),
        (
            path.distance_km,
            path.destination_height_km,
            path.destination_min_elevation_deg,
            last_km - radius_km,
        ),
    ):
        rise_km = abs(reach_km - site_km) * math.tan(math.radians(elevation_deg))
        ray = [(site_km, height_km), (reach_km, height_km + rise_km)]
        wedge = [*ray, (reach_km, bottom_km), (site_km, bottom_km)]
        traces.append(area(*joined([wedge]), theme.SIGHT.tint(0.08)))
        named = {"name": theme.ELEVATION.title, "showlegend": site_km == 0}
        traces.append(drawing(*joined([ray]), line=theme.ELEVATION.line()) | named)
    return traces


def _hop(name: str, hop: Hop, ends: list[tuple[Floats, Floats]]) -> list[Json]:
    stroke = theme.HOPS[name]
    beams = [_beam(tx, rx, hop.tx.nx) for tx, rx in ends]
    beams += [_beam(rx, tx, hop.rx.nx) for tx, rx in ends]
    return [
        area(*joined(beams), stroke.tint(0.18)),
        drawing(*joined(ends), line=stroke.line(), name=stroke.title, showlegend=True),
    ]


def _beam(origin: Floats, aim: Floats, elements: int) -> Floats:
    """Return a lobe that is as wide, at half power, as the array's beam."""
    run_km, rise_km = aim - origin
    off_axis = np.linspace(-1, 1, 25)
    bearing_rad = math.atan2(rise_km, run_km) + off_axis * math.radians(beamwidth_deg(elements))
    reach_km = BEAM_REACH * math.hypot(run_km, rise_km) * np.cos(off_axis * np.pi / 2) ** 2
    bearing = np.column_stack([np.cos(bearing_rad), np.sin(bearing_rad)])
    return np.asarray(origin + reach_km[:, None] * bearing)
