"""A plan in plain words, for the page and the command line alike."""

from backhaul_core.analysis.ground_cautions import mast_cautions
from backhaul_core.reporting.design_wording import ceiling_remark
from backhaul_core.reporting.hardware_wording import modem_title
from backhaul_core.reporting.jitter_wording import measured_note
from backhaul_core.reporting.wording import format_min_rate
from backhaul_core.scenario.editing import MIN_ELEVATIONS
from backhaul_core.scenario.model import Scenario
from backhaul_core.search.offer import Offer, count_of_aircraft
from backhaul_core.search.planner import Plan
from backhaul_core.search.solver import MAX_RELAYS
from backhaul_core.units import kilometres, metres

NO_MARGIN = "This scenario requires no margins, so a plan can be ready with 0 dB and 0 m to spare."
MIN_ELEVATIONS_ON_TERRAIN = (
    "The minimum elevations stand in for terrain. Now that terrain is loaded, they only force the "
    "aircraft higher."
)


def fleet(design: Scenario) -> str:
    """Return the number of aircraft and their altitude."""
    return f"{count_of_aircraft(design.path.relays)} at {metres(design.path.uav_height_km)} AMSL"


def plan_headline(plan: Plan) -> str:
    """Return what the planner found."""
    design, result = plan.scenario, plan.result
    if result.ready:
        wet_db, by_m = result.margin_in_higher_rain_db, design.requirements.rain_height_margin_m
        wet = f" ({wet_db:.1f} dB with the rain {by_m:,g} m higher)" * (
            result.margin_db - wet_db > 0.05
        )
        return (
            f"Plan: {fleet(design)}, with at least {format_min_rate(result)} Mbit/s and "
            f"{result.margin_db:.1f} dB of link margin{wet}."
        )
    at = f"{design.radio.frequency_ghz:g} GHz with {design.path.orbit_diameter_km:g} km orbits"
    none = "No plan is ready" if plan.proven else "No ready plan was found"
    hopeless = (
        " Easing the requirements does not help: check the sites, the antennas and the terrain."
    )
    return f"{none} at {at}, even with {MAX_RELAYS} aircraft." + hopeless * (
        not (plan.alternatives or plan.easings)
    )


def plan_remarks(plan: Plan) -> list[str]:
    """Return lines on what limits a plan."""
    lines = [ceiling_remark(plan.scenario)] * plan.ceiling_binds
    path = plan.scenario.path
    if plan.scenario.flight.ceiling_km < (
        km := max(path.source_height_km, path.destination_height_km)
    ):
        lines.append(f"The aircraft's ceiling is below a site, which is at {metres(km)} AMSL.")
    if not plan.result.ready:
        lines += mast_cautions(plan.scenario)
    if not plan.proven:
        lines.append("A search stopped at its iteration limit, so a better plan may exist.")
    return lines


def offer_groups(plan: Plan) -> dict[str, tuple[Offer, ...]]:
    """Return a plan's offers under their headings."""
    others = "What would need fewer aircraft" if plan.result.ready else "What would give a plan"
    groups = {others: plan.alternatives, "What to ease for a plan": plan.easings}
    return {title: offers for title, offers in groups.items() if offers}


def can_drop_min_elevations(scenario: Scenario) -> bool:
    """Return whether terrain makes the scenario's minimum elevations unnecessary."""
    return scenario.site.terrain is not None and any(map(scenario.value, MIN_ELEVATIONS))


def requirements_line(scenario: Scenario) -> str:
    """Return what a design must meet."""
    required = scenario.requirements
    rate = f"{required.rate_mbit_s:,g} Mbit/s" if required.rate_mbit_s else "any rate"
    return (
        f"{rate}, {required.margin_db:g} dB of link margin, {required.height_margin_m:,g} m of "
        f"height margin, {required.rain_height_margin_m:,g} m of rain-height margin"
    )


def input_lines(scenario: Scenario) -> dict[str, str]:
    """Return a line on each thing that a planner gives."""
    flight, radio, weather = scenario.flight, scenario.radio, scenario.weather
    terrain = scenario.site.terrain
    gases = "ITU gases" if scenario.atmosphere.model == "itu" else "the paper's gas model"
    sky = f"{weather.rain_mm_h:g} mm/h of rain" if weather.rain_mm_h else "no rain"
    sky += ", cloud or fog" * bool(weather.cloud_water_g_m3 and weather.cloud_thickness_km)
    return {
        "sites": f"{kilometres(scenario.path.distance_km)}, "
        f"{terrain.name if terrain else 'no terrain'}",
        "requirements": requirements_line(scenario),
        "aircraft": f"ceiling {metres(flight.ceiling_km)}, {flight.airspeed_m_s:g} m/s, wind "
        f"{flight.wind_m_s:g} m/s, relays {'in' if flight.in_step else 'out of'} step"
        + ", measured jitter"
        * bool(measured_note(scenario)),
        "radio": f"{radio.frequency_ghz:g} GHz, {radio.bandwidth_mhz:,g} MHz wide, "
        f"{modem_title(scenario).partition(',')[0]}, "
        f"{'two' if scenario.uplink.return_power_w else 'one'}-way",
        "weather": f"{sky}, rain height {metres(weather.rain_height_km)}, {gases}",
    }
