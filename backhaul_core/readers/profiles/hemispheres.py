"""South and west, where a table says so in a title or in a column of its own, and not by a sign."""

import re

import numpy as np

from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.readers.profiles.header import title_words
from backhaul_core.readers.profiles.table import Table
from backhaul_core.typing import Floats

# The words for the positive and the negative side. O is east in German, and west in French.
_SIDES = {
    "latitude": ("n|north|nord|norte", "s|south|sud|sued|sur|sul"),
    "longitude": ("e|east|est|este|ost", "w|west|ouest|oeste|ovest"),
}
_HEMISPHERE_TITLE = re.compile(r"\b(hemi\w*|hem|ref|n ?s|e ?[wo]|w ?e|lat\w*|lon\w*|lng)\b")
_NEGATIVE = {"latitude": "south", "longitude": "west"}


def hemisphere_columns(table: Table) -> dict[str, list[int]]:
    """Return, for latitude and longitude, the columns that hold only its hemispheres."""
    found: dict[str, list[int]] = {}
    for role, sides in _SIDES.items():
        names = re.compile("|".join(sides) + "|o" * (role == "longitude"))
        found[role] = [
            index
            for index in range(table.width)
            if names.fullmatch(title_words(table.points[0].cell(index)))
            and all(
                names.fullmatch(title_words(cell))
                for cell in {row.cell(index) for row in table.points} - {""}
            )
        ]
    return found


def hemisphere_column(table: Table, role: str, index: int) -> int | None:
    """Return the column that certainly holds the hemispheres of the angles in another."""
    found = hemisphere_columns(table)
    nearest = sorted(found[role], key=lambda at: (abs(at - index), -at))
    # A column of S alone may as well be a heading, or the way that a slope faces.
    titled = [at for at in nearest if _HEMISPHERE_TITLE.search(title_words(table.title(at)))]
    return next(iter(titled or nearest * all(found.values())), None)


def signed_degrees(
    table: Table, role: str, index: int, degrees: Floats
) -> tuple[Floats, list[str]]:
    """Return a column's angles with south and west negative, and any cautions."""
    if any(re.search("^[NSEW]|[NSEW]$", row.cell(index), re.I) for row in table.points):
        return degrees, []
    if (letters := hemisphere_column(table, role, index)) is not None:
        return np.where(_negative_rows(table, role, letters), -abs(degrees), degrees), []
    unused, side, cautions = hemisphere_columns(table)[role], _NEGATIVE[role], []
    if _title_is_negative(table.title(index), role):
        if (degrees > 0).any():
            return -degrees, []
        cautions.append(
            f"The terrain file's {role}s are negative, under a title that says {side}. They are "
            f"taken as {side}: check where the sites are."
        )
    elif unused and (degrees > 0).any() and _says_negative(table, role, unused[0]):
        cautions.append(
            f"Column {unused[0] + 1} of the terrain file says {side}, and is not used. If it is "
            f'the hemisphere of the {role}, give it the title "hemisphere".'
        )
    return degrees, cautions


def _says_negative(table: Table, role: str, index: int) -> bool:
    cells = {row.cell(index) for row in table.points}
    return any(re.fullmatch(_SIDES[role][1], title_words(cell)) for cell in cells)


def _negative_rows(table: Table, role: str, index: int) -> list[bool]:
    is_negative = {}
    for row in table.points:
        if (cell := row.cell(index)) not in is_negative:
            if title_words(cell) in ("", "o"):
                raise ScenarioError(
                    f"line {row.line}: the hemisphere of the {role} must be "
                    f"{' or '.join(each[0].upper() for each in _SIDES[role])}, not {quoted(cell)}"
                )
            is_negative[cell] = bool(re.fullmatch(_SIDES[role][1], title_words(cell)))
    return [is_negative[row.cell(index)] for row in table.points]


def _title_is_negative(title: str, role: str) -> bool:
    """Return whether a title counts its degrees to the south or the west."""
    words = re.sub(r"\bd+ m+ s\b", "", title_words(title))  # degrees, minutes and seconds
    positive, negative = (re.search(rf"\b({side})\b", words) for side in _SIDES[role])
    if role == "longitude" and re.search(r"\bo\b", words) and not (positive or negative):
        raise ScenarioError(f"the O in {quoted(title)} could be east or west: write E or W")
    # As in "W negative" or "(-W)", which only explain the sign.
    is_signed = re.search(r"\b(neg\w*|minus)\b", words) or re.search(r"[(\[ =]-\w|-[)\]]", title)
    return bool(negative and not positive and not is_signed)
