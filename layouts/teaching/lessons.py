"""The lessons' text, starting scenarios and challenges."""

from typing import NamedTuple

from backhaul_core.scenario import Scenario
from backhaul_core.scenario.editing import CENTRE, HEIGHT, SPACING, edit
from backhaul_core.scenario.measured import TRACKING_BANDWIDTH

NX, NY, DISH = "uplink.rx.nx", "uplink.rx.ny", "uplink.rx.diameter_m"
JITTER_X, JITTER_Y = "uplink.rx.sigma_x_deg", "uplink.rx.sigma_y_deg"
DIAMETER = "path.orbit_diameter_km"
FREQUENCY, RAIN, RELAYS = "radio.frequency_ghz", "weather.rain_mm_h", "path.relays"


class Question(NamedTuple):
    """Something to predict before moving the sliders."""

    text: str
    choices: tuple[str, ...]
    explanation: str


class Challenge(NamedTuple):
    """Asks for a ready design with this capacity, and these fields at these values or more."""

    min_capacity: float
    min_values: dict[str, float]


class Lesson(NamedTuple):
    """Texts name their numbers in braces. callbacks/teaching/lesson_facts.py computes them.

    `sliders` are fields by dotted name. `charts` are names in
    callbacks/teaching/lesson_charts.py, or `player` for the orbit's animation.
    """

    tab: str
    title: str
    text: str
    formula: str
    scenario: Scenario
    sliders: tuple[str, ...]
    charts: tuple[str, ...]
    question: Question
    challenge: Challenge
    open_charts: int = 0
    """How many of the first charts do not give the answer away."""


def edited(scenario: Scenario, changes: dict[str, float]) -> Scenario:
    """Return the scenario after moving these sliders."""
    for key, value in changes.items():
        scenario = edit(scenario, key, value, frozenset()).scenario
    return scenario


