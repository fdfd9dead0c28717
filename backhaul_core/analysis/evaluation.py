"""One design, evaluated over its whole orbit."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from backhaul_core.analysis.cautions import cautions, closed_form_cautions, sampling_cautions
from backhaul_core.analysis.chain import END_TO_END, Chain, Curves, HopLink
from backhaul_core.analysis.checks import design_checks, is_feasible, orbit_figures, orbit_mean
from backhaul_core.analysis.flight import FlightFacts, flight_facts
from backhaul_core.analysis.min_altitude import min_altitude
from backhaul_core.analysis.modes import ModeResult, mode_results
from backhaul_core.analysis.rain_margin import max_rain_mm_h
from backhaul_core.analysis.sensitivity import sensitivity_cautions
from backhaul_core.analysis.sweeps import (
    OrbitSweep,
    margin_in_higher_rain_db,
    summarise,
    sweep_orbit,
)
from backhaul_core.physics import itu
from backhaul_core.pointing import DEFAULT_METHOD, MethodLike, method_of
from backhaul_core.pointing.method import CLOSED_FORMS
from backhaul_core.scenario import Scenario
from backhaul_core.terrain.clearance import Obstacle
from backhaul_core.terrain.coordinates import Coordinates
from backhaul_core.typing import Floats

UNBUFFERED_ANGLE_STRIDE = 5

Interval = tuple[float, float]


@dataclass(frozen=True)
class HopResult:
    """One hop over the orbit, with its weaker direction's link budget where it is longest."""

    worst_outage: float
    mean_capacity: float
    worst_aligned_snr_db: float
    length_km: float
    power_dbm: float
    tx_gain_dbi: float
    rx_gain_dbi: float
    free_space_loss_db: float
    gas_loss_db: float
    rain_loss_db: float
    cloud_loss_db: float
    noise_dbm: float
    snr_threshold_db: float
    pointing_allowance_db: float
    margin_db: float
    max_length_km: float | None
    losses_db: float
    eirp_dbm: float
    received_dbm: float
    sensitivity_dbm: float
    forward_power_dbm: float
    return_power_dbm: float | None
    worst_outage_interval: Interval | None = None
    outage_is_bound: bool = False


