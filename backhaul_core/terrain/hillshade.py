"""A grid as a hillshade map, north up: in km from the grid's middle, or as web map tiles."""

import math
from functools import lru_cache

import numpy as np

from backhaul_core.terrain import raster
from backhaul_core.terrain.coordinates import Coordinates, course, offset_coordinates, place_at
from backhaul_core.terrain.data import Grid
from backhaul_core.typing import Floats

Frame = tuple[float, float, float, float]
"""West, east, south and north edges in km."""

PIXELS, TILE_PIXELS = 250_000, 256
EQUATOR_M = 40_075_017
MIN_SLOPE = 0.03  # so that noise on a plain does not look like hills


def map_position_km(grid: Grid, place: Coordinates) -> tuple[float, float]:
    """Return a place's position on the map."""
    distance_km, bearing_deg = course(raster.place_in(grid, 0.5, 0.5), place)
    bearing_rad = math.radians(bearing_deg)
    return distance_km * math.sin(bearing_rad), distance_km * math.cos(bearing_rad)


def place_on_map(grid: Grid, east_km: float, north_km: float) -> Coordinates:
    """Return the coordinates of a position on the map."""
    return place_at(raster.place_in(grid, 0.5, 0.5), 0.0, north_km, east_km)


def hillshade(grid: Grid, frame: Frame) -> tuple[Floats, Floats]:
    """Return each pixel's height (NaN in a void) and light from the north-west, from 0 to 1."""
    west_km, east_km, south_km, north_km = frame
    step_km = math.sqrt((east_km - west_km) * (north_km - south_km) / PIXELS)
    across_km = _centres(west_km, east_km, step_km)
    up_km = _centres(south_km, north_km, step_km)[::-1]
    places = offset_coordinates(
        raster.place_in(grid, 0.5, 0.5), 0.0, *np.meshgrid(up_km, across_km, indexing="ij")
    )
    height_m = raster.heights_m(grid, raster.cells_at(grid, *places))
    void = np.isnan(height_m)
    known_m = np.zeros(1) if void.all() else height_m[~void]
    # Slopes that face north-west rise towards the south and the east, as rows and columns do.
    lit = np.nan_to_num(np.add(*np.gradient(height_m)))
    shade = np.tanh(lit / max(2.5 * float(lit.std()), 1e-6)) / 2 + 0.5
    return ((height_m - known_m.min()) / max(float(np.ptp(known_m)), 1.0)).clip(0, 1), shade


def tile_hillshade(grid: Grid, zoom: int, column: int, row: int) -> tuple[Floats, Floats]:
    """Return the same for one Web Mercator tile, on a scale that all of the grid's tiles share."""
    pixels = (np.arange(-1, TILE_PIXELS + 1) + 0.5) / TILE_PIXELS  # one more all round, for slopes
    longitude_deg = (column + pixels) / 2**zoom * 360 - 180
    latitude_deg = np.degrees(np.arctan(np.sinh(np.pi * (1 - 2 * (row + pixels) / 2**zoom))))
    places = np.meshgrid(latitude_deg, (longitude_deg + 180) % 360 - 180, indexing="ij")
    height_m = raster.heights_m(grid, raster.cells_at(grid, *places))
    pixel_m = EQUATOR_M * np.cos(np.radians(latitude_deg[:, None])) / (TILE_PIXELS * 2**zoom)
    low_m, range_m, usual_slope = _shading_scale(grid)
    shade = np.tanh(np.nan_to_num(np.add(*np.gradient(height_m))) / pixel_m / (2.5 * usual_slope))
    return ((height_m - low_m) / range_m).clip(0, 1)[1:-1, 1:-1], shade[1:-1, 1:-1] / 2 + 0.5


@lru_cache(maxsize=2)
def _shading_scale(grid: Grid) -> tuple[float, float, float]:
    """Return the lowest height, the range of heights, and a typical slope."""
    stride = max(grid.height_m.shape[0] // 300, 1)
    rows_m = grid.height_m[::stride]
    rises_m = np.abs(np.diff(rows_m, axis=1))
    known_m, rises_m = rows_m[~np.isnan(rows_m)], rises_m[~np.isnan(rises_m)]
    if not rises_m.size:
        return 0.0, 1.0, MIN_SLOPE
    slope = float(np.sqrt(2 * np.mean(rises_m**2))) / (1000 * raster.cell_km(grid))
    return float(known_m.min()), max(float(np.ptp(known_m)), 1.0), max(slope, MIN_SLOPE)


def _centres(low_km: float, high_km: float, step_km: float) -> Floats:
    count = max(round((high_km - low_km) / step_km), 2)
    return low_km + (np.arange(count) + 0.5) * (high_km - low_km) / count
