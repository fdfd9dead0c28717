"""Scenarios to start from."""

from dataclasses import dataclass

from backhaul_core.editing import TWINS
from backhaul_core.scenario import Scenario


@dataclass(frozen=True)
class Preset:
    """A named scenario, with what the paper says of it."""

    title: str
    scenario: Scenario
    note: str = ""


def _square(group: str, elements: int) -> dict[str, float]:
    """The paper's quoted capacities fit square UAV arrays, although its text says N_y = 18."""
    return {f"{antenna}.{side}": elements for antenna in TWINS[group] for side in ("nx", "ny")}


_TWO_RELAYS = {"path.relays": 2, "path.distance_km": 25, "path.relay_spacing_km": 6.5}

PRESETS = {
    "default": Preset("Default", Scenario()),
    "paper-one-relay": Preset(
        "Paper: one relay, 8×8 arrays",
        Scenario().replace(_square("uav", 8) | {"path.orbit_centre_km": 10}),
        "The paper quotes 5.3 bit/s/Hz, and finds it feasible.",
    ),
    "paper-one-relay-best": Preset(
        "Paper: one relay, 12×12 arrays",
        Scenario().replace(_square("uav", 12)),
        "The paper quotes 6.6 bit/s/Hz and finds it feasible; this model does not.",
    ),
    "paper-two-relays": Preset(
        "Paper: two relays, 25 km",
        Scenario().replace(_square("uav", 12) | _square("crosslink", 10) | _TWO_RELAYS),
        "The paper quotes 5.72 bit/s/Hz and finds it feasible; this model does not.",
    ),
}
