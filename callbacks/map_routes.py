"""What the Plan page's map loads by itself, so that no slider waits for it."""

from functools import lru_cache
from importlib.metadata import distribution
from pathlib import Path

from dash import Dash
from flask import Response, abort, request

from backhaul_core.errors import ScenarioError
from backhaul_core.reporting.map_images import hillshade_png, shadow_png
from backhaul_core.terrain.data import Grid
from backhaul_core.terrain.hillshade import tile_hillshade
from callbacks.storage.job_store import JobStore
from callbacks.workspace import decode_link, terrain_named

MAX_ZOOM = 19
KEPT_SECONDS = 24 * 3600

_shadow_png = lru_cache(maxsize=2)(shadow_png)  # each entry keeps its terrain alive


def register(app: Dash, store: JobStore) -> None:
    """Attach the routes."""

    def hillshade(digest: str, zoom: int, column: int, row: int) -> Response:
        grid = terrain_named(digest, store.terrain)
        if not isinstance(grid, Grid) or zoom > MAX_ZOOM or max(column, row) >= 2**zoom:
            abort(404)
        return _picture(hillshade_png(*tile_hillshade(grid, zoom, column, row), void_opacity=0))

    def shadow(end: str) -> Response:
        try:
            scenario = decode_link(request.args.get("s", ""), store.terrain).scenario
        except ScenarioError:
            abort(400)
        if not isinstance(scenario.site.terrain, Grid):
            abort(404)
        return _picture(_shadow_png(scenario, end))

    def leaflet() -> Response:
        # Importing dash_leaflet would make every page load this, and not just the one with a map.
        script = distribution("dash-leaflet").locate_file("dash_leaflet/dash_leaflet.js")
        return Response(Path(str(script)).read_bytes(), mimetype="text/javascript")

    root, add = app.config.routes_pathname_prefix, app.server.add_url_rule
    add(f"{root}hillshade/<digest>/<int:zoom>/<int:column>/<int:row>.png", "hillshade", hillshade)
    add(f"{root}shadow/<any(source, destination):end>.png", "shadow", shadow)
    add(f"{root}assets/leaflet.js", "leaflet", leaflet)


def _picture(png: bytes) -> Response:
    return Response(
        png, mimetype="image/png", headers={"Cache-Control": f"private, max-age={KEPT_SECONDS}"}
    )
