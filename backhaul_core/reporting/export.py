"""The files of an export."""

from backhaul_core.analysis.evaluation import Evaluation
from backhaul_core.reporting.flight_plan import flight_plans
from backhaul_core.reporting.maps import geojson, kml
from backhaul_core.reporting.report import report
from backhaul_core.scenario import Scenario

KINDS = ("report", "kml", "geojson", "plans")


def file_stem(scenario: Scenario) -> str:
    """Return a descriptive start for the names of a scenario's files."""
    path = scenario.path
    return f"backhaul-{path.distance_km:.4g}km-{path.relays}uav-{scenario.radio.frequency_ghz:g}GHz"


def export_files(kind: str, scenario: Scenario, result: Evaluation) -> dict[str, str]:
    """Return one kind's files by name. All but the report need coordinates, or raise."""
    stem = file_stem(scenario) + ("" if result.feasible else "-NOT-FEASIBLE")
    if kind == "plans":
        plans = enumerate(flight_plans(scenario), 1)
        return {f"{stem}-uav{number}.plan": plan for number, plan in plans}
    if kind == "report":
        return {f"{stem}-report.html": report(scenario, result)}
    return {f"{stem}.{kind}": (kml if kind == "kml" else geojson)(scenario, result)}
