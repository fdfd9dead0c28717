"""Finding places in an elevation grid, and reading its heights."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from backhaul_core.errors import ScenarioError
from backhaul_core.terrain.coordinates import Coordinates, offset_coordinates
from backhaul_core.terrain.data import Grid
from backhaul_core.typing import Floats, FloatsLike


def cells_at(grid: Grid, latitude_deg: FloatsLike, longitude_deg: FloatsLike) -> Floats:
    """Return rows and columns of the whole grid, stacked. A cell's centre is a whole number."""
    transformer, is_geographic = _projection(grid.crs_wkt)
    x, y = map(np.asarray, transformer.transform(longitude_deg, latitude_deg))
    a, b, c, d, e, f = grid.transform
    with np.errstate(invalid="ignore", over="ignore"):  # a projection gives inf far outside
        if is_geographic:
            middle = c + a * (grid.first_cell[1] + grid.height_m.shape[1] / 2)
            x = x - 360 * np.round((x - middle) / 360)
        rows, columns = a * (y - f) - d * (x - c), e * (x - c) - b * (y - f)
        cells = np.array([rows, columns]) / (a * e - b * d) - 0.5
    return np.asarray(np.where(np.abs(cells) < 1e9, cells, -1e9))


def heights_m(grid: Grid, cells: Floats) -> Floats:
    """Return heights between the cells' centres; NaN outside the grid and beside a void."""
    corner, share, inside = [], [], np.True_
    for places, first, size in zip(cells, grid.first_cell, grid.height_m.shape, strict=True):
        inside = inside & (np.abs(places - (first + (size - 1) / 2)) <= size / 2 + 1e-6)
        clipped = np.clip(places - first, 0, size - 1)
        corner.append(np.minimum(clipped.astype(np.intp), size - 2))
        share.append(clipped - corner[-1])
    width = grid.height_m.shape[1]
    index, take = corner[0] * width + corner[1], grid.height_m.take
    upper, lower = (
        take(row) * (1 - share[1]) + take(row + 1) * share[1] for row in (index, index + width)
    )
    return np.where(inside, upper + share[0] * (lower - upper), np.nan)


def height_at_m(grid: Grid, place: Coordinates) -> float:
    """Return one place's height, or NaN."""
    return float(heights_m(grid, cells_at(grid, *place)))


def place_in(grid: Grid, down: float, across: float) -> Coordinates:
    """Return the place that lies these shares of the way down and across the grid."""
    a, b, c, d, e, f = grid.transform
    row, column = np.add(grid.first_cell, np.multiply(grid.height_m.shape, (down, across))).tolist()
    x, y = a * column + b * row + c, d * column + e * row + f
    longitude, latitude = _projection(grid.crs_wkt)[0].transform(x, y, direction="INVERSE")
    if not (abs(latitude) <= 90.1 and math.isfinite(longitude)):
        raise ScenarioError("the grid's coordinates lie off the Earth: check its coordinate system")
    return min(max(latitude, -90.0), 90.0), (longitude + 180) % 360 - 180


def cell_km(grid: Grid, place: Coordinates | None = None) -> float:
    """Return about the shorter side of a cell, at a place or in the grid's middle."""
    steps_km = np.array([[0.0, 0.1, 0.0], [0.0, 0.0, 0.1]])
    cells = cells_at(grid, *offset_coordinates(place or place_in(grid, 0.5, 0.5), 0.0, *steps_km))
    return 0.1 / max(float(np.hypot(*(cells[:, 1:] - cells[:, :1])).max()), 1e-6)


def is_geographic(grid: Grid) -> bool:
    """Return whether a grid's coordinates are degrees."""
    return _projection(grid.crs_wkt)[1]


def coverage(grid: Grid) -> str:
    """Return in words where the grid lies."""
    latitudes, longitudes = zip(*(place_in(grid, side, side) for side in (0, 1)), strict=True)
    return (
        f"latitude {min(latitudes):z.3f} to {max(latitudes):z.3f}, "
        f"longitude {longitudes[0]:z.3f} to {longitudes[1]:z.3f}"
    )


def window(grid: Grid, cells: Floats) -> Grid:
    """Return the least part of a grid that holds these cells."""
    first, flat = np.array(grid.first_cell), cells.reshape(2, -1)
    low = np.clip(np.floor(flat.min(axis=1)) - first - 2, 0, None).astype(np.intp)
    high = (np.ceil(flat.max(axis=1)) - first + 3).astype(np.intp)
    part = grid.height_m[low[0] : high[0], low[1] : high[1]]
    row, column = (first + low).tolist()
    return replace(grid, first_cell=(row, column), height_m=np.ascontiguousarray(part))


@lru_cache(maxsize=8)
def _projection(crs_wkt: str) -> tuple[Any, bool]:
    from pyproj import CRS, Transformer, network
    from pyproj.exceptions import ProjError

    network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        crs = CRS.from_wkt(crs_wkt)
        return Transformer.from_crs("EPSG:4326", crs, always_xy=True), crs.is_geographic
    except (ProjError, UnicodeError):
        raise ScenarioError(
            "the grid's coordinate system is not one that places it on Earth"
        ) from None
