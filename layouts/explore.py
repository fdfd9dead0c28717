"""The Explore page."""

from dataclasses import asdict, dataclass

from dash import html
from dash.development.base_component import Component

from layouts import theme
from layouts.views import card
from layouts.widgets import Widget


@dataclass(frozen=True)
class Chart:
    """A chart's card."""

    title: str
    short_title: str
    hint: str
    legend: tuple[theme.Stroke, ...] = (*theme.HOPS.values(), theme.PINNED)


CHARTS = {
    "outage-vs-angle": Chart(
        "Outage round the orbit",
        "Outage, orbit",
        "The heavy line must stay under the target. The band on top names the hop most at fault. "
        "The crosslink's line is that of one crosslink. With Monte-Carlo, ▼ is an upper bound "
        "where it saw no outage.",
    ),
    "outage-vs-length": Chart(
        "Outage against uplink length",
        "Outage, length",
        "The UAV slides along the path. The orbit's span must lie within the accepted stretch.",
    ),
    "side-view": Chart(
        "Side view",
        "Side view",
        "Heights are stretched. Beams have each array's half-power width in x, and the UAV is "
        "drawn where the limiting hop is longest. A site cannot see into its shaded wedge.",
        (
            *list(theme.HOPS.values())[:3],
            theme.ELEVATION,
        ),
    ),
    "capacity-vs-angle": Chart(
        "Capacity round the orbit",
        "Capacity, orbit",
        "The link carries what its weakest hop carries. The band on top names that hop.",
    ),
    "capacity-vs-length": Chart(
        "Capacity against uplink length",
        "Capacity, length",
        "The best orbit is centred near where the hops cross. Yellow marks accepted outage.",
    ),
    "feasible-region": Chart(
        "Feasible region: click to move",
        "Feasible region",
        "Coloured designs are feasible; the rest miss the outage target or the line of sight.",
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
        hint=chart.hint,
        legend=[asdict(stroke) for stroke in chart.legend],
    )
    return card(name, header)
