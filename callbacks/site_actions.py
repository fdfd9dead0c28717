"""Actions on the place: the sites and the weather."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from backhaul_core.errors import ScenarioError
from backhaul_core.scenario.derived import ENDS, LONGEST_KM
from backhaul_core.scenario.planning import with_local_rain_height
from backhaul_core.scenario.presets import weather_presets
from backhaul_core.scenario.relocation import covers, relocated
from backhaul_core.terrain.coordinates import course, format_sexagesimal, read_coordinates
from backhaul_core.terrain.data import Grid
from backhaul_core.terrain.hillshade import place_on_map
from backhaul_core.terrain.pasted_places import order_doubt
from backhaul_core.terrain.sample import SAMPLE_ID
from backhaul_core.units import metres
from callbacks.outcome import Action, Outcome, sentence
from layouts.controls import CHOICES

STATION_KEYS = tuple(f"site.{end}.{name}" for end in ENDS for name in ("name", "coordinates"))
NO_STATIONS: dict[str, Any] = dict.fromkeys(STATION_KEYS, "")


def edit_station(outcome: Outcome, key: str, typed: object) -> None:
    """Set a site's name or coordinates."""
    _, end, name = key.split(".")
    try:
        if name == "coordinates":
            _move_site(outcome, end, typed)
        else:
            relocate(outcome, {key: typed}, "")
    except ScenarioError as error:
        cause = sentence(error).removeprefix(f"{key} ")
        cause = f"{name} {cause}" if cause.startswith("must") else cause
        lead = cause[0].upper() + cause[1:]
        outcome.field_errors[key] = f"{lead} The results still use the previous value."


def relocate(
    outcome: Outcome, changes: dict[str, Any], text: str, whole_orbits: bool = False
) -> None:
    """Change the scenario's `site`, and say what followed from that. Raises `ScenarioError`."""
    scenario = outcome.workspace.scenario
    edit = relocated(scenario.as_fields(), changes, whole_orbits=whole_orbits)
    moved = edit.scenario
    if outcome.workspace.local_rain_height and moved.site.ends != scenario.site.ends:
        moved = with_local_rain_height(moved)
    if moved != edit.scenario:
        text += f" The rain height here is {metres(moved.weather.rain_height_km)} (ITU-R P.839)."
    outcome.set_scenario(moved)
    if text or edit.note:
        outcome.notify(f"{text} {edit.note}", "change")


def _move_site(outcome: Outcome, end: str, typed: object) -> None:
    """Whatever cannot follow is let go. Else a link could never move to another region."""
    if doubt := order_doubt(typed):
        raise ScenarioError(doubt)
    site, here = outcome.workspace.scenario.site, read_coordinates(typed)
    grid, other = site.terrain, ENDS[end == ENDS[0]]
    changes: dict[str, Any] = {f"site.{end}.coordinates": here}
    is_left = isinstance(grid, Grid) and here is not None and not covers(grid, (here, here))
    # The user's own file is kept, and the move refused. These two can be had again with a click.
    is_left = is_left and grid is not None and bool(grid.dataset or grid.digest == SAMPLE_ID)
    note = "That is outside the terrain, which was removed: fetch it again." * is_left
    if is_left:
        changes["site.terrain"] = None
    there = getattr(site, other).coordinates
    if (grid is None or is_left) and here and there and course(here, there)[0] > LONGEST_KM:
        changes[f"site.{other}.coordinates"] = None
        note += f" The other site was over {LONGEST_KM} km from here, so it was cleared."
    if is_left and grid is not None and grid.digest == SAMPLE_ID:
        changes |= {f"site.{each}.name": "" for each in ENDS}
    relocate(outcome, changes, note)
    if is_left:
        outcome.workspace = replace(outcome.workspace, lost_terrain=True)


def _choose(outcome: Outcome, action: Action) -> None:
    if action["key"] in CHOICES:
        outcome.set_scenario(outcome.workspace.scenario.replace({action["key"]: action["value"]}))


def _set_weather(outcome: Outcome, action: Action) -> None:
    scenario = outcome.workspace.scenario
    outcome.set_scenario(scenario.replace(weather_presets(scenario)[action["name"]]))


def _place(outcome: Outcome, action: Action) -> None:
    """Put a site at coordinates, or at km east and north of a grid's middle."""
    grid, end = outcome.workspace.scenario.site.terrain, action["end"]
    if "latitude" in action:
        place = round(action["latitude"], 6), round((action["longitude"] + 180) % 360 - 180, 6)
    elif isinstance(grid, Grid):
        place = place_on_map(grid, action["east"], action["north"])
    else:
        return
    try:
        _move_site(outcome, end, place)
    except ScenarioError as error:
        outcome.refuse(f"Cannot put the {end} there", error)
        return
    more = outcome.notice["text"] if outcome.notice else ""
    outcome.notify(f"The {end} is now at {format_sexagesimal(place)}. {more}", "change")


HANDLERS: dict[str, Callable[[Outcome, Action], None]] = {
    "choose": _choose,
    "weather": _set_weather,
    "place": _place,
}
