"""What flying the orbit asks of the aircraft and of the ground antennas."""

import math
from dataclasses import dataclass

from scipy import constants

from backhaul_core.scenario import Scenario
from backhaul_core.terrain.coordinates import course


@dataclass(frozen=True)
class Tracking:
    """The directions that a ground antenna must follow.

    Azimuth runs clockwise from the first angle to the second. With coordinates it is from true
    north, and otherwise from the direction of the other site.
    """

    azimuth_deg: tuple[float, float]
    elevation_deg: tuple[float, float]


@dataclass(frozen=True)
class FlightFacts:
    """A level, even turn in still air."""

    lap_time_s: float
    bank_deg: float
    source: Tracking
    destination: Tracking


def flight_facts(scenario: Scenario) -> FlightFacts:
    """Return lap time, bank angle and each site's tracking."""
    path, speed_m_s, ends = scenario.path, scenario.flight.airspeed_m_s, scenario.site.ends
    radius_km = path.orbit_diameter_km / 2

    def tracking(run_km: float, site_km: float, bearing_deg: float | None) -> Tracking:
        rise_km = path.uav_height_km - site_km
        reaches_km = run_km + radius_km, abs(run_km - radius_km)
        low, high = sorted(math.degrees(math.atan2(rise_km, reach_km)) for reach_km in reaches_km)
        if run_km < radius_km or not run_km:
            return Tracking((0.0, 360.0), (low, high))
        swing = math.degrees(math.asin(radius_km / run_km))
        if bearing_deg is None:
            return Tracking((-swing, swing), (low, high))
        return Tracking(((bearing_deg - swing) % 360, (bearing_deg + swing) % 360), (low, high))

    out, back = (None, None) if ends is None else (course(*ends)[1], course(*ends[::-1])[1])
    last_leg_km = max(path.free_span_km - path.orbit_centre_km, 0.0)
    return FlightFacts(
        lap_time_s=2000 * math.pi * radius_km / speed_m_s,
        bank_deg=math.degrees(math.atan2(speed_m_s**2, constants.g * radius_km * 1000)),
        source=tracking(path.orbit_centre_km, path.source_height_km, out),
        destination=tracking(last_leg_km, path.destination_height_km, back),
    )
