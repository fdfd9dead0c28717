"""The files of an export."""

import hashlib

from backhaul_core.analysis.evaluation import Evaluation
from backhaul_core.errors import ScenarioError
from backhaul_core.reporting.flight_plan import PLAN_WARNING, flight_plans
from backhaul_core.reporting.maps import geojson, kml
from backhaul_core.reporting.report import report
from backhaul_core.reporting.scenario_json import scenario_text
from backhaul_core.reporting.verdict_wording import INFEASIBLE, NOT_READY, READY, TITLES, status
from backhaul_core.scenario import Scenario

KINDS = ("report", "kml", "geojson", "plans")
DIGEST_CHARACTERS = 8
_MARKS = {READY: "", NOT_READY: "-NOT-READY", INFEASIBLE: "-NOT-FEASIBLE"}


def file_stem(scenario: Scenario, checks: dict[str, bool]) -> str:
    """Return the start of a design's file names. No other design has the same."""
    path, terrain = scenario.path, scenario.site.terrain
    fields = scenario.model_dump_json(exclude={"site": {"terrain"}})
    digest = hashlib.sha256(f"{fields}{terrain and terrain.digest}".encode()).hexdigest()
    return (
        f"backhaul-{path.distance_km:.4g}km-{path.relays}uav-{scenario.radio.frequency_ghz:g}GHz-"
        f"{digest[:DIGEST_CHARACTERS]}{_MARKS[status(checks)]}"
    )


def export_files(kind: str, scenario: Scenario, result: Evaluation) -> dict[str, str]:
    """Return one kind's files by name. Maps and flight plans need coordinates, or raise."""
    stem = file_stem(scenario, result.checks)
    if kind == "scenario":
        return {f"{stem}.json": scenario_text(scenario)}
    if kind == "plans":
        plans = enumerate(flight_plans(scenario), 1)
        return {f"{stem}-uav{number}.plan": plan for number, plan in plans}
    if kind == "report":
        return {f"{stem}-report.html": report(scenario, result, stem)}
    return {f"{stem}.{kind}": (kml if kind == "kml" else geojson)(scenario, result)}


def all_files(scenario: Scenario, result: Evaluation) -> tuple[dict[str, str], list[str]]:
    """Return every file that can be made, and a sentence on each reason why others cannot."""
    files: dict[str, str] = {}
    left_out = []
    for kind in ("scenario", *KINDS):
        try:
            files |= export_files(kind, scenario, result)
        except ScenarioError as error:
            left_out.append(f"Some files were not written: {error}.")
    return files, list(dict.fromkeys(left_out))


def export_warnings(result: Evaluation, files: dict[str, str]) -> list[str]:
    """Return what must be said whenever these files are handed out."""
    warnings = [f"This design is {TITLES[status(result.checks)].lower()}."] * (not result.ready)
    return warnings + [PLAN_WARNING] * any(name.endswith(".plan") for name in files)
