"""The baseline of the browser benchmarks: a slider patches six four-line charts. No physics."""

import math
from typing import Any

import waitress.server
from dash import Dash, Input, Output, Patch, dcc, html

CHARTS, LINES, POINTS, POSITIONS = 6, 4, 181, 100
CURVES = [
    [round(math.sin((x + shift) / 30), 3) for x in range(POINTS)]
    for shift in range(POSITIONS + 20 * LINES)
]


def _chart(number: int) -> dcc.Graph:
    lines = [{"x": list(range(POINTS)), "y": CURVES[20 * line]} for line in range(LINES)]
    layout = {"margin": {"l": 56, "r": 16, "t": 20, "b": 40}, "showlegend": False}
    figure = {"data": lines, "layout": layout}
    return dcc.Graph(id=f"chart-{number}", figure=figure, style={"height": 300})


def _patches(position: int) -> list[Patch]:
    patch = Patch()
    for line in range(LINES):
        patch["data"][line]["y"] = CURVES[position + 20 * line]
    return [patch] * CHARTS


def callback_body(position: int) -> dict[str, object]:
    """Return what Dash's script posts when the slider moves."""
    charts = [f"chart-{number}" for number in range(CHARTS)]
    return {
        "output": f"..{'...'.join(f'{chart}.figure' for chart in charts)}..",
        "outputs": [{"id": chart, "property": "figure"} for chart in charts],
        "inputs": [{"id": "slider", "property": "value", "value": position}],
        "changedPropIds": ["slider.value"],
    }


def _app() -> Dash:
    app = Dash(__name__, update_title="")
    grid = {"display": "grid", "gridTemplateColumns": "repeat(3, 360px)"}
    slider = dcc.Slider(0, POSITIONS, 1, value=0, id="slider", marks=None, updatemode="drag")
    app.layout = html.Div([slider, html.Div([_chart(n) for n in range(CHARTS)], style=grid)])
    figures = [Output(f"chart-{number}", "figure") for number in range(CHARTS)]
    app.callback(figures, Input("slider", "value"), prevent_initial_call=True)(_patches)
    return app


def __getattr__(name: str) -> Any:
    """For `gunicorn benchmarks.bare_page:server`."""
    if name != "server":
        raise AttributeError(name)
    return _app().server


def main() -> None:
    """Serve on a free port of loopback, and print the address."""
    server: Any = waitress.server.create_server(_app().server, host="127.0.0.1", port=0, threads=8)
    print(f"http://127.0.0.1:{server.effective_port}/", flush=True)
    server.run()


if __name__ == "__main__":
    main()
