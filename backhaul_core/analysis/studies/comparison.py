"""One scenario by all four methods."""

import time
from dataclasses import dataclass, replace
from functools import lru_cache

from backhaul_core.analysis.chain import Chain
from backhaul_core.analysis.evaluation import Evaluation, evaluate_orbit
from backhaul_core.analysis.sweeps import OrbitSweep, sweep_orbit
from backhaul_core.pointing import MethodLike, Sampling, closed_forms, exact, method_of
from backhaul_core.pointing.hop import NamedHops, hop_radios
from backhaul_core.pointing.loss import PointingLoss
from backhaul_core.pointing.method import CLOSED_FORMS, EXACT, MONTE_CARLO, Method
from backhaul_core.scenario import Scenario


@dataclass(frozen=True)
class MethodRun:
    """A method's results, and the time that its distributions take with nothing cached."""

    evaluation: Evaluation
    orbit: OrbitSweep
    chain: Chain

    @property
    def seconds(self) -> float:
        """The method's time from cold. Unless it has sampled, that takes another run."""
        method = self.chain.method
        if isinstance(method, Sampling):
            return method.seconds
        return _cold_seconds(hop_radios(self.chain.scenario), method_of(method))


def compare(
    scenario: Scenario, settings: Method, sampling: Sampling | None
) -> dict[str, MethodRun]:
    """Return each method's run by name. Monte-Carlo is there once it has been sampled."""

    def run(method: MethodLike) -> MethodRun:
        chain = Chain(scenario, method)
        orbit = sweep_orbit(chain)
        return MethodRun(evaluate_orbit(chain, orbit), orbit, chain)

    methods = [
        replace(settings, name=name) for name in (EXACT, *CLOSED_FORMS * scenario.has_only_arrays)
    ]
    runs = {each.name: run(each) for each in methods}
    return runs if sampling is None else runs | {MONTE_CARLO: run(sampling)}


@lru_cache(maxsize=64)
def _cold_seconds(hops: NamedHops, method: Method) -> float:
    start = time.perf_counter()
    for _, hop in hops:
        tx, rx = (
            exact.antenna_loss.__wrapped__(antenna)
            if method.name == EXACT
            else closed_forms.antenna_loss.__wrapped__(antenna, method)
            for antenna in (hop.tx, hop.rx)
        )
        PointingLoss(tx.plus(rx), hop.rate)
    return time.perf_counter() - start
