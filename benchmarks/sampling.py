"""One hop's outage of 1e-4 by the exact method, from cold, and by NumPy sampling to ±5%."""

import math
import time
from functools import partial

import numpy as np
from scipy.special import ndtri

from backhaul_core import Scenario
from backhaul_core.antenna import amplitude
from backhaul_core.pointing import exact
from backhaul_core.scenario import Antenna
from benchmarks.report import heading, medians, row, time_ms

OUTAGE, TOLERANCE, CONFIDENCE = 1e-4, 0.05, 0.95
SAMPLES = math.ceil((ndtri((1 + CONFIDENCE) / 2) / TOLERANCE) ** 2 * (1 - OUTAGE) / OUTAGE)
CHUNK_SAMPLES = 50_000  # stays in the processor's cache, which is sampling's best case
ROUNDS, EXACT_RUNS = 3, 25
BUDGET = 1000


def sampled_outage(tx: Antenna, rx: Antenna, headroom_db: float, samples: int, seed: int) -> float:
    """The baseline: count the draws whose pointing loss exceeds the headroom."""
    generator, least_field, failed = np.random.default_rng(seed), 10 ** (-headroom_db / 20), 0
    mean = np.radians([[tx.mu_x_deg], [tx.mu_y_deg], [rx.mu_x_deg], [rx.mu_y_deg]])
    sigma = np.radians([[tx.sigma_x_deg], [tx.sigma_y_deg], [rx.sigma_x_deg], [rx.sigma_y_deg]])
    for drawn in range(0, samples, CHUNK_SAMPLES):
        error = mean + sigma * generator.standard_normal((4, min(CHUNK_SAMPLES, samples - drawn)))
        field = amplitude(tx.nx, tx.ny, *error[:2]) * amplitude(rx.nx, rx.ny, *error[2:])
        failed += int(np.count_nonzero(np.abs(field) < least_field))
    return failed / samples


def exact_outage(tx: Antenna, rx: Antenna, headroom_db: float) -> float:
    """Return the same figure, with nothing cached."""
    exact.antenna_loss.cache_clear()
    exact._pair_loss.cache_clear()
    return float(exact.hop_loss(tx, rx).outage(headroom_db))


def main() -> None:
    """Print the median times, and the outages to show that both did the same work."""
    uplink = Scenario().uplink
    hop = uplink.tx, uplink.rx, exact.hop_loss(uplink.tx, uplink.rx).exceeded_db(OUTAGE)
    rounds, outages = [], []
    for seed in range(ROUNDS):
        (exact_ms,) = medians([time_ms(partial(exact_outage, *hop))] for _ in range(EXACT_RUNS))
        begun = time.perf_counter()
        outages.append(sampled_outage(*hop, SAMPLES, seed))
        rounds.append((exact_ms, (time.perf_counter() - begun) * 1e3))
    exact_ms, sampling_ms = medians(rounds)
    heading(f"NumPy Monte-Carlo of the default uplink, {SAMPLES:,} samples", "the exact method")
    row(
        "time", sampling_ms, exact_ms, "ms", f"{BUDGET:,} or more", sampling_ms >= BUDGET * exact_ms
    )
    row("outage", float(np.mean(outages)), exact_outage(*hop), "")


if __name__ == "__main__":
    main()