@dataclass(frozen=True)
class Evaluation:
    """The result of `evaluate`. docs/reference.md defines every attribute.

    Attributes
    ----------
    ready : bool
        Whether all of `checks` hold. Only a ready design should be flown.
    checks : dict of str to bool
        "outage", "line_of_sight", "ceiling", "bank", "wind", "separation", "margin",
        "height_margin" and "rate".
    feasible : bool
        Whether the first two checks hold, which are the paper's constraints.
    worst_outage : float
        The highest end-to-end outage probability round the orbit. [unitless]
    mean_capacity : float
        End-to-end capacity, averaged over the orbit. [bit/s/Hz]
    min_rate_mbit_s : float
        The lowest end-to-end rate round the orbit. [Mbit/s]
    margin_db : float
        The extra loss that all hops can take together; negative if the target is missed. [dB]
    min_uav_height_km : float
        The minimum altitude for line of sight. [km above sea level]
    hops : dict of str to HopResult
        The link budget of "uplink", "downlink" and, with several relays, "crosslink".
    """

    method: str
    ready: bool
    checks: dict[str, bool]
    feasible: bool
    outage_met: bool
    line_of_sight_met: bool
    worst_outage: float
    worst_angle_deg: float
    margin_db: float
    margin_in_higher_rain_db: float
    limiting_hop: str
    mean_capacity: float
    mean_rate_mbit_s: float
    min_rate_mbit_s: float
    unbuffered_capacity: float
    min_uav_height_km: float
    height_limiting_site: str
    hops: dict[str, HopResult]
    cautions: tuple[str, ...]
    max_rain_mm_h: float | None
    midpoint: Coordinates | None
    obstacle: Obstacle | None
    terrain_gap_km: tuple[float, float] | None
    flight: FlightFacts
    modes: list[ModeResult]
    worst_outage_interval: Interval | None = None
    mean_capacity_interval: Interval | None = None
    outage_is_bound: bool = False

    @property
    def rain_exceeded_percent(self) -> float | None:
        """The % of the year with heavier rain than it tolerates, at the path's midpoint alone."""
        if self.midpoint is None or self.max_rain_mm_h is None:
            return None
        return itu.rain_exceeded_percent(*self.midpoint, self.max_rain_mm_h)

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON of `backhaul evaluate --json`."""
        fields = asdict(self, dict_factory=_with_lists)
        return fields | {"rain_exceeded_percent": self.rain_exceeded_percent}


def _with_lists(fields: list[tuple[str, Any]]) -> dict[str, Any]:
    return {name: list(value) if isinstance(value, tuple) else value for name, value in fields}


def evaluate(scenario: Scenario, method: MethodLike = DEFAULT_METHOD) -> Evaluation:
    """Evaluate a design over its whole orbit.

    Parameters
    ----------
    scenario : Scenario
        The design.
    method : str or Method, default "exact"
        How pointing loss is computed: "exact", "sectors", "rayleigh" or "monte-carlo".

    Returns
    -------
    Evaluation
        The verdict, worst outage, mean capacity [bit/s/Hz], link margin [dB] and link budgets.

    Raises
    ------
    ScenarioError
        If the method is unknown.

    See Also
    --------
    orbit_sweep, optimise

    References
    ----------
    .. [1] M. T. Dabiri, M. O. Hasna, N. Zorba and T. Khattab, "Enabling Long mmWave Aerial Backhaul
       Links via Fixed-Wing UAVs: Performance and Design", arXiv:2203.08282, eqs. 29 and 30.

    Examples
    --------
    >>> result = evaluate(Scenario())
    >>> result.ready, round(result.mean_capacity, 2), round(result.margin_db, 1)
    (True, 7.13, 1.3)
    """
    chain = Chain(scenario, method)
    return evaluate_orbit(chain, sweep_orbit(chain))


def evaluate_orbit(chain: Chain, orbit: OrbitSweep) -> Evaluation:
    """Return the evaluation of a scenario whose orbit has been swept."""
    scenario, method, curves = chain.scenario, chain.method, orbit.curves
    hops = {name: _hop_result(scenario, name, hop, curves) for name, hop in chain.hops.items()}
    weakest_db = {name: np.array([hop.worst_aligned_snr_db]) for name, hop in hops.items()}
    (limiting_hop,) = chain.limiting_by_outage(chain.outage_estimate(weakest_db), weakest_db)
    outage = curves.outage[END_TO_END]
    estimate = chain.outage_estimate(curves.aligned_snr_db)[END_TO_END] if chain.sampled else outage
    worst = _worst_index(estimate, curves.aligned_snr_db[limiting_hop])
    interval = _interval_at(curves, END_TO_END, worst)

    altitude, flight = min_altitude(scenario), flight_facts(scenario)
    link = orbit_figures(chain, curves)
    checks = design_checks(scenario, link, altitude.confirmed_km)
    mean_capacity, margin_db = float(link.mean_capacity), chain.margin_db(curves.aligned_snr_db)
    rain_is_raised = scenario.weather.rain_mm_h and scenario.requirements.rain_height_margin_m
    thinned = {name: snr[::UNBUFFERED_ANGLE_STRIDE] for name, snr in curves.aligned_snr_db.items()}
    unbuffered = float(orbit_mean(chain.unbuffered_capacity(thinned)))
    found = (*cautions(scenario, checks), *sensitivity_cautions(chain, curves, checks))
    if interval is not None:
        found += sampling_cautions(interval, scenario.radio.outage_target)
    elif (name := method_of(method).name) in CLOSED_FORMS:
        truth = summarise(scenario)
        found += closed_form_cautions(
            name,
            (float(outage[worst]), truth.worst_outage),
            (mean_capacity, truth.mean_capacity),
            max(hop.loss.lost for hop in chain.hops.values()),
            scenario.radio.outage_target,
        )
    return Evaluation(
        method=method_of(method).name,
        ready=all(checks.values()),
        checks=checks,
        feasible=is_feasible(checks),
        outage_met=checks["outage"],
        line_of_sight_met=checks["line_of_sight"],
        worst_outage=float(outage[worst]),
        worst_angle_deg=float(orbit.angle_deg[worst]),
        margin_db=margin_db,
        margin_in_higher_rain_db=margin_in_higher_rain_db(scenario, method)
        if rain_is_raised
        else margin_db,
        limiting_hop=limiting_hop,
        mean_capacity=mean_capacity,
        mean_rate_mbit_s=mean_capacity * scenario.radio.bandwidth_mhz,
        min_rate_mbit_s=float(link.min_rate_mbit_s),
        # The two integrals round differently, and without jitter they are equal.
        unbuffered_capacity=min(unbuffered, mean_capacity),
        min_uav_height_km=altitude.height_km,
        height_limiting_site=altitude.site,
        hops=hops,
        cautions=found,
        max_rain_mm_h=max_rain_mm_h(chain, curves, [checks["outage"]])[0],
        midpoint=scenario.site.midpoint,
        obstacle=altitude.obstacle,
        terrain_gap_km=altitude.gap_km,
        flight=flight,
        modes=mode_results(chain, curves),
        worst_outage_interval=interval,
        mean_capacity_interval=_capacity_interval(chain, curves, mean_capacity),
        outage_is_bound=interval is not None and interval[0] == 0,
    )


def _interval_at(curves: Curves, name: str, index: int) -> Interval | None:
    if curves.outage_interval is None:
        return None
    low, high = curves.outage_interval[name][:, index].tolist()
    return low, high


def _capacity_interval(chain: Chain, curves: Curves, mean: float) -> Interval | None:
    """All angles share a hop's samples, so half-widths add linearly, which is conservative."""
    if not chain.sampled:
        return None
    limit = np.array(curves.capacity_limit)
    half_width = sum(
        float(orbit_mean(loss.capacity_half_width(curves.aligned_snr_db[name]) * (limit == name)))
        for name, loss in chain.sampled.items()
    )
    return max(mean - half_width, 0.0), mean + half_width


