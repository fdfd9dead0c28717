"""The paper's design views: tables over two knobs, and families of curves over one."""

from dataclasses import dataclass

from backhaul_core.editing import CENTRE, SPACING
from backhaul_core.scenario import Scenario
from backhaul_core.studies.knobs import Knob, turned
from backhaul_core.sweeps import Glance, glance


@dataclass(frozen=True)
class Variant:
    """A varied scenario, the fields that make it, and how it does."""

    scenario: Scenario
    changes: dict[str, float]
    glance: Glance


@dataclass(frozen=True)
class Axis:
    """A knob and the values that it takes."""

    knob: Knob
    values: list[float]


def variant(scenario: Scenario, settings: dict[Knob, float]) -> Variant | None:
    """Return the scenario with knobs set, or None if the orbits would not fit."""
    varied = turned(scenario, settings)
    if varied is None:
        return None
    keys = [key for knob in settings for key in knob.keys]
    keys += [key for key in (CENTRE, SPACING) if varied.value(key) != scenario.value(key)]
    return Variant(varied, {key: varied.value(key) for key in keys}, glance(varied))


def table(scenario: Scenario, rows: Axis, columns: Axis) -> list[list[Variant | None]]:
    """Return a design for each pair of values."""
    return [
        [variant(scenario, {rows.knob: row, columns.knob: column}) for column in columns.values]
        for row in rows.values
    ]


def family(scenario: Scenario, axis: Axis) -> dict[float, Variant]:
    """Return a design for each value at which the orbits fit."""
    members = {value: variant(scenario, {axis.knob: value}) for value in axis.values}
    return {value: member for value, member in members.items() if member is not None}
