"""Turns a table into a profile whose first point is the source. Errors name the line."""

from dataclasses import replace

import numpy as np

from backhaul_core.errors import ScenarioError, printable, quoted
from backhaul_core.readers.false_ground import DEEPEST_M, VOID_CODES, zero_cautions
from backhaul_core.readers.profiles.columns import (
    Column,
    column_name,
    columns_text,
    settle_columns,
    unused_heights,
    used_hemispheres,
)
from backhaul_core.readers.profiles.table import Table
from backhaul_core.readers.profiles.text_table import NumberReader, Row, is_void, number_reader
from backhaul_core.readers.profiles.track import follow_track
from backhaul_core.readers.terrain_choices import METRES, AmbiguousError, TerrainChoices
from backhaul_core.readers.terrain_reading import Preview, TerrainFile
from backhaul_core.terrain.data import HIGHEST_COVER_M, HIGHEST_M, LOWEST_M, Profile
from backhaul_core.typing import Floats

RANGES_M = {"distance": (-1e8, 1e8), "cover": (0, HIGHEST_COVER_M)}
TALL_COVER_M, SURFACE_NOISE_M = 60, 10
NAMED_COLUMNS, MAX_LAYERS = 4, 20
LOAD_AGAIN = "load it again with them as"


def read_profile(table: Table, name: str, choices: TerrainChoices, preview: Preview) -> TerrainFile:
    """Return the profile, the sites if the table has coordinates, and how it was read."""
    table = _one_layer(table, choices, preview)
    columns, points = settle_columns(table, choices, preview), table.points
    lengths = [each for each in columns if each.unit]
    read = number_reader(points, [each.index for each in lengths])
    metres = {each: _metres(each, points, read, choices, preview) for each in lengths}
    by_role = {each.role: each for each in columns}
    ground_m = np.maximum(metres[by_role["ground"]], LOWEST_M)  # any deeper, it can only be sea
    if len(points) > 3 and all(
        m[-1] > 0 and np.isclose(m[-1], np.nansum(m[:-1])) for m in metres.values()
    ):
        raise ScenarioError(f"line {points[-1].line} holds the columns' sums: delete it")
    stations, cautions = table.stations, list(table.cautions)

    distance_km = metres[by_role["distance"]] / 1000 if "distance" in by_role else None
    if "latitude" in by_role:
        track = follow_track(table, by_role["latitude"].index, by_role["longitude"].index)
        ends = track.ends[
            :: -1 if distance_km is not None and distance_km[0] > distance_km[-1] else 1
        ]
        distance_km = track.along_km if distance_km is None else distance_km
        stations = {"source": {"coordinates": ends[0]}, "destination": {"coordinates": ends[1]}}
        cautions += track.cautions
        if not np.ptp(ground_m):
            cautions.append(
                f"Every point of the terrain's track is at {ground_m[0]:z,.0f} m. Unless it lies "
                "on water, that is the altitude of a drawn line or a flight, and not the ground. "
                "Fetch the terrain instead."
            )
    assert distance_km is not None
    if "distance" in by_role:
        _check_distances(points, distance_km, columns)

    covers_m = [np.zeros(len(points))]
    for each in (each for each in lengths if each.role in ("cover", "surface")):
        if not choices.columns:
            _check_datum(table, each, metres[each], ground_m, columns)
        # Over water, a surface stands on the sea and not on its floor.
        base_m = np.where(metres[each] < 0, ground_m, np.maximum(ground_m, 0))
        covers_m.append(_checked_cover(points, metres[each] - base_m * (each.role == "surface")))
    if unused := unused_heights(table, columns):
        names = ", ".join(column_name(table, index) for index in unused[:NAMED_COLUMNS])
        cautions.append(
            f"The terrain file may have more heights, which are not used: {names}. If they are "
            f"trees or buildings, {LOAD_AGAIN} cover or surface."
        )
    profile = _profile(name, distance_km, ground_m, np.nanmax(covers_m, axis=0))
    cautions += zero_cautions(profile)
    reading = _reading(table, columns, profile, float(distance_km.min()))
    return TerrainFile(replace(profile, cautions=tuple(cautions)), reading, stations)


def _one_layer(table: Table, choices: TerrainChoices, preview: Preview) -> Table:
    """QGIS writes the profiles of several layers one under the other."""
    titles = [title.lower() for title in table.titles]
    if "layer" not in titles:
        return table
    index = titles.index("layer")
    layers = list(dict.fromkeys(row.cell(index) for row in table.points))
    if not 1 < len(layers) <= MAX_LAYERS:
        return table
    preview.layers = layers
    if choices.layer not in layers:
        listed = ", ".join(map(quoted, layers[:NAMED_COLUMNS]))
        raise AmbiguousError(f"it holds the profiles of several layers: {listed}", layer="NAME")
    return replace(table, points=[row for row in table.points if row.cell(index) == choices.layer])


