"""The `exact` method: the full pattern, integrated over both pointing errors.

An array is integrated by `strips`, and a round aperture by `rings`. Errors that lie nearly on a
line are integrated along it. docs/model.md gives the accuracy.
"""

import math
from functools import lru_cache

import numpy as np

from backhaul_core.physics.antenna import Beam, CircularAperture, PlanarArray
from backhaul_core.physics.numerics import midpoints
from backhaul_core.physics.rate import Rate
from backhaul_core.pointing.error_plane import REACH_SIGMAS, ErrorAxis, ErrorPlane, standard_mass
from backhaul_core.pointing.histogram import Histogram, choose_step_db
from backhaul_core.pointing.loss import PointingLoss
from backhaul_core.pointing.rings import ring_loss
from backhaul_core.pointing.segments import Segments
from backhaul_core.pointing.strips import strip_loss

MAX_SEGMENTS = 10_000
MIN_SIGMA_RAD = 1e-9
MAX_LINES = 512
THIN_SPREAD_DRIFT = 40
THIN_SPREAD_ROWS = 60


def hop_loss(tx: Beam, rx: Beam, rate: Rate) -> PointingLoss:
    """Return the distribution of a hop's pointing loss, which depends on its antennas alone."""
    # The order does not matter, so an uplink and its mirrored downlink share one entry.
    one, other = sorted((tx, rx), key=lambda beam: (beam.pattern.aperture, beam[1:]))
    return _pair_loss(one, other, rate)


@lru_cache(maxsize=256)
def _pair_loss(one: Beam, other: Beam, rate: Rate) -> PointingLoss:
    return PointingLoss(antenna_loss(one).plus(antenna_loss(other)), rate)


@lru_cache(maxsize=256)
def antenna_loss(antenna: Beam) -> Histogram:
    """Return the distribution of one antenna's pointing loss."""
    pattern, (width_x, width_y) = antenna.pattern, antenna.pattern.aperture
    x = ErrorAxis(width_x, math.radians(antenna.mu_x_deg), math.radians(antenna.sigma_x_deg))
    y = ErrorAxis(width_y, math.radians(antenna.mu_y_deg), math.radians(antenna.sigma_y_deg))
    wide_is_x = x.sigma_rad >= y.sigma_rad
    if isinstance(pattern, CircularAperture):  # its jitter counts in beamwidths
        wide_is_x = x.sigma_rad * width_x >= y.sigma_rad * width_y
    plane = ErrorPlane(x, y, True, pattern) if wide_is_x else ErrorPlane(y, x, False, pattern)
    if plane.narrow.sigma_rad < MIN_SIGMA_RAD:
        return _by_rows(plane, rows=1)
    if isinstance(pattern, CircularAperture):
        return ring_loss(antenna, pattern) or _by_rows(plane, THIN_SPREAD_ROWS)
    if not isinstance(pattern, PlanarArray):  # the strips need a product of two array factors
        return _by_rows(plane, plane.narrow.segments)
    drift = _drift_in_sigmas(plane)
    if drift > THIN_SPREAD_DRIFT and (drift > MAX_LINES or not plane.narrow.reaches_null):
        return _by_rows(plane, THIN_SPREAD_ROWS)
    return strip_loss(plane, drift)


def _drift_in_sigmas(plane: ErrorPlane) -> float:
    """Return how far the wide error drags the narrow direction cosine, in its own sigmas."""
    wide, narrow = plane.wide, plane.narrow
    slope = math.sin(narrow.reach_rad(1)) * math.sin(wide.reach_rad(5))
    return slope * 2 * REACH_SIGMAS * wide.sigma_rad / narrow.sigma_rad


def _by_rows(plane: ErrorPlane, rows: int) -> Histogram:
    """Integrate along the wide axis at a few narrow errors.

    This suits a cloud that is nearly a line, unless a null runs along it between the rows.
    """
    segments = max(plane.wide.segments, math.ceil(min(plane.narrow.aperture, 256) * 8))
    segments = min(segments, MAX_SEGMENTS)
    narrow_rad = midpoints(plane.narrow.edges_rad(rows))[:, None]
    field = plane.field(plane.wide.edges_rad(segments), narrow_rad)
    mass = np.outer(standard_mass(rows), standard_mass(segments))
    pieces = Segments(field, mass, np.zeros(1, np.intp))
    step_db = choose_step_db(pieces.span_db)
    return Histogram(pieces.start_db, step_db, pieces.binned(step_db, rows=1)[0])
