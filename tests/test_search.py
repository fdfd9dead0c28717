"""The search against brute force on small spaces, and what it answers on the real one."""

import itertools
import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

from backhaul_core import Scenario, ScenarioError, evaluate, feasible_region, optimise
from backhaul_core.analysis.sweeps import summarise
from backhaul_core.physics.antenna import Beam, PlanarArray, gain_dbi
from backhaul_core.scenario.design_variables import size_values
from backhaul_core.search import branching, quick_best, space
from backhaul_core.search.array_sets import contenders
from backhaul_core.search.goals import Capacity, Margin, passes
from backhaul_core.search.hop_tree import HopTree
from backhaul_core.search.reach import ARRAYS, reach_of_present_arrays
from backhaul_core.search.solver import Solver, Tolerances

pytestmark = pytest.mark.slow

CENTRE, HEIGHT, SPACING = space.PLACEMENT
COUNTS = [key for key in space.VARIABLES if key.endswith(("nx", "ny"))]
DEFAULT = Scenario()
TWO_RELAYS = DEFAULT.replace({"path.relays": 2, "path.distance_km": 25})


def small_problem(seed, relays, demanding=False):
    """Return a scenario with unlike, shaky antennas, and locks that leave a few counts free."""
    rng = np.random.default_rng(seed)
    fewest = int(rng.integers(7, 12))
    changes = {
        "path.relays": relays,
        "path.distance_km": int(rng.integers(7, 17)) + 2 * (relays - 1),
        CENTRE: 2,
        SPACING: 2,
        "path.orbit_diameter_km": rng.choice([0, 2, 5]),
        "path.destination_height_km": rng.choice([0, 1.2]),
        "path.destination_min_elevation_deg": rng.choice([0, 15]),
        "radio.snr_threshold_db": rng.choice([5, 10, 16, 22]),
        "radio.outage_target": rng.choice([1e-5, 1e-3, 0.05]),
        "search.uav_elements": [fewest, fewest + 2],
        "search.ground_elements": [16, 17],
        "search.max_uav_height_km": 4,
    }
    for antenna in space.ANTENNAS[1:-1]:
        changes[f"{antenna}.sigma_x_deg"] = rng.choice([0, 1.5, 2, 2.5])
        changes[f"{antenna}.sigma_y_deg"] = rng.choice([0.5, 1.5])
    if demanding:
        changes |= {
            "radio.snr_threshold_db": rng.choice([0, 5]),
            "requirements.margin_db": rng.choice([0, 3, 6]),
            "requirements.rate_mbit_s": rng.choice([0, 600, 750]),
            "requirements.height_margin_m": rng.choice([0, 400]),
            "requirements.rain_height_margin_m": rng.choice([0, 500]),
            "weather.rain_mm_h": rng.choice([0, 0.5]),
            "weather.rain_height_km": 1.8,
            "flight.ceiling_km": rng.choice([2, 6]),
            "flight.in_step": bool(rng.integers(2)),
            "path.orbit_diameter_km": rng.choice([1, 3]),
        }
    scenario = DEFAULT.replace(changes)
    in_use = [key for key in COUNTS if key in space.variables_in_use(scenario)]
    free = rng.choice(in_use, 4 if relays == 1 else 3, replace=False)
    return scenario, frozenset(COUNTS) - set(free)


def every_design(scenario, locked, step_km):
    values = {
        key: size_values(scenario, key)
        for key in space.variables_in_use(scenario)
        if key not in (*locked, *space.PLACEMENT)
    }
    path = scenario.path
    values[CENTRE] = np.unique([*np.arange(0, path.distance_km, step_km), path.distance_km])
    values[HEIGHT] = [0.01, *np.arange(step_km, 4.001, step_km)]
    values[SPACING] = [0.01, *values[CENTRE][1:]] if path.relays > 1 else [path.relay_spacing_km]
    for combination in itertools.product(*values.values()):
        design = dict(zip(values, combination, strict=True))
        if design[CENTRE] + (path.relays - 1) * design[SPACING] <= path.distance_km:
            yield scenario.replace(design)


def exact_solver(scenario, locked, step_km):
    return Solver(scenario, locked, Tolerances(capacity=0, margin_db=0, reach=0, step_km=step_km))


