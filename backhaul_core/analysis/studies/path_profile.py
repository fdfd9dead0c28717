"""The link cut open along the path, with the Earth's bulge added so that rays are straight."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from backhaul_core.analysis.evaluation import Evaluation
from backhaul_core.analysis.min_altitude import clearance_of
from backhaul_core.scenario import Scenario
from backhaul_core.terrain.clearance import height_envelope
from backhaul_core.terrain.data import Profile
from backhaul_core.terrain.ground import GridGround
from backhaul_core.terrain.sight import bulge_km, fresnel_km, section
from backhaul_core.typing import Floats, FloatsLike

GROUND_POINTS = 600
RAY_POINTS = 41
CLOSE_UP_SHARE = 0.08  # of the ray's length, on each side of the obstacle


@dataclass(frozen=True)
class Ray:
    """A hop's straight line, and the edges of the part of its Fresnel zone that must stay free."""

    hop: str
    x_km: Floats
    y_km: Floats
    clearance_km: Floats


@dataclass(frozen=True)
class PathProfile:
    """All in km. Ground is NaN where it is not known; `beside` is the highest across the orbits."""

    x_km: Floats
    sea_km: Floats
    ground_km: Floats
    beside_km: Floats | None
    rays: list[Ray]
    orbits: list[tuple[Floats, Floats]]
    sites: Floats
    obstacle: tuple[float, float] | None

    @property
    def height_range_km(self) -> tuple[float, float]:
        """The lowest and highest of sea level and all that is drawn."""
        ground_km = [each for each in (self.ground_km, self.beside_km) if each is not None]
        all_km = np.concatenate([*ground_km, self.sites[:, 1], *(y for _, y in self.orbits), [0]])
        return float(np.nanmin(all_km)), float(np.nanmax(all_km))


@dataclass(frozen=True)
class CloseUp:
    """The terrain round the obstacle, and the ray to a UAV at the altitude that it requires."""

    run_km: Floats
    ground_km: Floats
    ray: Ray
    present_km: Floats
    """The same ray to the UAV at its present height."""


def path_profile(scenario: Scenario, result: Evaluation) -> PathProfile:
    """Return the ground, the rays to both ends of each orbit, and the obstacle."""
    path, clearance = scenario.path, clearance_of(scenario)
    radius_km, centres_km = path.orbit_diameter_km / 2, path.centres_km

    def point(x_km: float, height_km: FloatsLike) -> tuple[float, float]:
        return x_km, float(height_km + bulge_km(x_km, path.distance_km))

    source = point(0.0, path.source_height_km)
    destination = point(path.distance_km, path.destination_height_km)
    rays = []
    for offset_km in sorted({-radius_km, radius_km}):
        uavs = [point(centre_km + offset_km, path.uav_height_km) for centre_km in centres_km]
        hops = ["uplink", *["crosslink"] * (path.relays - 1), "downlink"]
        ends = pairwise([source, *uavs, destination])
        rays += [
            _ray(hop, *two, scenario.radio.wavelength_km)
            for hop, two in zip(hops, ends, strict=True)
        ]
    spans_km = [np.linspace(centre - radius_km, centre + radius_km, 9) for centre in centres_km]

    first_km = min(centres_km[0] - radius_km, 0.0)
    last_km = max(centres_km[-1] + radius_km, path.distance_km)
    x_km = np.linspace(first_km, last_km, GROUND_POINTS)
    sea_km, beside_km = bulge_km(x_km, path.distance_km), None
    if clearance is None:
        ground_km = np.full(x_km.size, min(path.source_height_km, path.destination_height_km))
    elif isinstance(scenario.site.terrain, Profile):
        # The highest point near each drawn one, so that thinning loses no peak.
        half_km = (x_km[1] - x_km[0]) / 2
        ground_km = height_envelope(clearance.ground, 0.0).between(x_km - half_km, x_km + half_km)
    else:
        assert isinstance(clearance.ground, GridGround)
        ground_km = clearance.ground.surface_km(x_km, 0.0)
        highest = height_envelope(clearance.ground, radius_km)
        beside_km = np.interp(x_km, highest.places, highest.values) + sea_km
    obstacle = result.obstacle
    return PathProfile(
        x_km=x_km,
        sea_km=sea_km,
        ground_km=ground_km + sea_km,
        beside_km=beside_km,
        rays=rays,
        orbits=[(span, path.uav_height_km + bulge_km(span, path.distance_km)) for span in spans_km],
        sites=np.array([source, destination]),
        obstacle=None if obstacle is None else point(obstacle.along_km, obstacle.surface_km),
    )


def close_up(scenario: Scenario, result: Evaluation) -> CloseUp | None:
    """Return the view round an obstacle on a site's sight line."""
    clearance, obstacle = clearance_of(scenario), result.obstacle
    if clearance is None or obstacle is None or obstacle.cause not in ("source", "destination"):
        return None
    site = getattr(clearance, obstacle.cause)
    run_km, surface_km, length_km = section(site, obstacle.uav_along_km, obstacle.uav_across_km)
    at_km = float(np.hypot(obstacle.along_km - site.along_km, obstacle.across_km))
    reach_km = min(max(at_km * 0.25, 0.3), max(CLOSE_UP_SHARE * length_km, 0.3))
    first_km, last_km = max(at_km - reach_km, 0.0), min(at_km + reach_km, length_km)
    shown_km = np.union1d(np.linspace(first_km, last_km, 200), [at_km])
    ground_km = np.interp(shown_km, run_km, surface_km) + bulge_km(shown_km, length_km)
    hop = "uplink" if obstacle.cause == "source" else "downlink"
    clearance_km = fresnel_km(shown_km, length_km, site.wavelength_km)
    min_km, present_km = (
        site.height_km + (uav_km - site.height_km) * shown_km / length_km
        for uav_km in (obstacle.least_uav_height_km, scenario.path.uav_height_km)
    )
    return CloseUp(shown_km, ground_km, Ray(hop, shown_km, min_km, clearance_km), present_km)


def _ray(hop: str, start: tuple[float, float], end: tuple[float, float], wave_km: float) -> Ray:
    x_km, y_km = np.linspace(start, end, RAY_POINTS).T
    length_km = abs(end[0] - start[0])
    return Ray(
        hop, x_km, y_km, fresnel_km(np.linspace(0, length_km, RAY_POINTS), length_km, wave_km)
    )
