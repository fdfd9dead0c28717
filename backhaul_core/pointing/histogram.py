"""Probability on an even grid of loss in dB, and the arithmetic that methods do on it."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from backhaul_core.typing import Floats, Ints

COARSEST_STEP_DB = 0.05
FINEST_STEP_DB = 1e-7
MIN_BINS = 1024
FFT_BLOCK = 1152
# A null's loss has no upper bound. All loss this far past the least shares the last bin.
WIDEST_SPAN_DB = 200.0


@dataclass(frozen=True, eq=False)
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
        bins, ratio = self._bins(step_db), step_db / self.step_db
        if ratio.is_integer() and ratio < self.mass.size:  # the usual case, and much quicker
            blocks = np.zeros((bins, int(ratio)))
            blocks.ravel()[: self.mass.size] = self.mass
            upper = np.arange(ratio) / ratio
            mass = blocks @ (1 - upper)
            mass[1:] += (blocks @ upper)[:-1]
        else:
            position = np.arange(self.mass.size, dtype=np.float64) * (self.step_db / step_db)
            mass = summed_by_cell(*shared_between_bins(position, self.mass), bins)
        return Histogram(self.start_db, step_db, mass, self.lost)

    def plus(self, other: "Histogram") -> "Histogram":
        """Return the distribution of the sum of two independent losses."""
        step_db = max(self.step_db, other.step_db)
        bins = self._bins(step_db) + other._bins(step_db) - 1
        size = transform_size(bins)
        mass = fft.irfft(_spectrum(self, step_db, size) * _spectrum(other, step_db, size), size)
        lost = self.lost + other.lost * (1 - self.lost)
        return capped(self.start_db + other.start_db, step_db, mass[:bins], lost)

    def tail(self) -> Floats:
        """Return the probability at or beyond each bin, never rising despite rounding noise."""
        return np.fmax.accumulate(self.mass[::-1].cumsum())[::-1]

    def _bins(self, step_db: float) -> int:
        if step_db == self.step_db:
            return self.mass.size
        return int((self.mass.size - 1) * (self.step_db / step_db)) + 2


def transform_size(bins: int) -> int:
    """Return a quick length for an FFT. There are few, so that transforms can be used again."""
    return int(fft.next_fast_len(FFT_BLOCK * math.ceil(bins / FFT_BLOCK), real=True))


# In a sweep, the antenna at the other end stays the same.
@lru_cache(maxsize=8)
def _spectrum(histogram: Histogram, step_db: float, size: int) -> NDArray[np.complex128]:
    return np.asarray(fft.rfft(histogram.regridded(step_db).mass, size))


def capped(start_db: float, step_db: float, mass: Floats, lost: float = 0.0) -> Histogram:
    """Return a histogram whose last bin holds all loss beyond the widest span."""
    last = int(WIDEST_SPAN_DB / step_db)
    kept = mass[: last + 1].copy()
    if mass.size > last + 1:
        kept[last] = mass[last:].sum()
    return Histogram(start_db, step_db, kept, lost)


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
