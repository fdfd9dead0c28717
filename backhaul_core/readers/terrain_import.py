"""Puts terrain from files, from Copernicus or from the synthetic valley into a scenario."""

import math
from collections.abc import Sequence
from typing import Any

from backhaul_core.errors import ScenarioError
from backhaul_core.progress import Progress, silent
from backhaul_core.readers.terrain_choices import AmbiguousError, Columns, read_choices
from backhaul_core.readers.terrain_file import FilePath, load_terrain_file
from backhaul_core.readers.terrain_reading import TerrainFile
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.derived import ENDS
from backhaul_core.scenario.planning import with_safe_values
from backhaul_core.scenario.relocation import relocated
from backhaul_core.terrain import sample
from backhaul_core.terrain.corridor import Corridor, half_width_km

EXAMPLE_DESIGN = {
    "requirements.rate_mbit_s": 500,
    "weather.rain_height_km": 2.58,
    "path.source_min_elevation_deg": 0,
    "path.destination_min_elevation_deg": 0,
    "path.orbit_centre_km": 12,
    "path.uav_height_km": 3.9,
    "uplink.rx.nx": 10,
    "downlink.tx.nx": 10,
}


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


def example_plan() -> Scenario:
    """Return a ready design over the synthetic valley, with safe values."""
    scenario = with_safe_values(relocated({}, terrain_changes(sample_file())).scenario)
    return scenario.replace(EXAMPLE_DESIGN)


def corridor_of(scenario: Scenario) -> Corridor | None:
    """Return the ground that a scenario's link needs, if its sites have coordinates."""
    half_km = math.ceil(half_width_km(scenario.path.orbit_diameter_km))
    return scenario.site.ends and Corridor(scenario.site.ends, half_km)


def fetched_changes(corridor: Corridor | None, progress: Progress) -> tuple[dict[str, Any], str]:
    """Return the changes that bring a corridor's public terrain, and a sentence on it."""
    if corridor is None:
        raise ScenarioError("fetching terrain needs the coordinates of both sites")
    from backhaul_core.readers.grids.copernicus import fetch_copernicus  # GDAL is slow to load

    file = fetch_copernicus(corridor, progress)
    return terrain_changes(file), file.reading


def with_terrain(
    scenario: Scenario,
    path: FilePath | Sequence[FilePath],
    *,
    columns: Columns | None = None,
    distance_unit: str | None = None,
    height_unit: str | None = None,
    cover_unit: str | None = None,
    void_is_sea: bool = False,
    layer: str | None = None,
    crs: str | None = None,
    crop: bool = False,
) -> Scenario:
    """Place a scenario over the terrain in one or more files.

    Parameters
    ----------
    scenario : Scenario
        The design. With an elevation grid it needs both sites' coordinates.
    path : str, path-like or a list of them
        A profile or a track, or the tiles of a grid. docs/terrain.md lists the formats.
    columns : dict or str, optional
        Column numbers, from 1, for "distance", "ground", "cover", "surface", "latitude" and
        "longitude", as in `{"distance": 1, "ground": 4}` or `"distance=1,ground=4"`.
    distance_unit : {"km", "m", "mi", "nmi", "ft"}, optional
        It overrides the file's own, as do the next two.
    height_unit : {"m", "ft", "km"}, optional
        Of the ground, and of any cover or surface that names no unit. It also confirms that a
        doubtful grid holds heights.
    cover_unit : {"m", "ft", "km"}, optional
        Of the cover and the surface.
    void_is_sea : bool, default False
        Take missing heights as sea at 0 m.
    layer : str, optional
        Which sheet, path or layer to read, or a part of the names of the tiles to read.
    crs : str, optional
        A grid's coordinate system, such as "EPSG:32632".
    crop : bool, default False
        Read only the part round the link. A grid of over 40 million cells is always cropped.

    Returns
    -------
    Scenario
        A copy whose distance and site heights come from the terrain. Orbits that no longer fit
        between the sites are re-spaced. Doubts about the terrain are in its evaluation's cautions.

    Raises
    ------
    ScenarioError
        If a file cannot be read, is ambiguous, or does not cover the sites.

    See Also
    --------
    fetch_terrain
    """
    units = {"distance_unit": distance_unit, "height_unit": height_unit, "cover_unit": cover_unit}
    choices = read_choices(
        columns, void_is_sea=void_is_sea, layer=layer, crs=crs, crop=crop, **units
    )
    try:
        file = load_terrain_file(path, choices, corridor_of(scenario))
    except AmbiguousError as error:
        raise ScenarioError(f"{error.question}. Pass {' and '.join(error.answers)}") from None
    return relocated(scenario.as_fields(), terrain_changes(file)).scenario


def fetch_terrain(scenario: Scenario, progress: Progress = silent) -> Scenario:
    """Place a scenario over the Copernicus surface model, which is downloaded if need be.

    What is fetched stays on disk, so the same call later works offline. docs/terrain.md says what
    is sent, and gives the credit that the data requires.

    Parameters
    ----------
    scenario : Scenario
        The design, with both sites' coordinates, at most 300 km apart.
    progress : callable, optional
        Called with the fraction done, from 0 to 1, and a description. It may raise to cancel.

    Returns
    -------
    Scenario
        A copy whose site heights come from the terrain.

    Raises
    ------
    ScenarioError
        If any part of the terrain cannot be fetched. The message says why.

    See Also
    --------
    with_terrain
    """
    changes, _ = fetched_changes(corridor_of(scenario), progress)
    return relocated(scenario.as_fields(), changes).scenario
