"""What a study may vary: any one parameter, or one side of two linked antennas at once."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from backhaul_core.errors import ScenarioError
from backhaul_core.physics.numerics import round_step
from backhaul_core.scenario import PARAMETERS, Scenario, editing
from backhaul_core.scenario.design_variables import SIZE_FIELDS, size_values, unused_keys
from backhaul_core.scenario.editing import (
    ANTENNA_NAMES,
    CENTRE,
    LINKED_ANTENNAS,
    LINKED_NAMES,
    SPACING,
)
from backhaul_core.scenario.link_fields import ANTENNA_FIELDS
from backhaul_core.scenario.parameter import Parameter

STEP_SHARE = 0.06  # of the present value
LOG_STEP_DECADES = 0.2
_NO_EFFECT = ("search.",)
_SELF_EXPLAINING = (
    "path.",
    "radio.",
    "atmosphere.",
    "weather.",
    "site.",
    "flight.",
    "requirements.",
)
_OTHER_GAS_MODELS = {
    "paper": ("atmosphere.temperature_c", "atmosphere.pressure_hpa"),
    "itu": ("atmosphere.scale_height_km",),
}


@dataclass(frozen=True)
class SweepVariable:
    """Fields that take one value together."""

    group: str
    parameter: Parameter
    keys: tuple[str, ...]

    @property
    def title(self) -> str:
        """The label, with its antenna or hop where that is not obvious."""
        label = self.parameter.label
        if self.keys[0].startswith(_SELF_EXPLAINING):
            return label
        return f"{self.group}: {label[0].lower()}{label[1:]}"

    def present(self, scenario: Scenario) -> float | None:
        """Return the fields' value, or None if they differ."""
        first, *others = {scenario.value(key) for key in self.keys}
        return None if others else first


def sweep_variables(scenario: Scenario) -> dict[str, SweepVariable]:
    """Return the variables that have an effect in this scenario, by name."""
    unused = (*_NO_EFFECT, *editing.derived_keys(scenario))
    unused += ("crosslink.", SPACING) * (scenario.path.relays == 1)
    unused += ("site.",) * (scenario.site.terrain is None)
    unused += _OTHER_GAS_MODELS[scenario.atmosphere.model]
    idle = set(unused_keys(scenario))
    return {
        name: variable
        for name, variable in _VARIABLES.items()
        if not variable.keys[0].startswith(unused) and idle.isdisjoint(variable.keys)
    }


def values_around(scenario: Scenario, variable: SweepVariable, count: int) -> list[float]:
    """Return about `count` round values, with the present one. Sizes span the search's limits."""
    key = variable.keys[0]
    now, parameter = scenario.value(key), editing.range_now(scenario, key)
    steps = np.arange(count) - count // 2
    if key.endswith(SIZE_FIELDS):
        sizes = size_values(scenario, key)
        values = np.array(sizes[:: -max(math.ceil((len(sizes) - 1) / (count - 1)), 1)])
    elif parameter.slider.step is None:
        values = np.array([float(f"{now * 10 ** (LOG_STEP_DECADES * k):.2g}") for k in steps if k])
    else:
        typical = abs(now) or parameter.slider.high / 2
        finest = parameter.slider.step / (5 if key.endswith("_deg") and 0 < now < 0.5 else 1)
        step = round_step(max(STEP_SHARE * typical, finest))
        steps = steps + (count // 2) * (now == parameter.low)
        values = np.round(now + step * steps, 9)
    inside = values[(values >= parameter.low) & (values <= parameter.high)]
    return sorted({now, *(parameter.read(value) for value in inside.tolist())})


def values_between(variable: SweepVariable, first: float, last: float, count: int) -> list[float]:
    """Return up to `count` values: both ends, and round ones between."""
    low, high = sorted((first, last))
    if variable.parameter.slider.step is None:
        between = [float(f"{value:.2g}") for value in np.geomspace(low, high, count)[1:-1]]
    else:
        step = round_step(max(high - low, 1e-6) / (count - 1))
        if variable.parameter.whole:
            step = max(math.ceil((high - low) / (count - 1)), 1)
        between = np.round(np.arange(low, high - step / 4, step), 9).tolist()
    return sorted({low, high, *(variable.parameter.read(v) for v in between if low < v < high)})


def apply(scenario: Scenario, settings: Mapping[SweepVariable, float]) -> Scenario | None:
    """Return the scenario with variables set, or None if the orbits would not fit.

    More relays or a shorter distance re-space the orbits, as their sliders do.
    """
    changes = {key: value for variable, value in settings.items() for key in variable.keys}
    respacing = [] if {CENTRE, SPACING} & changes.keys() else editing.RESPACING_KEYS
    try:
        for key in sorted(changes.keys() & respacing):
            scenario = editing.edit(scenario, key, changes[key], frozenset()).scenario
        return scenario.replace(changes)
    except ScenarioError:
        return None


def _all_variables() -> dict[str, SweepVariable]:
    found = {}
    for group, pair in LINKED_ANTENNAS.items():
        for field in ANTENNA_FIELDS:
            keys = tuple(f"{antenna}.{field}" for antenna in pair)
            found[f"{group}.{field}"] = SweepVariable(
                LINKED_NAMES[group], PARAMETERS[keys[0]], keys
            )
        in_x, in_y = found[f"{group}.nx"], found[f"{group}.ny"]
        square = replace(in_x.parameter, label="Elements per side, square", symbol="N")
        found[f"{group}.n"] = SweepVariable(in_x.group, square, in_x.keys + in_y.keys)
    for key, parameter in PARAMETERS.items():
        owner = "site" if key.startswith("site.") else key.rpartition(".")[0]
        found[key] = SweepVariable(ANTENNA_NAMES.get(owner, owner.capitalize()), parameter, (key,))
    return found


_VARIABLES = _all_variables()
