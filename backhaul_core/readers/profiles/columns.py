"""Settles each column's role and unit, from the user's choices and else from the header."""

import re
from collections import Counter
from dataclasses import dataclass

from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.readers.profiles import header
from backhaul_core.readers.profiles.hemispheres import hemisphere_column, hemisphere_columns
from backhaul_core.readers.profiles.table import Table
from backhaul_core.readers.profiles.text_table import is_number, is_void
from backhaul_core.readers.terrain_choices import (
    MAX_COVERS,
    UNITS,
    AmbiguousError,
    TerrainChoices,
)
from backhaul_core.readers.terrain_reading import Preview
from backhaul_core.terrain.data import HIGHEST_M, LOWEST_M

PREVIEW_ROWS, PREVIEW_COLUMNS, PREVIEW_CHARACTERS = 5, 40, 40
SAMPLED_ROWS = 2000
UNIT_CHOICES = {
    "distance": "distance_unit",
    "ground": "height_unit",
    "cover": "cover_unit",
    "surface": "cover_unit",
}


@dataclass(frozen=True)
class Column:
    """A column that is read, counted from 0. `cover` is above the ground, `surface` above sea."""

    role: str
    index: int
    unit: str


def settle_columns(table: Table, choices: TerrainChoices, preview: Preview) -> list[Column]:
    """Return the columns to read. Raises `AmbiguousError` rather than guess."""
    roles, doubt = [(role, number - 1) for role, number in choices.columns], ""
    if not roles:
        roles, doubt = _roles_by_title(table)
    if "ground" not in dict(roles) and [role for role, _ in roles].count("surface") == 1:
        roles = [(role.replace("surface", "ground"), index) for role, index in roles]
    columns = [Column(role, index, _unit(table, role, index, choices)) for role, index in roles]
    _show(table, columns, choices, preview)
    named = dict(roles)
    has_places = {"latitude", "longitude"} <= named.keys()
    if has_places and not choices.columns:
        columns = [each for each in columns if each.role != "distance" or each.unit]
    if doubt or "ground" not in named or not (has_places or "distance" in named):
        units = {"distance_unit": "UNIT", "height_unit": "UNIT"} if not table.titles else {}
        if any(each.role == "ground" and not each.unit for each in columns):
            units["height_unit"] = "UNIT"
        raise AmbiguousError(
            doubt or _missing(table, bool(choices.columns)),
            columns=_example(table, set(named)),
            **{name: text for name, text in units.items() if not getattr(choices, name)},
        )
    _check_roles(table, roles)
    if unknown := [each for each in columns if each.role in UNIT_CHOICES and not each.unit]:
        needed = [UNIT_CHOICES[each.role] for each in unknown]
        needed = [name for name in needed if name != "cover_unit" or "height_unit" not in needed]
        what = "height" if unknown[0].role == "ground" else unknown[0].role
        raise AmbiguousError(
            f"the unit of the {what} column is ambiguous: it is column {unknown[0].index + 1}, "
            "and its header names no one unit",
            **{name: "|".join(UNITS[name]) for name in needed},
        )
    return columns


def columns_text(columns: list[Column]) -> str:
    """Return columns as `--columns` takes them."""
    return ",".join(f"{each.role}={each.index + 1}" for each in columns)


def column_name(table: Table, index: int) -> str:
    """Return a column's number, with its title if it has one."""
    title = table.title(index)
    return f"column {index + 1}" + f" ({quoted(title)})" * bool(title)


def used_hemispheres(table: Table, columns: list[Column]) -> list[int]:
    """Return the columns that give the latitude or the longitude its sign."""
    angles = (each for each in columns if each.role in ("latitude", "longitude"))
    found = (hemisphere_column(table, each.role, each.index) for each in angles)
    return [index for index in found if index is not None]


