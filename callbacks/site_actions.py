"""Actions on the place: weather, the sites and terrain."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.readers.profile_file import TerrainFile
from backhaul_core.readers.terrain_file import read_terrain
from backhaul_core.readers.terrain_import import sample_file, terrain_changes
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.derived import ENDS, LONGEST_KM
from backhaul_core.scenario.planning import with_local_rain_height
from backhaul_core.scenario.presets import weather_presets
from backhaul_core.scenario.relocation import covers, relocated, suggested_sites
from backhaul_core.search.offer import metres
from backhaul_core.terrain.coordinates import course, format_sexagesimal, read_coordinates
from backhaul_core.terrain.data import Grid
from backhaul_core.terrain.hillshade import place_on_map
from backhaul_core.terrain.sample import SAMPLE_ID
from callbacks.outcome import Action, Outcome, sentence
from layouts.controls import CHOICES

STATION_KEYS = tuple(f"site.{end}.{name}" for end in ENDS for name in ("name", "coordinates"))
NO_STATIONS: dict[str, Any] = dict.fromkeys(STATION_KEYS, "")


def edit_station(outcome: Outcome, key: str, typed: object) -> None:
    """Set a site's name or coordinates."""
    scenario, (_, end, name) = outcome.workspace.scenario, key.split(".")
    changes, note = {key: typed}, ""
    try:
        if name == "coordinates" and scenario.site.terrain is None:
            # Else a link could never be moved to another region, one site at a time.
            other = f"site.{ENDS[end == ENDS[0]]}.coordinates"
            here, there = read_coordinates(typed), scenario.value(other)
            if here and there and course(here, there)[0] > LONGEST_KM:
                changes[other] = None
                note = f"The other site was over {LONGEST_KM} km from here, so it was cleared."
        _relocate(outcome, changes, note)
    except ScenarioError as error:
        cause = sentence(error).removeprefix(f"{key} ")
        cause = f"{name} {cause}" if cause.startswith("must") else cause
        lead = cause[0].upper() + cause[1:]
        outcome.field_errors[key] = f"{lead} The results still use the previous value."


def _choose(outcome: Outcome, action: Action) -> None:
    if action["key"] in CHOICES:
        outcome.set_scenario(outcome.workspace.scenario.replace({action["key"]: action["value"]}))


def _set_weather(outcome: Outcome, action: Action) -> None:
    scenario = outcome.workspace.scenario
    outcome.set_scenario(scenario.replace(weather_presets(scenario)[action["name"]]))


def _place(outcome: Outcome, action: Action) -> None:
    grid, end = outcome.workspace.scenario.site.terrain, action["end"]
    if not isinstance(grid, Grid):
        return
    place = place_on_map(grid, action["east"], action["north"])
    note = f"The {end} is now at {format_sexagesimal(place)}."
    try:
        _relocate(outcome, {f"site.{end}.coordinates": place}, note)
    except ScenarioError as error:
        outcome.refuse(f"Cannot put the {end} there", error)


def _load_terrain(outcome: Outcome, action: Action) -> None:
    try:
        _use_terrain(outcome, read_terrain(outcome.uploaded(action), action["name"]))
    except ScenarioError as error:
        outcome.refuse(f"Cannot load {quoted(action['name'])}", error)


def _use_terrain(outcome: Outcome, file: TerrainFile) -> None:
    site, grid = outcome.workspace.scenario.site, file.terrain
    changes, note = terrain_changes(file), file.reading
    is_covered = isinstance(grid, Grid) and covers(grid, site.ends)
    # Sites that came with other terrain go with it. Typed ones stay, or the file is refused.
    stay = site.terrain is None or is_covered
    if not stay:
        changes = NO_STATIONS | changes
        note += " The previous terrain's sites were cleared." * bool(
            site.ends and not file.stations
        )
    if isinstance(grid, Grid) and not file.stations and not is_covered:
        typed = {
            f"site.{end}.coordinates" for end in ENDS if stay and getattr(site, end).coordinates
        }
        if suggested := {key: at for key, at in suggested_sites(grid).items() if key not in typed}:
            changes, outcome.view = changes | suggested, "map"
            note += (
                " The sites were placed near its centre: click the map, or type their coordinates."
            )
    _relocate(outcome, changes, note)
    outcome.replaced = True


def _remove_terrain(outcome: Outcome, _: Action) -> None:
    terrain = outcome.workspace.scenario.site.terrain
    made_up = NO_STATIONS if terrain is not None and terrain.digest == SAMPLE_ID else {}
    outcome.workspace = replace(outcome.workspace, lost_terrain=False)
    note = "The ground is now assumed flat. The sites keep their heights."
    _relocate(outcome, made_up | {"site.terrain": None}, note)


def _relocate(outcome: Outcome, changes: dict[str, Any], text: str) -> None:
    scenario: Scenario = outcome.workspace.scenario
    edit = relocated(scenario.as_fields(), changes)
    moved = edit.scenario
    if outcome.workspace.local_rain_height and moved.site.ends != scenario.site.ends:
        moved = with_local_rain_height(moved)
    if moved != edit.scenario:
        text += f" The rain height here is {metres(moved.weather.rain_height_km)} (ITU-R P.839)."
    outcome.set_scenario(moved)
    if text or edit.note:
        outcome.notify(f"{text} {edit.note}", "change")


HANDLERS: dict[str, Callable[[Outcome, Action], None]] = {
    "choose": _choose,
    "weather": _set_weather,
    "place": _place,
    "terrain": _load_terrain,
    "sample-terrain": lambda outcome, action: _use_terrain(outcome, sample_file()),
    "remove-terrain": _remove_terrain,
}
