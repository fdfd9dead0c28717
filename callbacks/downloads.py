"""The files that the page hands out."""

import base64
import io
import zipfile

from backhaul_core.analysis.evaluation import evaluate
from backhaul_core.analysis.exploration import Exploration
from backhaul_core.errors import ScenarioError
from backhaul_core.pointing.method import EXACT
from backhaul_core.reporting.curves_csv import curves_csv
from backhaul_core.reporting.export import export_files, file_stem
from backhaul_core.reporting.flight_plan import PLAN_WARNING
from backhaul_core.reporting.scenario_json import scenario_text
from backhaul_core.typing import Json
from callbacks.outcome import Outcome, sentence


def download(outcome: Outcome, view: Exploration) -> Json | None:
    """Return the file that an action asked for, or tell why there is none."""
    kind, scenario, stem = outcome.download, view.scenario, file_stem(view.scenario)
    if kind is None:
        return None
    if outcome.workspace.lost_terrain:
        what = "Cannot save" if kind == "save" else "Cannot export"
        outcome.notify(
            f"{what}: the terrain is missing. On the Site page, load it or continue without it.",
            "error",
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
        files = export_files(kind, scenario, result)
    except ScenarioError as error:
        outcome.notify(f"Cannot export: {sentence(error)}", "error")
        return None
    warnings = ["This design is not feasible."] * (not result.feasible) + [PLAN_WARNING] * (
        kind == "plans"
    )
    if warnings:
        outcome.notify(" ".join(warnings))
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
