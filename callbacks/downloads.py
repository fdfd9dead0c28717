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
    """Return the file that an action asked for, or say why there is none."""
    if outcome.download is None:
        return None
    try:
        files = _files(outcome, outcome.download, view)
    except ScenarioError as error:
        verb = "save" if outcome.download == "save" else "export"
        outcome.notify(f"Cannot {verb}: {sentence(error)}", "error")
        return None
    (name, text), *others = files.items()
    if not others:
        return {"filename": name, "content": text, "type": "application/octet-stream"}
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for member, text in files.items():
            archive.writestr(member, text)
    name = name.replace("-uav1.plan", "-plans.zip")
    return {
        "filename": name,
        "content": base64.b64encode(packed.getvalue()).decode(),
        "base64": True,
    }


def _files(outcome: Outcome, kind: str, view: Exploration) -> dict[str, str]:
    scenario, result, stem = view.scenario, view.evaluation, file_stem(view.scenario)
    if outcome.workspace.lost_terrain:
        raise ScenarioError(
            "the terrain is missing. On the Site page, load it or continue without it"
        )
    if kind == "save":
        return {f"{stem}.json": scenario_text(scenario)}
    if kind == "csv":
        stem += "" if result.method == EXACT else f"-{result.method}"
        return {f"{stem}-curves.csv": curves_csv(view.orbit, view.length)}
    result = result if result.method == EXACT else evaluate(scenario)
    files = export_files(kind, scenario, result)
    warnings = ["This design is not feasible."] * (not result.feasible)
    if warnings := warnings + [PLAN_WARNING] * (kind == "plans"):
        outcome.notify(" ".join(warnings))
    return files
