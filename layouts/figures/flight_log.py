"""A flight log: its attitude, the pointing errors that it gives, and its replay."""

import math
from collections.abc import Mapping

import numpy as np

from backhaul_core.analysis.flight_log.distribution import Tail
from backhaul_core.analysis.flight_log.orbit_errors import LAP_ANGLE_DEG, AntennaErrors
from backhaul_core.analysis.flight_log.overview import Overview
from backhaul_core.analysis.flight_log.replay import Replay
from backhaul_core.analysis.flight_log.stretch import Stretch
from backhaul_core.analysis.outage_text import format_outage
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.editing import ANTENNA_NAMES
from backhaul_core.typing import Floats, Json
from layouts import theme
from layouts.figures.base import (
    axis,
    band,
    curve,
    figure,
    label,
    level,
    rounded,
    top_label,
    vertical,
)
from layouts.figures.limits import points_trace
from layouts.figures.outage import (
    mark_target,
    outage_axis,
    outage_decades,
    outage_points,
    power_of_ten,
)

ROLL = theme.Stroke("Roll", theme.READY.colour, width=1)
PITCH = theme.Stroke("Pitch", "#e69f00", width=1)
YAW = theme.Stroke("Yaw (right axis)", theme.MUTED, (4, 3), width=1)
STRETCH = theme.Stroke("Measured stretch", "#f0e442", width=8)
STRETCH_END = {"color": theme.INK, "width": 1.5}
ON_GROUND = theme.Stroke("On the ground", theme.GROUND, width=8)
JITTER = {"x": theme.Stroke("σx", theme.INK), "y": theme.Stroke("σy", theme.INK, (3, 3))}
MEASURED = {
    "x": theme.Stroke("Log, x", theme.INK),
    "y": theme.Stroke("Log, y", theme.BEST_DESIGN.colour),
}
GAUSSIAN = theme.Stroke("Gaussian", theme.MUTED, (3, 3), width=1.5)
THRESHOLD = theme.Stroke("SNR threshold", theme.TARGET.colour)
DROP_OUT = theme.Stroke("Drop-out", theme.ERROR_RING, width=8)
RATE = theme.Stroke("End to end", theme.INK, width=1)
EVERY_DEG = 3
SNR_BELOW_THRESHOLD_DB = 15


def hop_stroke(name: str) -> theme.Stroke:
    """Return the colour of a hop or of one of its antennas. Dashes would hide a rough line."""
    hop = theme.HOPS[name.partition(".")[0]]
    return theme.Stroke(hop.title, hop.colour, width=1.2)


def attitude_chart(log: Overview, duration_s: float, stretch: Stretch) -> Json:
    """Return roll, pitch and yaw over the whole log."""
    reach_deg = 1.08 * max(float(np.nanmax(np.abs([log.roll[:, 1], log.pitch[:, 1]]))), 1)
    traces = [
        _line(stroke, points[:, 0], points[:, 1], "%{y:.1f}° at %{x:.0f} s")
        for stroke, points in ((YAW, log.yaw), (ROLL, log.roll), (PITCH, log.pitch))
    ]
    traces[0]["yaxis"] = "y2"
    right = {"overlaying": "y", "side": "right", "showgrid": False, "tickvals": [0, 180, 360]}
    chart = figure(
        traces,
        axis("Time in the log (s)", (0, duration_s)),
        axis("Roll and pitch (°)", (-reach_deg, reach_deg)),
        yaxis2=axis("Yaw (°)", (0, 360), **right),
        shapes=[
            band(stretch.from_s, stretch.to_s, theme.ACCEPTED),
            *(band(*each, ON_GROUND.tint(0.8)) for each in log.on_ground_s),
            # A long log can fill the chart and hide the band.
            *(vertical(each, STRETCH_END) for each in (stretch.from_s, stretch.to_s)),
        ],
    )
    chart["layout"]["margin"] |= {"r": 52, "t": 10}
    return chart


def jitter_chart(antennas: Mapping[str, AntennaErrors]) -> Json:
    """Return each antenna's σ_x and σ_y round the planned orbit."""
    traces, top_deg = [], 0.0
    for name, errors in antennas.items():
        for side, sigma_deg in (("x", errors.sigma_x_deg), ("y", errors.sigma_y_deg)):
            title = f"{ANTENNA_NAMES[name]}, σ<sub>{side}</sub>"
            stroke = theme.Stroke(title, hop_stroke(name).colour, JITTER[side].dash)
            shown = LAP_ANGLE_DEG[::EVERY_DEG], sigma_deg[::EVERY_DEG]
            traces.append(_line(stroke, *shown, "%{y:.3f}° at %{x}°"))
            top_deg = max(top_deg, float(sigma_deg.max()))
    return figure(
        traces,
        axis("Orbit angle θ<sub>R1</sub> (°)", (0, 360), tickvals=[0, 90, 180, 270, 360]),
        axis("Pointing jitter (°)", (0, _round_up(1.05 * top_deg))),
    )


