"""Everything that the Explore page shows of one scenario."""

from dataclasses import dataclass

from backhaul_core.evaluation import Evaluation, summarise
from backhaul_core.pointing import DEFAULT_METHOD, MethodLike
from backhaul_core.scenario import Scenario
from backhaul_core.sweeps import (
    FeasibleRegion,
    LengthSweep,
    OrbitSweep,
    feasible_region,
    length_sweep,
    orbit_sweep,
)

# Part of every cache key. Raise it with any change to a result or to these classes.
MODEL_VERSION = 3


@dataclass(frozen=True)
class Exploration:
    """A scenario with its verdict, curves and map."""

    scenario: Scenario
    evaluation: Evaluation
    orbit: OrbitSweep
    length: LengthSweep
    region: FeasibleRegion


def explore(scenario: Scenario, method: MethodLike = DEFAULT_METHOD) -> Exploration:
    """Compute the whole page."""
    orbit = orbit_sweep(scenario, method)
    return Exploration(
        scenario=scenario,
        evaluation=summarise(scenario, method, orbit),
        orbit=orbit,
        length=length_sweep(scenario, method),
        region=feasible_region(scenario, method),
    )
