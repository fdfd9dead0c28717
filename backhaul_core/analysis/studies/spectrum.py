"""Specific attenuation against frequency."""

import numpy as np

from backhaul_core.physics.gases import SPECTRUM_GHZ, spectrum_db_per_km
from backhaul_core.physics.rain import RainLaw
from backhaul_core.scenario import Scenario
from backhaul_core.typing import Floats


def attenuation_spectrum(scenario: Scenario) -> dict[str, Floats]:
    """Return dB/km at `SPECTRUM_GHZ`: gases at sea level and at the UAV's height, and any rain."""
    air, weather = scenario.atmosphere, scenario.weather
    oxygen, water = spectrum_db_per_km(air, 0.0)
    aloft = np.add(*spectrum_db_per_km(air, scenario.path.uav_height_km))
    curves = {"total": oxygen + water, "oxygen": oxygen, "water": water, "aloft": aloft}
    if weather.rain_mm_h:
        laws = (RainLaw(each, weather.polarisation) for each in SPECTRUM_GHZ.tolist())
        curves["rain"] = np.array([law.db_per_km(weather.rain_mm_h, 0.0) for law in laws])
    return curves
