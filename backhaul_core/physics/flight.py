"""A level, coordinated turn."""

import math

from scipy import constants


def lap_time_s(radius_km: float, airspeed_m_s: float) -> float:
    """Return the time for one orbit in still air."""
    return 2000 * math.pi * radius_km / airspeed_m_s


def bank_deg(radius_km: float, airspeed_m_s: float) -> float:
    """Return the bank angle, atan(V²/(g·R))."""
    return math.degrees(math.atan2(airspeed_m_s**2, constants.g * radius_km * 1000))
