"""The Explore page."""

from dataclasses import asdict, dataclass

from dash import html
from dash.development.base_component import Component

from backhaul_core.teaching.glossary import how_to_read
from layouts import theme
from layouts.views import card
from layouts.widgets import Widget


@dataclass(frozen=True)
class Chart:
    """A chart's card."""

    title: str
    short_title: str
    legend: tuple[theme.Stroke, ...] = (*theme.HOPS.values(), theme.PINNED)


CHARTS = {
    "outage-vs-angle": Chart(
        "Outage round the orbit",
        "Outage, orbit",
    ),
    "outage-vs-length": Chart(
        "Outage against uplink length",
        "Outage, length",
    ),
    "side-view": Chart(
        "Side view",
        "Side view",
        (
            *list(theme.HOPS.values())[:3],
            theme.ELEVATION,
        ),
    ),
    "capacity-vs-angle": Chart(
        "Capacity round the orbit",
        "Capacity, orbit",
    ),
    "capacity-vs-length": Chart(
        "Capacity against uplink length",
        "Capacity, length",
    ),
    "feasible-region": Chart(
        "Feasible region: click to move",
        "Feasible region",
        (theme.TARGET, theme.SIGHT),
    ),
}


def charts() -> Component:
    """Return the page's six cards."""
    picker = [{"name": name, "title": chart.short_title} for name, chart in CHARTS.items()]
    cards = [_card(name, chart) for name, chart in CHARTS.items()]
    return html.Div([Widget("ChartPicker", charts=picker), *cards], className="charts")


def _card(name: str, chart: Chart) -> Component:
    header = Widget(
        "ChartHeader",
        chart=name,
        title=chart.title,
        hint=how_to_read(name),
        legend=[asdict(stroke) for stroke in chart.legend],
    )
    return card(name, header)
