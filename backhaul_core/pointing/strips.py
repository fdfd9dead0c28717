"""An array's pointing loss, over strips across the axis with more jitter.

The array factor is a product of one term in each direction cosine, so the loss in dB is a sum of
two. They are independent only at small angles. So the two terms are convolved within each strip,
and the strips are added, taking more until the result converges. The pattern is even in both
errors, so only their magnitudes are integrated, which takes as little as a quarter of the points.
"""

import math
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

import numpy as np
from scipy import fft

from backhaul_core.physics.antenna import array_amplitude
from backhaul_core.physics.numerics import even_steps, midpoints
from backhaul_core.pointing.error_plane import ErrorPlane
from backhaul_core.pointing.histogram import (
    COARSEST_STEP_DB,
    Histogram,
    capped,
    choose_step_db,
    transform_size,
)
from backhaul_core.pointing.segments import Segments
from backhaul_core.typing import Floats

DENSITY_KNOTS, DENSITY_LINES = 160, 20
MIN_STRIPS, MAX_STRIPS = 8, 128
UNCOUPLED_STRIPS, UNCOUPLED_DRIFT_SIGMAS = 4, 0.25
STRIP_TOLERANCE = 0.005
STRIP_STRETCH = 1.1  # so that a small bias does not round the strips up to the next pair
MIN_WATCHED_OUTAGE = 3e-10
MAX_SHARED_BYTES = 100e6


class _Sized(Protocol):
    @property
    def nbytes(self) -> int: ...


Part = TypeVar("Part", bound=_Sized)


@dataclass
class _Shared:
    parts: dict[Hashable, Any] = field(default_factory=dict)
    nbytes: int = 0


_shared: ContextVar[_Shared | None] = ContextVar("shared", default=None)


@contextmanager
def sharing_array_sides() -> Iterator[None]:
    """Compute each side's term once for all the arrays within, so that N × M cost about N + M."""
    token = _shared.set(_Shared())
    try:
        yield
    finally:
        _shared.reset(token)


def strip_loss(plane: ErrorPlane, drift_sigmas: float) -> Histogram:
    """Return the distribution of an array's loss."""
    strips = min(MIN_STRIPS + 2 * math.floor(drift_sigmas / 2), MAX_STRIPS)
    # Unless the wide axis's nulls alone make the tail, so few can seem converged when they are not.
    is_one_sided = plane.wide.reaches_null and not plane.narrow.reaches_null
    if is_one_sided and drift_sigmas < UNCOUPLED_DRIFT_SIGMAS:
        strips = UNCOUPLED_STRIPS
    strips = 2 * math.ceil(plane.wide.folded(strips) / STRIP_STRETCH / 2)
    lines = plane.wide.folded(drift_sigmas)
    while True:
        loss, error = _by_strips(plane, strips, max(math.ceil(lines / strips), 2))
        if error <= STRIP_TOLERANCE or strips == MAX_STRIPS:
            return loss
        strips = min(2 * math.ceil(0.75 * strips * math.sqrt(error / STRIP_TOLERANCE)), MAX_STRIPS)


