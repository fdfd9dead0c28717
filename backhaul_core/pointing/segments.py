"""From a sampled pattern and its probabilities to histograms of loss."""

import math
from functools import lru_cache

import numpy as np

from backhaul_core.physics.numerics import DB_PER_NEPER
from backhaul_core.pointing.histogram import WIDEST_SPAN_DB, shared_between_bins, summed_by_cell
from backhaul_core.typing import Floats, Ints

MIN_AMPLITUDE = 1e-30
STEEP_TILT = 0.02  # change in log density across a piece
CUTS_NEAR_NULL = 16


class Segments:
    """Pieces of the pattern along which the field is linear and the probability even.

    Taking the signed field as linear, and not the loss, gives a piece that crosses a null the
    right tail at any depth.
    """

    def __init__(self, field_at_edges: Floats, mass: Floats, row: Ints) -> None:
        """Take the field at n + 1 edges along the last axis, and n masses with their rows."""
        left, right, mass, row = _refined_near_nulls(
            field_at_edges[..., :-1].ravel(),
            field_at_edges[..., 1:].ravel(),
            mass.ravel(),
            np.repeat(row, mass.size // row.size),
        )
        null = np.flatnonzero(left * right < 0)
        left, right = np.abs(left), np.abs(right)
        weak, strong = np.minimum(left, right), np.maximum(left, right)
        # A piece that crosses a null becomes two that both rise from zero.
        weak_side_mass = mass[null] * weak[null] / (weak[null] + strong[null])
        self._mass = np.concatenate([mass, weak_side_mass])
        self._mass[null] -= weak_side_mass
        self._row = np.concatenate([row, row[null]])
        self._strong = np.maximum(np.concatenate([strong, weak[null]]), MIN_AMPLITUDE)
        weak[null] = 0.0
        self._weak = np.maximum(np.concatenate([weak, np.zeros(null.size)]), MIN_AMPLITUDE)
        self.start_db = -DB_PER_NEPER * math.log(self._strong.max())
        deepest_db = -DB_PER_NEPER * math.log(self._weak.min())
        self.span_db = min(deepest_db - self.start_db, WIDEST_SPAN_DB)

    @property
    def nbytes(self) -> int:
        """The memory that the pieces take."""
        return 4 * self._mass.nbytes

    def bins(self, step_db: float) -> int:
        """Return the length of a histogram with this step."""
        return int(self.span_db / step_db) + 2

    def binned(self, step_db: float, rows: int) -> Floats:
        """Return one histogram a row, each starting at `start_db`."""
        bins = self.bins(step_db)
        step_np = step_db / DB_PER_NEPER
        peak = self._strong.max()
        weak, strong = self._weak / peak, self._strong / peak
        first = np.minimum(np.log(strong) / -step_np, bins - 1.000001)
        last = np.minimum(np.log(weak) / -step_np, bins - 1.000001)
        offset = self._row * bins

        short = last - first < 1.5
        centre = offset[short] + (first[short] + last[short]) / 2
        short_cells, short_mass = shared_between_bins(centre, self._mass[short])

        # A long piece has an even density of field, which switches on at its weak end and off
        # at its strong end. Summing from the weakest field upwards keeps small tails precise.
        if not (long := (~short).nonzero()[0]).size:
            return summed_by_cell(short_cells, short_mass, rows * bins).reshape(rows, bins)
        density = self._mass[long] / (strong[long] - weak[long])
        switches = np.concatenate([density, -density])
        switch_field = np.concatenate([weak[long], strong[long]])
        switch_bin = (np.concatenate([last[long], first[long]]) + 0.5).astype(np.intp)
        switch_cells = switch_bin + np.concatenate([offset[long]] * 2)
        bin_top, bin_widths = _bin_fields(step_np, bins)
        own_bin_mass = switches * (bin_top[switch_bin] - switch_field)

        mass = summed_by_cell(
            np.concatenate([short_cells, switch_cells]),
            np.concatenate([short_mass, own_bin_mass]),
            rows * bins,
        ).reshape(rows, bins)
        switched = summed_by_cell(switch_cells, switches, rows * bins).reshape(rows, bins)
        # Only a row with a null reaches the deep bins, so each is summed from its own deepest.
        deepest = np.zeros(rows, np.intp)
        np.maximum.at(deepest, switch_cells // bins, switch_bin)
        for row, end in enumerate(deepest.tolist()):
            if end:
                mass[row, end - 1 :: -1] += switched[row, end:0:-1].cumsum() * bin_widths[-end:]
        return mass


@lru_cache(maxsize=2)  # every term that reaches a null has the same bins
def _bin_fields(step_np: float, bins: int) -> tuple[Floats, Floats]:
    """Return each bin's strongest field, and the bins' widths from the weakest upwards."""
    top = np.exp(-step_np * (np.arange(bins) - 0.5))
    return top, np.diff(top[::-1])


def _refined_near_nulls(
    left: Floats, right: Floats, mass: Floats, row: Ints
) -> tuple[Floats, Floats, Floats, Ints]:
    """Cut up the pieces at and beside a null where the probability is far from even.

    The deep tail depends on the density at the null itself, not on its mean over a piece.
    """
    nulls = np.flatnonzero(left[2:-2] * right[2:-2] <= 0) + 2
    if not nulls.size:
        return left, right, mass, row
    is_near = np.zeros(mass.size, bool)
    is_near[nulls - 1] = is_near[nulls] = is_near[nulls + 1] = True
    (near,) = is_near.nonzero()
    tilt = np.log(mass[near + 1] / mass[near - 1]) / 2
    steep = np.abs(tilt) > STEEP_TILT
    near, tilt = near[steep], tilt[steep]
    if not near.size:
        return left, right, mass, row
    cuts, is_whole = np.arange(CUTS_NEAR_NULL + 1) / CUTS_NEAR_NULL, np.ones(mass.size, bool)
    is_whole[near] = False
    field = left[near, None] * (1 - cuts) + right[near, None] * cuts
    share = np.exp(np.outer(tilt, cuts[1:]))
    cut_mass = mass[near, None] * share / share.sum(axis=1, keepdims=True)
    return (
        np.concatenate([left[is_whole], field[:, :-1].ravel()]),
        np.concatenate([right[is_whole], field[:, 1:].ravel()]),
        np.concatenate([mass[is_whole], cut_mass.ravel()]),
        np.concatenate([row[is_whole], row[near].repeat(CUTS_NEAR_NULL)]),
    )
