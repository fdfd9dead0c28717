"""The scenario file."""

import json
import os
from collections import Counter
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.formats.decoding import decoded
from backhaul_core.formats.files import MAX_FILE_BYTES, TOO_LARGE, opened
from backhaul_core.scenario import Scenario
from backhaul_core.terrain.data import MOST_PROFILE_POINTS, Grid
from backhaul_core.terrain.ground import GridGround, ground_of
from backhaul_core.terrain.raster import cells_at, window

MOST_VALUES, MOST_GROUPS = 3 * MOST_PROFILE_POINTS + 1000, 10_000
MOST_NAME_CHARACTERS = 1000
KEPT_RADII, KEPT_BESIDE_KM = 1.2, 3.0


def load_scenario(path: str | os.PathLike[str]) -> Scenario:
    """Read a scenario file. Raises `ScenarioError`, naming the file and the cause."""
    with opened(path) as file:
        return read_scenario(file)


def save_scenario(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write a scenario file that holds every field."""
    Path(path).write_text(scenario_text(scenario), encoding="utf-8")


def scenario_fields(scenario: Scenario) -> dict[str, Any]:
    """Return every field as JSON holds it. Of a grid, only the part round the link is kept."""
    site, ground = scenario.site, ground_of(scenario.site)
    if isinstance(ground, GridGround) and isinstance(site.terrain, Grid) and site.ends:
        beside_km = scenario.path.orbit_diameter_km / 2 * KEPT_RADII + KEPT_BESIDE_KM
        along_km = np.linspace(-beside_km, ground.distance_km + beside_km, 50)
        cells = ground.cells(along_km[:, None], np.array([-beside_km, beside_km]))
        # Where a projection ends beside the path, those cells need not surround the sites.
        cells = np.hstack([cells.reshape(2, -1), cells_at(site.terrain, *np.transpose(site.ends))])
        kept = site.model_copy(update={"terrain": window(site.terrain, cells)})
        scenario = scenario.model_copy(update={"site": kept})
    return scenario.model_dump(mode="json")


def scenario_text(scenario: Scenario) -> str:
    """Return the JSON of every field. Terrain comes last, on one line."""
    fields = scenario_fields(scenario)
    terrain, fields["site"]["terrain"] = fields["site"]["terrain"], None
    before, _, after = json.dumps(fields, indent=2).rpartition("null")
    return f"{before}{json.dumps(terrain, separators=(',', ':'))}{after}\n"


def read_scenario(file: BinaryIO) -> Scenario:
    """Return the scenario in a stream."""
    return Scenario(**read_fields(file))


def read_fields(file: BinaryIO) -> dict[str, Any]:
    """Return a stream's JSON object, reading no more of it than the limit."""
    data = file.read(MAX_FILE_BYTES + 1)
    if len(data) > MAX_FILE_BYTES:
        raise ScenarioError(TOO_LARGE)
    # What parsing costs in memory goes by the number of values, not of bytes.
    if data.count(b",") > MOST_VALUES or any(data.count(mark) > MOST_GROUPS for mark in b"[{:"):
        raise ScenarioError("holds far more values or nested groups than any scenario")
    return parse_object(data)


def parse_object(data: bytes) -> dict[str, Any]:
    """Return the JSON object in a file's bytes."""
    text = decoded(data)
    if not text or text.isspace():
        raise ScenarioError("empty, where a JSON scenario was expected")
    try:
        value = json.loads(
            text,
            object_pairs_hook=_without_repeats,
            parse_int=lambda digits: int(digits) if len(digits) < 20 else float(digits),
        )
    except json.JSONDecodeError as error:
        raise ScenarioError(_broken(error)) from None
    except RecursionError:
        raise ScenarioError("JSON nested far deeper than a scenario") from None
    if not isinstance(value, dict):
        raise ScenarioError(f"a scenario is a group of fields in braces, not {quoted(value)}")
    return value


def _broken(error: json.JSONDecodeError) -> str:
    """Name the place and, for the usual slips of hand-written JSON, the remedy."""
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos : error.pos + 2]
    if before.endswith(",") and after.startswith(("}", "]")):
        error = json.JSONDecodeError("remove the comma at the end", error.doc, len(before) - 1)
    cause = error.msg.removesuffix(" at").removesuffix(" starting")
    if after.startswith(("//", "/*", "#")):
        cause = "remove the comment, which JSON does not allow"
    return (
        f"broken JSON at line {error.lineno}, column {error.colno}: {cause[0].lower()}{cause[1:]}"
    )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for name, count in Counter(name for name, _ in pairs).items():
        if len(name) > MOST_NAME_CHARACTERS:
            raise ScenarioError(f"unknown field {quoted(name)}: its name is far too long")
        if count > 1:
            raise ScenarioError(f"field {quoted(name)} is given {count} times in one group")
    return dict(pairs)
