"""A change that is offered to the user."""

from dataclasses import dataclass

from backhaul_core.scenario import Scenario
from backhaul_core.scenario.model import PARAMETERS

SAME_BAND_GHZ = 1.0


@dataclass(frozen=True)
class Offer:
    """Changes that have been checked to make a design ready.

    Attributes
    ----------
    text : str
        What they do, as a short sentence.
    changes : dict of str to float
        New values by dotted name, for `Scenario.replace`.
    """

    text: str
    changes: dict[str, float]


def changed_values(before: Scenario, after: Scenario) -> dict[str, float]:
    """Return the numbers in which two scenarios differ."""
    return {key: after.value(key) for key in PARAMETERS if after.value(key) != before.value(key)}


def count_of_aircraft(relays: int) -> str:
    """Return `one aircraft` or `3 aircraft`."""
    return "one aircraft" if relays == 1 else f"{relays} aircraft"


def needs_other_radios(scenario: Scenario, frequency_ghz: float) -> bool:
    """Return whether a frequency means other equipment, and not just another channel."""
    is_real = scenario.radio.modem is not None or not scenario.has_only_arrays
    return is_real and abs(frequency_ghz - scenario.radio.frequency_ghz) > SAME_BAND_GHZ
