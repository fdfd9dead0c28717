"""The paper's design views: tables over two variables, and families of curves over one."""

from dataclasses import dataclass
from typing import NamedTuple

from backhaul_core.analysis.chain import Curves
from backhaul_core.analysis.studies.variables import SweepVariable, apply
from backhaul_core.analysis.sweeps import Summary, length_sweep, orbit_sweep, summarise
from backhaul_core.pointing.strips import sharing_array_sides
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.editing import CENTRE, SPACING
from backhaul_core.typing import Floats


@dataclass(frozen=True)
class Variant:
    """A varied scenario, the fields that make it, and how it does."""

    scenario: Scenario
    changes: dict[str, float]
    summary: Summary


@dataclass(frozen=True)
class Axis:
    """A variable and the values that it takes."""

    variable: SweepVariable
    values: list[float]


def variant(scenario: Scenario, settings: dict[SweepVariable, float]) -> Variant | None:
    """Return the scenario with variables set, or None if the orbits would not fit."""
    varied = apply(scenario, settings)
    if varied is None:
        return None
    keys = [key for variable in settings for key in variable.keys]
    keys += [key for key in (CENTRE, SPACING) if varied.value(key) != scenario.value(key)]
    return Variant(varied, {key: varied.value(key) for key in keys}, summarise(varied))


@sharing_array_sides()
def table(scenario: Scenario, rows: Axis, columns: Axis) -> list[list[Variant | None]]:
    """Return a design for each pair of values."""
    return [
        [
            variant(scenario, {rows.variable: row, columns.variable: column})
            for column in columns.values
        ]
        for row in rows.values
    ]


@sharing_array_sides()
def parametric_sweep(scenario: Scenario, axis: Axis) -> dict[float, Variant]:
    """Return a design for each value at which the orbits fit."""
    members = {value: variant(scenario, {axis.variable: value}) for value in axis.values}
    return {value: member for value, member in members.items() if member is not None}


class VariantCurves(NamedTuple):
    """A variant's curves against orbit angle or uplink length."""

    variant: Variant
    x: Floats
    curves: Curves
    orbit_uplink_km: Floats
    """The uplink's lengths round the orbit."""


def curves_by_value(scenario: Scenario, axis: Axis, by_length: bool) -> dict[float, VariantCurves]:
    """Return the curves of a parametric sweep."""
    found = {}
    for value, each in parametric_sweep(scenario, axis).items():
        orbit = orbit_sweep(each.scenario)
        x, curves = orbit.angle_deg, orbit.curves
        if by_length:
            sweep = length_sweep(each.scenario)
            x, curves = sweep.uplink_length_km, sweep.curves
        found[value] = VariantCurves(each, x, curves, orbit.curves.length_km["uplink"])
    return found
