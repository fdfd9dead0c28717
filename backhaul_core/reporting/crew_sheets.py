"""What each pilot and each ground crew needs, as rows of label and value."""

from contextlib import suppress

from scipy import constants

from backhaul_core.analysis.evaluation import Evaluation
from backhaul_core.analysis.min_altitude import obstacles
from backhaul_core.errors import ScenarioError
from backhaul_core.physics.flight import equivalent_airspeed_m_s
from backhaul_core.reporting import site_wording
from backhaul_core.reporting.features import orbit_centres, site_title
from backhaul_core.reporting.hardware_wording import antenna_figures, antenna_kind
from backhaul_core.scenario.model import Scenario
from backhaul_core.terrain.coordinates import Coordinates, format_coordinates, format_sexagesimal
from backhaul_core.units import metres

Rows = list[list[str]]


def pilot_sheets(scenario: Scenario, result: Evaluation) -> dict[str, Rows]:
    """Return a sheet for each UAV, by its title."""
    path, flight = scenario.path, scenario.flight
    places = [
        f"{km:.2f} km from the source, on the line to the destination" for km in path.centres_km
    ]
    with suppress(ScenarioError):  # without fitting coordinates the distance must do
        centres = zip(orbit_centres(scenario), places, strict=True)
        places = [f"{_place(centre)}\n{along}" for centre, along in centres]
    names = [site_title(scenario, "source"), *(f"UAV {n + 1}" for n in range(path.relays))]
    names.append(site_title(scenario, "destination"))
    indicated_m_s = equivalent_airspeed_m_s(flight.airspeed_m_s, path.uav_height_km)
    under = obstacles(scenario).get("orbit")
    shared = [
        ["Radius", _length(path.orbit_diameter_km / 2)],
        ["Direction", "Clockwise (right turns)"],
        ["Altitude above mean sea level", _length(path.uav_height_km)],
        [
            "Minimum altitude for the link",
            _length(site_wording.metres_up(result.min_uav_height_km) / 1000),
        ],
        ["Highest ground under any orbit", _length(under.surface_km) if under else "NOT KNOWN"],
        ["Ceiling", _length(flight.ceiling_km)],
        ["True airspeed", _speed(flight.airspeed_m_s)],
        ["Indicated airspeed, in the standard atmosphere", _speed(indicated_m_s)],
        ["Planned wind", _speed(flight.wind_m_s)],
        ["Peak bank", f"{result.flight.bank_deg:.1f}° (limit {flight.max_bank_deg:g}°)"],
        ["Lap time", site_wording.format_lap_time(result.flight.lap_time_s)],
        ["Keep in step", _in_step(scenario)],
        ["On ArduPlane", f"Set NAVL1_LIM_BANK to {flight.max_bank_deg:g}"],
    ]
    return {
        f"UAV {number} of {path.relays}": [
            ["Orbit centre", place],
            *shared,
            ["Links to", f"{names[number - 1]}\n{names[number + 1]}"],
        ]
        for number, place in enumerate(places, 1)
    }


def ground_sheets(scenario: Scenario, result: Evaluation) -> dict[str, Rows]:
    """Return where each site's antenna must point, by the site's title."""
    path, site, sheets = scenario.path, scenario.site, {}
    reference = "the other site" if site.ends is None else "true north"
    for end, hop, antenna, uav in (
        ("source", "uplink", "uplink.tx", 1),
        ("destination", "downlink", "downlink.rx", path.relays),
    ):
        station, tracking = getattr(site, end), getattr(result.flight, end)
        budget = result.hops[hop]
        mast = f", on a {station.mast_m:g} m mast" * (site.terrain is not None)
        gain, beamwidth, _ = antenna_figures(scenario, antenna)
        sheets[site_title(scenario, end)] = [
            *([["Position", _place(station.coordinates)]] if station.coordinates else []),
            [
                "Antenna above mean sea level",
                _length(scenario.value(f"path.{end}_height_km")) + mast,
            ],
            ["Track", f"UAV {uav}, up to {budget.length_km:.1f} km away"],
            [
                "Point first at the orbit's far side, which the UAV passes once a lap "
                f"(azimuth from {reference})",
                "azimuth {:z.1f}°, elevation {:z.1f}°".format(*tracking.far_side_deg),
            ],
            ["Azimuth to cover, clockwise", site_wording.format_azimuth(tracking)],
            ["Elevation to cover", "{:z.1f}° to {:z.1f}°".format(*tracking.elevation_deg)],
            ["Antenna", f"{antenna_kind(scenario, antenna)}; {gain}, beamwidth {beamwidth}"],
            ["Radio", f"{scenario.radio.frequency_ghz:g} GHz, {scenario.weather.polarisation}"],
            [
                f"{hop.capitalize()} at its longest, aligned and at full power",
                f"{budget.power_dbm:z.0f} dBm sent, {budget.received_dbm:z.0f} dBm received",
            ],
        ]
    return sheets


def _in_step(scenario: Scenario) -> str:
    path = scenario.path
    if path.relays == 1:
        return "No: this is the only aircraft"
    if scenario.flight.in_step:
        return "YES: hold the same orbit angle as the others. A loiter does not do this by itself"
    gap_km = path.relay_spacing_km - path.orbit_diameter_km
    if gap_km <= 0:
        return "Not planned, but the orbits OVERLAP: the aircraft can collide"
    return f"No. The next orbit, at the same altitude, passes {_length(gap_km)} from yours"


def _place(place: Coordinates) -> str:
    return f"{format_coordinates(place)}\n{format_sexagesimal(place)}"


def _length(length_km: float) -> str:
    return f"{metres(length_km)} ({length_km * 1000 / constants.foot:z,.0f} ft)"


def _speed(speed_m_s: float) -> str:
    return f"{speed_m_s:.1f} m/s ({speed_m_s / constants.knot:.0f} kt)"