@pytest.mark.parametrize(
    ("seed", "relays"), [(s, 1) for s in range(8)] + [(s, 2) for s in range(8, 14)]
)
def test_the_search_finds_what_brute_force_finds(seed, relays):
    scenario, locked = small_problem(seed, relays)
    designs = [(design, summarise(design)) for design in every_design(scenario, locked, 2.0)]
    solver = exact_solver(scenario, locked, 2.0)
    found = solver.max_capacity(relays).best
    # An orbit diameter of 0 fails the bank check, which no search can change.
    capacities = [seen.mean_capacity for _, seen in designs if seen.feasible]
    if capacities:
        assert found.value == pytest.approx(max(capacities), abs=2e-6)
        assert evaluate(found.scenario).feasible
    else:
        assert found is None
        in_sight = [design for design, seen in designs if seen.checks["line_of_sight"]]
        margins_db = [evaluate(design).margin_db for design in in_sight]
        assert solver.closest().best.value == pytest.approx(max(margins_db), abs=1e-6)


@pytest.mark.parametrize("seed", range(14))
def test_the_search_obeys_every_check_as_brute_force_does(seed):
    scenario, locked = small_problem(seed, 1 + seed % 2, demanding=True)
    seen = map(summarise, every_design(scenario, locked, 2.0))
    best = max((each.mean_capacity for each in seen if each.ready), default=None)
    found = exact_solver(scenario, locked, 2.0).max_capacity(scenario.path.relays).best
    assert (found and found.value) == pytest.approx(best, abs=2e-6)
    assert found is None or evaluate(found.scenario).ready


def random_ladder(rng):
    """Few, tall and uneven steps, in any order, where a convex bound would be furthest off."""
    snr_db, rates = rng.uniform(4, 30, 5), np.sort(rng.uniform(100, 900, 5))
    snr_db[: 3 + rng.integers(3)].sort()
    return [{"snr_db": snr, "rate_mbit_s": rate} for snr, rate in zip(snr_db, rates, strict=True)]


@pytest.mark.parametrize("seed", range(16))
def test_the_search_finds_what_brute_force_finds_with_a_modem_and_mixed_antennas(seed):
    rng, relays = np.random.default_rng(seed), 1 + seed % 4 // 3
    scenario, locked = small_problem(seed, relays, demanding=seed % 3 == 0)
    changes = {"radio.modem": random_ladder(rng), "search.uav_diameter_m": [0.02, 0.04]}
    changes |= {"radio.outage_target": 0.05, "downlink.return_power_w": [None, 0.1][seed % 2]}
    if seed % 2:
        changes |= {"uplink.rx.type": "dish", "downlink.tx.type": "dish"}
        changes |= {"uplink.tx.type": "datasheet"}
    scenario = scenario.replace(changes)
    seen = list(map(summarise, every_design(scenario, locked, 2.0)))
    allowed = [each for each in seen if passes(each.checks) and each.checks["ceiling"]]
    best = max((each.mean_capacity for each in allowed), default=None)
    found = exact_solver(scenario, locked, 2.0).max_capacity(relays).best
    assert (found and found.value) == pytest.approx(best, abs=2e-6)
    # With its usual tolerance it may stop sooner, but its ceiling must still hold.
    optimum = optimise(scenario, locked)
    assert best is None or optimum.capacity_ceiling >= best - 2e-6
    assert optimum.scenario.uplink.tx.gain_dbi == scenario.uplink.tx.gain_dbi


def test_the_search_stays_under_the_ceiling_and_says_when_it_binds():
    assert not optimise(DEFAULT, COUNTS).ceiling_binds
    low = optimise(DEFAULT.replace({"flight.ceiling_km": 2.8}), COUNTS)
    assert 2.7 < low.scenario.path.uav_height_km <= 2.8
    assert (low.result.ready, low.ceiling_binds) == (True, True)


