"""Designs over two variables, as cells to click."""

import math

from backhaul_core.analysis.outage_text import format_outage, format_target
from backhaul_core.analysis.studies.parametric import Axis, Variant
from backhaul_core.analysis.studies.variables import SweepVariable
from backhaul_core.pointing.loss import MIN_OUTAGE
from backhaul_core.reporting.hardware_wording import capacity_unit
from backhaul_core.reporting.verdict_wording import faults_text
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.parameter import format_number
from backhaul_core.typing import Json
from layouts import theme
from layouts.figures.base import axis, click_data, colour_bar, figure, subscripts_html
from layouts.figures.outage import power_of_ten

Cells = list[list[Variant | None]]
DECADES_SHOWN = 3  # on each side of the target
MEETS, MISSES = ("#62a3d6", "#dcecf8"), ("#f9e6ef", "#b5367f")


def outage_map(
    scenario: Scenario, rows: Axis, columns: Axis, cells: Cells, numbered: str = "ready"
) -> Json:
    """Return worst outage as colour, and capacity in the cells that are "ready" or "feasible"."""
    target = scenario.radio.outage_target
    middle = math.log10(target)
    low, high = middle - DECADES_SHOWN, min(middle + DECADES_SHOWN, 0.0)
    border = (middle - low) / (high - low)
    powers = [n for n in range(math.ceil(low), math.floor(high) + 1) if abs(n - middle) > 0.3]

    def shade(cell: Variant) -> float:
        # Kept clear of the border, which the drawn scale blurs.
        excess = math.log10(max(cell.summary.worst_outage, MIN_OUTAGE)) - middle
        return round(middle + math.copysign(max(abs(excess), 0.03), excess), 3)

    def text(cell: Variant | None) -> str:
        return capacity_number(cell) if cell and getattr(cell.summary, numbered) else ""

    style = {
        "z": [[cell and shade(cell) for cell in row] for row in cells],
        "text": [list(map(text, row)) for row in cells],
        "zmin": low,
        "zmax": high,
        "colorscale": list(zip((0, border, border, 1), (*MEETS, *MISSES), strict=True)),
        "colorbar": colour_bar("Worst outage")
        | {
            "tickvals": [middle, *powers],
            "ticktext": [f"<b>{format_target(target)}</b>", *map(power_of_ten, powers)],
        },
    }
    chart = _grid(scenario, rows, columns, cells, style)
    chart["layout"]["margin"]["r"] = 66
    return chart


def capacity_table(scenario: Scenario, rows: Axis, columns: Axis, cells: Cells) -> Json:
    """Return mean capacity as text with a mark; ready cells get bluer as it rises."""
    capacities = [shown_capacity(c) for row in cells for c in row if c and c.summary.ready]
    least, most = min(capacities, default=0.0), max(capacities, default=0.0)

    def shade(cell: Variant | None) -> float:
        if cell is None or not cell.summary.ready:
            return 0.0
        return round(1 - 0.8 * (most - shown_capacity(cell)) / max(most - least, 0.01), 3)

    def text(cell: Variant | None) -> str:
        if cell is None:
            return "–"
        return f"{capacity_number(cell)}<br>{'✔' if cell.summary.ready else '✖'}"

    colours = theme.INFEASIBLE_FILL, theme.INFEASIBLE_FILL, MEETS[1], MEETS[0]
    style = {
        "z": [list(map(shade, row)) for row in cells],
        "text": [list(map(text, row)) for row in cells],
        "zmin": 0,
        "zmax": 1,
        "colorscale": list(zip((0, 0.1, 0.1, 1), colours, strict=True)),
        "showscale": False,
    }
    return _grid(scenario, rows, columns, cells, style)


def variable_title(variable: SweepVariable) -> str:
    """Return a variable as an axis title: words, then symbol and unit."""
    unit = variable.parameter.unit_with_datum
    return f"{variable.title}, {subscripts_html(variable.parameter.symbol)}" + (
        f" ({unit})" if unit else ""
    )


def capacity_number(variant: Variant) -> str:
    """Return a design's mean capacity, without its unit."""
    return capacity_unit(variant.scenario).number(variant.summary.mean_capacity)


def capacity_text(variant: Variant) -> str:
    """Return it with its unit."""
    return capacity_unit(variant.scenario).text(variant.summary.mean_capacity)


def shown_capacity(variant: Variant) -> float:
    """Return it in the unit that charts show."""
    return variant.summary.mean_capacity * capacity_unit(variant.scenario).scale


def describe(variant: Variant) -> str:
    """Return a design's figures and verdict for a hover label."""
    seen = variant.summary
    return (
        f"{capacity_text(variant)}, worst outage {format_outage(seen.worst_outage)}"
        f"<br>{faults_text(seen.checks).capitalize()}"
    )


def _grid(scenario: Scenario, rows: Axis, columns: Axis, cells: Cells, style: Json) -> Json:
    def hover(row: float, column: float, cell: Variant | None) -> str:
        place = ", ".join(
            f"{subscripts_html(side.parameter.symbol)} {side.parameter.with_unit(value)}"
            for side, value in ((columns.variable, column), (rows.variable, row))
        )
        return f"{place}<br>{describe(cell) if cell else 'The orbits would not fit'}"

    def side_axis(side: Axis) -> Json:
        places = list(range(len(side.values)))
        ticks = {"tickvals": places, "ticktext": list(map(format_number, side.values))}
        return axis(
            variable_title(side.variable), (-0.5, len(places) - 0.5), showgrid=False, **ticks
        )

    trace = style | {
        "type": "heatmap",
        "texttemplate": "%{text}",
        "textfont": {"color": theme.CELL_INK},
        "hovertext": [
            [hover(row, *pair) for pair in zip(columns.values, cells_in_row, strict=True)]
            for row, cells_in_row in zip(rows.values, cells, strict=True)
        ],
        "hovertemplate": "%{hovertext}<extra></extra>",
        "customdata": [[click_data(cell.changes) if cell else "" for cell in row] for row in cells],
        "xgap": 2,
        "ygap": 2,
    }
    chart = figure([trace], side_axis(columns), side_axis(rows))
    chart["layout"]["margin"]["t"] = 8
    row, column = rows.variable.present(scenario), columns.variable.present(scenario)
    if row in rows.values and column in columns.values:
        x, y = columns.values.index(column), rows.values.index(row)
        frame = {"type": "rect", "x0": x - 0.5, "x1": x + 0.5, "y0": y - 0.5, "y1": y + 0.5}
        chart["layout"]["shapes"].append(frame | {"line": {"color": theme.CELL_INK, "width": 3.5}})
    return chart
