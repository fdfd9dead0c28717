"""The fields that make up a design: those that a search may vary."""

from backhaul_core.physics.antenna import Beam
from backhaul_core.scenario.editing import CENTRE, HEIGHT, LINKED_ANTENNAS, SPACING
from backhaul_core.scenario.link_fields import HOP_NAMES
from backhaul_core.scenario.model import Scenario

SIZE_FIELDS = ("nx", "ny")
"""The fields of an antenna that a search varies. Its pattern has them under the same names."""
PLACEMENT = (CENTRE, HEIGHT, SPACING)
ANTENNAS = tuple(f"{hop}.{end}" for hop in HOP_NAMES for end in ("tx", "rx"))
VARIABLES = (*PLACEMENT, *(f"{antenna}.{side}" for antenna in ANTENNAS for side in SIZE_FIELDS))


def variables_in_use(scenario: Scenario) -> list[str]:
    """Return the variables that this number of relays has."""
    unused = () if scenario.path.relays > 1 else ("crosslink", SPACING)
    return [key for key in VARIABLES if not key.startswith(unused)]


def design_values(design: Scenario) -> dict[str, float]:
    """Return what a search sets, so that it can be laid over the scenario that it was run on."""
    keys = ["path.distance_km", "path.relays", *variables_in_use(design)]
    return {key: design.value(key) for key in keys}


def element_limits(scenario: Scenario, antenna: str) -> tuple[int, int]:
    """Return the fewest and most elements on a side of this antenna."""
    search = scenario.search
    return search.ground_elements if antenna in LINKED_ANTENNAS["ground"] else search.uav_elements


def antenna_size(beam: Beam) -> dict[str, float]:
    """Return the values of an antenna's `SIZE_FIELDS`."""
    return {name: getattr(beam.pattern, name) for name in SIZE_FIELDS}