def _worst_index(outage: Floats, limiting_snr_db: Floats) -> int:
    """Return where outage peaks; on a plateau, where the limiting hop is weakest."""
    return int(np.where(outage == outage.max(), limiting_snr_db, np.inf).argmin())


def _hop_result(scenario: Scenario, name: str, hop: HopLink, curves: Curves) -> HopResult:
    length_km, height_km = float(curves.length_km[name].max()), scenario.path.uav_height_km
    weakest = int(curves.aligned_snr_db[name].argmin())
    snr_db = float(curves.aligned_snr_db[name][weakest])
    interval = _interval_at(curves, name, weakest)
    is_return = hop.power_dbm < hop.forward_power_dbm
    return HopResult(
        worst_outage=float(curves.outage[name][weakest]),
        mean_capacity=float(orbit_mean(curves.capacity[name])),
        worst_aligned_snr_db=snr_db,
        length_km=length_km,
        power_dbm=hop.power_dbm,
        tx_gain_dbi=hop.tx_gain_dbi,
        rx_gain_dbi=hop.rx_gain_dbi,
        free_space_loss_db=float(hop.free_space_loss_db(length_km)),
        gas_loss_db=float(hop.gas_db_per_km(height_km)) * length_km,
        rain_loss_db=float(hop.rain_db_per_km(length_km, height_km)) * length_km,
        cloud_loss_db=float(hop.cloud_db_per_km(height_km)) * length_km,
        noise_dbm=hop.noise_dbm,
        snr_threshold_db=scenario.snr_threshold_db,
        pointing_allowance_db=hop.pointing_allowance_db,
        margin_db=snr_db - hop.required_snr_db,
        max_length_km=hop.max_length_km,
        losses_db=scenario.radio.losses_db,
        eirp_dbm=hop.power_dbm + (hop.rx_gain_dbi if is_return else hop.tx_gain_dbi),
        received_dbm=hop.noise_dbm + snr_db,
        sensitivity_dbm=hop.noise_dbm + scenario.snr_threshold_db,
        forward_power_dbm=hop.forward_power_dbm,
        return_power_dbm=hop.return_power_dbm,
        worst_outage_interval=interval,
        outage_is_bound=interval is not None and interval[0] == 0,
    )
