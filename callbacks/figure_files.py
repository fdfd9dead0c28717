"""The paper's figures as a folder of HTML and CSV that needs no server."""

from html import escape
from pathlib import Path

from plotly.io import to_html
from plotly.offline import get_plotlyjs

from backhaul_core.formats.panel_csv import panel_csv
from backhaul_core.teaching.gallery import ALWAYS_ASSUMED, FIGURES, SOURCE, Figure, quoted_results
from backhaul_core.teaching.glossary import PAPER
from callbacks.lesson_charts import panel_card
from layouts import theme
from layouts.figures.base import subscripts_html
from layouts.views import GRAPH_CONFIG

PLOTLY_FILE = "plotly.min.js"
STYLE = (
    f"body {{ max-width: 860px; margin: 24px auto; padding: 0 12px; font: 15px/1.4 {theme.FONT}; }}"
    "th, td { padding: 2px 18px 2px 0; text-align: left; }"
)


def write_figures(folder: Path) -> None:
    """Write a page for each figure, a CSV for each of its charts, and an index."""
    folder.mkdir(parents=True, exist_ok=True)
    files = {PLOTLY_FILE: get_plotlyjs()}
    for label, figure in FIGURES.items():
        names = [f"{label}-{letter}.csv" for letter, _ in zip("ab", figure.panels, strict=False)]
        files |= {name: panel_csv(panel) for name, panel in zip(names, figure.panels, strict=True)}
        files[f"{label}.html"] = _page(f"{label}: {figure.title}", _body(label, figure, names))
    links = (
        f'<li><a href="{label}.html">{label}: {_text(each.title)}</a>'
        for label, each in FIGURES.items()
    )
    files["index.html"] = _page(
        "The paper's figures, recomputed", f"<p>{PAPER}</p><ul>{''.join(links)}</ul>"
    )
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")


def _body(label: str, figure: Figure, csv_names: list[str]) -> str:
    parts = [f'<script src="{PLOTLY_FILE}"></script>']
    parts.append(
        f'<p>{escape(SOURCE.format(label=label))} <a href="index.html">All figures</a></p>'
    )
    parts.append(f"<p><b>Assumed.</b> {_text(' '.join([*figure.assumed, ALWAYS_ASSUMED]))}</p>")
    rows = ("".join(f"<td>{_text(cell)}</td>" for cell in row) for row in quoted_results(label))
    parts.append(f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>")
    for panel, name in zip(figure.panels, csv_names, strict=True):
        chart = panel_card(panel).figure
        chart["layout"] |= {
            "showlegend": not panel.varied,
            "legend": {"orientation": "h", "y": 1.16},
        }
        chart["layout"]["margin"]["t"] = 20 if panel.varied else 60
        settings = {"config": dict(GRAPH_CONFIG), "default_height": "440px", "div_id": name[:-4]}
        parts.append(f'<h2>{_text(panel.title)} (<a href="{name}">CSV</a>)</h2>')
        parts.append(
            to_html(chart, include_plotlyjs=False, full_html=False, validate=False, **settings)
        )
    return "\n".join(parts)


def _page(title: str, body: str) -> str:
    head = f'<meta charset="utf-8"><title>{escape(title)}</title><style>{STYLE}</style>'
    return f'<!DOCTYPE html>\n<html lang="en">{head}\n<h1>{_text(title)}</h1>\n{body}\n</html>\n'


def _text(text: str) -> str:
    return subscripts_html(escape(text))
