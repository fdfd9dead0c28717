"""Builds the dashboard, attaches the cache and serves it."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import waitress.server
from dash import Dash
from flask_caching import Cache

from backhaul_core.cli import OneLineParser
from backhaul_core.formats.files import MAX_FILE_BYTES
from callbacks import downloads, jobs, page
from callbacks.figure_files import write_figures
from callbacks.store import JobStore
from layouts.page import layout
from layouts.shell import PRODUCT_NAME, document

CACHED_VIEWS = 200
MAX_REQUEST_BYTES = 1_000_000  # but for uploads, which have their own route and limit
DEFAULT_PORT = 8050
HIGHEST_PORT = 65535


def create_app() -> Dash:
    """Return the dashboard. It keeps nothing about a user between requests."""
    dash_app = Dash(
        __name__,
        assets_folder=str(Path(__file__).parent / "assets"),
        title=PRODUCT_NAME,
        update_title="",
    )
    dash_app.server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    dash_app.index_string = document(dash_app.config.requests_pathname_prefix)
    dash_app.layout = layout()
    settings = {
        "CACHE_TYPE": "SimpleCache",
        "CACHE_THRESHOLD": CACHED_VIEWS,
        "CACHE_DEFAULT_TIMEOUT": 24 * 3600,
    }
    store = JobStore()
    page.register(dash_app, Cache(dash_app.server, config=settings), store)
    jobs.register(dash_app, store)
    downloads.register(dash_app, store)
    return dash_app


app = create_app()
server = app.server


def main(argv: Sequence[str] | None = None) -> int:
    """Serve until interrupted, or write the figures."""
    parser = OneLineParser(description=f"Serve the {PRODUCT_NAME} dashboard.")
    parser.add_argument("--host", default="127.0.0.1", help="address (default: %(default)s)")
    parser.add_argument(
        "--port", type=int, default=DEFAULT_PORT, help="0 takes a free one (default: %(default)s)"
    )
    parser.add_argument(
        "--figures",
        metavar="FOLDER",
        help="write the paper's figures there as HTML and CSV, and stop",
    )
    arguments = parser.parse_args(argv)
    if arguments.figures is not None:
        try:
            write_figures(Path(arguments.figures))
        except OSError as error:
            parser.error(f"cannot write to {arguments.figures}: {error.strerror}")
        print(Path(arguments.figures, "index.html"))
        return 0
    host, port = arguments.host, arguments.port
    if not 0 <= port <= HIGHEST_PORT:
        parser.error(f"--port must be from 0 to {HIGHEST_PORT}, not {port}")
    try:
        listener: Any = waitress.server.create_server(
            server, host=host, port=port, threads=8, max_request_body_size=2 * MAX_FILE_BYTES
        )
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or "no such address"
        parser.error(f"cannot serve on {host}:{port} ({cause}); choose another --host or --port")

    # A page load queues a few scripts, which is no cause for a warning.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    # A name such as localhost may give several sockets.
    sockets = getattr(listener, "effective_listen", None) or [listener.socket.getsockname()]
    host, port = sockets[0][:2]
    shown_host = f"[{host}]" if ":" in host else host
    print(f"{PRODUCT_NAME} is at http://{shown_host}:{port}/  (Ctrl+C stops it)", flush=True)
    listener.run()
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
