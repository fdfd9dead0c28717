"""The methods over one another, and a hop's SNR as a distribution."""

import numpy as np

from backhaul_core.analysis.chain import END_TO_END
from backhaul_core.analysis.studies.comparison import MethodRun
from backhaul_core.analysis.studies.distribution import SnrDistribution
from backhaul_core.pointing.method import MONTE_CARLO
from backhaul_core.reporting.hardware_wording import capacity_unit
from backhaul_core.scenario import Scenario
from backhaul_core.typing import Json
from layouts import theme
from layouts.figures.axes import angle_axis, capacity_axis
from layouts.figures.base import (
    axis,
    band,
    curve,
    drawing,
    figure,
    inward,
    rounded,
    top_label,
    vertical,
)
from layouts.figures.outage import (
    interval_band,
    mark_target,
    outage_axis,
    outage_decades,
    outage_points,
)

MARKER_STRIDE = 10
MIN_PROBABILITY_LOG = -8


def overlays(scenario: Scenario, runs: dict[str, MethodRun]) -> tuple[Json, Json]:
    """Return end-to-end outage and capacity round the orbit, a trace for each method."""
    target, unit = scenario.radio.outage_target, capacity_unit(scenario)
    curves = {name: run.orbit.curves for name, run in runs.items()}
    decades = outage_decades((each.outage[END_TO_END] for each in curves.values()), target)
    outage: list[Json] = []
    capacity: list[Json] = []
    for name, run in runs.items():
        stroke, of_run = theme.METHODS[name], curves[name]
        shown = slice(None, None, MARKER_STRIDE if name == MONTE_CARLO else 1)
        trace = curve(stroke, rounded(run.orbit.angle_deg[shown]))
        interval, symbols = None, {}
        if of_run.outage_interval is not None:
            ends = of_run.outage_interval[END_TO_END]
            outage.insert(0, interval_band(run.orbit.angle_deg, ends, decades[0], stroke.tint(0.2)))
            interval = ends[:, shown]
            trace |= {"mode": "markers", "marker": {"color": stroke.colour, "size": 7}}
            shapes = np.where(interval[0] > 0, "circle", "triangle-down").tolist()
            symbols = {"marker": trace["marker"] | {"symbol": shapes}}
        points = outage_points(of_run.outage[END_TO_END][shown], decades[0], interval)
        outage.append(trace | points | symbols)
        y = rounded(of_run.capacity[END_TO_END][shown] * unit.scale)
        capacity.append(
            trace | {"y": y, "hovertemplate": f"%{{y:.{unit.decimals + 1}f}} {unit.name}"}
        )

    unified = {"hovermode": "x unified", "hoverdistance": 12}
    outage_chart = figure(outage, angle_axis(), outage_axis(decades), **unified)
    mark_target(outage_chart, target)
    y_axis = capacity_axis([each["y"] for each in capacity], unit)
    return outage_chart, figure(capacity, angle_axis(), y_axis, **unified)


def distribution_chart(hop: str, spread: SnrDistribution, threshold_db: float) -> Json:
    """Return the exact probabilities as a curve, and the Dirac weights as stems."""
    floor = 10.0**MIN_PROBABILITY_LOG
    shown = spread.dirac_weight > floor
    stem_db, weights = rounded(spread.dirac_snr_db[shown]), spread.dirac_weight[shown]
    stems = drawing(
        [x for snr_db in stem_db for x in (snr_db, snr_db, None)],
        [y for weight in weights.tolist() for y in (floor, weight, None)],
        line=theme.DIRAC.line(1),
    )
    heads = curve(
        theme.DIRAC, stem_db, mode="markers", marker={"color": theme.DIRAC.colour, "size": 4}
    )
    exact = curve(theme.Stroke("Exact", theme.HOPS[hop].colour, width=2.5), rounded(spread.snr_db))

    low_db = min(float(spread.snr_db[-1]), threshold_db - 3)
    high_db = max(float(spread.snr_db[0]), threshold_db) + 3
    shade = band(low_db, threshold_db, theme.TARGET.tint(0.08))
    return figure(
        [
            stems,
            heads | outage_points(weights, MIN_PROBABILITY_LOG),
            exact | outage_points(spread.probability, MIN_PROBABILITY_LOG),
        ],
        axis("SNR Γ (dB)", (low_db, high_db)),
        outage_axis((MIN_PROBABILITY_LOG, 0), f"Probability in each {spread.bin_db:g} dB"),
        shapes=[shade, vertical(threshold_db, theme.TARGET.line(1.5))],
        annotations=[
            top_label(f"threshold {threshold_db:g} dB", threshold_db, theme.TARGET.colour)
            | inward(threshold_db, (low_db, high_db))
        ],
    )
