"""The record of which values came from a flight log."""

from typing import Annotated

from pydantic import BeforeValidator

from backhaul_core.errors import ScenarioError, printable, quoted
from backhaul_core.scenario.fields import Group, find_parameters
from backhaul_core.scenario.parameter import Parameter, Slider
from backhaul_core.scenario.site_fields import JOINERS, Flight

TRACKING_BANDWIDTH = "flight.tracking_bandwidth_hz"
UAV_ANTENNAS = ("uplink.rx", "crosslink.tx", "crosslink.rx", "downlink.tx")
MEASURED_FIELDS = ("sigma_x_deg", "sigma_y_deg", "mu_x_deg")
SOURCE_CHARACTERS, MAX_CAUTIONS = 200, 5
_BANDWIDTH = dict(find_parameters(Flight))["tracking_bandwidth_hz"]
_COVARIANCE = Parameter("Covariance", "", "", -1e5, 1e5, Slider(0, 1), "In square degrees.")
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


def _bandwidth(value: object) -> float | None:
    return None if value is None else _BANDWIDTH.read(value)


def _covariance(values: object) -> tuple[float, ...] | None:
    if values is None:
        return None
    if not isinstance(values, list | tuple) or len(values) != 9:
        raise ScenarioError("must be null, or a list of 9 numbers")
    return tuple(map(_COVARIANCE.read, values))


def _cautions(texts: object) -> tuple[str, ...] | None:
    if texts is None:
        return None
    if not isinstance(texts, list | tuple) or len(texts) > MAX_CAUTIONS:
        raise ScenarioError(f"must be null, or a list of at most {MAX_CAUTIONS} sentences")
    return tuple(map(_source, texts)) or None


class Measured(Group):
    """What a log gave. A field counts as measured only while it still has that value."""

    source: Annotated[str, BeforeValidator(_source)] = ""
    values: Annotated[Values | None, BeforeValidator(_values)] = None
    bandwidth_hz: Annotated[float | None, BeforeValidator(_bandwidth)] = None
    covariance_deg2: Annotated[tuple[float, ...] | None, BeforeValidator(_covariance)] = None
    """Of the residual's roll, pitch and yaw. It gives the errors on any other orbit."""
    cautions: Annotated[tuple[str, ...] | None, BeforeValidator(_cautions)] = None
