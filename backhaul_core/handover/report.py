"""A self-contained report to print."""

import re
from collections.abc import Iterable
from contextlib import suppress
from html import escape

from backhaul_core import site_wording, wording
from backhaul_core.editing import ANTENNA_NAMES, SPACING
from backhaul_core.errors import ScenarioError
from backhaul_core.evaluation import Evaluation
from backhaul_core.handover.flight_plan import PLAN_WARNING
from backhaul_core.handover.layout import orbit_centres, site_title
from backhaul_core.handover.report_charts import report_charts
from backhaul_core.outage_text import format_target
from backhaul_core.parameter import format_number
from backhaul_core.scenario import ASSUMED, PARAMETERS, Antenna, Scenario
from backhaul_core.terrain.coordinates import format_coordinates, format_sexagesimal
from backhaul_core.terrain.place import ENDS

STYLE = """
body { max-width: 760px; margin: 24px auto; padding: 0 12px; color: #1b2533;
  font: 13px/1.4 -apple-system, "Segoe UI", Roboto, Arial, sans-serif; }
h1 { margin: 0; font-size: 22px; }
h2 { margin: 20px 0 6px; border-bottom: 1px solid #aab4c2; font-size: 15px; break-after: avoid; }
p { margin: 4px 0; overflow-wrap: anywhere; }
sub { line-height: 0; }
.verdict { margin: 10px 0; padding: 8px 12px; border: 2px solid #0b6b45; border-radius: 6px; }
.verdict.no { border-color: #b3261e; }
.verdict b { font-size: 17px; }
table { width: 100%; margin-bottom: 10px; border-collapse: collapse; }
th, td { padding: 1px 6px; border-bottom: 1px solid #e3e7ec; text-align: right;
  white-space: pre-line; }
tr > :first-child { text-align: left; }
table, svg, .verdict { break-inside: avoid; }
svg text { font-size: 11px; }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(300px, 1fr));
  gap: 0 20px; align-items: start; }
.legend svg { margin-left: 12px; }
@page { margin: 15mm; }
"""
ASSUMPTIONS = (
    "Results are by the exact method, for the model of Dabiri, Hasna, Zorba and Khattab "
    "(arXiv:2203.08282) with its slips corrected.",
    "Capacity is Shannon's bound, with buffers at the relays. A real modem delivers less.",
    "Pointing errors are Gaussian and independent. The airframe shades nothing. There is no "
    "multipath, interference, or loss in feeds and wet radomes.",
    "Rain (ITU-R P.838) is even along the link below the rain height, and cloud (P.840) within its "
    "layer. Snow and the melting layer are not modelled.",
    "Lengths and angles use a flat Earth. Over terrain, rays clear the ground, its cover, the "
    "Earth's bulge (k = 4/3) and 0.6 of the first Fresnel radius.",
    "Lap time and bank are for still air. Airspace rules and endurance are not checked.",
    PLAN_WARNING,
    "† marks an input that is still at an assumed default. Check it against your equipment.",
)


