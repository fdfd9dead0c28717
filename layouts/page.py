"""The one layout that holds all pages. The style sheet shows the parts of the present one."""

from dash import dcc, html
from dash.development.base_component import Component

from layouts.controls import controls, method_bar
from layouts.explore import charts
from layouts.shell import FILE_LIMIT, top_bar
from layouts.views import views
from layouts.widgets import Widget, frame

JOBS = ("search", "sampling")
JOB_STORES = ("request", "cancel", "progress", "running", "result")


def layout() -> Component:
    """Return the layout. Its values and charts arrive with the first reply."""
    small_print = Widget("Conditions", more="Noise and SNR threshold are assumptions.")
    results = [
        Widget("Verdict"),
        method_bar(),
        html.Details(
            [
                html.Summary(["Link budget for each hop", small_print]),
                Widget("Budget"),
            ],
            className="budget",
        ),
        charts(),
        html.Div(
            [
                Widget("BestDesign"),
                Widget("SitePanel", **FILE_LIMIT),
                Widget("LessonPanel"),
                Widget("FigurePanel"),
                views(),
            ],
            className="study",
        ),
    ]
    stores = ["request", "reply", *(f"{job}-{store}" for job in JOBS for store in JOB_STORES)]
    return html.Div(
        [
            frame(top_bar(), html.Main(results), controls(), Widget("Notice")),
            *(dcc.Store(id=name) for name in stores),
            dcc.Download(id="download"),
        ],
        className="page",
    )
