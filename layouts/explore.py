"""The Explore page."""

from collections.abc import Callable
from dataclasses import dataclass

from dash import html
from dash.development.base_component import Component

from backhaul_core.analysis.exploration import Exploration
from backhaul_core.typing import Json
from layouts import theme
from layouts.figures import curves
from layouts.figures.axes import Axes
from layouts.figures.region import feasible_region_map
from layouts.figures.side_view import side_view
from layouts.views import card, card_header
from layouts.widgets import Widget


@dataclass(frozen=True)
class Chart:
    """A chart's card."""

    title: str
    short_title: str
    legend: tuple[theme.Stroke, ...] = (*theme.HOPS.values(), theme.PINNED)


_CAPACITY_LEGEND = (*theme.HOPS.values(), theme.SHANNON, theme.PINNED)
CHARTS = {
    "outage-vs-angle": Chart("Outage round the orbit", "Outage vs angle"),
    "outage-vs-length": Chart("Outage against uplink length", "Outage vs length"),
    "side-view": Chart("Side view", "Side view", (*list(theme.HOPS.values())[:3], theme.ELEVATION)),
    "capacity-vs-angle": Chart("Capacity round the orbit", "Capacity vs angle", _CAPACITY_LEGEND),
    "capacity-vs-length": Chart(
        "Capacity against uplink length", "Capacity vs length", _CAPACITY_LEGEND
    ),
    "feasible-region": Chart(
        "Feasible region: click to move",
        "Feasible region",
        (theme.TARGET, theme.SIGHT, theme.NOT_READY_ZONE),
    ),
}

SLIDES = {
    "Round the orbit": ("outage-vs-angle", "capacity-vs-angle"),
    "Along the path": ("outage-vs-length", "capacity-vs-length"),
    "Where to fly": ("side-view", "feasible-region"),
}
"""The pairs of presentation mode. Any other chart shows alone."""

BUILDERS: dict[str, Callable[[Exploration, Exploration | None, Axes], Json]] = {
    "outage-vs-angle": curves.outage_vs_angle,
    "outage-vs-length": curves.outage_vs_length,
    "capacity-vs-angle": curves.capacity_vs_angle,
    "capacity-vs-length": curves.capacity_vs_length,
    "side-view": lambda view, pinned, axes: side_view(view, axes),
    "feasible-region": feasible_region_map,
}


def charts() -> Component:
    """Return the page's six cards."""
    picker = [
        {"ids": [f"{name}-card"], "title": chart.short_title} for name, chart in CHARTS.items()
    ]
    pairs = [
        {"ids": [f"{name}-card" for name in names], "title": title}
        for title, names in SLIDES.items()
    ]
    shown = {each for pair in SLIDES.values() for each in pair}
    pairs += [each for name, each in zip(CHARTS, picker, strict=True) if name not in shown]
    headers = {name: card_header(name, each.title, each.legend) for name, each in CHARTS.items()}
    cards = [card(name, Widget("ChartHeader", chart=name, **headers[name])) for name in CHARTS]
    return html.Div(
        [Widget("ExplorePicker", single=picker, pairs=pairs), *cards], className="charts on-explore"
    )
