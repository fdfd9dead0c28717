"""A view's own choices, such as the parameter to vary. The address holds them as text."""

from collections.abc import Mapping

from backhaul_core.errors import ScenarioError
from backhaul_core.scenario.parameter import Parameter, format_number
from layouts.reply import Choice, Control


class Options:
    """Reads choices, and notes each one that is read so that the page can offer its control."""

    def __init__(self, given: Mapping[str, object]) -> None:
        self._given = {name: str(value) for name, value in given.items()}
        self.controls: list[Control] = []

    def choice(
        self,
        name: str,
        label: str,
        titles: Mapping[str, str],
        default: str | None = None,
        groups: Mapping[str, str] | None = None,
    ) -> str:
        """Return the chosen key of `titles`; the default, or else the first, if it has gone."""
        value = next(key for key in (self._given.get(name), default, *titles) if key in titles)
        assert value is not None
        choices: list[Choice] = [
            {"value": key, "title": title, "group": groups[key] if groups else ""}
            for key, title in titles.items()
        ]
        self.controls.append({"name": name, "label": label, "value": value, "choices": choices})
        return value

    def number(self, name: str, label: str, parameter: Parameter, automatic: float) -> float | None:
        """Return a typed number, or None if the box is empty or holds one that is refused."""
        text, shown = self._given.get(name, "").strip(), format_number(automatic)
        control: Control = {"name": name, "label": label, "value": text, "placeholder": shown}
        self.controls.append(control)
        try:
            return parameter.read(text) if text else None
        except ScenarioError as error:
            control["error"] = f"{parameter.label} “{label}” {error}. The chart uses {shown}."
            return None
