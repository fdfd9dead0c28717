"""Which column of a profile holds what, and in which unit."""

import re
import unicodedata
from dataclasses import dataclass

from backhaul_core.errors import ScenarioError
from backhaul_core.readers.text_table import Row

METRES = {"km": 1000.0, "m": 1.0, "mi": 1609.344, "ft": 0.3048}
EXAMPLE = '"distance (km), elevation (m)"'
MAX_HEADER_ROWS, MAX_TITLE_CHARACTERS, MAX_COVERS = 3, 200, 8
_UNIT_WORDS = {
    "km": r"km|kilomet(?:re|er)s?",
    "m": r"m|met(?:re|er)s?|masl|mamsl",
    "mi": r"mi|miles?",
    "ft": r"ft|feet|foot",
}
_DISTANCE = r"dist\w*|range|chainage|station|length|entfernung|x|d"
_COVER = r"cover|clutter|canopy|trees?|vegetation|buildings?|obstacles?|obstructions?|surface|dsm"
_GROUND = r"ground|gnd|terrain|dem|dtm"
_HEIGHT = r"elev\w*|height|hgt|alt\w*|h[oö]e?he|z|h|y"
_SEA_LEVEL = r"asl|amsl|msl|masl|mamsl|sea|elev\w*|alt\w*|dsm"
_NO_HEIGHT = r"code|class|type|gain|loss|change|antenna|mast|los|ray|fresnel|clearance|bulge|angle"
_ALLOWED_UNITS = {
    "distance": ("km", "m", "mi", "ft"),
    "ground": ("m", "ft", "km"),
    "cover": ("m", "ft"),
    "top": ("m", "ft", "km"),
}


@dataclass(frozen=True)
class Column:
    """A column. `what` is distance, ground, cover, or top: the cover's own altitude."""

    what: str
    index: int
    unit: str


def columns_under(above: list[Row]) -> list[Column]:
    """Return the distance, the ground and any cover; or nothing. Units may have their own row."""
    for depth in range(1, min(len(above), MAX_HEADER_ROWS) + 1):
        header = above[-depth:]
        width = max(len(row.cells) for row in header)
        titles = [_words(" ".join(row.cell(index) for row in header)) for index in range(width)]
        if named := _named(titles, header[0].line):
            return [Column(what, at, _written_unit(titles[at])) for what, at in named]
    return []


def agreed_unit(what: str, in_header: str, in_cells: set[str], line: int) -> str:
    """Return the one unit that the header and the cells give a quantity."""
    units, allowed = ({in_header} | in_cells) - {""}, _ALLOWED_UNITS[what]
    if len(units) == 1 and units <= set(allowed):
        return units.pop()
    raise ScenarioError(
        f"the unit of the {'height' if what == 'ground' else what} column is ambiguous. "
        f"Name one of {', '.join(allowed)} in the header above line {line}, as in {EXAMPLE}"
    )


def _words(title: str) -> str:
    folded = unicodedata.normalize("NFKC", title[:MAX_TITLE_CHARACTERS])
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", folded[:MAX_TITLE_CHARACTERS]).lower()
    return re.sub(r"[_\W]+", " ", re.sub(r"\ba\.(m\.)?s\.l\b", "asl", parted)).strip()


def _named(titles: list[str], line: int) -> list[tuple[str, int]]:
    letters = {title.partition(" ")[0] for title in titles}
    ranked: dict[str, list[tuple[int, int]]] = {"distance": [], "ground": []}
    covers = []
    for index, title in enumerate(titles):
        first = title.partition(" ")[0]
        is_map_axis = first in ("x", "y") and {"x", "y"} <= letters and len(titles) > 2
        if is_map_axis or _has(_NO_HEIGHT, title):
            continue
        if _has(_COVER, title):
            covers.append(("top" if _has(_SEA_LEVEL, title) else "cover", index))
        elif _has(_DISTANCE, title):
            ranked["distance"].append((len(first) == 1, index))
        elif _has(f"{_GROUND}|{_HEIGHT}|{_SEA_LEVEL}", title):
            ranked["ground"].append((0 if _has(_GROUND, title) else 1 + (len(first) == 1), index))
    if not ranked["ground"] and covers and covers[0][0] == "top":
        ranked["ground"].append((0, covers.pop(0)[1]))  # a surface model alone
    if not all(ranked.values()):
        # Two columns with units need no names that we know.
        is_plain = all(_written_unit(title) and not _has(_NO_HEIGHT, title) for title in titles)
        if len(titles) != 2 or covers or not is_plain:
            return []
        swapped = any(index == 1 for _, index in ranked["distance"]) or any(
            index == 0 for _, index in ranked["ground"]
        )
        return [("distance", int(swapped)), ("ground", int(not swapped))]
    best, *others = sorted(ranked["ground"])
    rivals = [
        index
        for rank, index in others
        if rank == best[0] and _subject(titles[index]) != _subject(titles[best[1]])
    ]
    if rivals:
        raise ScenarioError(
            f"line {line}: columns {best[1] + 1} and {rivals[0] + 1} could both be the ground's "
            'height. Put "ground" in the name of the one that is'
        )
    if len(covers) > MAX_COVERS:
        raise ScenarioError(
            f"line {line}: {len(covers)} columns name cover; keep at most {MAX_COVERS}"
        )
    return [("distance", min(ranked["distance"])[1]), ("ground", best[1]), *covers]


def _has(words: str, title: str) -> bool:
    return re.search(rf"\b({words})\b", title) is not None


def _subject(title: str) -> list[str]:
    """Return a title without its unit, so that one height in metres and in feet is no rival."""
    return [word for word in title.split() if not _written_unit(word)]


def _written_unit(title: str) -> str:
    units = [unit for unit, words in _UNIT_WORDS.items() if _has(words, title)]
    return units[0] if len(units) == 1 and not _has("nautical|n|nm|nmi", title) else ""
