"""Water vapour as relative humidity."""

import math

from backhaul_core.physics.itu import KELVIN, VAPOUR_CONSTANT


def saturated_g_m3(temperature_c: float, pressure_hpa: float) -> float:
    """Return the vapour density of saturated air over water (ITU-R P.453-13, equation 9)."""
    moist_air = 1 + 1e-4 * (7.2 + pressure_hpa * (0.0320 + 5.9e-6 * temperature_c**2))
    exponent = (18.678 - temperature_c / 234.5) * temperature_c / (temperature_c + 257.14)
    return VAPOUR_CONSTANT * moist_air * 6.1121 * math.exp(exponent) / (temperature_c + KELVIN)


def vapour_g_m3(percent: float, temperature_c: float, pressure_hpa: float) -> float:
    """Return the vapour density at a relative humidity."""
    return float(f"{percent / 100 * saturated_g_m3(temperature_c, pressure_hpa):.4g}")
