"""What a search may vary, and over which values."""

import math
from collections.abc import Iterable
from difflib import get_close_matches

import numpy as np

from backhaul_core.arrays import Floats
from backhaul_core.editing import CENTRE, SPACING, TWINS
from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.scenario import HOP_NAMES, PARAMETERS, Antenna, Scenario

HEIGHT = "path.uav_height_km"
PLACEMENT = (CENTRE, HEIGHT, SPACING)
ANTENNAS = tuple(f"{hop}.{end}" for hop in HOP_NAMES for end in ("tx", "rx"))
VARIABLES = (*PLACEMENT, *(f"{antenna}.{side}" for antenna in ANTENNAS for side in ("nx", "ny")))
MOST_ARRAYS = 5000


def read_locks(names: Iterable[str] | str) -> frozenset[str]:
    """Return the variables that names stand for. `uplink.tx`, `uplink` and `path` are groups."""
    locked: set[str] = set()
    for name in [names] if isinstance(names, str) else names:
        plain = str(name).strip().lower()
        found = {key for key in VARIABLES if f".{plain}." in f".{key}."}
        found |= {key for key in VARIABLES if key.startswith(TWINS.get(plain, ()))}
        if not found:
            nearest = get_close_matches(plain[:100], VARIABLES, 1, 0.3)
            raise ScenarioError(
                f"cannot lock {quoted(name)}, which the search does not vary. It varies "
                f"{', '.join(PLACEMENT)}, and each antenna's nx and ny"
                + "".join(f": did you mean {key}?" for key in nearest)
            )
        locked |= found
    return frozenset(locked)


def variables_in_use(scenario: Scenario) -> list[str]:
    """Return the variables that this number of relays has."""
    unused = () if scenario.path.relays > 1 else ("crosslink", SPACING)
    return [key for key in VARIABLES if not key.startswith(unused)]


def element_limits(scenario: Scenario, antenna: str) -> tuple[int, int]:
    """Return the fewest and most elements on a side of this antenna."""
    search = scenario.search
    return search.ground_elements if antenna in TWINS["ground"] else search.uav_elements


def candidates(scenario: Scenario, antenna: str, locked: frozenset[str]) -> tuple[Antenna, ...]:
    """Return every array that an antenna may have."""
    present: Antenna = scenario.value(antenna)
    return tuple(
        present.model_copy(update={"nx": nx, "ny": ny})
        for nx in _counts(scenario, antenna, "nx", locked)
        for ny in _counts(scenario, antenna, "ny", locked)
    )


def check_size(scenario: Scenario, locked: frozenset[str]) -> None:
    """Refuse a search with too many arrays. Antennas with the same choices share theirs."""
    choices = {
        (
            _counts(scenario, antenna, "nx", locked),
            _counts(scenario, antenna, "ny", locked),
            scenario.value(antenna).model_copy(update={"nx": 1, "ny": 1}),
        )
        for antenna in ANTENNAS
    }
    arrays = sum(len(in_x) * len(in_y) for in_x, in_y, _ in choices)
    if arrays > MOST_ARRAYS:
        raise ScenarioError(
            f"the search would try {arrays:,} different arrays, and the limit is {MOST_ARRAYS:,}: "
            "narrow search.ground_elements or search.uav_elements, or lock a count"
        )


def within_limits(scenario: Scenario, locked: frozenset[str]) -> bool:
    """Return whether the present design is one that the search may return."""
    for key in set(variables_in_use(scenario)) - locked - {CENTRE, SPACING}:
        low, high = (
            (0, scenario.search.max_uav_height_km)
            if key == HEIGHT
            else element_limits(scenario, key.rpartition(".")[0])
        )
        if not low <= scenario.value(key) <= high:
            return False
    return True


def step_for(length_km: float) -> float:
    """Return the grid's step: 1 m under 3 km, 10 m under 300 km, and then 100 m."""
    return 0.001 if length_km < 3 else 0.01 if length_km < 300 else 0.1


def grid_km(
    scenario: Scenario, key: str, locked: frozenset[str], most_km: float, step_km: float
) -> Floats:
    """Return a length's values: multiples of the step within its range, and both ends."""
    if key in locked or key not in variables_in_use(scenario):
        return np.array([scenario.value(key)])
    least_km = PARAMETERS[key].low
    most_km = max(min(most_km, PARAMETERS[key].high), least_km)
    multiples_km = np.round(np.arange(math.ceil(most_km / step_km) + 1) * step_km, 9)
    return np.unique(np.clip(multiples_km, least_km, round(most_km, 12)))


def _counts(scenario: Scenario, antenna: str, side: str, locked: frozenset[str]) -> range:
    key = f"{antenna}.{side}"
    fewest, most = [scenario.value(key)] * 2 if key in locked else element_limits(scenario, antenna)
    return range(fewest, most + 1)
