"""A grid as a shaded relief map, north up, in km east and north of the grid's middle."""

import math
import struct
import zlib
from functools import lru_cache

import numpy as np

from backhaul_core.arrays import Floats
from backhaul_core.terrain import raster
from backhaul_core.terrain.coordinates import Coordinates, course, place_at, travelled
from backhaul_core.terrain.data import Grid

Frame = tuple[float, float, float, float]
"""West, east, south and north edges in km."""

PIXELS = 520
TINTS, SHADES = 12, 21
LOW_TO_HIGH = np.array([(150, 184, 134), (214, 211, 156), (193, 160, 120), (244, 240, 234)])
VOID_COLOUR = (236, 190, 214)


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


@lru_cache(maxsize=4)
def relief_png(grid: Grid, frame: Frame) -> bytes:
    """Return the picture: tinted by height, lit from the north-west, and pink where unknown."""
    west_km, east_km, south_km, north_km = frame
    step_km = max(east_km - west_km, north_km - south_km) / PIXELS
    across_km = _centres(west_km, east_km, step_km)
    up_km = _centres(south_km, north_km, step_km)[::-1]
    places = travelled(
        raster.place_in(grid, 0.5, 0.5), 0.0, *np.meshgrid(up_km, across_km, indexing="ij")
    )
    height_m = raster.heights_m(grid, raster.cells_at(grid, *places))
    void = np.isnan(height_m)
    known_m = np.zeros(1) if void.all() else height_m[~void]
    # Slopes that face north-west rise towards the south and the east, as rows and columns do.
    lit = np.nan_to_num(np.add(*np.gradient(height_m)))
    shade = np.tanh(lit / max(2.5 * float(lit.std()), 1e-6)) / 2 + 0.5
    tint = (np.nan_to_num(height_m) - known_m.min()) / max(float(np.ptp(known_m)), 1.0)
    index = np.rint(tint.clip(0, 1) * (TINTS - 1)) * SHADES + np.rint(shade * (SHADES - 1))
    return _png(np.where(void, TINTS * SHADES, index))


def _centres(low_km: float, high_km: float, step_km: float) -> Floats:
    count = max(round((high_km - low_km) / step_km), 2)
    return low_km + (np.arange(count) + 0.5) * (high_km - low_km) / count


def _png(index: Floats) -> bytes:
    places = np.linspace(0, len(LOW_TO_HIGH) - 1, TINTS)
    tints = np.array(
        [np.interp(places, np.arange(len(LOW_TO_HIGH)), part) for part in LOW_TO_HIGH.T]
    ).T
    colours = (tints[:, None] * np.linspace(0.5, 1.2, SHADES)[:, None]).reshape(-1, 3)
    palette = np.vstack([colours.clip(0, 255), VOID_COLOUR]).astype(np.uint8)
    rows = np.pad(index.astype(np.uint8), ((0, 0), (1, 0)))  # each starts with filter type 0
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", index.shape[1], index.shape[0], 8, 3, 0, 0, 0),
        b"PLTE": palette.tobytes(),
        b"IDAT": zlib.compress(rows.tobytes()),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
        for kind, body in chunks.items()
    )
