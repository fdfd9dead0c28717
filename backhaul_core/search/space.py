"""What a search may vary, and over which values."""

import math
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache
from itertools import product

import numpy as np

from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.physics.antenna import Beam
from backhaul_core.scenario import PARAMETERS, Scenario
from backhaul_core.scenario.design_variables import (
    ANTENNAS,
    PLACEMENT,
    VARIABLES,
    size_keys,
    size_limits,
    size_values,
    variables_in_use,
)
from backhaul_core.scenario.editing import CENTRE, HEIGHT, LINKED_ANTENNAS, SPACING
from backhaul_core.scenario.link_fields import Antenna
from backhaul_core.typing import Floats

MAX_ARRAYS = 5000
NEAR_CEILING_KM = 0.025  # the search's tolerance lets it stop a step or two short


def read_locks(names: Iterable[str] | str) -> frozenset[str]:
    """Return the variables that names stand for. `uplink.tx`, `uplink` and `path` are groups."""
    locked: set[str] = set()
    for name in [names] if isinstance(names, str) else names:
        plain = str(name).strip().lower()
        found = {key for key in VARIABLES if f".{plain}." in f".{key}."}
        found |= {key for key in VARIABLES if key.startswith(LINKED_ANTENNAS.get(plain, ()))}
        if not found:
            nearest = get_close_matches(plain[:100], VARIABLES, 1, 0.3)
            raise ScenarioError(
                f"cannot lock {quoted(name)}, which the search does not vary. It varies "
                f"{', '.join(PLACEMENT)}, and each antenna's nx, ny and diameter_m"
                + "".join(f": did you mean {key}?" for key in nearest)
            )
        locked |= found
    return frozenset(locked)


def candidates(scenario: Scenario, antenna: str, locked: frozenset[str]) -> tuple[Beam, ...]:
    """Return every pattern that an antenna may have."""
    fields, choices = scenario.value(antenna), _sizes(scenario, antenna, locked)
    names = tuple(key.rpartition(".")[2] for key in size_keys(scenario, antenna))
    return _sized(fields, names, choices, 1000 * scenario.radio.wavelength_km)


@lru_cache(maxsize=4)  # linked antennas have the same candidates
def _sized(
    fields: Antenna,
    names: tuple[str, ...],
    choices: tuple[tuple[float, ...], ...],
    wavelength_m: float,
) -> tuple[Beam, ...]:
    sized = (
        fields.model_copy(update=dict(zip(names, each, strict=True))) for each in product(*choices)
    )
    return tuple(each.beam(wavelength_m) for each in sized)


def count_arrays(scenario: Scenario, locked: frozenset[str]) -> int:
    """Return how many antennas a search tries. Those with the same choices share theirs."""
    choices = {(_sizes(scenario, each, locked), scenario.beam(each)[1:]) for each in ANTENNAS}
    return sum(math.prod(map(len, counts)) for counts, _ in choices)


def check_size(scenario: Scenario, locked: frozenset[str]) -> None:
    """Refuse a search with too many arrays."""
    if (arrays := count_arrays(scenario, locked)) > MAX_ARRAYS:
        raise ScenarioError(
            f"the search would try {arrays:,} different arrays, and the limit is {MAX_ARRAYS:,}: "
            "narrow search.ground_elements or search.uav_elements, or lock an element count"
        )


def max_height_km(scenario: Scenario) -> float:
    """Return the highest orbit that a search may choose."""
    return min(scenario.search.max_uav_height_km, scenario.flight.ceiling_km)


def at_ceiling(design: Scenario, locked: frozenset[str]) -> bool:
    """Return whether a search has taken a design as high as the aircraft can fly."""
    return (
        HEIGHT not in locked
        and design.flight.ceiling_km - design.path.uav_height_km < NEAR_CEILING_KM
    )


def within_limits(scenario: Scenario, locked: frozenset[str]) -> bool:
    """Return whether the present design is one that the search may return."""
    for key in set(variables_in_use(scenario)) - locked - {CENTRE, SPACING}:
        low, high = (0, max_height_km(scenario)) if key == HEIGHT else size_limits(scenario, key)
        if not low <= scenario.value(key) <= high:
            return False
    return True


def step_for(length_km: float) -> float:
    """Return the grid's step: 1 m under 3 km, 10 m under 300 km, and then 100 m."""
    return 0.001 if length_km < 3 else 0.01 if length_km < 300 else 0.1


def grid_km(
    scenario: Scenario, key: str, locked: frozenset[str], max_km: float, step_km: float
) -> Floats:
    """Return a length's values: multiples of the step within its range, and both ends."""
    if key in locked or key not in variables_in_use(scenario):
        return np.array([scenario.value(key)])
    min_km = PARAMETERS[key].low
    max_km = max(min(max_km, PARAMETERS[key].high), min_km)
    multiples_km = np.round(np.arange(math.ceil(max_km / step_km) + 1) * step_km, 9)
    return np.unique(np.clip(multiples_km, min_km, round(max_km, 12)))


def _sizes(
    scenario: Scenario, antenna: str, locked: frozenset[str]
) -> tuple[tuple[float, ...], ...]:
    return tuple(
        (scenario.value(key),) if key in locked else size_values(scenario, key)
        for key in size_keys(scenario, antenna)
    )
