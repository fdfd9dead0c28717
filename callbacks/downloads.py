"""Files in and out of the page."""

import base64
import io
import zipfile

from dash import Dash
from flask import Response, jsonify, request

from backhaul_core.errors import ScenarioError
from backhaul_core.evaluation import evaluate
from backhaul_core.exploration import Exploration
from backhaul_core.formats.curves_csv import curves_csv
from backhaul_core.formats.files import MAX_FILE_BYTES, TOO_LARGE
from backhaul_core.formats.scenario_json import scenario_text
from backhaul_core.handover import file_stem, handover_files
from backhaul_core.handover.flight_plan import PLAN_WARNING
from backhaul_core.pointing.method import EXACT
from callbacks.outcome import Outcome, sentence
from callbacks.store import JobStore
from layouts.figures.base import Json

UPLOAD_TYPE = "application/octet-stream"


def register(app: Dash, store: JobStore) -> None:
    """Attach the route that takes a file ahead of the action that reads it."""

    def upload() -> tuple[Response, int]:
        # A page on another site cannot send this type without the browser asking us first.
        if request.mimetype != UPLOAD_TYPE:
            return jsonify(error=f"it must be sent as {UPLOAD_TYPE}"), 415
        if (request.content_length or 0) > MAX_FILE_BYTES:
            return jsonify(error=TOO_LARGE), 413
        request.max_content_length = MAX_FILE_BYTES
        return jsonify(upload=store.keep_upload(request.get_data(cache=False))), 200

    route = f"{app.config.routes_pathname_prefix}upload"
    app.server.add_url_rule(route, "upload", upload, methods=["POST"])


def download(outcome: Outcome, view: Exploration) -> Json | None:
    """Return the file that an action asked for, or tell why there is none."""
    kind, scenario, stem = outcome.download, view.scenario, file_stem(view.scenario)
    if kind is None:
        return None
    if outcome.workspace.lost_terrain:
        what = "Cannot save" if kind == "save" else "Cannot export"
        outcome.tell(
            f"{what}: the terrain is missing. On the Site page, load it or go on without.", "error"
        )
        return None
    if kind == "save":
        return {
            "filename": f"{stem}.json",
            "content": scenario_text(scenario),
            "type": "application/json",
        }
    if kind == "csv":
        stem += "" if view.evaluation.method == EXACT else f"-{view.evaluation.method}"
        return {
            "filename": f"{stem}-curves.csv",
            "content": curves_csv(view.orbit, view.length),
            "type": "text/csv",
        }
    try:
        result = evaluate(scenario)
        files = handover_files(kind, scenario, result)
    except ScenarioError as error:
        outcome.tell(f"Cannot export: {sentence(error)}", "error")
        return None
    warnings = ["This design is not feasible."] * (not result.feasible) + [PLAN_WARNING] * (
        kind == "plans"
    )
    if warnings:
        outcome.tell(" ".join(warnings))
    (name, text), *others = files.items()
    if not others:
        return {"filename": name, "content": text, "type": UPLOAD_TYPE}
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for member, text in files.items():
            archive.writestr(member, text)
    content = base64.b64encode(packed.getvalue()).decode()
    return {
        "filename": name.replace("-uav1.plan", "-plans.zip"),
        "content": content,
        "base64": True,
    }
