"""The files that the page hands out."""

import base64
import io
import zipfile

from backhaul_core.errors import ScenarioError
from backhaul_core.evaluation import evaluate
from backhaul_core.exploration import Exploration
from backhaul_core.formats.curves_csv import curves_csv
from backhaul_core.formats.scenario_json import scenario_text
from backhaul_core.handover import file_stem, handover_files
from backhaul_core.handover.flight_plan import PLAN_WARNING
from backhaul_core.pointing.method import EXACT
from callbacks.outcome import Outcome, sentence
from layouts.figures.base import Json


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
        result = view.evaluation if view.evaluation.method == EXACT else evaluate(scenario)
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
        return {"filename": name, "content": text, "type": "application/octet-stream"}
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
