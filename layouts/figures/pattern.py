"""An antenna's pattern, with its pointing error laid over it."""

import math

import numpy as np

from backhaul_core.physics.antenna import Beam, gain_dbi
from backhaul_core.typing import Floats, Json
from layouts import theme
from layouts.figures.axes import round_up
from layouts.figures.base import (
    Range,
    axis,
    colour_bar,
    curve,
    drawing,
    figure,
    joined,
    markers,
    rounded,
)

DEPTH_DB = 40
GRID_POINTS, WIRE_POINTS, CUT_POINTS = 81, 41, 361
NEAR_BEAMWIDTHS = 4
SIGMAS = (1, 2, 3)
TITLES = {side: f"Pointing error in {side} (°)" for side in "xy"}
HOVER = "x %{x:.3~r}°, y %{y:.3~r}°: %{z:.1f} dBi<extra></extra>"


def surface(antenna: Beam) -> Json:
    """Return gain as a surface that can be rotated. It needs WebGL."""
    rings = [
        {"type": "scatter3d", "mode": "lines", "hoverinfo": "skip", "showlegend": False}
        | {"x": rounded(x), "y": rounded(y), "z": rounded(_gain_dbi(antenna, x, y) + 0.4)}
        | {"line": {"color": theme.ERROR_RING, "width": 5}}
        for x, y in _ellipses(antenna)
    ]
    scene = {
        "xaxis": {"title": {"text": "x (°)"}},
        "yaxis": {"title": {"text": "y (°)"}},
        "zaxis": {"title": {"text": "Gain (dBi)"}},
        "aspectmode": "cube",
        "camera": {"eye": {"x": 1.45, "y": -2.35, "z": 1.2}},
        "dragmode": "turntable",
    }
    hidden = {"visible": False}
    trace = _gain_grid(antenna) | {"type": "surface", "showscale": False}
    trace["cmin"], trace["cmax"] = _gain_span(antenna)
    # The revision keeps the user's viewpoint while a slider moves.
    chart = figure([trace, *rings], hidden, hidden, scene=scene, uirevision="pattern")
    chart["layout"] |= {"margin": {"l": 0, "r": 0, "t": 0, "b": 0}, "dragmode": "turntable"}
    return chart


def wireframe(antenna: Beam) -> Json:
    """Return the same surface from a fixed viewpoint, for a browser without WebGL."""
    reach_deg, (low_dbi, _) = _reach_deg(antenna), _gain_span(antenna)

    def projected(x_deg: Floats, y_deg: Floats) -> tuple[list[float | None], list[float | None]]:
        height = (_gain_dbi(antenna, x_deg, y_deg) - low_dbi) / DEPTH_DB
        across, away = (x_deg + 0.45 * y_deg) / reach_deg, y_deg / reach_deg
        return joined([np.column_stack([across, 0.45 * away + 1.1 * height])])

    x_deg = np.linspace(-reach_deg, reach_deg, GRID_POINTS)
    # Drawn from the back, so that each filled slice hides what lies behind it.
    slices = []
    for y_deg in np.linspace(reach_deg, -reach_deg, WIRE_POINTS).tolist():
        across, up = projected(x_deg, np.full(x_deg.size, y_deg))
        ground = 0.45 * y_deg / reach_deg
        style = {"fill": "toself", "fillcolor": theme.PAPER, "line": theme.CUTS["x"].line(1)}
        slices.append(drawing([across[0], *across, across[-1]], [ground, *up, ground], **style))
    rings = [
        drawing(*projected(x, y), line={"color": theme.ERROR_RING}) for x, y in _ellipses(antenna)
    ]
    x_axis = axis(f"x across and y away, ±{reach_deg:g}°", (-1.5, 1.5), showticklabels=False)
    y_axis = axis(f"Gain, over {DEPTH_DB} dB", (-0.5, 1.6), showticklabels=False)
    return figure([*slices, *rings], x_axis | {"showgrid": False}, y_axis | {"showgrid": False})


