"""The `exact` method: the full pattern, integrated over both pointing errors.

The array factor is a product of one term in each direction cosine, so an antenna's loss in dB
is a sum of two. They are independent only at small angles. The integral therefore runs over
strips across the axis with more jitter, convolves the two terms within each strip, and adds
the strips, taking more until the result converges. A round aperture is integrated by `rings`.
docs/model.md gives the accuracy.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from backhaul_core.physics.antenna import (
    Beam,
    CircularAperture,
    Pattern,
    PlanarArray,
    array_amplitude,
    element_amplitude,
)
from backhaul_core.physics.numerics import midpoints
from backhaul_core.physics.rate import Rate
from backhaul_core.pointing.histogram import Histogram, RowSums, choose_step_db
from backhaul_core.pointing.loss import PointingLoss
from backhaul_core.pointing.rings import ring_loss
from backhaul_core.pointing.segments import Segments
from backhaul_core.typing import Floats, FloatsLike

REACH_SIGMAS = 7.5  # leaves out 6e-14 of the probability
MIN_SEGMENTS, MAX_SEGMENTS = 320, 10_000
SEGMENTS_PER_LOBE = 48
MIN_SIGMA_RAD = 1e-9
DENSITY_KNOTS = 160
MAX_LINES = 512
MIN_STRIPS = 8
MAX_STRIPS = 128
STRIP_TOLERANCE = 0.005
MIN_WATCHED_OUTAGE = 3e-10
THIN_SPREAD_DRIFT = 40
THIN_SPREAD_ROWS = 60


@dataclass(frozen=True)
class _Axis:
    aperture: float
    mean_rad: float
    sigma_rad: float

    def edges_rad(self, segments: int) -> Floats:
        return self.mean_rad + self.sigma_rad * _standard_edges(segments)

    def reach_rad(self, sigmas: float) -> float:
        return abs(self.mean_rad) + sigmas * self.sigma_rad

    @property
    def reaches_null(self) -> bool:
        first, last = np.trunc(np.sin(self.edges_rad(1)) * self.aperture / 2)
        return bool(first != last)

    @property
    def segments(self) -> int:
        lobes = REACH_SIGMAS * self.sigma_rad * self.aperture
        return max(MIN_SEGMENTS, math.ceil(SEGMENTS_PER_LOBE * lobes))


@dataclass(frozen=True)
class _ErrorPlane:
    """An antenna's pointing errors, as the axis with more jitter and the one with less."""

    wide: _Axis
    narrow: _Axis
    wide_is_x: bool
    pattern: Pattern

    def field(self, wide_rad: Floats, narrow_rad: Floats) -> Floats:
        errors_rad = (wide_rad, narrow_rad) if self.wide_is_x else (narrow_rad, wide_rad)
        return self.pattern.field(*errors_rad)

    def element(self, cone_rad: Floats, narrow_rad: FloatsLike) -> Floats:
        wide, narrow = np.sin(cone_rad), np.sin(narrow_rad) * np.cos(cone_rad)
        return element_amplitude(*((wide, narrow) if self.wide_is_x else (narrow, wide)))

    def density(self, cone_rad: Floats, narrow_segments: int) -> Floats:
        """Return the unscaled joint density, a row for each cone angle.

        The cone angle's sine is the wide direction cosine, so that axis's array factor depends
        on it alone.
        """
        cone = cone_rad[:, None]
        cos_narrow = np.cos(midpoints(self.narrow.edges_rad(narrow_segments)))
        wide_rad = np.arctan(np.tan(cone) / cos_narrow)
        jacobian = cos_narrow / ((np.cos(cone) * cos_narrow) ** 2 + np.sin(cone) ** 2)
        wide_density = np.exp(-(((wide_rad - self.wide.mean_rad) / self.wide.sigma_rad) ** 2) / 2)
        return np.asarray(wide_density * jacobian * _standard_mass(narrow_segments))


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
    x = _Axis(width_x, math.radians(antenna.mu_x_deg), math.radians(antenna.sigma_x_deg))
    y = _Axis(width_y, math.radians(antenna.mu_y_deg), math.radians(antenna.sigma_y_deg))
    wide_is_x = x.sigma_rad >= y.sigma_rad
    if isinstance(pattern, CircularAperture):  # its jitter counts in beamwidths
        wide_is_x = x.sigma_rad * width_x >= y.sigma_rad * width_y
    plane = _ErrorPlane(x, y, True, pattern) if wide_is_x else _ErrorPlane(y, x, False, pattern)
    if plane.narrow.sigma_rad < MIN_SIGMA_RAD:
        return _by_rows(plane, rows=1)
    if isinstance(pattern, CircularAperture):
        return ring_loss(antenna, pattern) or _by_rows(plane, THIN_SPREAD_ROWS)
    if not isinstance(pattern, PlanarArray):  # the strips need a product of two array factors
        return _by_rows(plane, plane.narrow.segments)
    drift = _drift_in_sigmas(plane)
    if drift > (MAX_LINES if plane.narrow.reaches_null else THIN_SPREAD_DRIFT):
        return _by_rows(plane, THIN_SPREAD_ROWS)
    strips = min(MIN_STRIPS + 2 * math.floor(drift / 2), MAX_STRIPS)
    while True:
        sums = _by_strips(plane, strips, max(math.ceil(drift / strips), 2))
        loss = sums.mixed()
        error = _strip_error(loss, sums.mixed_in_pairs())
        if error <= STRIP_TOLERANCE or strips == MAX_STRIPS:
            return loss
        strips = min(2 * math.ceil(0.75 * strips * math.sqrt(error / STRIP_TOLERANCE)), MAX_STRIPS)


