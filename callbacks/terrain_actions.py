"""Actions on terrain: preview and load files, fetch it, and remove it."""

import re
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import asdict, replace
from typing import IO, Any, cast

import numpy as np

from backhaul_core.analysis.ground_cautions import terrain_cautions
from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.readers.profiles.profile import LOAD_AGAIN
from backhaul_core.readers.terrain_choices import AmbiguousError, read_choices
from backhaul_core.readers.terrain_file import read_sources
from backhaul_core.readers.terrain_import import corridor_of, terrain_changes
from backhaul_core.readers.terrain_reading import Preview, TerrainFile
from backhaul_core.readers.unpacking import MAX_FILES, Source
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.derived import ENDS
from backhaul_core.scenario.relocation import covers, relocated, suggested_sites
from backhaul_core.terrain.coordinates import format_sexagesimal, read_coordinates
from backhaul_core.terrain.data import Grid, Profile, plain_name
from backhaul_core.terrain.sample import SAMPLE_ID
from backhaul_core.terrain.sea import path_heights_m
from callbacks.outcome import Action, Outcome, sentence
from callbacks.site_actions import NO_STATIONS, relocate
from callbacks.storage.joined_file import JoinedFile
from layouts.reply import PreviewProfile, TerrainPreview

MAX_UPLOAD_PARTS = 6
PROFILE_POINTS = 240


def _preview(outcome: Outcome, action: Action) -> None:
    """Show how the files would be read, and change nothing."""
    seen, question, needs, reading = Preview(), "", list[str](), ""
    cautions, profile, has_depths, sites = list[str](), None, False, ""
    try:
        changes, reading = _changes(outcome, action, seen)
        edit = relocated(outcome.workspace.scenario.as_fields(), changes, whole_orbits=True)
    except AmbiguousError as error:
        question, needs = f"{error.question}.", list(error.answers)
    except ScenarioError as error:
        question = sentence(error)
    else:
        scenario, site = edit.scenario, edit.scenario.site
        assert site.terrain is not None
        cautions = [
            each.replace(LOAD_AGAIN, "set their menus above to")
            for each in terrain_cautions(scenario)
        ]
        profile, sites = _profile(scenario), _sites_text(scenario)
        has_depths = bool((path_heights_m(site.terrain, site.ends) < 0).any())
    outcome.preview = cast("TerrainPreview", asdict(seen)) | {
        "id": action.get("id", 0),
        "question": question and f"Cannot read it yet: {_with_subject(question)}",
        "sites": sites,
        "needs": needs,
        "reading": reading,
        "cautions": cautions,
        "profile": profile,
        "has_depths": has_depths,
    }


def _load(outcome: Outcome, action: Action) -> None:
    try:
        relocate(outcome, *_changes(outcome, action, Preview()), whole_orbits=True)
    except ScenarioError as error:
        cause = ScenarioError(_with_subject(str(error)))
        outcome.refuse(f"Cannot load {quoted(_files(action)[0]['name'])}", cause)
    else:
        outcome.replaced = True


def _use_ends(outcome: Outcome, action: Action) -> None:
    """Put the sites at the ends of a path that has no heights. A grid under both is kept."""
    terrain = outcome.workspace.scenario.site.terrain
    try:
        source, destination = (read_coordinates(action[end]) for end in ENDS)
        if not (source and destination):
            raise ScenarioError("both need coordinates")
        stays = isinstance(terrain, Grid) and covers(terrain, (source, destination))
        changes = NO_STATIONS | {
            "site.source.coordinates": source,
            "site.destination.coordinates": destination,
            "site.terrain": terrain if stays else None,
        }
        note = "The sites are now the ends of the path."
        note += " The previous terrain was removed." * (terrain is not None and not stays)
        note += " Fetch or load their terrain next." * (not stays)
        relocate(outcome, changes, note, whole_orbits=True)
    except ScenarioError as error:
        outcome.refuse("Cannot use the path's ends as the sites", error)
    else:
        outcome.replaced = True


def _with_subject(cause: str) -> str:
    """The readers' errors read on from the file's name."""
    return re.sub(r"^(?=(has|holds|is|must)[ ,])", "the file ", cause)


def _sites_text(scenario: Scenario) -> str:
    if scenario.site.ends is None:
        return ""
    source, destination = map(format_sexagesimal, scenario.site.ends)
    return f"The source will be at {source}, and the destination at {destination}."