LESSONS = {
    "beam": Lesson(
        tab="Beam",
        title="Why a bigger array can be worse",
        text="A drone (UAV) relays a radio link with flat arrays of small antennas, its elements. "
        "More elements focus the beam, so the signal is stronger on boresight. But in "
        "this lesson the pointing jitter is {jitter:g}°, and {big} elements make a "
        "beam only {narrow:.1f}° wide at half power. When the beam misses, the link drops out: "
        "that is outage. A dish makes the same trade.",
        formula="gain ∝ N_x · N_y, but beamwidth ∝ 1 / N_x",
        scenario=edited(Scenario(), {NX: 24, DISH: 0.07}),
        sliders=(NX, DISH, JITTER_X),
        charts=("pattern-cuts", "elements-sweep"),
        open_charts=1,
        question=Question(
            "Halving the array to {small} elements loses {gain:.0f} dB of gain. Outage will…",
            ("rise", "hardly change", "fall"),
            "Outage falls {times:.0f}-fold: a beam {wide:.1f}° wide tolerates the jitter.",
        ),
        challenge=Challenge(7.0, {JITTER_X: 2}),
    ),
    "orbit": Lesson(
        tab="Orbit",
        title="Around the orbit",
        text="A fixed wing cannot hover, so it circles. The link has two hops: the uplink from the "
        "source, and the downlink to the destination. On the starting orbit the uplink "
        "stretches from {near:.1f} to {far:.1f} km while the downlink shrinks. The weaker "
        "hop sets the capacity, and the link must close at every angle θ_R1. Play "
        "the orbit, or drag its angle.",
        formula="capacity = min( C_s , C_d )",
        scenario=edited(Scenario(), {DIAMETER: 7, HEIGHT: 3.5}),
        sliders=(DIAMETER, CENTRE),
        charts=("player", "capacity-vs-angle"),
        question=Question(
            "Which hop limits capacity during one lap?",
            ("the uplink", "the downlink", "each in turn"),
            "On the starting orbit the downlink limits first, and the uplink from {turn:.0f}° on.",
        ),
        challenge=Challenge(0, {DIAMETER: 6}),
    ),
    "where": Lesson(
        tab="Position",
        title="Where to circle",
        text="Slide the UAV along the path: one hop gains what the other loses. Outage meets its "
        "target only while the uplink's length L_s is in the yellow interval, so the whole "
        "orbit must fit inside it. At the starting height that is {low:.1f} to {high:.1f} km. "
        "Capacity peaks where the two hops' capacities are equal.",
        formula="best L_sc ≈ the L_s at which C_s = C_d",
        scenario=edited(Scenario(), {CENTRE: 8.5}),
        sliders=(CENTRE, HEIGHT),
        charts=("outage-vs-length", "capacity-vs-length"),
        question=Question(
            "The source transmits {times:g} times the UAV's power. The best orbit lies…",
            ("nearer the source", "half way", "nearer the destination"),
            "The weaker downlink needs the shorter path. At the starting height the best centre is "
            "{best:.1f} of the {distance:g} km, close to where the hops cross at {cross:.1f} km.",
        ),
        challenge=Challenge(7.15, {}),
    ),
    "shake": Lesson(
        tab="Jitter",
        title="Jitter along each axis",
        text="The jitter starts at {x:g}° in x, along the flight, and {y:g}° in y, across it. "
        "Each side of the array sets the beamwidth along one axis, so each has its own "
        "best size. The two closed forms of the research paper behind this tool, Sectors "
        "and Rayleigh, assume a circular beam and so miss the effect of N_y. For the "
        "starting array they predict an outage of about {closed}; the true value is {exact}.",
        formula="keep N_x · σ_x and N_y · σ_y about equal",
        scenario=edited(Scenario(), {NX: 6, JITTER_Y: 1.5}),
        sliders=(NX, NY, JITTER_Y),
        charts=("outage-over-arrays", "outage-by-method"),
        question=Question(
            "The best feasible array has…",
            ("more elements in x", "the same number in x and y", "more elements in y"),
            "The axis with less jitter can use the narrower beam: here, {nx} × {ny}.",
        ),
        challenge=Challenge(6.6, {JITTER_Y: 1.5}),
    ),
    "frequency": Lesson(
        tab="Frequency",
        title="Choosing a frequency",
        text="Higher bands have more spectrum available, but more attenuation. Oxygen "
        "and water vapour each have absorption lines, with windows between. Rain hits the "
        "high bands hardest: at {now:g} GHz, just {rain:g} mm/h adds {wet:.1f} dB/km. "
        "Here the bandwidth and the element counts stay fixed, so at a lower frequency the "
        "arrays are physically larger.",
        formula="loss in dB = ( γ_o + γ_w + k · R^α ) · length",
        scenario=edited(Scenario(), {RAIN: 2}),
        sliders=(FREQUENCY, RAIN),
        charts=("gas-attenuation", "frequency-sweep"),
        question=Question(
            "In clear air, which frequency is absorbed most?",
            ("{f[0]} GHz", "{f[1]} GHz", "{f[2]} GHz"),
            "Oxygen absorption gives {gas[1]:.0f} dB/km at {f[1]} GHz, against only "
            "{gas[2]:.1f} dB/km at {f[2]} GHz.",
        ),
        challenge=Challenge(0, {RAIN: 2, FREQUENCY: 30}),
    ),
    "relays": Lesson(
        tab="Relays",
        title="When one relay is not enough",
        text="With these arrays one UAV spans {reach} at most, and this village is {distance:g} km "
        "away. More UAVs form a chain, joined by crosslinks. But a crosslink has jitter at both "
        "ends, and every hop adds its own outage to the sum.",
        formula="P_out ≈ uplink + (M − 1) · crosslink + downlink",
        scenario=Scenario(path={"distance_km": 30, "orbit_centre_km": 13, "uav_height_km": 4.5}),
        sliders=(RELAYS, CENTRE, SPACING),
        charts=("side-view", "outage-vs-angle"),
        open_charts=1,
        question=Question(
            "How many relays does it take?",
            ("two", "three", "four"),
            "A second UAV does not double the reach, but adds only {added:.1f} km.",
        ),
        challenge=Challenge(6.9, {}),
    ),
    "tracker": Lesson(
        tab="Tracker",
        title="Why the tracker's speed matters more than the antenna's size",
        text="Gusts rock the aircraft, and a tracker turns the antenna back. It cancels slow "
        "motion, but misses what is faster than its bandwidth. What it misses is the jitter. "
        "Here the motion is a made-up flight, not a real log. A {slow:g} Hz tracker leaves "
        "{jitter:.1f}° of it, too much for the {wide:.1f}° beam of {side} × {side} elements.",
        formula="only sway slower than the tracker is cancelled",
        scenario=edited(Scenario(), {NX: 18, NY: 18, TRACKING_BANDWIDTH: 0.25}),
        sliders=(TRACKING_BANDWIDTH, NX, NY),
        charts=("tracker-sweep", "elements-sweep"),
        question=Question(
            "Which change makes the link ready, and loses no capacity?",
            ("{big} × {big} elements", "{small} × {small} elements", "a {fast:g} Hz tracker"),
            "The faster tracker cuts the jitter to {calm:.1f}° and gives {gained:.1f} bit/s/Hz. "
            "The small array is ready too, but with only {kept:.1f}: "
            "size just trades gain for outage.",
        ),
        challenge=Challenge(8.0, {}),
    ),
}
