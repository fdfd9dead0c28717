"""A terrain profile, as CSV or in the format of ITU-R Study Group 3."""

import re
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np

from backhaul_core.arrays import Floats
from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.formats.text_table import Row, decoded, is_number, number_reader, rows_of
from backhaul_core.site_fields import NAME_CHARACTERS
from backhaul_core.terrain.coordinates import read_coordinates
from backhaul_core.terrain.data import (
    HIGHEST_COVER_M,
    HIGHEST_M,
    LOWEST_M,
    MOST_PROFILE_POINTS,
    Profile,
    Terrain,
)

MOST_OTHER_ROWS = 20_000
MOST_PROFILE_BYTES = 50_000_000
METRES = {"km": 1000.0, "m": 1.0, "mi": 1609.344, "ft": 0.3048}
_UNIT_WORDS = {
    "km": r"km|kilomet(?:re|er)s?",
    "m": r"m|met(?:re|er)s?|masl|mamsl",
    "mi": r"mi|miles?",
    "ft": r"ft|feet|foot",
}
_HEIGHT = r"elev\w*|height|hgt|alt\w*|ground|gnd|terrain|h[oö]e?he|z|h|y|dem|amsl|asl"
# In this order, so that "ground cover height" and "ground distance" are not taken for the ground.
_COLUMN_WORDS = {
    "cover": r"cover|clutter|canopy|trees?|vegetation|buildings?",
    "distance": r"dist\w*|range|chainage|station|length|entfernung|x|d",
    "ground": _HEIGHT,
}
_ALLOWED_UNITS = {
    "distance": ("km", "m", "mi", "ft"),
    "ground": ("m", "ft", "km"),
    "cover": ("m", "ft"),
}
_EXAMPLE = '"distance (km), elevation (m)"'


@dataclass(frozen=True)
class TerrainFile:
    """Terrain, what its file says of the two sites, and a sentence on how it was read."""

    terrain: Terrain
    reading: str
    stations: dict[str, dict[str, Any]] = field(default_factory=dict)


def read_profile(data: bytes, name: str) -> TerrainFile:
    """Return a profile whose first point is the source. Errors name the line."""
    if len(data) > MOST_PROFILE_BYTES:
        raise ScenarioError("larger than 50 MB, the limit for a profile")
    text = decoded(data)
    too_long = ScenarioError(
        f"has more than {MOST_PROFILE_POINTS:,} points, the limit for a profile"
    )
    if text.count("\n") > 2 * (MOST_PROFILE_POINTS + MOST_OTHER_ROWS):
        raise too_long
    rows = list(islice(rows_of(text), MOST_PROFILE_POINTS + MOST_OTHER_ROWS))
    marks = {
        row.cells[0].lower(): at for at, row in enumerate(rows) if row.cells[0].startswith("{")
    }
    if "{begin of profile}" in marks:
        above = rows[: marks["{begin of profile}"]]
        points, stations = _sg3_points(rows, marks), _sg3_stations(above)
    else:
        (above, points), stations = _csv_points(rows), {}
    if len(points) > MOST_PROFILE_POINTS:
        raise too_long
    if len(points) < 2:
        raise ScenarioError(
            f"has no profile: it needs a header such as {_EXAMPLE} and two points or more"
        )

    columns = _columns(above, is_sg3=bool(marks), first_line=points[0].line)
    read = number_reader(points, [column for column, _ in columns.values()])
    values_m, units = {"cover": np.zeros(len(points))}, {}
    for what, (column, unit) in columns.items():
        blank_m = 0.0 if what == "cover" else np.nan
        cells = [
            read(row, column) if _has_value(row.cell(column)) else (blank_m, "") for row in points
        ]
        units[what] = _unit(what, unit, {written for _, written in cells}, points[0].line)
        values_m[what] = np.array([value for value, _ in cells]) * METRES[units[what]]
    profile, start_km = _profile(name, points, values_m, columns)
    reading = (
        f"Read {len(points):,} points over {profile.distance_km[-1]:g} km, with distance in "
        f"{units['distance']} and height in {units['ground']}"
        f"{', and ground cover' * ('cover' in units)}."
        f"{f' The source is the point at {start_km:g} km.' * bool(start_km)}"
    )
    return TerrainFile(profile, reading, stations)


def _has_value(cell: str) -> bool:
    return cell.lower() not in ("", "nan", "na", "n/a", "#n/a", "null", "none", "-", "nodata")


