"""The verdict and its checks in plain words, for the page, the command line and the report."""

import math

from backhaul_core.analysis.cautions import aircraft_faults
from backhaul_core.analysis.checks import PAPER_CHECKS, failed, is_feasible
from backhaul_core.analysis.evaluation import Evaluation
from backhaul_core.analysis.ground_cautions import mast_cautions
from backhaul_core.analysis.outage_text import format_outage, format_target
from backhaul_core.reporting import site_wording
from backhaul_core.reporting.outage_cause import outage_cause
from backhaul_core.reporting.wording import format_min_rate
from backhaul_core.scenario.editing import HEIGHT
from backhaul_core.scenario.model import PARAMETERS, Scenario
from backhaul_core.units import metres

READY, NOT_READY, INFEASIBLE = "ready", "not-ready", "infeasible"
TITLES = {READY: "Ready", NOT_READY: "Not ready", INFEASIBLE: "Not feasible"}
SIGNS = {READY: "✔", NOT_READY: "⚠", INFEASIBLE: "✖"}
FAULTS = {
    "outage": "outage too high",
    "line_of_sight": "too low",
    "ceiling": "above the ceiling",
    "bank": "bank too steep",
    "wind": "wind too strong",
    "separation": "orbits overlap",
    "margin": "too little link margin",
    "height_margin": "too little height margin",
    "rate": "rate too low",
}
_LONGEST_AT = {"uplink": ", at 180°", "downlink": ", at 0°", "crosslink": ""}
_CAUSE_ORDER = ("line_of_sight", "outage", "wind")  # and then the other checks


def status(checks: dict[str, bool]) -> str:
    """Return `READY`; `NOT_READY` if the link closes but another check fails; or `INFEASIBLE`."""
    return READY if all(checks.values()) else NOT_READY if is_feasible(checks) else INFEASIBLE


def faults_text(checks: dict[str, bool]) -> str:
    """Return the failed checks in a few words, or `ready`."""
    return ", ".join(FAULTS[name] for name in failed(checks)) or "ready"


def explanation(
    result: Evaluation, scenario: Scenario, sentences: dict[str, str] | None = None
) -> list[str]:
    """Return a sentence on each failed check, the main cause first, and then on the link.

    `sentences` are the `check_sentences`, if the caller has them.
    """
    sentences, failing = sentences or check_sentences(result, scenario), failed(result.checks)
    names = [*(name for name in _CAUSE_ORDER if name in failing), *failing, *PAPER_CHECKS]
    names = ["rate"] * scenario.is_modem_too_slow + names + ["rate"] * bool(scenario.radio.modem)
    return [sentences[name] for name in dict.fromkeys(names)] + site_wording.rain_line(
        result, scenario
    )


def shortfall_besides_sight(result: Evaluation, scenario: Scenario) -> str:
    """Return a sentence to append if a design is too low, and climbing would not be enough."""
    if result.line_of_sight_met or result.outage_is_bound or result.margin_db > -0.1:
        return ""
    return f" The link is also {-result.margin_db:.1f} dB short: {outage_cause(result, scenario)}."


def other_cautions(result: Evaluation, scenario: Scenario) -> list[str]:
    """Return the cautions that do not repeat a failed check."""
    if not result.cautions:
        return []
    said = [
        *aircraft_faults(scenario).values(),
        *mast_cautions(scenario) * _is_mast_the_cause(result),
    ]
    return [each for each in result.cautions if each not in said]


def _is_mast_the_cause(result: Evaluation) -> bool:
    return not result.line_of_sight_met and result.terrain_gap_km is None


def check_sentences(result: Evaluation, scenario: Scenario) -> dict[str, str]:
    """Return what each check found. One relay has no separation to check."""
    path, flight, required = scenario.path, scenario.flight, scenario.requirements
    gap_m = (path.relay_spacing_km - path.orbit_diameter_km) * 1000
    above_m = math.floor((path.uav_height_km - result.min_uav_height_km) * 1000 + 1e-6)
    rate = f"The lowest rate round the orbit is {format_min_rate(result)} Mbit/s"
    sentences = {
        "outage": _outage_line(result, scenario),
        "line_of_sight": _sight_line(result, scenario),
        "ceiling": f"The UAV flies at {metres(path.uav_height_km)} AMSL, and the aircraft's "
        f"ceiling is {metres(flight.ceiling_km)}.",
        "bank": f"The peak bank is {result.flight.bank_deg:.1f}°, "
        f"within the limit of {flight.max_bank_deg:g}°.",
        "wind": f"The wind, {flight.wind_m_s:g} m/s, is below "
        f"the airspeed, {flight.airspeed_m_s:g} m/s.",
        "separation": "The relays are assumed to keep in step."
        if flight.in_step
        else f"Neighbouring orbits are {gap_m:,.0f} m apart at their closest.",
        "margin": _margin_line(result, scenario),
        "height_margin": f"The UAV is {above_m:,} m above the minimum altitude"
        f"{_against(required.height_margin_m, 'm', result.checks['height_margin'])}"
        if result.line_of_sight_met
        else "There is no height margin without line of sight.",
        "rate": rate + _against(required.rate_mbit_s, "Mbit/s", result.checks["rate"])
        if result.feasible
        else "The link is down, so it has no rate.",
    }
    if mode := scenario.outage_mode:
        sentences["rate"] = (
            f"The modem's fastest mode carries {mode.rate_mbit_s:,g} Mbit/s, but "
            f"{required.rate_mbit_s:,g} Mbit/s is required."
            if scenario.is_modem_too_slow
            else f"Outage and margin are for {mode.name}, at {mode.rate_mbit_s:,g} Mbit/s"
            + f" ({required.rate_mbit_s:,g} required)" * bool(required.rate_mbit_s)
            + f", which is sent {mode.backoff_db:g} dB below full power" * bool(mode.backoff_db)
            + "."
        )
    faults = aircraft_faults(scenario).items()
    sentences |= {name: fault for name, fault in faults if not result.checks[name]}
    return {
        name: text for name, text in sentences.items() if name != "separation" or path.relays > 1
    }


