"""Measured pointing errors beside the Gaussian that the model assumes."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from backhaul_core.physics.attitude import Residual
from backhaul_core.typing import Floats

LEVELS = 80
HEAVY_KURTOSIS = 4.0  # a Gaussian has 3, and a few minutes of one seldom show over 3.5
MIN_SIGMA_DEG = 1e-4  # below this there is only rounding


@dataclass(frozen=True, eq=False)
class Tail:
    """The share of the samples for which an error's size exceeds each level."""

    sigma_deg: float
    kurtosis: float
    largest_deg: float
    level_deg: Floats
    measured: Floats
    gaussian: Floats

    @property
    def is_heavy(self) -> bool:
        """Whether large errors are more common than the model takes them to be."""
        return self.kurtosis > HEAVY_KURTOSIS


def tail_of(residual: Residual, axis: Floats) -> Tail:
    """Return the distribution of the rotation about a body axis."""
    size_deg = np.abs(residual.centred_deg @ axis)
    sigma_deg = max(float(np.sqrt(np.mean(size_deg**2))), MIN_SIGMA_DEG)
    largest_deg = float(size_deg.max())
    level_deg = np.linspace(0, max(1.05 * largest_deg, 4 * sigma_deg), LEVELS + 1)
    shares = (
        np.bincount((size_deg / level_deg[1]).astype(np.intp), minlength=LEVELS + 1) / size_deg.size
    )
    return Tail(
        sigma_deg=sigma_deg,
        kurtosis=float(np.mean(np.square(size_deg**2))) / sigma_deg**4,
        largest_deg=largest_deg,
        level_deg=level_deg,
        measured=np.asarray(shares[::-1].cumsum()[::-1], float),
        gaussian=2 * ndtr(-level_deg / sigma_deg),
    )
