"""The scenario that a command line describes."""

import argparse
import io
import sys
from contextlib import AbstractContextManager, nullcontext
from typing import Any, BinaryIO

from backhaul_core.cli.arguments import SHORTCUTS
from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.progress import Progress
from backhaul_core.readers.files import opened
from backhaul_core.readers.modem_file import with_modem
from backhaul_core.readers.scenario_file import read_fields
from backhaul_core.readers.terrain_choices import UNITS, read_choices
from backhaul_core.readers.terrain_file import load_terrain_file
from backhaul_core.readers.terrain_import import corridor_of, fetched_changes, terrain_changes
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.derived import ENDS
from backhaul_core.scenario.editing import (
    CENTRE,
    MIN_ELEVATIONS,
    RAIN_HEIGHT,
    SPACING,
    derived_keys,
)
from backhaul_core.scenario.fields import differences, merged, nested
from backhaul_core.scenario.hardware import RADIO_SETS
from backhaul_core.scenario.link_fields import HOP_NAMES
from backhaul_core.scenario.planning import with_local_rain_height, with_safe_values
from backhaul_core.scenario.relocation import relocated
from backhaul_core.search.space import read_locks
from backhaul_core.terrain.coordinates import format_sexagesimal
from backhaul_core.terrain.corridor import Corridor
from backhaul_core.terrain.pasted_places import order_doubt

FILE_CHOICES = ("columns", *UNITS, "void_is_sea", "layer", "crs")


def scenario_of(arguments: argparse.Namespace, progress: Progress) -> Scenario:
    """Return the file's scenario, with the place and the fields that the options give."""
    scenario = _placed_scenario(arguments, progress)
    if arguments.modem is None:
        return scenario
    # The options come first for a table in dBm, and last to override what the modem sets.
    radio = {k: v for k, v in _settings(arguments).items() if k.startswith(("radio.", *HOP_NAMES))}
    return with_modem(scenario, arguments.modem).replace(radio)


def _placed_scenario(arguments: argparse.Namespace, progress: Progress) -> Scenario:
    settings, is_new_plan = (
        _settings(arguments),
        arguments.command == "plan" and arguments.file is None,
    )
    place = _typed_sites(arguments)
    has_terrain = _wants_terrain(arguments)
    with _opened_scenario(arguments.file) as file:
        fields = read_fields(file)
        if not (place or has_terrain or settings or arguments.radio or is_new_plan):
            return Scenario(**fields)
    if is_new_plan:
        fields = differences(with_safe_values(Scenario()).as_fields(), Scenario().as_fields())
    if arguments.radio:
        fields = merged(fields, nested(RADIO_SETS[arguments.radio].changes))
        arguments.notes.append(RADIO_SETS[arguments.radio].note)
    fields = merged(fields, nested(settings))
    if has_terrain:
        place = _terrain(arguments, _corridor(fields, place), progress) | place
    # An orbit that the user places is never moved, except by a search that may move it anyway.
    path = fields.get("path")
    kept = {f"path.{name}" for name in path} if isinstance(path, dict) else set()
    if arguments.command in ("optimise", "plan"):
        kept = set(read_locks(locks_of(arguments)))
        if "path.distance_km" in settings and CENTRE not in kept | settings.keys():
            fields = merged(fields, nested({CENTRE: 0}))  # the old centre may lie past the end
    if place:
        edit = relocated(fields, place, respace=not {CENTRE, SPACING} & kept)
        arguments.notes.append(edit.note * (arguments.command != "plan"))
    scenario = edit.scenario if place else Scenario(**fields)
    for key in settings.keys() & derived_keys(scenario) if place else ():
        scenario.replace({key: settings[key]})  # raises if it contradicts the place
    for end in ENDS:
        if place and (coordinates := getattr(scenario.site, end).coordinates):
            arguments.notes.append(f"The {end} is at {format_sexagesimal(coordinates)}.")
    if is_new_plan and RAIN_HEIGHT not in settings:
        return with_local_rain_height(scenario)
    return scenario


def locks_of(arguments: argparse.Namespace) -> list[str]:
    """Return the names given to `--lock`."""
    return [name for names in arguments.lock for name in names.split(",")]


def _settings(arguments: argparse.Namespace) -> dict[str, object]:
    settings: dict[str, object] = {
        key: value
        for name, key in SHORTCUTS.items()
        if (value := getattr(arguments, name, None)) is not None
    }
    if getattr(arguments, "drop_min_elevations", False):
        settings |= dict.fromkeys(MIN_ELEVATIONS, 0)
    if arguments.below_sea_level:
        settings["site.below_sea_level"] = arguments.below_sea_level
    for setting in arguments.set:
        key, equals, value = setting.partition("=")
        if not equals:
            raise ScenarioError(
                f"--set takes FIELD=VALUE, such as path.relays=2, not {quoted(setting)}"
            )
        settings[key.strip()] = value
    return settings


def _typed_sites(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {end: getattr(arguments, end) for end in ENDS}
    arguments.notes += [
        f"Caution: --{end} is read latitude first, but GeoJSON puts the longitude first."
        for end, text in given.items()
        if order_doubt(text)
    ]
    return {f"site.{end}.coordinates": text for end, text in given.items() if text is not None}


def _wants_terrain(arguments: argparse.Namespace) -> bool:
    if arguments.terrain and arguments.fetch_terrain:
        raise ScenarioError("give either --terrain or --fetch-terrain, not both")
    for name in FILE_CHOICES if not arguments.terrain else ():
        if getattr(arguments, name):
            raise ScenarioError(f"--{name.replace('_', '-')} applies only to a --terrain file")
    return bool(arguments.terrain or arguments.fetch_terrain)


def _corridor(fields: dict[str, Any], sites: dict[str, Any]) -> Corridor | None:
    """The sites come first, since only the terrain round them is read."""
    path = fields.get("path", {})
    diameter = (
        {k: v for k, v in path.items() if k == "orbit_diameter_km"}
        if isinstance(path, dict)
        else {}
    )
    site = merged(fields, nested(sites | {"site.terrain": None}))["site"]
    return corridor_of(Scenario(site=site, path=diameter | {"orbit_centre_km": 0}))


def _terrain(
    arguments: argparse.Namespace, corridor: Corridor | None, progress: Progress
) -> dict[str, Any]:
    if arguments.fetch_terrain:
        changes, reading = fetched_changes(corridor, progress)
    else:
        choices = read_choices(
            crop=True, **{name: getattr(arguments, name) for name in FILE_CHOICES}
        )
        file = load_terrain_file(arguments.terrain, choices, corridor)
        changes, reading = terrain_changes(file), file.reading
    arguments.notes += [reading, changes["site.terrain"].credit]
    return changes


def _opened_scenario(name: str | None) -> AbstractContextManager[BinaryIO]:
    if name is None:
        return nullcontext(io.BytesIO(b"{}"))
    return nullcontext(sys.stdin.buffer) if name == "-" else opened(name)
