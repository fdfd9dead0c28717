"""Fetches the Copernicus surface model (GLO-30, or else GLO-90) for a corridor."""

import hashlib
import math
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
from pyproj import CRS

from backhaul_core.errors import ScenarioError
from backhaul_core.progress import Progress
from backhaul_core.readers.dem_settings import URL_SETTING, dem_folder, dem_url
from backhaul_core.readers.grids.mosaic import join, layout
from backhaul_core.readers.grids.remote_file import NotFoundError, RemoteFile, keep, new_session
from backhaul_core.readers.grids.tile import (
    GDAL_ERRORS,
    Heights,
    Tile,
    Window,
    gdal_dataset,
    outline_of,
    tile_of,
)
from backhaul_core.readers.terrain_choices import TerrainChoices
from backhaul_core.readers.terrain_reading import TerrainFile
from backhaul_core.terrain import raster
from backhaul_core.terrain.coordinates import course
from backhaul_core.terrain.corridor import Corridor
from backhaul_core.terrain.data import COPERNICUS
from backhaul_core.typing import Floats

MAX_LENGTH_KM, MAX_HALF_WIDTH_KM, MAX_TILES = 300, 20, 30
MAX_FINE_CELLS = 16_000_000  # beyond this, the 90 m set is used
MAX_KEPT_BYTES = 2_000_000_000
MIN_BLOCK_CELLS = 256
ARC_SECONDS = {30: 1, 90: 3}

Corner = tuple[int, int]
"""A tile's south-west corner, as latitude and longitude."""


def fetch_copernicus(corridor: Corridor, progress: Progress) -> TerrainFile:
    """Return the corridor's terrain. Raises `ScenarioError` rather than guess at any of it."""
    if (url := dem_url()) is None:
        raise ScenarioError(f"fetching terrain is turned off here ({URL_SETTING})")
    corners, sets = _plan(corridor)
    folder = dem_folder() / hashlib.sha256(url.encode()).hexdigest()[:12]
    with ExitStack() as opened:
        fetcher = _Fetcher(url, folder, corridor, progress, opened)
        found = {corner: fetcher.first_tile(corner, sets, len(corners)) for corner in corners}
        tiles = [tile or _sea(corner) for corner, tile in found.items()]
        grid, _ = join(tiles, layout(tiles, corridor))
    seas = sum(tile is None for tile in found.values())
    cautions = [
        "The terrain server has no tile here, so all of the ground is taken as open sea. If there "
        f"is land, its address ({URL_SETTING}) is wrong."
    ] * (seas == len(tiles))
    if not cautions:  # a wrong address answers 404 to everything, which must not be remembered
        fetcher.keep_absences()
    _trim(folder.parent)
    sizes = " and ".join(f"GLO-{metres}" for metres in sorted(fetcher.sets_used)) or "open sea"
    grid = replace(grid, name=f"Copernicus {sizes}", dataset=COPERNICUS, cautions=tuple(cautions))
    reading = (
        f"Fetched Copernicus terrain ({sizes}) to {corridor.half_width_km:g} km from the path."
    )
    reading += f" Open sea, at 0 m: {seas} of {len(tiles)} tiles." * bool(seas)
    reading += " It includes trees and roofs, so masts count from their tops."
    if not all(each.is_kept for each in fetcher.files):
        reading += " It could not be kept on disk for use offline: save the scenario."
    return TerrainFile(grid, reading)


def tile_name(corner: Corner, metres: int) -> str:
    """Return a tile's name, such as `Copernicus_DSM_COG_10_N53_00_W115_00_DEM`."""
    north, east = corner
    place = f"{'NS'[north < 0]}{abs(north):02}_00_{'EW'[east < 0]}{abs(east):03}_00"
    return f"Copernicus_DSM_COG_{10 * ARC_SECONDS[metres]}_{place}_DEM"


def _plan(corridor: Corridor) -> tuple[list[Corner], tuple[int, int]]:
    """Return the tiles that the corridor touches, and the sets in the order to try."""
    length_km = course(*corridor.ends)[0]
    if length_km > MAX_LENGTH_KM or corridor.half_width_km > MAX_HALF_WIDTH_KM:
        raise ScenarioError(
            f"terrain is fetched for at most {MAX_LENGTH_KM} km of path and {MAX_HALF_WIDTH_KM} km "
            f"to each side, not {length_km:.0f} km and {corridor.half_width_km:.0f} km. "
            "Load a file instead"
        )
    north, east = corridor.points()
    whole = np.unique(np.floor([north.clip(max=89.9).ravel(), east.ravel()]), axis=1).astype(int)
    corners = sorted({(lat, (lon + 180) % 360 - 180) for lat, lon in whole.T.tolist()})
    if len(corners) > MAX_TILES:
        raise ScenarioError(f"the path needs more than {MAX_TILES} tiles, the limit")
    east_deg = (east - east.flat[0] + 180) % 360
    is_large = np.ptp(north) * np.ptp(east_deg) * 3600**2 > MAX_FINE_CELLS
    return corners, (90, 30) if is_large else (30, 90)