class _Grid:
    """The strips, and lines across each, with all that does not depend on the element counts."""

    def __init__(self, plane: ErrorPlane, strips: int, lines_per_strip: int) -> None:
        wide, narrow, lines = plane.wide, plane.narrow, strips * lines_per_strip
        cone_edges, mass = _cone_segments(
            plane, lines * math.ceil(wide.folded(wide.segments) / lines)
        )
        strip = np.arange(mass.size) // (mass.size // strips)
        element = plane.element(cone_edges, narrow.mean_rad)
        wide_side = np.sin(cone_edges), element, mass, strip

        line_mass = mass.reshape(lines, -1).sum(axis=1)
        line_rad = (mass * midpoints(cone_edges)).reshape(lines, -1).sum(axis=1) / line_mass
        share = line_mass.reshape(strips, -1)
        weight = np.maximum(share.sum(axis=1, keepdims=True), 1e-300)
        self.share_of_pair = weight[::2] / (weight[::2] + weight[1::2])
        narrow_edges = even_steps(*narrow.magnitudes_rad, math.ceil(narrow.folded(narrow.segments)))
        mass = plane.density(line_rad, midpoints(narrow_edges))
        mass *= (share / weight).reshape(lines, 1) / mass.sum(axis=1, keepdims=True)
        cone = line_rad[:, None]
        element = plane.element(cone, narrow_edges) / plane.element(cone, narrow.mean_rad)
        strip = np.arange(lines)[:, None] // lines_per_strip
        self._sides = wide_side, (np.sin(narrow_edges) * np.cos(cone), element, mass, strip)
        self.strips, self.nbytes = strips, 3 * mass.nbytes

    def pieces(self, is_narrow: bool, elements: float) -> Segments:
        """Return one side's term."""
        cosine, element, mass, strip = self._sides[is_narrow]
        return Segments(array_amplitude(elements, cosine) * element, mass, strip)

    def spectra(self, is_narrow: bool, histograms: Floats, size: int) -> Any:
        """Return a term's transform for each strip, and then for each pair of strips."""
        spectra = np.empty((self.strips * 3 // 2, size // 2 + 1), complex)
        spectra[: self.strips] = fft.rfft(histograms, size)
        parts = spectra.view(np.float64)  # real weights on complex numbers would be slower
        first, second, pairs = (
            parts[: self.strips : 2],
            parts[1 : self.strips : 2],
            parts[self.strips :],
        )
        # A wide row holds its strip's probability, and a narrow row sums to 1.
        if is_narrow:
            np.subtract(first, second, out=pairs)
            pairs *= self.share_of_pair
            pairs += second
        else:
            np.add(first, second, out=pairs)
        return spectra


def _by_strips(plane: ErrorPlane, strips: int, lines_per_strip: int) -> tuple[Histogram, float]:
    """Return the loss, and its error as estimated from what half as many strips give."""
    axes = plane.wide, plane.narrow
    errors = tuple((axis.mean_rad, axis.sigma_rad, axis.segments) for axis in axes)
    grid_key = errors, plane.wide_is_x, strips, lines_per_strip
    grid = _once(grid_key, _Grid, plane, strips, lines_per_strip)
    sides = [(False, plane.wide.aperture), (True, plane.narrow.aperture)]
    terms = [_once((grid_key, side), grid.pieces, *side) for side in sides]

    # Steps and sizes are rounded to a few values, so that arrays can share transforms.
    finest_db = choose_step_db(sum(term.span_db for term in terms))
    step_db = COARSEST_STEP_DB / 2 ** math.ceil(math.log2(COARSEST_STEP_DB / finest_db))
    bins = sum(term.bins(step_db) for term in terms) - 1
    size = transform_size(bins)

    def spectra(side: tuple[bool, float], term: Segments) -> Any:
        histograms = _once((grid_key, side, step_db), term.binned, step_db, strips)
        return _once((grid_key, side, step_db, size), grid.spectra, side[0], histograms, size)

    wide, narrow = map(spectra, sides, terms)
    # Row by row, the products stay in the processor's cache.
    sums = np.zeros((2, wide.shape[1]), complex)
    for row, (of_wide, of_narrow) in enumerate(zip(wide, narrow, strict=True)):
        sums[int(row >= strips)] += of_wide * of_narrow
    masses = fft.irfft(sums, size)[:, :bins]
    start_db = sum(term.start_db for term in terms)
    loss = capped(start_db, step_db, masses[0])
    return loss, _strip_error(masses, loss.mass.size)


def _once(key: Hashable, compute: Callable[..., Part], *arguments: object) -> Part:
    shared = _shared.get()
    part: Part | None = shared.parts.get(key) if shared else None
    if part is None:
        part = compute(*arguments)
        if shared and shared.nbytes + part.nbytes < MAX_SHARED_BYTES:
            shared.parts[key], shared.nbytes = part, shared.nbytes + part.nbytes
    return part


def _strip_error(fine_and_coarse: Floats, bins: int) -> float:
    """Estimate the largest relative error of a tail. It falls with the square of the strips."""
    tail, coarse_tail = fine_and_coarse[:, ::-1].cumsum(axis=1)[:, -bins:]
    watched = slice(int((tail > MIN_WATCHED_OUTAGE).argmax()), None)
    return float(np.abs(coarse_tail[watched] / tail[watched] - 1).max()) / 3


def _cone_segments(plane: ErrorPlane, segments: int) -> tuple[Floats, Floats]:
    """Return the edges of even steps in cone angle, and the probability of each step."""
    wide, narrow, range_rad = plane.wide, plane.narrow, plane.cone_range_rad
    edges = even_steps(*range_rad, segments)
    knots = even_steps(*range_rad, math.ceil(wide.folded(DENSITY_KNOTS)))
    narrow_edges = even_steps(*narrow.magnitudes_rad, math.ceil(narrow.folded(DENSITY_LINES)))
    log_density = np.log(plane.density(knots, midpoints(narrow_edges)).sum(axis=1))
    mass = np.exp(np.interp(midpoints(edges), knots, log_density))
    return edges, mass / mass.sum()