def _csv_points(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """Return the rows above the table, and its own. Notes may stand under it."""
    first = next(
        (at for at, row in enumerate(rows) if sum(map(is_number, row.cells)) >= 2), len(rows)
    )
    while first and _is_point(rows[first - 1], rows[first : first + 1]):
        first -= 1
    header = rows[first - 1].cells if first else []  # which a long export may repeat
    points = [
        row for row in rows[first:] if not row.cells[0].startswith("#") and row.cells != header
    ]
    while points and not _is_point(points[-1], points[:1]):
        points.pop()
    return rows[:first], points


def _is_point(row: Row, like: list[Row]) -> bool:
    """A point starts with a number where the table's first one does, even if its height is void."""
    return (
        any(is_number(row.cell(list(map(is_number, each.cells)).index(True))) for each in like)
        and len(row.cells) > 1
    )


def _sg3_points(rows: list[Row], marks: dict[str, int]) -> list[Row]:
    if "{end of profile}" not in marks:
        raise ScenarioError("is cut short: it has no line {End of Profile}")
    points = rows[marks["{begin of profile}"] + 1 : marks["{end of profile}"]]
    if points and points[0].cells[0].lower().startswith("number of points"):
        count, *points = points
        if count.cell(1) != str(len(points)):
            raise ScenarioError(
                f"line {count.line} promises {quoted(count.cell(1))} points, "
                f"but {len(points)} follow"
            )
    return points


def _sg3_stations(rows: list[Row]) -> dict[str, dict[str, Any]]:
    found = {row.cells[0].lower().rstrip(": "): row for row in rows}
    value = {key: row.cell(1) for key, row in found.items()}
    ends = (
        ("rx", "tx")
        if value.get("first point tx or rx", "").upper().startswith("R")
        else ("tx", "rx")
    )
    stations = {}
    for station, end in zip(("source", "destination"), ends, strict=True):
        pair = [value.get(f"{end} {angle}", "") for angle in ("lat", "lon")]
        try:
            place = read_coordinates(pair) if all(pair) else None
        except ScenarioError as error:
            raise ScenarioError(f"line {found[f'{end} lat'].line}: the site {error}") from None
        stations[station] = {
            "name": value.get(f"{end} site name", "")[:NAME_CHARACTERS],
            "coordinates": place,
        }
    return stations


def _columns(above: list[Row], is_sg3: bool, first_line: int) -> dict[str, tuple[int, str]]:
    """Return each quantity's column and unit. Units may have a row of their own under the names."""
    for depth in range(1, min(len(above), 3) + 1):
        header = above[-depth:]
        titles = [
            re.sub(
                r"a\.?m\.?s\.?l\.?|[_\W]+",
                " ",
                re.sub(
                    r"(?<=[a-z])(?=[A-Z])", " ", " ".join(row.cell(column) for row in header)
                ).lower(),
            )
            for column in range(max(len(row.cells) for row in header))
        ]
        columns = _named_columns(titles)
        if {"distance", "ground"} <= columns.keys():
            return {
                what: (column, _written_unit(titles[column])) for what, column in columns.items()
            }
    if is_sg3:
        return {"distance": (0, "km"), "ground": (1, "m"), "cover": (3, "m")}
    raise ScenarioError(
        f"the units are ambiguous: no header above line {first_line} names the distance and the "
        f"height. Add one such as {_EXAMPLE}"
    )


def _named_columns(titles: list[str]) -> dict[str, int]:
    found: dict[str, list[tuple[bool, int]]] = {}
    for column, title in enumerate(titles):
        what = next(
            (name for name, words in _COLUMN_WORDS.items() if re.search(rf"\b({words})\b", title)),
            None,
        )
        if what and not re.search(r"\b(code|class|type)\b", title):
            # A letter such as x is only a name where no column has a word for it.
            found.setdefault(what, []).append(
                (len(title.split()[0]) == 1 and title.split()[0] != "z", column)
            )
    columns = {what: min(candidates)[1] for what, candidates in found.items()}
    if len(titles) == 2 and all(map(_written_unit, titles)) and "cover" not in columns:
        # Two columns with units need no names that we know.
        swapped = columns.get("distance") == 1 or columns.get("ground") == 0
        return {"distance": int(swapped), "ground": int(not swapped)}
    return columns


def _written_unit(title: str) -> str:
    units = [unit for unit, words in _UNIT_WORDS.items() if re.search(rf"\b({words})\b", title)]
    return units[0] if len(units) == 1 and "nautical" not in title else ""


def _unit(what: str, in_header: str, in_cells: set[str], line: int) -> str:
    units, allowed = ({in_header} | in_cells) - {""}, _ALLOWED_UNITS[what]
    if len(units) == 1 and units <= set(allowed):
        return units.pop()
    raise ScenarioError(
        f"the unit of the {'height' if what == 'ground' else what} column is ambiguous. "
        f"Name one of {', '.join(allowed)} in the header above line {line}, as in {_EXAMPLE}"
    )


def _profile(
    name: str, points: list[Row], values_m: dict[str, Floats], columns: dict[str, tuple[int, str]]
) -> tuple[Profile, float]:
    """Return the profile, and the distance at which it started in the file."""
    for what, low_m, high_m in (
        ("distance", -1e8, 1e8),
        ("ground", LOWEST_M, HIGHEST_M),
        ("cover", 0, HIGHEST_COVER_M),
    ):
        wrong = np.flatnonzero(~((values_m[what] >= low_m) & (values_m[what] <= high_m)))
        if wrong.size:
            row = points[wrong[0]]
            cell = quoted(row.cell(columns[what][0]))
            raise ScenarioError(
                f"line {row.line}: the distance is missing or out of range: {cell}"
                if what == "distance"
                else f"line {row.line}: the {what} height must be from {low_m} to {high_m} m, not "
                f"{cell}. If that is a void, fill it in: it is never taken as 0 m"
            )
    distance_km = values_m["distance"] / 1000
    falls = np.flatnonzero(np.diff(distance_km) * np.sign(distance_km[-1] - distance_km[0]) < 0)
    if falls.size:
        raise ScenarioError(f"line {points[falls[0] + 1].line}: the distances must run one way")
    if np.ptp(distance_km) > 1000 or not np.ptp(distance_km):
        raise ScenarioError(f"is {np.ptp(distance_km):g} km long; it must be from 0.1 to 1000 km")
    start_km = float(distance_km.min())
    # Of points at one distance, such as a cliff's foot and top, the highest stands.
    order = np.lexsort((-values_m["ground"] - values_m["cover"], distance_km))
    distance_km, first = np.unique(np.round(distance_km[order] - start_km, 9), return_index=True)
    ground_m, cover_m = (np.round(values_m[what][order][first], 6) for what in ("ground", "cover"))
    return Profile(name, distance_km, ground_m, cover_m), start_km
