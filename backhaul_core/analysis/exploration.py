"""Everything that the Explore page shows of one scenario."""

from dataclasses import dataclass

from backhaul_core.analysis.evaluation import Evaluation, evaluate_orbit
from backhaul_core.analysis.region import FeasibleRegion, feasible_region
from backhaul_core.analysis.sweeps import (
    LengthSweep,
    OrbitSweep,
    length_sweep,
    orbit_sweep,
)
from backhaul_core.pointing import DEFAULT_METHOD, MethodLike
from backhaul_core.scenario import Scenario

# Part of every cache key. Raise it with any change to a result or to these classes.
MODEL_VERSION = 5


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
        evaluation=evaluate_orbit(scenario, method, orbit),
        orbit=orbit,
        length=length_sweep(scenario, method),
        region=feasible_region(scenario, method),
    )
