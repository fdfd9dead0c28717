"""The map of ready and feasible designs over orbit centre and UAV height."""

import math
from functools import lru_cache
from itertools import pairwise
from typing import cast

import numpy as np
from contourpy import FillType, LineType, SerialContourGenerator, ZInterp

from backhaul_core.analysis.checks import CHECK_TITLES, PAPER_CHECKS
from backhaul_core.analysis.exploration import Exploration
from backhaul_core.physics.numerics import round_step
from backhaul_core.pointing.loss import MIN_OUTAGE
from backhaul_core.reporting.hardware_wording import capacity_unit
from backhaul_core.reporting.verdict_wording import faults_text
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.editing import CENTRE, HEIGHT, limits_now
from backhaul_core.typing import Floats, Ints, Json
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

NOTABLE_RAIN_DB = 3.0


class _Cells:
    """Where the map's cells lie."""

    def __init__(self, centre_km: Floats, height_km: Floats) -> None:
        self.padded_km = np.empty((2, height_km.size + 2, centre_km.size + 2))
        self.padded_km[0], self.padded_km[1] = _padded(centre_km), _padded(height_km)[:, None]
        (x_km, columns), (y_km, rows) = _even(centre_km), _even(height_km)
        self.drawn_km = {"x": rounded(x_km, 9), "y": rounded(y_km, 9)}
        # Flat indices, by which a result's grid is padded, or put on the even steps.
        self.drawn = rows[:, None] * centre_km.size + columns
        rows, columns = _with_ends_twice(height_km.size), _with_ends_twice(centre_km.size)
        self.padded = rows[:, None] * centre_km.size + columns


@lru_cache(maxsize=4)  # most sliders leave the cells as they are
def _cells(centre_km: bytes, height_km: bytes) -> _Cells:
    return _Cells(np.frombuffer(centre_km), np.frombuffer(height_km))


def feasible_region_map(view: Exploration, pinned: Exploration | None, axes: Axes) -> Json:
    """Return capacity as colour, masked where a constraint fails, with the design marked."""
    region, scenario = view.region, view.scenario
    cells = _cells(region.orbit_centre_km.tobytes(), region.uav_height_km.tobytes())
    target = scenario.radio.outage_target
    missed, target_lines = _positive_part(cells, _decades(region.worst_outage, target))
    under_margin, over_ceiling, out_of_sight, sight_line = _height_limits(
        cells,
        region.min_uav_height_km.tobytes(),
        scenario.requirements.height_margin_m / 1000,
        scenario.flight.ceiling_km,
        2 * axes["map_y_km"][1],
    )
    traces = [
        _capacity_cells(view, cells),
        area(*joined(_link_not_ready(view, cells)), theme.NOT_READY_FILL),
        under_margin,
        over_ceiling,
        area(*joined(missed), theme.INFEASIBLE_FILL),
        out_of_sight,
        outline(target_lines, theme.TARGET),
        sight_line,
    ]
    labels = _zone_labels(view)
    if pinned is not None:
        labels.append(_marker_label("pinned", pinned.scenario, axes, above=True))
        traces.append(_design_marker(pinned.scenario, theme.PINNED.title, theme.PINNED.colour))
    labels.append(_marker_label("this design", scenario, axes, above=False))
    traces.append(_design_marker(scenario, "This design", theme.PAPER))

    chart = figure(
        traces,
        axis(axis_title(CENTRE), axes["map_x_km"], showgrid=False),
        axis(axis_title(HEIGHT), axes["map_y_km"], showgrid=False),
        annotations=labels,
        meta={"clickLimits": {key: limits_now(scenario, key) for key in (CENTRE, HEIGHT)}},
    )
    chart["layout"]["margin"] |= {"r": 62, "l": 46}
    return chart


