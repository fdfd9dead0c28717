"""The report's charts."""

import math

import numpy as np

from backhaul_core.evaluation import Evaluation
from backhaul_core.handover.svg_chart import Chart
from backhaul_core.link import END_TO_END, ByHop
from backhaul_core.outage_text import format_target
from backhaul_core.scenario import Scenario
from backhaul_core.studies.side_section import side_section
from backhaul_core.sweeps import orbit_sweep

INK, TARGET = "#1b2533", "#b5367f"
STROKES = {
    "uplink": ("#0072b2", 1.5, "8 4"),
    "crosslink": ("#008a64", 1.5, "8 3 2 3"),
    "downlink": ("#d55e00", 1.5, "3 3"),
    END_TO_END: (INK, 3, ""),
}
ANGLE_TITLE = "Orbit angle (°; 0 is nearest the source)"
DECADES_UNDER_TARGET = 4


def report_charts(scenario: Scenario, result: Evaluation) -> str:
    """Return the profile, the two charts round the orbit, and their legend."""
    orbit, target = orbit_sweep(scenario), scenario.radio.outage_target
    floor = math.floor(math.log10(target)) - DECADES_UNDER_TARGET

    def round_orbit(curves: ByHop, y_span: tuple[float, float]) -> Chart:
        chart = Chart(370, 230, (0, 180), y_span)
        for name, curve in curves.items():
            chart.line(orbit.angle_deg, curve, *STROKES[name])
        return chart

    logs = {
        name: np.log10(np.maximum(each, 10.0**floor)) for name, each in orbit.curves.outage.items()
    }
    outage = round_orbit(logs, (floor - 0.1, 0.2))
    outage.line([0, 180], [math.log10(target)] * 2, TARGET)
    outage_title = f"Outage (pink: the {format_target(target)} target)"
    most = max(float(each.max()) for each in orbit.curves.capacity.values())
    capacity = round_orbit(orbit.curves.capacity, (0, math.ceil(most * 1.1) or 1))
    legend = " ".join(
        f'<svg width="26" height="8"><path d="M0 4H26" stroke="{colour}" stroke-width="{width}" '
        f'stroke-dasharray="{dash or "none"}"/></svg> {name.replace("_", " ").capitalize()}'
        for name, (colour, width, dash) in STROKES.items()
        if name in logs
    )
    return (
        f'<p class="legend">{legend}</p><div class="pair">'
        f"{outage.svg(ANGLE_TITLE, outage_title, _power_of_ten, 45, math.ceil(-floor / 8))}"
        f"{capacity.svg(ANGLE_TITLE, 'Capacity (bit/s/Hz)', x_step=45)}</div>"
        f"{_profile(scenario, result)}"
    )


def _power_of_ten(power: float) -> str:
    return f"1e{power:.0f}" if power else "1"


def _profile(scenario: Scenario, result: Evaluation) -> str:
    cut = side_section(scenario, result)
    heights_km = np.concatenate(
        [cut.ground_km, cut.sites[:, 1], *(y for _, y in cut.orbits), [0.0]]
    )
    low_km, high_km = float(np.nanmin(heights_km)), float(np.nanmax(heights_km))
    room_km, beside_km = 0.1 * (high_km - low_km) + 0.01, 0.01 * np.ptp(cut.x_km)
    x_span = cut.x_km[0] - beside_km, cut.x_km[-1] + beside_km
    chart = Chart(740, 250, x_span, (low_km - room_km, high_km + room_km))
    if cut.beside_km is not None:
        chart.area_under(cut.x_km, cut.beside_km, "#efe9dd")
    chart.area_under(cut.x_km, cut.ground_km, "#cfc6b6")
    for ray in cut.rays:
        chart.line(ray.x_km[[0, -1]], ray.y_km[[0, -1]], *STROKES[ray.hop])
    for x_km, y_km in cut.orbits:
        chart.line(x_km, y_km, INK, 2.5)
    for number, (x_km, y_km) in enumerate(cut.orbits, 1):
        chart.mark(float(x_km.mean()), float(y_km.mean()), f"UAV {number}", INK)
    for (x_km, y_km), name in zip(cut.sites.tolist(), ("Source", "Destination"), strict=True):
        chart.mark(x_km, y_km, name, INK)
    caption = "<p>Dark is the ground on the path; pale is the highest across an orbit's width.</p>"
    caption *= cut.beside_km is not None
    if cut.obstacle is not None:
        chart.mark(*cut.obstacle, "Obstacle", TARGET)
    return chart.svg("Distance from source (km)", "km above sea level, plus Earth bulge") + caption
