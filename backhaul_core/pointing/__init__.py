"""Methods: each turns a hop's two antennas into the distribution of its pointing loss."""

import time
from dataclasses import dataclass
from functools import lru_cache

from backhaul_core.pointing import closed_forms, exact, monte_carlo
from backhaul_core.pointing.hop import NamedHops, hop_radios
from backhaul_core.pointing.loss import PointingLoss
from backhaul_core.pointing.method import EXACT, MONTE_CARLO, Method
from backhaul_core.pointing.monte_carlo import SampledLoss
from backhaul_core.progress import Progress, silent
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.link_fields import HOP_NAMES

DEFAULT_METHOD = EXACT
Loss = PointingLoss | SampledLoss


@dataclass(frozen=True)
class Sampling:
    """Monte-Carlo's finished samples. They stand for the method while the antennas stay."""

    method: Method
    losses: dict[str, SampledLoss]
    seconds: float


MethodLike = str | Method | Sampling


def method_of(method: MethodLike) -> Method:
    """Return a method's name and settings. Raises `ScenarioError`."""
    if isinstance(method, Sampling):
        return method.method
    return method if isinstance(method, Method) else _named(str(method))


def hop_losses(scenario: Scenario, method: MethodLike) -> dict[str, Loss]:
    """Return the pointing-loss distribution of each hop in use."""
    chosen, hops = method_of(method), hop_radios(scenario)
    if chosen.name == MONTE_CARLO:
        return dict((method if isinstance(method, Sampling) else _sampled(hops, chosen)).losses)
    if chosen.name == EXACT:
        return {name: exact.hop_loss(*hop) for name, hop in hops}
    return {name: closed_forms.hop_loss(*hop, chosen) for name, hop in hops}


def sample(hops: NamedHops, method: Method, progress: Progress = silent) -> Sampling:
    """Run Monte-Carlo. Each hop has its own stream of the seed."""
    start = time.perf_counter()
    losses: dict[str, SampledLoss] = {}

    def report(drawn: int) -> None:
        share = (len(losses) + drawn / method.samples) / len(hops)
        progress(share, f"Sampling the {hops[len(losses)][0]}")

    for name, hop in hops:
        seed = method.seed, HOP_NAMES.index(name)
        losses[name] = monte_carlo.hop_loss(hop, method.samples, seed, report)
    return Sampling(method, losses, time.perf_counter() - start)


_named = lru_cache(maxsize=8)(Method)
_sampled = lru_cache(maxsize=4)(sample)
