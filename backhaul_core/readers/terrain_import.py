"""Puts a terrain file, or the synthetic valley, into a scenario."""

import os
from typing import Any

from backhaul_core.readers.profile_file import TerrainFile
from backhaul_core.readers.terrain_file import load_terrain_file
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.derived import ENDS
from backhaul_core.scenario.relocation import relocated
from backhaul_core.terrain import sample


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
    return TerrainFile(sample.sample_valley(), "Loaded a synthetic valley for practice.", stations)


def with_terrain(scenario: Scenario, path: str | os.PathLike[str]) -> Scenario:
    """Place a scenario over the terrain in a file.

    Parameters
    ----------
    scenario : Scenario
        The design. With an elevation grid it needs both sites' coordinates.
    path : str or path-like
        A CSV or ITU-R SG3 profile, a GeoTIFF, or an SRTM .hgt tile.

    Returns
    -------
    Scenario
        A copy whose distance and site heights come from the terrain. Orbits that no longer fit
        between the sites are re-spaced.

    Raises
    ------
    ScenarioError
        If the file cannot be read, is ambiguous, or does not cover the sites.
    """
    return relocated(scenario.as_fields(), terrain_changes(load_terrain_file(path))).scenario
