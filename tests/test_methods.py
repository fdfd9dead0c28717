"""The closed forms against their formulas, and Monte-Carlo against the exact method."""

import json
import math
import tracemalloc

import numpy as np
import pytest
from scipy import stats

from backhaul_core import Method, Scenario, ScenarioError, evaluate, feasible_region, orbit_sweep
from backhaul_core.physics.rate import Shannon
from backhaul_core.pointing import closed_forms, sample
from backhaul_core.pointing.hop import hop_radios
from tests.strategies import antenna, beam, steady

DEFAULT = Scenario()
WIDE_BEAMS = DEFAULT.replace({"uplink.rx.nx": 6, "downlink.tx.nx": 6})
ROLLING = WIDE_BEAMS.replace({"uplink.rx.sigma_y_deg": 1.5, "downlink.tx.sigma_y_deg": 1.5})


@pytest.mark.parametrize("name", ["sectors", "rayleigh"])
def test_what_lies_beyond_the_last_sector_is_outage_with_no_capacity(name):
    """One sector, and errors alike in x and y, for which the Rayleigh law is exact."""
    shaky, still = antenna(18, 18, 4, 4, 0, 0), antenna(1, 1, 0, 0, 0, 0)
    loss = closed_forms.hop_loss(
        beam(shaky), beam(still), Shannon(), Method(name, 1, 1, strips=2000)
    )
    beyond = math.exp(-((2 / 18) ** 2) / (2 * math.radians(4) ** 2))
    phase = math.pi / 2 * math.sin(2 / 18)
    gain = (math.sin(18 * phase) / (18 * math.sin(phase))) ** 2
    assert loss.outage(1000.0) == pytest.approx(beyond, rel=2e-3)
    assert loss.outage(-10 * math.log10(gain) - 0.1) == 1
    assert loss.capacity(250.0) == pytest.approx((1 - beyond) * math.log2(1e25 * gain), rel=1e-3)


def test_theorem_1_converges_on_the_rice_law():
    biased = antenna(12, 18, 1.5, 1.5, 2, -1)
    rings = closed_forms.antenna_loss(beam(biased), Method("sectors", 10, 1, strips=2000))
    sigma_rad = math.radians(1.5)
    expected = stats.rice.sf(2 / 12 / sigma_rad, math.hypot(2, 1) / 1.5)
    assert rings.lost == pytest.approx(expected, rel=0.01)
    assert rings.mass.sum() + rings.lost == pytest.approx(1)


@pytest.mark.parametrize("name", ["sectors", "rayleigh"])
def test_a_closed_form_warns_only_where_it_is_off(name):
    assert evaluate(DEFAULT, name).cautions == ()
    (caution,) = evaluate(ROLLING, name).cautions
    assert "off by more than a factor of two" in caution
    assert "4.1e-3" in caution


def test_too_few_lobes_are_named():
    shaky = DEFAULT.replace({"uplink.rx.nx": 40, "uplink.rx.sigma_x_deg": 5})
    result = evaluate(shaky, "sectors")
    assert "Use more lobes" in result.cautions[-1]
    assert result.hops["uplink"].max_length_km is None


@pytest.mark.parametrize("name", ["sectors", "rayleigh", "monte-carlo"])
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"uplink.rx.nx": 256, "uplink.rx.mu_x_deg": 10},
        {"uplink.rx.nx": 1, "uplink.rx.sigma_x_deg": 5},
        {"radio.frequency_ghz": 60, "path.distance_km": 1000, "path.relays": 10},
    ],
)
def test_extremes_stay_finite(name, changes):
    scenario = steady(DEFAULT).replace(changes)
    result = evaluate(scenario, Method(name, samples=1000))
    json.dumps(result.to_dict(), allow_nan=False)
    assert 0 <= result.worst_outage <= 1


