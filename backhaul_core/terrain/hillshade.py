"""A grid as a hillshade map, north up, in km east and north of the grid's middle."""

import math

import numpy as np

from backhaul_core.terrain import raster
from backhaul_core.terrain.coordinates import Coordinates, course, offset_coordinates, place_at
from backhaul_core.terrain.data import Grid
from backhaul_core.typing import Floats

Frame = tuple[float, float, float, float]
"""West, east, south and north edges in km."""

PIXELS = 250_000


def map_position_km(grid: Grid, place: Coordinates) -> tuple[float, float]:
    """Return a place's position on the map."""
    distance_km, bearing_deg = course(raster.place_in(grid, 0.5, 0.5), place)
    bearing_rad = math.radians(bearing_deg)
    return distance_km * math.sin(bearing_rad), distance_km * math.cos(bearing_rad)


def place_on_map(grid: Grid, east_km: float, north_km: float) -> Coordinates:
    """Return the coordinates of a position on the map."""
    return place_at(raster.place_in(grid, 0.5, 0.5), 0.0, north_km, east_km)


def whole_frame(grid: Grid) -> Frame:
    """Return the edges of a map that holds the whole grid."""
    sides = (0.0, 0.5, 1.0)
    places = [raster.place_in(grid, down, across) for down in sides for across in sides]
    east_km, north_km = zip(*(map_position_km(grid, place) for place in places), strict=True)
    return min(east_km), max(east_km), min(north_km), max(north_km)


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


def _centres(low_km: float, high_km: float, step_km: float) -> Floats:
    count = max(round((high_km - low_km) / step_km), 2)
    return low_km + (np.arange(count) + 0.5) * (high_km - low_km) / count
