"""Lengths and heights over a flat Earth. The source is at 0 km; heights are above sea level."""

import math

import numpy as np

from backhaul_core.arrays import Floats, FloatsLike
from backhaul_core.scenario import Path

# Keeps path loss finite when an orbit passes through a site.
SHORTEST_HOP_KM = 1e-3
HEIGHT_TOLERANCE_KM = 1e-9  # a UAV exactly at the least height must not fail on rounding
EFFECTIVE_EARTH_RADIUS_KM = 6371.0 * 4 / 3


def hop_lengths_km(
    path: Path, along_km: FloatsLike, across_km: FloatsLike, uav_height_km: FloatsLike
) -> dict[str, Floats]:
    """Return each hop's length with the first UAV here and the chain behind it (`r1`)."""

    def slant_km(run_km: FloatsLike, site_height_km: float) -> Floats:
        squared = np.square(run_km) + np.square(across_km) + (uav_height_km - site_height_km) ** 2
        return np.asarray(np.maximum(np.sqrt(squared), SHORTEST_HOP_KM))

    return {
        "uplink": slant_km(along_km, path.source_height_km),
        "crosslink": np.asarray(path.relay_spacing_km),
        "downlink": slant_km(path.free_span_km - along_km, path.destination_height_km),
    }


def orbit_position_km(
    path: Path, centre_km: FloatsLike, angle_deg: Floats
) -> tuple[Floats, Floats]:
    """Return the first UAV's place along and across the path. 0° is nearest the source."""
    radius_km, angle_rad = path.orbit_diameter_km / 2, np.radians(angle_deg)
    return centre_km - radius_km * np.cos(angle_rad), radius_km * np.sin(angle_rad)


def sight_heights_km(path: Path, centre_km: FloatsLike) -> dict[str, Floats]:
    """Return the least UAV height at which each site sees its whole orbit."""
    return {
        "source": sight_height_km(path, "source", centre_km),
        "destination": sight_height_km(path, "destination", path.free_span_km - centre_km),
    }


def sight_height_km(path: Path, site: str, run_km: FloatsLike) -> Floats:
    """Return the least height of an orbit centred this far from a site (`ds1`, with tan)."""
    height_km, slope = _sight_line(path, site)
    return np.asarray(height_km + (run_km + path.orbit_diameter_km / 2) * slope)


def sight_run_km(path: Path, site: str, uav_height_km: FloatsLike) -> Floats:
    """Return how far from a site an orbit at this height may be centred. Negative: nowhere."""
    height_km, slope = _sight_line(path, site)
    rise_km = uav_height_km - height_km + HEIGHT_TOLERANCE_KM
    return np.asarray(rise_km / max(slope, 1e-15) - path.orbit_diameter_km / 2)


def _sight_line(path: Path, site: str) -> tuple[float, float]:
    elevation_rad = math.radians(getattr(path, f"{site}_min_elevation_deg"))
    return getattr(path, f"{site}_height_km"), math.tan(elevation_rad)


def least_height_km(path: Path, centre_km: FloatsLike) -> Floats:
    """Return the least UAV height at which both sites see their whole orbits."""
    return np.asarray(np.maximum(*sight_heights_km(path, centre_km).values()))


def horizon_km(height_km: float) -> float:
    """Return the distance to the radio horizon over a smooth Earth."""
    return math.sqrt(2 * EFFECTIVE_EARTH_RADIUS_KM * max(height_km, 0.0))
