"""Builds the dashboard and serves it. Importing this changes no process-wide setting."""

import gc

if __name__ == "__main__":
    gc.disable()  # until `tune_process`: collecting during imports takes a sixth of the start

import logging
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import waitress.server
from dash import Dash
from flask_caching import Cache

from backhaul_core.cli.arguments import OneLineParser
from backhaul_core.cli.terminal import escaped, write_note, write_output
from backhaul_core.errors import ScenarioError
from backhaul_core.readers.files import MAX_FILE_BYTES
from callbacks import follow_ups, jobs, map_routes, round_trip
from callbacks.hosting import delivery, guards, process, routes
from callbacks.hosting.listening import bound_sockets
from callbacks.hosting.managers import CappedManager, ProcessManager
from callbacks.hosting.priority import Priority
from callbacks.settings import REDIS_SETTING, SettingError, Settings, read_settings
from callbacks.storage.cache import MEMORY_CACHE
from callbacks.storage.job_store import KEPT_SECONDS, JobStore
from callbacks.teaching.figure_files import write_figures
from layouts.page import layout
from layouts.shell import ASSETS, PRODUCT_NAME, START_RENDERER, document

CACHED_VIEWS = 100
DEFAULT_PORT = 8050
MAX_PORT = 65535
WAITRESS: dict[str, Any] = {
    "threads": 8,
    "max_request_body_size": MAX_FILE_BYTES + 1,
    # Past these sizes waitress uses a temporary file, and on a full disk the page would not load.
    "inbuf_overflow": guards.MAX_REQUEST_BYTES + 1,
    "outbuf_overflow": 2**31,
    "recv_bytes": 2**18,  # an upload in small reads would take the sliders' time
    "connection_limit": 400,  # a browser keeps up to six open, and Windows' select() takes 512
    "channel_timeout": 30,
    "cleanup_interval": 5,
}


class PlannerDash(Dash):
    """Dash in our own HTML document."""

    def interpolate_index(self, *_: Any, **parts: Any) -> str:
        return document(self.config.requests_pathname_prefix, **parts)


def create_app(settings: Settings | None = None) -> Dash:
    """Return the dashboard. It keeps nothing about a user between requests."""
    settings = settings or read_settings(os.environ)
    dash_app = PlannerDash(
        __name__,
        assets_folder=str(ASSETS),
        assets_path_ignore=["^js$"],  # these are modules, which the document loads
        requests_pathname_prefix=f"{settings.prefix}/" if settings.prefix else None,
        title=PRODUCT_NAME,
        update_title="",
    )
    dash_app.renderer = START_RENDERER
    dash_app.layout = layout(settings.tile_url, settings.tile_credit)
    manager, caching = _back_end(settings)
    cache = Cache(dash_app.server, config=caching | {"CACHE_DEFAULT_TIMEOUT": KEPT_SECONDS})
    dash_app.server.extensions["jobs"] = manager
    priority = Priority()
    follow_ups.register(dash_app, cache, manager.store, priority)
    jobs.register(dash_app, manager)
    routes.register(dash_app, manager)
    map_routes.register(dash_app, manager.store)
    guards.register(dash_app)
    round_trip.register(dash_app, cache, manager, priority)
    delivery.register(dash_app, settings.prefix)
    return dash_app


def _back_end(settings: Settings) -> tuple[CappedManager, dict[str, Any]]:
    """Return what runs the jobs, and where flask-caching keeps the views."""
    if settings.redis_url is None:
        in_memory = {"CACHE_TYPE": MEMORY_CACHE, "CACHE_THRESHOLD": CACHED_VIEWS}
        return ProcessManager(JobStore(settings.folder), settings.max_jobs), in_memory
    # Imported here, to spare the default their time and memory.
    from callbacks.hosting.celery_manager import WorkerManager
    from callbacks.storage.redis_store import RedisStore, ViewBuckets

    redis = RedisStore(settings.redis_url)
    manager = WorkerManager(JobStore(settings.folder, redis), settings.max_jobs, settings.redis_url)
    return manager, {"CACHE_TYPE": "RedisCache", "CACHE_REDIS_HOST": ViewBuckets(redis)}


try:
    app = create_app()
except SettingError as error:
    write_note(f"{PRODUCT_NAME}: {error}")
    # At any status but 3, gunicorn would start its worker again for ever.
    raise SystemExit(3 if "gunicorn" in sys.modules else 2) from None
server = app.server


def __getattr__(name: str) -> Any:
    """Give `celery -A app:celery worker` its application."""
    if name != "celery":
        raise AttributeError(name)
    if not hasattr(server.extensions["jobs"], "celery"):
        raise SystemExit(f"A worker needs {REDIS_SETTING}, as the web servers have it.")
    return server.extensions["jobs"].celery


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
    parser.add_argument(
        "--debug", action="store_true", help="show Dash's developer tools; never for other users"
    )
    arguments = parser.parse_args(argv)
    if arguments.figures is not None:
        try:
            write_figures(Path(arguments.figures))
            write_output(escaped(str(Path(arguments.figures, "index.html"))))
        except OSError as error:
            parser.error(f"cannot write to {arguments.figures}: {error.strerror}")
        except ScenarioError as error:
            parser.error(str(error))
        return 0
    host, port = arguments.host, arguments.port
    if not 0 <= port <= MAX_PORT:
        parser.error(f"--port must be from 0 to {MAX_PORT}, not {port}")
    if arguments.debug:
        # The check for a newer Dash would be an outside request.
        app.enable_dev_tools(True, dev_tools_hot_reload=False, dev_tools_disable_version_check=True)
    process.tune_process()  # before waitress starts its threads, which would each take an arena
    try:
        sockets = bound_sockets(host, port)
        listener: Any = waitress.server.create_server(server, sockets=sockets, **WAITRESS)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or "no such address"
        parser.error(f"cannot serve on {host}:{port} ({cause}); choose another --host or --port")

    # A page load queues a few scripts, which is no cause for a warning.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    # A name such as localhost may give several sockets.
    host, port = sockets[0].getsockname()[:2]
    shown_host = f"[{host}]" if ":" in host else host
    address = f"http://{shown_host}:{port}{app.config.requests_pathname_prefix}"
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # stop as Ctrl+C does
    try:
        write_output(f"{PRODUCT_NAME} is at {address}  (Ctrl+C stops it)")
    except ScenarioError as error:  # a full log is no reason not to serve
        write_note(f"{PRODUCT_NAME} is at {address}, but {error}")
    server.extensions["jobs"].store.terrains.keep_shared()
    with suppress(KeyboardInterrupt):  # a second Ctrl+C, while the first is being obeyed
        listener.run()
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
