"""The routes beside Dash's own: uploads and health."""

from dash import Dash
from flask import Response, jsonify, request

from backhaul_core import __version__
from backhaul_core.readers.files import MAX_FILE_BYTES, TOO_LARGE
from callbacks.hosting.managers import CappedManager

UPLOAD_TYPE = "application/octet-stream"


def register(app: Dash, manager: CappedManager) -> None:
    """Attach the routes."""
    store = manager.store

    def upload() -> tuple[Response, int]:
        """Take a file ahead of the action that reads it."""
        # A page on another site cannot send this type without the browser asking us first.
        if request.mimetype != UPLOAD_TYPE:
            return jsonify(error=f"it must be sent as {UPLOAD_TYPE}"), 415
        if request.content_length is None:
            return jsonify(error="it must be sent with its length"), 411
        if request.content_length > MAX_FILE_BYTES:
            return jsonify(error=TOO_LARGE), 413
        request.max_content_length = MAX_FILE_BYTES + 1  # Werkzeug refuses at the limit itself
        return jsonify(upload=store.keep_upload(request.stream)), 200

    def health() -> Response:
        """Always 200, since sliders work without Redis and its workers."""
        unavailable_reason, slots = manager.unavailable_reason(), manager.slots
        response = jsonify(
            status="degraded" if unavailable_reason else "ok",
            cause=unavailable_reason,
            version=__version__,
            store="redis" if store.redis else "disk",
            jobs={"running": slots.taken(), "limit": slots.count},
        )
        response.cache_control.no_store = True
        return response

    root = app.config.routes_pathname_prefix
    app.server.add_url_rule(f"{root}upload", "upload", upload, methods=["POST"])
    app.server.add_url_rule(f"{root}health", "health", health)
