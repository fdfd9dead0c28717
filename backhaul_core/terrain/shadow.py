"""The ground near a site from which its whole orbit cannot be seen."""

import math

import numpy as np
from numpy.typing import NDArray

from backhaul_core.physics.geometry import earth_drop_km
from backhaul_core.terrain.clearance import Clearance
from backhaul_core.terrain.ground import NEAREST_KM
from backhaul_core.terrain.sight import bulge_km, fresnel_km
from backhaul_core.typing import Floats

ORBIT_POINTS, RAY_POINTS, PLACES_AT_ONCE = 12, 128, 64


def is_hidden(
    clearance: Clearance,
    along_km: Floats,
    across_km: Floats,
    *,
    mast_km: float,
    min_elevation_deg: float,
    centre_km: float,
    uav_height_km: float,
) -> NDArray[np.bool_]:
    """Return whether a mast at each place misses part of an orbit, or looks over unknown ground.

    It follows fewer rays than the verdict does, so it can miss a narrow obstacle.
    """
    ground, turn = clearance.ground, np.linspace(0, 2 * np.pi, ORBIT_POINTS, endpoint=False)
    orbit_km = centre_km + clearance.radius_km * np.cos(turn), clearance.radius_km * np.sin(turn)
    shares = np.linspace(0, 1, RAY_POINTS + 1)[1:] ** 2  # closer together near the mast
    slope, hidden = math.tan(math.radians(min_elevation_deg)), []
    batches = math.ceil(along_km.size / PLACES_AT_ONCE)
    for x_km, y_km in zip(
        *(np.array_split(km, batches) for km in (along_km, across_km)), strict=True
    ):
        x_km, y_km = x_km[:, None, None], y_km[:, None, None]
        antenna_km = ground.surface_km(x_km, y_km) + mast_km
        ahead_km, right_km = orbit_km[0][:, None] - x_km, orbit_km[1][:, None] - y_km
        length_km = np.maximum(np.hypot(ahead_km, right_km), NEAREST_KM)
        share = np.maximum(shares, NEAREST_KM / length_km)
        top_km = ground.surface_km(x_km + share * ahead_km, y_km + share * right_km)
        top_km += bulge_km(share * length_km, length_km)
        top_km += fresnel_km(share * length_km, length_km, clearance.source.wavelength_km)
        rise_km = uav_height_km - antenna_km
        is_clear = (antenna_km + share * rise_km >= top_km) & (
            rise_km >= length_km * slope + earth_drop_km(length_km)
        )
        hidden.append(~is_clear.all(axis=(1, 2)))
    return np.concatenate(hidden)
