"""What every reader collects, and how that becomes a clean attitude."""

import warnings
from array import array
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial.transform import Rotation

from backhaul_core.analysis.flight_log.stretch import MIN_SAMPLES, MIN_SECONDS
from backhaul_core.errors import ScenarioError
from backhaul_core.physics.attitude import MAX_STEP_S, TIME_TOLERANCE_S, Attitude, body_rates_deg_s
from backhaul_core.typing import Bools, Floats

MAX_SAMPLES = 5_000_000
TOO_MANY_SAMPLES = f"has more than {MAX_SAMPLES:,} attitudes, the limit for a log"
MAX_TIME_S, MAX_ANGLE_DEG = 1e11, 1e7  # past these a value is damage, and would overflow
RESTART_GAP_S = 2 * MAX_STEP_S
MAX_RESTARTS = 20
# An airframe has inertia: it cannot turn this far and this fast for one sample alone.
JUMP_DEG, JUMP_DEG_S, JUMP_RATIO = 5.0, 45.0, 5.0
CUT_OFF = "The log is cut off, as by a power loss. All that comes before the cut was read."
DAMAGED = "Parts of the log are damaged, and were skipped."


@dataclass
class Recording:
    """A log's attitudes as they were written, on its own clock."""

    samples: "array[float]" = field(default_factory=lambda: array("d"))
    """Time in s, then roll, pitch and yaw in degrees, for one sample after another."""
    resets: list[int] = field(default_factory=list)
    """The samples that follow a reset of the estimator."""
    airborne: dict[int, bool] = field(default_factory=dict)
    """The autopilot's reports, by the first sample that each holds for."""
    cautions: list[str] = field(default_factory=list)

    @property
    def count(self) -> int:
        """The number of samples so far."""
        return len(self.samples) // 4

    def add(self, time_s: float, roll_deg: float, pitch_deg: float, yaw_deg: float) -> None:
        """Add a sample."""
        if len(self.samples) >= 4 * MAX_SAMPLES:
            raise ScenarioError(TOO_MANY_SAMPLES)
        self.samples.extend((time_s, roll_deg, pitch_deg, yaw_deg))

    def extend(self, time_s: Floats, angles_deg: Floats) -> None:
        """Add many samples."""
        if self.count + time_s.size > MAX_SAMPLES:
            raise ScenarioError(TOO_MANY_SAMPLES)
        self.samples.frombytes(np.column_stack([time_s, angles_deg]).astype(float).tobytes())


def quaternion_angles_deg(quaternions: Floats) -> Floats:
    """Return roll, pitch and yaw of rows of (w, x, y, z); NaN where a row is no rotation."""
    angles_deg = np.full((len(quaternions), 3), np.nan)
    is_unit = np.abs(np.linalg.norm(np.clip(quaternions, -2, 2), axis=1) - 1) < 0.05
    if is_unit.any():
        rotations = Rotation.from_quat(quaternions[is_unit], scalar_first=True)
        with warnings.catch_warnings(action="ignore"):  # gimbal lock leaves the rotation right
            angles_deg[is_unit] = rotations.as_euler("ZYX", degrees=True)[:, ::-1]
    return angles_deg


