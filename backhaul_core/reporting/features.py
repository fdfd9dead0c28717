"""Where the sites, orbits and hops lie on the Earth."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from backhaul_core.analysis.ground_cautions import PROFILE_MISMATCH
from backhaul_core.errors import ScenarioError
from backhaul_core.scenario import Scenario
from backhaul_core.terrain.coordinates import Coordinates, course, place_at

ORBIT_POINTS = 72

Position = tuple[float, float, float]
"""Latitude, longitude, and metres above sea level."""


@dataclass(frozen=True)
class Feature:
    """A point or a line. `kind` is site, centre, orbit or the name of a hop."""

    kind: str
    name: str
    positions: list[Position]


def site_title(scenario: Scenario, end: str) -> str:
    """Return a site's role, with its name if it has one."""
    name = getattr(scenario.site, end).name
    return f"{end.capitalize()}: {name}" if name else end.capitalize()


def orbit_centres(scenario: Scenario) -> list[Coordinates]:
    """Return the centres, on the geodesic between the sites."""
    if scenario.site.ends is None:
        raise ScenarioError("maps and flight plans need the coordinates of both sites")
    source, path = scenario.site.ends[0], scenario.path
    apart_km, bearing_deg = course(*scenario.site.ends)
    if abs(apart_km / path.distance_km - 1) > PROFILE_MISMATCH:
        raise ScenarioError(
            f"the coordinates are {apart_km:.2f} km apart but the profile is "
            f"{path.distance_km:g} km long, so the orbits cannot be placed"
        )
    # A profile may be a little longer or shorter than the geodesic.
    return [
        place_at(source, bearing_deg, km * apart_km / path.distance_km) for km in path.centres_km
    ]


def features(scenario: Scenario) -> list[Feature]:
    """Return the sites, each orbit with its centre, and the hops between the centres."""
    path, centres, ends = scenario.path, orbit_centres(scenario), scenario.site.ends
    assert ends is not None
    uav_m, source_m, destination_m = (
        round(km * 1000, 1)
        for km in (path.uav_height_km, path.source_height_km, path.destination_height_km)
    )
    source, destination = (*ends[0], source_m), (*ends[1], destination_m)
    found = [
        Feature("site", site_title(scenario, "source"), [source]),
        Feature("site", site_title(scenario, "destination"), [destination]),
    ]
    bearings_deg = (np.arange(ORBIT_POINTS + 1) % ORBIT_POINTS * 360 / ORBIT_POINTS).tolist()
    for number, centre in enumerate(centres, 1):
        ring = [
            (*place_at(centre, each, path.orbit_diameter_km / 2), uav_m) for each in bearings_deg
        ]
        found.append(Feature("centre", f"UAV {number}", [(*centre, uav_m)]))
        found.append(Feature("orbit", f"Orbit of UAV {number}", ring))
    names = ["Uplink", *(f"Crosslink {number}" for number in range(1, path.relays)), "Downlink"]
    stops = pairwise([source, *((*centre, uav_m) for centre in centres), destination])
    return found + [
        Feature(name.split()[0].lower(), name, list(two))
        for name, two in zip(names, stops, strict=True)
    ]
