"""Which column of a profile holds what, and in which unit."""

import re
from dataclasses import dataclass

from backhaul_core.errors import ScenarioError
from backhaul_core.formats.text_table import Row

METRES = {"km": 1000.0, "m": 1.0, "mi": 1609.344, "ft": 0.3048}
EXAMPLE = '"distance (km), elevation (m)"'
MOST_HEADER_ROWS = 3
_UNIT_WORDS = {
    "km": r"km|kilomet(?:re|er)s?",
    "m": r"m|met(?:re|er)s?|masl|mamsl",
    "mi": r"mi|miles?",
    "ft": r"ft|feet|foot",
}
# In this order, so that "ground cover height" and "ground distance" are not taken for the ground.
_COLUMN_WORDS = {
    "cover": r"cover|clutter|canopy|trees?|vegetation|buildings?",
    "distance": r"dist\w*|range|chainage|station|length|entfernung|x|d",
    "ground": r"elev\w*|height|hgt|alt\w*|ground|gnd|terrain|h[oö]e?he|z|h|y|dem|amsl|asl",
}
_ALLOWED_UNITS = {
    "distance": ("km", "m", "mi", "ft"),
    "ground": ("m", "ft", "km"),
    "cover": ("m", "ft"),
}


@dataclass(frozen=True)
class Column:
    """A quantity's place in the table, and the unit that the header names, if any."""

    index: int
    unit: str


def columns_under(above: list[Row]) -> dict[str, Column]:
    """Return `distance`, `ground` and perhaps `cover`, or nothing. Units may have their own row."""
    for depth in range(1, min(len(above), MOST_HEADER_ROWS) + 1):
        header = above[-depth:]
        width = max(len(row.cells) for row in header)
        titles = [_words(" ".join(row.cell(index) for row in header)) for index in range(width)]
        named = _named(titles)
        if {"distance", "ground"} <= named.keys():
            return {what: Column(at, _written_unit(titles[at])) for what, at in named.items()}
    return {}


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
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).lower()
    return re.sub(r"a\.?m\.s\.l\.?|[_\W]+", " ", parted).strip()


def _named(titles: list[str]) -> dict[str, int]:
    letters = {title.partition(" ")[0] for title in titles}
    found: dict[str, list[tuple[bool, int]]] = {}
    for index, title in enumerate(titles):
        first = title.partition(" ")[0]
        is_map_axis = first in ("x", "y") and {"x", "y"} <= letters and len(titles) > 2
        if is_map_axis or re.search(r"\b(code|class|type)\b", title):
            continue
        for what, words in _COLUMN_WORDS.items():
            if re.search(rf"\b({words})\b", title):
                # A word goes before a letter, and then the leftmost column.
                found.setdefault(what, []).append((len(first) == 1, index))
                break
    named = {what: min(candidates)[1] for what, candidates in found.items()}
    if len(titles) == 2 and all(map(_written_unit, titles)) and "cover" not in named:
        # Two columns with units need no names that we know.
        swapped = named.get("distance") == 1 or named.get("ground") == 0
        return {"distance": int(swapped), "ground": int(not swapped)}
    return named


def _written_unit(title: str) -> str:
    units = [unit for unit, words in _UNIT_WORDS.items() if re.search(rf"\b({words})\b", title)]
    return units[0] if len(units) == 1 and "nautical" not in title else ""