def tails_chart(tails: Mapping[str, Tail], samples: int) -> Json:
    """Return how often each size of error is exceeded, beside a Gaussian of the same σ."""
    traces, floor_log = [], -math.ceil(math.log10(samples))
    for side, tail in tails.items():
        gaussian = theme.Stroke(f"Gaussian, {side}", MEASURED[side].colour, GAUSSIAN.dash, 1.5)
        for stroke, share in ((gaussian, tail.gaussian), (MEASURED[side], tail.measured)):
            seen = share > 10.0 ** (floor_log - 1)
            hover = "over %{x:.2f}° for %{y:.2%} of the time"
            traces.append(_line(stroke, tail.level_deg[seen], share[seen], hover, decimals=9))
    powers = range(floor_log, 1)
    ticks = {"tickvals": [10.0**each for each in powers], "ticktext": [*map(power_of_ten, powers)]}
    widest_deg = max(float(tail.level_deg[-1]) for tail in tails.values())
    return figure(
        traces,
        axis("Pointing error (°)", (0, _round_up(widest_deg))),
        axis("Share of time exceeded", (floor_log, 0.1), type="log", **ticks),
    )


def snr_chart(flown: Replay, threshold_db: float) -> Json:
    """Return each hop's SNR over a lap. A deep fade runs off the bottom."""
    lap = flown.lap
    snr_db = np.array(list(lap.snr_db.values()))
    deepest_db = min(threshold_db, snr_db.max(axis=1).min()) - SNR_BELOW_THRESHOLD_DB
    low_db = max(min(snr_db.min(), threshold_db - 3), deepest_db)
    high_db = max(snr_db.max(), threshold_db + 3)
    text = label(f"threshold {threshold_db:g} dB", 0, threshold_db, THRESHOLD.colour)
    return figure(
        [
            _line(hop_stroke(hop), lap.time_s, each, "%{y:.1f} dB at %{x:.1f} s")
            for hop, each in lap.snr_db.items()
        ],
        _lap_axis(flown),
        axis("SNR (dB)", (5 * math.floor(low_db / 5), 5 * math.ceil(high_db / 5))),
        shapes=[level(threshold_db, THRESHOLD.line(1.5))],
        annotations=[text | {"xref": "paper", "xanchor": "left", "yanchor": "top"}],
    )


def rate_chart(flown: Replay) -> Json:
    """Return the end-to-end rate over a lap, with a mark at each drop-out."""
    lap = flown.lap
    top_mbit_s = _round_up(1.02 * max(float(lap.rate_mbit_s.max()), 1))
    down_s = lap.time_s[lap.is_down]
    marker = {"symbol": "line-ns", "size": 14, "line": {"color": DROP_OUT.colour, "width": 2}}
    marks = _line(DROP_OUT, down_s, np.full_like(down_s, top_mbit_s / 25), "at %{x:.1f} s")
    return figure(
        [
            _line(RATE, lap.time_s, lap.rate_mbit_s, "%{y:.0f} Mbit/s at %{x:.1f} s"),
            marks | {"mode": "markers", "marker": marker},
        ],
        _lap_axis(flown),
        axis("Rate (Mbit/s)", (0, top_mbit_s)),
    )


def tracker_chart(scenario: Scenario, outages: Mapping[float, float]) -> Json:
    """Return worst outage against the tracker's bandwidth, with the present one marked."""
    target, now_hz = scenario.radio.outage_target, scenario.flight.tracking_bandwidth_hz
    outage = np.array(list(outages.values()))
    decades = outage_decades([outage], target)
    hover = [f"{hz:g} Hz: worst outage {format_outage(each)}" for hz, each in outages.items()]
    points = outage_points(outage, decades[0])["y"]
    span = math.log10(min(*outages, now_hz)) - 0.05, math.log10(max(*outages, now_hz)) + 0.05
    ticks_hz = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100]
    chart = figure(
        [points_trace(theme.PRESENT_DESIGN, [*outages], points, hover) | {"marker": {"size": 5}}],
        axis("Tracker bandwidth (Hz)", span, type="log", tickvals=ticks_hz),
        outage_axis(decades, "Worst outage"),
        shapes=[vertical(now_hz, theme.RULE)],
        annotations=[top_label("current", math.log10(now_hz))],
    )
    mark_target(chart, target)
    return chart


def _lap_axis(flown: Replay) -> Json:
    return axis("Time in the lap (s), from the point nearest the source", (0, flown.lap_s))


def _line(stroke: theme.Stroke, x: Floats, y: Floats, hover: str, decimals: int = 3) -> Json:
    x_values, y_values = (
        [None if math.isnan(each) else each for each in rounded(values, decimals)]
        for values in (x, y)
    )
    return curve(stroke, [], y=y_values, hovertemplate=hover) | {"x": x_values}


def _round_up(value: float) -> float:
    """Return one of a few round numbers, so that an axis holds still for most of a drag."""
    decade = 10.0 ** math.floor(math.log10(max(value, 1e-3)))
    return next(step * decade for step in (1, 1.5, 2, 3, 5, 7.5, 10) if step * decade >= value)
