"""The terrain between the sites, seen from the side."""

from html import escape

import numpy as np

from backhaul_core.analysis.evaluation import Evaluation
from backhaul_core.analysis.studies.path_profile import CloseUp, PathProfile, Ray
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.derived import ENDS
from backhaul_core.typing import Floats, Json
from layouts import theme
from layouts.figures.base import area, axis, drawing, figure, joined, label_share, note, rounded

HEIGHT_TITLE = "m AMSL, plus Earth bulge"
LABEL_CHARACTERS = 28


def profile_chart(scenario: Scenario, result: Evaluation, cut: PathProfile) -> Json:
    """Return the ground, the rays with their Fresnel zones, the orbits and the obstacle."""
    path = scenario.path
    levels_km = [cut.ground_km, cut.sites[:, 1], *(y_km for _, y_km in cut.orbits), np.zeros(1)]
    levels_km += [] if cut.beside_km is None else [cut.beside_km]
    heights_m = 1000 * np.concatenate(levels_km)
    room_m = 0.14 * float(np.nanmax(heights_m) - np.nanmin(heights_m)) + 10
    y_span = float(np.nanmin(heights_m)) - room_m, float(np.nanmax(heights_m)) + room_m
    beside_km = 0.02 * float(np.ptp(cut.x_km))
    x_span = float(cut.x_km[0]) - beside_km, float(cut.x_km[-1]) + beside_km

    traces = (
        []
        if cut.beside_km is None
        else [_land(cut.x_km, cut.beside_km, y_span[0], theme.BESIDE.colour)]
    )
    true_m = np.round(1000 * (cut.ground_km - cut.sea_km))
    hover = {
        "hoverinfo": "text",
        "hoveron": "points",
        "hovertext": ["", *map(_ground_text, cut.x_km, true_m), ""],
    }
    traces.append(_land(cut.x_km, cut.ground_km, y_span[0], theme.GROUND) | hover)
    traces.append(
        drawing(rounded(cut.x_km[::10]), rounded(1000 * cut.sea_km[::10], 1), line=theme.SEA.line())
    )
    for hop in result.hops:
        traces += _rays([ray for ray in cut.rays if ray.hop == hop], theme.HOPS[hop])
    orbits = [np.column_stack([x_km, 1000 * y_km]) for x_km, y_km in cut.orbits]
    traces.append(
        drawing(*joined(orbits), line=theme.ORBIT.line(), name=theme.ORBIT.title, showlegend=True)
    )
    marker = {"symbol": "triangle-up", "size": 11, "color": theme.INK}
    traces.append(drawing(*joined([cut.sites * (1, 1000)]), mode="markers", marker=marker))

    centres = {
        "symbol": "diamond-wide",
        "size": 12,
        "color": theme.PAPER,
        "line": {"width": 1.5, "color": theme.INK},
    }
    traces.append(
        drawing(*joined([[orbit.mean(axis=0) for orbit in orbits]]), mode="markers", marker=centres)
    )
    backed = {"bgcolor": theme.LABEL_BACKING}
    labels = [
        note(site_label(scenario, end), x_km, 1000 * y_km, theme.INK, **backed)
        | {"xanchor": side, "yanchor": "top", "yshift": -7}
        for end, (x_km, y_km), side in zip(ENDS, cut.sites.tolist(), ("left", "right"), strict=True)
    ]
    middle_km, top_m = (
        float(np.mean(path.centres_km)),
        float(max(orbit[:, 1].max() for orbit in orbits)),
    )
    text = f"UAV at {path.uav_height_km:g} km" + ": too low" * (
        path.uav_height_km < result.min_uav_height_km
    )
    labels.append(
        note(
            text,
            label_share(middle_km, x_span),
            top_m,
            theme.INK,
            xref="paper",
            xanchor="center",
            yshift=13,
            **backed,
        )
    )
    if cut.obstacle is not None:
        x_km, y_m = cut.obstacle[0], 1000 * cut.obstacle[1]
        traces.append(obstacle_marker(x_km, y_m))
        side = "right" if x_km > path.distance_km / 2 else "left"
        labels.append(
            note(
                "obstacle",
                x_km,
                y_m,
                theme.TARGET.colour,
                xanchor=side,
                yanchor="bottom",
                yshift=6,
                **backed,
            )
        )
    if np.isnan(cut.ground_km).any():
        void_km = float(cut.x_km[np.isnan(cut.ground_km)][0])
        labels.append(
            note(
                "no data",
                void_km,
                0.02,
                theme.TARGET.colour,
                yref="paper",
                xanchor="left",
                yanchor="bottom",
            )
        )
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
    traces = [
        _land(near.run_km, near.ground_km, y_span[0], theme.GROUND),
        *_rays([near.ray], theme.MIN_RAY),
    ]
    now = {
        "line": theme.HOPS[near.ray.hop].line(),
        "name": "At the current height",
        "showlegend": True,
    }
    traces.append(drawing(rounded(near.run_km, 4), rounded(1000 * near.present_km, 2)) | now)
    touching = int(np.nanargmax(near.ground_km - near.ray.y_km + near.ray.clearance_km))
    traces.append(
        obstacle_marker(float(near.run_km[touching]), 1000 * float(near.ground_km[touching]))
    )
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
    marker = {
        "symbol": "circle-open",
        "size": 12,
        "color": theme.TARGET.colour,
        "line": {"width": 2.5},
    }
    return drawing([x], [y], mode="markers", marker=marker, name="Obstacle", showlegend=True)


def _ground_text(x_km: float, height_m: float) -> str:
    return f"{x_km:.2f} km: " + (
        "no data" if np.isnan(height_m) else f"{height_m:z,.0f} m above sea level"
    )


def _land(x_km: Floats, height_km: Floats, bottom_m: float, colour: str) -> Json:
    y_m = np.nan_to_num(1000 * height_km, nan=bottom_m)
    return area(
        rounded([x_km[0], *x_km, x_km[-1]], 4), rounded([bottom_m, *y_m, bottom_m], 2), colour
    )


def _rays(rays: list[Ray], stroke: theme.Stroke) -> list[Json]:
    zones = [
        np.column_stack(
            [
                [*ray.x_km, *ray.x_km[::-1]],
                1000
                * np.concatenate(
                    [ray.y_km - ray.clearance_km, (ray.y_km + ray.clearance_km)[::-1]]
                ),
            ]
        )
        for ray in rays
    ]
    lines = [np.column_stack([ray.x_km, 1000 * ray.y_km])[[0, -1]] for ray in rays]
    named: Json = {"name": stroke.title, "showlegend": True}
    return [
        area(*joined(zones), stroke.tint(0.25)),
        drawing(*joined(lines), line=stroke.line(1.5), **named),
    ]
