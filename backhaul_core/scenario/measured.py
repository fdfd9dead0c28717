"""The record of which values came from a flight log."""

from typing import Annotated

from pydantic import BeforeValidator

from backhaul_core.errors import ScenarioError, printable, quoted
from backhaul_core.scenario.fields import Group
from backhaul_core.scenario.site_fields import JOINERS

TRACKING_BANDWIDTH = "flight.tracking_bandwidth_hz"
UAV_ANTENNAS = ("uplink.rx", "crosslink.tx", "crosslink.rx", "downlink.tx")
MEASURED_FIELDS = ("sigma_x_deg", "sigma_y_deg", "mu_x_deg")
SOURCE_CHARACTERS = 200
_KEYS = [f"{antenna}.{name}" for antenna in UAV_ANTENNAS for name in MEASURED_FIELDS]

Values = tuple[tuple[str, float], ...]


def _source(value: object) -> str:
    if not isinstance(value, str) or len(value) > SOURCE_CHARACTERS:
        raise ScenarioError(
            f"must be text of at most {SOURCE_CHARACTERS} characters, not {quoted(value)}"
        )
    return " ".join(printable(value, JOINERS).split())


def _values(pairs: object) -> Values | None:
    if pairs is None:
        return None
    if not isinstance(pairs, list | tuple) or not all(map(_is_pair, pairs)):
        raise ScenarioError(
            'must be null, or a list of pairs such as ["uplink.rx.sigma_x_deg", 0.87], each '
            "with a UAV antenna's sigma_x_deg, sigma_y_deg or mu_x_deg and a number from 0 to 10"
        )
    return tuple({key: float(value) for key, value in pairs}.items()) or None


def _is_pair(pair: object) -> bool:
    match pair:
        case [str(key), int(value) | float(value)]:
            return key in _KEYS and not isinstance(value, bool) and 0 <= value <= 10
    return False


class Measured(Group):
    """What a log gave. A field counts as measured only while it still has that value."""

    source: Annotated[str, BeforeValidator(_source)] = ""
    values: Annotated[Values | None, BeforeValidator(_values)] = None
