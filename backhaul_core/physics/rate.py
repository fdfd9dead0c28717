"""The data rate at an SNR."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from backhaul_core.typing import Floats, FloatsLike

BITS_PER_DB = math.log2(10) / 10


class Rate(Hashable, Protocol):
    """A rate that never falls as the SNR rises. Every capacity is the mean of one."""

    @property
    def is_convex(self) -> bool:
        """Whether it is convex in dB, as the search's bounds require. Discrete modes are not."""

    def spectral_efficiency(self, snr_db: FloatsLike) -> Floats:
        """Return the rate in bit/s/Hz."""


@dataclass(frozen=True)
class Shannon:
    """The `Rate` of Shannon's bound, log2(1 + SNR)."""

    is_convex = True

    def spectral_efficiency(self, snr_db: FloatsLike) -> Floats:
        return np.asarray(np.logaddexp2(0.0, np.multiply(snr_db, BITS_PER_DB)))
