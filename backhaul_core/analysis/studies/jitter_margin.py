"""How much worse the pointing error may get, as in rising wind, before a design fails."""

import math
from dataclasses import dataclass

import numpy as np

from backhaul_core.analysis.studies.parametric import Variant
from backhaul_core.analysis.sweeps import Summary, summarise
from backhaul_core.physics.numerics import round_step
from backhaul_core.scenario import PARAMETERS, Scenario
from backhaul_core.scenario.editing import LINKED_ANTENNAS

_UAV_ANTENNAS = (*LINKED_ANTENNAS["uav"], *LINKED_ANTENNAS["crosslink"])
_JITTER, _BIAS = ("sigma_x_deg", "sigma_y_deg"), ("mu_x_deg", "mu_y_deg")
GROWING = {
    "jitter": ("UAV jitter", _UAV_ANTENNAS, _JITTER),
    "jitter-and-bias": ("UAV jitter and bias", _UAV_ANTENNAS, _JITTER + _BIAS),
    "all": (
        "Jitter and bias of all antennas",
        _UAV_ANTENNAS + LINKED_ANTENNAS["ground"],
        _JITTER + _BIAS,
    ),
}
POINTS = 12
FACTOR_TOLERANCE = 0.001
MAX_FACTOR = 1000.0


@dataclass(frozen=True)
class JitterStudy:
    """A design with its pointing errors times each factor.

    `limit` is the factor at which the link starts or stops passing its checks, nearest 1 and on
    the safe side. It is None if that does not happen over the errors' whole accepted range.
    """

    scenario: Scenario
    variants: dict[float, Variant]
    limit: float | None
    max_factor: float
    passes_now: bool


def _link_passes(summary: Summary) -> bool:
    """Return whether the checks that depend on pointing hold."""
    return all(summary.checks[name] for name in ("outage", "margin", "rate"))


def jitter_study(scenario: Scenario, growing: str) -> JitterStudy:
    """Scale the errors that `growing` names, from none to well past where the design fails."""
    _, antennas, fields = GROWING[growing]
    used = [each for each in antennas if each.startswith(scenario.path.hop_names)]
    errors = {key: scenario.value(key) for key in (f"{a}.{f}" for a in used for f in fields)}
    room = (PARAMETERS[key].high / abs(error) for key, error in errors.items() if error)
    max_factor = math.floor(min([MAX_FACTOR, *room]) * 100) / 100

    def scaled(factor: float) -> Variant:
        changes = {key: float(f"{error * factor:.12g}") for key, error in errors.items()}
        varied = scenario.replace(changes)
        return Variant(varied, changes, summarise(varied))

    def is_met(factor: float) -> bool:
        return _link_passes(scaled(factor).summary)

    met_now, limit = is_met(1.0), None
    rising = np.geomspace(1, max_factor, 2 + math.ceil(8 * math.log(max_factor)))
    near = 1.0
    for far in (rising if met_now else np.linspace(1, 0, 11))[1:].tolist():
        if is_met(far) != met_now:
            safe, failing = (near, far) if met_now else (far, near)
            while abs(failing - safe) > FACTOR_TOLERANCE * max(safe, 1):
                middle = (safe + failing) / 2
                safe, failing = (middle, failing) if is_met(middle) else (safe, middle)
            limit = safe
            break
        near = far

    last = min(max(2, math.ceil(1.5 * (limit or (max_factor if met_now else 0)))), max_factor)
    factors = np.round(np.arange(0, last + 1e-9, round_step(last / POINTS)), 9).tolist()
    variants = {factor: scaled(factor) for factor in sorted({1.0, *factors})}
    return JitterStudy(scenario, variants, limit, max_factor, met_now)