def report(scenario: Scenario, result: Evaluation) -> str:
    """Return the page. It holds no script, and refers to nothing outside itself."""
    title = " to ".join(getattr(scenario.site, end).name or end for end in ENDS)
    figures = (
        f"{result.mean_capacity:.2f} bit/s/Hz, "
        f"{wording.format_rate(result.mean_rate_mbit_s)} Mbit/s; "
        f"worst outage {wording.format_worst_outage(result, scenario)} "
        f"(target {format_target(scenario.radio.outage_target)})"
    )
    reasons = [*wording.explanation(result, scenario), *(f"⚠ {each}" for each in result.cautions)]
    parts = [
        "<h1>UAV backhaul plan</h1>",
        _paragraphs(
            [
                f"From {title}. {site_wording.conditions(scenario)}",
                site_wording.terrain_summary(scenario),
            ]
        ),
        f'<div class="verdict {"yes" if result.feasible else "no"}">',
        f"<p><b>{'✔ Feasible' if result.feasible else '✖ Not feasible'}</b> {escape(figures)}</p>",
        f"{_paragraphs(reasons)}</div>",
        f"<h2>Charts</h2>{report_charts(scenario, result)}",
        f"<h2>Sites and orbits</h2>{_table(_places(scenario))}",
        _table([["Flight", ""], *site_wording.flight_table(result, scenario)]),
        "<h2>Link budgets, where each hop is longest</h2>",
        _table(wording.budget_table(result, scenario)),
        f"<h2>Inputs</h2>{_inputs(scenario)}",
        f"<h2>Assumptions</h2>{_paragraphs(ASSUMPTIONS)}",
    ]
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        f"<title>UAV backhaul plan: {escape(title)}</title><style>{STYLE}</style>"
    )
    start = ["<!DOCTYPE html>", f'<html lang="en"><head>{head}</head><body>']
    return "\n".join([*start, *parts, "</body></html>", ""])


def _places(scenario: Scenario) -> list[list[str]]:
    path, site = scenario.path, scenario.site
    names = [
        site_title(scenario, "source"),
        *(f"Orbit centre, UAV {k + 1}" for k in range(path.relays)),
    ]
    names.append(site_title(scenario, "destination"))
    along_km = [0.0, *path.centres_km, path.distance_km]
    heights_km = [
        path.source_height_km,
        *[path.uav_height_km] * path.relays,
        path.destination_height_km,
    ]
    rows = [["Place", "km from source", "m above sea level"]]
    rows += [
        [name, f"{km:.2f}", f"{up_km * 1000:z.0f}"]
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


def _inputs(scenario: Scenario) -> str:
    defaults, hops = Scenario(), scenario.path.hop_names

    def shown(key: str) -> str:
        value = scenario.value(key)
        return format_number(value) + " †" * (key in ASSUMED and value == defaults.value(key))

    def label(key: str) -> str:
        parameter = PARAMETERS[key]
        return parameter.label + (f" ({parameter.unit_with_datum})" if parameter.unit else "")

    extra = {
        "radio": [[f"{hop.capitalize()} power (W)", shown(f"{hop}.power_w")] for hop in hops],
        "atmosphere": [
            ["Gas model", "ITU-R P.676" if scenario.atmosphere.model == "itu" else "The paper's"]
        ],
        "weather": [["Polarisation", scenario.weather.polarisation]],
    }
    tables = []
    for group in ("path", "radio", "weather", "atmosphere", "flight", "site"):
        keys = [key for key in PARAMETERS if key.startswith(f"{group}.")]
        rows = [[label(key), shown(key)] for key in keys if key != SPACING or len(hops) > 2]
        if group != "site" or scenario.site.terrain is not None:
            tables.append(_table([[group.capitalize(), ""], *rows, *extra.get(group, [])]))
    fields = [PARAMETERS[f"uplink.tx.{name}"] for name in Antenna.model_fields]
    antennas = [
        [
            "Antenna: elements, jitter, bias",
            *(f"{each.symbol} {each.unit and f'({each.unit})'}" for each in fields),
        ]
    ]
    antennas += [
        [name, *(shown(f"{key}.{field}") for field in Antenna.model_fields)]
        for key, name in ANTENNA_NAMES.items()
        if key.startswith(hops)
    ]
    return f'<div class="pair">{"".join(tables)}</div>{_table(antennas)}'


def _paragraphs(lines: Iterable[str]) -> str:
    return "".join(f"<p>{escape(line)}</p>" for line in lines)


def _table(rows: list[list[str]]) -> str:
    titles = (re.sub(r"_(.)", r"<sub>\1</sub>", escape(cell)) for cell in rows[0])
    header = "".join(f"<th>{title}</th>" for title in titles)
    body = "".join(
        f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in row)}</tr>" for row in rows[1:]
    )
    return f"<table><tr>{header}</tr>{body}</table>"
