"""The numbers in each lesson's text, its right answer, and whether its challenge is met."""

from functools import cache
from typing import Any

import numpy as np

from backhaul_core.analysis.evaluation import evaluate
from backhaul_core.analysis.flight_log.sample import on_sample_flight
from backhaul_core.analysis.outage_text import format_outage
from backhaul_core.analysis.region import feasible_region
from backhaul_core.analysis.sweeps import length_sweep, orbit_sweep, summarise
from backhaul_core.physics.gases import gas_db_per_km
from backhaul_core.physics.rain import RainLaw
from backhaul_core.pointing.strips import sharing_array_sides
from backhaul_core.reporting.design_wording import format_reach
from backhaul_core.reporting.verdict_wording import faults_text
from backhaul_core.scenario import PARAMETERS, Scenario
from backhaul_core.scenario.editing import HEIGHT
from backhaul_core.scenario.measured import TRACKING_BANDWIDTH
from backhaul_core.search.reach import ARRAYS
from backhaul_core.search.solver import Solver
from layouts.teaching.lessons import FREQUENCY, JITTER_X, LESSONS, NX, NY, RAIN, edited

TRIED_GHZ = (35, 60, 94)

Facts = dict[str, Any]


def _beam_facts(start: Scenario) -> Facts:
    halved = edited(start, {NX: start.value(NX) // 2})
    big, small = (each.beam("uplink.rx").pattern for each in (start, halved))
    times = summarise(start).worst_outage / summarise(halved).worst_outage
    return {
        "big": start.value(NX),
        "small": halved.value(NX),
        "jitter": start.value(JITTER_X),
        "gain": big.peak_gain_dbi - small.peak_gain_dbi,
        "narrow": big.beamwidth_deg[0],
        "wide": small.beamwidth_deg[0],
        "times": times,
        "answer": int(np.digitize(times, (0.5, 2))),
    }


def _orbit_facts(start: Scenario) -> Facts:
    orbit = orbit_sweep(start)
    uplink_km, limits = orbit.curves.length_km["uplink"], orbit.curves.capacity_limit
    return {
        "near": uplink_km[0],
        "far": uplink_km[-1],
        "turn": orbit.angle_deg[limits.count(limits[0])],
        "answer": 2 if len(set(limits)) > 1 else int(limits[0] == "downlink"),
    }


def _where_facts(start: Scenario) -> Facts:
    sweep = length_sweep(start)
    ((low_km, high_km),) = sweep.accepted_km
    centres_km = np.arange(0, start.path.distance_km, 0.1)
    region = feasible_region(start, orbit_centre_km=centres_km, uav_height_km=start.value(HEIGHT))
    best_km = float(centres_km[region.mean_capacity.argmax()])
    return {
        "low": low_km,
        "high": high_km,
        "cross": sweep.crossing_km,
        "best": best_km,
        "answer": int(np.digitize(best_km / start.path.distance_km, (0.45, 0.55))),
        "distance": start.path.distance_km,
        "times": start.uplink.power_w / start.downlink.power_w,
    }


@cache
@sharing_array_sides()
def best_arrays(start: Scenario) -> tuple[int, int]:
    """Return N_x and N_y of the feasible UAV array with most capacity."""
    fewest, most = start.search.uav_elements
    sides = range(fewest, most + 1)
    seen = {(nx, ny): summarise(edited(start, {NX: nx, NY: ny})) for nx in sides for ny in sides}
    return max(seen, key=lambda array: (seen[array].feasible, seen[array].mean_capacity))


def _jitter_facts(start: Scenario) -> Facts:
    antenna, (nx, ny) = start.uplink.rx, best_arrays(start)
    return {
        "x": antenna.sigma_x_deg,
        "y": antenna.sigma_y_deg,
        "exact": format_outage(summarise(start).worst_outage),
        "closed": format_outage(evaluate(start, "sectors").worst_outage),
        "nx": nx,
        "ny": ny,
        "answer": 1 - int(np.sign(nx - ny)),
    }


def _frequency_facts(start: Scenario) -> Facts:
    gas = [float(gas_db_per_km(start.atmosphere, each, 0.0, 0.0)) for each in TRIED_GHZ]
    rain = RainLaw(start.value(FREQUENCY), start.weather.polarisation)
    return {
        "f": TRIED_GHZ,
        "gas": gas,
        "rain": start.value(RAIN),
        "now": start.value(FREQUENCY),
        "wet": float(rain.db_per_km(start.value(RAIN), 0.0)),
        "answer": int(np.argmax(gas)),
    }


def _relay_facts(start: Scenario) -> Facts:
    solver = Solver(start, ARRAYS | {HEIGHT})
    one, two = (solver.longest(count) or start for count in (1, 2))
    return {
        "distance": start.path.distance_km,
        "reach": format_reach(one.path.distance_km),
        "added": two.path.distance_km - one.path.distance_km,
        "answer": next(count for count in range(1, 11) if solver.any_passing(count)) - 2,
    }


def _tracker_facts(start: Scenario) -> Facts:
    side, slow_hz = start.value(NX), start.value(TRACKING_BANDWIDTH)
    big, small, fast_hz = side * 3 // 2, side // 2, 4 * slow_hz
    changes = {NX: big, NY: big}, {NX: small, NY: small}, {TRACKING_BANDWIDTH: fast_hz}
    flown = [on_sample_flight(edited(start, each)) for each in ({}, *changes)]
    before, *after = map(summarise, flown)
    helps = [each.ready and each.mean_capacity >= before.mean_capacity for each in after]
    return {
        "side": side,
        "big": big,
        "small": small,
        "slow": slow_hz,
        "fast": fast_hz,
        "wide": start.beam("uplink.rx").pattern.beamwidth_deg[0],
        "jitter": flown[0].value(JITTER_X),
        "calm": flown[-1].value(JITTER_X),
        "kept": after[1].mean_capacity,
        "gained": after[2].mean_capacity,
        "answer": helps.index(True),
    }


_FACTS = {
    "beam": _beam_facts,
    "orbit": _orbit_facts,
    "where": _where_facts,
    "shake": _jitter_facts,
    "frequency": _frequency_facts,
    "relays": _relay_facts,
    "tracker": _tracker_facts,
}


@cache
def lesson_facts(name: str) -> Facts:
    """Return a lesson's numbers, with the index of the right choice as `answer`."""
    return _FACTS[name](LESSONS[name].scenario)


def challenge_steps(name: str, scenario: Scenario) -> list[tuple[str, bool]]:
    """Return each condition of a lesson's challenge in words, and whether it holds."""
    (min_capacity, min_values), now = LESSONS[name].challenge, summarise(scenario)
    steps = [
        (
            "The design is ready" + f" (not yet: {faults_text(now.checks)})" * (not now.ready),
            now.ready,
        )
    ]
    if min_capacity:
        text = f"Mean capacity is {min_capacity:g} bit/s/Hz or more"
        steps.append((text, round(now.mean_capacity, 2) >= min_capacity))
    for key, low in min_values.items():
        text = f"{PARAMETERS[key].label} is {PARAMETERS[key].with_unit(low)} or more"
        steps.append((text, scenario.value(key) >= low))
    return steps
