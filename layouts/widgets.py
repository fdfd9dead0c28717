"""Dash components that assets/widgets_*.js draw.

Dash's own slider clamps a typed value without a word, its number box turns a bad one into None,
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


def frame(*parts: Component) -> Component:
    """Return HTML and widgets as one component.

    Dash visits every component several times for each request, and the page has some hundreds.
    """
    return Widget("Frame", parts=list(parts))
