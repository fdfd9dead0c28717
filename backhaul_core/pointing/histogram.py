"""Probability on an even grid of loss in dB, and the arithmetic that methods do on it."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from backhaul_core.typing import Floats, Ints

Spectra = NDArray[np.complex128]

COARSEST_STEP_DB = 0.05
FINEST_STEP_DB = 1e-7
MIN_BINS = 1024
# A null's loss has no upper bound. All loss this far past the least shares the last bin.
WIDEST_SPAN_DB = 200.0


@dataclass(frozen=True)
class Histogram:
    """Probability `mass[k]` at a loss of `start_db + k·step_db`, and `lost` at no signal."""

    start_db: float
    step_db: float
    mass: Floats
    lost: float = 0.0

    def regridded(self, step_db: float) -> "Histogram":
        """Return the same distribution, with the same mean, on another step."""
        if step_db == self.step_db:
            return self
        position = np.arange(self.mass.size, dtype=np.float64) * (self.step_db / step_db)
        mass = summed_by_cell(*shared_between_bins(position, self.mass), int(position[-1]) + 2)
        return Histogram(self.start_db, step_db, mass, self.lost)

    def plus(self, other: "Histogram") -> "Histogram":
        """Return the distribution of the sum of two independent losses."""
        step_db = max(self.step_db, other.step_db)
        first, second = (part.regridded(step_db).mass[None] for part in (self, other))
        total = RowSums(self.start_db + other.start_db, step_db, first, second).mixed()
        return replace(total, lost=self.lost + other.lost * (1 - self.lost))

    def tail(self) -> Floats:
        """Return the probability at or beyond each bin, never rising despite rounding noise."""
        return np.maximum.accumulate(self.mass[::-1].cumsum())[::-1]


class RowSums:
    """Two stacks of histograms, to be convolved row by row and the rows added."""

    def __init__(self, start_db: float, step_db: float, first: Floats, second: Floats) -> None:
        """Take a row's weight in `first`; each row of `second` sums to 1."""
        self._start_db, self._step_db = start_db, step_db
        self._size = first.shape[1] + second.shape[1] - 1
        self._padded = fft.next_fast_len(self._size, real=True)
        self._weight = first.sum(axis=1, keepdims=True)
        self._first, self._second = fft.rfft(first, self._padded), fft.rfft(second, self._padded)

    def mixed(self) -> Histogram:
        """Return the distribution of the sum."""
        return self._histogram(self._first, self._second)

    def mixed_in_pairs(self) -> Histogram:
        """Return what half as many rows would give, as a measure of convergence."""
        weight = np.maximum(self._weight, 1e-300)
        share = weight[::2] / (weight[::2] + weight[1::2])
        second = self._second[::2] * share + self._second[1::2] * (1 - share)
        return self._histogram(self._first[::2] + self._first[1::2], second)

    def _histogram(self, first: Spectra, second: Spectra) -> Histogram:
        mass = fft.irfft((first * second).sum(axis=0), self._padded)[: self._size]
        last = int(WIDEST_SPAN_DB / self._step_db)
        if mass.size > last + 1:
            mass = np.append(mass[:last], mass[last:].sum())
        return Histogram(self._start_db, self._step_db, mass)


def choose_step_db(span_db: float) -> float:
    """Return a bin width that resolves a distribution of this span."""
    return min(max(span_db / MIN_BINS, FINEST_STEP_DB), COARSEST_STEP_DB)


def shared_between_bins(position: Floats, mass: Floats) -> tuple[Ints, Floats]:
    """Split each mass between its two nearest bins, so that the mean is kept."""
    lower = position.astype(np.intp)
    upper_mass = mass * (position - lower)
    return np.concatenate([lower, lower + 1]), np.concatenate([mass - upper_mass, upper_mass])


def summed_by_cell(cells: Ints, weights: Floats, size: int) -> Floats:
    """Return the total weight in each of `size` cells."""
    return np.asarray(np.bincount(cells, weights, size), dtype=np.float64)
