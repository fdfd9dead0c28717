"""The checks over a map of orbit centres and UAV heights."""

import math
from dataclasses import dataclass, fields
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from backhaul_core.analysis.chain import Chain
from backhaul_core.analysis.checks import LinkFigures, link_figures, run_checks
from backhaul_core.analysis.min_altitude import min_altitude, min_altitudes_km
from backhaul_core.analysis.sweeps import orbit_lengths_km
from backhaul_core.errors import ScenarioError
from backhaul_core.physics.geometry import Geometry
from backhaul_core.physics.numerics import on_even_grid, round_step
from backhaul_core.physics.rate import Ladder
from backhaul_core.pointing import DEFAULT_METHOD, MethodLike
from backhaul_core.scenario.model import FIT_TOLERANCE_KM, PARAMETERS, Scenario
from backhaul_core.typing import Floats

ALTITUDE_RANGE = PARAMETERS["path.uav_height_km"]
REGION_ANGLE_DEG = np.linspace(0.0, 180.0, 13)[:, None, None]
TABLE_POINTS = 1800
REGION_VALUES_AT_ONCE = 32_000  # more would leave the processor's cache
REGION_MAX_STEPS = (70, 32)  # orbit centres, heights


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
    ready: NDArray[np.bool_]
    checks: dict[str, NDArray[np.bool_]]
    outage_with_margins: Floats
    min_rate_mbit_s: Floats


def feasible_region(
    scenario: Scenario,
    method: MethodLike = DEFAULT_METHOD,
    *,
    orbit_centre_km: ArrayLike | None = None,
    uav_height_km: ArrayLike | None = None,
) -> FeasibleRegion:
    """Run the checks over a grid of orbit centres and UAV heights.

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
        Both axes, `min_uav_height_km` for each centre, and the grids `ready`, `feasible`,
        `in_sight`, `worst_outage`, `mean_capacity` [bit/s/Hz] and `min_rate_mbit_s` [Mbit/s], with
        a row for each height. `checks` has such a grid for each check.

    Raises
    ------
    ScenarioError
        If an axis leaves its allowed range.

    Notes
    -----
    Each cell uses 13 orbit angles, where `evaluate` uses 181, and fewer points of any terrain.
    The default axes include the design itself, and its cell always agrees with `evaluate`.

    References
    ----------
    .. [1] M. T. Dabiri, M. O. Hasna, N. Zorba and T. Khattab, "Enabling Long mmWave Aerial Backhaul
       Links via Fixed-Wing UAVs: Performance and Design", arXiv:2203.08282, eqs. 10 and 11.
    """
    chain, path = Chain(scenario, method), scenario.path
    if orbit_centre_km is None:
        orbit_centre_km = default_centres_km(scenario)
    if uav_height_km is None:
        uav_height_km = default_heights_km(scenario)
    centre_km = _checked_axis("orbit_centre_km", orbit_centre_km, 0.0, path.free_span_km)
    height_km = _checked_axis(
        "uav_height_km", uav_height_km, ALTITUDE_RANGE.low, ALTITUDE_RANGE.high
    )
    own = link_figures(chain, orbit_lengths_km(scenario), path.uav_height_km)
    link = _link_figures(TabulatedChain(chain), centre_km, height_km)
    return with_checks(scenario, link, own, centre_km, height_km)


def with_checks(
    scenario: Scenario, link: LinkFigures, own: LinkFigures, centre_km: Floats, height_km: Floats
) -> FeasibleRegion:
    """Run the checks on a map of the link's figures, with `own` in the design's own cell."""
    path = scenario.path
    is_own = (height_km == path.uav_height_km)[:, None] & (centre_km == path.orbit_centre_km)
    for grid, value in zip(vars(link).values(), vars(own).values(), strict=True):
        grid[is_own] = value
    min_km = _min_altitudes_km(scenario, centre_km)
    holds = run_checks(scenario, link, height_km[:, None], min_km)
    stacked = np.empty((len(holds), *is_own.shape), bool)
    for grid, each in zip(stacked, holds.values(), strict=True):
        grid[:] = each
    checks = dict(zip(holds, stacked, strict=True))
    return FeasibleRegion(
        orbit_centre_km=centre_km,
        uav_height_km=height_km,
        min_uav_height_km=min_km,
        in_sight=checks["line_of_sight"],
        feasible=checks["line_of_sight"] & checks["outage"],
        ready=np.asarray(stacked.all(axis=0)),
        checks=checks,
        **vars(link),
    )


