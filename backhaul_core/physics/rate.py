"""The data rate at an SNR."""

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from backhaul_core.typing import Floats, FloatsLike

BITS_PER_DB = math.log2(10) / 10


class Rate(Hashable, Protocol):
    """A rate that never falls as the SNR rises. Every capacity is the mean of one."""

    @property
    def is_convex(self) -> bool:
        """Whether it is convex in dB, which gives the search tighter bounds."""

    def spectral_efficiency(self, snr_db: FloatsLike) -> Floats:
        """Return the rate in bit/s/Hz."""


@dataclass(frozen=True)
class Shannon:
    """The `Rate` of Shannon's bound, log2(1 + SNR)."""

    is_convex = True

    def spectral_efficiency(self, snr_db: FloatsLike) -> Floats:
        # `logaddexp2` would be slower, and no accepted SNR is near an overflow.
        return np.asarray(np.log1p(np.exp2(np.multiply(snr_db, BITS_PER_DB))) / math.log(2))


@dataclass(frozen=True)
class Ladder:
    """The `Rate` of a modem: the fastest mode that the SNR allows."""

    thresholds_db: tuple[float, ...]
    efficiencies: tuple[float, ...]
    """In bit/s/Hz. Both rise."""
    is_convex = False

    @classmethod
    def of(cls, modes: Iterable[tuple[float, float]]) -> "Ladder":
        """Take each mode's SNR and efficiency. One that a faster mode undercuts is never used."""
        used: dict[float, float] = {}
        for snr_db, efficiency in sorted(modes):
            if efficiency > max(used.values(), default=0.0):
                used[snr_db] = efficiency
        return cls(tuple(used), tuple(used.values()))

    def spectral_efficiency(self, snr_db: FloatsLike) -> Floats:
        return np.array([0, *self.efficiencies])[
            np.searchsorted(self.thresholds_db, snr_db, "right")
        ]

    def mean(self, reached: Callable[[float], Floats], power: int = 1) -> Floats:
        """Return the mean of the rate, or of a power of it, given P(SNR ≥ threshold)."""
        steps = np.diff(np.power([0, *self.efficiencies], power)).tolist()
        return np.asarray(
            sum(step * reached(db) for step, db in zip(steps, self.thresholds_db, strict=True))
        )
