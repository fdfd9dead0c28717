"""How files and replies travel: compressed, cached by the browser, and under a path prefix."""

from collections.abc import Iterable
from importlib import resources
from pathlib import PurePosixPath
from wsgiref.types import StartResponse, WSGIEnvironment

from dash import Dash
from dash.fingerprint import check_fingerprint
from flask import Request, Response, request
from flask_compress import Compress

YEAR_SECONDS = 365 * 24 * 3600
GZIP_LEVEL = 4  # half the time of the usual 6, for 5% more bytes
ZSTD_LEVEL = 1  # a reply takes 60% of the time of the usual 3, for 4% more bytes
# Python asks Windows' registry, which may call a script plain text. A browser then refuses it.
MEDIA_TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".json": "application/json",
    ".svg": "image/svg+xml",
}


class _Bundles(dict[str, bytes]):
    """Dash's and Plotly's scripts, compressed once. They are few, and nothing else is kept."""

    def set(self, key: str, value: bytes) -> None:
        if not key.endswith(";"):
            self[key] = value


def _bundle_name(asked: Request) -> str:
    if asked.endpoint == "plotly":
        return "plotly"
    names = asked.view_args or {}
    path = names.get("fingerprinted_path")
    return f"{names['package_name']}/{check_fingerprint(path)[0]}" if path else ""


def register(app: Dash, prefix: str) -> None:
    """Attach compression and cache headers, and take the prefix off paths that still have it."""
    server, answer = app.server, app.server.wsgi_app
    server.config.update(
        COMPRESS_ALGORITHM=["zstd", "gzip"],
        COMPRESS_ALGORITHM_STREAMING=["zstd", "gzip"],
        COMPRESS_LEVEL=GZIP_LEVEL,
        COMPRESS_ZSTD_LEVEL=ZSTD_LEVEL,
        COMPRESS_CACHE_BACKEND=_Bundles,
        COMPRESS_CACHE_KEY=_bundle_name,
    )
    Compress(server)
    assets = f"{app.config.routes_pathname_prefix}assets/"
    script = resources.files("plotly") / "package_data" / "plotly.min.js"
    server.add_url_rule(
        f"{assets}plotly.js",
        "plotly",
        lambda: Response(script.read_bytes(), mimetype="text/javascript"),
    )

    def label(response: Response) -> Response:
        # The page names an asset with its release, or the time of its last change.
        if request.path.startswith(assets) and "m" in request.args and response.status_code == 200:
            response.headers["Cache-Control"] = f"public, max-age={YEAR_SECONDS}"
        is_file = request.path.startswith(assets) or _bundle_name(request)
        if is_file and response.status_code < 400:
            response.mimetype = MEDIA_TYPES.get(
                PurePosixPath(request.path).suffix, response.mimetype or ""
            )
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response

    def without_prefix(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        if f"{environ['PATH_INFO']}/".startswith(f"{prefix}/"):
            environ["PATH_INFO"] = environ["PATH_INFO"].removeprefix(prefix) or "/"
        body: Iterable[bytes] = answer(environ, start)
        return body

    server.after_request(label)
    if prefix:
        server.wsgi_app = without_prefix
