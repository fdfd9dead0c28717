"""Weather, terrain and flight in plain words, for the page, the command line and the report."""

import math

from backhaul_core.evaluation import Evaluation
from backhaul_core.flight import Tracking
from backhaul_core.rain_margin import HEAVIEST_MM_H
from backhaul_core.scenario import Scenario
from backhaul_core.terrain.clearance import Obstacle
from backhaul_core.terrain.data import Grid
from backhaul_core.weather.itu import YEAR_PERCENTS

HOURS_A_YEAR = 8766
_WHERE = {
    "source": "is the highest in the source's view",
    "destination": "is the highest in the destination's view",
    "orbit": "lies under an orbit",
    "crosslink": "lies under a crosslink",
}


def conditions(scenario: Scenario) -> str:
    """Return a short line on the weather and the ground that the results are for."""
    weather, terrain = scenario.weather, scenario.site.terrain
    sky = [f"rain of {weather.rain_mm_h:g} mm/h"] * bool(weather.rain_mm_h)
    sky += ["cloud or fog"] * bool(weather.cloud_water_g_m3 and weather.cloud_thickness_km)
    ground = "a flat Earth with no terrain" if terrain is None else "the loaded terrain"
    return f"For {' and '.join(sky) or 'clear air'}, over {ground}."


def rain_line(result: Evaluation) -> list[str]:
    """Return a line on the heaviest rain that the design survives, if it works at all."""
    most_mm_h = result.max_rain_mm_h
    if most_mm_h is None:
        return []
    subject = "It survives" if result.line_of_sight_met else "With line of sight it would survive"
    if most_mm_h >= HEAVIEST_MM_H:
        return [f"{subject} any rain up to {HEAVIEST_MM_H:g} mm/h."]
    line = f"{subject} no rain at all."
    if most_mm_h >= 0.001:
        rate = format_rain(most_mm_h)
        line = f"{subject} rain up to {rate} mm/h, if that falls evenly along the whole link."
    if (percent := result.rain_exceeded_percent) is None:
        return [line]
    if percent <= YEAR_PERCENTS[0] * 1.001:
        return [f"{line} Here it rains harder for under 0.001% of the year (ITU-R P.837)."]
    hours = percent / 100 * HOURS_A_YEAR
    time = f"{float(f'{hours:.2g}'):,g} hours" if hours >= 2 else f"{hours * 60:.0f} minutes"
    return [
        f"{line} Here it rains harder for {float(f'{percent:.2g}'):g}% of the year, "
        f"about {time} (ITU-R P.837)."
    ]


def format_rain(rain_mm_h: float) -> str:
    """Return a rate with two digits, rounded down so that the design does survive it."""
    scale = 10.0 ** (1 - math.floor(math.log10(rain_mm_h)))
    return f"{math.floor(rain_mm_h * scale) / scale:g}"


def place_on_path(along_km: float, across_km: float) -> str:
    """Return where a place lies, seen from the source towards the destination."""
    along = f"{abs(along_km):.1f} km {'from' if along_km > -0.05 else 'behind'} the source"
    if abs(across_km) < 0.05:
        return along
    return f"{along} and {abs(across_km):.1f} km {'right' if across_km > 0 else 'left'} of the path"


def describe_obstacle(obstacle: Obstacle) -> str:
    """Return what an obstacle is and does."""
    place = place_on_path(obstacle.along_km, obstacle.across_km)
    height = f"{obstacle.surface_km * 1000:z,.0f} m above sea level"
    return f"Ground {place}, {height}, {_WHERE[obstacle.cause]}"


def sets_least_height(result: Evaluation) -> bool:
    """Return whether terrain, and not an elevation limit, asks for the least height."""
    obstacle = result.obstacle
    return obstacle is not None and obstacle.least_uav_height_km >= result.min_uav_height_km


def terrain_summary(scenario: Scenario) -> str:
    """Return a line on the terrain that is loaded."""
    terrain = scenario.site.terrain
    if terrain is None:
        return "No terrain: the ground is taken as flat, and only the elevation limits apply."
    if isinstance(terrain, Grid):
        return f"Elevation grid: {terrain.name}"
    return f"Profile: {terrain.name}. Ground beside the path is not known, and is not checked."


def flight_table(result: Evaluation, scenario: Scenario) -> list[list[str]]:
    """Return the flight's figures as rows of label and value."""
    flight, aircraft = result.flight, scenario.flight
    minutes, seconds = divmod(round(flight.lap_time_s), 60)
    flag = " ⚠" * (flight.bank_deg > aircraft.max_bank_deg)
    reference = "the other site" if scenario.site.ends is None else "true north"
    rows = [
        [f"Lap time at {aircraft.airspeed_m_s:g} m/s", f"{minutes} min {seconds:02} s"],
        [f"Bank angle (limit {aircraft.max_bank_deg:g}°)", f"{flight.bank_deg:.1f}°{flag}"],
    ]
    for end, tracking in (("Source", flight.source), ("Destination", flight.destination)):
        rows.append([f"{end} azimuth, from {reference}", _azimuth(tracking)])
        rows.append([f"{end} elevation", "{:z.1f}° to {:z.1f}°".format(*tracking.elevation_deg)])
    return rows


def _azimuth(tracking: Tracking) -> str:
    if tracking.azimuth_deg == (0, 360):
        return "all round"
    return "{:z.1f}° to {:z.1f}°".format(*tracking.azimuth_deg)
