"""The least or greatest of a row of values over many stretches of it, each in constant time."""

import numpy as np

from backhaul_core.arrays import Floats, FloatsLike


class Extremes:
    """A sparse table. `pick` is `np.minimum` or `np.maximum`; both pass a NaN on."""

    def __init__(self, places: Floats, values: Floats, pick: np.ufunc) -> None:
        self.places, self.values, self._pick = places, values, pick
        levels = [values]
        while 2 ** len(levels) <= values.size:
            last, half = levels[-1], 2 ** (len(levels) - 1)
            levels.append(np.append(pick(last[:-half], last[half:]), last[-half:]))
        self._levels = np.array(levels)

    def between(self, low: FloatsLike, high: FloatsLike) -> Floats:
        """Return the extreme from `low` to `high`, with the values joined by straight lines."""
        ends = self._pick(*(np.interp(end, self.places, self.values) for end in (low, high)))
        first = np.searchsorted(self.places, low)
        count = np.searchsorted(self.places, high, "right") - first
        level = np.log2(np.maximum(count, 1)).astype(np.intp)
        starts = (
            np.clip(start, 0, self.values.size - 1) for start in (first, first + count - 2**level)
        )
        inside = self._pick(*(self._levels[level, start] for start in starts))
        return np.asarray(np.where(count > 0, self._pick(ends, inside), ends))
