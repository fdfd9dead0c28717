"""A search's result in plain words, for the page and the command line alike."""

import math
from dataclasses import dataclass

from backhaul_core.analysis.evaluation import Evaluation
from backhaul_core.analysis.min_altitude import altitude_deficit_km
from backhaul_core.reporting import wording
from backhaul_core.reporting.hardware_wording import capacity_unit
from backhaul_core.reporting.verdict_wording import TITLES, explanation, status
from backhaul_core.scenario import PARAMETERS, Scenario
from backhaul_core.scenario.design_variables import (
    PLACEMENT,
    size_keys,
    unused_keys,
    variables_in_use,
)
from backhaul_core.scenario.editing import ANTENNA_NAMES, HEIGHT, LINKED_ANTENNAS
from backhaul_core.scenario.parameter import format_number
from backhaul_core.search.goals import passes
from backhaul_core.search.optimum import Optimum
from backhaul_core.search.solver import CAPACITY_TOLERANCE, MAX_RELAYS
from backhaul_core.search.space import max_height_km, within_limits
from backhaul_core.units import kilometres, metres

THIN_MARGIN_DB = 1.0


@dataclass(frozen=True)
class Row:
    """A line of the comparison, with the variables that it shows."""

    label: str
    value: str
    keys: tuple[str, ...] = ()


def design_rows(scenario: Scenario, result: Evaluation) -> list[Row]:
    """Return a design's variables, and then how it does."""
    used, rows = variables_in_use(scenario), []
    for key in (key for key in PLACEMENT if key in used):
        parameter = PARAMETERS[key]
        label = f"{parameter.label} {parameter.symbol}" + " (AMSL)" * (key == HEIGHT)
        rows.append(
            Row(label, (metres if key == HEIGHT else kilometres)(scenario.value(key)), (key,))
        )
    for antenna, name in ANTENNA_NAMES.items():
        if (keys := size_keys(scenario, antenna)) and keys[0] in used:
            rows.append(Row(name, _size(scenario, keys), keys))
    unit = capacity_unit(scenario)
    mean = (
        unit.number(result.mean_capacity) if scenario.radio.modem else f"{result.mean_capacity:.3f}"
    )
    return [
        *rows,
        Row(f"Mean {unit.title.lower()} ({unit.name})", mean if result.feasible else "–"),
        Row("Worst outage", wording.format_worst_outage(result, scenario)),
        Row("Link margin (dB)", f"{result.margin_db:.2f}"),
        Row("Verdict", TITLES[status(result.checks)]),
    ]


def headline(optimum: Optimum, present: Scenario, now: Evaluation) -> str:
    """Return what the search found, against the present design."""
    result = optimum.result
    if not passes(result.checks):
        found = "is ready within the limits" if optimum.proven else "was found to be ready"
        return f"No design {found}. The closest one {_shortfalls(optimum)}."
    unit = capacity_unit(present)
    achieves = f"The best design achieves {unit.text(result.mean_capacity)}"
    gain = result.mean_capacity - now.mean_capacity
    if not result.ready:
        return f"{achieves}, but is not ready. {explanation(result, optimum.scenario)[0]}"
    if not now.ready:
        return f"{achieves} and is ready, unlike the current one."
    if gain < -CAPACITY_TOLERANCE and not within_limits(present, optimum.locked):
        return f"{achieves}. The current one achieves more, but lies outside the search limits."
    if gain < CAPACITY_TOLERANCE:
        return f"The current design is already the best: {unit.text(now.mean_capacity)}."
    return f"{achieves}, {unit.number(gain)} more than the current one."


def remarks(optimum: Optimum) -> list[str]:
    """Return lines on reach and relays, and on how far to trust the design."""
    path, result = optimum.scenario.path, optimum.result
    relays = count_of_relays(path.relays).capitalize()
    flat = "" if optimum.scenario.site.terrain is None else " over flat ground"
    reach = (
        f"{relays} cannot make a ready link of any length within the search limits and locks."
        if optimum.reach_km is None
        else f"{relays} can reach {format_reach(optimum.reach_km)}{flat}, if optimised for range."
    )
    distance = kilometres(path.distance_km)
    fewest = (
        f"This {distance} link needs more than {MAX_RELAYS} relays."
        if optimum.fewest_relays is None
        else f"This {distance} link needs {count_of_relays(optimum.fewest_relays)}."
    )
    lines = [f"{reach} {fewest}"]
    if optimum.ceiling_binds:
        lines.append(ceiling_remark(optimum.scenario))
    if (
        result.feasible
        and max(result.margin_db, optimum.scenario.requirements.margin_db) < THIN_MARGIN_DB
    ):
        lines.append(
            "The search trades link margin for capacity. To keep a margin, set the required link "
            "margin and search again."
        )
    if not optimum.proven:
        ceiling = optimum.capacity_ceiling
        unit = capacity_unit(optimum.scenario)
        at_most = "" if ceiling is None else f" None exceeds {unit.text(ceiling)}."
        lines.append(
            f"The search stopped at its iteration limit, so a better design may exist.{at_most} "
            "Narrow the limits or lock a variable."
        )
    return lines


