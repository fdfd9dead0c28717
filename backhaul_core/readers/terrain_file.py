"""Any terrain file: a profile, a GeoTIFF, or an SRTM tile, which may be zipped."""

import io
import math
import os
import re
import warnings
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from backhaul_core.errors import ScenarioError
from backhaul_core.readers.files import MAX_FILE_BYTES, TOO_LARGE, opened
from backhaul_core.readers.profile_file import TerrainFile, read_profile
from backhaul_core.readers.profile_header import METRES
from backhaul_core.terrain import raster
from backhaul_core.terrain.data import MAX_GRID_CELLS, Grid, check_grid_size, plain_name, with_voids

TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
GRID_SUFFIXES = (".hgt", ".tif", ".tiff")
MAX_ZIP_MEMBERS = 10_000
SRTM_NAME = re.compile(r"[NS]\d{2}[EW]\d{3}", re.IGNORECASE | re.ASCII)
# No side-car file, and so nothing but the upload itself, is ever opened.
GDAL_SETTINGS = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_CACHEMAX": 64,
}


def load_terrain_file(path: str | os.PathLike[str]) -> TerrainFile:
    """Read a terrain file. Raises `ScenarioError`, naming the file and the cause."""
    with opened(path) as file:
        return read_terrain(file.read(MAX_FILE_BYTES + 1), Path(path).name)


def read_terrain(data: bytes, name: str) -> TerrainFile:
    """Return the terrain in a file's bytes. An SRTM tile's name says where it lies."""
    if len(data) > MAX_FILE_BYTES:
        raise ScenarioError(TOO_LARGE)
    if data.startswith(b"PK\x03\x04"):
        data, name = _unzipped(data)
    name = plain_name(name)
    if data.startswith(TIFF_MARKS):
        return _read_grid(data, name, "grid.tif", "GTiff")
    if name.lower().endswith(".hgt"):
        if (corner := SRTM_NAME.search(name)) is None:
            raise ScenarioError("an SRTM tile's name must hold its corner, as N48E011.hgt does")
        return _read_grid(data, name, f"{corner[0].upper()}.hgt", "SRTMHGT")
    if name.lower().endswith((".tif", ".tiff")):
        raise ScenarioError("is not a GeoTIFF")
    return read_profile(data, name)


def _unzipped(data: bytes) -> tuple[bytes, str]:
    # Listing millions of members would take far more memory than the archive has bytes.
    if data.count(b"PK\x01\x02") > MAX_ZIP_MEMBERS:
        raise ScenarioError(f"is an archive of more than {MAX_ZIP_MEMBERS:,} files, the limit")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [
                each
                for each in archive.infolist()
                if each.filename.lower().endswith(GRID_SUFFIXES) and "__MACOSX" not in each.filename
            ]
            if len(members) != 1 or members[0].compress_type not in (
                zipfile.ZIP_STORED,
                zipfile.ZIP_DEFLATED,
            ):
                raise ScenarioError(
                    "is a workbook, or an archive without just one .hgt or .tif. "
                    "Save a profile as CSV"
                )
            if members[0].file_size > MAX_FILE_BYTES:
                raise ScenarioError(f"is, once unpacked, {TOO_LARGE}")
            with archive.open(members[0]) as member:
                return member.read(members[0].file_size), PurePosixPath(member.name).name
    except ScenarioError:
        raise
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError, OverflowError):
        raise ScenarioError("is a damaged or locked archive") from None


def _read_grid(data: bytes, name: str, inner_name: str, driver: str) -> TerrainFile:
    import rasterio  # slow to import, and only a grid's file needs it
    from pyproj.exceptions import ProjError
    from rasterio.errors import NotGeoreferencedWarning, RasterioError
    from rasterio.io import MemoryFile

    try:
        with warnings.catch_warnings(), rasterio.Env(**GDAL_SETTINGS):
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            with MemoryFile(data, filename=inner_name) as file, file.open(driver=driver) as source:
                grid, unit = _grid(source, name)
    except (RasterioError, rasterio.errors.CRSError, ProjError, UnicodeError):
        kind = "GeoTIFF" if driver == "GTiff" else "SRTM tile of 1201 × 1201 or 3601 × 3601 heights"
        raise ScenarioError(f"is damaged or truncated, or is not a whole {kind}") from None
    voids = int(np.isnan(grid.height_m).sum())
    if voids == grid.height_m.size:
        raise ScenarioError("holds no heights: every cell is void")
    rows, columns = grid.height_m.shape
    return TerrainFile(
        grid,
        f"Read {columns:,} × {rows:,} cells of about {raster.cell_km(grid) * 1000:.0f} m, with "
        f"heights {unit}, over {raster.coverage(grid)}.{f' Void cells: {voids:,}.' * bool(voids)}",
    )


def _grid(source: Any, name: str) -> tuple[Grid, str]:
    check_grid_size(source.height, source.width)
    if source.count != 1 or "complex" in source.dtypes[0]:
        raise ScenarioError(
            f"has {source.count} bands of {source.dtypes[0]}; heights are one real band"
        )
    if math.prod(source.block_shapes[0]) > MAX_GRID_CELLS:
        raise ScenarioError(f"is stored in blocks of more than {MAX_GRID_CELLS:,} cells, the limit")
    transform = tuple(map(float, source.transform[:6]))
    if not source.crs or source.transform.is_degenerate or not math.isfinite(sum(transform)):
        raise ScenarioError("has no coordinate system, so it cannot be placed on the Earth")
    metres, unit = _height_unit(source)
    height_m = source.read(1, out_dtype="float32")
    height_m[source.read_masks(1) == 0] = np.nan
    with np.errstate(over="ignore", invalid="ignore"):
        height_m *= source.scales[0] * metres
        height_m += source.offsets[0] * metres
    return Grid(name, source.crs.to_wkt(), transform, (0, 0), with_voids(height_m)), unit


def _height_unit(source: Any) -> tuple[float, str]:
    from pyproj import CRS

    axes = CRS.from_wkt(source.crs.to_wkt()).axis_info
    stated = (source.units[0] or (axes[2].unit_name if len(axes) > 2 else "")).lower()
    if re.search(r"\bft\b|foot|feet", stated):
        return METRES["ft"], "in feet"
    if re.fullmatch(r"m|met(re|er)s?", stated):
        return 1.0, "in metres"
    if stated or "foot" in axes[0].unit_name.lower():
        raise ScenarioError("the unit of its heights is ambiguous: set the band's unit to m or ft")
    return 1.0, "taken as metres (the file names no unit)"
