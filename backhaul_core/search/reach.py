"""How far the present arrays reach with each number of relays."""

from backhaul_core.scenario import Scenario
from backhaul_core.scenario.design_variables import PLACEMENT, VARIABLES
from backhaul_core.search.solver import MAX_RELAYS, Solver

RELAY_COUNTS = range(1, MAX_RELAYS + 1)
ARRAYS = frozenset(VARIABLES) - frozenset(PLACEMENT)


def reach_of_present_arrays(
    scenario: Scenario, locked: frozenset[str]
) -> dict[int, Scenario | None]:
    """Return the longest passing design for each count. Only unlocked lengths move."""
    solver = Solver(scenario, locked | ARRAYS)
    return {relays: solver.longest(relays) for relays in RELAY_COUNTS}
