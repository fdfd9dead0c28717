"""The paper's figures as a folder of HTML and CSV that needs no server."""

from html import escape
from pathlib import Path

from jinja2 import Environment, FileSystemLoader
from plotly.io import to_html
from plotly.offline import get_plotlyjs

from callbacks.teaching.lesson_charts import panel_card
from callbacks.teaching.panel_csv import panel_csv
from callbacks.teaching.paper_claims import quoted_results
from layouts.figures.base import subscripts_html
from layouts.teaching import paper_figures
from layouts.teaching.paper_figures import FIGURES, Panel
from layouts.views import GRAPH_CONFIG

PLOTLY_FILE = "plotly.min.js"


def write_figures(folder: Path) -> None:
    """Write a page for each figure, a CSV for each of its charts, and an index."""
    folder.mkdir(parents=True, exist_ok=True)
    templates = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True)
    templates.filters["subscripts"] = lambda text: subscripts_html(escape(text))
    page = templates.get_template("paper_figure.html", globals=vars(paper_figures))
    files = {PLOTLY_FILE: get_plotlyjs(), "index.html": page.render()}
    for label, figure in FIGURES.items():
        panels = {f"{label}-{part}": each for part, each in zip("ab", figure.panels, strict=False)}
        files |= {f"{name}.csv": panel_csv(panel) for name, panel in panels.items()}
        charts = {name: (panel.title, _chart_html(name, panel)) for name, panel in panels.items()}
        files[f"{label}.html"] = page.render(
            label=label, charts=charts, quoted=quoted_results(label)
        )
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")


def _chart_html(name: str, panel: Panel) -> str:
    chart = panel_card(panel).figure
    chart["layout"] |= {"showlegend": not panel.varied, "legend": {"orientation": "h", "y": 1.16}}
    chart["layout"]["margin"]["t"] = 20 if panel.varied else 60
    settings = {"config": dict(GRAPH_CONFIG), "default_height": "440px", "div_id": name}
    return str(to_html(chart, include_plotlyjs=False, full_html=False, validate=False, **settings))
