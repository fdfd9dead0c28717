"""Results over many positions at once: round the orbit, along the path, and over the map."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from backhaul_core.arrays import Floats
from backhaul_core.errors import ScenarioError
from backhaul_core.geometry import (
    HEIGHT_TOLERANCE_KM,
    hop_lengths_km,
    least_height_km,
    orbit_position_km,
)
from backhaul_core.least_height import least_height, least_heights_km
from backhaul_core.link import END_TO_END, ByHop, Chain, Curves
from backhaul_core.pointing import DEFAULT_METHOD, MethodLike
from backhaul_core.scenario import FIT_TOLERANCE_KM, PARAMETERS, Scenario

HEIGHT = PARAMETERS["path.uav_height_km"]
ORBIT_ANGLE_DEG = np.linspace(0.0, 180.0, 181)
PATH_POINTS = 161
INTERVAL_POINTS = 401
REGION_ANGLES = 13
REGION_VALUES_AT_ONCE = 32_000  # more would leave the processor's cache
REGION_MOST_STEPS = (70, 32)  # orbit centres, heights


@dataclass(frozen=True)
class OrbitSweep:
    """Results against the orbit angle θ_R1, from 0° to 180°. The other half mirrors them."""

    angle_deg: Floats
    curves: Curves


@dataclass(frozen=True)
class LengthSweep:
    """Results against the uplink length L_s, as the chain slides along the line between the sites.

    `accepted_km` holds the stretches of L_s where end-to-end outage is below target.
    `crossing_km` is the L_s at which uplink and downlink have equal capacity, if there is one.
    """

    uplink_length_km: Floats
    curves: Curves
    accepted_km: tuple[tuple[float, float], ...]
    crossing_km: float | None


@dataclass(frozen=True)
class FeasibleRegion:
    """Designs over L_sc × H_u. Each grid has a row for each height and a column for each centre."""

    orbit_centre_km: Floats
    uav_height_km: Floats
    min_uav_height_km: Floats
    worst_outage: Floats
    mean_capacity: Floats
    in_sight: NDArray[np.bool_]
    feasible: NDArray[np.bool_]


@dataclass(frozen=True)
class Glance:
    """The figures by which designs are compared."""

    worst_outage: float
    mean_capacity: float
    in_sight: bool
    feasible: bool


def orbit_mean(values: Floats) -> Floats:
    """Return the mean over the orbit of values at even angles from 0° to 180° (first axis)."""
    ends = (values[0] + values[-1]) / 2
    return np.asarray((values.sum(axis=0) - ends) / (len(values) - 1))


def clears_sight_line(uav_height_km: ArrayLike, least_km: ArrayLike) -> NDArray[np.bool_]:
    """Return whether the UAV is at or above the least height."""
    return np.asarray(np.subtract(uav_height_km, least_km) >= -HEIGHT_TOLERANCE_KM)


def orbit_sweep(scenario: Scenario, method: MethodLike = DEFAULT_METHOD) -> OrbitSweep:
    """Return each hop's and the end-to-end results at every degree of the orbit."""
    angle_deg = ORBIT_ANGLE_DEG.copy()
    position_km = orbit_position_km(scenario.path, scenario.path.orbit_centre_km, angle_deg)
    return OrbitSweep(angle_deg, Chain(scenario, method).curves(*position_km))


def orbit_snr_db(chain: Chain) -> ByHop:
    """Return each hop's aligned SNR at every degree of the orbit."""
    path = chain.scenario.path
    position_km = orbit_position_km(path, path.orbit_centre_km, ORBIT_ANGLE_DEG)
    return chain.aligned_snr_db(*position_km, path.uav_height_km)


def glance(scenario: Scenario) -> Glance:
    """Return what `evaluate` would by the exact method, without the rest of its work."""
    chain = Chain(scenario, DEFAULT_METHOD)
    snr_db = orbit_snr_db(chain)
    worst_outage = float(chain.outage(snr_db)[END_TO_END].max())
    in_sight = least_height(scenario).is_met
    return Glance(
        worst_outage=worst_outage,
        mean_capacity=float(orbit_mean(chain.capacity(snr_db)[END_TO_END])),
        in_sight=in_sight,
        feasible=in_sight and worst_outage < scenario.radio.outage_target,
    )


def length_sweep(scenario: Scenario, method: MethodLike = DEFAULT_METHOD) -> LengthSweep:
    """Return results as the first UAV slides from above the source towards the destination."""
    chain, path = Chain(scenario, method), scenario.path
    end_km = max(path.free_span_km, path.orbit_centre_km + path.orbit_diameter_km / 2)
    curves = chain.curves(np.linspace(0.0, end_km, PATH_POINTS), 0.0)
    length_km = curves.length_km["uplink"]
    lead = curves.capacity["uplink"] - curves.capacity["downlink"]
    crossings_km = _zeros_of(lead, length_km)
    return LengthSweep(
        uplink_length_km=length_km,
        curves=curves,
        accepted_km=_accepted_km(chain, end_km),
        crossing_km=crossings_km[0] if crossings_km else None,
    )


