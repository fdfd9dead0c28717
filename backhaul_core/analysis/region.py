"""The checks over a map of orbit centres and UAV heights."""

import math
from dataclasses import dataclass, fields
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from backhaul_core.analysis.chain import Budgets, ByHop, Chain, Curves
from backhaul_core.analysis.checks import LinkFigures, link_figures, orbit_figures, run_checks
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
        orbit_centre_km = _default_centres_km(scenario)
    if uav_height_km is None:
        uav_height_km = _default_heights_km(scenario)
    centre_km = _checked_axis("orbit_centre_km", orbit_centre_km, 0.0, path.free_span_km)
    height_km = _checked_axis(
        "uav_height_km", uav_height_km, ALTITUDE_RANGE.low, ALTITUDE_RANGE.high
    )
    own = link_figures(chain, orbit_lengths_km(scenario), path.uav_height_km)
    return _region(_TabulatedChain(chain), own, centre_km, height_km)


def charted_region(chain: Chain, orbit: Curves) -> FeasibleRegion:
    """Return the default `feasible_region` in single precision, which takes half the time.

    SNRs then differ by less than 0.001 dB, and the worst outage, from 7 angles, by up to about 1%.
    The design's own cell still agrees with `evaluate`.
    """
    axes_km = _default_centres_km(chain.scenario), _default_heights_km(chain.scenario)
    return _region(_ChartedChain(chain), orbit_figures(chain, orbit), *axes_km)


def _region(
    chain: "_TabulatedChain", own: LinkFigures, centre_km: Floats, height_km: Floats
) -> FeasibleRegion:
    scenario, path = chain.scenario, chain.scenario.path
    link = _link_figures(chain, centre_km, height_km)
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


class _TabulatedChain(Chain):
    """A modem's capacity costs a look-up for each mode, so a whole map reads it from one table."""

    precision: type = np.float64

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


class _ChartedChain(_TabulatedChain):
    """Only as precise as a chart needs."""

    precision = np.float32

    def worst_outage(self, snr_db: ByHop) -> Floats:
        """Outage peaks at or near an end of the orbit, so every second angle is enough."""
        return super().worst_outage(
            {hop: db[::2] if db.ndim == 3 else db for hop, db in snr_db.items()}
        )


def _link_figures(chain: _TabulatedChain, centre_km: Floats, height_km: Floats) -> LinkFigures:
    grids = np.empty((len(fields(LinkFigures)), height_km.size, centre_km.size))
    rows_at_once = max(REGION_VALUES_AT_ONCE // max(REGION_ANGLE_DEG.size * centre_km.size, 1), 1)
    centres_km = tuple(centre_km.tolist())
    for first in range(0, height_km.size, rows_at_once):
        rows = slice(first, first + rows_at_once)
        heights_km = tuple(height_km[rows].tolist())
        cells = _Cells(chain.geometry, centres_km, heights_km, chain.precision)
        isotropic_db = _isotropic_snr_db(chain.budgets, cells)
        snr_db = {
            name: isotropic_db[name] + (hop.tx_gain_dbi + hop.rx_gain_dbi)
            for name, hop in chain.hops.items()
        }
        grids[:, rows] = [*vars(link_figures(chain, *_lengths_km(cells), snr_db)).values()]
    return LinkFigures(*grids)


class _Cells(NamedTuple):
    geometry: Geometry
    centres_km: tuple[float, ...]
    heights_km: tuple[float, ...]
    precision: type


@lru_cache(maxsize=2)  # the antennas' sliders leave it as it is
def _isotropic_snr_db(budgets: Budgets, cells: _Cells) -> ByHop:
    length_km, height_km = _lengths_km(cells)
    return {
        name: hop.isotropic_snr_db(
            length_km[name], hop.attenuation_db_per_km(length_km[name], height_km)
        )
        for name, hop in budgets
    }


@lru_cache(maxsize=2)  # the radio's and the antennas' sliders leave these as they are
def _lengths_km(cells: _Cells) -> tuple[ByHop, Floats]:
    """Return the hops' lengths by angle, height and centre, and the heights as a column."""
    centre_km: Floats = np.array(cells.centres_km, cells.precision)
    height_km: Floats = np.array(cells.heights_km, cells.precision)[:, None]
    angle_deg: Floats = REGION_ANGLE_DEG.astype(cells.precision)
    return cells.geometry.orbit_lengths_km(centre_km, angle_deg, height_km), height_km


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


def _default_centres_km(scenario: Scenario) -> Floats:
    round_km = _round_grid(0.0, scenario.path.free_span_km, REGION_MAX_STEPS[0])
    return np.array(sorted({*round_km.tolist(), scenario.path.orbit_centre_km}))


def _default_heights_km(scenario: Scenario) -> Floats:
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