def attitude_of(recording: Recording, name: str) -> Attitude:
    """Put the samples in order, and find the resets that the log does not report."""
    samples, cautions = np.frombuffer(recording.samples).reshape(-1, 4), [*recording.cautions]
    limits = [MAX_TIME_S, *[MAX_ANGLE_DEG] * 3]
    kept = np.flatnonzero((np.abs(samples) < limits).all(axis=1))
    kept = kept[~_is_stray(samples[kept, 0])]
    if kept.size and np.all(np.diff(samples[kept, 0]) <= 0):
        kept = kept[::-1]
    time_s, restarts = _on_one_clock(samples[kept, 0])
    is_new = np.diff(np.maximum.accumulate(time_s), prepend=-np.inf) > TIME_TOLERANCE_S / 2
    kept, time_s = kept[is_new], time_s[is_new]
    _check_enough(time_s, is_cut_off=CUT_OFF in cautions)

    angles_deg = samples[kept, 1:]
    rate_deg_s = body_rates_deg_s(time_s, angles_deg)
    is_reset = _is_jump(time_s, rate_deg_s)
    reported = np.searchsorted(kept, recording.resets)
    is_reset[reported[(reported > 0) & (reported < kept.size)]] = True

    gaps = int(np.sum(np.diff(time_s) > MAX_STEP_S + TIME_TOLERANCE_S)) - restarts
    if (left_out := len(samples) - kept.size) > len(samples) / 100:
        cautions.append(
            f"{left_out:,} of {len(samples):,} samples were left out: they are empty, repeat a "
            "time or are out of order."
        )
    if restarts:
        cautions.append("The log's clock starts again part of the way in. Times here run on.")
    breaks = {"estimator reset": int(is_reset.sum()), "long gap": gaps}
    if counts := [f"{n:,} {what}{'s' * (n > 1)}" for what, n in breaks.items() if n > 0]:
        cautions.append(f"The log has {' and '.join(counts)}. The moments after each are left out.")
    is_airborne = _held(recording.airborne, len(samples))
    return Attitude(
        name,
        time_s,
        angles_deg,
        rate_deg_s,
        is_reset,
        None if is_airborne is None else is_airborne[kept],
        tuple(cautions),
    )


def _is_stray(time_s: Floats) -> Bools:
    """Find times that are far from both neighbours while those are close to each other."""
    is_stray = np.zeros(time_s.size, bool)
    is_stray[1:-1] = (np.abs(time_s[1:-1] - time_s[:-2]) > RESTART_GAP_S) & (
        np.abs(time_s[2:] - time_s[:-2]) <= RESTART_GAP_S
    )
    return is_stray


def _on_one_clock(time_s: Floats) -> tuple[Floats, int]:
    """Count from the first sample, and carry on where the autopilot was restarted."""
    step_s = np.diff(time_s, prepend=time_s[:1])
    is_restart = step_s < -MAX_STEP_S
    if is_restart.sum() > MAX_RESTARTS:
        raise ScenarioError(f"its time runs backwards in {is_restart.sum():,} places. Sort by time")
    shift_s = np.where(is_restart, RESTART_GAP_S - step_s, 0.0).cumsum()
    return np.round(time_s - time_s[:1] + shift_s, 6), int(is_restart.sum())


def _check_enough(time_s: Floats, is_cut_off: bool) -> None:
    cut = "is cut off, and " * is_cut_off
    if not time_s.size:
        raise ScenarioError(f"{cut}has no attitude: no samples of roll, pitch and yaw")
    if time_s.size < MIN_SAMPLES or time_s[-1] < MIN_SECONDS:
        raise ScenarioError(
            f"{cut}has too little attitude: {time_s.size:,} samples in {time_s[-1]:.3g} s, where "
            f"{MIN_SAMPLES} samples and {MIN_SECONDS:g} s are needed"
        )
    if (step_s := float(np.median(np.diff(time_s)))) > MAX_STEP_S + TIME_TOLERANCE_S:
        raise ScenarioError(
            f"its attitudes are {step_s:.4g} s apart, and must be at most {MAX_STEP_S:g} s apart. "
            "Check the unit of time, or log the attitude faster"
        )


def _is_jump(time_s: Floats, rate_deg_s: Floats) -> Bools:
    speed_deg_s, step_s = np.linalg.norm(rate_deg_s, axis=1), np.diff(time_s, prepend=0)
    beside_deg_s = np.maximum(np.roll(speed_deg_s, 1), np.roll(speed_deg_s, -1))
    is_sudden = speed_deg_s > np.maximum(JUMP_RATIO * beside_deg_s, JUMP_DEG_S)
    return np.asarray(is_sudden & (speed_deg_s * step_s > JUMP_DEG) & (step_s <= MAX_STEP_S))


def _held(reports: dict[int, bool], count: int) -> Bools | None:
    """Each report holds until the next, and the first from the log's start."""
    if not reports:
        return None
    starts = sorted(reports)
    latest = np.searchsorted(starts, np.arange(count), "right") - 1
    return np.array([reports[start] for start in starts], bool)[np.maximum(latest, 0)]
