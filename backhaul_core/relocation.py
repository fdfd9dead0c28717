"""Putting a scenario at a place: new coordinates or terrain, with the orbits made to fit."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from backhaul_core.editing import Edit, describe_respacing, respaced
from backhaul_core.errors import ScenarioError
from backhaul_core.fields import merged, nested
from backhaul_core.formats.profile_file import TerrainFile
from backhaul_core.formats.terrain_file import load_terrain_file
from backhaul_core.scenario import PARAMETERS, Scenario
from backhaul_core.terrain import raster, sample
from backhaul_core.terrain.coordinates import Coordinates
from backhaul_core.terrain.data import Grid
from backhaul_core.terrain.place import ENDS, LONGEST_KM, settled_by

PLACING_STEPS = 21
SUGGESTED_HALF_KM = 8.5


def relocated(fields: Mapping[str, Any], changes: Mapping[str, Any], respace: bool = True) -> Edit:
    """Return a scenario's fields with its `site` changed. What that settles of the path gives way.

    Without `respace`, orbits that no longer fit are an error.
    """
    fields = merged(dict(fields), nested(changes))
    path = fields.get("path", {})
    if not isinstance(path, dict):
        return Edit(Scenario(**fields))
    # First with a path that fits anywhere, to learn what the site settles.
    site = Scenario(site=fields.get("site", {}), path={"orbit_centre_km": 0}).site
    settled = settled_by(site)
    note = ""
    if settled and respace:
        old = Scenario(path=path | {"distance_km": LONGEST_KM}).path
        was_km = path.get("distance_km", Scenario().path.distance_km)
        old = old.model_copy(update={"distance_km": PARAMETERS["path.distance_km"].read(was_km)})
        moved = respaced(old, old.model_copy(update=settled))
        path, note = path | nested(moved).get("path", {}), describe_respacing(moved)
    return Edit(Scenario(**fields | {"site": site, "path": path | settled}), note)


def terrain_changes(file: TerrainFile) -> dict[str, Any]:
    """Return the changes that bring a file's terrain, and what it knows of the sites."""
    changes: dict[str, Any] = {"site.terrain": file.terrain}
    for end, station in file.stations.items():
        changes |= {f"site.{end}.{name}": value for name, value in station.items() if value}
    return changes


def sample_file() -> TerrainFile:
    """Return the synthetic valley with its two sites."""
    places = zip(ENDS, (sample.SOURCE, sample.DESTINATION), ("Town", "Village"), strict=True)
    stations = {
        end: {"coordinates": place, "name": f"{name} (synthetic)"} for end, place, name in places
    }
    return TerrainFile(sample.sample_valley(), "Loaded a made-up valley to practise on.", stations)


def covers(grid: Grid, ends: tuple[Coordinates, Coordinates] | None) -> bool:
    """Return whether a grid has heights at both sites."""
    return ends is not None and not any(np.isnan(raster.height_at_m(grid, end)) for end in ends)


def suggested_sites(grid: Grid) -> dict[str, Any]:
    """Return the changes that put both sites on known ground, either side of the grid's middle."""
    width_km = raster.cell_km(grid) * grid.height_m.shape[1]
    half = min(SUGGESTED_HALF_KM / width_km, 0.3)
    offsets = np.linspace(-0.45, 0.45, PLACING_STEPS).tolist()
    changes = {}
    for end, across in zip(ENDS, (0.5 - half, 0.5 + half), strict=True):
        tries = sorted(
            ((down, aside) for down in offsets for aside in offsets), key=lambda o: np.hypot(*o)
        )
        places = (
            raster.place_in(grid, 0.5 + down, min(max(across + aside, 0.0), 1.0))
            for down, aside in tries
        )
        rounded = ((round(latitude, 6), round(longitude, 6)) for latitude, longitude in places)
        known = next((each for each in rounded if covers(grid, (each, each))), None)
        if known is None:
            raise ScenarioError("is nearly all void: type both sites' coordinates first")
        changes[f"site.{end}.coordinates"] = known
    return changes


def with_terrain(scenario: Scenario, path: str | os.PathLike[str]) -> Scenario:
    """Return a scenario over the terrain in a file, with its orbits re-spaced if they must be.

    An elevation grid needs both sites' coordinates in the scenario. Raises `ScenarioError`.
    """
    return relocated(scenario.as_fields(), terrain_changes(load_terrain_file(path))).scenario
