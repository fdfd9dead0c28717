"""The best design alone, with a limit on the work, for a page that follows its sliders."""

from dataclasses import dataclass

from backhaul_core.analysis.evaluation import Evaluation, evaluate
from backhaul_core.progress import Progress, silent
from backhaul_core.scenario import Scenario
from backhaul_core.search.solver import Solver, Tolerances
from backhaul_core.search.space import count_arrays

MAX_ARRAYS = 700
MAX_WORK = 60_000


@dataclass(frozen=True)
class QuickBest:
    """A ready design with its figures, if one was found, and whether the search was complete."""

    scenario: Scenario | None
    result: Evaluation | None
    proven: bool


def quick_best(
    scenario: Scenario, locked: frozenset[str], progress: Progress = silent
) -> QuickBest:
    """Return the ready design with most capacity. A search that is too large is not begun."""
    if count_arrays(scenario, locked) > MAX_ARRAYS:
        return QuickBest(None, None, proven=False)
    solver, relays = Solver(scenario, locked, Tolerances(max_work=MAX_WORK)), scenario.path.relays
    if not solver.can_be_ready():
        return QuickBest(None, None, proven=True)
    solver.prepare(relays, progress)
    best = solver.max_capacity(relays, progress).best
    if best is None:
        return QuickBest(None, None, solver.finished)
    return QuickBest(best.scenario, evaluate(best.scenario), solver.finished)