def _metres(
    column: Column, points: list[Row], read: NumberReader, choices: TerrainChoices, preview: Preview
) -> Floats:
    """Return a column's values. Only cover and surface may be missing, as NaN."""
    texts = [row.cell(column.index) for row in points]
    values = np.array(
        [
            np.nan if is_void(text) else read(row, column.index)[0]
            for row, text in zip(points, texts, strict=True)
        ]
    )
    with np.errstate(over="ignore"):  # infinity is out of range, like any other huge value
        values_m: Floats = values * METRES[column.unit]
    low_m, high_m = RANGES_M.get(column.role, (DEEPEST_M, HIGHEST_M))
    voids = np.isnan(values) | (np.isin(values, VOID_CODES) & (column.role != "distance"))
    allowed = (values_m >= low_m) & (values_m <= high_m) & ~voids
    if column.role == "ground" and voids.any():
        preview.has_voids = True
        values_m[voids], allowed[voids] = 0.0, choices.void_is_sea
    elif column.role != "distance":
        allowed |= np.isnan(values)
    for at in np.flatnonzero(~allowed)[:1].tolist():
        line, cell = points[at].line, quoted(texts[at])
        if column.role == "distance":
            raise ScenarioError(f"line {line}: the distance is missing or out of range: {cell}")
        fault = (
            f"line {line}: the {column.role} height must be from {max(low_m, LOWEST_M)} to "
            f"{high_m} m, not {cell}"
        )
        if voids[at] and column.role == "ground":
            raise AmbiguousError(f"{fault}. Fill the void in, unless it is sea", void_is_sea="")
        raise ScenarioError(fault)
    return values_m


def _check_distances(points: list[Row], distance_km: Floats, columns: list[Column]) -> None:
    steps_km = np.diff(distance_km)
    falls = np.flatnonzero(steps_km * np.sign(distance_km[-1] - distance_km[0]) < 0)
    if falls.size:
        raise ScenarioError(
            f"line {points[falls[0] + 1].line}: the distances must all rise or all fall, "
            "counted from the start of the path"
        )
    repeats = int(np.unique(distance_km, return_counts=True)[1].max())
    if repeats > max(len(points) / 2, 2) and np.ptp(distance_km):
        raise AmbiguousError(
            f"{repeats:,} of its {len(points):,} points have the same distance, so that column "
            "seems to hold the length of each segment and not the distance from the start",
            columns="distance=N,ground=N",
        )


def _check_datum(
    table: Table, column: Column, values_m: Floats, ground_m: Floats, columns: list[Column]
) -> None:
    """Ask if the numbers say otherwise than the title, on what a height is counted from."""
    given = np.nan_to_num(values_m) != 0
    if not given.any():
        return
    over_m = (values_m - ground_m)[given]
    if column.role == "surface":
        is_doubtful, other = np.median(over_m) < -SURFACE_NOISE_M, "cover"
    else:
        is_like_ground = np.median(values_m[given]) > TALL_COVER_M or (over_m == 0).sum() > 1
        is_doubtful, other = (over_m >= 0).all() and is_like_ground, "surface"
    if is_doubtful:
        swapped = [replace(each, role=other) if each == column else each for each in columns]
        raise AmbiguousError(
            f"{column_name(table, column.index)} is ambiguous: it could be a height above the "
            "ground (cover) or above sea level (surface), and its numbers suggest " + other,
            columns=columns_text(swapped),
        )


def _checked_cover(points: list[Row], cover_m: Floats) -> Floats:
    for at in np.flatnonzero(cover_m > HIGHEST_COVER_M)[:1].tolist():
        raise ScenarioError(
            f"line {points[at].line}: the surface must be at most {HIGHEST_COVER_M} m above the "
            f"ground, not {cover_m[at]:g} m"
        )
    return cover_m


def _profile(name: str, distance_km: Floats, ground_m: Floats, cover_m: Floats) -> Profile:
    if np.ptp(distance_km) > 1000 or np.ptp(distance_km) < 1e-6:
        raise ScenarioError(f"is {np.ptp(distance_km):g} km long; it must be from 0.1 to 1000 km")
    # Of points at one distance, such as a cliff's foot and top, the highest stands.
    order = np.lexsort((-ground_m - cover_m, distance_km))
    from_start_km = np.round(distance_km[order] - distance_km.min(), 9)
    distance_km, first = np.unique(from_start_km, return_index=True)
    ground_m, cover_m = (np.round(each[order][first], 6) for each in (ground_m, cover_m))
    return Profile(name, distance_km, ground_m, cover_m)


def _reading(table: Table, columns: list[Column], profile: Profile, start_km: float) -> str:
    found = ", ".join(
        f"{each.role}{f' in {each.unit}' * bool(each.unit)} (column {each.index + 1})"
        for each in columns
    )
    letters = used_hemispheres(table, columns)
    found += "".join(f", hemisphere (column {index + 1})" for index in letters)
    reading = f"Read {len(table.points):,} points over {profile.distance_km[-1]:.6g} km: {found}."
    if table.width > len(columns) + len(letters) and not table.stations:
        reading += " The other columns are not used."
    if start_km:
        reading += f" The source is the point at {start_km:g} km."
    return printable(reading)