def _against(required: float, unit: str, holds: bool) -> str:
    if not required:
        return "; none is required."
    return f", {'and' if holds else 'but'} {required:,g} {unit} is required."


def shown_margin_db(margin_db: float, scenario: Scenario) -> float:
    """Return a margin to 0.1 dB, never rounded up to a requirement that it misses."""
    if margin_db < scenario.requirements.margin_db - 1e-3 <= round(margin_db, 1):
        return math.floor(margin_db * 10) / 10
    return round(margin_db, 1)


def _margin_line(result: Evaluation, scenario: Scenario) -> str:
    required, holds = scenario.requirements, result.checks["margin"]
    margin_db = result.margin_in_higher_rain_db
    shown_db = shown_margin_db(margin_db, scenario)
    if margin_db == result.margin_db:
        return f"The link margin is {shown_db:z.1f} dB{_against(required.margin_db, 'dB', holds)}"
    higher = f"With the rain height {required.rain_height_margin_m:,g} m higher, the link"
    if margin_db < 0:
        return f"{higher} is {-shown_db:.1f} dB short of the outage target."
    return f"{higher} margin is {shown_db:z.1f} dB{_against(required.margin_db, 'dB', holds)}"


def margin_size(result: Evaluation, scenario: Scenario) -> str:
    """Return the size of the link margin or of the shortfall, with its unit."""
    size_db = (
        shown_margin_db(result.margin_db, scenario) if result.outage_met else -result.margin_db
    )
    return f"{abs(size_db):.1f} dB" if abs(result.margin_db) >= 0.1 else "less than 0.1 dB"


def _outage_line(result: Evaluation, scenario: Scenario) -> str:
    margin, target = margin_size(result, scenario), format_target(scenario.radio.outage_target)
    if result.outage_is_bound and not result.outage_met:
        return f"No sample was in outage, but they are too few to confirm the {target} target."
    line = f"Link margin {margin}."
    if not result.outage_met:
        cause = outage_cause(result, scenario)
        line = f"The link is {margin} short of the {target} outage target: {cause}."
    where = _LONGEST_AT[result.limiting_hop] if scenario.path.orbit_diameter_km else ""
    combined = _crosslinks_together(result, scenario.path.relays - 1)
    return f"{line} Limiting hop: {result.limiting_hop}{where}.{combined}"


def _crosslinks_together(result: Evaluation, crosslinks: int) -> str:
    """Hops are ranked one by one, which would hide many crosslinks that outweigh the worst."""
    if crosslinks < 2:
        return ""
    crosslink = result.hops["crosslink"]
    if result.limiting_hop == "crosslink" or crosslink.outage_is_bound:
        return ""
    together = 1 - (1 - crosslink.worst_outage) ** crosslinks
    if together <= result.hops[result.limiting_hop].worst_outage:
        return ""
    return f" The {crosslinks} crosslinks combined have a higher outage, {format_outage(together)}."


def _sight_line(result: Evaluation, scenario: Scenario) -> str:
    if result.terrain_gap_km is not None:
        place = site_wording.place_on_path(*result.terrain_gap_km)
        return (
            f"Line of sight cannot be confirmed: the grid has no heights at {place}. "
            "Move the orbit away from that void or edge, or load or fetch more terrain."
        )
    if _is_mast_the_cause(result) and (masts := mast_cautions(scenario)):
        return " ".join(["No line of sight.", *masts])
    height_km, obstacle = scenario.path.uav_height_km, result.obstacle
    above_m = height_km * 1000 - site_wording.metres_up(result.min_uav_height_km)
    altitude = site_wording.format_altitude(result.min_uav_height_km)
    site = result.height_limiting_site
    mask = f"{site}'s {scenario.value(f'path.{site}_min_elevation_deg'):g}° minimum elevation"
    cause = f"The {mask} requires {altitude}."
    by_site_km = scenario.geometry.min_altitude_km(scenario.path.orbit_centre_km)
    if scenario.site.terrain is None and result.min_uav_height_km > by_site_km:
        cause = f"The Earth's curvature under the crosslink requires {altitude}."
    elif not scenario.value(f"path.{site}_min_elevation_deg"):
        cause = f"The {site}'s horizon requires {altitude}."
    is_mask = mask in cause
    if obstacle is not None and site_wording.terrain_sets_min_altitude(result):
        cause = site_wording.terrain_requirement(obstacle)
    if result.line_of_sight_met:
        return f"Line of sight: {max(above_m, 0):z,.0f} m above the minimum altitude. {cause}"
    too_low = f"UAV is {max(-above_m, 1):,.0f} m too low"
    line = f"Below the {mask}. The {too_low}: the minimum altitude is {altitude}."
    if not is_mask or (obstacle is not None and obstacle.least_uav_height_km > height_km):
        line = f"No line of sight: the {too_low}. {cause}"
    if result.min_uav_height_km > PARAMETERS[HEIGHT].high:
        line += " That is out of range: move the orbit nearer, or add relays."
    return line
