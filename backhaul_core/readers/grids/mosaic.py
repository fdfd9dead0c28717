"""Joins tiles into one grid, reading only what lies in the wanted area."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS
from rasterio import Affine
from rasterio.warp import Resampling, reproject

from backhaul_core.errors import ScenarioError
from backhaul_core.readers.grids.tile import Heights, Tile, outline_of
from backhaul_core.terrain import raster
from backhaul_core.terrain.corridor import Corridor
from backhaul_core.terrain.data import MAX_GRID_CELLS, Grid
from backhaul_core.typing import Floats

ALIGNED_CELLS = 0.01
EDGE_SHARES = np.linspace(0, 1, 9)


def layout(tiles: list[Tile], corridor: Corridor | None) -> Grid:
    """Return the outline of the joined grid: the finest tile's cells, over all or a corridor."""
    outlines = [tile.outline for tile in tiles]
    finest = min(outlines, key=_coarseness)
    extents = [_extent(each, finest) for each in outlines]
    first = np.floor(np.min([low for low, _ in extents], axis=0) + ALIGNED_CELLS)
    last = np.ceil(np.max([high for _, high in extents], axis=0) - ALIGNED_CELLS)
    if corridor is not None:
        cells = raster.cells_at(finest, *corridor.points()).reshape(2, -1)
        first = np.maximum(first, np.floor(cells.min(axis=1)) - 2)
        last = np.minimum(last, np.ceil(cells.max(axis=1)) + 3)
    rows, columns = np.maximum(last - first, 2).astype(int).tolist()
    if max(rows, columns) > 1e8:
        raise ScenarioError("has tiles that lie too far apart to be joined")
    row, column = first.astype(int).tolist()
    if len(tiles) == 1:
        outline = outline_of(finest.name, finest.crs_wkt, finest.transform, (rows, columns))
        return replace(outline, first_cell=(row, column))
    moved = Affine(*finest.transform) @ Affine.translation(column, row)
    return outline_of(finest.name, finest.crs_wkt, tuple(moved[:6]), (rows, columns))


def join(tiles: list[Tile], outline: Grid, void_is_sea: bool = False) -> tuple[Grid, int]:
    """Return the outline with its heights, and the number of voids that lie inside tiles.

    Where tiles overlap, the finer one counts.
    """
    if outline.height_m.size > MAX_GRID_CELLS:
        rows, columns = outline.height_m.shape
        raise ScenarioError(
            f"has {columns:,} × {rows:,} cells round the link, and the limit is "
            f"{MAX_GRID_CELLS:,}. Resample it to larger cells"
        )
    height_m = np.full(outline.height_m.shape, np.nan, np.float32)
    covered, rims = np.zeros(height_m.shape, bool), []
    for tile in sorted(tiles, key=lambda each: _coarseness(each.outline)):
        if (part := _read_part(tile, outline)) is None:
            continue
        low, high = _extent(part, outline)
        shape_error = np.abs(high - low - part.height_m.shape).max()
        is_aligned = max(shape_error, np.abs(low - low.round()).max()) < ALIGNED_CELLS
        steps = [np.take(each.transform, [0, 1, 3, 4]) for each in (part, outline)]
        if (
            is_aligned
            and np.allclose(steps[0], steps[1], 1e-4, 0)
            and part.crs_wkt == outline.crs_wkt
        ):
            _paste(height_m, covered, part.height_m, *low.round().astype(int).tolist())
            continue
        # Tiles of unlike cells can leave a sliver between them, which their edges then fill.
        row, column = np.maximum(np.floor(low) - 4, 0).astype(int).tolist()
        stop = np.minimum(np.ceil(high) + 4, height_m.shape).astype(int)
        shape = int(stop[0]) - row, int(stop[1]) - column
        if min(shape) > 0:
            target = _affine(outline) @ Affine.translation(column, row)
            values, inside = _resampled(part, target, shape, outline.crs_wkt)
            _paste(height_m, covered, np.where(inside, values, np.nan), row, column, inside)
            rims.append((values, row, column))
    for values, row, column in rims:
        window = np.s_[row : row + values.shape[0], column : column + values.shape[1]]
        np.copyto(height_m[window], values, where=~covered[window] & np.isnan(height_m[window]))
    voids = covered & np.isnan(height_m)
    if void_is_sea:  # but not where there is no tile
        height_m[voids] = 0
    cautions = tuple(dict.fromkeys(text for tile in tiles for text in tile.outline.cautions))
    return replace(outline, height_m=height_m, cautions=cautions), int(voids.sum())