def unused_heights(table: Table, columns: list[Column]) -> list[int]:
    """Return the columns that may hold heights, and are not read."""
    used, unused = {each.index: table.title(each.index) for each in columns}, []
    sample = table.points[:: len(table.points) // SAMPLED_ROWS + 1]
    for index in sorted(set(range(table.width)) - used.keys()):
        title = table.title(index)
        if any(header.same_quantity(title, other) for other in used.values()):
            continue
        if header.names_heights(title):
            is_heights = any(re.search("[1-9]", row.cell(index)) for row in table.points)
        else:
            is_heights = not title and _could_be_heights([row.cell(index) for row in sample])
        unused += [index] * is_heights
    return unused


def _could_be_heights(cells: list[str]) -> bool:
    """A counter or a coordinate only rises or only falls."""
    plain = (re.fullmatch(r"-?\d+([.,]\d+)?", cell, re.ASCII) for cell in cells)
    values = [float(each[0].replace(",", ".")) for each in plain if each]
    is_monotonic = len(values) == len(cells) and values in (sorted(values), sorted(values)[::-1])
    return any(values) and not is_monotonic and all(LOWEST_M <= m <= HIGHEST_M for m in values)


def _roles_by_title(table: Table) -> tuple[list[tuple[str, int]], str]:
    """Return the roles that are certain, and what is in doubt."""
    letters = {at for some in hemisphere_columns(table).values() for at in some}
    roles, doubt = [], ""
    titles = [title * (at not in letters) for at, title in enumerate(table.titles)]
    for role, indices in header.candidates(titles).items():
        if role not in ("cover", "surface"):
            rivals = [
                at for at in indices[1:] if not header.same_quantity(titles[at], titles[indices[0]])
            ]
            if rivals:
                what = "the ground's height" if role == "ground" else f"the {role}"
                doubt = f"columns {indices[0] + 1} and {rivals[0] + 1} could both be {what}"
            indices = [] if rivals else indices[:1]
        else:
            indices = [at for at in indices if _can_be_cover(table, at)]
        roles += [(role, index) for index in indices]
    if len({"latitude", "longitude"} & dict(roles).keys()) == 1:
        roles = [each for each in roles if each[0] not in ("latitude", "longitude")]
    return roles, doubt


def _can_be_cover(table: Table, index: int) -> bool:
    """Names of towers or trees are not, and towers only at the ends are the sites' masts."""
    cells = [row.cell(index) for row in table.points]
    if header.is_tower(table.title(index)):
        return any(is_number(cell) and re.search("[1-9]", cell) for cell in cells[1:-1])
    return any(map(is_number, cells)) or all(map(is_void, cells))


def _example(table: Table, roles: set[str]) -> str:
    """Return the form of `--columns` that can suit a table."""
    by_distance, by_place = "distance=N,ground=N", "longitude=N,latitude=N,ground=N"
    if "distance" in roles or table.width < 3:
        return by_distance
    return by_place if "latitude" in roles else f"{by_distance} (or {by_place})"


def _missing(table: Table, is_chosen: bool) -> str:
    if is_chosen:
        return "a profile needs the ground, and either the distance or latitude and longitude"
    if not table.titles:
        return "it has no header, so its columns and their units are ambiguous"
    return (
        f"no header above line {table.points[0].line} names the distance and the height, "
        "so its columns are ambiguous"
    )


def _check_roles(table: Table, roles: list[tuple[str, int]]) -> None:
    counts = Counter(role for role, _ in roles)
    if (covers := counts.pop("cover", 0) + counts.pop("surface", 0)) > MAX_COVERS:
        raise ScenarioError(f"{covers} columns name cover; keep at most {MAX_COVERS}")
    if (most := counts.most_common(1)[0])[1] > 1:
        raise ScenarioError(f"only one column can be the {most[0]}")
    if len({index for _, index in roles}) < len(roles):
        raise ScenarioError("a column can have only one role")
    if counts["latitude"] != counts["longitude"]:
        raise ScenarioError("latitude and longitude must both have a column, or neither")
    if (last := max(index for _, index in roles) + 1) > table.width:
        raise ScenarioError(f"has {table.width} columns, so there is no column {last}")


def _unit(table: Table, role: str, index: int, choices: TerrainChoices) -> str:
    """Return the unit that the user chose, or else the one that header and cells agree on."""
    if role not in UNIT_CHOICES:
        return ""
    if chosen := getattr(choices, UNIT_CHOICES[role]):
        return str(chosen)
    cells = [row.cell(index).lower() for row in table.points]
    with_units = [cell for cell in cells if cell[-1:].isalpha() and is_number(cell)]
    units = {re.sub(r".*[^a-z]", "", cell) for cell in with_units}
    units = (units | {header.written_unit(table.title(index))}) - {""}
    if not units and role in ("cover", "surface"):
        return choices.height_unit
    return units.pop() if len(units) == 1 and units <= set(UNITS[UNIT_CHOICES[role]]) else ""


def _show(table: Table, columns: list[Column], choices: TerrainChoices, preview: Preview) -> None:
    shown = range(min(table.width, PREVIEW_COLUMNS))
    by_index = {each.index: each for each in columns}
    chosen = {number - 1: role for role, number in choices.columns}
    preview.kind, preview.hemispheres = "table", used_hemispheres(table, columns)
    preview.titles = [table.title(at)[: 2 * PREVIEW_CHARACTERS] for at in shown]
    preview.rows = [
        [row.cell(at)[:PREVIEW_CHARACTERS] for at in shown] for row in table.points[:PREVIEW_ROWS]
    ]
    preview.roles = [
        chosen.get(at) or (by_index[at].role if at in by_index else "") for at in shown
    ]
    preview.units = [by_index[at].unit if at in by_index else "" for at in shown]
