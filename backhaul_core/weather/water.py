"""Rain (ITU-R P.838) and cloud or fog (P.840) on a straight hop."""

import numpy as np

from backhaul_core.arrays import Floats, FloatsLike
from backhaul_core.scenario import Scenario
from backhaul_core.weather import itu, tables

COS_TWICE_TILT = {"horizontal": 1.0, "vertical": -1.0, "circular": 0.0}
COLDEST_LIQUID_C = -40.0


class RainLaw:
    """Attenuation in uniform rain, k·R^α, by default at the scenario's own frequency."""

    def __init__(self, scenario: Scenario, frequency_ghz: float | None = None) -> None:
        frequency_ghz = frequency_ghz or scenario.radio.frequency_ghz
        self._coefficients = tables.rain_coefficients(frequency_ghz).tolist()
        self._cos_twice_tilt = COS_TWICE_TILT[scenario.weather.polarisation]

    def db_per_km(self, rain_mm_h: FloatsLike, sin_elevation: FloatsLike) -> Floats:
        """Return the attenuation by P.838-3, equations 1, 4 and 5."""
        k_h, alpha_h, k_v, alpha_v = self._coefficients
        horizontal = (1 + np.maximum(1 - np.square(sin_elevation), 0.0) * self._cos_twice_tilt) / 2
        k = k_v + (k_h - k_v) * horizontal
        alpha = (k_v * alpha_v + (k_h * alpha_h - k_v * alpha_v) * horizontal) / k
        return np.asarray(k * np.power(rain_mm_h, alpha))


def share_in_layer(
    base_km: float, top_km: float, from_height_km: FloatsLike, to_height_km: FloatsLike
) -> Floats:
    """Return how much of a straight hop lies in a layer. A level one is in it or not."""
    low_km = np.minimum(from_height_km, to_height_km)
    climb_km = np.maximum(np.abs(np.subtract(to_height_km, from_height_km)), 1e-9)
    below_top, below_base = (np.clip((km - low_km) / climb_km, 0, 1) for km in (top_km, base_km))
    return np.asarray(below_top - below_base)


def cloud_db_per_km(scenario: Scenario) -> float:
    """Return the attenuation inside the layer, at the temperature of its middle."""
    weather = scenario.weather
    if not weather.cloud_water_g_m3:
        return 0.0
    middle_km = weather.cloud_base_km + weather.cloud_thickness_km / 2
    celsius = scenario.atmosphere.temperature_c - itu.LAPSE_K_PER_KM * middle_km
    per_g_m3 = itu.cloud_db_per_km_per_g_m3(
        scenario.radio.frequency_ghz, max(celsius, COLDEST_LIQUID_C)
    )
    return per_g_m3 * weather.cloud_water_g_m3
