"""Dash components that the React components in assets/js/widgets/ draw.

Dash's own slider clamps a typed value silently, its number box turns a bad one into None,
and its upload is silent on a large file. These hand the server exactly what the user gave.
"""

from typing import Any

from dash.development.base_component import Component


class Widget(Component):
    """The widget of this name, with these properties."""

    _namespace = "backhaul_widgets"

    def __init__(self, name: str, /, **properties: Any) -> None:
        self._type = name
        self._prop_names = self.available_properties = list(properties)
        self._valid_wildcard_attributes = self.available_wildcard_properties = []
        super().__init__(**properties)  # type: ignore[no-untyped-call]


def menu(name: str, label: str, choices: dict[str, str], other: str = "Custom") -> Component:
    """Return a menu. `name` is its key in the reply, and the type of its action."""
    named = {"id": name, "name": name, "className": f"menu {name}"}
    return Widget("Menu", label=label, choices=choices, other=other, **named)