def test_every_array_of_both_ends_against_brute_force():
    """A tree deep enough for its ideal antennas and for ruling out, on one fixed orbit."""
    scenario = TWO_RELAYS.replace(
        {SPACING: 6.5, "search.uav_elements": [7, 12], "path.uav_height_km": 4}
        | {f"crosslink.{end}.sigma_y_deg": 1.2 for end in ("tx", "rx")}
        | {"uplink.rx.nx": 10, "downlink.tx.nx": 10}
    )
    free = [key for key in COUNTS if key.startswith("crosslink")]
    seen = [
        summarise(scenario.replace(dict(zip(free, counts, strict=True))))
        for counts in itertools.product(range(7, 13), repeat=4)
    ]
    best = max(each.mean_capacity for each in seen if each.feasible)
    assert best < max(each.mean_capacity for each in seen) - 0.1  # so the target binds
    solver = exact_solver(scenario, frozenset(space.VARIABLES) - set(free), None)
    assert solver.max_capacity(2).best.value == pytest.approx(best, abs=2e-6)


@pytest.mark.parametrize("seed", range(6))
def test_no_design_exceeds_the_bound_of_a_box_that_holds_it(seed, monkeypatch):
    monkeypatch.setattr(HopTree, "_prune_dominated", lambda *_: None)
    scenario, _ = small_problem(seed, 1 + seed % 2)
    rng = np.random.default_rng(seed)
    boxes = Solver(scenario, frozenset())._spanning(scenario.path.relays)
    checked = 0
    for _ in range(25):
        nested = [boxes.whole()]
        while not boxes.is_point(nested[-1])[0]:
            side = rng.choice(np.flatnonzero(boxes.sizes(nested[-1])[0] > 1))
            nested.append(boxes.halves(nested[-1], side)[[rng.integers(2)]])
        if boxes.last_centre_km(nested[-1])[0] > scenario.path.distance_km:
            continue
        checked += 1
        result = evaluate(boxes.scenario.replace(boxes.design(nested[-1][0])))
        capacity = Capacity(boxes).bound(np.concatenate(nested))
        assert result.mean_capacity <= capacity.value.min()
        assert not result.feasible or np.isfinite(capacity.ceiling).all()
        assert result.margin_db <= Margin(boxes).bound(np.concatenate(nested)).value.min() + 1e-3
    assert checked >= 5


def test_the_default_reaches_what_a_grid_search_reached():
    best = optimise(DEFAULT)
    assert best.result.feasible
    assert best.proven
    assert 7.170 <= best.result.mean_capacity <= best.capacity_ceiling <= 7.176
    assert best.scenario.path.orbit_centre_km == pytest.approx(12.5, abs=0.1)
    assert best.scenario.path.uav_height_km == pytest.approx(4, abs=0.1)
    assert (best.fewest_relays, best.shortfall_db) == (1, 0)
    assert best.result == evaluate(best.scenario)


def test_with_jitter_in_y_the_tallest_array_is_not_the_best():
    rolling = DEFAULT.replace({"uplink.rx.sigma_y_deg": 1.5})
    best = optimise(rolling)
    assert best.scenario.uplink.rx.ny < 18
    assert best.scenario.downlink.tx.ny == 18
    as_the_paper_would = optimise(rolling, ["ny"])
    assert best.result.mean_capacity > as_the_paper_would.result.mean_capacity + 0.05


def test_locks_and_limits_hold_and_nothing_else_moves():
    scenario = DEFAULT.replace(
        {CENTRE: 11.2345, "uplink.tx.nx": 30, "search.max_uav_height_km": 2.755}
    )
    best = optimise(scenario, ["orbit_centre_km", "uplink.tx"]).scenario
    assert (best.path.orbit_centre_km, best.uplink.tx.nx) == (11.2345, 30)
    assert best.path.uav_height_km == 2.755
    restored = {key: scenario.value(key) for key in space.variables_in_use(scenario)}
    assert best.replace(restored) == scenario


def test_with_everything_locked_the_design_stays():
    assert optimise(TWO_RELAYS, space.VARIABLES).scenario == TWO_RELAYS


def test_a_hop_that_never_limits_is_made_safer_and_otherwise_left_alone():
    strong = DEFAULT.replace({"downlink.power_w": 20, "downlink.tx.nx": 16})
    best = optimise(strong, ["path", "uplink"])
    assert best.result.mean_capacity == pytest.approx(evaluate(strong).mean_capacity, abs=1e-5)
    assert evaluate(strong).margin_db < 1 < best.result.margin_db
    assert best.result.margin_db == pytest.approx(best.result.hops["uplink"].margin_db, abs=0.07)
    assert best.scenario.downlink.rx == strong.downlink.rx


