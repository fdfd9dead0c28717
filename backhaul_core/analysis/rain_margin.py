"""The heaviest rain that a design survives."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from backhaul_core.analysis.chain import END_TO_END, Chain, Curves
from backhaul_core.analysis.link_budget import LinkBudget
from backhaul_core.scenario import PARAMETERS
from backhaul_core.typing import Floats, FloatsLike

MAX_RAIN_MM_H = PARAMETERS["weather.rain_mm_h"].high
ANGLE_STRIDE = 10
FIRST_RATES_MM_H = np.append(0.0, np.geomspace(1e-3, MAX_RAIN_MM_H, 24))
REFINING = np.linspace(0.0, 1.0, 21)


class OrbitInRain:
    """An orbit's worst outage at any rain rate, in place of the scenario's own."""

    def __init__(self, chain: Chain, orbit: Curves) -> None:
        self._chain, self._hops = chain, {}
        for name, budget in chain.budgets:
            length_km = orbit.length_km[name][::ANGLE_STRIDE].tobytes()
            own_db, *law = _rain_db(budget, length_km, chain.scenario.path.uav_height_km)
            self._hops[name] = orbit.aligned_snr_db[name][::ANGLE_STRIDE] + own_db, *law

    def worst_outage(self, rain_mm_h: Floats, extra_loss_db: FloatsLike = 0.0) -> Floats:
        """Return it for each rate."""
        log_rain = np.log(np.maximum(rain_mm_h, 1e-100))[..., None]  # a power would be slower
        snr_db = {
            name: dry_snr_db - extra_loss_db - at_1_mm_h_db * np.exp(alpha * log_rain)
            for name, (dry_snr_db, at_1_mm_h_db, alpha) in self._hops.items()
        }
        return np.asarray(self._chain.outage(snr_db)[END_TO_END].max(axis=-1))


@lru_cache(maxsize=8)  # the antennas' sliders leave it as it is
def _rain_db(budget: LinkBudget, lengths: bytes, height_km: float) -> tuple[Floats, Floats, Floats]:
    """Return the loss in the scenario's own rain, the loss at 1 mm/h, and its exponent."""
    length_km = np.frombuffer(lengths)
    k, alpha = budget.rain_coefficients(length_km, height_km)
    at_1_mm_h_db = k * length_km
    return at_1_mm_h_db * budget.rain_mm_h**alpha, at_1_mm_h_db, alpha


def max_rain_mm_h(
    chain: Chain,
    orbit: Curves,
    meets_target: Sequence[bool],
    extra_losses_db: Sequence[float] = (0.0,),
) -> list[float | None]:
    """Return the rate up to which outage meets the target with each extra loss.

    It is None where the target is missed in dry air too. It is found from below, and so is raised
    to the scenario's own rate where `meets_target` says that the target is met in that.
    """
    target, rows = chain.scenario.radio.outage_target, np.arange(len(extra_losses_db))
    extra_db = np.array(extra_losses_db)[:, None, None]
    in_rain, rates_mm_h = OrbitInRain(chain, orbit), FIRST_RATES_MM_H[None].repeat(rows.size, 0)
    low_mm_h, is_met = np.zeros(rows.size), np.zeros(rows.size, bool)
    for _ in range(3):
        outage = in_rain.worst_outage(rates_mm_h, extra_db)
        met = (outage < target).cumprod(axis=1).sum(axis=1)
        is_met |= met > 0
        if not is_met.any():
            break
        low_mm_h = rates_mm_h[rows, np.maximum(met - 1, 0)]
        high_mm_h = rates_mm_h[rows, np.minimum(met, rates_mm_h.shape[1] - 1)]
        rates_mm_h = low_mm_h[:, None] + (high_mm_h - low_mm_h)[:, None] * REFINING
    own_mm_h = chain.scenario.weather.rain_mm_h
    return [
        max(float(low_mm_h[row]), own_mm_h * meets_target[row]) if is_met[row] else None
        for row in range(rows.size)
    ]
