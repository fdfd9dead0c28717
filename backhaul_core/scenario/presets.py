"""Scenarios to start from."""

import math
from dataclasses import dataclass

from backhaul_core.scenario.editing import LINKED_ANTENNAS
from backhaul_core.scenario.model import Scenario


@dataclass(frozen=True)
class Preset:
    """A named scenario, with what the paper says of it."""

    title: str
    scenario: Scenario
    note: str = ""


def _square(group: str, elements: int) -> dict[str, float]:
    """The paper's quoted capacities fit square UAV arrays, although its text says N_y = 18."""
    return {
        f"{antenna}.{side}": elements for antenna in LINKED_ANTENNAS[group] for side in ("nx", "ny")
    }


_TWO_RELAYS = {"path.relays": 2, "path.distance_km": 25, "path.relay_spacing_km": 6.5}

PRESETS = {
    "default": Preset("Default", Scenario()),
    "paper-one-relay": Preset(
        "Paper: one relay, 8×8 arrays",
        Scenario().replace(_square("uav", 8) | {"path.orbit_centre_km": 10}),
        "The paper quotes 5.3 bit/s/Hz, and finds it feasible.",
    ),
    "paper-one-relay-best": Preset(
        "Paper: one relay, 12×12 arrays",
        Scenario().replace(_square("uav", 12)),
        "The paper quotes 6.6 bit/s/Hz and finds it feasible; this model does not.",
    ),
    "paper-two-relays": Preset(
        "Paper: two relays, 25 km",
        Scenario().replace(_square("uav", 12) | _square("crosslink", 10) | _TWO_RELAYS),
        "The paper quotes 5.72 bit/s/Hz and finds it feasible; this model does not.",
    ),
}


def _weather(
    rain_mm_h: float, water_g_m3: float, base_km: float, thickness_km: float
) -> dict[str, float]:
    return {
        "weather.rain_mm_h": rain_mm_h,
        "weather.cloud_water_g_m3": water_g_m3,
        "weather.cloud_base_km": base_km,
        "weather.cloud_thickness_km": thickness_km,
    }


def weather_presets(scenario: Scenario) -> dict[str, dict[str, float]]:
    """Return typical skies by title. Their layers lie over the lower site."""
    path = scenario.path
    ground_km = min(
        math.floor(min(path.source_height_km, path.destination_height_km) * 10) / 10, 10
    )

    def over_ground(height_km: float) -> float:
        return round(ground_km + height_km, 1)

    return {
        "Clear": _weather(0, 0, 1, 1),
        "Fog": _weather(0, 0.3, over_ground(0), 0.3),
        "Overcast": _weather(0, 0.3, over_ground(1), 0.5),
        "Drizzle": _weather(0.25, 0.3, over_ground(0.5), 0.5),
        "Light rain": _weather(1, 0.3, over_ground(1), 1),
        "Moderate rain": _weather(5, 0.4, over_ground(1), 1.5),
        "Heavy rain": _weather(25, 0.6, over_ground(0.5), 3),
    }
