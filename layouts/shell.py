"""What surrounds a page: the document and the top bar."""

import json
from pathlib import Path
from typing import Any

import plotly
from dash import html
from dash.development.base_component import Component
from jinja2 import Template

from backhaul_core import __version__
from backhaul_core.pointing.method import METHOD_TITLES
from backhaul_core.readers.files import MAX_FILE_BYTES, TOO_LARGE
from backhaul_core.scenario.presets import PRESETS
from layouts.reply import PageConfig
from layouts.teaching.glossary import SYMBOLS
from layouts.widgets import Widget, menu

PRODUCT_NAME = "UAV Backhaul Planner"
PAGES = {
    "explore": "Explore",
    "design": "Design",
    "models": "Models",
    "plan": "Plan",
    "learn": "Learn",
}
OLD_PAGES = {"site": "plan"}
"""Addresses of earlier releases, and the pages that they open."""

ASSETS = Path(__file__).parents[1] / "assets"
_DOCUMENT = Template(Path(__file__).with_name("document.html").read_text(encoding="utf-8"))
# Our scripts are modules, which run after Dash's own. It must wait for their widgets.
START_RENDERER = 'addEventListener("DOMContentLoaded", () => new DashRenderer());'


def document(root: str, **dash_parts: str) -> str:
    """Return the HTML document of a site whose path is `root`, with Dash's parts in place."""
    config = PageConfig(
        root=root,
        pages=PAGES,
        oldPages=OLD_PAGES,
        symbols=SYMBOLS,
        maxBytes=MAX_FILE_BYTES,
        version=__version__,
        tooLarge=TOO_LARGE,
    )
    # An import map gives each module's address its time of change, so that browsers may cache it.
    paths = {
        f"{root}assets/{each.relative_to(ASSETS).as_posix()}": each
        for each in ASSETS.glob("js/**/*.js")
    }
    modules = {url: f"{url}?m={path.stat().st_mtime}" for url, path in paths.items()}
    version = f"{__version__}-{plotly.__version__}"
    ours = {"page": config, "page_json": json.dumps(config), "modules": modules}
    return str(_DOCUMENT.render(ours, version=version, **dash_parts))


def action_button(text: str, action: str, hint: str, **attributes: Any) -> Component:
    """Return a button that sends an action to the server (see callbacks/actions.py)."""
    attributes["data-action"] = action
    return html.Button(text, id=action, title=hint, **attributes)


def top_bar() -> Component:
    """Return the product's name, its pages, and the tools that act on the whole scenario."""
    tools = [
        menu("method", "Method", METHOD_TITLES, other=""),
        menu("preset", "Preset", {name: preset.title for name, preset in PRESETS.items()}),
        action_button("Reset", "reset", "Go back to the default scenario"),
        Widget("UndoRedo"),
        action_button(
            "Pin", "pin", "Keep the current curves in grey for comparison", className="on-explore"
        ),
        action_button(
            "Unpin", "unpin", "Remove the pinned curves", className="when-pinned on-explore"
        ),
        action_button("Share", "share", "Copy a link that restores everything on this page"),
        Widget("OpenButton"),
        action_button("Save", "save", "Save the scenario as a JSON file"),
        action_button("CSV", "csv", "Save the curves as a table", className="on-explore"),
    ]
    return html.Header(
        [
            html.H1(PRODUCT_NAME),
            Widget("Navigation"),
            Widget("MenuButton"),
            html.Div(
                [html.Div(tools, className="tools on-scenario"), Widget("AppearanceButtons")],
                id="tool-menu",
            ),
        ],
        className="top-bar",
    )
