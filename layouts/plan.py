"""The Plan page's form, which asks what a planner knows, in order."""

from dash.development.base_component import Component

from backhaul_core.scenario.derived import ENDS
from backhaul_core.scenario.editing import (
    CEILING,
    DIAMETER,
    FREQUENCY,
    MIN_ELEVATIONS,
    POWERS,
    RAIN,
    RAIN_HEIGHT,
    RETURN_POWERS,
)
from backhaul_core.scenario.hardware import RADIO_SETS
from backhaul_core.scenario.model import PARAMETERS, Scenario
from backhaul_core.scenario.presets import weather_presets
from layouts.controls import CHOICES, MODEM_TITLES, choice_properties, field_properties
from layouts.reply import PlanStep
from layouts.widgets import Widget

_MASTS = [f"site.{end}.mast_m" for end in ENDS]
_STEPS = {
    "sites": (
        "Sites and terrain",
        [
            "path.distance_km",
            *(f"path.{end}_height_km" for end in ENDS),
            *MIN_ELEVATIONS,
            *_MASTS,
            "site.below_sea_level",
        ],
    ),
    "requirements": (
        "What you need",
        [*(key for key in PARAMETERS if key.startswith("requirements.")), "radio.outage_target"],
    ),
    "aircraft": (
        "Aircraft",
        [
            CEILING,
            "flight.airspeed_m_s",
            "flight.max_bank_deg",
            DIAMETER,
            "site.orbit_clearance_m",
            "flight.in_step",
        ],
    ),
    "radio": (
        "Radio",
        [
            FREQUENCY,
            "radio.bandwidth_mhz",
            "radio.noise_figure_db",
            "radio.snr_threshold_db",
            "radio.losses_db",
            *POWERS,
            *RETURN_POWERS,
            "search.ground_elements.1",
            "search.uav_elements.1",
            *(f"search.{site}_diameter_m.{end}" for site in ("ground", "uav") for end in "01"),
            "weather.polarisation",
        ],
    ),
    "weather": ("Weather", [RAIN, RAIN_HEIGHT, "flight.wind_m_s", "atmosphere.model"]),
}


def plan_form() -> Component:
    """Return the form. It takes the side panel's place, and has no sliders."""
    steps: list[PlanStep] = [
        {
            "name": name,
            "title": title,
            "fields": [field_properties(key) for key in keys if key not in CHOICES],
            "choices": [choice_properties(key) for key in keys if key in CHOICES],
        }
        for name, (title, keys) in _STEPS.items()
    ]
    return Widget(
        "PlanForm",
        steps=steps,
        weathers=list(weather_presets(Scenario())),
        radios={name: each.title for name, each in RADIO_SETS.items()},
        modems=MODEM_TITLES,
    )