def test_with_no_feasible_design_the_nearest_lacks_what_it_says():
    noisy = DEFAULT.replace({"radio.snr_threshold_db": 24})
    nearest = optimise(noisy)
    assert not nearest.result.feasible
    assert nearest.capacity_ceiling is None
    lacks_db = nearest.shortfall_db
    assert optimise(noisy.replace({"radio.snr_threshold_db": 24 - lacks_db - 0.02})).result.feasible
    eased = optimise(noisy.replace({"radio.snr_threshold_db": 24 - lacks_db + 0.1}))
    assert not eased.result.feasible
    assert nearest.reach_km < 17
    assert nearest.fewest_relays > 1
    assert evaluate(nearest.fewest).feasible


def test_with_no_line_of_sight_the_nearest_has_the_smallest_altitude_deficit():
    nearest = optimise(DEFAULT.replace({"search.max_uav_height_km": 2}), ["uav", "ground"])
    # Both sites' sight lines meet over the 17 km and one orbit diameter.
    slopes = [math.tan(math.radians(angle)) for angle in (10, 15)]

    def needed_km(run_km, slope):
        return run_km * slope + run_km**2 / (2 * 6371 * 4 / 3)

    run_km = brentq(lambda km: needed_km(km, slopes[0]) - needed_km(20.5 - km, slopes[1]), 0, 20.5)
    least_km = needed_km(run_km, slopes[0])
    assert nearest.result.min_uav_height_km == pytest.approx(least_km, abs=0.002)
    assert nearest.scenario.path.uav_height_km == 2


@pytest.mark.parametrize("relays", [1, 3])
def test_reach_is_feasible_and_nothing_much_longer_is(relays):
    scenario = DEFAULT.replace({"path.relays": relays, "path.distance_km": 30})
    locks = frozenset(COUNTS)
    longest = Solver(scenario, locks).longest(relays)
    assert evaluate(longest).feasible
    farther = longest.replace({"path.distance_km": longest.path.distance_km * 1.006})
    for spacing_km in np.arange(6, 8, 0.05) if relays > 1 else [6]:
        moved = farther.replace({CENTRE: 0, SPACING: spacing_km})
        centres_km = np.arange(8, 16, 0.02)
        region = feasible_region(
            moved, orbit_centre_km=centres_km, uav_height_km=np.arange(3, 5.01, 0.1)
        )
        assert not region.feasible.any()


def test_the_fewest_relays_are_the_first_to_reach():
    best = optimise(DEFAULT.replace({"path.distance_km": 30}), COUNTS, reach_of=range(1, 5))
    reach_km = best.to_dict()["reach_km_by_relays"]
    assert reach_km["2"] < 30 < reach_km["3"] < reach_km["4"]
    assert best.fewest_relays == 3


def test_a_hopeless_link_has_no_reach_and_no_fewest():
    best = optimise(DEFAULT.replace({"radio.snr_threshold_db": 60}), COUNTS)
    assert (best.reach_km, best.fewest_relays) == (None, None)
    assert best.shortfall_db > 40


def test_a_search_that_runs_out_of_work_says_so(monkeypatch):
    monkeypatch.setattr(branching, "MAX_WORK", 1500)
    best = optimise(TWO_RELAYS)
    assert not best.proven
    assert best.capacity_ceiling > 6.892  # the finished search's capacity


def test_progress_only_rises():
    shares = []
    optimise(DEFAULT, ["ground"], progress=lambda share, stage: shares.append(share))
    assert shares == sorted(shares)
    assert 0 < shares[0] < 0.1 < 0.7 < shares[-1] <= 1


@pytest.mark.parametrize(
    ("changes", "locks", "message"),
    [
        ({"search.uav_elements": [1, 256]}, [], "65,585 different arrays, and the limit is 5,000"),
        ({}, ["path.uav_heigth_km"], "did you mean path.uav_height_km"),
        ({}, ["radio.frequency_ghz"], "does not vary"),
    ],
)
def test_a_search_is_refused_before_any_work(changes, locks, message):
    with pytest.raises(ScenarioError, match=message):
        optimise(DEFAULT.replace(changes), locks, progress=lambda *_: pytest.fail("it started"))


