"""What flying the orbit requires of the aircraft and of the ground antennas."""

from dataclasses import dataclass

from backhaul_core.physics.flight import bank_deg, lap_time_s
from backhaul_core.physics.geometry import GroundHop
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
    geometry = path.geometry

    def tracking(hop: GroundHop, centre_km: float, bearing_deg: float | None) -> Tracking:
        elevation_deg = hop.elevation_range_deg(centre_km, path.uav_height_km)
        if (swing := hop.azimuth_swing_deg(centre_km)) is None:
            return Tracking((0.0, 360.0), elevation_deg)
        if bearing_deg is None:
            return Tracking((-swing, swing), elevation_deg)
        return Tracking(((bearing_deg - swing) % 360, (bearing_deg + swing) % 360), elevation_deg)

    out, back = (None, None) if ends is None else (course(*ends)[1], course(*ends[::-1])[1])
    last_leg_km = max(path.free_span_km - path.orbit_centre_km, 0.0)
    return FlightFacts(
        lap_time_s=lap_time_s(geometry.radius_km, speed_m_s),
        bank_deg=bank_deg(geometry.radius_km, speed_m_s),
        source=tracking(geometry.uplink, path.orbit_centre_km, out),
        destination=tracking(geometry.downlink, last_leg_km, back),
    )
