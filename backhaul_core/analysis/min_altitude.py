"""The minimum altitude, from the sites' minimum elevations and from any terrain."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from backhaul_core.scenario import Scenario
from backhaul_core.terrain.clearance import UNKNOWN_KM, Clearance, Obstacle, Survey
from backhaul_core.terrain.sight import Viewpoint
from backhaul_core.typing import Floats

MAP_ORBIT_POINTS = 48
NEAR_SITE_KM, MAX_MAST_M = 0.5, 200


@dataclass(frozen=True)
class MinAltitude:
    """A design's minimum altitude, and why.

    `site` is the site that requires more. `obstacle` is the terrain that requires most, even if
    a minimum elevation requires more. Over a `gap_km` nothing can be confirmed.
    """

    height_km: float
    site: str
    obstacle: Obstacle | None
    gap_km: tuple[float, float] | None

    @property
    def confirmed_km(self) -> float:
        """The height from which line of sight is certain: out of reach over unknown ground."""
        return self.height_km if self.gap_km is None else max(self.height_km, UNKNOWN_KM)


def min_altitude(scenario: Scenario) -> MinAltitude:
    """Return the minimum altitude of the scenario's orbits."""
    path, clearance = scenario.path, clearance_of(scenario)
    by_site = {
        end: float(km)
        for end, km in scenario.geometry.min_altitudes_km(path.orbit_centre_km).items()
    }
    found = Survey({}, None) if clearance is None else _survey(clearance, path.centres_km)
    required_km = {cause: each.least_uav_height_km for cause, each in found.obstacles.items()}
    height_km = max(*by_site.values(), *required_km.values(), _sea_bulge_km(scenario))
    return MinAltitude(
        height_km=height_km,
        site=max(by_site, key=lambda end: max(by_site[end], required_km.get(end, -np.inf))),
        obstacle=found.obstacles[max(required_km, key=required_km.__getitem__)]
        if required_km
        else None,
        gap_km=found.gap_km,
    )


def obstacles(scenario: Scenario) -> dict[str, Obstacle]:
    """Return the worst obstacle of each cause."""
    clearance = clearance_of(scenario)
    return {} if clearance is None else _survey(clearance, scenario.path.centres_km).obstacles


def required_masts_m(scenario: Scenario) -> dict[str, int]:
    """Return the mast that each site needs, if something close to it blocks its view."""
    path, clearance, masts_m = scenario.path, clearance_of(scenario), {}
    height_km = path.uav_height_km - scenario.requirements.height_margin_m / 1000
    for end, centre_km in (("source", path.centres_km[0]), ("destination", path.centres_km[-1])):
        obstacle = obstacles(scenario).get(end)
        if clearance is None or obstacle is None or obstacle.least_uav_height_km <= height_km:
            continue
        site = getattr(clearance, end)
        if math.hypot(obstacle.along_km - site.along_km, obstacle.across_km) < NEAR_SITE_KM:
            rise_km = _antenna_height_km(clearance, end, centre_km, height_km) - site.height_km
            if (mast_m := getattr(scenario.site, end).mast_m + 1000 * rise_km) <= MAX_MAST_M:
                masts_m[end] = math.ceil(mast_m)
    return masts_m


def altitude_deficit_km(scenario: Scenario) -> float:
    """Return how far the UAV is below the minimum altitude plus its margin, or 0."""
    required_km = min_altitude(scenario).confirmed_km + scenario.requirements.height_margin_m / 1000
    return max(required_km - scenario.path.uav_height_km, 0.0)


def min_altitudes_km(scenario: Scenario, centre_km: Floats) -> Floats:
    """Return the minimum altitude for many orbit centres, from fewer points of each orbit."""
    path, clearance = scenario.path, clearance_of(scenario)
    min_km = np.maximum(scenario.geometry.min_altitude_km(centre_km), _sea_bulge_km(scenario))
    if clearance is None or not centre_km.size:
        return min_km
    spacing_km = path.relay_spacing_km if path.relays > 1 else 0.0
    by_terrain_km = _over_terrain_km(clearance, tuple(centre_km.tolist()), path.relays, spacing_km)
    return np.maximum(min_km, by_terrain_km)


def _sea_bulge_km(scenario: Scenario) -> float:
    """Without terrain, a crosslink must clear the sea."""
    if scenario.path.relays == 1 or scenario.site.terrain is not None:
        return -np.inf
    return float(scenario.geometry.crosslink_bulge_km(scenario.path.relay_spacing_km))


# Few entries, since each keeps its terrain alive, and a grid may take 160 MB.
_survey = lru_cache(maxsize=8)(Clearance.survey)
_antenna_height_km = lru_cache(maxsize=4)(Clearance.antenna_height_km)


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


def clearance_of(scenario: Scenario) -> Clearance | None:
    """Return a scenario's clearance, if it has terrain."""
    ground, path = scenario.site.ground, scenario.path
    if ground is None:
        return None
    return Clearance(
        ground,
        Viewpoint(ground, 0.0, path.source_height_km, scenario.radio.wavelength_km),
        Viewpoint(
            ground, path.distance_km, path.destination_height_km, scenario.radio.wavelength_km
        ),
        path.orbit_diameter_km / 2,
        scenario.site.orbit_clearance_m / 1000,
        scenario.geometry.in_step,
    )
