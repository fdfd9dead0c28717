"""The pointing loss of a round aperture, whose field depends on the distance u from boresight.

The density of u is an integral round each ring, over the arcs that the errors can reach.
"""

import math

import numpy as np

from backhaul_core.physics.antenna import Beam, CircularAperture, tapered_amplitude
from backhaul_core.physics.numerics import midpoints
from backhaul_core.pointing.error_plane import REACH_SIGMAS
from backhaul_core.pointing.histogram import Histogram, choose_step_db
from backhaul_core.pointing.segments import Segments
from backhaul_core.typing import Floats

MAX_ASPECT, MAX_SPAN_SIGMAS = 30, 24
MIN_KNOTS, KNOTS_PER_SIGMA = 100, 3
MIN_SEGMENTS, SEGMENTS_PER_U, MAX_SEGMENTS = 600, 16, 30_000
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(28)


def ring_loss(antenna: Beam, pattern: CircularAperture) -> Histogram | None:
    """Return the distribution, or None if the errors lie too near a line for rings to resolve."""
    scale = np.array(pattern.scale)
    mean_rad = np.radians([antenna.mu_x_deg, antenna.mu_y_deg])
    sigma_rad = np.radians([antenna.sigma_x_deg, antenna.sigma_y_deg])
    reach = np.tan(mean_rad + np.outer(np.linspace(-REACH_SIGMAS, REACH_SIGMAS, 31), sigma_rad))
    tangents = np.array(np.meshgrid(*reach.T))
    cosines = tangents / np.sqrt(1 + (tangents**2).sum(axis=0))
    low, high = (scale * extreme(cosines, axis=(1, 2)) for extreme in (np.min, np.max))
    sigma_u = scale * sigma_rad
    if sigma_u.max() > MAX_ASPECT * sigma_u.min() or (high - low > MAX_SPAN_SIGMAS * sigma_u).any():
        return None

    first, last = math.hypot(*np.clip(0, low, high)), math.hypot(*np.maximum(-low, high))
    knots = max(math.ceil(KNOTS_PER_SIGMA * (last - first) / sigma_u.min()), MIN_KNOTS)
    ring_u = midpoints(np.linspace(first, last, knots + 1))
    density = np.zeros(knots)
    for signs in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
        near, far = np.sort(np.array([low, high]) * signs, axis=0)
        if (far > 0).all():
            step = np.multiply(signs, 1 / scale)
            density += _round_arcs(ring_u, near, far, step, mean_rad, sigma_rad)

    segments = min(
        max(math.ceil(SEGMENTS_PER_U * (last - first)), MIN_SEGMENTS, 2 * knots), MAX_SEGMENTS
    )
    edges = np.linspace(first, last, segments + 1)
    log_density = np.log(np.maximum(density, 1e-100))
    mass = midpoints(edges) * np.exp(np.interp(midpoints(edges), ring_u, log_density))
    mass = np.maximum(mass / mass.sum(), 1e-100)
    pieces = Segments(tapered_amplitude(edges), mass, np.zeros(1, np.intp))
    step_db = choose_step_db(pieces.span_db)
    return Histogram(pieces.start_db, step_db, pieces.binned(step_db, rows=1)[0])


def _round_arcs(
    ring_u: Floats, near: Floats, far: Floats, step: Floats, mean_rad: Floats, sigma_rad: Floats
) -> Floats:
    """Return the unscaled density integrated over one quadrant's arc of each ring."""
    x_near, y_near, x_far, y_far = np.clip(np.append(near, far)[:, None] / ring_u, 0, 1)
    start = np.maximum(np.arcsin(y_near), np.arccos(x_far))
    half = np.maximum(np.minimum(np.arcsin(y_far), np.arccos(x_near)) - start, 0) / 2
    turn = (start + half)[:, None] + half[:, None] * _NODES
    x, y = ring_u[:, None] * np.cos(turn) * step[0], ring_u[:, None] * np.sin(turn) * step[1]
    forward = np.maximum(1 - x**2 - y**2, 1e-9)  # squared, of the cosine towards boresight
    squares = sum(
        ((np.arctan(cosine / np.sqrt(forward)) - mean) / sigma) ** 2
        for cosine, mean, sigma in zip((x, y), mean_rad, sigma_rad, strict=True)
    )
    jacobian = 1 / ((forward + x**2) * (forward + y**2))
    return np.asarray((np.exp(-squares / 2) * jacobian) @ _WEIGHTS * half)
