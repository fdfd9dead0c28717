"""Methods: each turns a hop's two antennas into the distribution of its pointing loss."""

import time
from dataclasses import dataclass
from functools import lru_cache

from backhaul_core.pointing import closed_forms, exact, monte_carlo
from backhaul_core.pointing.loss import PointingLoss
from backhaul_core.pointing.method import EXACT, MONTE_CARLO, Method
from backhaul_core.pointing.monte_carlo import SampledLoss
from backhaul_core.progress import Progress, silent
from backhaul_core.scenario import HOP_NAMES, Antenna, Scenario

DEFAULT_METHOD = EXACT
Loss = PointingLoss | SampledLoss
Ends = tuple[tuple[str, Antenna, Antenna], ...]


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
    chosen, ends = method_of(method), hop_ends(scenario)
    if chosen.name == MONTE_CARLO:
        return dict((method if isinstance(method, Sampling) else _sampled(ends, chosen)).losses)
    if chosen.name == EXACT:
        return {name: exact.hop_loss(tx, rx) for name, tx, rx in ends}
    return {name: closed_forms.hop_loss(tx, rx, chosen) for name, tx, rx in ends}


def hop_ends(scenario: Scenario) -> Ends:
    """Return all that the distributions depend on: the hops in use, with their antennas."""
    hops = ((name, getattr(scenario, name)) for name in scenario.path.hop_names)
    return tuple((name, hop.tx, hop.rx) for name, hop in hops)


def sample(ends: Ends, method: Method, progress: Progress = silent) -> Sampling:
    """Run Monte-Carlo. Each hop has its own stream of the seed."""
    start = time.perf_counter()
    losses: dict[str, SampledLoss] = {}

    def report(drawn: int) -> None:
        share = (len(losses) + drawn / method.samples) / len(ends)
        progress(share, f"Sampling the {ends[len(losses)][0]}")

    for name, tx, rx in ends:
        seed = method.seed, HOP_NAMES.index(name)
        losses[name] = monte_carlo.hop_loss(tx, rx, method.samples, seed, report)
    return Sampling(method, losses, time.perf_counter() - start)


_named = lru_cache(maxsize=8)(Method)
_sampled = lru_cache(maxsize=4)(sample)
