"""Finds the table of points among a file's rows."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice, takewhile
from typing import Any

from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.readers.decoding import decoded
from backhaul_core.readers.profiles.header import EXAMPLE, titles_under
from backhaul_core.readers.profiles.text_table import Row, is_number, is_void, rows_of
from backhaul_core.scenario.site_fields import NAME_CHARACTERS
from backhaul_core.terrain.coordinates import read_coordinates
from backhaul_core.terrain.data import MAX_PROFILE_POINTS

MAX_TITLE_ROWS, MAX_OTHER_ROWS = 300, 20_000
MAX_PROFILE_BYTES = 50_000_000
TOO_MANY_POINTS = f"has more than {MAX_PROFILE_POINTS:,} points, the limit for a profile"
_SUMMARY = re.compile(r"((grand )?totals?|sum(me)?|mean|average|min(imum)?|max(imum)?):?", re.I)
SG3_TITLES = ["Distance (km)", "Ground (m)", "Coverage code", "Ground cover (m)", "Radio code"]


@dataclass(frozen=True)
class Table:
    """A profile's points as text. `titles` is empty if it has no header."""

    titles: list[str]
    points: list[Row]
    stations: dict[str, dict[str, Any]] = field(default_factory=dict)
    cautions: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if len(self.points) > MAX_PROFILE_POINTS:
            raise ScenarioError(TOO_MANY_POINTS)
        if len(self.points) < 2:
            raise ScenarioError(
                f"has no profile: it needs two points or more, under a header such as {EXAMPLE}"
            )

    @property
    def width(self) -> int:
        """The number of columns."""
        return max(len(self.titles), *(len(row.cells) for row in self.points[:MAX_TITLE_ROWS]))

    def title(self, index: int) -> str:
        """Return a column's title, or nothing."""
        return self.titles[index] if index < len(self.titles) else ""


def text_table(data: bytes) -> Table:
    """Return the table of a delimited text file, or of one in ITU-R Study Group 3's format."""
    text = decoded(data)
    if text.count("\n") > 2 * (MAX_PROFILE_POINTS + MAX_OTHER_ROWS):
        raise ScenarioError(TOO_MANY_POINTS)
    return table_in(rows_of(text))


def table_in(all_rows: Iterable[Row]) -> Table:
    """Return the table among rows that may also hold titles and notes."""
    rows = list(islice(all_rows, MAX_PROFILE_POINTS + MAX_OTHER_ROWS))
    if len(rows) == MAX_PROFILE_POINTS + MAX_OTHER_ROWS:
        raise ScenarioError(TOO_MANY_POINTS)
    marks = {
        row.cells[0].lower(): at for at, row in enumerate(rows) if row.cells[0].startswith("{")
    }
    if "{begin of profile}" not in marks:
        return _plain_table(rows)
    above = rows[: marks["{begin of profile}"]]
    return Table(titles_under(above) or SG3_TITLES, _sg3_points(rows, marks), _sg3_stations(above))


def _plain_table(rows: list[Row]) -> Table:
    """A row with any number in it is a point."""

    def is_point(row: Row) -> bool:
        return any(map(is_number, row.cells)) or all(map(is_void, row.cells))

    top = rows[:MAX_TITLE_ROWS]
    starts = [
        at for at, row in enumerate(top) if is_point(row) and not (at and is_point(top[at - 1]))
    ]
    # Without a header that we know, the table is the longest run of points.
    lengths = {at: len([*takewhile(is_point, top[at:])]) for at in starts}
    longest = max(starts, key=lengths.__getitem__, default=len(rows))
    first = next((at for at in starts if titles_under(rows[:at])), longest)
    header = rows[first - 1].cells if first else []  # which a long export may repeat
    points = [
        row
        for row in rows[first:]
        if row.cells != header and (is_point(row) or not row.cells[0].startswith("#"))
    ]
    while points and (not is_point(points[-1]) or any(map(_SUMMARY.fullmatch, points[-1].cells))):
        points.pop()  # notes and totals under the table
    titles = titles_under(rows[:first])
    for row in points if titles else []:
        if any(map(is_number, row.cells[len(titles) :])):
            raise ScenarioError(
                f"line {row.line} has more values than the header has names. Does a number hold "
                "the separator, as in 1,250?"
            )
    if not titles and any(map(is_point, rows[: max(first - 1, 0)][-1:])) and len(header) > 1:
        # A row of text between rows of numbers is a damaged point, and not a header.
        is_alike = len(rows[first - 2].cells) == len(rows[first].cells)
        if is_alike and all(map(is_number, rows[first - 2].cells)):
            raise ScenarioError(f"line {rows[first - 1].line} has text amid the numbers")
    return Table(titles or header * (len(header) > 1), points)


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