@lru_cache(maxsize=4)
def _height_limits(
    cells: _Cells, min_km: bytes, margin_km: float, ceiling_km: float, top_km: float
) -> tuple[Json, Json, Json, Json]:
    """Return the zones under the height margin, over the ceiling and out of sight, and its line."""
    centre_km, bottom_km = cells.padded_km[0, 0], cells.padded_km[1, 0, 0]
    sight_km = np.frombuffer(min_km)[_with_ends_twice(centre_km.size - 2)]
    sight = np.array([centre_km, np.minimum(sight_km, top_km)]).T
    ceiling = np.array([(x_km, min(ceiling_km, top_km)) for x_km in centre_km[[0, -1]]])
    raised = sight + np.array([0.0, margin_km])

    def between(border: Floats, level_km: float) -> Floats:
        return np.concatenate([border, [(centre_km[-1], level_km), (centre_km[0], level_km)]])

    return (
        area(*joined([between(raised, bottom_km)] * bool(margin_km)), theme.NOT_READY_FILL),
        area(*joined([between(ceiling, top_km)]), theme.NOT_READY_FILL),
        area(*joined([between(sight, bottom_km)]), theme.NO_SIGHT_FILL),
        outline([sight], theme.SIGHT),
    )


def _decades(outage: Floats, target: float) -> Floats:
    return np.asarray(np.log10(np.maximum(outage, MIN_OUTAGE) / target))


def _link_not_ready(view: Exploration, cells: _Cells) -> list[Floats]:
    """Return the polygons in which a check fails that asks more than the outage target does."""
    region, required = view.region, view.scenario.requirements
    can_fly = all(view.evaluation.checks[name] for name in ("bank", "wind", "separation"))
    if can_fly and not (
        required.margin_db or required.rain_height_margin_m or required.rate_mbit_s
    ):
        return []
    short = _decades(region.outage_with_margins, view.scenario.radio.outage_target)
    if required.rate_mbit_s:
        scale_mbit_s = max(required.rate_mbit_s, 1.0)
        short = np.maximum(short, (required.rate_mbit_s - region.min_rate_mbit_s) / scale_mbit_s)
    return _positive_part(cells, short if can_fly else np.ones_like(short))[0]


def _positive_part(cells: _Cells, grid: Floats) -> tuple[list[Floats], list[Floats]]:
    """Return the polygons in which a grid is positive, and the lines on which it is zero."""
    padded = grid.take(cells.padded)
    # The checks of `contour_generator` take longer than the contours.
    contours = SerialContourGenerator(
        cells.padded_km[0],
        cells.padded_km[1],
        padded,
        np.zeros(padded.shape, bool),
        corner_mask=False,
        line_type=LineType.Separate,
        fill_type=FillType.OuterOffset,
        quad_as_tri=False,
        z_interp=ZInterp.Linear,
    )
    outlines, offsets = cast("tuple[list[Floats], list[Ints]]", contours.filled(0.0, np.inf))
    rings = [
        outer[start:end]
        for outer, starts in zip(outlines, offsets, strict=True)
        for start, end in pairwise(starts.tolist())
    ]
    return rings, cast("list[Floats]", contours.lines(0.0))


