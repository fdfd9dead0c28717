"""The routes beside Dash's own: uploads and health."""

import threading

from dash import Dash
from flask import Response, jsonify, request

from backhaul_core import __version__
from backhaul_core.readers.files import MAX_FILE_BYTES, TOO_LARGE
from callbacks.hosting.managers import CAUSES, CappedManager
from callbacks.storage.flight_logs import MAX_PARTS
from callbacks.storage.folders import StorageError

UPLOAD_TYPE = "application/octet-stream"
MAX_ARRIVING = 16  # under gunicorn each holds a thread, and sliders need the others


def register(app: Dash, manager: CappedManager) -> None:
    """Attach the routes."""
    store, arriving = manager.store, threading.Semaphore(MAX_ARRIVING)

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
        if not arriving.acquire(blocking=False):
            return jsonify(error="the server is busy with other uploads", retry=True), 503
        try:
            name = store.keep_upload(request.stream)
            if "private" in request.args and store.redis:
                store.uploads.delete(name)  # a job on another machine could not delete this copy
            return jsonify(upload=name), 200
        except StorageError as error:
            return jsonify(error=str(error)), 507
        finally:
            arriving.release()

    def delete_uploads() -> tuple[str, int]:
        """Only the page that sent a file knows its name."""
        store.drop_uploads(request.args.get("names", "").split(",")[:MAX_PARTS])
        return "", 204

    def health() -> Response:
        """Always 200, since sliders work without a disk, Redis and its workers."""
        cause = manager.unavailable_reason() or store.fault() or store.recent_failure()
        cause = cause or store.lack_of_room(request.args.get("upload_bytes", 0, type=int))
        response = jsonify(
            status="degraded" if cause else "ok",
            cause=cause,
            detail=CAUSES.get(cause or ""),
            version=__version__,
            store="redis" if store.redis else "disk",
            jobs={"running": manager.running(), "limit": manager.slots.count},
        )
        response.cache_control.no_store = True
        return response

    app.server.before_request(store.terrains.keep_shared)  # under any other server
    root = app.config.routes_pathname_prefix
    app.server.add_url_rule(f"{root}upload", "upload", upload, methods=["POST"])
    app.server.add_url_rule(f"{root}upload/delete", "delete", delete_uploads, methods=["POST"])
    app.server.add_url_rule(f"{root}health", "health", health)
