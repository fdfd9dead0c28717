"""A hop's pointing-loss distribution, as the tables that outage and capacity are read from."""

import math

import numpy as np

from backhaul_core.arrays import Floats, FloatsLike
from backhaul_core.pointing.histogram import WIDEST_SPAN_DB, Histogram

# Below this the convolution's rounding noise would show, so outage is reported as 0.
LEAST_OUTAGE = 1e-13
CAPACITY_STEP_DB = 0.5
CAPACITY_TABLE_DB = (-50.0, 300.0)  # the accepted ranges allow an SNR of at most 270 dB
UNDERFLOW_DB = 4000.0
BITS_PER_DB = math.log2(10) / 10


def shannon_capacity(snr_db: FloatsLike) -> Floats:
    """Return log2(1 + SNR) in bit/s/Hz."""
    return np.asarray(np.logaddexp2(0.0, np.multiply(snr_db, BITS_PER_DB)))


class PointingLoss:
    """In dB, SNR = aligned SNR − pointing loss. `tail` is P(loss > `loss_db`)."""

    def __init__(self, histogram: Histogram) -> None:
        self.least_db, self.lost = histogram.start_db, histogram.lost

        tail = np.append(histogram.tail(), 0.0) + histogram.lost
        tail = np.where(tail < LEAST_OUTAGE, 0.0, tail / tail[0])
        # Where the last bin holds all deeper loss too, the tail stays level: the safe side.
        if histogram.mass.size * histogram.step_db >= WIDEST_SPAN_DB:
            tail[-1] = tail[-2]
        self.tail = tail
        above_least = np.maximum(np.arange(self.tail.size) - 0.5, 0.0) * histogram.step_db
        self.loss_db = self.least_db + above_least

        coarse = np.maximum(histogram.regridded(CAPACITY_STEP_DB).mass, 0.0)
        low, high = (round(snr_db / CAPACITY_STEP_DB) for snr_db in CAPACITY_TABLE_DB)
        snr_db = np.arange(low + 1 - coarse.size, high, dtype=np.float64) * CAPACITY_STEP_DB
        capacity = np.convolve(shannon_capacity(snr_db), coarse, "valid")
        log_capacity = np.log(np.maximum(capacity, np.finfo(float).tiny))
        snr_db = self.least_db + snr_db[coarse.size - 1 :]
        # Below the table capacity is proportional to SNR, so one far knot extends it exactly.
        self._snr_db = np.append(snr_db[0] - UNDERFLOW_DB, snr_db)
        self._log_capacity = np.append(
            log_capacity[0] - UNDERFLOW_DB * math.log(10) / 10, log_capacity
        )

    def outage(self, headroom_db: FloatsLike) -> Floats:
        """Return P(loss > headroom), where headroom is aligned SNR less the threshold."""
        return np.asarray(np.interp(headroom_db, self.loss_db, self.tail))

    def exceeded_db(self, probability: float) -> float:
        """Return the loss that is exceeded with this probability."""
        return float(np.interp(probability, self.tail[::-1], self.loss_db[::-1]))

    def capacity(self, aligned_snr_db: FloatsLike) -> Floats:
        """Return E[log2(1 + SNR)] in bit/s/Hz."""
        log_capacity = np.interp(aligned_snr_db, self._snr_db, self._log_capacity)
        return np.asarray(np.exp(log_capacity))
