"""Hop lengths and elevation angles over a flat Earth, for sweeps, search and flight alike.

Distances run *along* the path from the source and *across* it. Heights are above sea level.
"""

import math
from dataclasses import dataclass

import numpy as np

from backhaul_core.typing import Floats, FloatsLike

# Keeps path loss finite when an orbit passes through a site.
SHORTEST_HOP_KM = 1e-3
HEIGHT_TOLERANCE_KM = 1e-9  # a UAV exactly at the minimum altitude must not fail on rounding
EFFECTIVE_EARTH_RADIUS_KM = 6371.0 * 4 / 3


@dataclass(frozen=True)
class GroundHop:
    """A site and the orbit that it links to. `centre_km` is their distance over the ground."""

    site_height_km: float
    min_elevation_deg: float
    radius_km: float

    def length_km(
        self, along_km: FloatsLike, across_km: FloatsLike, uav_height_km: FloatsLike
    ) -> Floats:
        """Return the slant range to a UAV this far from the site (eq. 17)."""
        rise_km = uav_height_km - self.site_height_km
        squared = np.square(along_km) + np.square(across_km) + rise_km**2
        return np.asarray(np.maximum(np.sqrt(squared), SHORTEST_HOP_KM))

    def along_km(
        self, length_km: FloatsLike, across_km: FloatsLike, uav_height_km: FloatsLike
    ) -> Floats:
        """Return the inverse of `length_km`. It is negative where no hop is that short."""
        squared = length_km**2 - ((uav_height_km - self.site_height_km) ** 2 + across_km**2)
        return np.asarray(np.copysign(np.sqrt(np.abs(squared)), squared))

    def min_altitude_km(self, centre_km: FloatsLike) -> Floats:
        """Return the height that keeps the whole orbit above the minimum elevation (eq. 11)."""
        return np.asarray(self.site_height_km + (centre_km + self.radius_km) * self._slope)

    def max_centre_km(self, uav_height_km: FloatsLike) -> Floats:
        """Return the inverse of `min_altitude_km`. It is negative where no orbit is in sight."""
        rise_km = uav_height_km - self.site_height_km + HEIGHT_TOLERANCE_KM
        return np.asarray(rise_km / max(self._slope, 1e-15) - self.radius_km)

    def elevation_range_deg(self, centre_km: float, uav_height_km: float) -> tuple[float, float]:
        """Return the lowest and the highest elevation of the orbit."""
        low, high = sorted(
            math.degrees(math.atan2(uav_height_km - self.site_height_km, abs(centre_km + side_km)))
            for side_km in (self.radius_km, -self.radius_km)
        )
        return low, high

    def azimuth_swing_deg(self, centre_km: float) -> float | None:
        """Return how far the orbit extends to each side; None if it surrounds the site."""
        if centre_km < self.radius_km or not centre_km:
            return None
        return math.degrees(math.asin(self.radius_km / centre_km))

    @property
    def _slope(self) -> float:
        return math.tan(math.radians(self.min_elevation_deg))


@dataclass(frozen=True)
class Geometry:
    """The whole chain. `centre_km` is the first orbit's distance from the source."""

    uplink: GroundHop
    downlink: GroundHop
    radius_km: float
    free_span_km: float
    """The ground distance that uplink and downlink share."""
    spacing_km: float

    def ground_hop(self, hop: str) -> GroundHop | None:
        """Return a hop by name; None for a crosslink."""
        return {"uplink": self.uplink, "downlink": self.downlink}.get(hop)

    def orbit_position_km(self, centre_km: FloatsLike, angle_deg: Floats) -> tuple[Floats, Floats]:
        """Return the first UAV's position along and across the path. 0° is nearest the source."""
        angle_rad = np.radians(angle_deg)
        return centre_km - self.radius_km * np.cos(angle_rad), self.radius_km * np.sin(angle_rad)

    def hop_lengths_km(
        self, along_km: FloatsLike, across_km: FloatsLike, height_km: FloatsLike
    ) -> dict[str, Floats]:
        """Return each hop's length with the first UAV here, and the others in step with it."""
        return {
            "uplink": self.uplink.length_km(along_km, across_km, height_km),
            "crosslink": np.asarray(self.spacing_km),
            "downlink": self.downlink.length_km(self.free_span_km - along_km, across_km, height_km),
        }

    def min_altitudes_km(self, centre_km: FloatsLike) -> dict[str, Floats]:
        """Return the UAV height that each site's minimum elevation requires."""
        return {
            "source": self.uplink.min_altitude_km(centre_km),
            "destination": self.downlink.min_altitude_km(self.free_span_km - centre_km),
        }

    def min_altitude_km(self, centre_km: FloatsLike) -> Floats:
        """Return the UAV height that satisfies both sites."""
        return np.asarray(np.maximum(*self.min_altitudes_km(centre_km).values()))

    def beyond_horizon(self, centre_km: float, uav_height_km: float) -> dict[str, bool]:
        """Return whether even a smooth Earth, level with the lower site, blocks each hop."""
        heights_km = self.uplink.site_height_km, self.downlink.site_height_km
        source_km, destination_km, uav_km = (
            horizon_km(height_km - min(heights_km)) for height_km in (*heights_km, uav_height_km)
        )
        return {
            "uplink": centre_km + self.radius_km > uav_km + source_km,
            "crosslink": self.spacing_km > 2 * uav_km,
            "downlink": self.free_span_km - centre_km + self.radius_km > uav_km + destination_km,
        }


def horizon_km(height_km: float) -> float:
    """Return the distance to the radio horizon over a smooth Earth."""
    return math.sqrt(2 * EFFECTIVE_EARTH_RADIUS_KM * max(height_km, 0.0))
