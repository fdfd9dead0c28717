"""Hop lengths and line of sight, for sweeps, search and flight alike.

Hop lengths use a flat Earth. Line of sight and elevation angles use a round one, with k = 4/3.
Distances run *along* the path from the source and *across* it. Heights are above sea level.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from backhaul_core.typing import Floats, FloatsLike

# Keeps path loss finite when an orbit passes through a site.
SHORTEST_HOP_KM = 1e-3
HEIGHT_TOLERANCE_KM = 1e-9  # a UAV exactly at the minimum altitude must not fail on rounding
EFFECTIVE_EARTH_RADIUS_KM = 6371.0 * 4 / 3
_ORBIT_SHARES = np.linspace(0.0, 1.0, 101)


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
        run_km2 = along_km * along_km + across_km * across_km
        return np.asarray(np.maximum(np.sqrt(run_km2 + rise_km * rise_km), SHORTEST_HOP_KM))

    def along_km(
        self, length_km: FloatsLike, across_km: FloatsLike, uav_height_km: FloatsLike
    ) -> Floats:
        """Return the inverse of `length_km`. It is negative where no hop is that short."""
        squared = length_km**2 - ((uav_height_km - self.site_height_km) ** 2 + across_km**2)
        return np.asarray(np.copysign(np.sqrt(np.abs(squared)), squared))

    def min_altitude_km(self, centre_km: FloatsLike) -> Floats:
        """Return the height that keeps the whole orbit above the minimum elevation (eq. 11)."""
        run_km = centre_km + self.radius_km
        return np.asarray(self.site_height_km + run_km * self._slope + earth_drop_km(run_km))

    def max_centre_km(self, uav_height_km: FloatsLike) -> Floats:
        """Return the inverse of `min_altitude_km`. It is negative where no orbit is in sight."""
        rise_km = uav_height_km - self.site_height_km + HEIGHT_TOLERANCE_KM
        curvature = 2 * np.maximum(rise_km, 1e-30) / EFFECTIVE_EARTH_RADIUS_KM
        run_km = 2 * rise_km / (self._slope + np.sqrt(self._slope**2 + curvature))
        return np.asarray(run_km - self.radius_km)

    def elevation_deg(self, run_km: FloatsLike, uav_height_km: float) -> Floats:
        """Return the elevation of a UAV this far away over the ground."""
        rise_km = uav_height_km - self.site_height_km - earth_drop_km(run_km)
        return np.asarray(np.degrees(np.arctan2(rise_km, run_km)))

    def elevation_range_deg(self, centre_km: float, uav_height_km: float) -> tuple[float, float]:
        """Return the lowest and the highest elevation of the orbit."""
        near_km, far_km = abs(centre_km - self.radius_km), centre_km + self.radius_km
        runs_km = near_km + (far_km - near_km) * _ORBIT_SHARES
        angles_deg = self.elevation_deg(runs_km, uav_height_km)
        return float(angles_deg.min()), float(angles_deg.max())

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
    in_step: bool
    """Whether the UAVs keep the same orbit angle. If not, each hop is taken at its worst."""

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
        """Return each hop's length with the first UAV here, and the last one in step with it."""
        return {
            "uplink": self.uplink.length_km(along_km, across_km, height_km),
            "crosslink": np.asarray(self.crosslink_km(self.spacing_km)),
            "downlink": self.downlink.length_km(self.free_span_km - along_km, across_km, height_km),
        }

    def orbit_lengths_km(
        self, centre_km: FloatsLike, angle_deg: Floats, height_km: FloatsLike
    ) -> dict[str, Floats]:
        """Return each hop's length at the first UAV's orbit angles."""
        along_km, across_km = self.orbit_position_km(centre_km, angle_deg)
        last_km = along_km, across_km
        if not self.in_step:
            last_km = self.orbit_position_km(centre_km, self.last_angle_deg(angle_deg))
        return {
            "uplink": self.uplink.length_km(along_km, across_km, height_km),
            "crosslink": np.asarray(self.crosslink_km(self.spacing_km)),
            "downlink": self.downlink.length_km(
                self.free_span_km - last_km[0], last_km[1], height_km
            ),
        }

    def last_angle_deg(self, angle_deg: Floats) -> Floats:
        """Return the last UAV's orbit angle. Out of step it is 0°, the downlink's worst."""
        return angle_deg if self.in_step else np.zeros_like(angle_deg)

    def crosslink_km(self, spacing_km: FloatsLike) -> FloatsLike:
        """Return the maximum length of a crosslink between orbits this far apart."""
        return spacing_km if self.in_step else spacing_km + 2 * self.radius_km

    def crosslink_bulge_km(self, spacing_km: FloatsLike) -> FloatsLike:
        """Return how far the Earth rises under the middle of a crosslink."""
        return earth_drop_km(self.crosslink_km(spacing_km) / 2)

    def is_separated(self, spacing_km: FloatsLike) -> NDArray[np.bool_]:
        """Return whether UAVs on orbits this far apart cannot meet."""
        return np.asarray((spacing_km > 2 * self.radius_km) | self.in_step)

    def min_altitudes_km(self, centre_km: FloatsLike) -> dict[str, Floats]:
        """Return the UAV height that each site's minimum elevation requires."""
        return {
            "source": self.uplink.min_altitude_km(centre_km),
            "destination": self.downlink.min_altitude_km(self.free_span_km - centre_km),
        }

    def min_altitude_km(self, centre_km: FloatsLike) -> Floats:
        """Return the UAV height that satisfies both sites."""
        return np.asarray(np.maximum(*self.min_altitudes_km(centre_km).values()))


def earth_drop_km(run_km: FloatsLike) -> FloatsLike:
    """Return how far the Earth has fallen below the local horizontal at a distance, d²/2a."""
    return run_km**2 / (2 * EFFECTIVE_EARTH_RADIUS_KM)
