"""Delimited text as people and spreadsheets save it: any separator and decimal mark."""

import csv
import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from backhaul_core.errors import ScenarioError, quoted

SEPARATORS = ("\t", ";", "|", ",", " ")
SAMPLE_LINES = 400
MAX_CELLS_IN_A_LINE, MAX_CELLS = 1000, 5_000_000
LONGEST_LINE, MAX_TEXT_LINES = 100_000, 10
# Full-width ASCII, odd spaces, ㎞ and the minus sign. NFKC on a whole file can take quadratic time.
_FOLDED = {
    code: unicodedata.normalize("NFKC", chr(code))
    for code in (*range(0xFF01, 0xFF5F), *range(0x2000, 0x200B), 0x202F, 0x205F, 0x3000, 0x339E)
} | {0x2212: "-"}
_NUMBER = re.compile(r"([+-]?[\d.,][\d.,' ]*(?:e[+-]?\d+)?) ?(km|mi|m|ft|)", re.ASCII)
_THOUSANDS = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}


@dataclass(frozen=True)
class Row:
    """A line that is not empty, with its number in the file."""

    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        """Return a cell, or nothing past the line's end."""
        return self.cells[column] if column < len(self.cells) else ""


NumberReader = Callable[[Row, int], tuple[float, str]]


def rows_of(text: str) -> Iterator[Row]:
    """Yield the rows, split by the separator that gives the most rows of numbers."""
    text = text if text.isascii() else text.translate(_FOLDED)
    sample = "\n".join(text[:1_000_000].split("\n", SAMPLE_LINES)[:SAMPLE_LINES])

    def merit(separator: str) -> tuple[bool, float, int]:
        counts = [
            (sum(map(is_number, row.cells)), len(row.cells)) for row in _split(sample, separator)
        ]
        numeric = sum(numbers >= 2 for numbers, _ in counts)
        has_header = any(not numbers and cells >= 2 for numbers, cells in counts)
        # Spaces also stand beside other separators and in titles, so they must do clearly better.
        weight = 0.6 if separator == " " else 1.0
        parted = sum(numbers > 0 and cells >= 2 for numbers, cells in counts)  # if a column is void
        return has_header and numeric > 0, numeric * weight, parted

    return _split(text, max(SEPARATORS, key=merit))


def is_number(cell: str) -> bool:
    """Return whether a cell looks like a number, perhaps with a unit of length."""
    return _NUMBER.fullmatch(cell.lower()) is not None and any(map(str.isdigit, cell))


def is_void(cell: str) -> bool:
    """Return whether a cell says that it has no value."""
    return cell.lower() in ("", "nan", "na", "n/a", "#n/a", "null", "none", "-", "nodata")


def number_reader(rows: list[Row], columns: list[int]) -> NumberReader:
    """Return what reads a cell as a number and its unit, by the table's decimal mark."""
    distinct = {column: dict.fromkeys(row.cell(column) for row in rows) for column in columns}
    decimal_marks = {
        column: set(next(filter(None, map(_decimal_mark, cells)), ""))
        for column, cells in distinct.items()
    }
    in_table = set().union(*decimal_marks.values())

    # With no decimals anywhere, 1.250 among values such as 950 may well be 1250.
    doubtful = {
        column
        for column, cells in distinct.items()
        if not in_table and any(len(cell) == 3 and cell.isdecimal() for cell in cells)
    }

    def read(row: Row, column: int) -> tuple[float, str]:
        cell = row.cell(column)
        match = _NUMBER.fullmatch(cell.lower())
        try:
            if match is None:
                raise ValueError
            digits = match[1].replace(" ", "").replace("'", "")
            if "," not in digits and "," not in in_table and column not in doubtful:
                return float(digits), match[2]
            marks = set(_decimal_mark(cell)) or decimal_marks[column] or in_table
            if len(marks) != 1 and re.search("[.,]", digits):
                raise ScenarioError(
                    f"line {row.line}: {quoted(cell)} is ambiguous, since nothing shows whether "
                    "its mark is a decimal one. Save the numbers with no thousands separator"
                )
            thousands = "." if marks == {","} else ","
            return float(digits.replace(thousands, "").replace(",", ".")), match[2]
        except ScenarioError:
            raise
        except ValueError:
            raise ScenarioError(f"line {row.line}: {quoted(cell)} is not a number") from None

    return read


def _decimal_mark(cell: str) -> str:
    """Return the decimal mark that a cell proves, if it proves one."""
    if "." not in cell and "," not in cell:
        return ""
    digits = re.sub(r"[^\d.,+-]", "", cell.lower().partition("e")[0])
    marks = re.findall("[.,]", digits)
    if not marks:
        return ""
    if not _THOUSANDS[marks[-1]].fullmatch(digits):
        return str(marks[-1])
    return "" if len(marks) == 1 else ".,".replace(marks[-1], "")


def _lines(text: str, separator: str) -> Iterator[tuple[int, str]]:
    """Yield numbered lines. A quoted text may run on, but never over a line of the table."""
    lines = text.split("\n")
    for at, line in enumerate(lines):
        if line.count('"') % 2 and f'{separator}"' in separator + line:
            for stop, more in enumerate(lines[at + 1 : at + MAX_TEXT_LINES], at + 2):
                if sum(map(is_number, more.partition('"')[0].split(separator, 9))) > 1:
                    break
                if more.count('"') % 2:
                    line, lines[at + 1 : stop] = " ".join(lines[at:stop]), [""] * (stop - at - 1)
                    break
        yield at + 1, line


def _split(text: str, separator: str) -> Iterator[Row]:
    cells_so_far = 0
    # Line by line, so that a stray quote in a title cannot swallow the table.
    for number, line in _lines(text, separator):
        if separator == " " and len(line) <= LONGEST_LINE:
            line = " ".join(line.split()).replace(" (", "(").replace(" [", "[")
        if len(line) > LONGEST_LINE or line.count(separator) > MAX_CELLS_IN_A_LINE:
            raise ScenarioError(f"line {number} is far too long for a table")
        if '"' in line:
            cells = next(
                csv.reader([line.replace("\0", "")], delimiter=separator, skipinitialspace=True), []
            )
        else:
            cells = line.split(None if separator == " " else separator)
        cells = [cell.strip() for cell in cells]
        if any(cells):
            # Memory goes by the number of cells, not of bytes.
            if (cells_so_far := cells_so_far + len(cells)) > MAX_CELLS:
                raise ScenarioError(
                    f"has more than {MAX_CELLS:,} cells, the limit for a profile. "
                    "Delete the columns that are not needed"
                )
            yield Row(number, cells)
