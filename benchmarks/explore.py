"""The core's work for a whole Explore page. No scenario is timed twice, so no view is cached."""

from collections.abc import Callable, Mapping
from functools import partial

from backhaul_core import Scenario
from backhaul_core.analysis.exploration import explore
from backhaul_core.physics.antenna import array_gain_dbi
from backhaul_core.pointing.hop import hop_radios
from backhaul_core.scenario.editing import LINKED_ANTENNAS
from backhaul_core.scenario.presets import PRESETS
from benchmarks.report import heading, medians, row, time_ms
from benchmarks.sampling import sampled_outage

ROUNDS = 40
BASELINE_SAMPLES = 100_000
UNCHANGED_BUDGET_MS, NEW_BUDGET_MS = 10, 30
TWO_RELAYS = {"path.relays": 2, "path.distance_km": 25}
TEN_RELAYS = {"path.relays": 10, "path.distance_km": 72}
ANTENNAS = [antenna for pair in LINKED_ANTENNAS.values() for antenna in pair]
LARGEST = {
    f"{antenna}.{name}": value
    for antenna in ANTENNAS
    for name, value in {"nx": 256, "ny": 256, "sigma_x_deg": 4.9, "sigma_y_deg": 4.9}.items()
}


def moved(base: Scenario, step: int) -> Scenario:
    """Return the scenario at a new height and frequency."""
    return base.replace(
        {"path.uav_height_km": 3 + step / 100, "radio.frequency_ghz": 70 + step / 9}
    )


def with_new_antennas(base: Scenario, step: float) -> Scenario:
    """Return the scenario with every antenna new, and unlike all the others."""
    changes = {}
    for index, antenna in enumerate(ANTENNAS):
        key = f"{antenna}.sigma_x_deg"
        changes[key] = base.value(key) - (step * len(ANTENNAS) + index + 1) * 1e-5
    return base.replace(changes)


def main() -> None:
    """Print medians, each with its ratio to the baseline timed between its rounds."""
    cases: list[tuple[str, Mapping[str, object], Callable[..., Scenario], int | None]] = [
        ("antennas unchanged, 1 relay", {}, moved, UNCHANGED_BUDGET_MS),
        ("antennas unchanged, 10 relays", TEN_RELAYS, moved, UNCHANGED_BUDGET_MS),
        ("all 4 antennas new, 1 relay", {}, with_new_antennas, NEW_BUDGET_MS),
        ("all 6 antennas new, 2 relays", TWO_RELAYS, with_new_antennas, NEW_BUDGET_MS),
        ("all 4 new, 256x256 at 4.9 deg", LARGEST, with_new_antennas, None),
    ]
    heading("The core's work for Explore", f"{BASELINE_SAMPLES:,} samples of one hop at one place")
    uplink = dict(hop_radios(Scenario()))["uplink"]
    sample_one_hop = partial(sampled_outage, uplink.tx, uplink.rx, 10.0, BASELINE_SAMPLES, 0)
    for number, (title, changes, vary, budget_ms) in enumerate(cases):
        base = Scenario().replace(changes)
        explore(base)
        rounds = []
        for step in range(number * ROUNDS, (number + 1) * ROUNDS):
            if vary is with_new_antennas:
                array_gain_dbi.cache_clear()
            rounds.append((time_ms(partial(explore, vary(base, step))), time_ms(sample_one_hop)))
        page_ms, baseline_ms = medians(rounds)
        budget = (f"{budget_ms} ms", page_ms <= budget_ms) if budget_ms else ()
        row(title, page_ms, baseline_ms, "ms", *budget)
    dishes_against_arrays()


def dishes_against_arrays() -> None:
    """Print a page with six new dishes beside one with six new arrays."""
    heading("The core's work for Explore, with dishes", "the same page with 6 new arrays")
    arrays = Scenario().replace(TWO_RELAYS)
    with_modem = PRESETS["e-band"].scenario.replace(TWO_RELAYS)
    cases = {
        "6 new dishes": with_modem.replace({"radio.modem": None}),
        "6 new dishes and a modem": with_modem,
        "6 new dishes, with the arrays' jitter": arrays.replace(
            {f"{antenna}.type": "dish" for antenna in ANTENNAS}
        ),
    }
    for number, (title, dishes) in enumerate(cases.items(), 10):
        rounds = []
        for step in range(number * ROUNDS, (number + 1) * ROUNDS):
            array_gain_dbi.cache_clear()
            pages = [with_new_antennas(base, step / 10) for base in (dishes, arrays)]
            rounds.append([time_ms(partial(explore, page)) for page in pages])
        dishes_ms, arrays_ms = medians(rounds)
        row(title, dishes_ms, arrays_ms, "ms", "ratio 2", dishes_ms <= 2 * arrays_ms)


if __name__ == "__main__":
    main()
