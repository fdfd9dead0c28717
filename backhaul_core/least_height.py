"""The least UAV height, from the sites' elevation limits and from any terrain."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from backhaul_core.arrays import Floats
from backhaul_core.geometry import HEIGHT_TOLERANCE_KM, least_height_km, sight_heights_km
from backhaul_core.scenario import Scenario
from backhaul_core.terrain.clearance import UNKNOWN_KM, Clearance, Obstacle, Survey, clearance_of

MAP_ORBIT_POINTS = 48


@dataclass(frozen=True)
class LeastHeight:
    """A design's least height, and why.

    `site` is the site that asks for more. `obstacle` is the ground that asks for most, whether or
    not an elevation limit asks for more still. Over a `gap_km` nothing can be confirmed.
    """

    height_km: float
    site: str
    obstacle: Obstacle | None
    gap_km: tuple[float, float] | None
    is_met: bool


def least_height(scenario: Scenario) -> LeastHeight:
    """Return the least height of the present orbits."""
    path, clearance = scenario.path, clearance_of(scenario)
    by_site = {end: float(km) for end, km in sight_heights_km(path, path.orbit_centre_km).items()}
    found = Survey({}, None) if clearance is None else _survey(clearance, path.centres_km)
    asked_km = {cause: each.least_uav_height_km for cause, each in found.obstacles.items()}
    height_km = max(*by_site.values(), *asked_km.values())
    return LeastHeight(
        height_km=height_km,
        site=max(by_site, key=lambda end: max(by_site[end], asked_km.get(end, -np.inf))),
        obstacle=found.obstacles[max(asked_km, key=asked_km.__getitem__)] if asked_km else None,
        gap_km=found.gap_km,
        is_met=found.gap_km is None and path.uav_height_km >= height_km - HEIGHT_TOLERANCE_KM,
    )


def height_lacking_km(scenario: Scenario) -> float:
    """Return how far the UAV is under the least height, or 0. Unknown ground counts as very far."""
    least = least_height(scenario)
    return max(
        (least.height_km if least.gap_km is None else UNKNOWN_KM) - scenario.path.uav_height_km, 0.0
    )


def least_heights_km(scenario: Scenario, centre_km: Floats) -> Floats:
    """Return the least height for many orbit centres, from fewer points of each orbit."""
    path, clearance = scenario.path, clearance_of(scenario)
    by_elevation_km = least_height_km(path, centre_km)
    if clearance is None or not centre_km.size:
        return by_elevation_km
    spacing_km = path.relay_spacing_km if path.relays > 1 else 0.0
    by_terrain_km = _over_terrain_km(clearance, tuple(centre_km.tolist()), path.relays, spacing_km)
    return np.maximum(by_elevation_km, by_terrain_km)


# Few entries, since each keeps its terrain alive, and a grid may take 160 MB.
_survey = lru_cache(maxsize=8)(Clearance.survey)


@lru_cache(maxsize=8)
def _over_terrain_km(
    clearance: Clearance, first_km: tuple[float, ...], relays: int, spacing_km: float
) -> Floats:
    centres_km = np.add.outer(spacing_km * np.arange(relays), first_km)
    stride = max(clearance.ground.orbit_km(clearance.radius_km)[0].size // MAP_ORBIT_POINTS, 1)
    needs_km = [
        clearance.sight_km("source", centres_km[0], stride),
        clearance.sight_km("destination", centres_km[-1], stride),
        *clearance.orbit_km(centres_km.ravel(), stride).reshape(centres_km.shape),
    ]
    if relays > 1:
        starts_km, ends_km = centres_km[:-1], centres_km[1:]
        needs_km.extend(clearance.crosslink_km((starts_km,) * 2, (ends_km,) * 2, spacing_km))
    return np.asarray(np.max(needs_km, axis=0))
