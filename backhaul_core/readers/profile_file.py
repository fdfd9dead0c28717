"""A terrain profile, as CSV or in the format of ITU-R Study Group 3."""

from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np

from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.readers.decoding import decoded
from backhaul_core.readers.profile_header import EXAMPLE, METRES, Column, agreed_unit, columns_under
from backhaul_core.readers.text_table import NumberReader, Row, is_number, number_reader, rows_of
from backhaul_core.scenario.site_fields import NAME_CHARACTERS
from backhaul_core.terrain.coordinates import read_coordinates
from backhaul_core.terrain.data import (
    HIGHEST_COVER_M,
    HIGHEST_M,
    LOWEST_M,
    MAX_PROFILE_POINTS,
    Profile,
    Terrain,
)
from backhaul_core.typing import Floats

MAX_TITLE_ROWS, MAX_OTHER_ROWS = 300, 20_000
SG3_COLUMNS = [Column("distance", 0, "km"), Column("ground", 1, "m"), Column("cover", 3, "m")]
RANGES_M = {
    "distance": (-1e8, 1e8),
    "ground": (LOWEST_M, HIGHEST_M),
    "cover": (0, HIGHEST_COVER_M),
    "top": (LOWEST_M, HIGHEST_M),
}
MAX_PROFILE_BYTES = 50_000_000


@dataclass(frozen=True)
class TerrainFile:
    """Terrain, what its file says of the two sites, and a sentence on how it was read."""

    terrain: Terrain
    reading: str
    stations: dict[str, dict[str, Any]] = field(default_factory=dict)


def read_profile(data: bytes, name: str) -> TerrainFile:
    """Return a profile whose first point is the source. Errors name the line."""
    if len(data) > MAX_PROFILE_BYTES:
        raise ScenarioError("larger than 50 MB, the limit for a profile")
    text = decoded(data)
    too_long = ScenarioError(
        f"has more than {MAX_PROFILE_POINTS:,} points, the limit for a profile"
    )
    if text.count("\n") > 2 * (MAX_PROFILE_POINTS + MAX_OTHER_ROWS):
        raise too_long
    rows = list(islice(rows_of(text), MAX_PROFILE_POINTS + MAX_OTHER_ROWS))
    marks = {
        row.cells[0].lower(): at for at, row in enumerate(rows) if row.cells[0].startswith("{")
    }
    if "{begin of profile}" in marks:
        above = rows[: marks["{begin of profile}"]]
        points, stations = _sg3_points(rows, marks), _sg3_stations(above)
    else:
        (above, points), stations = _csv_points(rows), {}
    if len(points) > MAX_PROFILE_POINTS or len(rows) == MAX_PROFILE_POINTS + MAX_OTHER_ROWS:
        raise too_long
    if len(points) < 2:
        raise ScenarioError(
            f"has no profile: it needs a header such as {EXAMPLE} and two points or more"
        )

    columns = columns_under(above) or (SG3_COLUMNS if "{begin of profile}" in marks else [])
    if not columns:
        raise ScenarioError(
            f"the units are ambiguous: no header above line {points[0].line} names the distance "
            f"and the height. Add one such as {EXAMPLE}"
        )
    read = number_reader(points, [column.index for column in columns])
    (distance_m, ground_m, *covers_m), units = zip(
        *(_metres(each, points, read) for each in columns), strict=True
    )
    heights_m = [
        m - ground_m * (each.what == "top") for each, m in zip(columns[2:], covers_m, strict=True)
    ]
    cover_m = np.nanmax([np.zeros(len(points)), *heights_m], axis=0)
    profile, start_km = _profile(name, points, distance_m / 1000, ground_m, cover_m)
    found = ", ".join(
        f"{each.what} in {unit} (column {each.index + 1})"
        for each, unit in zip(columns, units, strict=True)
    )
    reading = f"Read {len(points):,} points over {profile.distance_km[-1]:g} km: {found}."
    if len(points[0].cells) > len(columns) and not stations:
        reading += " The other columns are not used."
    if start_km:
        reading += f" The source is the point at {start_km:g} km."
    return TerrainFile(profile, reading, stations)


