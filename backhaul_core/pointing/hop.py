"""What a method is given for one hop."""

from typing import NamedTuple

from backhaul_core.physics.antenna import Beam
from backhaul_core.physics.rate import Rate
from backhaul_core.scenario import Scenario


class HopRadios(NamedTuple):
    """All that a hop's outage and capacity tables depend on, and so their cache key."""

    tx: Beam
    rx: Beam
    rate: Rate


NamedHops = tuple[tuple[str, HopRadios], ...]


def hop_radios(scenario: Scenario) -> NamedHops:
    """Return each hop in use by name. Unlike a dict, this is hashable."""
    beam, rate = scenario.beam, scenario.radio.rate
    return tuple(
        (hop, HopRadios(beam(f"{hop}.tx"), beam(f"{hop}.rx"), rate))
        for hop in scenario.path.hop_names
    )