class TabulatedChain(Chain):
    """A modem's capacity costs a look-up for each mode, so a whole map reads it from one table."""

    def __init__(self, chain: Chain) -> None:
        vars(self).update(vars(chain))

    def hop_capacity(self, name: str, snr_db: Floats) -> Floats:
        rate, loss = self.scenario.radio.rate, self.hops[name].loss
        if not isinstance(rate, Ladder) or snr_db.size < 2 * TABLE_POINTS:
            return super().hop_capacity(name, snr_db)
        # Below the first threshold capacity is 0.
        low_db = max(float(snr_db.min()), rate.thresholds_db[0] - 1)
        step_db = max(float(snr_db.max()) - low_db, 1) / (TABLE_POINTS - 1)
        table = loss.capacity(low_db + step_db * np.arange(TABLE_POINTS, dtype=float))
        return on_even_grid(table, (snr_db - low_db) / step_db)


def _link_figures(chain: TabulatedChain, centre_km: Floats, height_km: Floats) -> LinkFigures:
    grids = np.empty((len(fields(LinkFigures)), height_km.size, centre_km.size))
    rows_at_once = max(REGION_VALUES_AT_ONCE // max(REGION_ANGLE_DEG.size * centre_km.size, 1), 1)
    for first in range(0, height_km.size, rows_at_once):
        rows = slice(first, first + rows_at_once)
        column_km = height_km[rows, None]
        length_km = chain.geometry.orbit_lengths_km(centre_km, REGION_ANGLE_DEG, column_km)
        grids[:, rows] = [*vars(link_figures(chain, length_km, column_km)).values()]
    return LinkFigures(*grids)


def _min_altitudes_km(scenario: Scenario, centre_km: Floats) -> Floats:
    """Only the round centres are asked for together, so that moving the orbit keeps their cache."""
    if scenario.site.terrain is None:
        return min_altitudes_km(scenario, centre_km)
    own_km, span_km = scenario.path.orbit_centre_km, scenario.path.free_span_km
    round_km = _round_grid(0.0, span_km, REGION_MAX_STEPS[0])
    asked_km = round_km if np.isin(centre_km, [own_km, *round_km]).all() else np.unique(centre_km)
    places = np.searchsorted(asked_km, centre_km).clip(max=asked_km.size - 1)
    min_km = min_altitudes_km(scenario, asked_km)[places]
    return np.where(centre_km == own_km, min_altitude(scenario).confirmed_km, min_km)


def default_centres_km(scenario: Scenario) -> Floats:
    """Return round centres along the whole path, and the design's own."""
    round_km = _round_grid(0.0, scenario.path.free_span_km, REGION_MAX_STEPS[0])
    return np.array(sorted({*round_km.tolist(), scenario.path.orbit_centre_km}))


def default_heights_km(scenario: Scenario) -> Floats:
    """Return round heights to well above the minimum altitude, and the design's own."""
    round_km = _round_grid(ALTITUDE_RANGE.low, _region_top_km(scenario), REGION_MAX_STEPS[1])
    return np.array(sorted({*round_km.tolist(), scenario.path.uav_height_km}))


def _region_top_km(scenario: Scenario) -> float:
    """Return a round height that a click on the map seldom changes."""
    path = scenario.path
    if scenario.site.terrain is None:
        sight_km = _flat_sight_km(scenario.geometry)
    else:
        # Next to a mountain no height will do, so the lower part of the border sets the scale.
        centres_km = _round_grid(0.0, path.free_span_km, REGION_MAX_STEPS[0])
        sight_km = float(np.median(min_altitudes_km(scenario, centres_km)))
    required_km = max(path.uav_height_km, 1.25 * sight_km, path.free_span_km / 4)
    return next(
        (top for top in (0.5, 1.0, 2.0, 4.0, 8.0, 16.0) if top >= required_km), ALTITUDE_RANGE.high
    )


@lru_cache(maxsize=2)
def _flat_sight_km(geometry: Geometry) -> float:
    hops = geometry.uplink, geometry.downlink
    return max(float(hop.min_altitude_km(geometry.free_span_km)) for hop in hops)


def _checked_axis(name: str, values: ArrayLike, low_km: float, high_km: float) -> Floats:
    axis_km = np.array(values, dtype=float, ndmin=1)
    if axis_km.ndim > 1 or not np.all(
        (axis_km >= low_km) & (axis_km <= high_km + FIT_TOLERANCE_KM)
    ):
        raise ScenarioError(f"{name} must be a list of numbers from {low_km:g} to {high_km:g} km")
    return axis_km


@lru_cache(maxsize=16)
def _round_grid(low: float, high: float, max_steps: int) -> Floats:
    """Return both ends and the round values between them."""
    step = round_step(max(high, 1e-3) / max_steps)
    return np.unique(np.clip(np.round(np.arange(math.ceil(high / step) + 1) * step, 9), low, high))
