"""A whole log in as few points as a chart can show."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from backhaul_core.physics.attitude import MAX_STEP_S, Attitude
from backhaul_core.typing import Floats

BINS = 400


@dataclass(frozen=True, eq=False)
class Overview:
    """Rows of time and angle for each axis, with NaN where the line breaks."""

    roll: Floats
    pitch: Floats
    yaw: Floats
    on_ground_s: list[tuple[float, float]]


@lru_cache(maxsize=2)
def overview(log: Attitude) -> Overview:
    """Keep each bin's lowest and highest roll and pitch, so that no gust is lost."""
    bin_s = log.duration_s / BINS
    starts = np.flatnonzero(np.diff(log.time_s // bin_s, prepend=-1))
    time_s = log.time_s[starts]
    after_gap = np.flatnonzero(np.diff(time_s) > 2 * bin_s + MAX_STEP_S) + 1

    def envelope(angle_deg: Floats) -> Floats:
        signed_deg = (angle_deg + 180) % 360 - 180
        ends_deg = [each.reduceat(signed_deg, starts) for each in (np.minimum, np.maximum)]
        points = np.column_stack([time_s.repeat(2), np.ravel(ends_deg, "F")])
        return np.insert(points, 2 * after_gap, np.nan, axis=0)

    yaw_deg = log.angles_deg[starts, 2] % 360
    breaks = np.union1d(after_gap, np.flatnonzero(np.abs(np.diff(yaw_deg)) > 180) + 1)
    is_grounded = np.zeros(0, bool) if log.is_airborne is None else ~log.is_airborne[starts]
    edges = np.flatnonzero(np.diff(np.r_[0, is_grounded, 0]))
    edges_s = np.append(time_s, log.duration_s)[edges].tolist()
    return Overview(
        roll=envelope(log.angles_deg[:, 0]),
        pitch=envelope(log.angles_deg[:, 1]),
        yaw=np.insert(np.column_stack([time_s, yaw_deg]), breaks, np.nan, axis=0),
        on_ground_s=list(zip(edges_s[::2], edges_s[1::2], strict=True)),
    )
