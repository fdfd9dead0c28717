"""Where the ground is doubtful, dangerous or not checked."""

from collections.abc import Iterator

import numpy as np

from backhaul_core.analysis.min_altitude import clearance_of, obstacles, required_masts_m
from backhaul_core.scenario import Scenario
from backhaul_core.terrain.coordinates import course
from backhaul_core.terrain.data import LOWEST_M
from backhaul_core.terrain.ground import GridGround
from backhaul_core.terrain.sea import depths_are_sea, path_heights_m

PROFILE_MISMATCH = 0.02
NOTABLE_DEPTH_M = 2  # a surface model's noise along a coast is smaller


def ground_cautions(scenario: Scenario, in_sight: bool) -> tuple[str, ...]:
    """Return a sentence for each."""
    return (
        *mast_cautions(scenario),
        *terrain_cautions(scenario),
        *_unchecked_ground(scenario, in_sight),
    )


def mast_cautions(scenario: Scenario) -> list[str]:
    """Return how high each mast must be, if something close to it blocks its view."""
    return [
        f"Trees, roofs or ground close to the {end} block its view. Its mast must be at least "
        f"{mast_m} m high, not {getattr(scenario.site, end).mast_m:g} m."
        for end, mast_m in required_masts_m(scenario).items()
    ]


def terrain_cautions(scenario: Scenario) -> Iterator[str]:
    """Yield what the terrain's reader found doubtful, and how heights below sea level count."""
    site = scenario.site
    if site.terrain is None:
        return
    yield from site.terrain.cautions
    depth_m = -float(np.fmin.reduce(path_heights_m(site.terrain, site.ends), initial=0.0))
    if site.below_sea_level != "auto" or site.terrain.dataset or depth_m <= NOTABLE_DEPTH_M:
        return
    depth = f"{'over ' * (depth_m >= -LOWEST_M)}{depth_m:,.0f} m"
    if depths_are_sea(site.terrain, site.ends, site.below_sea_level):
        yield (
            f"The terrain reaches {depth} below sea level, which is taken as sea at 0 m. If it is "
            'dry land, set "below sea level" to land.'
        )
    else:
        yield (
            f"A site lies below sea level, so the terrain, down to {depth} below, is taken as dry "
            'land. If it is sea floor, set "below sea level" to sea.'
        )


def _unchecked_ground(scenario: Scenario, in_sight: bool) -> Iterator[str]:
    path, site = scenario.path, scenario.site
    lower_km = min(path.source_height_km, path.destination_height_km)
    level_ground_km = lower_km + scenario.geometry.crosslink_bulge_km(path.relay_spacing_km)
    if (
        in_sight
        and site.terrain is None
        and path.relays > 1
        and level_ground_km > path.uav_height_km
    ):
        yield (
            "If the ground between the relays is as high as the lower site, the Earth's curvature "
            "blocks the crosslink. Without terrain, only sea level is checked."
        )
    if site.terrain is None and site.ends is not None:
        yield (
            "No terrain is loaded, so the real ground may block the link or lie above the orbits. "
            f"The sites are taken to be at {path.source_height_km * 1000:z,.0f} m and "
            f"{path.destination_height_km * 1000:z,.0f} m AMSL. Fetch or load terrain first."
        )
    if (clearance := clearance_of(scenario)) is None:
        return
    if (under := obstacles(scenario).get("orbit")) and under.surface_km >= path.uav_height_km:
        yield (
            f"An orbit flies into the ground, which stands at {under.surface_km * 1000:z,.0f} m "
            f"AMSL, {under.along_km:z.1f} km along the path."
        )
    elif any(clearance.beside_km(centre_km) > path.uav_height_km for centre_km in path.centres_km):
        yield (
            f"Terrain within {site.orbit_clearance_m:g} m to the side of an orbit is higher than "
            "the UAV. The orbit clearance applies only to terrain directly below."
        )
    if isinstance(clearance.ground, GridGround):
        if spacing_km := clearance.ground.coarse_step_km(clearance.radius_km):
            yield (
                f"The grid is sampled about every {spacing_km * 1000:.0f} m, more coarsely than "
                "its cells. A narrower obstacle, such as a tower, can be missed."
            )
        return
    to_nearer_end_km = min(path.orbit_centre_km, path.distance_km - path.centres_km[-1])
    if to_nearer_end_km < clearance.radius_km:
        yield "An orbit reaches past the end of the profile. The ground there is assumed level."
    apart_km = path.distance_km if site.ends is None else course(*site.ends)[0]
    if abs(apart_km / path.distance_km - 1) > PROFILE_MISMATCH:
        yield (
            f"The coordinates are {apart_km:.2f} km apart, but the profile is "
            f"{path.distance_km:g} km long. The results use the profile, and no map or "
            "flight plan can be made."
        )
