"""A self-contained report to print."""

from contextlib import suppress
from datetime import date

from jinja2 import Environment, PackageLoader, StrictUndefined

from backhaul_core.analysis.checks import CHECK_TITLES
from backhaul_core.analysis.evaluation import Evaluation
from backhaul_core.analysis.outage_text import format_target
from backhaul_core.errors import ScenarioError
from backhaul_core.reporting import hardware_wording, site_wording, verdict_wording, wording
from backhaul_core.reporting.crew_sheets import ground_sheets, pilot_sheets
from backhaul_core.reporting.features import orbit_centres, site_title
from backhaul_core.reporting.flight_plan import PLAN_WARNING
from backhaul_core.reporting.jitter_wording import measured_note
from backhaul_core.reporting.plan_wording import fleet
from backhaul_core.reporting.report_charts import report_charts
from backhaul_core.scenario import PARAMETERS, Scenario
from backhaul_core.scenario.design_variables import unused_keys
from backhaul_core.scenario.editing import SPACING
from backhaul_core.scenario.hardware import assumed_keys
from backhaul_core.scenario.parameter import format_number
from backhaul_core.terrain.coordinates import format_coordinates, format_sexagesimal

_TEMPLATES = Environment(
    loader=PackageLoader("backhaul_core.reporting"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def report(scenario: Scenario, result: Evaluation, name: str) -> str:
    """Return the page of the design with this name.

    It holds no script, and refers to nothing outside itself.
    """
    return _TEMPLATES.get_template("report.html").render(
        report_charts(scenario, result),
        scenario=scenario,
        result=result,
        wording=wording,
        site_wording=site_wording,
        verdict_wording=verdict_wording,
        check_titles=CHECK_TITLES,
        date=date.today().isoformat(),
        name=name,
        fleet=fleet(scenario),
        pilots=pilot_sheets(scenario, result),
        ground=ground_sheets(scenario, result),
        target=format_target(scenario.radio.outage_target),
        places=_places(scenario),
        inputs=_inputs(scenario),
        hardware=hardware_wording,
        measured=measured_note(scenario),
        plan_warning=PLAN_WARNING,
    )


def _places(scenario: Scenario) -> list[list[str]]:
    path, site = scenario.path, scenario.site
    orbits = [f"Orbit centre, UAV {k + 1}" for k in range(path.relays)]
    names = [site_title(scenario, "source"), *orbits, site_title(scenario, "destination")]
    along_km = [0.0, *path.centres_km, path.distance_km]
    orbits_km = [path.uav_height_km] * path.relays
    heights_km = [path.source_height_km, *orbits_km, path.destination_height_km]
    rows = [["Place", "km from source", "m above sea level"]]
    rows += [
        [name, f"{km:.2f}", f"{up_km * 1000:z,.0f}"]
        for name, km, up_km in zip(names, along_km, heights_km, strict=True)
    ]
    with suppress(ScenarioError):  # without fitting coordinates the column is left out
        centres = orbit_centres(scenario)
        assert site.ends is not None
        places = [site.ends[0], *centres, site.ends[1]]
        rows[0].append("Coordinates (WGS 84)")
        for row, place in zip(rows[1:], places, strict=True):
            row.append(f"{format_coordinates(place)}\n{format_sexagesimal(place)}")
    return rows


def _inputs(scenario: Scenario) -> list[list[list[str]]]:
    """Return a table for each group of fields."""
    assumed, unused, hops = assumed_keys(scenario), unused_keys(scenario), scenario.path.hop_names

    def shown(key: str) -> str:
        value = scenario.value(key)
        return format_number(round(value, 3) if key.endswith("height_km") else value) + " †" * (
            key in assumed
        )

    def label(key: str) -> str:
        parameter = PARAMETERS[key]
        return parameter.label + (f" ({parameter.unit_with_datum})" if parameter.unit else "")

    gas_model = "ITU-R P.676" if scenario.atmosphere.model == "itu" else "The paper's"
    extra = {
        "radio": [[f"{hop.capitalize()} power (W)", shown(f"{hop}.power_w")] for hop in hops],
        "atmosphere": [["Gas model", gas_model]],
        "flight": [["Relays keep in step", "yes" if scenario.flight.in_step else "no"]],
        "weather": [["Polarisation", scenario.weather.polarisation]],
    }
    tables = []
    for group in ("requirements", "path", "radio", "weather", "atmosphere", "flight", "site"):
        keys = [key for key in PARAMETERS if key.startswith(f"{group}.") and key not in unused]
        rows = [[label(key), shown(key)] for key in keys if key != SPACING or len(hops) > 2]
        if group != "site" or scenario.site.terrain is not None:
            tables.append([[group.capitalize(), ""], *rows, *extra.get(group, [])])
    return tables
