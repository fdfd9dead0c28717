"""One raster, opened by GDAL, of which any window can be read."""

import io
import math
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import IO, Any

import numpy as np
import rasterio
from numpy.typing import NDArray
from pyproj import CRS
from pyproj.exceptions import ProjError
from rasterio.abc import FileContainer
from rasterio.errors import CRSError, NotGeoreferencedWarning, RasterioError

from backhaul_core.errors import ScenarioError
from backhaul_core.readers.false_ground import DEEPEST_M, VOID_CODES
from backhaul_core.readers.terrain_choices import METRES, AmbiguousError, TerrainChoices
from backhaul_core.terrain.data import LOWEST_M, MAX_GRID_CELLS, Grid, with_voids

GDAL_ERRORS = (RasterioError, CRSError, ProjError, UnicodeError)
GDAL_SETTINGS = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_CACHEMAX": 64,
    "GTIFF_REPORT_COMPD_CS": "YES",  # else a vertical datum and its unit go unreported
    "AAIGRID_DATATYPE": "Float32",  # as whole numbers, NaN would be read as 0
    "PROJ_NETWORK": "OFF",
}
MAX_SIDE_CELLS = 10_000_000
ELLIPSOID = (
    "The terrain's heights are above the ellipsoid, and are used as if above sea level. Every "
    "altitude may be off by up to 100 m: convert the file, or fetch the terrain."
)

Heights = NDArray[np.float32]
Window = tuple[tuple[int, int], tuple[int, int]]
"""The first and past-the-last row, and the same of columns."""


@dataclass(frozen=True)
class Tile:
    """`outline` has the tile's name, place and shape, but no heights. `read` gives metres."""

    outline: Grid
    read: Callable[[Window], Heights]
    unit: str = "m"
    """Empty if the file names none."""
    is_8_bit: bool = False
    """And not scaled, so that its values span 255 at most."""


def outline_of(
    name: str, crs_wkt: str, transform: tuple[float, ...], shape: tuple[int, int]
) -> Grid:
    """Return a grid of voids that takes no memory."""
    return Grid(name, crs_wkt, transform, (0, 0), np.broadcast_to(np.float32(np.nan), shape))


@contextmanager
def gdal_dataset(file: IO[bytes], inner_name: str, driver: str) -> Iterator[Any]:
    """Open a file with one driver. GDAL can reach nothing but that file."""
    with rasterio.Env(**GDAL_SETTINGS):
        with warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning):
            dataset = rasterio.open(inner_name, driver=driver, opener=_OneFile(inner_name, file))
        with dataset:
            yield dataset


def tile_of(dataset: Any, name: str, choices: TerrainChoices, crs_wkt: str = "") -> Tile:
    """Return the tile of a dataset with one band of heights. `crs_wkt` is from a .prj file."""
    if dataset.count != 1 or "complex" in dataset.dtypes[0]:
        raise ScenarioError(
            f"has {dataset.count} bands of {dataset.dtypes[0]}; heights are one real band"
        )
    if math.prod(dataset.block_shapes[0]) > MAX_GRID_CELLS:
        raise ScenarioError(f"is stored in blocks of more than {MAX_GRID_CELLS:,} cells, the limit")
    if not 2 <= min(dataset.shape) <= max(dataset.shape) <= MAX_SIDE_CELLS:
        raise ScenarioError(f"must have from 2 to {MAX_SIDE_CELLS:,} cells on each side")
    transform = tuple(map(float, dataset.transform[:6]))
    placed = dataset.transform
    if placed.is_degenerate or placed.is_identity or not math.isfinite(sum(transform)):
        raise ScenarioError("has no coordinate system, so it cannot be placed on the Earth")
    crs_wkt = _crs_wkt(dataset, choices.crs, crs_wkt)
    crs = CRS.from_wkt(crs_wkt)
    unit = choices.height_unit or _height_unit(dataset, crs)

    def read(window: Window) -> Heights:
        height_m: Heights = dataset.read(1, window=window, out_dtype="float32")
        voids = (dataset.read_masks(1, window=window) == 0) | np.isin(
            height_m, np.array(VOID_CODES, np.float32)
        )
        with np.errstate(over="ignore", invalid="ignore"):
            height_m *= dataset.scales[0] * METRES[unit or "m"]
            height_m += dataset.offsets[0] * METRES[unit or "m"]
        height_m[voids] = np.nan
        height_m[(height_m < LOWEST_M) & (height_m >= DEEPEST_M)] = LOWEST_M  # it can only be sea
        return with_voids(height_m)

    outline = outline_of(name, crs_wkt, transform, dataset.shape)
    is_ellipsoidal = any("ellipsoid" in axis.name.lower() for axis in crs.axis_info)
    is_8_bit = dataset.dtypes[0].endswith("int8") and dataset.scales[0] == 1
    return Tile(replace(outline, cautions=(ELLIPSOID,) * is_ellipsoidal), read, unit, is_8_bit)


def _crs_wkt(dataset: Any, code: str, beside: str) -> str:
    if code:
        try:
            return CRS.from_epsg(code.upper().removeprefix("EPSG:")).to_wkt()
        except ProjError:
            raise ScenarioError(f"there is no coordinate system {code}") from None
    if dataset.crs or beside:
        return str(dataset.crs.to_wkt() if dataset.crs else beside)
    west, south, east, north = dataset.bounds
    # No projected grid lies this near its origin with cells this small.
    is_on_globe = max(abs(south), abs(north)) <= 90.1 and -180.1 <= west < east <= 360.1
    if dataset.driver == "AAIGrid" and max(dataset.res) < 0.05 and is_on_globe:
        return CRS.from_epsg(4326).to_wkt()
    raise AmbiguousError(
        "has no coordinate system, so it cannot be placed on the Earth", crs="EPSG:CODE"
    )


def _height_unit(dataset: Any, crs: CRS) -> str:
    axes = crs.axis_info
    stated = (dataset.units[0] or (axes[2].unit_name if len(axes) > 2 else "")).lower()
    if re.search(r"\bft\b|foot|feet", stated):
        return "ft"
    if re.fullmatch(r"m|met(re|er)s?", stated):
        return "m"
    if stated or (axes and "foot" in axes[0].unit_name.lower()):
        raise AmbiguousError("the unit of its heights is ambiguous", height_unit="m|ft")
    return ""


class _OneFile(FileContainer):  # type: ignore[misc]
    def __init__(self, name: str, file: IO[bytes]) -> None:
        self._name, self._file = name, file

    def open(self, path: str, mode: str = "r", **_: Any) -> "_Cursor":
        if not self.isfile(path) or "w" in mode:
            raise FileNotFoundError(path)
        return _Cursor(self._file)

    def isfile(self, path: str) -> bool:
        return path == self._name

    def isdir(self, path: str) -> bool:
        return False

    def ls(self, path: str) -> list[str]:
        return []

    def mtime(self, path: str) -> int:
        return 0

    def size(self, path: str) -> int:
        return self._file.seek(0, io.SEEK_END) if self.isfile(path) else 0

    def rm(self, path: str) -> None:
        raise PermissionError(path)


class _Cursor(io.RawIOBase):
    """GDAL opens and closes a file several times, so each time gets a position of its own."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._at, self._size = file, 0, file.seek(0, io.SEEK_END)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._at = min(offset + (0, self._at, self._size)[whence], 2**62)
        return self._at

    def tell(self) -> int:
        return self._at

    def read(self, size: int = -1) -> bytes:
        left = self._size - self._at
        if left <= 0:
            return b""
        self._file.seek(self._at)
        data = self._file.read(left if size < 0 else min(size, left))
        self._at += len(data)
        return data
