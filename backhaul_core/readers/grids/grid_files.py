"""Reads one grid from one or more files."""

import io
import math
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from itertools import combinations
from pathlib import PurePosixPath

import numpy as np
from pyproj import CRS

from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.readers.decoding import decoded
from backhaul_core.readers.false_ground import zero_cautions
from backhaul_core.readers.formats import GRID_FORMATS
from backhaul_core.readers.grids.layer_checks import (
    ask_if_doubtful,
    layer_cautions,
    names_other_layer,
)
from backhaul_core.readers.grids.mosaic import join, layout, overlap_share
from backhaul_core.readers.grids.tile import (
    GDAL_ERRORS,
    Heights,
    Tile,
    Window,
    gdal_dataset,
    tile_of,
)
from backhaul_core.readers.terrain_choices import AmbiguousError, TerrainChoices
from backhaul_core.readers.terrain_reading import Preview, TerrainFile
from backhaul_core.readers.unpacking import Source
from backhaul_core.terrain import raster
from backhaul_core.terrain.corridor import Corridor
from backhaul_core.terrain.data import COPERNICUS, MAX_GRID_CELLS, Grid, plain_name

SRTM_NAME = re.compile(r"[NS]\d{2}[EW]\d{3}", re.IGNORECASE | re.ASCII)
SMALL_GRID_CELLS = 2_000_000
SPARE_KM = 4.0  # so that a site can still be moved a little
NOTABLE_GAP_SHARE = 0.01  # tiles of unlike cells leave slivers along the rim
_NOT_A_NUMBER = re.compile(
    r"(?<!\S)(?![-+]?+(?:(?:\d++\.?+\d*+|\.\d++)(?:e[-+]?+\d++)?+|nan)(?!\S))\S{1,50}", re.I | re.A
)
_RUN_OF_WORDS = re.compile(r"\S.{0,100000}\S*", re.DOTALL)
_UNITS = {
    "m": "in metres",
    "ft": "in feet",
    "km": "in km",
    "": "taken as metres (the file names no unit)",
}


def read_grids(
    files: dict[Source, str],
    projections: list[Source],
    choices: TerrainChoices,
    corridor: Corridor | None,
    preview: Preview,
) -> TerrainFile:
    """Return the grid of these files, each with its GDAL driver."""
    preview.kind = "grid"
    wanted = [each for each in files if not names_other_layer(each.name)] or list(files)
    if choices.layer:
        preview.layers = [each.name for each in wanted]
        wanted = [each for each in files if choices.layer.lower() in each.name.lower()]
        if not wanted:
            raise AmbiguousError(f"no file's name holds {quoted(choices.layer)}", layer="TEXT")
    with ExitStack() as opened:
        tiles = [
            opened.enter_context(_tile(each, files[each], projections, choices, len(files) > 1))
            for each in wanted
        ]
        _check_layers(tiles, preview)
        for tile in tiles if not choices.height_unit else ():
            ask_if_doubtful(tile)
        preview.units = [tiles[0].unit or "m"]
        try:
            outline, is_cropped = _outline(tiles, corridor, choices.crop, preview)
            grid, voids = join(tiles, outline, choices.void_is_sea)
        except GDAL_ERRORS:
            raise ScenarioError("has tiles whose coordinate systems cannot be joined") from None
    preview.has_voids = bool(voids) or choices.void_is_sea
    unknown, voids = int(np.isnan(grid.height_m).sum()), voids * (not choices.void_is_sea)
    if unknown == grid.height_m.size:
        raise ScenarioError(f"holds no heights{' round the link' * is_cropped}: every cell is void")
    name = wanted[0].name + f" and {len(wanted) - 1} more" * (len(wanted) > 1)
    doubts = [] if choices.height_unit else layer_cautions(tiles, grid.height_m)
    if doubts:
        preview.units = []  # so that choosing metres is a change
    grid = replace(
        grid,
        name=plain_name(name),
        cautions=(*doubts, *grid.cautions, *zero_cautions(grid)),
        dataset=COPERNICUS * any(each.name.startswith("Copernicus_DSM") for each in wanted),
    )
    rows, columns = grid.height_m.shape
    low_m, high_m = np.nanmin(grid.height_m), np.nanmax(grid.height_m)
    reading = (
        f"Read {columns:,} × {rows:,} cells of about {raster.cell_km(grid) * 1000:.0f} m"
        f"{f' from {len(tiles)} tiles' * (len(tiles) > 1)}{' round the link' * is_cropped}, with "
        f"heights {' and '.join(dict.fromkeys(_UNITS[tile.unit] for tile in tiles))}, over "
        f"{raster.coverage(grid)}. The ground runs from {low_m:z,.0f} to {high_m:z,.0f} m."
    )
    reading += f" Void cells: {voids:,}." * bool(voids)
    if (gap := (unknown - voids) / grid.height_m.size) >= NOTABLE_GAP_SHARE:
        reading += f" No tile covers {gap:.0%} of that area."
    if skipped := [each.name for each in files if each not in wanted]:
        reading += f" Other layers are not used: {', '.join(map(quoted, skipped[:4]))}."
    return TerrainFile(grid, reading)