def _strip_error(fine: Histogram, coarse: Histogram) -> float:
    """Estimate the largest relative error of a tail. It falls with the square of the strips."""
    tail = fine.tail()
    watched = tail > MIN_WATCHED_OUTAGE
    return float(np.abs(coarse.tail()[watched] / tail[watched] - 1).max()) / 3


def _drift_in_sigmas(plane: _ErrorPlane) -> float:
    """Return how far the wide error drags the narrow direction cosine, in its own sigmas."""
    wide, narrow = plane.wide, plane.narrow
    slope = math.sin(narrow.reach_rad(1)) * math.sin(wide.reach_rad(5))
    return slope * 2 * REACH_SIGMAS * wide.sigma_rad / narrow.sigma_rad


def _by_rows(plane: _ErrorPlane, rows: int) -> Histogram:
    """Integrate along the wide axis at a few narrow errors.

    This suits a cloud that is nearly a line, unless a null runs along it between the rows.
    """
    segments = max(plane.wide.segments, math.ceil(min(plane.narrow.aperture, 256) * 8))
    segments = min(segments, MAX_SEGMENTS)
    narrow_rad = midpoints(plane.narrow.edges_rad(rows))[:, None]
    field = plane.field(plane.wide.edges_rad(segments), narrow_rad)
    mass = np.outer(_standard_mass(rows), _standard_mass(segments))
    pieces = Segments(field, mass, np.zeros(1, np.intp))
    step_db = choose_step_db(pieces.span_db)
    return Histogram(pieces.start_db, step_db, pieces.binned(step_db, rows=1)[0])


def _by_strips(plane: _ErrorPlane, strips: int, lines_per_strip: int) -> RowSums:
    """Convolve the two axes' losses within each strip; lines across it give the narrow one."""
    wide, narrow = plane.wide, plane.narrow
    lines = strips * lines_per_strip
    cone_edges, mass = _cone_segments(plane, lines * math.ceil(wide.segments / lines))
    field = array_amplitude(wide.aperture, np.sin(cone_edges))
    field *= plane.element(cone_edges, narrow.mean_rad)
    wide_pieces = Segments(field, mass, np.arange(mass.size) // (mass.size // strips))

    line_mass = mass.reshape(lines, -1).sum(axis=1)
    line_rad = (mass * midpoints(cone_edges)).reshape(lines, -1).sum(axis=1) / line_mass
    share = line_mass.reshape(strips, -1)
    share = (share / share.sum(axis=1, keepdims=True)).reshape(lines, 1)
    mass = plane.density(line_rad, narrow.segments)
    mass *= share / mass.sum(axis=1, keepdims=True)
    cone, narrow_edges = line_rad[:, None], narrow.edges_rad(narrow.segments)
    field = array_amplitude(narrow.aperture, np.sin(narrow_edges) * np.cos(cone))
    field *= plane.element(cone, narrow_edges) / plane.element(cone, narrow.mean_rad)
    narrow_pieces = Segments(field, mass, np.arange(lines)[:, None] // lines_per_strip)

    step_db = choose_step_db(wide_pieces.span_db + narrow_pieces.span_db)
    return RowSums(
        wide_pieces.start_db + narrow_pieces.start_db,
        step_db,
        wide_pieces.binned(step_db, strips),
        narrow_pieces.binned(step_db, strips),
    )


def _cone_segments(plane: _ErrorPlane, segments: int) -> tuple[Floats, Floats]:
    """Return the edges of even steps in cone angle, and the probability of each step."""
    corners = np.arctan(
        np.outer(np.tan(plane.wide.edges_rad(1)), np.cos(plane.narrow.edges_rad(32)))
    )
    edges = np.linspace(corners.min(), corners.max(), segments + 1)
    knots = np.linspace(edges[0], edges[-1], DENSITY_KNOTS)
    log_density = np.log(plane.density(knots, 20).sum(axis=1))
    mass = np.exp(np.interp(midpoints(edges), knots, log_density))
    return edges, mass / mass.sum()


@lru_cache(maxsize=32)
def _standard_edges(segments: int) -> Floats:
    edges = np.linspace(-REACH_SIGMAS, REACH_SIGMAS, segments + 1)
    edges.flags.writeable = False
    return edges


@lru_cache(maxsize=32)
def _standard_mass(segments: int) -> Floats:
    mass = np.exp(-(midpoints(_standard_edges(segments)) ** 2) / 2)
    mass /= mass.sum()
    mass.flags.writeable = False
    return np.asarray(mass)
