"""Results over many positions at once: round the orbit, along the path, and over the map."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from backhaul_core.analysis.chain import END_TO_END, ByHop, Chain, Curves
from backhaul_core.analysis.min_altitude import min_altitude, min_altitudes_km
from backhaul_core.errors import ScenarioError
from backhaul_core.physics.geometry import HEIGHT_TOLERANCE_KM
from backhaul_core.physics.numerics import round_step
from backhaul_core.pointing import DEFAULT_METHOD, MethodLike
from backhaul_core.scenario import PARAMETERS, Scenario
from backhaul_core.scenario.model import FIT_TOLERANCE_KM
from backhaul_core.typing import Floats

ALTITUDE_RANGE = PARAMETERS["path.uav_height_km"]
ORBIT_ANGLE_DEG = np.linspace(0.0, 180.0, 181)
PATH_POINTS = 161
INTERVAL_POINTS = 401
REGION_ANGLES = 13
REGION_VALUES_AT_ONCE = 32_000  # more would leave the processor's cache
REGION_MAX_STEPS = (70, 32)  # orbit centres, heights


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
class Summary:
    """The figures by which designs are compared."""

    worst_outage: float
    mean_capacity: float
    in_sight: bool
    feasible: bool


def orbit_mean(values: Floats) -> Floats:
    """Return the mean over the orbit of values at even angles from 0° to 180° (first axis)."""
    ends = (values[0] + values[-1]) / 2
    return np.asarray((values.sum(axis=0) - ends) / (len(values) - 1))


def clears_sight_line(uav_height_km: ArrayLike, min_km: ArrayLike) -> NDArray[np.bool_]:
    """Return whether the UAV is at or above the minimum altitude."""
    return np.asarray(np.subtract(uav_height_km, min_km) >= -HEIGHT_TOLERANCE_KM)


def orbit_sweep(scenario: Scenario, method: MethodLike = DEFAULT_METHOD) -> OrbitSweep:
    """Compute outage and capacity at every degree of the half orbit.

    Parameters
    ----------
    scenario : Scenario
        The design.
    method : str or Method, default "exact"
        How pointing loss is computed: "exact", "sectors", "rayleigh" or "monte-carlo".

    Returns
    -------
    OrbitSweep
        `angle_deg`, from 0 (nearest the source) to 180 [°], and `curves`. Those hold `length_km`
        [km], `aligned_snr_db` [dB], `outage` [unitless] and `capacity` [bit/s/Hz], by hop.

    References
    ----------
    .. [1] M. T. Dabiri, M. O. Hasna, N. Zorba and T. Khattab, "Enabling Long mmWave Aerial Backhaul
       Links via Fixed-Wing UAVs: Performance and Design", arXiv:2203.08282, eq. 17 and Fig. 7.
    """
    angle_deg = ORBIT_ANGLE_DEG.copy()
    position_km = scenario.path.geometry.orbit_position_km(scenario.path.orbit_centre_km, angle_deg)
    return OrbitSweep(angle_deg, Chain(scenario, method).curves(*position_km))


def orbit_snr_db(chain: Chain) -> ByHop:
    """Return each hop's aligned SNR at every degree of the orbit."""
    path = chain.scenario.path
    position_km = path.geometry.orbit_position_km(path.orbit_centre_km, ORBIT_ANGLE_DEG)
    return chain.aligned_snr_db(*position_km, path.uav_height_km)


def summarise(scenario: Scenario) -> Summary:
    """Return what `evaluate` would by the exact method, without the rest of its work."""
    chain = Chain(scenario, DEFAULT_METHOD)
    snr_db = orbit_snr_db(chain)
    worst_outage = float(chain.outage(snr_db)[END_TO_END].max())
    in_sight = min_altitude(scenario).is_met
    return Summary(
        worst_outage=worst_outage,
        mean_capacity=float(orbit_mean(chain.capacity(snr_db)[END_TO_END])),
        in_sight=in_sight,
        feasible=in_sight and worst_outage < scenario.radio.outage_target,
    )


