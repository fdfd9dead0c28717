"""Scenarios to start from."""

import math
from dataclasses import dataclass

from backhaul_core.scenario.editing import LINKED_ANTENNAS
from backhaul_core.scenario.hardware import RADIO_SETS, SHORT_PATH
from backhaul_core.scenario.model import Scenario
from backhaul_core.typing import Json


@dataclass(frozen=True)
class Preset:
    """A named scenario, with what there is to know of it."""

    title: str
    scenario: Scenario
    note: str = ""
    unstated: str = ""
    """What the paper leaves out, if it finds feasible what this model does not."""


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
        "The paper quotes 6.6 bit/s/Hz.",
        "the noise level, the SNR threshold or the UAV's height",
    ),
    "paper-two-relays": Preset(
        "Paper: two relays, 25 km",
        Scenario().replace(_square("uav", 12) | _square("crosslink", 10) | _TWO_RELAYS),
        "The paper quotes 5.72 bit/s/Hz.",
        "the noise level, the SNR threshold, or the crosslink's power and jitter",
    ),
    "e-band": Preset(
        "E-band dish link",
        Scenario().replace(RADIO_SETS["e-band"].changes | {"path.orbit_centre_km": 8.5}),
        RADIO_SETS["e-band"].note,
    ),
    "unlicensed": Preset(
        "Short unlicensed link",
        Scenario().replace(RADIO_SETS["unlicensed"].changes | SHORT_PATH),
        RADIO_SETS["unlicensed"].note,
    ),
}


_WEATHER_KEYS = [
    f"weather.{name}"
    for name in ("rain_mm_h", "cloud_water_g_m3", "cloud_base_km", "cloud_thickness_km")
]


def weather_presets(scenario: Scenario) -> dict[str, dict[str, float]]:
    """Return typical weather by title. Their layers lie over the lower site."""
    path = scenario.path
    lower_km = min(path.source_height_km, path.destination_height_km)
    ground_km = min(math.floor(lower_km * 10) / 10, 10)

    def weather(rain_mm_h: float, water_g_m3: float, base_km: float, depth_km: float) -> Json:
        values = rain_mm_h, water_g_m3, round(ground_km + base_km, 1), depth_km
        return dict(zip(_WEATHER_KEYS, values, strict=True))

    return {
        "Clear": {key: PRESETS["default"].scenario.value(key) for key in _WEATHER_KEYS},
        "Fog": weather(0, 0.3, 0, 0.3),
        "Overcast": weather(0, 0.3, 1, 0.5),
        "Drizzle": weather(0.25, 0.3, 0.5, 0.5),
        "Light rain": weather(1, 0.3, 1, 1),
        "Moderate rain": weather(5, 0.4, 1, 1.5),
        "Heavy rain": weather(25, 0.6, 0.5, 3),
    }
