"""The paper's closed forms: `sectors` (Theorem 1) and `rayleigh` (Proposition 1).

Both take the pattern as round, with the array factor of N_x alone, and cut it into rings of even
gain. They differ in the probability that they give each ring.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.special import ndtr

from backhaul_core.errors import ScenarioError
from backhaul_core.physics.antenna import Beam, PlanarArray, array_amplitude
from backhaul_core.physics.numerics import DB_PER_NEPER
from backhaul_core.physics.rate import Rate
from backhaul_core.pointing.histogram import (
    WIDEST_SPAN_DB,
    Histogram,
    choose_step_db,
    shared_between_bins,
    summed_by_cell,
)
from backhaul_core.pointing.loss import MIN_OUTAGE, PointingLoss
from backhaul_core.pointing.method import SECTORS, Method
from backhaul_core.typing import Floats

MIN_SIGMA_RAD = 1e-12  # stands for 0, by which the formulas would divide
MIN_WEIGHT = MIN_OUTAGE * 1e-6
RINGS_AT_ONCE = 500


@lru_cache(maxsize=32)
def hop_loss(tx: Beam, rx: Beam, rate: Rate, method: Method) -> PointingLoss:
    """Return a hop's Dirac weights: the products of both antennas' (eq. 18, eq. 21)."""
    return PointingLoss(antenna_loss(tx, method).plus(antenna_loss(rx, method)), rate)


@lru_cache(maxsize=64)
def antenna_loss(antenna: Beam, method: Method) -> Histogram:
    """Return the loss of each ring, at its outer edge, with the ring's probability (eq. 19)."""
    if not isinstance(antenna.pattern, PlanarArray):
        raise ScenarioError(
            f"the {method.name} method applies to planar arrays only: use exact or monte-carlo"
        )
    nx, rings = antenna.pattern.nx, method.sectors_per_lobe * method.lobes
    radius_rad = 2 * np.arange(1.0, rings + 1) / (method.sectors_per_lobe * nx)
    if method.name == SECTORS:
        batches = np.array_split(radius_rad, math.ceil(rings / RINGS_AT_ONCE))
        outside = np.concatenate([_by_strips(antenna, radii, method.strips) for radii in batches])
    else:
        outside = np.exp(-(radius_rad**2) / (2 * _rayleigh_sigma_rad(antenna) ** 2))
    # With few strips a wider disc can come out less likely, which no weight may show.
    outside = np.minimum.accumulate(np.append(1.0, outside))
    weight = -np.diff(outside)

    field = np.abs(array_amplitude(nx, np.sin(radius_rad)))
    loss_db = np.minimum(-DB_PER_NEPER * np.log(np.maximum(field, 1e-30)), WIDEST_SPAN_DB)
    kept = weight >= min(MIN_WEIGHT, weight.max())
    start_db, span_db = float(loss_db[kept].min()), float(np.ptp(loss_db[kept]))
    step_db = choose_step_db(span_db)
    shares = shared_between_bins((loss_db[kept] - start_db) / step_db, weight[kept])
    mass = summed_by_cell(*shares, int(span_db / step_db) + 2)
    # The paper drops what lies beyond the last ring, which understates outage under large jitter.
    return Histogram(start_db, step_db, mass, lost=float(outside[-1]))


def _by_strips(antenna: Beam, radius_rad: Floats, strips: int) -> Floats:
    """Return the probability outside each disc: one less a sum of eq. 20, precise near zero."""
    (mu_x, sigma_x), (mu_y, sigma_y) = _errors_rad(antenna)
    edge_rad = np.outer(radius_rad, np.linspace(0.0, 1.0, strips + 1))
    half_chord_rad = np.sqrt(radius_rad[:, None] ** 2 - edge_rad[:, :-1] ** 2)
    beyond_y = _beyond(edge_rad, mu_y, sigma_y)
    beside = -np.diff(beyond_y) * _beyond(half_chord_rad, mu_x, sigma_x)
    return np.asarray(beside.sum(axis=1) + beyond_y[:, -1])


def _beyond(size: Floats, mu: float, sigma: float) -> Floats:
    """Return P(|error| > size)."""
    return np.asarray(ndtr((mu - size) / sigma) + ndtr((-mu - size) / sigma))


def _rayleigh_sigma_rad(antenna: Beam) -> float:
    """Return the scale of the Rayleigh law that stands for the error's size (eq. 38)."""
    sixth_power = sum(3 * mu**2 * sigma**4 + sigma**6 for mu, sigma in _errors_rad(antenna)) / 2
    return math.pow(sixth_power, 1 / 6)


def _errors_rad(antenna: Beam) -> list[tuple[float, float]]:
    axes = (antenna.mu_x_deg, antenna.sigma_x_deg), (antenna.mu_y_deg, antenna.sigma_y_deg)
    return [(math.radians(mu), max(math.radians(sigma), MIN_SIGMA_RAD)) for mu, sigma in axes]
