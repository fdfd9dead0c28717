"""A modem's modes."""

from collections.abc import Mapping
from typing import Any

from backhaul_core.errors import ScenarioError, printable, quoted
from backhaul_core.scenario.fields import Group
from backhaul_core.scenario.parameter import Parameter, Slider

MAX_MODES, NAME_CHARACTERS = 32, 40
MODE_PARAMETERS = {
    "snr_db": Parameter("SNR", "", "dB", -30, 60, Slider(-5, 40, 0.5), "The SNR that it needs."),
    "rate_mbit_s": Parameter("Rate", "", "Mbit/s", 0.001, 1e6, Slider(1, 1e4), "What it carries."),
    "backoff_db": Parameter("Back-off", "", "dB", 0, 30, Slider(0, 6, 0.5), "Below full power."),
}
_NOISE = Parameter("Noise power", "", "dBm", -200, 0, Slider(-100, -50, 0.5), "At the receiver.")


class Mode(Group):
    """One modulation and coding."""

    name: str
    snr_db: float
    rate_mbit_s: float
    backoff_db: float = 0.0

    @property
    def required_snr_db(self) -> float:
        """The SNR that it needs, counted at full power."""
        return self.snr_db + self.backoff_db


def read_modes(value: object) -> tuple[Mode, ...] | None:
    """Return a list of modes, or None for Shannon's bound. Errors read on from its name."""
    if value is None:
        return None
    if not isinstance(value, list | tuple) or not 0 < len(value) <= MAX_MODES:
        raise ScenarioError(
            f"must be null or a list of 1 to {MAX_MODES} modes, not {quoted(value)}"
        )
    return tuple(_read_mode(each, number) for number, each in enumerate(value, 1))


def read_noise(value: object) -> float | None:
    """Return a noise power in dBm, or None."""
    return None if value is None else _NOISE.read(value)


def _read_mode(value: object, number: int) -> Mode:
    given: Any = vars(value) if isinstance(value, Mode) else value
    if not isinstance(given, Mapping) or not given.keys() <= Mode.model_fields.keys():
        raise ScenarioError(
            f"mode {number} must have only the fields {', '.join(Mode.model_fields)}"
        )
    name, numbers = given.get("name", f"Mode {number}"), {}
    if not isinstance(name, str) or len(name) > NAME_CHARACTERS:
        raise ScenarioError(
            f"mode {number} must have a name of at most {NAME_CHARACTERS} characters"
        )
    for key, parameter in MODE_PARAMETERS.items():
        try:
            numbers[key] = parameter.read(given.get(key, 0 if key == "backoff_db" else None))
        except ScenarioError as error:
            raise ScenarioError(f"mode {number}: {key} {error}") from None
    return Mode(name=" ".join(printable(name).split()), **numbers)
