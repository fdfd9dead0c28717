"""Numbers in terrain files that are not heights."""

import numpy as np
from numpy.typing import NDArray

from backhaul_core.terrain import raster
from backhaul_core.terrain.coordinates import format_coordinates
from backhaul_core.terrain.data import Grid, Profile

DEEPEST_M = -11_000
VOID_CODES = (-999, -999.9, -999.99, -8888, -9998, -9999, -9999.9, -9999.99, -32767, -32768, -99999)
HIGH_GROUND_M = 50
MIN_BLOCK_CELLS = 25


def zero_cautions(terrain: Profile | Grid) -> list[str]:
    """Return a caution if exactly 0 m lies amid high ground, as a void that was filled in does."""
    where = _zeros_in_grid(terrain) if isinstance(terrain, Grid) else _zeros_in_profile(terrain)
    return [
        f"The terrain is exactly 0 m amid high ground, {where}. Unless that is the sea, it is "
        "missing data that can hide a ridge."
    ] * bool(where)


def _zeros_in_profile(profile: Profile) -> str:
    changes = np.flatnonzero(np.diff(profile.ground_m == 0, prepend=False, append=False))
    starts, stops = changes[::2], changes[1::2]
    # At an end of the path, the one neighbour decides.
    around_m = np.pad(profile.ground_m, 1, constant_values=np.nan)
    for run in np.flatnonzero(np.fmin(around_m[starts], around_m[stops + 1]) > HIGH_GROUND_M):
        first_km, last_km = profile.distance_km[[starts[run], stops[run] - 1]]
        if first_km < last_km:
            return f"from {first_km:.4g} to {last_km:.4g} km"
        if 0 < first_km < profile.distance_km[-1]:
            return f"at {first_km:.4g} km"
    return ""


def _zeros_in_grid(grid: Grid) -> str:
    zeros = grid.height_m == 0
    if zeros.sum() < MIN_BLOCK_CELLS:
        return ""
    from scipy import ndimage  # slow to import

    labels, count = ndimage.label(zeros)
    sizes = np.bincount(labels[zeros], minlength=count + 1)
    shore, high = np.zeros((2, count + 1))
    for inner, outer in _neighbours(labels, grid.height_m):
        is_shore = (inner > 0) & (outer != 0) & ~np.isnan(outer)
        shore += np.bincount(inner[is_shore], minlength=count + 1)
        high += np.bincount(inner[is_shore], outer[is_shore] > HIGH_GROUND_M, count + 1)
    # Even a steep coast has low cells along much of its length.
    suspect = (sizes >= MIN_BLOCK_CELLS) & (high > 0.75 * shore)
    if not suspect.any():
        return ""
    label = int(np.where(suspect, sizes, 0).argmax())
    inside = labels == label
    shares = [
        (np.flatnonzero(inside.any(axis=1 - side)).mean() + 0.5) / size
        for side, size in enumerate(inside.shape)
    ]
    north, east = raster.place_in(grid, *shares)
    return (
        f"in {sizes[label]:,} cells round {format_coordinates((round(north, 3), round(east, 3)))}"
    )


def _neighbours(
    labels: NDArray[np.integer], height_m: NDArray[np.float32]
) -> list[tuple[NDArray[np.integer], NDArray[np.float32]]]:
    return [
        (labels[1:], height_m[:-1]),
        (labels[:-1], height_m[1:]),
        (labels[:, 1:], height_m[:, :-1]),
        (labels[:, :-1], height_m[:, 1:]),
    ]