def _outline(
    tiles: list[Tile], corridor: Corridor | None, crop: bool, preview: Preview
) -> tuple[Grid, bool]:
    """Return the area to read, and whether it is only a part."""
    whole = layout(tiles, None)
    cells, is_inside = whole.height_m.size, False
    if corridor is not None:
        at = raster.cells_at(whole, *np.transpose(corridor.ends))
        is_inside = bool(((at >= -1) & (at <= np.c_[list(whole.height_m.shape)])).all())
    preview.can_crop = is_inside and SMALL_GRID_CELLS < cells <= MAX_GRID_CELLS
    if cells <= MAX_GRID_CELLS and not (crop and preview.can_crop):
        return whole, False
    if corridor is None or not is_inside:
        rows, columns = whole.height_m.shape
        raise ScenarioError(
            f"has {columns:,} × {rows:,} cells, so only the part round the link can be read. "
            f"Enter both sites' coordinates first: it covers {raster.coverage(whole)}"
        )
    roomy = layout(tiles, replace(corridor, half_width_km=corridor.half_width_km + SPARE_KM))
    return roomy if roomy.height_m.size <= 2 * SMALL_GRID_CELLS else layout(tiles, corridor), True


def _check_layers(tiles: list[Tile], preview: Preview) -> None:
    """Two files of one place are different layers, such as the ground and the surface."""
    for one, other in combinations((tile.outline for tile in tiles), 2):
        if min(overlap_share(one, other), overlap_share(other, one)) > 0.9:
            preview.layers = [tile.outline.name for tile in tiles]
            raise AmbiguousError(
                f"{quoted(one.name)} and {quoted(other.name)} cover the same ground, and either "
                "could hold the heights",
                layer="PART-OF-THE-NAME",
            )


@contextmanager
def _tile(
    source: Source, driver: str, projections: list[Source], choices: TerrainChoices, is_named: bool
) -> Iterator[Tile]:
    @contextmanager
    def errors_named() -> Iterator[None]:
        lead = f"{source.name}: " * is_named
        try:
            yield
        except GDAL_ERRORS:
            raise ScenarioError(
                f"{lead}is damaged or truncated, or is not a whole {GRID_FORMATS[driver]}"
            ) from None
        except AmbiguousError as error:
            raise AmbiguousError(lead + error.question, **error.answers) from None
        except ScenarioError as error:
            raise ScenarioError(f"{lead}{error}") from None

    def read(window: Window) -> Heights:
        with errors_named():
            return tile.read(window)

    with ExitStack() as opened:
        with errors_named():
            file = _checked_ascii(source) if driver == "AAIGrid" else source.file
            dataset = opened.enter_context(gdal_dataset(file, _inner_name(source, driver), driver))
            tile = tile_of(dataset, source.name, choices, _projection(source, projections))
            raster.coverage(tile.outline)  # raises if it lies off the Earth
        yield replace(tile, read=read)


def _inner_name(source: Source, driver: str) -> str:
    if driver != "SRTMHGT":
        return "grid"
    if (corner := SRTM_NAME.search(source.name)) is None:
        raise ScenarioError("an SRTM tile's name must hold its corner, as N48E011.hgt does")
    return f"{corner[0].upper()}.hgt"


def _projection(source: Source, projections: list[Source]) -> str:
    """Return the WKT of the .prj file with the same name, or of the only one."""
    stem = PurePosixPath(source.name).stem.lower()
    own = [each for each in projections if PurePosixPath(each.name).stem.lower() == stem]
    if len(own or projections) != 1:
        return ""
    text = decoded((own or projections)[0].head).strip()
    if re.match(r"Projection\s+GEOGRAPHIC", text, re.IGNORECASE):  # Arc/Info's older form
        return ""
    return CRS.from_wkt(text).to_wkt() if re.match(r"[A-Z_]+\[", text) else ""


def _checked_ascii(source: Source) -> io.BytesIO:
    """GDAL would read any word as 0 m, and knows no other encoding."""
    text = decoded(source.read()).lstrip()
    header = re.match(r"(?:[ \t]*(?!nan)[a-z_]+[ \t]+\S+[ \t]*\n+){1,12}", text, re.IGNORECASE)
    start = header.end() if header else 0
    if "." not in text:
        text = text.replace(",", ".")
    if bad := _NOT_A_NUMBER.search(text, start):
        line = text.count("\n", 0, bad.start()) + 1
        raise ScenarioError(f"line {line}: {quoted(bad[0])} is not a number")
    sides = re.findall(r"n(?:cols|rows)\s+(\d{1,9})\b", text[:start], re.IGNORECASE)
    count = sum(len(run[0].split()) for run in _RUN_OF_WORDS.finditer(text, start))
    if len(sides) != 2 or count != math.prod(map(int, sides)):
        raise ScenarioError(f"is damaged or truncated: its {count:,} heights are not ncols × nrows")
    return io.BytesIO(text.encode(errors="replace"))
