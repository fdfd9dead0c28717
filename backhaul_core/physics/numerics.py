"""Numerical helpers that all layers share."""

import math

import numpy as np

from backhaul_core.typing import Floats, FloatsLike, Ints

DB_PER_NEPER = 20 / math.log(10)
MANY_TO_CLIP = 1000


class RangeExtrema:
    """The minimum or maximum over many ranges, each in constant time (a sparse table).

    `pick` is `np.minimum` or `np.maximum`; both propagate NaN.
    """

    def __init__(self, places: Floats, values: Floats, pick: np.ufunc) -> None:
        self.places, self.values, self._pick = places, values, pick
        levels = [values]
        while 2 ** len(levels) <= values.size:
            last, half = levels[-1], 2 ** (len(levels) - 1)
            levels.append(np.append(pick(last[:-half], last[half:]), last[-half:]))
        self._levels = np.array(levels)
        self._is_at_the_end = bool((pick(values[:-1], values[1:]) == values[1:]).all())

    def between(self, low: FloatsLike, high: FloatsLike) -> Floats:
        """Return the extreme from `low` to `high`, with the values joined by straight lines."""
        ends = self._pick(*(np.interp(end, self.places, self.values) for end in (low, high)))
        first = np.searchsorted(self.places, low)
        last = np.searchsorted(self.places, high, "right") - 1
        first_inside = np.minimum(first, self.values.size - 1)
        inside = self.over(first_inside, np.maximum(last, first_inside))
        return np.asarray(np.where(last >= first, self._pick(ends, inside), ends))

    def over(self, first: Ints, last: Ints) -> Floats:
        """Return the extreme of the values from one index to another, both included."""
        if self._is_at_the_end:  # as for gas, which only thins out with height
            return self.values[last]
        level = np.frexp(last + 1 - first)[1] - 1
        return np.asarray(
            self._pick(self._levels[level, first], self._levels[level, last + 1 - (1 << level)])
        )


def clipped(values: FloatsLike, low: FloatsLike, high: FloatsLike) -> Floats:
    """Return `np.clip`'s result, in a third of its time on small arrays."""
    if isinstance(values, np.ndarray) and values.size > MANY_TO_CLIP:
        return np.asarray(values.clip(low, high))
    return np.asarray(np.minimum(np.maximum(values, low), high))


def on_even_grid(values: Floats, place: Floats) -> Floats:
    """Interpolate at fractional indices, holding the values at both ends. `place` is used up.

    The result has the precision of `place`. Working in place halves the time on large arrays.
    """
    values = values.astype(place.dtype, copy=False)
    place.clip(0, values.size - 1, out=place)
    whole = np.floor(place)
    cell = whole.astype(np.intp)
    place -= whole
    result = values[1:].take(cell, mode="clip", out=whole)
    left = values.take(cell, mode="clip")
    result -= left
    result *= place
    result += left
    return np.asarray(result)


def even_steps(low: float, high: float, steps: int) -> Floats:
    """Return the edges of even steps, without the overhead of `np.linspace`."""
    return low + (high - low) / steps * np.arange(steps + 1, dtype=np.float64)


def midpoints(edges: Floats) -> Floats:
    """Return the centres of the intervals along the last axis."""
    return (edges[..., 1:] + edges[..., :-1]) / 2


def round_step(least: float) -> float:
    """Return the smallest of 1, 2, 2.5 and 5 times a power of ten that is at least `least`."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(k * decade for k in (1, 2, 2.5, 5, 10) if k * decade >= least * (1 - 1e-9))
