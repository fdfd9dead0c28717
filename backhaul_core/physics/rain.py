"""Rain (ITU-R P.838) and cloud or fog (P.840) on a straight hop."""

import numpy as np

from backhaul_core.physics import itu, itu_table
from backhaul_core.physics.numerics import clipped
from backhaul_core.typing import Floats, FloatsLike

COS_TWICE_TILT = {"horizontal": 1.0, "vertical": -1.0, "circular": 0.0}
COLDEST_LIQUID_C = -40.0


class RainLaw:
    """Attenuation in uniform rain, k·R^α."""

    def __init__(self, frequency_ghz: float, polarisation: str) -> None:
        self._coefficients = itu_table.rain_coefficients(frequency_ghz).tolist()
        self._cos_twice_tilt = COS_TWICE_TILT[polarisation]

    def db_per_km(self, rain_mm_h: FloatsLike, sin_elevation: FloatsLike) -> Floats:
        """Return the attenuation by P.838-3, equation 1."""
        k, alpha = self.coefficients(sin_elevation)
        return np.asarray(k * np.power(rain_mm_h, alpha))

    def coefficients(self, sin_elevation: FloatsLike) -> tuple[Floats, Floats]:
        """Return k and α by P.838-3, equations 4 and 5."""
        k_h, alpha_h, k_v, alpha_v = self._coefficients
        horizontal = (1 + np.maximum(1 - np.square(sin_elevation), 0.0) * self._cos_twice_tilt) / 2
        k = k_v + (k_h - k_v) * horizontal
        alpha = (k_v * alpha_v + (k_h * alpha_h - k_v * alpha_v) * horizontal) / k
        return np.asarray(k), np.asarray(alpha)


def fraction_in_layer(
    base_km: float, top_km: float, from_height_km: FloatsLike, to_height_km: FloatsLike
) -> Floats:
    """Return how much of a straight hop lies in a layer. A level one is in it or not."""
    low_km = np.minimum(from_height_km, to_height_km)
    climb_km = np.maximum(np.abs(np.subtract(to_height_km, from_height_km)), 1e-9)
    below_top, below_base = (clipped((km - low_km) / climb_km, 0, 1) for km in (top_km, base_km))
    return np.asarray(below_top - below_base)


def cloud_db_per_km(
    frequency_ghz: float, water_g_m3: float, height_km: float, sea_level_c: float
) -> float:
    """Return the attenuation in cloud, at the temperature of its height (P.840-7)."""
    cooling_k = itu.LAPSE_K_PER_KM * min(height_km, itu.TROPOPAUSE_KM)
    celsius = max(sea_level_c - cooling_k, COLDEST_LIQUID_C)
    return itu.cloud_db_per_km_per_g_m3(frequency_ghz, celsius) * water_g_m3
