"""The main reason why a hop misses the outage target."""

import math

from scipy.special import ndtri

from backhaul_core.analysis.evaluation import Evaluation
from backhaul_core.scenario.model import Scenario

BEST_POINTING_LOSS_DB = 10 / math.log(10) / 2
"""Along one axis, a narrower beam stops paying once its pointing loss passes 2.2 dB."""
NOTABLE_GAS_DB = 4.0


def outage_cause(result: Evaluation, scenario: Scenario) -> str:
    """Return a clause on the largest avoidable loss or, if that is small, on the hop's length."""
    name, hop = result.limiting_hop, result.hops[result.limiting_hop]
    excess_db, width_deg, error = _narrowest_beam(scenario, name, hop.pointing_allowance_db)
    causes = [
        (hop.rain_loss_db, f"rain attenuation is {hop.rain_loss_db:.1f} dB"),
        (hop.cloud_loss_db, f"cloud attenuation is {hop.cloud_loss_db:.1f} dB"),
        (hop.gas_loss_db - NOTABLE_GAS_DB, f"gaseous attenuation is {hop.gas_loss_db:.1f} dB"),
        (
            min(excess_db, hop.pointing_allowance_db),
            f"the {width_deg:.2g}° beam is too narrow for {error}",
        ),
    ]
    loss_db, clause = max(causes)
    if loss_db >= -result.margin_db / 2:
        return clause
    return f"the {hop.length_km:.1f} km hop is too long for its power and antennas"


def _narrowest_beam(scenario: Scenario, hop: str, allowance_db: float) -> tuple[float, float, str]:
    """Return about what a wider beam would gain in dB, the beamwidth, and its pointing error."""
    deviations, axes = -float(ndtri(scenario.radio.outage_target)), []
    for beam in (scenario.beam(f"{hop}.{end}") for end in ("tx", "rx")):
        errors_deg = (beam.sigma_x_deg, abs(beam.mu_x_deg)), (beam.sigma_y_deg, abs(beam.mu_y_deg))
        for width_deg, (jitter, bias) in zip(beam.pattern.beamwidth_deg, errors_deg, strict=True):
            # A main lobe is nearly a parabola in dB, 3 dB down at half its width.
            loss_db = 12 * ((bias + deviations * jitter) / width_deg) ** 2
            is_bias = bias > deviations * jitter
            error = f"{bias:g}° of pointing bias" if is_bias else f"{jitter:g}° of jitter"
            axes.append((loss_db, width_deg, error))
    *others, (loss_db, width_deg, error) = sorted(axes)
    # Towards a null the loss is far above the parabola, and a wider beam wins all of that back.
    near_null_db = max(allowance_db - loss_db - sum(each[0] for each in others), 0.0)
    ratio = max(loss_db / BEST_POINTING_LOSS_DB, 1)
    return near_null_db + BEST_POINTING_LOSS_DB * (ratio - 1 - math.log(ratio)), width_deg, error
