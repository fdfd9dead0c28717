"""An aircraft's attitude over time, and the part of its rotation that a tracker does not follow.

Body axes are x forward, y right and z down, so a rotation vector is (roll, pitch, yaw).
"""

import hashlib
import math
from dataclasses import dataclass

import numpy as np
from propcache.api import cached_property

from backhaul_core.typing import Bools, Floats

AXES = ("roll", "pitch", "yaw")
MAX_STEP_S = 1.0
SETTLING_TIME_CONSTANTS = 5
TIME_TOLERANCE_S = 1e-6


@dataclass(frozen=True, eq=False)
class Attitude:
    """All that is kept of a flight log. Equal logs share cached results."""

    name: str
    time_s: Floats
    """Rising, from 0."""
    angles_deg: Floats
    """A row of roll, pitch and yaw for each time."""
    rate_deg_s: Floats
    """The body rate since the sample before."""
    is_reset: Bools
    """Whether the estimator jumped since the sample before."""
    is_airborne: Bools | None
    """As the autopilot saw it, if the log says."""
    cautions: tuple[str, ...] = ()
    is_made_up: bool = False

    @cached_property
    def digest(self) -> str:
        """A name that follows from the content."""
        found = hashlib.sha256(repr((self.name, self.cautions)).encode())
        for each in (self.time_s, self.angles_deg, self.is_reset, self.is_airborne):
            found.update(b"" if each is None else np.ascontiguousarray(each).data)
        return found.hexdigest()[:32]

    def __hash__(self) -> int:
        return hash(self.digest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Attitude) and self.digest == other.digest

    @property
    def duration_s(self) -> float:
        """The time of the last sample."""
        return float(self.time_s[-1])

    def between(self, from_s: float, to_s: float) -> slice:
        """Return the samples from one time to another, both included."""
        ends = np.searchsorted(self.time_s, [from_s - TIME_TOLERANCE_S, to_s + TIME_TOLERANCE_S])
        return slice(*ends.tolist())


@dataclass(frozen=True, eq=False)
class Residual:
    """The rotation that the mount lags behind the airframe, at the samples where it has settled."""

    time_s: Floats
    step_s: Floats
    rotation_deg: Floats

    @cached_property
    def duration_s(self) -> float:
        """The time that the samples cover, without what was left out."""
        return float(self.step_s.sum())

    @cached_property
    def centred_deg(self) -> Floats:
        """The rotation without its mean, which is the lag of the turn that the log flew."""
        return np.asarray(self.rotation_deg - self.rotation_deg.mean(axis=0), float)

    @cached_property
    def covariance(self) -> Floats:
        """Σ, in square degrees."""
        return np.asarray(np.cov(self.rotation_deg, rowvar=False), float)

    @cached_property
    def sample_rate_hz(self) -> float:
        """The log's usual rate."""
        return 1 / float(np.median(self.step_s))


def time_constant_s(bandwidth_hz: float) -> float:
    """Return τ of a first-order lag."""
    return 1 / (2 * math.pi * bandwidth_hz)


def body_rates_deg_s(time_s: Floats, angles_deg: Floats) -> Floats:
    """Return the rotation vector from each attitude to the next over its time, after a row of 0."""
    from scipy.spatial.transform import Rotation  # here, to keep it out of every start

    attitudes = Rotation.from_euler("ZYX", angles_deg[:, ::-1], degrees=True)
    steps_deg = (attitudes[:-1].inv() * attitudes[1:]).as_rotvec(degrees=True)
    return np.vstack([np.zeros(3), steps_deg / np.diff(time_s)[:, None]])


def decaying_sum(decay: Floats, drive: Floats) -> Floats:
    """Return y[k] = decay[k]·y[k−1] + drive[k] down each column, from y[0] = drive[0]."""
    from scipy import linalg

    # With uneven steps this is no fixed filter, but it is a bidiagonal system.
    bands = np.array([np.ones_like(decay), -np.roll(decay, -1)])
    return np.asarray(linalg.solve_banded((1, 0), bands, drive, check_finite=False), float)


def tracking_residual(log: Attitude, samples: slice, bandwidth_hz: float) -> Residual:
    """Step δ ← δ·e^(−Δt/τ) + ω·τ·(1 − e^(−Δt/τ)), from 0 after each gap or reset."""
    time_s, tau_s = log.time_s[samples], time_constant_s(bandwidth_hz)
    if not time_s.size:
        return Residual(time_s, time_s, np.empty((0, 3)))
    step_s = np.diff(time_s, prepend=-np.inf)
    starts = (step_s > MAX_STEP_S + TIME_TOLERANCE_S) | log.is_reset[samples]
    decay = np.where(starts, 0.0, np.exp(-step_s / tau_s))
    drive_deg = log.rate_deg_s[samples] * np.where(starts, 0.0, tau_s * (1 - decay))[:, None]
    rotation_deg = decaying_sum(decay, drive_deg)
    since_start_s = time_s - np.maximum.accumulate(np.where(starts, time_s, 0.0))
    settled = since_start_s >= SETTLING_TIME_CONSTANTS * tau_s
    return Residual(time_s[settled], step_s[settled], rotation_deg[settled])


def antenna_axes(sight: Floats, heading_rad: Floats, bank_rad: float) -> tuple[Floats, Floats]:
    """Return an antenna's x and y axes in the body frame, along z × d and d × x.

    `sight` has rows of (along the path, to its right, down), and the heading is from the path.
    """
    along, right, down = sight.T
    cos, sin = np.cos(heading_rad), np.sin(heading_rad)
    forward, level = cos * along + sin * right, cos * right - sin * along
    side = math.cos(bank_rad) * level + math.sin(bank_rad) * down
    below = math.cos(bank_rad) * down - math.sin(bank_rad) * level
    # As angles, the axes stay defined where the sight line is the z axis itself.
    azimuth, dip = np.arctan2(side, forward), np.arctan2(below, np.hypot(forward, side))
    cos, sin = np.cos(azimuth), np.sin(azimuth)
    x_axis = np.column_stack([-sin, cos, np.zeros_like(cos)])
    return x_axis, np.column_stack([-np.sin(dip) * cos, -np.sin(dip) * sin, np.cos(dip)])
