"""Absorption by oxygen and water vapour, after Dabiri et al. (eq. 2 to eq. 5) or ITU-R P.676."""

from collections.abc import Hashable
from functools import lru_cache
from typing import Protocol

import numpy as np
from scipy.special import exprel

from backhaul_core.physics import itu, itu_table
from backhaul_core.physics.numerics import midpoints
from backhaul_core.typing import Floats, FloatsLike

OXYGEN_BAND_GHZ = (57.0, 63.0)
SPECTRUM_GHZ = np.arange(2, 701) / 2
ITU_HEIGHTS_KM = np.concatenate([np.arange(-0.5, 6, 0.25), np.arange(6.0, 26)])
ITU_TABLE_ERROR = 0.03
FINE_STEP_KM = 0.01
FINE_HEIGHTS_KM = np.arange(-50, 2502, dtype=np.float64) * FINE_STEP_KM


class Air(Hashable, Protocol):
    """Sea-level conditions, as the scenario's `atmosphere` group holds them."""

    @property
    def model(self) -> str: ...
    @property
    def water_vapour_g_m3(self) -> float: ...
    @property
    def scale_height_km(self) -> float: ...
    @property
    def temperature_c(self) -> float: ...
    @property
    def pressure_hpa(self) -> float: ...


def oxygen_db_per_km(frequency_ghz: float) -> float:
    """Return oxygen's attenuation at sea level and 20 °C (eq. 2)."""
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
    """Return water vapour's attenuation at sea level and 20 °C (eq. 3)."""
    lines = (
        0.05
        + 3.6 / ((frequency_ghz - 22.2) ** 2 + 8.5)
        + 10.6 / ((frequency_ghz - 183.3) ** 2 + 9)
        + 8.9 / ((frequency_ghz - 325.4) ** 2 + 26.3)
    )
    return 1e-4 * frequency_ghz**2 * density_g_m3 * lines


def gas_db_per_km(
    air: Air, frequency_ghz: float, from_height_km: FloatsLike, to_height_km: FloatsLike
) -> Floats:
    """Return the attenuation averaged along a straight hop between two heights (eq. 4, eq. 5)."""
    if air.model == "itu":
        return _mean_between(_itu_climb_db(air, frequency_ghz), from_height_km, to_height_km)
    at_sea_level = oxygen_db_per_km(frequency_ghz)
    at_sea_level += water_vapour_db_per_km(frequency_ghz, air.water_vapour_g_m3)
    return at_sea_level * _mean_decay(air.scale_height_km, from_height_km, to_height_km)


@lru_cache(maxsize=8)
def spectrum_db_per_km(air: Air, height_km: float) -> tuple[Floats, Floats]:
    """Return the attenuation by oxygen and by water vapour at each of `SPECTRUM_GHZ`."""
    if air.model == "itu":
        aloft = itu.air_at(air.temperature_c, air.pressure_hpa, air.water_vapour_g_m3, height_km)
        oxygen, vapour = (itu.gas_db_per_km(SPECTRUM_GHZ, *aloft, part=part) for part in "0w")
        return oxygen, vapour
    decay = _mean_decay(air.scale_height_km, height_km, height_km)
    frequencies_ghz = SPECTRUM_GHZ.tolist()
    return (
        decay * [oxygen_db_per_km(each) for each in frequencies_ghz],
        decay * [water_vapour_db_per_km(each, air.water_vapour_g_m3) for each in frequencies_ghz],
    )


@lru_cache(maxsize=8)
def approximate_itu_db_per_km(
    air: Air, frequency_ghz: float, from_height_km: float, to_height_km: float
) -> float:
    """Return P.676's mean attenuation to within `ITU_TABLE_ERROR`, seldom importing itur."""
    climb_db = _tabulated_climb_db(air, frequency_ghz)
    return float(_mean_between(climb_db, from_height_km, to_height_km))


def _mean_between(climb_db: Floats, from_height_km: FloatsLike, to_height_km: FloatsLike) -> Floats:
    low_km = np.minimum(from_height_km, to_height_km)
    high_km = np.maximum(np.maximum(from_height_km, to_height_km), low_km + FINE_STEP_KM / 10)
    low_db, high_db = (np.interp(km, FINE_HEIGHTS_KM, climb_db) for km in (low_km, high_km))
    return np.asarray((low_db - high_db) / (high_km - low_km))


def _mean_decay(scale_km: float, from_height_km: FloatsLike, to_height_km: FloatsLike) -> Floats:
    lower = np.minimum(from_height_km, to_height_km) / scale_km
    climb = np.abs(np.subtract(to_height_km, from_height_km)) / scale_km
    return np.asarray(np.exp(-lower) * exprel(-climb))


@lru_cache(maxsize=64)
def _itu_climb_db(air: Air, frequency_ghz: float) -> Floats:
    """itur's own slant path drops water vapour, so its specific attenuation is summed here."""
    aloft = itu.air_at(air.temperature_c, air.pressure_hpa, air.water_vapour_g_m3, ITU_HEIGHTS_KM)
    return _climb_db(ITU_HEIGHTS_KM, itu.gas_db_per_km(frequency_ghz, *aloft))


@lru_cache(maxsize=8)
def _tabulated_climb_db(air: Air, frequency_ghz: float) -> Floats:
    db_per_km = itu_table.gas_db_per_km(frequency_ghz, air.water_vapour_g_m3)
    if db_per_km is None or (air.temperature_c, air.pressure_hpa) != itu_table.TABLE_AIR:
        return _itu_climb_db(air, frequency_ghz)
    return _climb_db(itu_table.HEIGHTS_KM, db_per_km)


def _climb_db(heights_km: Floats, db_per_km: Floats) -> Floats:
    """Return the loss straight up from each of `FINE_HEIGHTS_KM` to the last."""
    logs = np.log(np.maximum(db_per_km, 1e-9))
    steps_db = FINE_STEP_KM * np.exp(np.interp(midpoints(FINE_HEIGHTS_KM), heights_km, logs))
    return np.append(steps_db[::-1].cumsum()[::-1], 0.0)
