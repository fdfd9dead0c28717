"""Results over many positions at once: round the orbit, and along the path."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from backhaul_core.analysis.chain import END_TO_END, ByHop, Chain, Curves
from backhaul_core.analysis.checks import design_checks, is_feasible, link_figures
from backhaul_core.analysis.min_altitude import min_altitude
from backhaul_core.physics.geometry import Geometry
from backhaul_core.pointing import DEFAULT_METHOD, MethodLike
from backhaul_core.scenario import Scenario
from backhaul_core.typing import Floats

ORBIT_ANGLE_DEG = np.linspace(0.0, 180.0, 181)
PATH_SHARES = np.linspace(0.0, 1.0, 161)
INTERVAL_SHARES = np.linspace(0.0, 1.0, 401)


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
class Summary:
    """The figures by which designs are compared."""

    worst_outage: float
    mean_capacity: float
    min_rate_mbit_s: float
    checks: dict[str, bool]

    @property
    def feasible(self) -> bool:
        """Whether the link closes."""
        return is_feasible(self.checks)

    @property
    def ready(self) -> bool:
        """Whether every check holds."""
        return all(self.checks.values())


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
    return sweep_orbit(Chain(scenario, method))


def sweep_orbit(chain: Chain) -> OrbitSweep:
    """Return `orbit_sweep` for a chain that other results share."""
    return OrbitSweep(ORBIT_ANGLE_DEG.copy(), chain.curves(orbit_lengths_km(chain.scenario)))


def orbit_lengths_km(scenario: Scenario) -> ByHop:
    """Return each hop's length at every degree of the orbit."""
    path = scenario.path
    return dict(_orbit_lengths_km(scenario.geometry, path.orbit_centre_km, path.uav_height_km))


@lru_cache(maxsize=4)
def _orbit_lengths_km(geometry: Geometry, centre_km: float, height_km: float) -> ByHop:
    return geometry.orbit_lengths_km(centre_km, ORBIT_ANGLE_DEG, height_km)


def summarise(scenario: Scenario, method: MethodLike = DEFAULT_METHOD) -> Summary:
    """Return what `evaluate` would, without the rest of its work."""
    chain = Chain(scenario, method)
    link = link_figures(chain, orbit_lengths_km(scenario), scenario.path.uav_height_km)
    return Summary(
        worst_outage=float(link.worst_outage),
        mean_capacity=float(link.mean_capacity),
        min_rate_mbit_s=float(link.min_rate_mbit_s),
        checks=design_checks(scenario, link, min_altitude(scenario).confirmed_km),
    )


def margin_in_higher_rain_db(scenario: Scenario, method: MethodLike = DEFAULT_METHOD) -> float:
    """Return the link margin with the rain height raised by its required margin."""
    chain, length_km = Chain(scenario, method), orbit_lengths_km(scenario)
    height_km, by_m = scenario.path.uav_height_km, scenario.requirements.rain_height_margin_m
    snr_db = chain.aligned_snr_db(length_km, height_km)
    return chain.margin_db(chain.in_higher_rain(snr_db, length_km, height_km, by_m))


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
    return sweep_length(Chain(scenario, method))


def sweep_length(chain: Chain) -> LengthSweep:
    """Return `length_sweep` for a chain that other results share."""
    path = chain.scenario.path
    end_km = max(path.free_span_km, path.orbit_centre_km + path.orbit_diameter_km / 2)
    along_km = end_km * PATH_SHARES
    curves = chain.curves(chain.geometry.hop_lengths_km(along_km, 0.0, path.uav_height_km))
    length_km = curves.length_km["uplink"]
    lead = curves.capacity["uplink"] - curves.capacity["downlink"]
    crossings_km = _zeros_of(lead, length_km)
    return LengthSweep(
        uplink_length_km=length_km,
        curves=curves,
        accepted_km=_accepted_km(chain, end_km),
        crossing_km=crossings_km[0] if crossings_km else None,
    )


def _accepted_km(chain: Chain, end_km: float) -> tuple[tuple[float, float], ...]:
    """Search only where both ground hops reach, so that a narrow stretch is not missed."""
    path = chain.scenario.path
    geometry, reach_km = chain.geometry, []
    for name, hop in (("uplink", geometry.uplink), ("downlink", geometry.downlink)):
        if (length_km := chain.hops[name].max_length_km) is None:
            return ()
        reach_km.append(float(hop.along_km(length_km, 0.0, path.uav_height_km)))
    first_km = max(path.free_span_km - reach_km[1], 0.0)
    last_km = min(reach_km[0], path.free_span_km + reach_km[1], end_km)
    if first_km >= last_km:
        return ()

    along_km = first_km + (last_km - first_km) * INTERVAL_SHARES
    lengths_km = geometry.hop_lengths_km(along_km, 0.0, path.uav_height_km)
    outage = chain.outage(chain.aligned_snr_db(lengths_km, path.uav_height_km))[END_TO_END]
    spare = chain.scenario.radio.outage_target - outage
    uplink_km = lengths_km["uplink"]
    ends_km = _zeros_of(spare, uplink_km)
    if spare[0] > 0:
        ends_km.insert(0, float(uplink_km[0]))
    if spare[-1] > 0:
        ends_km.append(float(uplink_km[-1]))
    return tuple(zip(ends_km[::2], ends_km[1::2], strict=True))


def _zeros_of(values: Floats, at: Floats) -> list[float]:
    """Return where `values` turns positive or stops being so, by linear interpolation."""
    is_positive = values > 0
    return [
        float(at[k] + values[k] / (values[k] - values[k + 1]) * (at[k + 1] - at[k]))
        for k in (is_positive[1:] != is_positive[:-1]).nonzero()[0].tolist()
    ]
