"""The terrain between the sites, seen from the side."""

from dataclasses import replace
from html import escape

import numpy as np

from backhaul_core.analysis.evaluation import Evaluation
from backhaul_core.analysis.studies.path_profile import CloseUp, PathProfile, Ray
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.derived import ENDS
from backhaul_core.typing import Floats, Json
from backhaul_core.units import metres
from layouts import theme
from layouts.figures.base import (
    area,
    axis,
    drawing,
    figure,
    joined,
    label,
    label_share,
    markers,
    note,
    outline,
    rounded,
)

HEIGHT_TITLE = "m AMSL, plus Earth bulge"
LABEL_CHARACTERS = 28


def profile_chart(scenario: Scenario, result: Evaluation, cut: PathProfile) -> Json:
    """Return the ground, the rays with their Fresnel zones, the orbits and the obstacle."""
    path, (low_km, high_km) = scenario.path, cut.height_range_km
    pad_m, pad_km = 140 * (high_km - low_km) + 10, 0.02 * float(np.ptp(cut.x_km))
    y_span = 1000 * low_km - pad_m, 1000 * high_km + pad_m
    x_span = float(cut.x_km[0]) - pad_km, float(cut.x_km[-1]) + pad_km
    orbits = [np.column_stack([x_km, 1000 * y_km]) for x_km, y_km in cut.orbits]
    texts = map(_ground_text, cut.x_km, np.round(1000 * (cut.ground_km - cut.sea_km)))
    hover = {"hoverinfo": "text", "hoveron": "points", "hovertext": ["", *texts, ""]}
    rim = {"width": 1.5, "color": theme.INK}
    traces = [
        _land(cut.x_km, cut.ground_km, y_span[0], theme.GROUND) | hover,
        drawing(
            rounded(cut.x_km[::10]), rounded(1000 * cut.sea_km[::10], 1), line=theme.SEA.line()
        ),
    ]
    if cut.beside_km is not None:
        traces.insert(0, _land(cut.x_km, cut.beside_km, y_span[0], theme.BESIDE.colour))
    for hop in result.hops:
        traces += _rays([ray for ray in cut.rays if ray.hop == hop], theme.HOPS[hop])
    traces += [
        outline(orbits, theme.ORBIT),
        markers(cut.sites * (1, 1000), "triangle-up", 11, theme.INK),
        markers([each.mean(axis=0) for each in orbits], "diamond-wide", 12, theme.PAPER, line=rim),
    ]
    labels = [
        label(site_label(scenario, end), x_km, 1000 * y_km, xanchor=side, yanchor="top", yshift=-7)
        for end, (x_km, y_km), side in zip(ENDS, cut.sites.tolist(), ("left", "right"), strict=True)
    ]
    too_low = path.uav_height_km < result.min_uav_height_km
    text = f"UAV{'s' * (path.relays > 1)} at {metres(path.uav_height_km)}" + ": too low" * too_low
    middle, top_m = label_share(float(np.mean(path.centres_km)), x_span), np.max(orbits, (0, 1))[1]
    labels.append(label(text, middle, float(top_m), xref="paper", xanchor="center", yshift=13))
    if cut.obstacle is not None:
        x_km, y_m = cut.obstacle[0], 1000 * cut.obstacle[1]
        traces.append(obstacle_marker(x_km, y_m))
        placing = {"xanchor": "right" if x_km > path.distance_km / 2 else "left", "yshift": 6}
        labels.append(label("obstacle", x_km, y_m, theme.TARGET.colour, yanchor="bottom") | placing)
    for void_km in cut.x_km[np.isnan(cut.ground_km)][:1].tolist():
        placing = {"yref": "paper", "xanchor": "left", "yanchor": "bottom"}
        labels.append(note("no data", void_km, 0.02, theme.TARGET.colour, **placing))
    x_axis = axis("Distance from source (km)", x_span, showgrid=False)
    chart = figure(traces, x_axis, axis(HEIGHT_TITLE, y_span, tickformat=","), annotations=labels)
    chart["layout"]["margin"]["l"] = 66  # for ticks in thousands
    return chart


def close_up_chart(near: CloseUp, end: str) -> Json:
    """Return the ray that grazes the obstacle."""
    ray_m = 1000 * near.ray.y_km
    low_m = min(float(ray_m.min()), float(np.nanmax(1000 * near.ground_km)))
    room_m = 0.15 * float(np.ptp(ray_m)) + 2000 * float(near.ray.clearance_km.max()) + 2
    y_span = low_m - room_m, float(ray_m.max()) + room_m
    now = replace(theme.HOPS[near.ray.hop], title="At the current height")
    touching = int(np.nanargmax(near.ground_km - near.ray.y_km + near.ray.clearance_km))
    traces = [
        _land(near.run_km, near.ground_km, y_span[0], theme.GROUND),
        *_rays([near.ray], theme.MIN_RAY),
        outline([np.column_stack([near.run_km, 1000 * near.present_km])], now),
        obstacle_marker(float(near.run_km[touching]), 1000 * float(near.ground_km[touching])),
    ]
    x_axis = axis(
        f"Distance from the {end} (km)", (near.run_km[0], near.run_km[-1]), showgrid=False
    )
    return figure(traces, x_axis, axis("m above sea level", y_span, tickformat=","))


def site_label(scenario: Scenario, end: str) -> str:
    """Return a site's name or role. Plotly reads tags in labels, so the user's text is escaped."""
    name = getattr(scenario.site, end).name
    short = name if len(name) <= LABEL_CHARACTERS else f"{name[: LABEL_CHARACTERS - 1]}…"
    return escape(short, quote=False) or end.capitalize()


def obstacle_marker(x: float, y: float) -> Json:
    """Return the ring that marks the obstacle."""
    ring = markers([(x, y)], "circle-open", 12, theme.TARGET.colour, line={"width": 2.5})
    return ring | {"name": "Obstacle", "showlegend": True}


def _ground_text(x_km: float, height_m: float) -> str:
    return f"{x_km:.2f} km: " + ("no data" if np.isnan(height_m) else f"{height_m:z,.0f} m AMSL")


def _land(x_km: Floats, height_km: Floats, bottom_m: float, colour: str) -> Json:
    y_m = np.nan_to_num(1000 * height_km, nan=bottom_m)
    return area(
        rounded([x_km[0], *x_km, x_km[-1]], 4), rounded([bottom_m, *y_m, bottom_m], 2), colour
    )


def _rays(rays: list[Ray], stroke: theme.Stroke) -> list[Json]:
    def edge(ray: Ray, side: int) -> Floats:
        return np.column_stack([ray.x_km, 1000 * (ray.y_km + side * ray.clearance_km)])

    zones = [np.vstack([edge(ray, -1), edge(ray, 1)[::-1]]) for ray in rays]
    lines = [edge(ray, 0)[[0, -1]] for ray in rays]
    return [area(*joined(zones), stroke.tint(0.25)), outline(lines, stroke, 1.5)]
