"""A hop's pointing-loss distribution, as the tables that outage and capacity are read from."""

import math
from functools import lru_cache

import numpy as np

from backhaul_core.physics.numerics import on_even_grid
from backhaul_core.physics.rate import Ladder, Rate
from backhaul_core.pointing.histogram import WIDEST_SPAN_DB, Histogram
from backhaul_core.typing import Floats, FloatsLike

# Below this the convolution's rounding noise would show, so outage is reported as 0.
MIN_OUTAGE = 1e-13
MANY_VALUES = 2000
CAPACITY_STEP_DB = 0.25
CAPACITY_TABLE_DB = (-50.0, 300.0)  # the accepted ranges allow an SNR of at most 270 dB
_LOWEST_STEP = round((CAPACITY_TABLE_DB[0] - 3 * WIDEST_SPAN_DB) / CAPACITY_STEP_DB)


class OutageTable:
    """`tail` is P(loss > `loss_db`)."""

    def __init__(self, histogram: Histogram) -> None:
        tail = np.append(histogram.tail(), 0.0) + histogram.lost
        self.tail = np.where(tail < MIN_OUTAGE, 0.0, tail / tail[0])
        # Where the last bin holds all deeper loss too, the tail stays level: the safe side.
        if histogram.mass.size * histogram.step_db >= WIDEST_SPAN_DB:
            self.tail[-1] = self.tail[-2]
        above_least_db = np.maximum(np.arange(tail.size) - 0.5, 0.0) * histogram.step_db
        self._start_db, self._step_db = float(histogram.start_db), float(histogram.step_db)
        self.loss_db = self._start_db + above_least_db

    def outage(self, headroom_db: FloatsLike) -> Floats:
        """Return P(loss > headroom), where headroom is aligned SNR less the threshold."""
        headroom_db = np.asarray(headroom_db)
        if headroom_db.size < MANY_VALUES:
            return np.asarray(np.interp(headroom_db, self.loss_db, self.tail))
        # The grid is even but for its first half step, so no search is needed.
        place = headroom_db - self._start_db
        place /= self._step_db
        place += place.clip(0, 0.5)
        return on_even_grid(self.tail, place)

    def exceeded_db(self, probability: float) -> float:
        """Return the loss that is exceeded with this probability."""
        return float(np.interp(probability, self.tail[::-1], self.loss_db[::-1]))


class CapacityTable:
    """The mean rate against aligned SNR. Only the range that is asked for is tabulated."""

    def __init__(self, histogram: Histogram, rate: Rate) -> None:
        self._mass = np.maximum(histogram.regridded(CAPACITY_STEP_DB).mass, 0.0)
        self._start_db, self._efficiency = histogram.start_db, _efficiencies(rate)
        self._table = 0, np.zeros(0), np.zeros(0)
        """The first step, the SNRs and the capacities: one value, since threads share a table."""

    def capacity(self, aligned_snr_db: FloatsLike) -> Floats:
        """Return the mean rate in bit/s/Hz."""
        asked_db = np.asarray(aligned_snr_db)
        if asked_db.dtype.kind != "f":  # a float keeps the precision that it was given
            asked_db = asked_db.astype(float)
        lowest_db = float(asked_db.min(initial=np.inf))
        highest_db = float(asked_db.max(initial=-np.inf))
        snr_db, capacity = self._covering(self._step_at(lowest_db), self._step_at(highest_db) + 2)
        first_db = float(snr_db[0])
        if asked_db.size < MANY_VALUES:
            in_table = np.asarray(np.interp(asked_db, snr_db, capacity))
        else:
            in_table = on_even_grid(capacity, (asked_db - first_db) / CAPACITY_STEP_DB)
        if lowest_db >= first_db:
            return in_table
        # Below the table capacity is proportional to SNR.
        below_db = np.minimum(asked_db - first_db, 0.0)
        return np.asarray(in_table * np.exp(below_db * (math.log(10) / 10)))

    def _step_at(self, snr_db: float) -> int:
        low_db, high_db = CAPACITY_TABLE_DB
        return math.floor(min(max(low_db, snr_db - self._start_db), high_db) / CAPACITY_STEP_DB)

    def _covering(self, first: int, end: int) -> tuple[Floats, Floats]:
        known, snr_db, capacity = self._table
        if not snr_db.size:
            known = first = min(first, end - 1)
        elif known <= first and end <= known + snr_db.size:
            return snr_db, capacity
        below, above = self._convolved(first, known), self._convolved(known + snr_db.size, end)
        first, capacity = min(first, known), np.concatenate([below, capacity, above])
        snr_db = self._start_db + np.arange(first, first + capacity.size) * CAPACITY_STEP_DB
        self._table = first, snr_db, capacity
        return snr_db, capacity

    def _convolved(self, first: int, end: int) -> Floats:
        if end <= first:
            return np.zeros(0)
        reached = slice(first + 1 - self._mass.size - _LOWEST_STEP, end - _LOWEST_STEP)
        return np.convolve(self._efficiency[reached], self._mass, "valid")


@lru_cache(maxsize=4)
def _efficiencies(rate: Rate) -> Floats:
    steps = np.arange(_LOWEST_STEP, round(CAPACITY_TABLE_DB[1] / CAPACITY_STEP_DB) + 2.0)
    return rate.spectral_efficiency(np.asarray(steps * CAPACITY_STEP_DB, float))


class PointingLoss(OutageTable):
    """In dB, SNR = aligned SNR − pointing loss."""

    def __init__(self, histogram: Histogram, rate: Rate) -> None:
        super().__init__(histogram)
        self._rate = rate if isinstance(rate, Ladder) else CapacityTable(histogram, rate)
        self.min_db, self.lost = histogram.start_db, histogram.lost

    def capacity(self, aligned_snr_db: FloatsLike) -> Floats:
        """Return the mean rate in bit/s/Hz. A modem's steps are too sharp for a table."""
        if isinstance(self._rate, Ladder):
            return self._rate.mean(lambda snr_db: 1 - self.outage(aligned_snr_db - snr_db))
        return self._rate.capacity(aligned_snr_db)