def _files(action: Action) -> list[dict[str, Any]]:
    """An action names one upload, or `files` that each have one or more."""
    return list(action.get("files") or [{"name": action["name"], "uploads": [action["upload"]]}])


def _changes(outcome: Outcome, action: Action, seen: Preview) -> tuple[dict[str, Any], str]:
    given, scenario, files = action.get("choices", {}), outcome.workspace.scenario, _files(action)
    if len(files) > MAX_FILES or max(len(each["uploads"]) for each in files) > MAX_UPLOAD_PARTS:
        raise ScenarioError(f"choose at most {MAX_FILES} files, of at most 600 MB each")
    with ExitStack() as opened:
        sources = []
        for each in files:
            parts = [opened.enter_context(outcome.uploaded(name)) for name in each["uploads"]]
            whole = parts[0] if len(parts) == 1 else cast("IO[bytes]", JoinedFile(parts))
            sources.append(Source(plain_name(each["name"]), whole))
        file = read_sources(sources, read_choices(**given), corridor_of(scenario), seen)
    changes, note = _with_sites(scenario, file)
    return changes | {"site.below_sea_level": given.get("below_sea_level") or "auto"}, note


def _with_sites(scenario: Scenario, file: TerrainFile) -> tuple[dict[str, Any], str]:
    """Sites that came with other terrain go with it. Typed ones stay, or the file is refused."""
    site, grid = scenario.site, file.terrain
    changes, note = terrain_changes(file), file.reading
    is_covered = isinstance(grid, Grid) and covers(grid, site.ends)
    stay = site.terrain is None or is_covered
    if not stay:
        changes = NO_STATIONS | changes
        note += " The previous terrain's sites are cleared." * bool(site.ends and not file.stations)
    if isinstance(grid, Grid) and not is_covered:
        typed = {
            f"site.{end}.coordinates" for end in ENDS if stay and getattr(site, end).coordinates
        }
        if suggested := {key: at for key, at in suggested_sites(grid).items() if key not in typed}:
            changes |= suggested
            note += " The sites start near its centre: drag them on the map, or type coordinates."
    return changes, note


def _profile(scenario: Scenario) -> PreviewProfile:
    """Return the highest ground and cover in each of a few stretches of the path."""
    surface, length_km = scenario.site.surface, scenario.path.distance_km
    assert surface is not None
    ground_m = top_m = path_heights_m(surface, scenario.site.ends)
    along_km = np.linspace(0, length_km, ground_m.size)
    if isinstance(surface, Profile):
        along_km, top_m = surface.distance_km, ground_m + surface.cover_m
    firsts = np.unique(np.linspace(0, along_km.size - 1, PROFILE_POINTS).astype(int))

    def thinned(heights_m: Any) -> list[float | None]:
        highest_m = np.maximum.reduceat(heights_m, firsts).round(1).tolist()
        return [None if np.isnan(each) else each for each in highest_m]

    return {"km": along_km[firsts].tolist(), "ground_m": thinned(ground_m), "top_m": thinned(top_m)}


def _start_fetch(outcome: Outcome, _: Action) -> None:
    """The page starts the job when it gets the reply, so that edits before it count."""
    outcome.fetch = True


def _apply_fetch(outcome: Outcome, _: Action) -> None:
    """Terrain for sites that have moved since is not found, and nothing happens."""
    fetched = outcome.store and outcome.store.fetched(outcome.workspace)
    if outcome.store and fetched and (terrain := outcome.store.terrain(fetched.digest)):
        try:
            changes = {"site.terrain": terrain, "site.below_sea_level": "auto"}
            relocate(outcome, changes, fetched.reading)
        except ScenarioError as error:
            outcome.refuse("Cannot use the fetched terrain", error)


def _remove(outcome: Outcome, _: Action) -> None:
    terrain = outcome.workspace.scenario.site.terrain
    made_up = NO_STATIONS if terrain is not None and terrain.digest == SAMPLE_ID else {}
    outcome.workspace = replace(outcome.workspace, lost_terrain=False)
    note = "The ground is now assumed flat. The sites keep their heights."
    relocate(outcome, made_up | {"site.terrain": None}, note)


HANDLERS: dict[str, Callable[[Outcome, Action], None]] = {
    "preview-terrain": _preview,
    "terrain": _load,
    "use-ends": _use_ends,
    "fetch-terrain": _start_fetch,
    "apply-fetch": _apply_fetch,
    "remove-terrain": _remove,
}
