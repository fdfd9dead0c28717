"""The fields that make up a design: those that a search may vary."""

import math
from functools import cache

from backhaul_core.physics.antenna import Beam
from backhaul_core.physics.numerics import round_step
from backhaul_core.scenario.editing import CENTRE, HEIGHT, LINKED_ANTENNAS, SPACING
from backhaul_core.scenario.link_fields import HOP_NAMES, TYPE_FIELDS
from backhaul_core.scenario.measured import TRACKING_BANDWIDTH
from backhaul_core.scenario.model import PARAMETERS, Scenario

SIZE_FIELDS = ("nx", "ny", "diameter_m")
"""The fields of an antenna that a search varies. Its pattern has them under the same names."""
PLACEMENT = (CENTRE, HEIGHT, SPACING)
ANTENNAS = tuple(f"{hop}.{end}" for hop in HOP_NAMES for end in ("tx", "rx"))
VARIABLES = (*PLACEMENT, *(f"{antenna}.{side}" for antenna in ANTENNAS for side in SIZE_FIELDS))
MAX_DIAMETER_STEPS, FINEST_DIAMETER_STEP_M = 40, 0.01


def size_keys(scenario: Scenario, antenna: str) -> tuple[str, ...]:
    """Return what a search varies of an antenna: nothing, if it is from a datasheet."""
    return _size_keys(antenna, scenario.value(antenna).type)


def _size_keys(antenna: str, kind: str) -> tuple[str, ...]:
    return tuple(f"{antenna}.{name}" for name in SIZE_FIELDS if name in TYPE_FIELDS[kind])


def variables_in_use(scenario: Scenario) -> list[str]:
    """Return the variables that this number of relays and these antennas have."""
    used = [each for each in ANTENNAS if each.startswith(scenario.path.hop_names)]
    sizes = [key for antenna in used for key in size_keys(scenario, antenna)]
    return [CENTRE, HEIGHT, *[SPACING] * (scenario.path.relays > 1), *sizes]


def unused_keys(scenario: Scenario) -> list[str]:
    """Return the parameters that the scenario's hardware leaves without effect."""
    keys = _unused_with(tuple(scenario.value(antenna).type for antenna in ANTENNAS))
    return [*keys, *["radio.snr_threshold_db"] * (scenario.radio.modem is not None)]


@cache
def _unused_with(types: tuple[str, ...]) -> tuple[str, ...]:
    keys, limits = [], set()
    for antenna, own in zip(ANTENNAS, types, strict=True):
        others = (names for kind, names in TYPE_FIELDS.items() if kind != own)
        keys += [f"{antenna}.{name}" for names in others for name in names]
        limits |= {_limits_key(key) for key in _size_keys(antenna, own)}
    keys += [key for key in PARAMETERS if key.endswith((".0", ".1")) and key[:-2] not in limits]
    return *keys, TRACKING_BANDWIDTH  # it acts only through the values taken from a flight log


def design_values(design: Scenario) -> dict[str, float]:
    """Return what a search sets, so that it can be laid over the scenario that it was run on."""
    keys = ["path.distance_km", "path.relays", *variables_in_use(design)]
    return {key: design.value(key) for key in keys}


def size_limits(scenario: Scenario, key: str) -> tuple[float, float]:
    """Return the smallest and largest value that a search may give an antenna's size."""
    low, high = scenario.value(_limits_key(key))
    return low, high


def size_values(scenario: Scenario, key: str) -> tuple[float, ...]:
    """Return all the values that it may take: every count, or round diameters and both limits."""
    low, high = size_limits(scenario, key)
    if PARAMETERS[key].whole:
        return tuple(range(int(low), int(high) + 1))
    step = round_step(max((high - low) / MAX_DIAMETER_STEPS, FINEST_DIAMETER_STEP_M))
    steps = range(math.ceil(low / step), math.floor(high / step) + 1)
    return tuple(sorted({low, high, *(min(max(round(n * step, 9), low), high) for n in steps)}))


def antenna_size(beam: Beam) -> dict[str, float]:
    """Return the values of those `SIZE_FIELDS` that an antenna has."""
    pattern = beam.pattern
    return {name: getattr(pattern, name) for name in SIZE_FIELDS if hasattr(pattern, name)}


def _limits_key(key: str) -> str:
    place = "ground" if key.startswith(LINKED_ANTENNAS["ground"]) else "uav"
    return f"search.{place}_{'diameter_m' if key.endswith('diameter_m') else 'elements'}"
