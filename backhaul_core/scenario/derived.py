"""Path fields that derive from the site: the distance and, with terrain, the antenna heights."""

import math
from functools import lru_cache

from backhaul_core.errors import ScenarioError
from backhaul_core.scenario.site_fields import Site
from backhaul_core.terrain import raster
from backhaul_core.terrain.coordinates import course, format_coordinates
from backhaul_core.terrain.data import Grid, Profile

ENDS = ("source", "destination")
SHORTEST_KM, LONGEST_KM = 0.1, 1000


@lru_cache(maxsize=8)
def derived_path_fields(site: Site) -> dict[str, float]:
    """Return values by their names in the `path` group. Raises `ScenarioError`."""
    terrain, ends, ground_m = site.surface, site.ends, []
    if isinstance(terrain, Profile):
        distance_km, ground_m = float(terrain.distance_km[-1]), terrain.ground_m[[0, -1]].tolist()
    elif ends is not None:
        distance_km = round(course(*ends)[0], 3)
    elif terrain is None:
        return {}
    else:
        raise ScenarioError("an elevation grid needs the coordinates of both sites")
    if isinstance(terrain, Grid):
        ground_m = [_ground_m(terrain, site, end) for end in ENDS]
    if not SHORTEST_KM <= distance_km <= LONGEST_KM:
        raise ScenarioError(
            f"the sites must be from {SHORTEST_KM} to {LONGEST_KM} km apart, not {distance_km:g} km"
        )
    return {"distance_km": distance_km} | {
        f"{end}_height_km": round((height_m + getattr(site, end).mast_m) / 1000, 6)
        for end, height_m in zip(ENDS, ground_m, strict=False)
    }


def derivation_source(site: Site) -> str:
    """Return what the derived fields come from, in words."""
    return "the sites' coordinates" if site.terrain is None else "the terrain"


def _ground_m(grid: Grid, site: Site, end: str) -> float:
    place = getattr(site, end).coordinates
    height_m = raster.height_at_m(grid, place)
    if math.isnan(height_m):
        raise ScenarioError(
            f"the grid has no height at the {end} ({format_coordinates(place)}), which is in a "
            f"void or outside it; it covers {raster.coverage(grid)}"
        )
    return height_m