def footprint(antenna: Beam) -> Json:
    """Return gain as colour under the ellipses of the pointing error."""
    trace = _gain_grid(antenna) | {"type": "heatmap", "zsmooth": "best"}
    trace["zmin"], trace["zmax"] = _gain_span(antenna)
    trace["colorbar"] = colour_bar("Gain (dBi)") | {"len": 0.5, "xpad": 10}
    outlines = joined([np.column_stack(ellipse) for ellipse in _ellipses(antenna)])
    line = {"color": theme.ERROR_RING, "width": 1.8}
    bias = markers([(antenna.mu_x_deg, antenna.mu_y_deg)], "circle", 4, theme.ERROR_RING)
    span = (-_reach_deg(antenna), _reach_deg(antenna))
    square = {"showgrid": False, "constrain": "domain"}
    chart = figure(
        [trace, drawing(*outlines, line=line), bias],
        axis(TITLES["x"], span, **square),
        axis(TITLES["y"], span, scaleanchor="x", **square),
    )
    chart["layout"]["margin"] |= {"l": 46, "r": 58}
    return chart


def cuts(antenna: Beam, sides: str = "xy", reach_deg: float | None = None) -> Json:
    """Return gain along x and along y, thick where the pointing error mostly lies."""
    reach_deg, traces = reach_deg or _reach_deg(antenna), []
    for side in sides:
        stroke = theme.CUTS[side]
        bias, jitter = (getattr(antenna, f"{name}_{side}_deg") for name in ("mu", "sigma"))
        # A beam far narrower than its jitter would fall between evenly spaced points.
        near_deg = NEAR_BEAMWIDTHS * antenna.pattern.beamwidth_deg["xy".index(side)]
        lobes_deg = np.linspace(-near_deg, near_deg, CUT_POINTS // 2 * (4 * near_deg < reach_deg))
        likely_deg = bias + SIGMAS[-1] * jitter * np.linspace(-1, 1, CUT_POINTS // 2)
        for angle_deg, thick in (
            (np.union1d(np.linspace(-reach_deg, reach_deg, CUT_POINTS), lobes_deg), False),
            (likely_deg, True),
        ):
            errors = (angle_deg, 0 * angle_deg) if side == "x" else (0 * angle_deg, angle_deg)
            x, y = rounded(angle_deg), rounded(_gain_dbi(antenna, *errors), 2)
            if thick:
                traces.append(drawing(x, y, line={"color": stroke.tint(0.4), "width": 8}))
            else:
                traces.append(curve(stroke, x, y=y, hovertemplate="%{x:.3~r}°: %{y} dBi"))
    low_dbi, high_dbi = _gain_span(antenna)
    x_axis = axis("Pointing error (°)", (-reach_deg, reach_deg))
    return figure(traces, x_axis, axis("Gain (dBi)", (low_dbi, high_dbi + 2)))


def _reach_deg(antenna: Beam) -> float:
    """Return an angle that holds the first side lobes and the pointing error."""
    lobes_deg = 2.3 * max(antenna.pattern.beamwidth_deg)
    error_deg = max(float(np.abs(side).max()) for side in _ellipses(antenna)[-1])
    reach_deg = max(lobes_deg, 1.15 * error_deg)
    return min(round(round_up(reach_deg, 10), 6), 80)


def _gain_span(antenna: Beam) -> Range:
    peak_dbi = antenna.pattern.peak_gain_dbi
    return peak_dbi - DEPTH_DB, peak_dbi


def _gain_dbi(antenna: Beam, x_deg: Floats, y_deg: Floats) -> Floats:
    return np.maximum(gain_dbi(antenna.pattern, x_deg, y_deg), _gain_span(antenna)[0])


def _gain_grid(antenna: Beam) -> Json:
    # Four points to a lobe, within what a browser draws at once.
    lobes = 2 * _reach_deg(antenna) / min(antenna.pattern.beamwidth_deg)
    points = min(max(GRID_POINTS, 2 * math.ceil(2 * lobes) + 1), 2 * GRID_POINTS - 1)
    angle_deg = np.linspace(-1, 1, points) * _reach_deg(antenna)
    return {
        "x": rounded(angle_deg),
        "y": rounded(angle_deg),
        "z": rounded(_gain_dbi(antenna, angle_deg, angle_deg[:, None]), 1),
        "colorscale": "Viridis",
        "hovertemplate": HOVER,
    }


def _ellipses(antenna: Beam) -> list[tuple[Floats, Floats]]:
    turn = np.linspace(0, 2 * np.pi, 91)
    return [
        (
            antenna.mu_x_deg + sigmas * antenna.sigma_x_deg * np.cos(turn),
            antenna.mu_y_deg + sigmas * antenna.sigma_y_deg * np.sin(turn),
        )
        for sigmas in SIGMAS
    ]
