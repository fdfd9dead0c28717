"""Methods: each turns a hop's two antennas into the distribution of its pointing loss."""

from collections.abc import Callable

from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.pointing import exact
from backhaul_core.pointing.loss import PointingLoss
from backhaul_core.scenario import Antenna, Hop

METHODS: dict[str, Callable[[Antenna, Antenna], PointingLoss]] = {"exact": exact.hop_loss}
DEFAULT_METHOD = "exact"


def pointing_loss(hop: Hop, method: str) -> PointingLoss:
    """Return a hop's pointing-loss distribution by the named method."""
    if method not in METHODS:
        raise ScenarioError(f"method must be {' or '.join(METHODS)}, not {quoted(method)}")
    return METHODS[method](hop.tx, hop.rx)
