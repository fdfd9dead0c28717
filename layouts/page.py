"""The one layout that holds all pages. A class such as `on-design` shows a part on one page."""

from dash import dcc, html
from dash.development.base_component import Component

from layouts.controls import controls, method_bar
from layouts.explore import charts
from layouts.plan import plan_form
from layouts.shell import top_bar
from layouts.views import views
from layouts.widgets import Widget

JOBS = ("search", "plan", "sampling", "fetch", "log")
PANELS = ("BestDesign", "LessonPanel", "FigurePanel")
JOB_STORES = ("request", "cancel", "progress", "running", "result")


def layout(tile_url: str = "", tile_credit: str = "") -> Component:
    """Return the layout. Its values and charts arrive with the first reply."""
    results = [
        Widget("Verdict"),
        method_bar(),
        html.Details(
            [html.Summary(["Link budget for each hop", Widget("Conditions")]), Widget("Budget")],
            className="budget",
        ),
        html.Div(
            Widget("PlanMap", tileUrl=tile_url, tileCredit=tile_credit),
            id="map-frame",
            className="on-plan plan-map",
        ),
        charts(),
        html.Div([*map(Widget, PANELS), views()], className="study"),
    ]
    stores = ["reply", "scenario", "fixes-request", "fixes", "best-request", "best"]
    stores += [f"{job}-{store}" for job in JOBS for store in JOB_STORES]
    return html.Div(
        [
            top_bar(),
            html.Main(results),
            controls(),
            plan_form(),
            Widget("TerrainImport"),
            Widget("ModeEditor"),
            Widget("ChartDialog"),
            Widget("Notice"),
            *(dcc.Store(id=name) for name in stores),
            dcc.Download(id="download"),
        ],
        className="page",
    )