def _sea(corner: Corner) -> Tile:
    step = ARC_SECONDS[90] / 3600
    transform = (step, 0.0, corner[1] - step / 2, 0.0, -step, corner[0] + 1 + step / 2)
    outline = outline_of("sea", CRS.from_epsg(4326).to_wkt(), transform, (1200, 1200))
    return Tile(outline, lambda window: np.zeros(np.ptp(window, axis=1), np.float32))


class _Fetcher:
    def __init__(
        self, url: str, folder: Path, corridor: Corridor, progress: Progress, opened: ExitStack
    ) -> None:
        self._url, self._folder, self._corridor, self._progress = url, folder, corridor, progress
        self._opened, self._session = opened, opened.enter_context(new_session())
        self._absent: list[Path] = []
        self._blocks_done = self._blocks = self._tiles_found = 0
        self._share, self._stage = 0.0, "Asking for terrain"
        self.files: list[RemoteFile] = []
        self.sets_used: set[int] = set()

    def first_tile(self, corner: Corner, sets: tuple[int, int], tiles: int) -> Tile | None:
        """Return the tile of the first set that has one, or None if both say that it is sea."""
        self._report(0.1 * self._tiles_found / tiles, "Asking for terrain")
        self._tiles_found += 1
        return next(filter(None, (self._tile(corner, metres) for metres in sets)), None)

    def keep_absences(self) -> None:
        """Remember which tiles do not exist, so that the sea is known offline too."""
        for path in self._absent:
            keep(path, b"")

    def _report(self, share: float | None = None, stage: str = "") -> None:
        self._share, self._stage = self._share if share is None else share, stage or self._stage
        self._progress(self._share, self._stage)

    def _tile(self, corner: Corner, metres: int) -> Tile | None:
        name = tile_name(corner, metres)
        url = f"{self._url.replace('{metres}', str(metres))}/{name}/{name}.tif"
        if (absence := self._folder / name / "absent").exists():
            return None
        try:
            with _failures(name, None):
                file = RemoteFile(self._session, url, self._folder / name, self._report)
        except NotFoundError:
            self._absent.append(absence)
            return None
        with _failures(name, file):
            dataset = self._opened.enter_context(gdal_dataset(file, "tile.tif", "GTiff"))  # type: ignore[arg-type]
            tile = tile_of(dataset, name, TerrainChoices())
            middle = np.subtract(raster.place_in(tile.outline, 0.5, 0.5), corner)
            if np.abs(middle - 0.5).max() > 0.5:
                raise ScenarioError("the terrain server sent a tile of another place")
        self.files.append(file)
        self.sets_used.add(metres)
        sides = [side * math.ceil(MIN_BLOCK_CELLS / side) for side in dataset.block_shapes[0]]
        blocks = [
            each for each in _blocks(tile, sides) if self._corridor.touches(*_corners(tile, each))
        ]
        self._blocks += len(blocks)

        def read(window: Window) -> Heights:
            height_m = np.full(np.ptp(window, axis=1), np.nan, np.float32)
            for block in blocks:
                self._report(0.1 + 0.9 * self._blocks_done / self._blocks, "Fetching terrain")
                self._blocks_done += 1
                rows, columns = (
                    (max(a[0], b[0]), min(a[1], b[1])) for a, b in zip(block, window, strict=True)
                )
                if rows[0] < rows[1] and columns[0] < columns[1]:
                    at = np.subtract([rows, columns], [[window[0][0]], [window[1][0]]])
                    with _failures(name, file):
                        height_m[slice(*at[0]), slice(*at[1])] = tile.read((rows, columns))
            return height_m

        return replace(tile, read=read)


@contextmanager
def _failures(name: str, file: RemoteFile | None) -> Iterator[None]:
    """A failed download comes first, since it is why GDAL failed."""
    try:
        try:
            yield
        finally:
            if file is not None:
                file.raise_failure()
    except GDAL_ERRORS:
        if file is not None:
            file.forget()
        raise ScenarioError(f"{name}: the terrain server's file is damaged") from None
    except ScenarioError as error:
        raise ScenarioError(f"{name}: {error}") from None


def _blocks(tile: Tile, sides: list[int]) -> list[Window]:
    rows, columns = (
        [(first, min(first + side, size)) for first in range(0, size, side)]
        for side, size in zip(sides, tile.outline.height_m.shape, strict=True)
    )
    return list(product(rows, columns))


def _corners(tile: Tile, block: Window) -> Floats:
    rows, columns = tile.outline.height_m.shape
    return np.transpose(
        [raster.place_in(tile.outline, y / rows, x / columns) for y, x in product(*block)]
    )


def _trim(folder: Path) -> None:
    """Delete the least recently used tiles beyond the limit."""
    with suppress(OSError):
        kept_bytes = 0
        tiles = sorted(folder.glob("*/Copernicus_DSM_*"), key=lambda each: -each.stat().st_mtime)
        for tile in tiles:
            kept_bytes += sum(each.stat().st_size for each in tile.iterdir())
            if kept_bytes > MAX_KEPT_BYTES:
                shutil.rmtree(tile)
