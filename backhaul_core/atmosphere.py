"""Absorption by oxygen and water vapour, after Dabiri et al., equations `po1` to `po4`."""

import numpy as np
from scipy.special import exprel

from backhaul_core.arrays import Floats, FloatsLike
from backhaul_core.scenario import Atmosphere

OXYGEN_BAND_GHZ = (57.0, 63.0)


def oxygen_db_per_km(frequency_ghz: float) -> float:
    """Return oxygen's attenuation at sea level and 20 °C (`po1`)."""
    low_ghz, high_ghz = OXYGEN_BAND_GHZ
    if frequency_ghz >= high_ghz:
        lines = 4.13 / ((frequency_ghz - 63) ** 2 + 1.1) + 0.19 / ((frequency_ghz - 118.7) ** 2 + 2)
        return 1e-3 * frequency_ghz**2 * lines
    # The paper prints the band's ramp inside the f² factor, which would give 34 to 77 dB/km.
    ramp_db_per_km = 1.5 * max(frequency_ghz - low_ghz, 0.0)
    below_ghz = min(frequency_ghz, low_ghz)
    lines = 6.09 / (below_ghz**2 + 0.227) + 4.81 / ((below_ghz - 57) ** 2 + 1.5)
    return 1e-3 * below_ghz**2 * lines + ramp_db_per_km


def water_vapour_db_per_km(frequency_ghz: float, density_g_m3: float) -> float:
    """Return water vapour's attenuation at sea level and 20 °C (`po2`)."""
    lines = (
        0.05
        + 3.6 / ((frequency_ghz - 22.2) ** 2 + 8.5)
        + 10.6 / ((frequency_ghz - 183.3) ** 2 + 9)
        + 8.9 / ((frequency_ghz - 325.4) ** 2 + 26.3)
    )
    return 1e-4 * frequency_ghz**2 * density_g_m3 * lines


def gas_db_per_km(
    air: Atmosphere, frequency_ghz: float, from_height_km: FloatsLike, to_height_km: FloatsLike
) -> Floats:
    """Return the attenuation averaged along a straight hop between two heights (`po3`, `po4`)."""
    at_sea_level = oxygen_db_per_km(frequency_ghz)
    at_sea_level += water_vapour_db_per_km(frequency_ghz, air.water_vapour_g_m3)
    lower = np.minimum(from_height_km, to_height_km) / air.scale_height_km
    climb = np.abs(np.subtract(to_height_km, from_height_km)) / air.scale_height_km
    return np.asarray(at_sea_level * np.exp(-lower) * exprel(-climb))
