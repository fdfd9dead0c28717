"""The six lessons."""

import numpy as np

from backhaul_core.antenna import beamwidth_deg, peak_gain_dbi
from backhaul_core.atmosphere import gas_db_per_km
from backhaul_core.design_wording import format_reach
from backhaul_core.editing import CENTRE, SPACING, edit
from backhaul_core.evaluation import evaluate
from backhaul_core.outage_text import format_outage
from backhaul_core.scenario import Scenario
from backhaul_core.search.solver import Solver
from backhaul_core.studies.reach import ARRAYS
from backhaul_core.sweeps import feasible_region, glance, length_sweep, orbit_sweep
from backhaul_core.teaching.lesson import Challenge, Lesson, Question
from backhaul_core.weather.water import RainLaw

NX, NY = "uplink.rx.nx", "uplink.rx.ny"
JITTER_X, JITTER_Y = "uplink.rx.sigma_x_deg", "uplink.rx.sigma_y_deg"
HEIGHT, DIAMETER = "path.uav_height_km", "path.orbit_diameter_km"
FREQUENCY, RAIN, RELAYS = "radio.frequency_ghz", "weather.rain_mm_h", "path.relays"
TRIED_GHZ = (35, 60, 94)

Facts = dict[str, object]


def _with(scenario: Scenario, changes: dict[str, float]) -> Scenario:
    """Return the scenario after moving these sliders."""
    for key, value in changes.items():
        scenario = edit(scenario, key, value, frozenset()).scenario
    return scenario