def _metres(column: Column, points: list[Row], read: NumberReader) -> tuple[Floats, str]:
    """Return a column's values and their unit in the file. Only cover may be missing, as NaN."""
    texts = [row.cell(column.index) for row in points]
    cells = [
        (np.nan, "") if _is_void(text) else read(row, column.index)
        for row, text in zip(points, texts, strict=True)
    ]
    unit = agreed_unit(column.what, column.unit, {unit for _, unit in cells}, points[0].line)
    with np.errstate(over="ignore"):  # infinity is out of range, like any other huge value
        values_m = np.array([value for value, _ in cells]) * METRES[unit]
    low_m, high_m = RANGES_M[column.what]
    allowed = (values_m >= low_m) & (values_m <= high_m)
    if column.what in ("cover", "top"):
        allowed |= np.isnan(values_m)
    for at in np.flatnonzero(~allowed)[:1].tolist():
        line, cell = points[at].line, quoted(texts[at])
        if column.what == "distance":
            raise ScenarioError(f"line {line}: the distance is missing or out of range: {cell}")
        raise ScenarioError(
            f"line {line}: the {column.what} height must be from {low_m} to {high_m} m, not "
            f"{cell}. If that is a void, fill it in: it is never taken as 0 m"
        )
    return values_m, unit


def _is_void(cell: str) -> bool:
    return cell.lower() in ("", "nan", "na", "n/a", "#n/a", "null", "none", "-", "nodata")


def _csv_points(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """Return the rows above the table, and its own. A row with any number in it is a point."""

    def is_point(row: Row) -> bool:
        return any(map(is_number, row.cells)) or all(map(_is_void, row.cells))

    top = rows[:MAX_TITLE_ROWS]
    starts = [
        at for at, row in enumerate(top) if is_point(row) and not (at and is_point(top[at - 1]))
    ]
    first = next(
        (at for at in starts if columns_under(rows[:at])), starts[-1] if starts else len(rows)
    )
    header = rows[first - 1].cells if first else []  # which a long export may repeat
    points = [
        row
        for row in rows[first:]
        if row.cells != header and (is_point(row) or not row.cells[0].startswith("#"))
    ]
    while points and not is_point(points[-1]):
        points.pop()  # notes under the table
    width = max((len(row.cells) for row in rows[max(first - 2, 0) : first]), default=0)
    for row in points if columns_under(rows[:first]) else []:
        if any(map(is_number, row.cells[width:])):
            raise ScenarioError(
                f"line {row.line} has more values than the header has names. Does a number hold "
                "the separator, as in 1,250?"
            )
    return rows[:first], points


def _sg3_points(rows: list[Row], marks: dict[str, int]) -> list[Row]:
    if "{end of profile}" not in marks:
        raise ScenarioError("is truncated: it has no line {End of Profile}")
    points = rows[marks["{begin of profile}"] + 1 : marks["{end of profile}"]]
    if points and points[0].cells[0].lower().startswith("number of points"):
        count, *points = points
        if count.cell(1) != str(len(points)):
            raise ScenarioError(
                f"line {count.line} declares {quoted(count.cell(1))} points, "
                f"but {len(points)} follow"
            )
    return points


def _sg3_stations(rows: list[Row]) -> dict[str, dict[str, Any]]:
    found = {row.cells[0].lower().rstrip(": "): row for row in rows}
    value = {key: row.cell(1) for key, row in found.items()}
    starts_at_rx = value.get("first point tx or rx", "").upper().startswith("R")
    ends = ("rx", "tx") if starts_at_rx else ("tx", "rx")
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


def _profile(
    name: str, points: list[Row], distance_km: Floats, ground_m: Floats, cover_m: Floats
) -> tuple[Profile, float]:
    """Return the profile, and the distance at which it started in the file."""
    falls = np.flatnonzero(np.diff(distance_km) * np.sign(distance_km[-1] - distance_km[0]) < 0)
    if falls.size:
        raise ScenarioError(
            f"line {points[falls[0] + 1].line}: the distances must all rise or all fall"
        )
    if np.ptp(distance_km) > 1000 or not np.ptp(distance_km):
        raise ScenarioError(f"is {np.ptp(distance_km):g} km long; it must be from 0.1 to 1000 km")
    start_km = float(distance_km.min())
    # Of points at one distance, such as a cliff's foot and top, the highest stands.
    order = np.lexsort((-ground_m - cover_m, distance_km))
    distance_km, first = np.unique(np.round(distance_km[order] - start_km, 9), return_index=True)
    ground_m, cover_m = (np.round(each[order][first], 6) for each in (ground_m, cover_m))
    return Profile(name, distance_km, ground_m, cover_m), start_km
