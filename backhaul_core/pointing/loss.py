"""A hop's pointing-loss distribution, as the tables that outage and capacity are read from."""

import math

import numpy as np

from backhaul_core.physics.rate import Ladder, Rate
from backhaul_core.pointing.histogram import WIDEST_SPAN_DB, Histogram
from backhaul_core.typing import Floats, FloatsLike

# Below this the convolution's rounding noise would show, so outage is reported as 0.
MIN_OUTAGE = 1e-13
CAPACITY_STEP_DB = 0.25
CAPACITY_TABLE_DB = (-50.0, 300.0)  # the accepted ranges allow an SNR of at most 270 dB


class OutageTable:
    """`tail` is P(loss > `loss_db`)."""

    def __init__(self, histogram: Histogram) -> None:
        tail = np.append(histogram.tail(), 0.0) + histogram.lost
        self.tail = np.where(tail < MIN_OUTAGE, 0.0, tail / tail[0])
        # Where the last bin holds all deeper loss too, the tail stays level: the safe side.
        if histogram.mass.size * histogram.step_db >= WIDEST_SPAN_DB:
            self.tail[-1] = self.tail[-2]
        above_least_db = np.maximum(np.arange(tail.size) - 0.5, 0.0) * histogram.step_db
        self.loss_db = histogram.start_db + above_least_db

    def outage(self, headroom_db: FloatsLike) -> Floats:
        """Return P(loss > headroom), where headroom is aligned SNR less the threshold."""
        return np.asarray(np.interp(headroom_db, self.loss_db, self.tail))

    def exceeded_db(self, probability: float) -> float:
        """Return the loss that is exceeded with this probability."""
        return float(np.interp(probability, self.tail[::-1], self.loss_db[::-1]))


class CapacityTable:
    """The mean rate against aligned SNR."""

    def __init__(self, histogram: Histogram, rate: Rate) -> None:
        coarse = np.maximum(histogram.regridded(CAPACITY_STEP_DB).mass, 0.0)
        low, high = (round(snr_db / CAPACITY_STEP_DB) for snr_db in CAPACITY_TABLE_DB)
        snr_db = np.arange(low + 1 - coarse.size, high, dtype=np.float64) * CAPACITY_STEP_DB
        self._capacity = np.convolve(rate.spectral_efficiency(snr_db), coarse, "valid")
        self._snr_db = histogram.start_db + snr_db[coarse.size - 1 :]

    def capacity(self, aligned_snr_db: FloatsLike) -> Floats:
        """Return the mean rate in bit/s/Hz."""
        # Below the table capacity is proportional to SNR.
        below_db = np.minimum(aligned_snr_db - self._snr_db[0], 0.0)
        in_table = np.interp(aligned_snr_db, self._snr_db, self._capacity)
        return np.asarray(in_table * np.exp(below_db * (math.log(10) / 10)))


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
