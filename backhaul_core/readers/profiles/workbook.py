"""The table in an Excel workbook."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from typing import Any

from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.readers.profiles.table import MAX_TITLE_ROWS, Table, table_in
from backhaul_core.readers.profiles.text_table import (
    MAX_CELLS,
    MAX_CELLS_IN_A_LINE,
    Row,
    is_number,
)
from backhaul_core.readers.terrain_choices import AmbiguousError
from backhaul_core.readers.terrain_reading import Preview
from backhaul_core.readers.unpacking import Source
from backhaul_core.terrain.data import plain_name

MAX_UNPACKED_BYTES, MAX_OTHER_BYTES = 50_000_000, 5_000_000
MAX_SHEETS, EXCEL_ROWS = 30, 1_048_576


def workbook_table(source: Source, layer: str, preview: Preview) -> Table:
    """Return the table of the sheet named `layer`, or of the only sheet that holds one."""
    import openpyxl  # slow to import

    try:
        _check_size(source)
        with (
            warnings.catch_warnings(action="ignore"),
            closing(
                openpyxl.load_workbook(
                    source.file, read_only=True, data_only=True, keep_links=False
                )
            ) as book,
        ):
            if len(book.worksheets) > MAX_SHEETS:
                raise ScenarioError(f"has more than {MAX_SHEETS} sheets, the limit")
            sheets = {plain_name(each.title): each for each in book.worksheets if _has_table(each)}
            if len(sheets) > 1:
                preview.layers = list(sheets)
                if layer not in sheets:
                    listed = ", ".join(map(quoted, list(sheets)[:4]))
                    raise AmbiguousError(f"several sheets hold numbers: {listed}", layer="SHEET")
                sheets = {layer: sheets[layer]}
            return table_in(row for sheet in sheets.values() for row in _rows(sheet))
    except ScenarioError:
        raise
    except Exception:  # openpyxl passes on whatever its parsers raise
        raise ScenarioError("is damaged, or is not an .xlsx workbook. Save it as CSV") from None


def _check_size(source: Source) -> None:
    """Sheets are streamed, but styles and texts are read whole, at many times their size."""
    with zipfile.ZipFile(source.file) as archive:
        parts = [each for each in archive.infolist() if "/media/" not in each.filename]
    others = [each for each in parts if not each.filename.startswith("xl/worksheets/sheet")]
    if (
        sum(each.file_size for each in parts) > MAX_UNPACKED_BYTES
        or sum(each.file_size for each in others) > MAX_OTHER_BYTES
        or any(each.compress_type > zipfile.ZIP_DEFLATED for each in parts)
    ):
        raise ScenarioError(
            "is, once unpacked, larger than 50 MB, or has over 5 MB of texts and styles. "
            "Save the profile as CSV"
        )


def _has_table(sheet: Any) -> bool:
    top = islice(_rows(sheet), MAX_TITLE_ROWS)
    return sum(sum(map(is_number, row.cells)) > 1 for row in top) > 1


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # the stated size may be wrong, or huge
    cells_so_far = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells_so_far += len(values)
        if cells_so_far > MAX_CELLS or number > EXCEL_ROWS or len(values) > MAX_CELLS_IN_A_LINE:
            raise ScenarioError(f"has more than {MAX_CELLS:,} cells, or too many rows or columns")
        if any(cells := list(map(_text, values))):
            yield Row(number, cells)


def _text(value: object) -> str:
    if isinstance(value, float):
        # Three decimals would look like a thousands separator.
        text = repr(value).removesuffix(".0")
        return text + "0" * (len(text.partition(".")[2]) == 3 and "e" not in text)
    return "" if value is None else " ".join(str(value).split())
