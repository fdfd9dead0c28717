"""The calls into itur. It takes seconds to import, so that waits for the first one."""

import importlib
from functools import lru_cache
from typing import Any

import numpy as np

from backhaul_core.typing import Floats, FloatsLike

KELVIN = 273.15
LAPSE_K_PER_KM = 6.5
PRESSURE_EXPONENT = 5.2559
TROPOPAUSE_KM = 11.0
HYDROSTATIC_K_PER_KM = 34.163  # g·M/R for dry air
VAPOUR_SCALE_HEIGHT_KM = 2.0
VAPOUR_CONSTANT = 216.7  # density in g/m³ times temperature in K, over pressure in hPa
# At exactly 0.01% itur reads another map, whose value need not lie on the same curve.
YEAR_PERCENTS = np.geomspace(1e-3, 70, 30)


@lru_cache(maxsize=16)
def model(number: int) -> Any:
    """Return the module of recommendation P.`number`."""
    with np.errstate():  # itur changes NumPy's error handling as it is imported
        return importlib.import_module(f"itur.models.itu{number}")


def air_at(
    temperature_c: float, pressure_hpa: float, vapour_g_m3: float, height_km: FloatsLike
) -> tuple[Floats, Floats, Floats]:
    """Return dry pressure (hPa), vapour (g/m³) and temperature (K), from sea-level values."""
    kelvin = np.asarray(
        temperature_c + KELVIN - LAPSE_K_PER_KM * np.minimum(height_km, TROPOPAUSE_KM)
    )
    total_hpa = pressure_hpa * (kelvin / (temperature_c + KELVIN)) ** PRESSURE_EXPONENT
    total_hpa *= np.exp(-HYDROSTATIC_K_PER_KM * np.maximum(height_km - TROPOPAUSE_KM, 0) / kelvin)
    vapour = vapour_g_m3 * np.exp(-np.asarray(height_km) / VAPOUR_SCALE_HEIGHT_KM)
    return total_hpa - vapour * kelvin / VAPOUR_CONSTANT, vapour, kelvin


def gas_db_per_km(frequency_ghz: FloatsLike, *air: FloatsLike, part: str = "") -> Floats:
    """Return P.676's line-by-line attenuation. `part` is "0" for oxygen and "w" for vapour."""
    formula = getattr(model(676), f"gamma{part}_exact")
    return np.asarray(formula(frequency_ghz, *air).value, dtype=np.float64)


def rain_coefficients(frequency_ghz: float) -> list[float]:
    """Return P.838's k and α for horizontal, and then for vertical, polarisation."""
    formula = model(838).rain_specific_attenuation_coefficients
    return [float(value) for tilt_deg in (0, 90) for value in formula(frequency_ghz, 0, tilt_deg)]


@lru_cache(maxsize=256)
def cloud_db_per_km_per_g_m3(frequency_ghz: float, temperature_c: float) -> float:
    """Return P.840's attenuation by liquid water."""
    return float(model(840).specific_attenuation_coefficients(frequency_ghz, temperature_c))


@lru_cache(maxsize=64)
def rain_climate(latitude_deg: float, longitude_deg: float) -> tuple[Floats, Floats]:
    """Return P.837's rain rates (mm/h), rising from 0, and the % of the year above each."""
    rainy_percent = float(model(837).rainfall_probability(latitude_deg, longitude_deg).value)
    percents = [*YEAR_PERCENTS[0.9 * rainy_percent > YEAR_PERCENTS].tolist(), 0.9 * rainy_percent]
    if rainy_percent < YEAR_PERCENTS[0]:
        return np.zeros(1), YEAR_PERCENTS[:1]
    rates = [model(837).rainfall_rate(latitude_deg, longitude_deg, p).value for p in percents]
    return np.array([0.0, *map(float, rates[::-1])]), np.array([rainy_percent, *percents[::-1]])


def rain_exceeded_percent(latitude_deg: float, longitude_deg: float, rain_mm_h: float) -> float:
    """Return the % of an average year with heavier rain than this, and at least 0.001."""
    rates, percents = rain_climate(round(latitude_deg, 2), round(longitude_deg, 2))
    rates = np.log(np.maximum(rates, 1e-3))
    return float(np.exp(np.interp(np.log(max(rain_mm_h, 1e-3)), rates, np.log(percents))))


@lru_cache(maxsize=64)
def rain_height_km(latitude_deg: float, longitude_deg: float) -> float:
    """Return P.839's mean rain height above sea level."""
    return float(model(839).rain_height(latitude_deg, longitude_deg).value)