def overlap_share(one: Grid, other: Grid) -> float:
    """Return the share of one tile that another covers."""
    low, high = _extent(other, one)
    shape = np.array(one.height_m.shape)
    return float(np.prod((np.minimum(high, shape) - np.maximum(low, 0)).clip(min=0) / shape))


def _read_part(tile: Tile, outline: Grid) -> Grid | None:
    low, high = _extent(outline, tile.outline)
    rim = 0 if tile.outline.transform == outline.transform else 2
    first = np.maximum(np.floor(low + ALIGNED_CELLS) - rim, 0).astype(int).tolist()
    last = np.minimum(np.ceil(high - ALIGNED_CELLS) + rim, tile.outline.height_m.shape)
    rows, columns = zip(first, last.astype(int).tolist(), strict=True)
    if rows[0] >= rows[1] or columns[0] >= columns[1]:
        return None
    if (rows[1] - rows[0]) * (columns[1] - columns[0]) > 2 * MAX_GRID_CELLS:
        raise ScenarioError("has tiles whose cells differ too much to be joined")
    return replace(
        tile.outline, first_cell=(rows[0], columns[0]), height_m=tile.read((rows, columns))
    )


def _paste(
    height_m: Heights,
    covered: NDArray[np.bool_],
    values: Heights,
    row: int,
    column: int,
    inside: NDArray[np.bool_] | None = None,
) -> None:
    """Fill the voids that the values lie over."""
    values = values[max(-row, 0) :, max(-column, 0) :]
    row, column = max(row, 0), max(column, 0)
    window = np.s_[row : row + values.shape[0], column : column + values.shape[1]]
    rows, columns = height_m[window].shape
    np.copyto(height_m[window], values[:rows, :columns], where=np.isnan(height_m[window]))
    covered[window] |= True if inside is None else inside


def _resampled(
    part: Grid, target: Affine, shape: tuple[int, int], crs_wkt: str
) -> tuple[Heights, NDArray[np.bool_]]:
    """Return the heights on other cells, a cell beyond the part's edge, and which lie inside it."""
    source = _affine(part) @ Affine.translation(-1, -1)
    if raster.is_geographic(part) and CRS.from_wkt(crs_wkt).is_geographic:
        source = Affine.translation(360 * round((target.c - source.c) / 360), 0) @ source
    places = {"src_transform": source, "dst_transform": target}
    places |= {"src_crs": part.crs_wkt, "dst_crs": crs_wkt}
    values, inside = np.empty(shape, np.float32), np.zeros(shape, np.uint8)
    voids = {"src_nodata": np.nan, "dst_nodata": np.nan}
    reproject(
        np.pad(part.height_m, 1, "edge"), values, resampling=Resampling.bilinear, **places, **voids
    )
    reproject(np.pad(np.ones(part.height_m.shape, np.uint8), 1), inside, **places)
    return values, inside > 0


def _affine(grid: Grid) -> Affine:
    return Affine(*grid.transform) @ Affine.translation(*grid.first_cell[::-1])


def _extent(grid: Grid, frame: Grid) -> tuple[Floats, Floats]:
    """Return a grid's lowest and highest edge, as rows and columns of another."""
    if grid.crs_wkt == frame.crs_wkt:
        shift = 0.0
        if raster.is_geographic(grid):
            shift = 360 * round((_middle_x(frame) - _middle_x(grid)) / 360)
        to_frame = ~_affine(frame) @ Affine.translation(shift, 0) @ _affine(grid)
        rows, columns = grid.height_m.shape
        cells = np.array([to_frame @ (x, y) for x in (0, columns) for y in (0, rows)]).T[::-1]
    else:
        rim = [(share, side) for share in EDGE_SHARES for side in (0, 1)]
        places = [raster.place_in(grid, *at) for each in rim for at in (each, each[::-1])]
        cells = raster.cells_at(frame, *np.transpose(places)) + 0.5 - np.c_[list(frame.first_cell)]
    cells = np.nan_to_num(cells).clip(-1e9, 1e9)
    return cells.min(axis=1), cells.max(axis=1)


def _middle_x(grid: Grid) -> float:
    return float((_affine(grid) @ (grid.height_m.shape[1] / 2, grid.height_m.shape[0] / 2))[0])


def _coarseness(grid: Grid) -> float:
    """Return a measure of the cells' area, in steps so wide that like tiles tie."""
    area = abs(Affine(*grid.transform).determinant)
    return round(math.log2(area * (111e3**2 if raster.is_geographic(grid) else 1)), 1)
