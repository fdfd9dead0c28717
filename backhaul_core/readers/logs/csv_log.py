"""A table of time with roll, pitch and yaw, or with a quaternion. It is read line by line."""

import csv
import io
import json
import math
import re
from array import array
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from itertools import chain, islice
from typing import IO

import numpy as np

from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.readers.decoding import decoded
from backhaul_core.readers.logs.csv_header import (
    EXAMPLE,
    QUATERNION,
    Column,
    attitude_roles,
    columns_in,
    only_column,
    unclear_unit,
)
from backhaul_core.readers.logs.recording import (
    CUT_OFF,
    MAX_SAMPLES,
    TOO_MANY_SAMPLES,
    Recording,
    quaternion_angles_deg,
)
from backhaul_core.scenario.parameter import plain_text
from backhaul_core.typing import Floats

HEAD_BYTES, HEAD_LINES, LONGEST_LINE, MAX_TITLES = 200_000, 100, 100_000, 2000
SEPARATORS = ",;\t| "
VOID = ("", "nan", "na", "n/a", "#n/a", "null", "none", "-")
_CLOCK = re.compile(r"(\d{1,3}):(\d\d):(\d\d(?:[.,]\d+)?)", re.ASCII)
_DATE = re.compile(r"\d{4}-\d\d-\d\d[T ]\d", re.ASCII)
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+([.,]\d*)?") for mark in ".,"}

Row = tuple[int, list[str], bool]
"""A line's number, its cells, and whether it has its end."""


def read_csv(file: IO[bytes]) -> Recording:
    """Return the attitude under the first header that names one."""
    head = file.read(HEAD_BYTES)
    line, separator, titles, has_unit_row = _header(decoded(head).split("\n")[:HEAD_LINES])
    file.seek(0)
    text = io.TextIOWrapper(file, json.detect_encoding(head), errors="replace")
    try:
        rows = _rows(text, separator, line + has_unit_row)
        return _recording(rows, titles, line)
    finally:
        text.detach()


def _header(lines: list[str]) -> tuple[int, str, list[str], bool]:
    """Return its line, separator and titles, and whether a row of units follows it."""
    named: set[str] = set()
    for number, (line, below) in enumerate(zip(lines, [*lines[1:], ""], strict=True), 1):
        if not re.search(r"roll|phi|bank|pitch|yaw|q.?[0w]", line, re.IGNORECASE):
            continue
        for separator in SEPARATORS:
            titles = _cells(line[:LONGEST_LINE].lstrip("#% "), separator)[:MAX_TITLES]
            found = columns_in(titles)
            if not attitude_roles(found):
                named = max(named, set(found), key=len)
                continue
            units = _cells(below[:LONGEST_LINE], separator)
            if any(map(str.isalpha, below)) and not re.search(r"\d", below):
                joined = [" ".join(pair) for pair in zip(titles, units, strict=False)]
                if attitude_roles(columns_in(joined)):
                    return number, separator, joined + titles[len(joined) :], True
            return number, separator, titles, False
    missing = [axis for axis in ("roll", "pitch", "yaw") if axis not in named]
    if len(missing) < 3:
        raise ScenarioError(
            f"has no attitude: its header names no {' or '.join(missing)}. One looks like {EXAMPLE}"
        )
    raise ScenarioError(
        "has no attitude: it is not a PX4 .ulg, an ArduPilot .bin or .tlog, or a CSV with a "
        f"header such as {EXAMPLE}"
    )


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = " ".join(line.split()).replace(" (", "(").replace(" [", "[")
    if '"' not in line:
        return line.split(separator)
    return next(csv.reader([line.replace("\0", "")], delimiter=separator, skipinitialspace=True))


def _rows(text: IO[str], separator: str, skipped: int) -> Iterator[Row]:
    for number, line in enumerate(iter(lambda: text.readline(LONGEST_LINE), ""), 1):
        bare = line.strip("\n\0\x1a")
        if len(bare) >= LONGEST_LINE:
            raise ScenarioError(f"line {number} is far too long for a table")
        if number > skipped and bare.strip() and not bare.startswith("#"):
            yield number, _cells(bare, separator), line.endswith("\n")