def _halved(start: Scenario) -> Scenario:
    return _with(start, {NX: start.uplink.rx.nx // 2})


def _beam_facts(start: Scenario) -> Facts:
    big, small = start.uplink.rx, _halved(start).uplink.rx
    return {
        "big": big.nx,
        "small": small.nx,
        "jitter": big.sigma_x_deg,
        "gain": peak_gain_dbi(big.nx, big.ny) - peak_gain_dbi(small.nx, small.ny),
        "narrow": beamwidth_deg(big.nx),
        "wide": beamwidth_deg(small.nx),
        "times": glance(start).worst_outage / glance(_halved(start)).worst_outage,
    }


def _trend(before: float, after: float) -> int:
    """Return 0 if it rises, 1 if it hardly changes, and 2 if it falls."""
    return 0 if after > 2 * before else 2 if after < before / 2 else 1


def _orbit_facts(start: Scenario) -> Facts:
    orbit = orbit_sweep(start)
    uplink_km, limits = orbit.curves.length_km["uplink"], orbit.curves.capacity_limit
    turn_deg = orbit.angle_deg[limits.count(limits[0])]
    return {
        "near": uplink_km[0],
        "far": uplink_km[-1],
        "turn": turn_deg,
    }


def _limit_round_orbit(start: Scenario) -> int:
    limits = set(orbit_sweep(start).curves.capacity_limit)
    return 2 if len(limits) > 1 else int(limits == {"downlink"})


def _best_centre_km(start: Scenario) -> float:
    centres_km = np.arange(0, start.path.distance_km, 0.1)
    region = feasible_region(start, orbit_centre_km=centres_km, uav_height_km=start.value(HEIGHT))
    return float(centres_km[region.mean_capacity.argmax()])


def _where_facts(start: Scenario) -> Facts:
    sweep = length_sweep(start)
    ((low_km, high_km),) = sweep.accepted_km
    return {
        "low": low_km,
        "high": high_km,
        "cross": sweep.crossing_km,
        "best": _best_centre_km(start),
        "distance": start.path.distance_km,
        "times": start.uplink.power_w / start.downlink.power_w,
    }


def _best_arrays(start: Scenario) -> tuple[int, int]:
    fewest, most = start.search.uav_elements
    sides = range(fewest, most + 1)
    seen = {(nx, ny): glance(_with(start, {NX: nx, NY: ny})) for nx in sides for ny in sides}
    return max(seen, key=lambda array: (seen[array].feasible, seen[array].mean_capacity))


def _shake_facts(start: Scenario) -> Facts:
    antenna, (nx, ny) = start.uplink.rx, _best_arrays(start)
    return {
        "x": antenna.sigma_x_deg,
        "y": antenna.sigma_y_deg,
        "exact": format_outage(glance(start).worst_outage),
        "closed": format_outage(evaluate(start, "sectors").worst_outage),
        "nx": nx,
        "ny": ny,
    }


def _air_db_per_km(start: Scenario) -> list[float]:
    return [float(gas_db_per_km(start.atmosphere, each, 0.0, 0.0)) for each in TRIED_GHZ]


def _frequency_facts(start: Scenario) -> Facts:
    facts: Facts = {f"f{at}": each for at, each in enumerate(TRIED_GHZ)}
    facts |= {f"air{at}": each for at, each in enumerate(_air_db_per_km(start))}
    rain_db = float(RainLaw(start).db_per_km(start.value(RAIN), 0.0))
    return facts | {"rain": start.value(RAIN), "now": start.value(FREQUENCY), "wet": rain_db}


def _fewest_relays(start: Scenario) -> int:
    solver = Solver(start, ARRAYS | {HEIGHT})
    return next(count for count in range(1, 11) if solver.any_feasible(count))


def _relay_facts(start: Scenario) -> Facts:
    solver = Solver(start, ARRAYS | {HEIGHT})
    one, two = (solver.longest(count) or start for count in (1, 2))
    return {
        "distance": start.path.distance_km,
        "reach": format_reach(one.path.distance_km),
        "added": two.path.distance_km - one.path.distance_km,
    }


LESSONS = {
    "beam": Lesson(
        tab="Beam",
        title="Why a bigger array can be worse",
        text="A drone (UAV) relays a radio link with flat arrays of small antennas, its elements. "
        "More elements focus the beam, so the signal is stronger while the aim is true. But "
        "at the start the aircraft shakes by about {jitter:g}°, and {big} elements make a "
        "beam only {narrow:.1f}° wide at half power. When it slips off, the link drops out: "
        "that is outage.",
        formula="gain ∝ N_x · N_y, but beam width ∝ 1 / N_x",
        scenario=_with(Scenario(), {NX: 24}),
        sliders=(NX, JITTER_X),
        charts=("pattern-cuts", "elements-sweep"),
        facts=_beam_facts,
        question=Question(
            "Halving the array to {small} elements loses {gain:.0f} dB of gain. Outage will…",
            ("rise", "hardly change", "fall"),
            lambda start: _trend(glance(start).worst_outage, glance(_halved(start)).worst_outage),
            "It becomes {times:.0f} times rarer: a beam {wide:.1f}° wide forgives the shaking.",
        ),
        challenge=Challenge(7.0, {JITTER_X: 2}),
    ),
    "orbit": Lesson(
        tab="Orbit",
        title="Around the orbit",
        text="A fixed wing cannot hover, so it circles. The link has two hops: the uplink from the "
        "source, and the downlink to the destination. On the starting orbit the uplink "
        "stretches from {near:.1f} to {far:.1f} km while the downlink shrinks. The link "
        "carries only what its weaker hop carries, and must hold at every angle θ_R1. Play "
        "the orbit, or drag its angle.",
        formula="capacity = min( C_s , C_d )",
        scenario=_with(Scenario(), {DIAMETER: 7, HEIGHT: 3.5}),
        sliders=(DIAMETER, CENTRE),
        charts=("player", "capacity-vs-angle"),
        facts=_orbit_facts,
        question=Question(
            "Which hop limits capacity during one lap?",
            ("the uplink", "the downlink", "each in turn"),
            _limit_round_orbit,
            "On the starting orbit the downlink limits first, and the uplink from {turn:.0f}° on.",
        ),
        challenge=Challenge(0, {DIAMETER: 6}),
    ),
    "where": Lesson(
        tab="Where",
        title="Where to circle",
        text="Slide the UAV along the path: one hop gains what the other loses. Outage meets its "
        "target only while the uplink's length L_s is in the yellow stretch, so the whole "
        "orbit must fit inside it. At the starting height that is {low:.1f} to {high:.1f} km. "
        "Capacity peaks where the two hops carry the same.",
        formula="best L_sc ≈ the L_s at which C_s = C_d",
        scenario=_with(Scenario(), {CENTRE: 8.5}),
        sliders=(CENTRE, HEIGHT),
        charts=("outage-vs-length", "capacity-vs-length"),
        facts=_where_facts,
        question=Question(
            "The source sends {times:g} times the UAV's power. The best orbit lies…",
            ("nearer the source", "half way", "nearer the destination"),
            lambda start: int(
                np.digitize(_best_centre_km(start) / start.path.distance_km, (0.45, 0.55))
            ),
            "The weak downlink needs the short way. At the starting height the best centre is "
            "{best:.1f} of the {distance:g} km, close to where the hops cross at {cross:.1f} km.",
        ),
        challenge=Challenge(7.15, {}),
    ),
    "shake": Lesson(
        tab="Shake",
        title="Shake along one axis",
        text="At the start this aircraft shakes by {x:g}° along its flight and {y:g}° across it. "
        "Each side of the array sets the beam's width along one axis, so each has its own "
        "best size. The two quick formulas of the research paper behind this tool, Sectors "
        "and Rayleigh, take the beam as round and never see N_y make it too narrow. For the "
        "starting array they promise an outage of about {closed}, where it is {exact}.",
        formula="keep N_x · σ_x and N_y · σ_y about equal",
        scenario=_with(Scenario(), {NX: 6, JITTER_Y: 1.5}),
        sliders=(NX, NY, JITTER_Y),
        charts=("outage-over-arrays", "outage-by-method"),
        facts=_shake_facts,
        question=Question(
            "The best feasible array has…",
            ("more elements in x", "as many each way", "more elements in y"),
            lambda start: 1 - int(np.sign(np.subtract(*_best_arrays(start)))),
            "The steadier axis can afford the narrower beam: at the start, {nx} × {ny}.",
        ),
        challenge=Challenge(6.6, {JITTER_Y: 1.5}),
    ),
    "frequency": Lesson(
        tab="Frequency",
        title="Choosing a frequency",
        text="Higher bands have more spectrum to spare, but the air is not clear to them. Oxygen "
        "and water vapour each absorb at their own lines, with windows between. Rain closes "
        "the high ones: at {now:g} GHz, just {rain:g} mm/h takes {wet:.1f} dB from every km. "
        "Here the bandwidth and the element counts stay fixed, so at a lower frequency the "
        "arrays are larger.",
        formula="loss in dB = ( γ_o + γ_w + k · R^α ) · length",
        scenario=_with(Scenario(), {RAIN: 2}),
        sliders=(FREQUENCY, RAIN),
        charts=("gas-attenuation", "frequency-sweep"),
        facts=_frequency_facts,
        question=Question(
            "In clear air, which frequency is absorbed most?",
            ("{f0} GHz", "{f1} GHz", "{f2} GHz"),
            lambda start: int(np.argmax(_air_db_per_km(start))),
            "Oxygen takes {air1:.0f} dB/km at {f1} GHz. At {f2} GHz the air takes only {air2:.1f}.",
        ),
        challenge=Challenge(0, {RAIN: 2, FREQUENCY: 30}),
    ),
    "relays": Lesson(
        tab="Relays",
        title="When one relay is not enough",
        text="With these arrays one UAV spans {reach} at most, and this village is {distance:g} km "
        "away. More UAVs form a chain, joined by crosslinks. But a crosslink shakes at both "
        "ends, and every hop adds its own outage to the sum.",
        formula="P_out ≈ uplink + (M − 1) · crosslink + downlink",
        scenario=Scenario(path={"distance_km": 30, "orbit_centre_km": 13, "uav_height_km": 4.5}),
        sliders=(RELAYS, CENTRE, SPACING),
        charts=("side-view", "outage-vs-angle"),
        facts=_relay_facts,
        question=Question(
            "How many relays does it take?",
            ("two", "three", "four"),
            lambda start: _fewest_relays(start) - 2,
            "A second UAV does not double the reach, but adds only {added:.1f} km.",
        ),
        challenge=Challenge(6.9, {}),
    ),
}
