"""The heaviest rain that a design survives."""

import numpy as np

from backhaul_core.analysis.chain import END_TO_END, Chain, Curves
from backhaul_core.scenario import PARAMETERS
from backhaul_core.typing import Floats

MAX_RAIN_MM_H = PARAMETERS["weather.rain_mm_h"].high
ANGLE_STRIDE = 10
FIRST_RATES_MM_H = np.append(0.0, np.geomspace(1e-3, MAX_RAIN_MM_H, 24))


def worst_outage_in_rain(chain: Chain, orbit: Curves, rain_mm_h: Floats) -> Floats:
    """Return the worst outage at each rain rate, in place of the scenario's own."""
    height_km, snr_db = chain.scenario.path.uav_height_km, {}
    for name, hop in chain.hops.items():
        length_km = orbit.length_km[name][::ANGLE_STRIDE]
        rates_mm_h = np.append(rain_mm_h, hop.rain_mm_h)[:, None]
        loss_db = length_km * hop.rain_db_per_km(length_km, height_km, rates_mm_h)
        snr_db[name] = orbit.aligned_snr_db[name][::ANGLE_STRIDE] + loss_db[-1] - loss_db[:-1]
    return np.asarray(chain.outage(snr_db)[END_TO_END].max(axis=1))


def max_rain_mm_h(chain: Chain, orbit: Curves) -> float | None:
    """Return the rate up to which outage meets the target, or None if it misses in dry air too."""
    rates_mm_h, target = FIRST_RATES_MM_H, chain.scenario.radio.outage_target
    for _ in range(3):
        met = int(np.cumprod(worst_outage_in_rain(chain, orbit, rates_mm_h) < target).sum())
        if met in (0, rates_mm_h.size):
            return float(rates_mm_h[-1]) if met else None
        rates_mm_h = np.linspace(rates_mm_h[met - 1], rates_mm_h[met], 21)
    return float(rates_mm_h[0])
