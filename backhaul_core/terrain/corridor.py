"""The strip of ground that a link needs terrain for."""

import math
from dataclasses import dataclass

import numpy as np

from backhaul_core.terrain.coordinates import (
    Coordinates,
    course,
    offset_coordinates,
    path_frame_km,
)
from backhaul_core.typing import Floats

RADII, BESIDE_KM = 1.2, 3.0
POINT_SPACING_KM = 1.0


def half_width_km(orbit_diameter_km: float) -> float:
    """Return how far from the path a link's terrain must reach, with room for a wider orbit."""
    return orbit_diameter_km / 2 * RADII + BESIDE_KM


@dataclass(frozen=True)
class Corridor:
    """A rectangle round the path, `half_width_km` beyond it on every side."""

    ends: tuple[Coordinates, Coordinates]
    half_width_km: float

    def points(self) -> tuple[Floats, Floats]:
        """Return the latitudes and longitudes of points that cover it, edges included."""
        (distance_km, bearing_deg), half_km = course(*self.ends), self.half_width_km
        along_km, across_km = (
            np.linspace(-half_km, end_km, min(math.ceil(end_km / POINT_SPACING_KM) + 20, 1000))
            for end_km in (distance_km + half_km, half_km)
        )
        return offset_coordinates(self.ends[0], bearing_deg, along_km[:, None], across_km)

    def touches(self, latitude_deg: Floats, longitude_deg: Floats) -> bool:
        """Return whether an area with these corners may overlap it."""
        along_km, across_km = path_frame_km(self.ends, latitude_deg, longitude_deg)
        return bool(
            max(-along_km.max(), along_km.min() - course(*self.ends)[0]) <= self.half_width_km
            and max(across_km.min(), -across_km.max()) <= self.half_width_km
        )