def feasible_region(
    scenario: Scenario,
    method: MethodLike = DEFAULT_METHOD,
    *,
    orbit_centre_km: ArrayLike | None = None,
    uav_height_km: ArrayLike | None = None,
) -> FeasibleRegion:
    """Return feasibility, worst outage and mean capacity over orbit centres and UAV heights.

    By default the grid has round steps, spans the path, and reaches well above the sight lines.
    """
    chain, path = Chain(scenario, method), scenario.path
    if orbit_centre_km is None:
        orbit_centre_km = _round_grid(0.0, path.free_span_km, REGION_MOST_STEPS[0])
    if uav_height_km is None:
        uav_height_km = _round_grid(HEIGHT.low, _region_top_km(scenario), REGION_MOST_STEPS[1])
    centre_km = _checked_axis("orbit_centre_km", orbit_centre_km, 0.0, path.free_span_km)
    height_km = _checked_axis("uav_height_km", uav_height_km, HEIGHT.low, HEIGHT.high)

    angle_deg = np.linspace(0.0, 180.0, REGION_ANGLES)
    along_km, across_km = orbit_position_km(path, centre_km, angle_deg[:, None, None])
    worst_outage, mean_capacity = np.empty((2, height_km.size, centre_km.size))
    rows_at_once = max(REGION_VALUES_AT_ONCE // max(along_km.size, 1), 1)
    for first in range(0, height_km.size, rows_at_once):
        rows = slice(first, first + rows_at_once)
        snr_db = chain.aligned_snr_db(along_km, across_km, height_km[rows, None])
        worst_outage[rows] = chain.outage(snr_db)[END_TO_END].max(axis=0)
        mean_capacity[rows] = orbit_mean(chain.capacity(snr_db)[END_TO_END])
    least_km = least_heights_km(scenario, centre_km)
    in_sight = clears_sight_line(height_km[:, None], least_km)
    return FeasibleRegion(
        orbit_centre_km=centre_km,
        uav_height_km=height_km,
        min_uav_height_km=least_km,
        worst_outage=worst_outage,
        mean_capacity=mean_capacity,
        in_sight=in_sight,
        feasible=in_sight & (worst_outage < scenario.radio.outage_target),
    )


def _region_top_km(scenario: Scenario) -> float:
    """Return a round height that a click on the map seldom changes."""
    path = scenario.path
    ends_km = np.array([0.0, path.free_span_km])
    sight_km = float(least_height_km(path, ends_km).max())
    if scenario.site.terrain is not None:
        # Next to a mountain no height will do, so the lower part of the border sets the scale.
        centres_km = _round_grid(0.0, path.free_span_km, REGION_MOST_STEPS[0])
        sight_km = float(np.median(least_heights_km(scenario, centres_km)))
    needed_km = max(path.uav_height_km, 1.25 * sight_km, path.free_span_km / 4)
    return next((top for top in (0.5, 1.0, 2.0, 4.0, 8.0, 16.0) if top >= needed_km), HEIGHT.high)


def _checked_axis(name: str, values: ArrayLike, low_km: float, high_km: float) -> Floats:
    axis_km = np.array(values, dtype=float, ndmin=1)
    if axis_km.ndim > 1 or not np.all(
        (axis_km >= low_km) & (axis_km <= high_km + FIT_TOLERANCE_KM)
    ):
        raise ScenarioError(f"{name} must be a list of numbers from {low_km:g} to {high_km:g} km")
    return axis_km


def round_step(least: float) -> float:
    """Return the smallest of 1, 2, 2.5 and 5 times a power of ten that is at least `least`."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(k * decade for k in (1, 2, 2.5, 5, 10) if k * decade >= least * (1 - 1e-9))


def _round_grid(low: float, high: float, most_steps: int) -> Floats:
    """Return both ends and the round values between them."""
    step = round_step(max(high, 1e-3) / most_steps)
    return np.unique(np.clip(np.round(np.arange(math.ceil(high / step) + 1) * step, 9), low, high))


def _accepted_km(chain: Chain, end_km: float) -> tuple[tuple[float, float], ...]:
    """Search only where both ground hops reach, so that a narrow stretch is not missed."""
    path = chain.scenario.path
    reach_km = []
    for name, site_km in (
        ("uplink", path.source_height_km),
        ("downlink", path.destination_height_km),
    ):
        length_km = chain.hops[name].max_length_km()
        if length_km is None:
            return ()
        reach_km.append(math.sqrt(length_km**2 - (path.uav_height_km - site_km) ** 2))
    first_km = max(path.free_span_km - reach_km[1], 0.0)
    last_km = min(reach_km[0], path.free_span_km + reach_km[1], end_km)
    if first_km >= last_km:
        return ()

    along_km = np.linspace(first_km, last_km, INTERVAL_POINTS)
    outage = chain.outage(chain.aligned_snr_db(along_km, 0.0, path.uav_height_km))[END_TO_END]
    spare = chain.scenario.radio.outage_target - outage
    uplink_km = hop_lengths_km(path, along_km, 0.0, path.uav_height_km)["uplink"]
    ends_km = _zeros_of(spare, uplink_km)
    if spare[0] > 0:
        ends_km.insert(0, float(uplink_km[0]))
    if spare[-1] > 0:
        ends_km.append(float(uplink_km[-1]))
    return tuple(zip(ends_km[::2], ends_km[1::2], strict=True))


def _zeros_of(values: Floats, at: Floats) -> list[float]:
    """Return where `values` turns positive or stops being so, by linear interpolation."""
    before = np.flatnonzero(np.diff(values > 0))
    fraction = values[before] / (values[before] - values[before + 1])
    return [float(x) for x in at[before] + fraction * (at[before + 1] - at[before])]
