"""An outage of 1e-4 by the exact method, from cold, and by NumPy sampling to ±5%."""

import math
import statistics
import time
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np
from scipy.special import ndtri

from backhaul_core import Scenario
from backhaul_core.physics.antenna import Beam
from backhaul_core.pointing import exact
from backhaul_core.pointing.hop import HopRadios, hop_radios
from benchmarks.report import heading, row, time_ms

OUTAGE, TOLERANCE, CONFIDENCE = 1e-4, 0.05, 0.95
SAMPLES = math.ceil((ndtri((1 + CONFIDENCE) / 2) / TOLERANCE) ** 2 * (1 - OUTAGE) / OUTAGE)
CHUNK_SAMPLES = 50_000  # stays in the processor's cache, which is sampling's best case
TURNS, EXACT_RUNS = 20, 5
BUDGET = 1000


def sampled_outage(tx: Beam, rx: Beam, headroom_db: float, samples: int, seed: int) -> float:
    """The baseline: count the draws whose pointing loss exceeds the headroom."""
    generator, least_field, failed = np.random.default_rng(seed), 10 ** (-headroom_db / 20), 0
    mean = np.radians([[tx.mu_x_deg], [tx.mu_y_deg], [rx.mu_x_deg], [rx.mu_y_deg]])
    sigma = np.radians([[tx.sigma_x_deg], [tx.sigma_y_deg], [rx.sigma_x_deg], [rx.sigma_y_deg]])
    for drawn in range(0, samples, CHUNK_SAMPLES):
        error = mean + sigma * generator.standard_normal((4, min(CHUNK_SAMPLES, samples - drawn)))
        field = tx.pattern.field(*error[:2]) * rx.pattern.field(*error[2:])
        failed += int(np.count_nonzero(np.abs(field) < least_field))
    return failed / samples


def exact_outage(hops: Sequence[HopRadios], headroom_db: float) -> float:
    """Return the outage of hops in series, with nothing cached."""
    exact.antenna_loss.cache_clear()
    exact._pair_loss.cache_clear()
    return _in_series(float(exact.hop_loss(*hop).outage(headroom_db)) for hop in hops)


def _in_series(outages: Iterable[float]) -> float:
    return 1 - math.prod(1 - outage for outage in outages)


def compare(title: str, hops: Sequence[HopRadios]) -> None:
    """Print both times, and both outages. The two take turns, since the machine's speed drifts."""
    headroom_db = exact.hop_loss(*hops[0]).exceeded_db(OUTAGE / len(hops))
    share, outages, sampling_ms, exact_ms = math.ceil(SAMPLES / TURNS), [], 0.0, []
    for turn in range(TURNS):
        begun = time.perf_counter()
        outages.append(
            _in_series(
                sampled_outage(hop.tx, hop.rx, headroom_db, share, turn * len(hops) + number)
                for number, hop in enumerate(hops)
            )
        )
        sampling_ms += (time.perf_counter() - begun) * 1e3
        exact_ms += [time_ms(partial(exact_outage, hops, headroom_db)) for _ in range(EXACT_RUNS)]
    typical_ms = statistics.median(exact_ms)
    is_met = sampling_ms >= BUDGET * typical_ms
    row(title, sampling_ms, typical_ms, "ms", f"{BUDGET:,} or more", is_met)
    row("  outage", statistics.fmean(outages), exact_outage(hops, headroom_db), "")


def main() -> None:
    """Print the default link, whose downlink mirrors its uplink, and the uplink alone."""
    hops = [hop for _, hop in hop_radios(Scenario())]
    heading(f"NumPy Monte-Carlo with {SAMPLES:,} samples", "the exact method, from cold")
    compare("the default link, end to end", hops)
    compare("its uplink alone", hops[:1])


if __name__ == "__main__":
    main()
