"""The numbers behind one chart of the paper's figures."""

import csv
import io
from collections.abc import Iterator

from backhaul_core.analysis.studies import parametric
from backhaul_core.analysis.studies.parametric import Axis
from backhaul_core.analysis.studies.variables import sweep_variables
from backhaul_core.analysis.sweeps import length_sweep, orbit_sweep
from backhaul_core.scenario import Scenario
from layouts.teaching.paper_figures import Panel

Cells = list[object]


def panel_csv(panel: Panel) -> str:
    """Return a row for each point or cell. The first columns are the values that are varied."""
    axes, text = panel_axes(panel), io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    if len(axes) == 2:
        writer.writerow([*panel.varied, "worst_outage", "mean_capacity_bit_s_hz", "feasible"])
        for row, cells in zip(axes[0].values, parametric.table(panel.scenario, *axes), strict=True):
            for column, cell in zip(axes[1].values, cells, strict=True):
                if seen := cell and cell.summary:
                    figures = f"{seen.worst_outage:.6g}", f"{seen.mean_capacity:.6g}"
                    writer.writerow([row, column, *figures, str(seen.feasible).lower()])
        return text.getvalue()
    x_name = "uplink_length_km" if panel.against == "length" else "orbit_angle_deg"
    y_name = "outage" if panel.quantity == "outage" else "capacity_bit_s_hz"
    writer.writerow([*panel.varied, "hop", x_name, y_name])
    if not axes:
        writer.writerows(_points(panel, panel.scenario))
    for value, member in (
        parametric.parametric_sweep(panel.scenario, axes[0]).items() if axes else ()
    ):
        writer.writerows([value, *cells] for cells in _points(panel, member.scenario))
    return text.getvalue()


def _points(panel: Panel, scenario: Scenario) -> Iterator[Cells]:
    if panel.against == "length":
        along = length_sweep(scenario)
        x, curves = along.uplink_length_km, along.curves
    else:
        orbit = orbit_sweep(scenario)
        x, curves = orbit.angle_deg, orbit.curves
    for hop, y in getattr(curves, panel.quantity).items():
        yield from ([hop, f"{at:.6g}", f"{value:.6g}"] for at, value in zip(x, y, strict=True))


def panel_axes(panel: Panel) -> list[Axis]:
    """Return a panel's sweep variables with their values."""
    return [
        Axis(sweep_variables(panel.scenario)[name], values) for name, values in panel.varied.items()
    ]
