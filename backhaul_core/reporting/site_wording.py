"""Weather, terrain and flight in plain words, for the page, the command line and the report."""

import math

from backhaul_core.analysis.evaluation import Evaluation
from backhaul_core.analysis.flight import Tracking
from backhaul_core.analysis.rain_margin import MAX_RAIN_MM_H
from backhaul_core.physics.itu import YEAR_PERCENTS
from backhaul_core.scenario import Scenario
from backhaul_core.terrain.clearance import Obstacle
from backhaul_core.terrain.data import Grid

HOURS_A_YEAR = 8766
_OBSTACLE_ROLES = {
    "source": "limits the source's line of sight",
    "destination": "limits the destination's line of sight",
    "orbit": "lies under an orbit",
    "crosslink": "lies under a crosslink",
}


def conditions(scenario: Scenario) -> str:
    """Return a short line on the weather and the ground that the results are for."""
    weather, terrain = scenario.weather, scenario.site.terrain
    sky = [f"rain of {weather.rain_mm_h:g} mm/h"] * bool(weather.rain_mm_h)
    sky += ["cloud or fog"] * bool(weather.cloud_water_g_m3 and weather.cloud_thickness_km)
    ground = "a smooth Earth with no terrain" if terrain is None else "the loaded terrain"
    return f"For {' and '.join(sky) or 'clear air'}, over {ground}."


def credits(scenario: Scenario) -> list[str]:
    """Return the credit that the scenario's terrain requires, if any."""
    terrain = scenario.site.terrain
    return [terrain.credit] if terrain and terrain.credit else []


def rain_line(result: Evaluation, scenario: Scenario) -> list[str]:
    """Return a line on the rain that the link tolerates, if it closes in dry air."""
    max_mm_h = result.max_rain_mm_h
    if max_mm_h is None:
        return []
    subject = "Tolerates" if result.line_of_sight_met else "With line of sight it would tolerate"
    if max_mm_h >= MAX_RAIN_MM_H:
        return [f"{subject} any rain up to {MAX_RAIN_MM_H:g} mm/h."]
    line = f"{subject} no rain at all."
    if max_mm_h >= 0.001:
        spent = ", with no margin left" * bool(scenario.requirements.margin_db)
        line = f"{subject} rain up to {format_rain(max_mm_h)} mm/h, uniform along the link{spent}."
    if (percent := result.rain_exceeded_percent) is None:
        return [line]
    time = "under 0.001% of the year"
    if percent > YEAR_PERCENTS[0] * 1.001:
        hours = percent / 100 * HOURS_A_YEAR
        time = f"{float(f'{hours:.2g}'):,g} hours" if hours >= 2 else f"{hours * 60:.0f} minutes"
        time = f"{float(f'{percent:.2g}'):g}% of the year, about {time}"
    return [
        f"{line} At the path's midpoint that rate is exceeded for {time} (ITU-R P.837); "
        "a long link fails up to twice as often."
    ]


def format_rain(rain_mm_h: float) -> str:
    """Return a rate with two digits, rounded down so that the design does survive it."""
    scale = 10.0 ** (1 - math.floor(math.log10(rain_mm_h)))
    return f"{math.floor(round(rain_mm_h * scale, 9)) / scale:g}"


def metres_up(height_km: float) -> int:
    """Return a required height in whole metres, rounded up so that it is enough."""
    return math.ceil(round(height_km * 1000, 6))


def format_altitude(height_km: float) -> str:
    """Return a required height, as in `3,750 m AMSL`."""
    return f"{metres_up(height_km):,} m AMSL"


def place_on_path(along_km: float, across_km: float) -> str:
    """Return a position as its distance from the source, and any offset from the path."""
    if math.hypot(along_km, across_km) < 0.1:
        return f"{math.hypot(along_km, across_km) * 1000:.0f} m from the source"
    along = f"{abs(along_km):.1f} km" + " behind the source" * (along_km <= -0.05)
    side = f" ({abs(across_km):.1f} km {'right' if across_km > 0 else 'left'} of the path)"
    return along + side * (abs(across_km) >= 0.05)


def terrain_requirement(obstacle: Obstacle) -> str:
    """Return the altitude that an obstacle requires."""
    place = place_on_path(obstacle.along_km, obstacle.across_km)
    return f"Terrain at {place} requires {format_altitude(obstacle.least_uav_height_km)}."


def describe_obstacle(obstacle: Obstacle) -> str:
    """Return what an obstacle requires, how high it is, and why it matters."""
    height, role = f"{obstacle.surface_km * 1000:z,.0f} m AMSL", _OBSTACLE_ROLES[obstacle.cause]
    return f"{terrain_requirement(obstacle)} The obstacle stands at {height} and {role}."


def terrain_sets_min_altitude(result: Evaluation) -> bool:
    """Return whether terrain, and not a minimum elevation, sets the minimum altitude."""
    obstacle = result.obstacle
    return obstacle is not None and obstacle.least_uav_height_km >= result.min_uav_height_km


def terrain_summary(scenario: Scenario) -> str:
    """Return a line on the terrain that is loaded."""
    terrain = scenario.site.terrain
    if terrain is None:
        return "No terrain: the ground is assumed flat, and only the minimum elevations apply."
    if isinstance(terrain, Grid):
        return f"Elevation grid: {terrain.name}"
    return f"Profile: {terrain.name}. Terrain beside the path is unknown and is not checked."


def flight_table(result: Evaluation, scenario: Scenario) -> list[list[str]]:
    """Return the flight's figures as rows of label and value."""
    flight, aircraft = result.flight, scenario.flight
    flag = " ⚠" * (not result.checks["bank"])
    reference = "the other site" if scenario.site.ends is None else "true north"
    rows = [
        [f"Lap time at {aircraft.airspeed_m_s:g} m/s", format_lap_time(flight.lap_time_s)],
        [f"Peak bank (limit {aircraft.max_bank_deg:g}°)", f"{flight.bank_deg:.1f}°{flag}"],
    ]
    for end, tracking in (("Source", flight.source), ("Destination", flight.destination)):
        rows.append([f"{end} azimuth, from {reference}", format_azimuth(tracking)])
        rows.append([f"{end} elevation", "{:z.1f}° to {:z.1f}°".format(*tracking.elevation_deg)])
    return rows


def format_lap_time(lap_time_s: float | None) -> str:
    """Return a lap time in minutes and seconds."""
    if lap_time_s is None:
        return "none: the wind is too strong"
    return "{} min {:02} s".format(*divmod(round(lap_time_s), 60))


def format_azimuth(tracking: Tracking) -> str:
    """Return the azimuths that a ground antenna sweeps, clockwise."""
    if tracking.azimuth_deg == (0, 360):
        return "full 360°"
    return "{:z.1f}° to {:z.1f}°".format(*tracking.azimuth_deg)
