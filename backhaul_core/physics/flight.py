"""A level, coordinated turn round a fixed point, in a steady wind."""

import math

from scipy import constants
from scipy.special import ellipe

from backhaul_core.physics import itu

ISA_SEA_LEVEL_C = 15.0


def lap_time_s(radius_km: float, airspeed_m_s: float, wind_m_s: float) -> float | None:
    """Return the time for one orbit, or None if the aircraft cannot fly upwind."""
    if wind_m_s >= airspeed_m_s:
        return None
    integral = float(ellipe((wind_m_s / airspeed_m_s) ** 2))
    return 4000 * radius_km * airspeed_m_s * integral / (airspeed_m_s**2 - wind_m_s**2)


def peak_bank_deg(radius_km: float, airspeed_m_s: float, wind_m_s: float) -> float:
    """Return the bank angle when flying downwind, atan((V + W)²/(g·R))."""
    return math.degrees(math.atan2((airspeed_m_s + wind_m_s) ** 2, constants.g * radius_km * 1000))


def min_radius_km(max_bank_deg: float, airspeed_m_s: float, wind_m_s: float) -> float:
    """Return the radius at which the peak bank reaches a limit."""
    acceleration_m_s2 = constants.g * math.tan(math.radians(max_bank_deg))
    return (airspeed_m_s + wind_m_s) ** 2 / acceleration_m_s2 / 1000


def equivalent_airspeed_m_s(true_airspeed_m_s: float, height_km: float) -> float:
    """Return what an airspeed sensor reads in the standard atmosphere."""
    pressure_ratio, _, kelvin = itu.air_at(ISA_SEA_LEVEL_C, 1.0, 0.0, height_km)
    return true_airspeed_m_s * math.sqrt(pressure_ratio * (ISA_SEA_LEVEL_C + itu.KELVIN) / kelvin)
