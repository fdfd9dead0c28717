"""The heaviest rain that a design survives."""

from collections.abc import Sequence

import numpy as np

from backhaul_core.analysis.chain import END_TO_END, Chain, Curves
from backhaul_core.scenario import PARAMETERS
from backhaul_core.typing import Floats, FloatsLike

MAX_RAIN_MM_H = PARAMETERS["weather.rain_mm_h"].high
ANGLE_STRIDE = 10
FIRST_RATES_MM_H = np.append(0.0, np.geomspace(1e-3, MAX_RAIN_MM_H, 24))
REFINING = np.linspace(0.0, 1.0, 21)


def worst_outage_in_rain(
    chain: Chain, orbit: Curves, rain_mm_h: Floats, extra_loss_db: FloatsLike = 0.0
) -> Floats:
    """Return the worst outage at each rain rate, in place of the scenario's own."""
    height_km, snr_db = chain.scenario.path.uav_height_km, {}
    for name, hop in chain.hops.items():
        length_km = orbit.length_km[name][::ANGLE_STRIDE]
        rates_mm_h = np.append(rain_mm_h, hop.rain_mm_h)[:, None]
        loss_db = length_km * hop.rain_db_per_km(length_km, height_km, rates_mm_h)
        in_rain_db = orbit.aligned_snr_db[name][::ANGLE_STRIDE] + loss_db[-1] - loss_db[:-1]
        snr_db[name] = in_rain_db.reshape(*rain_mm_h.shape, -1) - extra_loss_db
    return np.asarray(chain.outage(snr_db)[END_TO_END].max(axis=-1))


def max_rain_mm_h(
    chain: Chain, orbit: Curves, extra_losses_db: Sequence[float] = (0.0,)
) -> list[float | None]:
    """Return the rate up to which outage meets the target with each extra loss.

    It is None where the target is missed in dry air too.
    """
    target, rows = chain.scenario.radio.outage_target, np.arange(len(extra_losses_db))
    extra_db = np.array(extra_losses_db)[:, None, None]
    rates_mm_h, is_met = np.tile(FIRST_RATES_MM_H, (rows.size, 1)), np.zeros(rows.size, bool)
    for _ in range(3):
        outage = worst_outage_in_rain(chain, orbit, rates_mm_h, extra_db)
        met = np.cumprod(outage < target, axis=1).sum(axis=1)
        is_met |= met > 0
        low_mm_h = rates_mm_h[rows, np.maximum(met - 1, 0)]
        high_mm_h = rates_mm_h[rows, np.minimum(met, rates_mm_h.shape[1] - 1)]
        rates_mm_h = low_mm_h[:, None] + (high_mm_h - low_mm_h)[:, None] * REFINING
    return [float(rates_mm_h[row, 0]) if is_met[row] else None for row in rows]
