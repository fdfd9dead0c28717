"""The map of feasible designs over orbit centre and UAV height."""

import math
from typing import cast

import numpy as np
from contourpy import contour_generator

from backhaul_core.analysis.exploration import Exploration
from backhaul_core.pointing.loss import MIN_OUTAGE
from backhaul_core.scenario import Scenario
from backhaul_core.typing import Floats, Json
from layouts import theme
from layouts.figures.axes import Axes
from layouts.figures.base import (
    area,
    axis,
    axis_title,
    colour_bar,
    figure,
    joined,
    label,
    markers,
    note,
    outline,
    rounded,
)

HOVER = (
    "Centre %{x} km, height %{y} km<br>%{z:.2f} bit/s/Hz, %{customdata}"
    "<br>Click to move here<extra></extra>"
)
# Indexed by 2·(outage misses the target) + (too low).
STATES = np.array(["feasible", "too low", "outage too high", "too low, outage too high"])


def feasible_region_map(view: Exploration, pinned: Exploration | None, axes: Axes) -> Json:
    """Return capacity as colour, masked where a constraint fails, with the design marked."""
    region, scenario = view.region, view.scenario
    centre_km, height_km = _padded(region.orbit_centre_km), _padded(region.uav_height_km)
    excess = np.log10(np.maximum(region.worst_outage, MIN_OUTAGE) / scenario.radio.outage_target)
    padded = np.pad(excess, 1, "edge")
    contours = contour_generator(
        centre_km, height_km, padded, line_type="Separate", fill_type="OuterOffset"
    )
    outlines, offsets = cast("tuple[list[Floats], list[Floats]]", contours.filled(0.0, np.inf))
    missed = [
        ring
        for points, starts in zip(outlines, offsets, strict=True)
        for ring in np.split(points, starts[1:-1].tolist())
    ]
    fine_km = np.linspace(centre_km[0], centre_km[-1], 161)
    min_km = scenario.path.geometry.min_altitude_km(fine_km)
    if scenario.site.terrain is not None:
        fine_km, min_km = centre_km, np.pad(region.min_uav_height_km, 1, "edge")
    sight = np.column_stack([fine_km, np.minimum(min_km, 2 * axes["map_y_km"][1])])
    hidden = np.vstack([sight, [(fine_km[-1], height_km[0]), (fine_km[0], height_km[0])]])

    traces = [
        _capacity_cells(view),
        area(*joined(missed), theme.INFEASIBLE_FILL),
        area(*joined([hidden]), theme.NO_SIGHT_FILL),
        outline(cast("list[Floats]", contours.lines(0.0)), theme.TARGET),
        outline([sight], theme.SIGHT),
    ]
    labels = _zone_labels(view)
    if pinned is not None:
        labels.append(_marker_label("pinned", pinned.scenario, axes, above=True))
        traces.append(_design_marker(pinned.scenario, theme.PINNED.title, theme.PINNED.colour))
    labels.append(_marker_label("this design", scenario, axes, above=False))
    traces.append(_design_marker(scenario, "This design", theme.PAPER))

    chart = figure(
        traces,
        axis(axis_title("path.orbit_centre_km"), axes["map_x_km"], showgrid=False),
        axis(axis_title("path.uav_height_km"), axes["map_y_km"], showgrid=False),
        annotations=labels,
    )
    chart["layout"]["margin"] |= {"r": 62, "l": 46}
    return chart


def _zone_labels(view: Exploration) -> list[Json]:
    """Name each excluded zone in a corner that it holds, or say that nothing is feasible."""
    region = view.region
    paper = {"xref": "paper", "yref": "paper"}
    labels = []
    if not region.in_sight[1].any():
        labels.append(note("below minimum altitude", 0.02, 0.01, theme.SIGHT.colour, **paper))
    missed = region.worst_outage[-1] >= view.scenario.radio.outage_target
    if not region.feasible.any() and not view.evaluation.feasible:
        text = "No orbit on this map is feasible.<br>Change the arrays, power or path."
        if view.evaluation.outage_is_bound and not view.evaluation.outage_met:
            text = "No orbit on this map can be confirmed.<br>Use more samples."
        labels.append(note(text, 0.5, 0.97, theme.INK, bgcolor=theme.PAPER, **paper))
    elif (missed & region.in_sight[-1])[: missed.size // 3].all():
        labels.append(note("outage too high", 0.02, 0.99, theme.TARGET.colour, **paper))
    return labels


def _capacity_cells(view: Exploration) -> Json:
    region = view.region
    # The colours span the designs that show through the mask.
    shown = region.mean_capacity[region.feasible] if region.feasible.any() else region.mean_capacity
    lowest = math.floor(shown.min() * 5) / 5
    state = 2 * (region.worst_outage >= view.scenario.radio.outage_target) + ~region.in_sight
    return {
        "type": "heatmap",
        "x": rounded(region.orbit_centre_km, 9),
        "y": rounded(region.uav_height_km, 9),
        "z": rounded(region.mean_capacity),
        "customdata": STATES[state].tolist(),
        "hovertemplate": HOVER,
        "showscale": bool(region.feasible.any()),
        "colorscale": "Viridis",
        "zmin": lowest,
        "zmax": max(math.ceil(shown.max() * 5) / 5, lowest + 0.2),
        "colorbar": colour_bar("Mean capacity (bit/s/Hz)"),
    }


def _padded(grid: Floats) -> Floats:
    """Extend a grid past its ends, so that the mask covers the outer cells whole."""
    step = float(np.diff(grid).max()) if grid.size > 1 else 1.0
    return np.concatenate([grid[:1] - step, grid, grid[-1:] + step])


def _design_marker(scenario: Scenario, name: str, colour: str) -> Json:
    at_km = scenario.path.orbit_centre_km, scenario.path.uav_height_km
    dot = markers([at_km], "circle", 11, colour, line={"color": theme.INK, "width": 2.5})
    return dot | {"name": name, "showlegend": True, "cliponaxis": False}


def _marker_label(text: str, scenario: Scenario, axes: Axes, above: bool) -> Json:
    centre_km, height_km = scenario.path.orbit_centre_km, scenario.path.uav_height_km
    on_left = centre_km > 0.4 * axes["map_x_km"][1]
    beside = {"xanchor": "right" if on_left else "left", "xshift": -9 if on_left else 9}
    return label(text, centre_km, height_km) | ({"yshift": 16} if above else beside)
