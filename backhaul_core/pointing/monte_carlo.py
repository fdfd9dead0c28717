"""The `monte-carlo` method: seeded samples of the full pattern, counted in fine bins.

It is the check on the other methods, so it shares only the pattern and the rate with them.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import betaincinv, ndtri

from backhaul_core.physics.rate import Ladder, Rate
from backhaul_core.pointing.hop import HopRadios
from backhaul_core.typing import Floats, FloatsLike, Ints

CONFIDENCE = 0.95
CHUNK_SAMPLES = 50_000  # about 6 MB of work space, whatever the sample count
BIN_DB = 0.002
DEEPEST_DB = 300.0  # past any SNR that the accepted ranges allow
BINS_PER_CAPACITY_LEVEL = 125
CAPACITY_SNR_DB = np.arange(-100.0, 300.1, 0.25)
CAPACITY_RESOLUTION = 5e-4  # of the bins and the table, which more samples do not improve
_ONE_SIDE = (1 - CONFIDENCE) / 2


class SampledLoss:
    """A hop's sampled pointing losses."""

    lost = 0.0

    def __init__(self, counts: Ints, rate: Rate) -> None:
        """Take the number of samples nearest to each multiple of `BIN_DB`."""
        self.samples = int(counts.sum())
        filled = np.flatnonzero(counts)
        self._loss_db, counts = filled * BIN_DB, counts[filled]
        self._at_or_beyond = np.append(counts[::-1].cumsum()[::-1], 0)
        self.min_db = float(self._loss_db[0])

        self._ladder = rate if isinstance(rate, Ladder) else None
        if self._ladder:
            return
        level = np.unique(filled // BINS_PER_CAPACITY_LEVEL, return_inverse=True)[1]
        level_counts = np.bincount(level, counts)
        level_db = np.bincount(level, counts * self._loss_db) / level_counts
        bits = rate.spectral_efficiency(CAPACITY_SNR_DB[:, None] - level_db)
        share = level_counts / self.samples
        self._capacity = bits @ share
        self._capacity_deviation = np.sqrt((bits - self._capacity[:, None]) ** 2 @ share)

    def outage(self, headroom_db: FloatsLike) -> Floats:
        """Return the share of the samples whose loss exceeds the headroom."""
        return np.asarray(self._count(headroom_db) / self.samples)

    def outage_interval(self, headroom_db: FloatsLike) -> tuple[Floats, Floats]:
        """Return the 95% interval of Clopper and Pearson. Its top is above 0 at any count."""
        failed = self._count(headroom_db)
        passed = self.samples - failed
        low = betaincinv(np.maximum(failed, 1), passed + 1, _ONE_SIDE)
        high = betaincinv(failed + 1, np.maximum(passed, 1), 1 - _ONE_SIDE)
        return np.where(failed > 0, low, 0.0), np.where(passed > 0, high, 1.0)

    def exceeded_db(self, probability: float) -> float:
        """Return the loss that no more than this share of the samples exceeds."""
        return float(self._loss_db[np.sum(self._at_or_beyond > probability * self.samples) - 1])

    def capacity(self, aligned_snr_db: FloatsLike) -> Floats:
        """Return the samples' mean rate in bit/s/Hz."""
        if self._ladder:
            return self._ladder.mean(lambda snr_db: 1 - self.outage(aligned_snr_db - snr_db))
        return np.asarray(np.interp(aligned_snr_db, CAPACITY_SNR_DB, self._capacity, left=0.0))

    def capacity_half_width(self, aligned_snr_db: FloatsLike) -> Floats:
        """Return half the width of the capacity's 95% interval."""
        if self._ladder:
            square = self._ladder.mean(lambda db: 1 - self.outage(aligned_snr_db - db), power=2)
            deviation = np.sqrt(np.maximum(square - self.capacity(aligned_snr_db) ** 2, 0))
        else:
            deviation = np.asarray(
                np.interp(aligned_snr_db, CAPACITY_SNR_DB, self._capacity_deviation)
            )
        by_chance = ndtri(1 - _ONE_SIDE) * deviation / math.sqrt(self.samples)
        by_rounding = CAPACITY_RESOLUTION * np.minimum(self.capacity(aligned_snr_db), 1.0)
        return np.asarray(np.hypot(by_chance, by_rounding))

    def _count(self, headroom_db: FloatsLike) -> Ints:
        return np.asarray(self._at_or_beyond[np.searchsorted(self._loss_db, headroom_db, "right")])


def hop_loss(
    hop: HopRadios, samples: int, seed: tuple[int, int], on_chunk: Callable[[int], None]
) -> SampledLoss:
    """Draw a hop's errors chunk by chunk. `on_chunk` gets the number drawn so far."""
    tx, rx, rate = hop
    generator = np.random.default_rng(seed)
    mean_rad = np.radians([tx.mu_x_deg, tx.mu_y_deg, rx.mu_x_deg, rx.mu_y_deg])
    sigma_rad = np.radians([tx.sigma_x_deg, tx.sigma_y_deg, rx.sigma_x_deg, rx.sigma_y_deg])
    counts = np.zeros(round(DEEPEST_DB / BIN_DB) + 1, np.intp)
    for drawn in range(0, samples, CHUNK_SAMPLES):
        size = min(CHUNK_SAMPLES, samples - drawn)
        error_rad = (generator.standard_normal((size, 4)) * sigma_rad + mean_rad).T
        field = tx.pattern.field(*error_rad[:2]) * rx.pattern.field(*error_rad[2:])
        loss_db = -20 * np.log10(np.clip(np.abs(field), 10 ** (-DEEPEST_DB / 20), 1.0))
        found = np.bincount(np.rint(loss_db / BIN_DB).astype(np.intp))
        counts[: found.size] += found
        on_chunk(drawn + size)
    return SampledLoss(counts, rate)
