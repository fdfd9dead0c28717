"""Pieces that every figure is built from."""

import json
import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from backhaul_core.scenario import PARAMETERS
from backhaul_core.typing import Floats, Json
from layouts import theme

Range = tuple[float, float]
ORBIT_ANGLE_TITLE = "Orbit angle θ<sub>R1</sub> (0° is nearest the source)"
ORBIT_MARK_STRIDE = 5


def figure(data: list[Json], x_axis: Json, y_axis: Json, **layout: Any) -> Json:
    """Return a figure in the house style. Margins are fixed, so that the plot never shifts."""
    style = {
        "font": {"family": theme.FONT, "size": 11.5, "color": theme.INK},
        "margin": {"l": 56, "r": 16, "t": 20, "b": 40, "autoexpand": False},
        "paper_bgcolor": theme.PAPER,
        "plot_bgcolor": theme.PAPER,
        "showlegend": False,
        "dragmode": False,
        "hovermode": "closest",
        "xaxis": x_axis,
        "yaxis": y_axis,
        "shapes": [],
        "annotations": [],
    }
    if x_axis.get("title", {}).get("text") == ORBIT_ANGLE_TITLE:
        style["meta"] = {"isOrbitAngle": True}
    return {"data": data, "layout": style | layout}


def orbit_marks(x: Floats, y: float | None = None) -> Json:
    """Return a layout's `meta`: where each UAV is over the half orbit, a row of `x` for each.

    The browser marks the angle that is pointed at there: as a dot at `y`, or else as a line.
    """
    return {"orbitX": rounded(x[:, ::ORBIT_MARK_STRIDE]), "orbitY": y}


def axis(title: str, span: Range, **settings: Any) -> Json:
    """Return a fixed axis."""
    return {
        "title": {"text": title, "font": {"size": 11.5}},
        "type": "linear",
        "range": list(span),
        "fixedrange": True,
        "gridcolor": theme.GRID,
        "linecolor": theme.MUTED,
        "zeroline": False,
        "ticklabeloverflow": "allow",  # measuring each label takes a quarter of a whole redraw
        "tickfont": {"size": 11, "color": theme.MUTED},
    } | settings


@cache
def axis_title(key: str) -> str:
    """Return a parameter as an axis title: words, then symbol and unit."""
    parameter = PARAMETERS[key]
    return f"{parameter.label} {subscripts_html(parameter.symbol)} ({parameter.unit_with_datum})"


def subscripts_html(text: str) -> str:
    """Return text whose symbols, such as `H_u`, have real subscripts."""
    return re.sub(r"_(\w+)", r"<sub>\1</sub>", text)


def colour_bar(title: str) -> Json:
    """Return a slim colour bar."""
    return {
        "title": {"text": title, "side": "right", "font": {"size": 11}},
        "tickfont": {"size": 10, "color": theme.MUTED},
        "ticklabeloverflow": "allow",
        "thickness": 9,
        "outlinewidth": 0,
        "x": 1,  # Plotly's own gap grows with the chart, and pushes the title off a large one
        "xpad": 7,
        "ypad": 0,
    }


def click_data(changes: Mapping[str, float]) -> str:
    """Return a point's `customdata`: the fields that a click on it sets."""
    return json.dumps(changes, separators=(",", ":"))


def level(y: float, line: Json) -> Json:
    """Return a rule across the plot."""
    return {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": y, "y1": y, "line": line}


def rounded(values: ArrayLike, decimals: int = 3) -> list[Any]:
    """Return a list for JSON, with no more digits than a screen shows."""
    numbers: list[Any] = np.asarray(values, dtype=float).round(decimals).tolist()
    return numbers


def drawing(x: Sequence[float | None], y: Sequence[float | None], **style: Any) -> Json:
    """Return a trace that only illustrates: no hover and no legend entry. None breaks a line."""
    trace = {"type": "scatter", "mode": "lines", "hoverinfo": "skip", "showlegend": False}
    return trace | {"x": list(x), "y": list(y)} | style


def area(x: Sequence[float | None], y: Sequence[float | None], colour: str) -> Json:
    """Return filled polygons without an outline."""
    return drawing(x, y, fill="toself", fillcolor=colour, line={"width": 0})


def joined(pieces: Sequence[ArrayLike]) -> tuple[list[float | None], list[float | None]]:
    """Return the x and y of several runs of points as one broken line."""
    x: list[float | None] = []
    y: list[float | None] = []
    for piece in pieces:
        piece_x, piece_y = rounded(np.asarray(piece).T, 4)
        x += [*piece_x, None]
        y += [*piece_y, None]
    return x[:-1], y[:-1]


def label_share(x: float, span: Range) -> float:
    """Return the share of an axis at which a centred label is near `x` but not cut off."""
    return min(max((x - span[0]) / (span[1] - span[0]), 0.25), 0.75)


def inward(x: float, span: Range) -> Json:
    """Return the anchor that keeps a label at `x` inside the plot."""
    share = (x - span[0]) / (span[1] - span[0])
    return {"xanchor": "left" if share < 0.2 else "right" if share > 0.8 else "center"}


def note(text: str, x: float, y: float, colour: str = theme.MUTED, **placing: Any) -> Json:
    """Return a small annotation."""
    font = {"size": 11, "color": colour}
    return {"text": text, "x": x, "y": y, "showarrow": False, "font": font} | placing


def label(text: str, x: float, y: float, colour: str = theme.INK, **placing: Any) -> Json:
    """Return an annotation that stays readable over curves."""
    return note(text, x, y, colour, bgcolor=theme.LABEL_BACKING, **placing)


def top_label(text: str, x: float, colour: str = theme.INK) -> Json:
    """Return an annotation above the plot."""
    return note(text, x, 1, colour, yref="paper", yanchor="bottom")


def vertical(x: float, line: Json) -> Json:
    """Return a vertical line through the plot."""
    return {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1, "line": line}


def band(low: float, high: float, colour: str) -> Json:
    """Return a shaded range of x."""
    shading = {"type": "rect", "x1": high, "fillcolor": colour, "layer": "below"}
    return vertical(low, {"width": 0}) | shading


def curve(stroke: theme.Stroke, x: Sequence[float] | Floats, **more: Any) -> Json:
    """Return a named line that can be hovered."""
    trace = {"type": "scatter", "mode": "lines", "name": stroke.title, "line": stroke.line()}
    return trace | {"x": x} | more


def outline(pieces: Sequence[ArrayLike], stroke: theme.Stroke, width: float | None = None) -> Json:
    """Return runs of points as one line with a legend entry."""
    return drawing(*joined(pieces), line=stroke.line(width), name=stroke.title, showlegend=True)


def markers(points: ArrayLike, symbol: object, size: int, colour: str, **marker: Any) -> Json:
    """Return a marker at each point."""
    marker |= {"symbol": symbol, "size": size, "color": colour}
    return drawing(*joined([points]), mode="markers", marker=marker)
