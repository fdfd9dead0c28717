"""Axis ranges: round, so that they seldom change, and held during a drag."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from backhaul_core.analysis.chain import END_TO_END, Curves
from backhaul_core.analysis.exploration import Evaluated, Exploration
from backhaul_core.physics.numerics import round_step
from backhaul_core.reporting.hardware_wording import CapacityUnit
from backhaul_core.typing import Json
from layouts.figures.base import ORBIT_ANGLE_TITLE, Range, axis
from layouts.figures.outage import outage_decades

Axes = dict[str, Range]
DRAG_DECADES_UNDER_TARGET = 3
EXACT_FIT_DECADES = 4  # a longer outage axis moves in steps of two, or every step would rescale it


@dataclass(frozen=True)
class _Fit:
    """A range that suits the data, and the part of the data that must never leave the chart."""

    suits: Range
    needs: Range
    grows_to: Range | None = None
    """What a held range must hold once it is too small, if more than `suits`."""


def choose_axes(views: list[Exploration], held: Axes | None = None) -> Axes:
    """Return the ranges for the first view and its pinned. A held range only grows, if it must."""
    axes = {}
    for name, fit in _fits(views).items():
        if held is None or name not in held:
            axes[name] = fit.suits
            continue
        low, high = held[name]
        if not (low <= fit.needs[0] and fit.needs[1] <= high):
            wider = fit.grows_to or fit.suits
            low, high = min(low, wider[0]), max(high, wider[1])
        axes[name] = (low, high)
    return axes


def _fits(views: list[Exploration]) -> dict[str, _Fit]:
    view, path, region = views[0], views[0].scenario.path, views[0].region
    target = view.scenario.radio.outage_target
    hop_capacity = max(
        capacity_scale(view, each)
        * max(curve.max() for curve in each.orbit.curves.capacity.values())
        for each in views
    )
    capacity = float(view.length.curves.capacity[END_TO_END].max()) * capacity_scale(view, view)
    if view.shannon:
        bound = float(view.shannon[0].max()) * capacity_scale(view, view)
        hop_capacity = max(hop_capacity, 0.9 * bound)
    longest_km = max(float(each.length.uplink_length_km[-1]) for each in views)

    radius_km = path.orbit_diameter_km / 2
    west_km = min(path.orbit_centre_km - radius_km, 0.0)
    east_km = max(path.orbit_centre_km + path.chain_length_km + radius_km, path.distance_km)
    pad_km = 0.07 * (east_km - west_km)
    sites_km = (path.source_height_km, path.destination_height_km)
    highest_km = max(path.uav_height_km, *sites_km)
    top_km = round_up(1.3 * max(highest_km, min(view.evaluation.min_uav_height_km, 25.0)), 5)

    return {
        "outage_log10": _outage_fit([each.orbit.curves for each in views], target),
        "outage_by_length_log10": _outage_fit([each.length.curves for each in views], target),
        "capacity": _Fit(
            (0.0, round_up(max(1.2 * hop_capacity, 1.2 * capacity, 1.0), 8)), (0.0, capacity)
        ),
        "length_km": _Fit(
            (0.0, round_up(longest_km, 10)),
            (0.0, float(view.orbit.curves.length_km["uplink"].max())),
        ),
        "side_x_km": _Fit((west_km - pad_km, east_km + pad_km), (west_km, east_km)),
        "side_y_km": _Fit(
            (min(*sites_km, 0.0) - 0.12 * top_km, top_km), (min(sites_km), highest_km)
        ),
        "map_x_km": _Fit((0.0, max(path.free_span_km, 0.01)), (0.0, path.orbit_centre_km)),
        "map_y_km": _Fit((0.0, float(region.uav_height_km[-1])), (0.0, path.uav_height_km)),
    }


def _outage_fit(sweeps: list[Curves], target: float) -> _Fit:
    """A hop that is far better than the chain does not stretch the axis."""
    chains = [each.outage[END_TO_END] for each in sweeps]
    deepest = min(float(each.min()) for each in chains) / 10
    hops = [np.maximum([*each.outage.values()], deepest) for each in sweeps]
    # In a drag the axis opens once, to a range that any further move stays in.
    floor_log = math.floor(math.log10(target)) - DRAG_DECADES_UNDER_TARGET
    worst_log = math.log10(max(float(chains[0].max()), 10.0**floor_log)) - 1e-9
    needs = sorted([max(worst_log, floor_log), math.log10(target) - 1e-9])
    low_log, top_log = outage_decades(hops, target, depth=12)
    if top_log - low_log > EXACT_FIT_DECADES:
        low_log -= (top_log - low_log) % 2
    return _Fit((low_log, top_log), (needs[0], needs[1]), (floor_log, 0))


def capacity_scale(view: Evaluated, drawn: Evaluated) -> float:
    """Return what turns a drawn scenario's capacity into the unit of the view's charts."""
    return drawn.scenario.radio.bandwidth_mhz if view.scenario.radio.modem else 1.0


def angle_axis() -> Json:
    """Return the axis of the half orbit."""
    return axis(ORBIT_ANGLE_TITLE, (0, 180), dtick=45, ticksuffix="°", hoverformat=".0f")


def length_axis(span_km: Range) -> Json:
    """Return the axis of the uplink's length."""
    title = "Uplink length L<sub>s</sub> (km)"
    return axis(title, span_km, unifiedhovertitle={"text": "%{x:.2f} km"})


def capacity_axis(curves: Sequence[ArrayLike], unit: CapacityUnit) -> Json:
    """Return an axis of round numbers that is close round the curves, which are in its unit."""
    step = round_step(unit.scale)
    least = min((float(np.min(curve)) for curve in curves), default=0.0) / step
    most = max((float(np.max(curve)) for curve in curves), default=0.0) / step
    span = (math.floor(least) - 0.05) * step, (math.floor(most + 0.1) + 1.05) * step
    return axis(unit.label, span)


def round_up(value: float, max_steps: int) -> float:
    """Return a round end for an axis from 0."""
    step = round_step(value / max_steps)
    return math.ceil(value / step) * step