def length_sweep(scenario: Scenario, method: MethodLike = DEFAULT_METHOD) -> LengthSweep:
    """Compute outage and capacity as the UAVs move along the line between the sites.

    Parameters
    ----------
    scenario : Scenario
        The design.
    method : str or Method, default "exact"
        How pointing loss is computed: "exact", "sectors", "rayleigh" or "monte-carlo".

    Returns
    -------
    LengthSweep
        `uplink_length_km` [km], `curves` as from `orbit_sweep`, the intervals `accepted_km` that
        meet the outage target, and `crossing_km`, where uplink and downlink capacity are equal.

    References
    ----------
    .. [1] M. T. Dabiri, M. O. Hasna, N. Zorba and T. Khattab, "Enabling Long mmWave Aerial Backhaul
       Links via Fixed-Wing UAVs: Performance and Design", arXiv:2203.08282, Remark 4 and Fig. 4.
    """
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
    """Compute feasibility over a grid of orbit centres and UAV heights.

    Parameters
    ----------
    scenario : Scenario
        The design.
    method : str or Method, default "exact"
        How pointing loss is computed: "exact", "sectors", "rayleigh" or "monte-carlo".
    orbit_centre_km : array-like, optional
        Distances of the first orbit from the source. By default they span the path. [km]
    uav_height_km : array-like, optional
        By default they reach well above the minimum altitude. [km above sea level]

    Returns
    -------
    FeasibleRegion
        Both axes, `min_uav_height_km` for each centre, and the grids `feasible`, `in_sight`,
        `worst_outage` and `mean_capacity` [bit/s/Hz], with a row for each height.

    Raises
    ------
    ScenarioError
        If an axis leaves its allowed range.

    Notes
    -----
    Each cell uses 13 orbit angles, where `evaluate` uses 181.

    References
    ----------
    .. [1] M. T. Dabiri, M. O. Hasna, N. Zorba and T. Khattab, "Enabling Long mmWave Aerial Backhaul
       Links via Fixed-Wing UAVs: Performance and Design", arXiv:2203.08282, eqs. 10 and 11.
    """
    chain, path = Chain(scenario, method), scenario.path
    if orbit_centre_km is None:
        orbit_centre_km = _round_grid(0.0, path.free_span_km, REGION_MAX_STEPS[0])
    if uav_height_km is None:
        uav_height_km = _round_grid(
            ALTITUDE_RANGE.low, _region_top_km(scenario), REGION_MAX_STEPS[1]
        )
    centre_km = _checked_axis("orbit_centre_km", orbit_centre_km, 0.0, path.free_span_km)
    height_km = _checked_axis(
        "uav_height_km", uav_height_km, ALTITUDE_RANGE.low, ALTITUDE_RANGE.high
    )

    angle_deg = np.linspace(0.0, 180.0, REGION_ANGLES)
    along_km, across_km = path.geometry.orbit_position_km(centre_km, angle_deg[:, None, None])
    worst_outage, mean_capacity = np.empty((2, height_km.size, centre_km.size))
    rows_at_once = max(REGION_VALUES_AT_ONCE // max(along_km.size, 1), 1)
    for first in range(0, height_km.size, rows_at_once):
        rows = slice(first, first + rows_at_once)
        snr_db = chain.aligned_snr_db(along_km, across_km, height_km[rows, None])
        worst_outage[rows] = chain.outage(snr_db)[END_TO_END].max(axis=0)
        mean_capacity[rows] = orbit_mean(chain.capacity(snr_db)[END_TO_END])
    min_km = min_altitudes_km(scenario, centre_km)
    in_sight = clears_sight_line(height_km[:, None], min_km)
    return FeasibleRegion(
        orbit_centre_km=centre_km,
        uav_height_km=height_km,
        min_uav_height_km=min_km,
        worst_outage=worst_outage,
        mean_capacity=mean_capacity,
        in_sight=in_sight,
        feasible=in_sight & (worst_outage < scenario.radio.outage_target),
    )


def _region_top_km(scenario: Scenario) -> float:
    """Return a round height that a click on the map seldom changes."""
    path = scenario.path
    ends_km = np.array([0.0, path.free_span_km])
    sight_km = float(path.geometry.min_altitude_km(ends_km).max())
    if scenario.site.terrain is not None:
        # Next to a mountain no height will do, so the lower part of the border sets the scale.
        centres_km = _round_grid(0.0, path.free_span_km, REGION_MAX_STEPS[0])
        sight_km = float(np.median(min_altitudes_km(scenario, centres_km)))
    required_km = max(path.uav_height_km, 1.25 * sight_km, path.free_span_km / 4)
    return next(
        (top for top in (0.5, 1.0, 2.0, 4.0, 8.0, 16.0) if top >= required_km), ALTITUDE_RANGE.high
    )


def _checked_axis(name: str, values: ArrayLike, low_km: float, high_km: float) -> Floats:
    axis_km = np.array(values, dtype=float, ndmin=1)
    if axis_km.ndim > 1 or not np.all(
        (axis_km >= low_km) & (axis_km <= high_km + FIT_TOLERANCE_KM)
    ):
        raise ScenarioError(f"{name} must be a list of numbers from {low_km:g} to {high_km:g} km")
    return axis_km


def _round_grid(low: float, high: float, max_steps: int) -> Floats:
    """Return both ends and the round values between them."""
    step = round_step(max(high, 1e-3) / max_steps)
    return np.unique(np.clip(np.round(np.arange(math.ceil(high / step) + 1) * step, 9), low, high))


def _accepted_km(chain: Chain, end_km: float) -> tuple[tuple[float, float], ...]:
    """Search only where both ground hops reach, so that a narrow stretch is not missed."""
    path = chain.scenario.path
    geometry, reach_km = path.geometry, []
    for name, hop in (("uplink", geometry.uplink), ("downlink", geometry.downlink)):
        if (length_km := chain.hops[name].max_length_km()) is None:
            return ()
        reach_km.append(float(hop.along_km(length_km, 0.0, path.uav_height_km)))
    first_km = max(path.free_span_km - reach_km[1], 0.0)
    last_km = min(reach_km[0], path.free_span_km + reach_km[1], end_km)
    if first_km >= last_km:
        return ()

    along_km = np.linspace(first_km, last_km, INTERVAL_POINTS)
    outage = chain.outage(chain.aligned_snr_db(along_km, 0.0, path.uav_height_km))[END_TO_END]
    spare = chain.scenario.radio.outage_target - outage
    uplink_km = geometry.uplink.length_km(along_km, 0.0, path.uav_height_km)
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
