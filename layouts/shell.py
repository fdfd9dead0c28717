"""What surrounds a page: the document and the top bar."""

import json
from string import Template
from typing import Any

import plotly
from dash import html
from dash.development.base_component import Component

from backhaul_core import __version__
from backhaul_core.formats.files import MAX_FILE_BYTES, TOO_LARGE
from backhaul_core.pointing.method import METHOD_TITLES
from backhaul_core.presets import PRESETS
from backhaul_core.teaching.glossary import SYMBOLS
from layouts.widgets import Widget

PRODUCT_NAME = "UAV Backhaul Planner"
PAGES = {
    "explore": "Explore",
    "design": "Design",
    "models": "Models",
    "site": "Site",
    "learn": "Learn",
}
FILE_LIMIT = {"maxBytes": MAX_FILE_BYTES, "tooLarge": TOO_LARGE}

_DOCUMENT = Template("""<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>
<link rel="icon" href="${root}assets/logo.svg?m=$release">{%css%}
<script id="plotly" defer src="${root}assets/plotly.js?m=$release-$plotly"></script></head>
<body>
<script id="glossary" type="application/json">$glossary</script>
<noscript>This page needs JavaScript.</noscript>
{%app_entry%}
<footer>{%config%}{%scripts%}{%renderer%}</footer>
</body>
</html>""")


def document(root: str) -> str:
    """Return Dash's index template for a site whose path is `root`."""
    return _DOCUMENT.substitute(
        root=root, release=__version__, plotly=plotly.__version__, glossary=json.dumps(SYMBOLS)
    )


def action_button(text: str, action: str, hint: str, **attributes: Any) -> Component:
    """Return a button that sends an action to the server (see callbacks/actions.py)."""
    attributes["data-action"] = action
    return html.Button(text, id=action, title=hint, **attributes)


def top_bar() -> Component:
    """Return the product's name, its pages, and the tools that act on the whole scenario."""
    presets = [{"name": name, "title": preset.title} for name, preset in PRESETS.items()]
    tools = [
        Widget("MethodMenu", methods=list(METHOD_TITLES.items())),
        Widget("PresetMenu", presets=presets),
        action_button("Reset", "reset", "Go back to the default scenario"),
        Widget("UndoButton"),
        action_button(
            "Pin",
            "pin",
            "Keep the present curves as grey ghosts to compare with",
            className="on-explore",
        ),
        action_button("Unpin", "unpin", "Remove the ghosts", className="when-pinned on-explore"),
        action_button("Share", "share", "Copy a link that restores everything on this page"),
        Widget(
            "FileButton",
            id="open",
            type="open",
            text="Open",
            title="Open a scenario JSON file",
            accept=".json,.txt",
            **FILE_LIMIT,
        ),
        action_button("Save", "save", "Save the scenario as a JSON file"),
        action_button("CSV", "csv", "Save the curves as a table", className="on-explore"),
    ]
    return html.Header(
        [
            html.H1(PRODUCT_NAME),
            Widget("Navigation", pages=list(PAGES.items())),
            html.Div(tools, className="tools on-scenario"),
            Widget("LookButtons"),
        ],
        className="top-bar",
    )
