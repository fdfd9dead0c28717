"""The height at which a site's antenna sees a UAV over the terrain."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from backhaul_core.physics.geometry import EFFECTIVE_EARTH_RADIUS_KM
from backhaul_core.terrain.ground import Ground
from backhaul_core.typing import Floats, FloatsLike

FRESNEL_SHARE = 0.6
MIN_RADIALS_KM = 2.0


@dataclass(frozen=True)
class Viewpoint:
    """A site's antenna, with the wavelength that sets its Fresnel zone."""

    ground: Ground
    along_km: float
    height_km: float
    wavelength_km: float


def bulge_km(run_km: FloatsLike, length_km: FloatsLike) -> Floats:
    """Return how far the Earth (k = 4/3) rises over the chord between two places."""
    return np.asarray(run_km * (length_km - run_km) / (2 * EFFECTIVE_EARTH_RADIUS_KM))


def fresnel_km(run_km: FloatsLike, length_km: FloatsLike, wave_km: float) -> Floats:
    """Return the share of the first Fresnel radius that must stay free."""
    product = np.maximum(run_km * (length_km - run_km), 0.0) / np.maximum(length_km, 1e-12)
    return np.asarray(FRESNEL_SHARE * np.sqrt(wave_km * product))


def required_km(
    site: Viewpoint, run_km: Floats, surface_km: Floats, length_km: FloatsLike
) -> Floats:
    """Return the UAV height at which the ray just clears the ground at each run."""
    clearance_km = bulge_km(run_km, length_km) + fresnel_km(run_km, length_km, site.wavelength_km)
    return np.asarray(
        site.height_km + (surface_km + clearance_km - site.height_km) * length_km / run_km
    )


def section(site: Viewpoint, along_km: float, across_km: float) -> tuple[Floats, Floats, float]:
    """Return the runs and the ground under the ray to one point, and the ray's length."""
    length_km = max(math.hypot(along_km - site.along_km, across_km), 1e-12)
    run_km = site.ground.ray_km(site.along_km, along_km, across_km)
    share = run_km / length_km
    places_km = site.along_km + share * (along_km - site.along_km), share * across_km
    return run_km, site.ground.surface_km(*places_km), length_km


def antenna_required_km(
    site: Viewpoint, along_km: float, across_km: float, uav_height_km: float
) -> float:
    """Return the antenna height at which the ray to one point just clears the known ground."""
    run_km, surface_km, length_km = section(site, along_km, across_km)
    top_km = surface_km + bulge_km(run_km, length_km)
    top_km += fresnel_km(run_km, length_km, site.wavelength_km)
    needs_km = (top_km * length_km - uav_height_km * run_km) / np.maximum(length_km - run_km, 1e-9)
    return float(np.fmax.reduce(needs_km, initial=-np.inf))


def approximate_required_km(
    site: Viewpoint, radius_km: float, along_km: Floats, across_km: Floats
) -> Floats:
    """Return the height needed at many points, from the likeliest obstacle on the nearest ray.

    It can be a few metres low. It is NaN behind unknown ground.
    """
    # Both are rounded, so that moving a slider seldom needs a new table.
    radials_km = 2.0 ** math.ceil(math.log2(max(radius_km, MIN_RADIALS_KM)))
    wave_km = 2.0 ** math.ceil(math.log2(site.wavelength_km))
    bearing_rad, runs_km, _ = _radials(site.ground, site.along_km, radials_km)
    obstacles = _obstacles(site.ground, site.along_km, radials_km, site.height_km, wave_km)
    ahead_km = along_km - site.along_km
    length_km = np.sqrt(ahead_km**2 + across_km**2)
    rounds = np.append(bearing_rad, bearing_rad[0] + 2 * np.pi)
    angle_rad = (np.arctan2(across_km, ahead_km) - rounds[0]) % (2 * np.pi) + rounds[0]
    rays = np.searchsorted((rounds[1:] + rounds[:-1]) / 2, angle_rad) % bearing_rad.size
    steps = site.ground.steps_within(runs_km, rays, length_km)
    run_km, surface_km = obstacles.take(rays * runs_km.shape[1] + np.maximum(steps - 1, 0), axis=1)
    return np.where(steps > 0, required_km(site, run_km, surface_km, length_km), -np.inf)


@lru_cache(maxsize=4)
def _radials(ground: Ground, origin_km: float, radius_km: float) -> tuple[Floats, Floats, Floats]:
    bearing_rad, runs_km = ground.radials(origin_km, radius_km)
    surface_km = np.empty(runs_km.shape)
    for rows in np.array_split(np.arange(len(runs_km)), math.ceil(len(runs_km) / 32)):
        turn, run_km = bearing_rad[rows, None], runs_km[rows]
        surface_km[rows] = ground.surface_km(
            origin_km + run_km * np.cos(turn), run_km * np.sin(turn)
        )
    return bearing_rad, runs_km, surface_km


@lru_cache(maxsize=8)  # the advice on masts asks for other heights too
def _obstacles(
    ground: Ground, origin_km: float, radius_km: float, height_km: float, wave_km: float
) -> Floats:
    """Return the distance and height of the horizon up to each step of each ray, in two rows."""
    _, run_km, surface_km = _radials(ground, origin_km, radius_km)
    slope = (surface_km - height_km) / run_km - run_km / (2 * EFFECTIVE_EARTH_RADIUS_KM)
    slope += FRESNEL_SHARE * np.sqrt(wave_km / run_km)
    slope[np.isnan(slope)] = np.inf
    is_record = slope >= np.maximum.accumulate(slope, axis=1)
    steps = np.maximum.accumulate(is_record * np.arange(run_km.shape[1]), axis=1)
    return np.array([np.take_along_axis(each, steps, 1).ravel() for each in (run_km, surface_km)])