def test_the_search_spans_the_reach_that_it_quotes():
    reach_km = optimise(DEFAULT, ["ground"]).reach_km
    at_its_reach = optimise(DEFAULT.replace({"path.distance_km": reach_km}), ["ground"])
    assert at_its_reach.result.feasible
    assert at_its_reach.fewest_relays == 1


@pytest.mark.parametrize("seed", range(10))
def test_the_reach_view_is_as_far_as_the_proven_search_within_its_tolerance(seed):
    scenario = small_problem(seed, 1, demanding=seed % 2)[0] if seed else DEFAULT
    locked = frozenset([[], [HEIGHT], [], [CENTRE], [SPACING]][seed % 5])
    quick, solver = reach_of_present_arrays(scenario, locked), Solver(scenario, locked | ARRAYS)
    for relays in (1, 4):
        proven = solver.longest(relays)
        assert (quick[relays] is None) == (proven is None)
        if proven:
            assert passes(summarise(quick[relays]).checks)
            assert quick[relays].path.distance_km == pytest.approx(proven.path.distance_km, 0.005)


@pytest.mark.parametrize("modem", [False, True])
def test_every_array_of_the_uavs_against_brute_force_although_most_are_dropped_first(modem):
    scenario = DEFAULT.replace(
        {"radio.modem": random_ladder(np.random.default_rng(1))} if modem else {}
    )
    free = {"uplink.rx.nx", "uplink.rx.ny"}
    seen = [
        summarise(scenario.replace({"uplink.rx.nx": nx, "uplink.rx.ny": ny}))
        for nx, ny in itertools.product(range(6, 19), repeat=2)
    ]
    solver = exact_solver(scenario, frozenset(space.VARIABLES) - free, None)
    best = max(each.mean_capacity for each in seen if each.ready)
    assert solver.max_capacity(1).best.value == pytest.approx(best, abs=2e-6)
    assert max(each.size for each in solver._sets.values()) < 40


def test_the_live_best_design_is_the_searchs_or_says_that_it_gave_up(monkeypatch):
    found = quick_best.quick_best(DEFAULT, frozenset())
    assert (found.proven, found.result.ready) == (True, True)
    assert found.result.mean_capacity == pytest.approx(7.17, abs=0.005)
    wide = DEFAULT.replace({"search.uav_elements": [1, 40]})
    assert quick_best.quick_best(wide, frozenset()) == quick_best.QuickBest(None, None, False)
    monkeypatch.setattr(quick_best, "MAX_WORK", 1500)
    assert not quick_best.quick_best(TWO_RELAYS, frozenset()).proven


@pytest.mark.parametrize("seed", range(8))
def test_an_array_is_skipped_only_if_another_has_more_gain_at_every_likely_error(seed):
    rng, target = np.random.default_rng(seed), [1e-2, 1e-5][seed % 2]
    sigmas_deg, means_deg = rng.uniform(0.1, [1.5, 0.6]), rng.uniform(-0.5, 0.5, 2)
    sizes = itertools.product(range(4, 19), repeat=2)
    antennas = tuple(Beam(PlanarArray(*size), *sigmas_deg, *means_deg) for size in sizes)
    kept = contenders(antennas, target)
    assert 0 < len(kept) < len(antennas)
    reach = norm.isf(target * 1e-4 / 4) * np.linspace(-1, 1, 21)
    x_deg, y_deg = means_deg[:, None] + sigmas_deg[:, None] * reach
    gains_dbi = {each: gain_dbi(each.pattern, x_deg, y_deg[:, None]) for each in antennas}
    for each in antennas:
        assert any((gains_dbi[rival] >= gains_dbi[each]).all() for rival in kept)


def test_each_end_of_a_ground_hop_keeps_to_its_own_limits():
    changes = {"downlink.tx.sigma_x_deg": 0.3, "downlink.rx.sigma_y_deg": 1.5}
    limits = {"search.uav_elements": [6, 11], "search.ground_elements": [12, 18]}
    for scenario in (DEFAULT.replace(limits), DEFAULT.replace(limits | changes)):
        best = Solver(scenario, frozenset()).max_capacity(1).best.scenario
        for uav, ground in ((best.uplink.rx, best.uplink.tx), (best.downlink.tx, best.downlink.rx)):
            assert max(uav.nx, uav.ny) <= 11 < min(ground.nx, ground.ny)
