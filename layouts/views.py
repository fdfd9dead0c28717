"""The tabbed views of all pages but Explore, which share one set of cards."""

from dataclasses import asdict, dataclass, field
from typing import cast

from dash import html
from dash.development.base_component import Component

from backhaul_core.scenario import Scenario
from backhaul_core.scenario.parameter import Parameter
from backhaul_core.typing import Json
from layouts import theme
from layouts.reply import CardHeader, PageParts, Stroke
from layouts.teaching.glossary import how_to_read
from layouts.widgets import Widget

Sliders = dict[str, tuple[Parameter, float]]
"""The sliders that are no field of the scenario, each with its value."""
SLOTS = ("view-0", "view-1", "view-2")
BESIDE_CARDS = ("ViewPicker", "OrbitPlayer", "LogPanel")
GRAPH_CONFIG = {
    "displayModeBar": False,
    "showSendToCloud": False,
    "doubleClick": False,
    "showTips": False,
}


@dataclass(frozen=True)
class Card:
    """A chart with its header. `name` finds its help in the glossary, and names its export."""

    name: str
    title: str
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
    scenario: Scenario | None = None
    """What the verdict and the sliders show, if not the user's own scenario."""
    state: PageParts = field(default_factory=PageParts)
    sliders: Sliders = field(default_factory=dict)


def card_header(name: str, title: str, legend: tuple[theme.Stroke, ...]) -> CardHeader:
    """Return what a card's header is drawn from."""
    strokes = [cast("Stroke", asdict(stroke)) for stroke in legend]
    return {"name": name, "title": title, "hint": how_to_read(name), "legend": strokes}


def card(name: str, header: Component) -> Component:
    """Return an empty chart under a header."""
    graph = Widget("Plot", name=name, config=GRAPH_CONFIG)
    return html.Section([header, graph], id=f"{name}-card", className="card")


def views() -> Component:
    """Return the tabs and their cards. assets/js/widgets/views.js fills them from each reply."""
    cards = [
        card(name, Widget("SlotHeader", chart=name, slot=slot)) for slot, name in enumerate(SLOTS)
    ]
    return html.Div(
        [
            Widget("ViewBar"),
            html.Div([*map(Widget, BESIDE_CARDS), *cards], className="view-cards"),
            Widget("ViewTable"),
            Widget("PlanOffers"),
        ],
        className="views",
    )
