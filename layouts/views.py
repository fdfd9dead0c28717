"""The tabbed views of the Design and Models pages, which share one set of cards."""

from dataclasses import dataclass, field

from dash import dcc, html
from dash.development.base_component import Component

from layouts import theme
from layouts.figures.base import Json, blank_figure
from layouts.widgets import Widget

SLOTS = ("view-0", "view-1", "view-2")
GRAPH_CONFIG: dcc.Graph.Config = {
    "displayModeBar": False,
    "showSendToCloud": False,
    "doubleClick": False,
    "showTips": False,
}


@dataclass(frozen=True)
class Card:
    """A chart with its header. `name` goes into the name of an exported file."""

    name: str
    title: str
    hint: str
    figure: Json
    legend: tuple[theme.Stroke, ...] = ()


@dataclass(frozen=True)
class View:
    """What one tab shows: its finding in words, perhaps a table, and up to three charts."""

    cards: list[Card]
    finding: str = ""
    warnings: list[str] = field(default_factory=list)
    table: list[list[str]] = field(default_factory=list)
    stacked: bool = False
    shows_samples: bool = False


def card(name: str, header: Component) -> Component:
    """Return an empty chart under a header."""
    graph = dcc.Graph(id=name, figure=blank_figure(), config=GRAPH_CONFIG, responsive=True)
    return html.Section([header, graph], id=f"{name}-card", className="card")


def views() -> Component:
    """Return the tabs and their cards. assets/widgets_views.js fills them from each reply."""
    cards = [
        card(name, Widget("SlotHeader", chart=name, slot=slot)) for slot, name in enumerate(SLOTS)
    ]
    return html.Div([Widget("ViewBar"), html.Div(cards, className="view-cards")], className="views")
