"""Small terrain of our own making."""

import numpy as np
import rasterio
from pyproj import Geod
from rasterio import Affine

from backhaul_core import Scenario

EARTH = Geod(ellps="WGS84")
OPEN_SKY = {"source_min_elevation_deg": 0, "destination_min_elevation_deg": 0}
SOURCE, DESTINATION = (47.5, 11.3), (47.5, 11.55)  # 18.8 km, nearly due east
WEST, NORTH, CELL = 11.2, 47.6, 0.0005
RIDGE_CSV = "distance (km),elevation (m)\n0,200\n1.5,260.5\n4,900\n7.25,310\n16,120\n"


def over_profile(distance_km, ground_m, cover_m=None, site=(), **path):
    terrain = {"kind": "profile", "distance_km": list(distance_km), "ground_m": list(ground_m)}
    terrain |= {} if cover_m is None else {"cover_m": list(cover_m)}
    return Scenario(site={"terrain": terrain, **dict(site)}, path=OPEN_SKY | path)


def place(along_km, right_km):
    """Return the latitude and longitude of a place beside the path."""
    bearing, *_ = EARTH.inv(*SOURCE[::-1], *DESTINATION[::-1])
    lon, lat, back = EARTH.fwd(*SOURCE[::-1], bearing, along_km * 1000)
    return EARTH.fwd(lon, lat, back - 90, right_km * 1000)[1::-1]


def plain_with(*towers):
    """Return a plain at 500 m with square blocks on it: (along, right, height) in km, km and m."""
    heights = np.full((400, 900), 500, np.int16)
    for along_km, right_km, height_m in towers:
        lat, lon = place(along_km, right_km)
        row, column = int((NORTH - lat) / CELL), int((lon - WEST) / CELL)
        heights[row - 2 : row + 3, column - 3 : column + 4] = height_m
    return heights


def from_origin(west, north, width, height):
    return Affine(width, 0, west, 0, -height, north)


def write_tiff(path, heights, crs="EPSG:4326", transform=None, unit=None, **options):
    transform = transform or from_origin(WEST, NORTH, CELL, CELL)
    shape = {"height": heights.shape[0], "width": heights.shape[1], "count": 1}
    with rasterio.open(
        path, "w", "GTiff", **shape, dtype=heights.dtype, crs=crs, transform=transform, **options
    ) as file:
        file.write(heights, 1)
        file.units = [unit or ""]
    return path


def located(**path):
    stations = {"source": {"coordinates": SOURCE}, "destination": {"coordinates": DESTINATION}}
    return Scenario(site=stations, path=OPEN_SKY | path)
