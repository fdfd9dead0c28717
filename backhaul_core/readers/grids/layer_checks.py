"""Whether a raster that states nothing about it holds heights in metres, by its name and values."""

import re

import numpy as np

from backhaul_core.errors import quoted
from backhaul_core.readers.grids.tile import Heights, Tile
from backhaul_core.readers.terrain_choices import AmbiguousError

_SKIPPED = (
    r"num|msk|mask|stk|wbm|hem|edm|flm|acm|qa[lip]?|ql|quicklook|preview|browse|thumb"
    r"|hillshade|hs|shade|slope|aspect|err|error|src|swb|att|count|matchtag|ortho|color"
)
_DERIVED = r"chm|ndsm|canopy|tri|tpi|roughness|curvature|ndvi|landcover|worldcover|relief"
_ELEVATION = r"dem|dtm|dsm|elev|elevation"
MAX_MEDIAN = {"aspect": 360, "hillshade": 255, "hs": 255, "shade": 255, "relief": 255}
OTHER_MAX_MEDIAN, SAMPLED_CELLS = 100, 100_000


def names_other_layer(name: str) -> bool:
    """Return whether a file is to be skipped, if there are others."""
    return bool(_words_in(name, _SKIPPED))


def ask_if_doubtful(tile: Tile) -> None:
    """Raise `AmbiguousError` if a tile is unlikely to hold metres. A chosen unit settles that."""
    name = tile.outline.name
    if tile.is_8_bit and (word := _layer_word(name)):
        raise AmbiguousError(
            f"{quoted(name)} does not seem to hold elevations: its name says {quoted(word)}, and "
            "its cells are 8-bit. Load the elevation layer, or give a unit if these are heights",
            height_unit="m|ft",
        )
    if not tile.unit and _words_in(name, "feet|ftus|usft"):
        raise AmbiguousError(
            f"the unit of the heights is ambiguous: {quoted(name)} has feet in its name, but "
            "states no unit",
            height_unit="m|ft",
        )


def layer_cautions(tiles: list[Tile], height_m: Heights) -> list[str]:
    """Return what is only doubtful: a place may be called Slope or Ft Collins."""
    sample = height_m.ravel()[:: height_m.size // SAMPLED_CELLS + 1]
    known = sample[~np.isnan(sample)]
    median = float(np.median(known)) if known.size else 0.0
    words = filter(None, (_layer_word(tile.outline.name) for tile in tiles))
    fitting = [word for word in words if median <= MAX_MEDIAN.get(word, OTHER_MAX_MEDIAN)]
    cautions = []
    if fitting or (known.any() and any(tile.is_8_bit for tile in tiles)):
        cause = (
            f"its name says {quoted(fitting[0])}, and its values fit that"
            if fitting
            else "its cells are 8-bit, like those of an image"
        )
        cautions.append(
            f"The terrain file may not hold elevations: {cause}. If it does, choose the unit of "
            "its heights when you load it."
        )
    if any(not tile.unit and _words_in(tile.outline.name, "ft|foot") for tile in tiles):
        cautions.append(
            "The terrain file's name suggests feet, but it states no unit, so its heights are "
            "taken as metres. Choose their unit when you load it."
        )
    return cautions


def _layer_word(name: str) -> str:
    """The last such word counts: north_slope_dem holds heights, and dem_slope does not."""
    words = _words_in(name, f"{_SKIPPED}|{_DERIVED}|{_ELEVATION}")
    return words[-1] if words and not re.fullmatch(_ELEVATION, words[-1]) else ""


def _words_in(name: str, words: str) -> list[str]:
    return re.findall(rf"(?<![a-z])({words})(?![a-z])", name.lower())
