"""The core's work for a whole Explore page. No scenario is timed twice, so no view is cached."""

import statistics
import time
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from backhaul_core import Scenario
from backhaul_core.antenna import amplitude, peak_gain_dbi
from backhaul_core.editing import TWINS
from backhaul_core.exploration import explore

ROUNDS = 40
BASELINE_SAMPLES = 100_000
UNCHANGED_BUDGET_MS, NEW_BUDGET_MS = 10, 30
TWO_RELAYS = {"path.relays": 2, "path.distance_km": 25}
TEN_RELAYS = {"path.relays": 10, "path.distance_km": 72}
ANTENNAS = [antenna for twins in TWINS.values() for antenna in twins]
HUGE_AND_SHAKY = {
    f"{antenna}.{name}": value
    for antenna in ANTENNAS
    for name, value in {"nx": 256, "ny": 256, "sigma_x_deg": 4.9, "sigma_y_deg": 4.9}.items()
}


def moved(base: Scenario, step: int) -> Scenario:
    """Return the scenario at a new height and frequency."""
    return base.replace(
        {"path.uav_height_km": 3 + step / 100, "radio.frequency_ghz": 70 + step / 9}
    )


def with_new_antennas(base: Scenario, step: int) -> Scenario:
    """Return the scenario with every antenna new, and unlike all the others."""
    changes = {}
    for index, antenna in enumerate(ANTENNAS):
        key = f"{antenna}.sigma_x_deg"
        changes[key] = base.value(key) - (step * len(ANTENNAS) + index + 1) * 1e-5
    return base.replace(changes)


def sample_one_hop() -> None:
    """The baseline: plain NumPy sampling of one hop's outage at one position."""
    errors_rad = np.random.default_rng(0).normal(0, 0.02, (4, BASELINE_SAMPLES))
    field = amplitude(18, 18, *errors_rad[:2]) * amplitude(12, 18, *errors_rad[2:])
    np.mean(field**2 < 0.1)


def time_ms(work: Callable[[], object]) -> float:
    """Return how long one call takes."""
    start = time.perf_counter()
    work()
    return (time.perf_counter() - start) * 1e3


def main() -> None:
    """Print medians, each with its ratio to the baseline timed between its rounds."""
    cases: list[tuple[str, Mapping[str, object], Callable[..., Scenario], int | None]] = [
        ("antennas unchanged, 1 relay", {}, moved, UNCHANGED_BUDGET_MS),
        ("antennas unchanged, 10 relays", TEN_RELAYS, moved, UNCHANGED_BUDGET_MS),
        ("all 4 antennas new, 1 relay", {}, with_new_antennas, NEW_BUDGET_MS),
        ("all 6 antennas new, 2 relays", TWO_RELAYS, with_new_antennas, NEW_BUDGET_MS),
        ("all 4 new, 256x256 at 4.9 deg", HUGE_AND_SHAKY, with_new_antennas, None),
    ]
    print(f"Baseline: {BASELINE_SAMPLES:,} samples of one hop at one position.")
    print(f"{'Whole Explore page':<32}{'ms':>7}{'baseline ms':>13}{'ratio':>7}  budget")
    for number, (title, changes, vary, budget_ms) in enumerate(cases):
        base = Scenario().replace(changes)
        explore(base)
        page_ms, baseline_ms = [], []
        for step in range(number * ROUNDS, (number + 1) * ROUNDS):
            if vary is with_new_antennas:
                peak_gain_dbi.cache_clear()
            page_ms.append(time_ms(partial(explore, vary(base, step))))
            baseline_ms.append(time_ms(sample_one_hop))
        page, baseline = statistics.median(page_ms), statistics.median(baseline_ms)
        verdict = f"{budget_ms} ms: {'met' if page <= budget_ms else 'MISSED'}" if budget_ms else ""
        print(f"{title:<32}{page:>7.1f}{baseline:>13.1f}{page / baseline:>7.2f}  {verdict}")


if __name__ == "__main__":
    main()
