"""Refuses a callback's request that is past its limits, before Dash works on it."""

from dash import Dash
from flask import Response, jsonify, request
from werkzeug.exceptions import RequestEntityTooLarge

MAX_REQUEST_BYTES = 1_000_000  # but for uploads, which have their own route and limit
MAX_NESTING = 16


def callback_route(app: Dash) -> str:
    """Return the path to which callbacks are posted."""
    return f"{app.config.routes_pathname_prefix}_dash-update-component"


def register(app: Dash) -> None:
    """Attach the guard."""
    route = callback_route(app)

    def guard() -> tuple[Response, int] | None:
        refusal = _refusal() if request.path == route and request.method == "POST" else None
        return refusal and (jsonify(error=f"A request must be {refusal[0]}."), refusal[1])

    app.server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    app.server.before_request(guard)


def _refusal() -> tuple[str, int] | None:
    too_deep = f"nested at most {MAX_NESTING} deep", 400
    # Dash would inflate it to far beyond the limit.
    if request.content_encoding:
        return "sent uncompressed", 415
    try:
        body = request.get_json(silent=True)
    except RequestEntityTooLarge:
        return f"at most {MAX_REQUEST_BYTES:,} bytes", 413
    except RecursionError:
        return too_deep
    if not isinstance(body, dict) or not isinstance(body.get("output"), str):
        return "the JSON of a Dash callback", 400
    groups: list[dict[str, object] | list[object]] = [body]
    for _ in range(MAX_NESTING):
        members = (group.values() if isinstance(group, dict) else group for group in groups)
        groups = [each for some in members for each in some if isinstance(each, (dict, list))]
        if not groups:
            return None
    return too_deep
