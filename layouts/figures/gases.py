"""Gas attenuation against frequency."""

import math

from backhaul_core.physics.gases import SPECTRUM_GHZ
from backhaul_core.scenario import Scenario
from backhaul_core.typing import Floats, Json
from layouts import theme
from layouts.figures.base import axis, click_data, curve, figure, top_label, vertical

DECADES = (-3, 2)


def legend(scenario: Scenario) -> tuple[theme.Stroke, ...]:
    """Return the lines that the chart has."""
    return tuple(
        each for name, each in theme.GASES.items() if name != "rain" or scenario.weather.rain_mm_h
    )


def attenuation_chart(scenario: Scenario, curves: dict[str, Floats]) -> Json:
    """Return both gases and their sum at sea level, the sum at the UAV's height, and any rain."""
    now_ghz, frequencies_ghz = scenario.radio.frequency_ghz, SPECTRUM_GHZ.tolist()
    clicks = [click_data({"radio.frequency_ghz": each}) for each in frequencies_ghz]
    traces = [
        curve(stroke, frequencies_ghz, hovertemplate="%{y} dB/km")
        | {"y": [float(f"{value:.3g}") for value in curves[name].tolist()]}
        | ({"customdata": clicks} if name == "total" else {})
        for name, stroke in theme.GASES.items()
        if name in curves
    ]
    top = max(DECADES[1], math.log10(curves["total"].max()) + 0.1)
    ticks = [10.0**power for power in range(DECADES[0], math.floor(top) + 1)]
    return figure(
        traces,
        axis("Frequency f (GHz)", (0, frequencies_ghz[-1]), unifiedhovertitle={"text": "%{x} GHz"}),
        axis("Attenuation (dB/km)", (DECADES[0], top), type="log", tickvals=ticks),
        hovermode="x unified",
        shapes=[vertical(now_ghz, theme.TARGET.line(1.5))],
        annotations=[top_label(f"{now_ghz:g} GHz", now_ghz, theme.TARGET.colour)],
    )