def random_scenario(rng):
    """Return a scenario whose threshold puts outage where sampling can see it."""
    changes = {"path.relays": int(rng.integers(1, 4)), "path.distance_km": 28}
    for hop in ("uplink", "crosslink", "downlink"):
        for end in ("tx", "rx"):
            sizes, errors = rng.integers(2, 33, 2), [*rng.uniform(0, 3, 2), *rng.uniform(-2, 2, 2)]
            changes[f"{hop}.{end}"] = antenna(*sizes.tolist(), *errors).model_dump()
    scenario = DEFAULT.replace(changes | {"radio.outage_target": 10 ** rng.uniform(-3, -0.7)})
    threshold_db = np.clip(10 + evaluate(scenario).margin_db, -30, 60)
    return scenario.replace({"radio.snr_threshold_db": threshold_db})


@pytest.mark.slow
def test_exact_falls_within_monte_carlos_intervals():
    rng, trials = np.random.default_rng(2203), 60
    misses = {"outage": [], "capacity": []}
    for seed in range(trials):
        scenario = random_scenario(rng)
        exact = evaluate(scenario)
        sampled = evaluate(scenario, Method("monte-carlo", samples=100_000, seed=seed))
        for kind, value, (low, high) in (
            ("outage", exact.worst_outage, sampled.worst_outage_interval),
            ("capacity", exact.mean_capacity, sampled.mean_capacity_interval),
        ):
            misses[kind].append(abs(value - (low + high) / 2) / ((high - low) / 2))
    for distances in map(np.array, misses.values()):
        # One in twenty falls outside by design. More than 8 of 60 has a chance of 0.3%.
        assert (distances > 1).sum() <= 8
        assert distances.max() < 2
        assert np.median(distances) > 0.15  # the intervals are not needlessly wide


def test_with_no_outage_seen_monte_carlo_gives_a_bound_and_never_zero():
    method = Method("monte-carlo", samples=100_000)
    result = evaluate(WIDE_BEAMS, method)
    bound = 1 - 0.025 ** (1 / 100_000)
    assert result.hops["uplink"].worst_outage == pytest.approx(bound)
    assert result.worst_outage_interval == (0, pytest.approx(math.sqrt(2) * bound))
    assert result.worst_outage == pytest.approx(result.worst_outage_interval[1])
    assert result.outage_is_bound
    assert result.feasible
    assert all(curve.min() > 0 for curve in orbit_sweep(WIDE_BEAMS, method).curves.outage.values())
    assert feasible_region(WIDE_BEAMS, method).worst_outage.min() > 0


def test_too_few_samples_confirm_nothing():
    result = evaluate(WIDE_BEAMS, Method("monte-carlo", samples=500))
    assert not result.feasible
    assert "uncertain" in result.cautions[0]


def test_the_seed_decides_the_samples():
    def outage(seed):
        sampling = sample(hop_radios(DEFAULT), Method("monte-carlo", samples=120_000, seed=seed))
        assert sampling.losses["uplink"].samples == 120_000
        return evaluate(DEFAULT, sampling).mean_capacity

    assert outage(1) == outage(1) != outage(2)


def test_memory_does_not_grow_with_the_samples():
    def peak_bytes(samples):
        tracemalloc.start()
        sample(hop_radios(DEFAULT)[:1], Method("monte-carlo", samples=samples))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    assert peak_bytes(3_000_000) < min(1.5 * peak_bytes(300_000), 50e6)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"name": "guess"}, "exact, sectors, rayleigh or monte-carlo"),
        ({"samples": 100_000_001}, "Samples must be a whole number from 100 to 100000000"),
        ({"seed": -1}, "Seed must be"),
        ({"lobes": 2.5}, "Lobes must be a whole number"),
        ({"sectors_per_lobe": 1000, "lobes": 100}, "at most 5,000,000"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(ScenarioError, match=message):
        Method(**settings)


@pytest.mark.parametrize("text", ["1e6", "1000000", "1,000,000", "1 000 000", "1.000.000"])
def test_a_million_in_any_spelling(text):
    assert Method("Monte Carlo", samples=text) == Method("monte-carlo")
