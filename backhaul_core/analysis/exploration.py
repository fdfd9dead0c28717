"""Everything that the Explore page shows of one scenario."""

from dataclasses import dataclass

from backhaul_core.analysis.chain import Curves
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
MODEL_VERSION = 10


@dataclass(frozen=True)
class Evaluated:
    """A scenario with its verdict, which every page shows."""

    scenario: Scenario
    evaluation: Evaluation
    orbit: OrbitSweep


@dataclass(frozen=True)
class Exploration(Evaluated):
    """The same with Explore's other curves and its map."""

    length: LengthSweep
    region: FeasibleRegion
    shannon: tuple[Curves, Curves] | None
    """With a modem, the curves of both sweeps at Shannon's bound."""


def evaluated(scenario: Scenario, method: MethodLike = DEFAULT_METHOD) -> Evaluated:
    """Compute the verdict alone."""
    orbit = orbit_sweep(scenario, method)
    return Evaluated(scenario, evaluate_orbit(scenario, method, orbit), orbit)


def explore(scenario: Scenario, method: MethodLike = DEFAULT_METHOD) -> Exploration:
    """Compute the whole page."""
    ideal = scenario.radio.modem and scenario.replace({"radio.modem": None})
    return Exploration(
        **vars(evaluated(scenario, method)),
        length=length_sweep(scenario, method),
        region=feasible_region(scenario, method),
        shannon=(orbit_sweep(ideal).curves, length_sweep(ideal).curves) if ideal else None,
    )
