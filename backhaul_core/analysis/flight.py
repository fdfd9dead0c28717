"""What flying the orbit requires of the aircraft and of the ground antennas."""

from dataclasses import dataclass
from functools import lru_cache

from backhaul_core.physics.flight import lap_time_s, peak_bank_deg
from backhaul_core.physics.geometry import Geometry, GroundHop
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.link_fields import Path
from backhaul_core.terrain.coordinates import Coordinates, course


@dataclass(frozen=True)
class Tracking:
    """The directions that a ground antenna must follow.

    Azimuth runs clockwise from the first angle to the second. With coordinates it is from true
    north, and otherwise from the direction of the other site.
    """

    azimuth_deg: tuple[float, float]
    elevation_deg: tuple[float, float]
    centre_deg: tuple[float, float]
    """The azimuth and elevation of the orbit's centre."""
    far_side_deg: tuple[float, float]
    """The same of the orbit's farthest point, where a narrow beam can wait for the UAV."""


@dataclass(frozen=True)
class FlightFacts:
    """A level turn in the scenario's wind. There is no lap time if that is too strong."""

    lap_time_s: float | None
    bank_deg: float
    source: Tracking
    destination: Tracking


def flight_facts(scenario: Scenario) -> FlightFacts:
    """Return lap time, peak bank and each site's tracking."""
    speeds_m_s = scenario.flight.airspeed_m_s, scenario.flight.wind_m_s
    return _flight_facts(scenario.path, scenario.geometry, scenario.site.ends, speeds_m_s)


@lru_cache(maxsize=4)
def _flight_facts(
    path: Path,
    geometry: Geometry,
    ends: tuple[Coordinates, Coordinates] | None,
    speeds_m_s: tuple[float, float],
) -> FlightFacts:
    def tracking(hop: GroundHop, centre_km: float, bearing_deg: float | None) -> Tracking:
        elevation_deg = hop.elevation_range_deg(centre_km, path.uav_height_km)
        centre_deg = (
            (bearing_deg or 0.0) % 360,
            float(hop.elevation_deg(centre_km, path.uav_height_km)),
        )
        if (swing := hop.azimuth_swing_deg(centre_km)) is None:
            azimuth_deg = 0.0, 360.0
        elif bearing_deg is None:
            azimuth_deg = -swing, swing
        else:
            azimuth_deg = (bearing_deg - swing) % 360, (bearing_deg + swing) % 360
        far_deg = float(hop.elevation_deg(centre_km + hop.radius_km, path.uav_height_km))
        return Tracking(azimuth_deg, elevation_deg, centre_deg, (centre_deg[0], far_deg))

    out, back = (None, None) if ends is None else (course(*ends)[1], course(*ends[::-1])[1])
    last_leg_km = max(path.free_span_km - path.orbit_centre_km, 0.0)
    return FlightFacts(
        lap_time_s=lap_time_s(geometry.radius_km, *speeds_m_s),
        bank_deg=peak_bank_deg(geometry.radius_km, *speeds_m_s),
        source=tracking(geometry.uplink, path.orbit_centre_km, out),
        destination=tracking(geometry.downlink, last_leg_km, back),
    )
