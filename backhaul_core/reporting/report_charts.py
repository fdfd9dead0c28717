"""The report's charts."""

import math
from typing import Any

import numpy as np

from backhaul_core.analysis.chain import END_TO_END
from backhaul_core.analysis.evaluation import Evaluation
from backhaul_core.analysis.outage_text import format_target
from backhaul_core.analysis.studies.path_profile import PathProfile, path_profile
from backhaul_core.analysis.sweeps import orbit_sweep
from backhaul_core.reporting.hardware_wording import capacity_unit
from backhaul_core.reporting.plan_view import PlanView, plan_view
from backhaul_core.reporting.svg_chart import Chart, Scale
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.derived import ENDS
from backhaul_core.typing import Json

INK, TARGET = "#1b2533", "#b5367f"
STROKES = {
    "uplink": ("#0072b2", 1.5, "8 4"),
    "crosslink": ("#008a64", 1.5, "8 3 2 3"),
    "downlink": ("#d55e00", 1.5, "3 3"),
    END_TO_END: (INK, 3, "none"),
}
ANGLE = Scale("Orbit angle (°; 0 is nearest the source)", 0, 180, 45)
DECADES_UNDER_TARGET = 4
MAP_WIDTH, MAP_HEIGHT = 668, 300


def report_charts(scenario: Scenario, result: Evaluation) -> Json:
    """Return the template's variables for the orbit charts and legend, the profile and the map."""
    orbit, target = orbit_sweep(scenario), scenario.radio.outage_target
    floor = math.floor(math.log10(target)) - DECADES_UNDER_TARGET
    outage: list[Any] = [
        (orbit.angle_deg, np.log10(np.maximum(curve, 10.0**floor)), STROKES[hop])
        for hop, curve in orbit.curves.outage.items()
    ]
    outage.append(([0, 180], [math.log10(target)] * 2, (TARGET,)))
    title = f"Outage (pink: the {format_target(target)} target)"
    decades = Scale(title, floor - 0.1, 0.2, math.ceil(-floor / 8), _power_of_ten)
    unit = capacity_unit(scenario)
    capacity = [
        (orbit.angle_deg, y * unit.scale, STROKES[hop]) for hop, y in orbit.curves.capacity.items()
    ]
    top = math.ceil(1.1 * max(y.max() for _, y, _ in capacity)) or 1
    profile = path_profile(scenario, result)
    return {
        "legend": {hop: STROKES[hop] for hop in orbit.curves.outage},
        "outage": Chart(298, 180, ANGLE, decades, outage),
        "capacity": Chart(298, 180, ANGLE, Scale(unit.label, 0, top), capacity),
        "profile": _profile_chart(profile),
        "map": _map_chart(plan_view(scenario, result, MAP_WIDTH / MAP_HEIGHT)),
        "has_envelope": profile.beside_km is not None,
    }


def _power_of_ten(power: float) -> str:
    return f"1e{power:.0f}" if power else "1"


def _map_chart(view: PlanView) -> Chart:
    strokes = STROKES | {"orbit": (INK, 2, "none")}
    marks = [(x, y, f"UAV {n}", INK) for n, (x, y) in enumerate(view.centres, 1)]
    marks += [(x, y, end.title(), INK) for (x, y), end in zip(view.sites, ENDS, strict=True)]
    if view.obstacle:
        marks.append((*view.obstacle[1:], view.obstacle[0].capitalize(), TARGET))
    return Chart(
        MAP_WIDTH,
        MAP_HEIGHT,
        Scale(view.axis_titles[0], *view.frame[:2]),
        Scale(view.axis_titles[1], *view.frame[2:]),
        [
            (run[:, 0], run[:, 1], strokes[name])
            for name, runs in view.lines.items()
            for run in runs
        ],
        marks=marks,
        background_url=view.hillshade_url,
    )


def _profile_chart(profile: PathProfile) -> Chart:
    x_km, orbits = profile.x_km, profile.orbits
    low_km, high_km = profile.height_range_km
    pad_km = 0.1 * (high_km - low_km) + 0.01
    marks = [(x.mean(), y.mean(), f"UAV {n}", INK) for n, (x, y) in enumerate(orbits, 1)]
    marks += [(x, y, end.title(), INK) for (x, y), end in zip(profile.sites, ENDS, strict=True)]
    marks += [(*profile.obstacle, "Obstacle", TARGET)] if profile.obstacle else []
    areas = (profile.beside_km, "#efe9dd"), (profile.ground_km, "#cfc6b6")
    return Chart(
        668,
        200,
        Scale(
            "Distance from source (km)", *(x_km[[0, -1]] + np.ptp(x_km) * np.array([-0.01, 0.01]))
        ),
        Scale("km AMSL, plus Earth bulge", low_km - pad_km, high_km + pad_km),
        [(ray.x_km[[0, -1]], ray.y_km[[0, -1]], STROKES[ray.hop]) for ray in profile.rays]
        + [(*orbit, (INK, 2.5, "none")) for orbit in orbits],
        [(x_km, y_km, colour) for y_km, colour in areas if y_km is not None],
        marks,
    )
