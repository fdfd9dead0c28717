"""Everything that the Explore page shows of one scenario."""

from dataclasses import dataclass

from backhaul_core.analysis.chain import Chain
from backhaul_core.analysis.charted_region import charted_region
from backhaul_core.analysis.evaluation import Evaluation, evaluate_orbit
from backhaul_core.analysis.region import FeasibleRegion
from backhaul_core.analysis.sweeps import (
    LengthSweep,
    OrbitSweep,
    sweep_length,
    sweep_orbit,
)
from backhaul_core.pointing import DEFAULT_METHOD, MethodLike
from backhaul_core.scenario import Scenario
from backhaul_core.typing import Floats

# Part of every cache key. Raise it with any change to a result or to these classes.
MODEL_VERSION = 12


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
    shannon: tuple[Floats, Floats] | None
    """With a modem, the end-to-end capacity of both sweeps at Shannon's bound."""


def evaluated(scenario: Scenario, method: MethodLike = DEFAULT_METHOD) -> Evaluated:
    """Compute the verdict alone."""
    return _evaluated(Chain(scenario, method))


def explore(scenario: Scenario, method: MethodLike = DEFAULT_METHOD) -> Exploration:
    """Compute the whole page."""
    chain, shannon = Chain(scenario, method), None
    view, length = _evaluated(chain), sweep_length(chain)
    if scenario.radio.modem:
        radio = scenario.radio.model_copy(update={"modem": None})
        ideal = Chain(scenario.model_copy(update={"radio": radio}), DEFAULT_METHOD)
        shannon = (
            ideal.end_to_end_capacity(view.orbit.curves.aligned_snr_db),
            ideal.end_to_end_capacity(length.curves.aligned_snr_db),
        )
    region = charted_region(chain, view.orbit.curves)
    return Exploration(**vars(view), length=length, region=region, shannon=shannon)


def _evaluated(chain: Chain) -> Evaluated:
    orbit = sweep_orbit(chain)
    return Evaluated(chain.scenario, evaluate_orbit(chain, orbit), orbit)