def _zone_labels(view: Exploration) -> list[Json]:
    """Name each excluded zone in a corner that it holds, or say that nothing is ready."""
    region = view.region
    paper = {"xref": "paper", "yref": "paper"}
    labels = []
    if not region.in_sight[1].any():
        labels.append(note("below minimum altitude", 0.02, 0.01, theme.SIGHT.colour, **paper))
    missed = region.worst_outage[-1] >= view.scenario.radio.outage_target
    if not region.ready.any():
        text = "No orbit on this map is feasible.<br>Change the antennas, power or path."
        if any(hop.rain_loss_db >= NOTABLE_RAIN_DB for hop in view.evaluation.hops.values()):
            text = "No orbit on this map is feasible<br>with these radios in this rain."
        if region.feasible.any():
            text = "No orbit on this map is ready."
        elif view.evaluation.outage_is_bound and not view.evaluation.outage_met:
            text = "No orbit on this map can be confirmed.<br>Use more samples."
        labels.append(note(text, 0.5, 0.97, theme.INK, bgcolor=theme.PAPER, **paper))
    elif (missed & region.in_sight[-1])[: missed.size // 3].all():
        labels.append(note("outage too high", 0.02, 0.99, theme.TARGET.colour, **paper))
    return labels


def _capacity_cells(view: Exploration, cells: _Cells) -> Json:
    region, unit = view.region, capacity_unit(view.scenario)
    capacity, step = region.mean_capacity * unit.scale, round_step(unit.scale / 5)
    # The colours span the designs that show through the mask.
    shown = capacity[region.ready] if region.ready.any() else np.zeros(1)
    lowest = math.floor(shown.min() / step) * step
    # Few of the 512 combinations of checks occur, so each is worded once.
    holds = np.array([*region.checks.values()]).reshape(len(region.checks), -1)
    codes = (2.0 ** np.arange(len(holds)) @ holds).astype(np.intp)
    occurs = np.bincount(codes) > 0
    states = [_cell_text(code, unit.name) for code in occurs.nonzero()[0].tolist()]
    return {
        "type": "heatmap",
        **cells.drawn_km,
        # Where capacity was not computed, the mask hides the cell.
        "z": capacity.take(cells.drawn).round(unit.decimals),
        # The browser looks the words up, since they would be half of the whole reply.
        "customdata": (occurs.cumsum() - 1)[codes.take(cells.drawn)],
        "meta": {"words": states, "decimals": unit.decimals},
        "hovertemplate": "Centre %{x:.3~f} km, height %{y:.3~f} km<br>%{customdata}"
        "<br>Click to move here<extra></extra>",
        "showscale": bool(region.ready.any()),
        "colorscale": "Viridis",
        "zmin": lowest,
        "zmax": max(math.ceil(shown.max() / step) * step, lowest + step),
        "colorbar": colour_bar(f"Mean {unit.title.lower()} ({unit.name})"),
    }


@lru_cache(maxsize=512)
def _cell_text(code: int, unit: str) -> str:
    """As in the verdict, a link that is down has no capacity. The browser fills in `{z}`."""
    checks = {name: bool(code >> bit & 1) for bit, name in enumerate(CHECK_TITLES)}
    return f"{{z}} {unit}, " * all(checks[name] for name in PAPER_CHECKS) + faults_text(checks)


def _even(grid: Floats) -> tuple[Floats, Ints]:
    """Return even steps from 0 and the grid's nearest to each. Plotly draws those much faster."""
    step = round(_widest_step(grid), 9) if grid.size > 4 else 0.0
    even = step * np.arange(math.ceil(grid[-1] / step - 1e-6) + 1, dtype=float) if step else grid
    return even, np.abs(even[:, None] - grid).argmin(axis=1)


def _widest_step(grid: Floats) -> float:
    return float((grid[1:] - grid[:-1]).max())


def _padded(grid: Floats) -> Floats:
    """Extend a grid past its ends, so that the mask covers the outer cells whole."""
    step = _widest_step(grid) if grid.size > 1 else 1.0
    return np.concatenate([grid[:1] - step, grid, grid[-1:] + step])


@lru_cache(maxsize=8)
def _with_ends_twice(size: int) -> Ints:
    return np.array([0, *range(size), size - 1])


def _design_marker(scenario: Scenario, name: str, colour: str) -> Json:
    at_km = scenario.path.orbit_centre_km, scenario.path.uav_height_km
    dot = markers([at_km], "circle", 11, colour, line={"color": theme.INK, "width": 2.5})
    return dot | {"name": name, "showlegend": True, "cliponaxis": False}


def _marker_label(text: str, scenario: Scenario, axes: Axes, above: bool) -> Json:
    centre_km, height_km = scenario.path.orbit_centre_km, scenario.path.uav_height_km
    on_left = centre_km > 0.4 * axes["map_x_km"][1]
    beside = {"xanchor": "right" if on_left else "left", "xshift": -9 if on_left else 9}
    return label(text, centre_km, height_km) | ({"yshift": 16} if above else beside)
