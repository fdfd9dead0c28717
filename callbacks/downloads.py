"""The files that the page hands out."""

import base64
import io
import zipfile

from backhaul_core.analysis.evaluation import evaluate
from backhaul_core.analysis.exploration import Evaluated, Exploration
from backhaul_core.analysis.sweeps import length_sweep, summarise
from backhaul_core.errors import ScenarioError
from backhaul_core.pointing import MethodLike
from backhaul_core.pointing.method import EXACT
from backhaul_core.reporting.curves_csv import curves_csv
from backhaul_core.reporting.export import all_files, export_files, export_warnings, file_stem
from backhaul_core.typing import Json
from callbacks.outcome import Outcome, sentence


def download(outcome: Outcome, view: Evaluated, method: MethodLike) -> Json | None:
    """Return the file that an action asked for, or say why there is none."""
    if outcome.download is None:
        return None
    try:
        files = _files(outcome, outcome.download, view, method)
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
    name = name.replace("-uav1.plan", "-plans.zip").replace(".json", ".zip")
    return {
        "filename": name,
        "content": base64.b64encode(packed.getvalue()).decode(),
        "base64": True,
    }


def _files(outcome: Outcome, kind: str, view: Evaluated, method: MethodLike) -> dict[str, str]:
    scenario, result = view.scenario, view.evaluation
    if outcome.workspace.lost_terrain:
        raise ScenarioError(
            "the terrain is missing. On the Plan page, load it or continue without it"
        )
    if kind == "csv":
        stem = stem_of(view) + ("" if result.method == EXACT else f"-{result.method}")
        length = view.length if isinstance(view, Exploration) else length_sweep(scenario, method)
        return {f"{stem}-curves.csv": curves_csv(view.orbit, length)}
    result = result if result.method == EXACT else evaluate(scenario)
    if kind == "save":
        return export_files("scenario", scenario, result)
    files, left_out = (
        all_files(scenario, result)
        if kind == "all-files"
        else (export_files(kind, scenario, result), [])
    )
    if warnings := left_out + export_warnings(result, files):
        outcome.notify(" ".join(warnings), "warning")
    return files


def stem_of(view: Evaluated) -> str:
    """Return the start of a design's file names, whose verdict is always the exact method's."""
    is_exact = view.evaluation.method == EXACT
    return file_stem(
        view.scenario, (view.evaluation if is_exact else summarise(view.scenario)).checks
    )
