"""A log's residual motion, laid on the planned orbit and put through the antennas' patterns."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from backhaul_core.analysis.chain import END_TO_END, ByHop
from backhaul_core.analysis.flight_log.orbit_errors import (
    LAP_ANGLE_DEG,
    error_axes,
    still_air_lap_s,
    turn_lag_deg,
)
from backhaul_core.analysis.link_budget import LinkBudget
from backhaul_core.physics.antenna import gain_dbi
from backhaul_core.physics.attitude import Residual, decaying_sum
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.measured import UAV_ANTENNAS
from backhaul_core.typing import Bools, Floats, Ints

MIN_STEP_S = 0.02
MAX_SAMPLES = 400_000
MAX_ERROR_DEG = 89.0  # the patterns hold for the forward half-space
GROUND_CORRELATION_S = 1.0
CHART_POINTS = 600
ENOUGH_DROP_OUTS = 10


@dataclass(frozen=True, eq=False)
class Lap:
    """The lap with the most time in outage. Each point is the lowest value near its time."""

    time_s: Floats
    snr_db: ByHop
    rate_mbit_s: Floats
    is_down: Bools


@dataclass(frozen=True, eq=False)
class Replay:
    """Whole laps, enough to use all of the log. A log that ends sooner is repeated."""

    lap_s: float
    laps: int
    log_s: float
    step_s: float
    outage: dict[str, float]
    """The share of the time below the SNR threshold, for one of each hop and end to end."""
    drop_outs_s: Floats
    """How long each drop-out lasted."""
    mean_rate_mbit_s: float
    needed_s: float
    """The length of log in which an outage at the target would show, with 95% confidence."""
    is_too_short: bool
    lap: Lap


def replay(scenario: Scenario, residual: Residual) -> Replay:
    """Fly the orbit with the residual's motion. Ground antennas keep their Gaussian errors."""
    lap_s, relays = still_air_lap_s(scenario), scenario.path.relays
    laps = min(math.ceil(residual.duration_s / lap_s), MAX_SAMPLES // 100)
    wanted = round(lap_s / max(1 / residual.sample_rate_hz, MIN_STEP_S))
    per_lap = max(min(wanted, MAX_SAMPLES // laps), 1)
    step_s, angle_deg = lap_s / per_lap, np.arange(per_lap) * 360 / per_lap
    rotations_deg = [
        residual.centred_deg[_samples(residual, laps * per_lap, step_s, uav / relays)]
        for uav in range(relays)
    ]
    lag_deg = turn_lag_deg(scenario, scenario.flight.tracking_bandwidth_hz)

    def gain(antenna: str, uav: int) -> Floats:
        beam = scenario.beam(antenna)
        if antenna in UAV_ANTENNAS:
            rotation_deg = rotations_deg[uav].reshape(laps, per_lap, 3)
            axes = error_axes(scenario, antenna, angle_deg)
            x_deg, y_deg = (np.einsum("lsk,sk->ls", rotation_deg, axis) for axis in axes)
            x_deg += lag_deg
        else:
            x, y = _ground_motion(antenna == "uplink.tx", laps, per_lap, step_s)
            x_deg, y_deg = beam.sigma_x_deg * x + beam.mu_x_deg, beam.sigma_y_deg * y
        errors_deg = np.clip([x_deg, y_deg + beam.mu_y_deg], -MAX_ERROR_DEG, MAX_ERROR_DEG)
        return gain_dbi(beam.pattern, *errors_deg)

    lowest_db: ByHop = {}
    outage: dict[str, float] = {}
    senders = {"uplink": range(-1, 0), "crosslink": range(relays - 1)}
    for hop in scenario.path.hop_names:
        isotropic_db = np.interp(angle_deg, LAP_ANGLE_DEG, _isotropic_snr_db(scenario, hop))
        snr_db = np.array(
            [
                isotropic_db + gain(f"{hop}.tx", uav) + gain(f"{hop}.rx", uav + 1)
                for uav in senders.get(hop, [relays - 1])
            ]
        )
        outage[hop] = float(np.mean(snr_db < scenario.snr_threshold_db))
        lowest_db[hop] = snr_db.min(axis=0)

    link_db = np.min(list(lowest_db.values()), axis=0)
    is_down = link_db < scenario.snr_threshold_db
    outage[END_TO_END] = float(is_down.mean())
    rate_mbit_s = scenario.radio.rate.spectral_efficiency(link_db) * scenario.radio.bandwidth_mhz
    drop_outs_s = _run_lengths(is_down.ravel()).astype(float) * step_s

    # A repeated log repeats its drop-outs, and tells nothing new.
    swing_s, log_s = _swing_s(residual), residual.duration_s
    needed_s = 3 * swing_s / scenario.radio.outage_target
    seen = max(drop_outs_s.size, drop_outs_s.sum() / (3 * swing_s)) * log_s / (laps * lap_s)
    worst = int(np.lexsort((link_db.min(axis=1), -is_down.sum(axis=1)))[0])
    starts = np.unique(np.arange(CHART_POINTS) * per_lap // CHART_POINTS)
    return Replay(
        lap_s=lap_s,
        laps=laps,
        log_s=log_s,
        step_s=step_s,
        outage=outage,
        drop_outs_s=drop_outs_s,
        mean_rate_mbit_s=float(rate_mbit_s.mean()),
        needed_s=needed_s,
        is_too_short=bool(log_s < needed_s and seen < ENOUGH_DROP_OUTS),
        lap=Lap(
            starts.astype(float) * step_s,
            {hop: np.minimum.reduceat(each[worst], starts) for hop, each in lowest_db.items()},
            np.minimum.reduceat(rate_mbit_s[worst], starts),
            np.logical_or.reduceat(is_down[worst], starts),
        ),
    )


def _samples(residual: Residual, count: int, step_s: float, head_start: float) -> Ints:
    """Take the sample in force at each time, since interpolating would shrink the errors.

    Each aircraft starts at its own share of the log, so that they do not all sway together.
    """
    ends_s = residual.step_s.cumsum()
    time_s = (np.arange(count) + 0.5) * step_s + head_start * ends_s[-1]
    return np.asarray(np.searchsorted(ends_s, time_s % ends_s[-1]))


def _isotropic_snr_db(scenario: Scenario, hop: str) -> Floats:
    path, budget = scenario.path, LinkBudget(scenario, hop)
    lengths_km = scenario.geometry.orbit_lengths_km(
        path.orbit_centre_km, LAP_ANGLE_DEG, path.uav_height_km
    )
    length_km = lengths_km[hop] + np.zeros_like(LAP_ANGLE_DEG)
    return budget.isotropic_snr_db(
        length_km, budget.attenuation_db_per_km(length_km, path.uav_height_km)
    )


@lru_cache(maxsize=2)
def _ground_motion(is_source: bool, laps: int, per_lap: int, step_s: float) -> Floats:
    """Return seeded Gauss–Markov errors of unit variance. White ones would invent drop-outs."""
    noise = np.random.default_rng(int(is_source)).standard_normal((laps * per_lap, 2))
    decay = math.exp(-step_s / GROUND_CORRELATION_S)
    noise[1:] *= math.sqrt(1 - decay**2)
    return decaying_sum(np.full(len(noise), decay), noise).T.reshape(2, laps, per_lap)


def _run_lengths(is_down: Bools) -> Ints:
    """The last lap ends where the first begins, so a run may span both."""
    first_up = int(is_down.argmin())
    edges = np.flatnonzero(np.diff(np.roll(is_down, -first_up), prepend=False, append=False))
    return edges[1::2] - edges[::2]


def _swing_s(residual: Residual) -> float:
    """Return the mean time between zero crossings: about one independent draw of the error."""
    is_positive = residual.centred_deg[:, residual.covariance.diagonal().argmax()] > 0
    return residual.duration_s / (1 + int(np.count_nonzero(np.diff(is_positive))))