def limits_line(scenario: Scenario) -> str:
    """Return the search limits that apply to the scenario's antennas."""
    search, unused = scenario.search, unused_keys(scenario)
    limits = {
        "ground_elements": "{} to {} elements per side on the ground",
        "ground_diameter_m": "dishes of {:g} to {:g} m on the ground",
        "uav_elements": "{} to {} elements per side on a UAV",
        "uav_diameter_m": "dishes of {:g} to {:g} m on a UAV",
    }
    sizes = [
        text.format(*getattr(search, name))
        for name, text in limits.items()
        if f"search.{name}.0" not in unused
    ]
    return f"Limits: {', '.join([*sizes, f'up to {metres(max_height_km(scenario))} AMSL'])}."


def ceiling_remark(design: Scenario) -> str:
    """Return a line for a design that a search has taken up to the ceiling."""
    return f"The aircraft's ceiling, {metres(design.flight.ceiling_km)} AMSL, limits this design."


def count_of_relays(relays: int) -> str:
    """Return `one relay` or `3 relays`."""
    return "one relay" if relays == 1 else f"{relays} relays"


def format_reach(reach_km: float) -> str:
    """Return a reach, rounded down so that it can be flown."""
    decimals = 1 if reach_km >= 10 else 2
    text = f"{math.floor(round(reach_km * 10**decimals, 6)) / 10**decimals:.{decimals}f} km"
    return f"{text} or more" if reach_km >= PARAMETERS["path.distance_km"].high else text


def _shortfalls(optimum: Optimum) -> str:
    result, required, needs = optimum.result, optimum.scenario.requirements, []
    if optimum.scenario.is_modem_too_slow:
        needs.append(f"a modem with a mode of {required.rate_mbit_s:,g} Mbit/s")
    elif not result.checks["margin"]:
        short_db = required.margin_db - result.margin_in_higher_rain_db
        needs.append(f"{math.ceil(short_db * 10) / 10:.1f} dB more margin")
    elif not result.checks["rate"]:
        needs.append(f"{math.ceil(required.rate_mbit_s - result.min_rate_mbit_s):,} Mbit/s more")
    if result.terrain_gap_km is not None:
        needs.append("terrain data: every orbit passes over a void or off the grid")
    elif not result.checks["height_margin"]:
        needs.append(f"{math.ceil(altitude_deficit_km(optimum.scenario) * 1000):,} m more altitude")
    if not result.checks["separation"]:
        needs.append("tighter orbits, to keep the UAVs apart")
    return f"needs {' and '.join(needs)}"


def design_in_brief(design: Scenario) -> str:
    """Return the antennas and the orbit in a few words."""
    path = design.path

    def sizes(title: str, pair: tuple[str, str]) -> list[str]:
        found = dict.fromkeys(
            _size(design, keys) for each in pair if (keys := size_keys(design, each))
        )
        return [f"{title} {' and '.join(found)}"] * bool(found)

    antennas = sizes("UAV antennas", LINKED_ANTENNAS["uav"])
    if path.relays > 1:
        antennas += sizes("crosslink", LINKED_ANTENNAS["crosslink"])
    antennas += sizes("ground", LINKED_ANTENNAS["ground"])
    spacing = [f"{kilometres(path.relay_spacing_km)} apart"] * (path.relays > 1)
    place = f"{kilometres(path.orbit_centre_km)} from the source", *spacing
    return ", ".join([*antennas, *place, f"at {metres(path.uav_height_km)}"])


def _size(scenario: Scenario, keys: tuple[str, ...]) -> str:
    size = " × ".join(format_number(scenario.value(key)) for key in keys)
    return size + " m" * (len(keys) == 1)
