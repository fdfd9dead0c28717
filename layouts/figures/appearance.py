"""A finished figure in the dark theme, or enlarged for a projector."""

import re
from typing import Any

from backhaul_core.typing import Json
from layouts import theme

LARGER_TYPE, THICKER_LINES = 1.35, 1.6
# The bulk of a figure, and the colour scales, which suit both themes as they are.
_KEPT = frozenset(
    ["x", "y", "z", "text", "hovertext", "customdata", "colorscale", "images", "meta"]
)
_RGBA = re.compile(r"rgba\((\d+),(\d+),(\d+),")


def restyled(chart: Json, dark: bool, presenting: bool) -> Json:
    """Return the figure in this look."""
    if not (dark or presenting):
        return chart

    def styled(node: Any, name: str, parent: str) -> Any:
        if isinstance(node, dict):
            return {
                key: value if key in _KEPT else styled(value, key, name)
                for key, value in node.items()
            }
        if isinstance(node, list):
            return [styled(each, name, parent) for each in node]
        if dark and isinstance(node, str) and name.endswith("color"):
            return dark_colour(node)
        if presenting and isinstance(node, int | float) and not isinstance(node, bool):
            if name == "size" or parent == "margin":
                return round(node * LARGER_TYPE, 1)
            return node * THICKER_LINES if (parent, name) == ("line", "width") else node
        return node

    result: Json = styled(chart, "", "")
    return result


def dark_colour(colour: str) -> str:
    """Return the dark theme's counterpart of a colour, see-through or not."""
    if match := _RGBA.match(colour):
        solid = dark_colour("#" + bytes(map(int, match.groups())).hex())
        return "rgba({},{},{},".format(*bytes.fromhex(solid[1:])) + colour[match.end() :]
    return theme.DARK.get(colour, colour)
