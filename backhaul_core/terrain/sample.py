"""A made-up mountain valley, to try terrain without a file."""

from functools import lru_cache

import numpy as np

from backhaul_core.terrain.data import Grid

SAMPLE_ID = "synthetic-valley-1"  # links name the valley by this, so it must never change
NAME = "Synthetic mountain valley (not a real place)"
# In the open Atlantic, where nobody can take it for a survey.
NORTH_DEG, WEST_DEG, CELL_DEG, ROWS, COLUMNS = 45.1, -30.2, 0.0005, 400, 800
SOURCE, DESTINATION = (45.012, -30.11), (44.985, -29.897)


@lru_cache(maxsize=1)
def sample_valley() -> Grid:
    """Return a winding valley between two ranges, with a spur that hides its upper end."""
    from pyproj import CRS

    north_km = (ROWS / 2 - np.arange(ROWS))[:, None] * CELL_DEG * 111.1
    east_km = (np.arange(COLUMNS) - COLUMNS / 2) * CELL_DEG * 78.8
    from_river_km = north_km + 1.5 * np.sin(east_km / 5.5)
    flank = 1 - np.exp(-((from_river_km / 4.2) ** 2))
    height_m = 520 + 14 * east_km + 1250 * flank
    height_m += (
        1150 * np.exp(-(((east_km - 5.2 + 0.25 * north_km) / 1.25) ** 2)) * (1 - 0.6 * flank)
    )
    for octave in range(14):
        turn, waves_per_km = 2.4 * octave, 0.7 * 1.24**octave
        phase = waves_per_km * (east_km * np.cos(turn) + north_km * np.sin(turn))
        folds = 0.6 - np.abs(np.sin(phase / 2 + np.sin(0.4 * north_km + 0.3 * east_km + octave)))
        height_m += 190 / waves_per_km * folds * (0.12 + flank)
    transform = (CELL_DEG, 0.0, WEST_DEG, 0.0, -CELL_DEG, NORTH_DEG)
    valley = Grid(
        NAME, CRS("EPSG:4326").to_wkt(), transform, (0, 0), height_m.round().astype(np.float32)
    )
    vars(valley)["digest"] = SAMPLE_ID
    return valley
