"""Heights below sea level: depths, whose surface is at 0 m, or land such as a polder."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from backhaul_core.terrain import raster
from backhaul_core.terrain.coordinates import Coordinates, course, offset_coordinates
from backhaul_core.terrain.data import COPERNICUS, LOWEST_M, Grid, Profile, Terrain
from backhaul_core.typing import Floats

Ends = tuple[Coordinates, Coordinates] | None
PATH_POINTS = 2001


@lru_cache(maxsize=2)
def path_heights_m(terrain: Terrain, ends: Ends) -> Floats:
    """Return the heights as stored, from the source to the destination."""
    if isinstance(terrain, Profile):
        return terrain.ground_m
    if ends is None or not isinstance(terrain, Grid):
        return np.zeros(2)
    distance_km, bearing_deg = course(*ends)
    along_km = np.linspace(0, distance_km, PATH_POINTS)
    places = offset_coordinates(ends[0], bearing_deg, along_km, 0.0)
    return raster.heights_m(terrain, raster.cells_at(terrain, *places))


def depths_are_sea(terrain: Terrain, ends: Ends, below_sea_level: str) -> bool:
    """Return what the user chose, or else sea unless a site lies as low as only land can."""
    if below_sea_level != "auto":
        return below_sea_level == "sea"
    if terrain.dataset == COPERNICUS:
        return False  # a surface model has no sea floor
    at_sites_m = path_heights_m(terrain, ends)[[0, -1]]
    return not ((at_sites_m < 0) & (at_sites_m > LOWEST_M + 1)).any()


@lru_cache(maxsize=2)
def flooded(terrain: Terrain) -> Terrain:
    """Return the terrain with every depth raised to the water's surface."""
    if isinstance(terrain, Profile) and terrain.ground_m.min() < 0:
        return replace(terrain, ground_m=np.maximum(terrain.ground_m, 0.0))
    if isinstance(terrain, Grid) and np.fmin.reduce(terrain.height_m, axis=None) < 0:
        return replace(terrain, height_m=np.maximum(terrain.height_m, np.float32(0)))
    return terrain
