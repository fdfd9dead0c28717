"""Putting a scenario at a place: new coordinates or terrain, with the orbits made to fit."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from backhaul_core.errors import ScenarioError
from backhaul_core.scenario.derived import ENDS, LONGEST_KM, derived_path_fields
from backhaul_core.scenario.editing import Edit, describe_respacing, respaced
from backhaul_core.scenario.fields import merged, nested
from backhaul_core.scenario.model import PARAMETERS, Scenario
from backhaul_core.terrain import raster
from backhaul_core.terrain.coordinates import Coordinates
from backhaul_core.terrain.data import Grid

PLACING_STEPS = 21
SUGGESTED_HALF_KM = 8.5


def relocated(
    fields: Mapping[str, Any],
    changes: Mapping[str, Any],
    respace: bool = True,
    whole_orbits: bool = False,
) -> Edit:
    """Return a scenario's fields with its `site` changed. Derived path fields follow it.

    Without `respace`, orbits that no longer fit are an error. With `whole_orbits`, they are also
    re-spaced if the last one would newly reach past the destination.
    """
    fields = merged(dict(fields), nested(changes))
    path = fields.get("path", {})
    if not isinstance(path, dict):
        return Edit(Scenario(**fields))
    # First with a path that fits anywhere, to learn which fields the site sets.
    site = Scenario(site=fields.get("site", {}), path={"orbit_centre_km": 0}).site
    derived = derived_path_fields(site)
    note = ""
    if derived and respace:
        old = Scenario(path=path | {"distance_km": LONGEST_KM}).path
        was_km = path.get("distance_km", Scenario().path.distance_km)
        old = old.model_copy(update={"distance_km": PARAMETERS["path.distance_km"].read(was_km)})
        moved = respaced(old, old.model_copy(update=derived), whole_orbits)
        path, note = path | nested(moved).get("path", {}), describe_respacing(moved)
    return Edit(Scenario(**fields | {"site": site, "path": path | derived}), note)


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
            raise ScenarioError("has almost no data: enter both sites' coordinates first")
        changes[f"site.{end}.coordinates"] = known
    return changes