def _recording(rows: Iterator[Row], titles: list[str], header_line: int) -> Recording:
    found, first_rows = columns_in(titles), list(islice(rows, HEAD_LINES))
    roles = attitude_roles(found)
    time, *parts = (only_column(role, found, header_line) for role in ("time", *roles))

    def sample(column: Column) -> str:
        return " ".join("".join(row[column.index : column.index + 1]) for _, row, _ in first_rows)

    has_decimal_comma = any("," in sample(each) for each in parts)
    read_number = _decimal_comma_number if has_decimal_comma else _number
    read_time = read_number
    if _CLOCK.search(sample(time)):
        time, read_time = replace(time, scale=1.0), _clock_s
    elif time.scale is None and [time.title, parts[0].title] == ["timestamp", "q[0]"]:
        time = replace(time, scale=1e-6)  # as ulog2csv writes it
    for role, column in zip(("time", *roles), (time, *parts), strict=True):
        if column.scale is None and role not in QUATERNION:
            raise unclear_unit(role, column, header_line)

    recording = Recording()
    readers = [(time.index, read_time), *((each.index, read_number) for each in parts)]
    values = _values(chain(first_rows, rows), readers, titles, recording.cautions)
    values = np.where(np.abs(values) < 1e30, values, np.nan)
    if roles == QUATERNION:
        angles_deg = quaternion_angles_deg(values[:, 1:])
    else:
        angles_deg = values[:, 1:] * np.array([each.scale for each in parts], float)
        _check_units(angles_deg, parts)
    recording.extend(values[:, 0] * (time.scale or 1.0), angles_deg)
    return recording


def _values(
    rows: Iterator[Row],
    readers: Sequence[tuple[int, Callable[[str], float]]],
    titles: list[str],
    cautions: list[str],
) -> Floats:
    """A row that cannot be read is an error, unless it is the last one or a note at the end."""
    values, limit = array("d"), MAX_SAMPLES * len(readers)
    problem, is_cut_off, width = "", False, 0
    for number, cells, is_whole in rows:
        try:
            if len(cells) > len(titles) and any(map(str.strip, cells[len(titles) :])):
                raise ValueError("it has more values than the header has names")
            if len(cells) < width and not is_whole:
                raise IndexError
            row = [read(cells[index]) for index, read in readers]
        except (IndexError, ValueError) as error:
            if is_cut_off and is_whole and re.search(r"\d", cells[0]):
                raise ScenarioError(problem) from None
            if not problem and not attitude_roles(columns_in(cells[:MAX_TITLES])):
                cause = "it has too few values" if isinstance(error, IndexError) else error
                problem = f"line {number}: {cause}"
                is_cut_off = bool(re.match(r'[\s"]*[+-]?\d', cells[0]))
            continue
        if math.isnan(row[1]):
            continue  # a row of some other message
        if problem:
            raise ScenarioError(problem)
        if len(values) >= limit:
            raise ScenarioError(TOO_MANY_SAMPLES)
        values.extend(row)
        width = len(cells)
    if problem and not values:
        raise ScenarioError(problem)
    cautions += [CUT_OFF] * is_cut_off
    return np.frombuffer(values).reshape(-1, len(readers))


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return _unusual_number(cell, thousands=",")


def _decimal_comma_number(cell: str) -> float:
    try:
        return float(cell.replace(".", "?").replace(",", "."))
    except ValueError:
        return _unusual_number(cell, thousands=".")


def _unusual_number(cell: str, thousands: str) -> float:
    text = re.sub(r"[ ']", "", plain_text(cell)).removesuffix("°")
    if text in VOID:
        return math.nan
    if _GROUPED[thousands].fullmatch(text):
        text = text.replace(thousands, "")
    try:
        return float(text.replace(thousands, "?").replace(",", "."))
    except ValueError:
        raise ValueError(f"{quoted(cell)} is not a number") from None


def _clock_s(cell: str) -> float:
    """Read 12:30:05.2, or a date and time as in ISO 8601."""
    text = cell.strip()
    if match := _CLOCK.fullmatch(text):
        return 3600 * int(match[1]) + 60 * int(match[2]) + float(match[3].replace(",", "."))
    try:
        moment = datetime.fromisoformat(text if _DATE.match(text) else "")
    except ValueError:
        raise ValueError(f"{quoted(cell)} is not a time such as 2025-06-30 12:30:05.2") from None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def _check_units(angles_deg: Floats, columns: list[Column]) -> None:
    """Refuse values that contradict their title's unit."""
    angles_deg = angles_deg[np.isfinite(angles_deg).all(axis=1)]
    for column, values_deg in zip(columns[:2], angles_deg.T, strict=False):
        if np.sum(np.abs(values_deg) > 360) > len(values_deg) / 100:
            raise ScenarioError(
                f"the unit of {quoted(column.title)} is unclear: its values would be up to "
                f"{np.abs(values_deg).max():.4g}°. Check the unit in its title"
            )
    yaw_deg = angles_deg[:, 2]
    wraps = np.abs(np.abs(np.diff(yaw_deg)) - 2 * math.pi) < 0.2
    if wraps.any() and np.ptp(yaw_deg) <= 2 * math.pi + 0.01:
        raise ScenarioError(
            f"the unit of {quoted(columns[2].title)} is unclear: it wraps at 2π, as radians do. "
            "Check the units in the titles"
        )
