"""Every fix and every plan is ready, and no fewer relays would do."""

import json

import numpy as np
import pytest

from backhaul_core import Scenario, evaluate, find_fixes, load_scenario, plan, with_safe_values
from backhaul_core.analysis.region import feasible_region
from backhaul_core.cli import main
from backhaul_core.physics import itu
from backhaul_core.scenario.design_variables import VARIABLES
from backhaul_core.search.reach import ARRAYS
from tests.terrains import over_profile

DEFAULT = Scenario()
MAY_CHANGE = {*VARIABLES, "path.relays", "path.orbit_diameter_km", "radio.frequency_ghz"}
SMALL_ARRAYS = {"search.uav_elements": [9, 11], "search.ground_elements": [18, 18]}


def task(seed):
    """Return a scenario that asks for a mix of things, and seldom has them all."""
    rng = np.random.default_rng(seed)
    distance_km = float(rng.integers(12, 30))
    base = over_profile([0, 5, distance_km], [0, 700, 200], orbit_centre_km=8)
    base = base if seed % 3 == 0 else Scenario(path={"distance_km": distance_km})
    choices = {
        "path.orbit_centre_km": [distance_km / 2, distance_km * 0.7],
        "path.uav_height_km": [2.2, 3, 4.5],
        "path.orbit_diameter_km": [0.3, 2, 3.5],
        "radio.frequency_ghz": [38, 70],
        "uplink.rx.nx": [10, 16],
        "requirements.margin_db": [0, 3],
        "requirements.rate_mbit_s": [0, 600],
        "requirements.height_margin_m": [0, 100],
        "requirements.rain_height_margin_m": [0, 500],
        "weather.rain_mm_h": [0, 0, 0.5],
        "weather.rain_height_km": [2, 4],
        "flight.ceiling_km": [4, 6],
        "flight.wind_m_s": [0, 10],
        "flight.in_step": [False, True],
    }
    drawn = {key: values[rng.integers(len(values))] for key, values in choices.items()}
    return base.replace(SMALL_ARRAYS | drawn)


@pytest.mark.slow
def test_every_fix_is_ready_and_leaves_requirements_and_weather_alone():
    offered = []
    for scenario in map(task, range(40)):
        fixes = find_fixes(scenario)
        assert len(fixes) <= 3 * (not evaluate(scenario).ready)
        for fix in fixes:
            assert evaluate(scenario.replace(fix.changes)).ready, fix
            assert fix.changes.keys() <= MAY_CHANGE
        offered += [fix.text.split()[0] for fix in fixes]
    assert len(offered) > 20
    assert {"Use", "Add", "Climb", "Descend"} <= set(offered)


@pytest.mark.parametrize(
    ("changes", "first"),
    [
        ({"path.uav_height_km": 2}, {"path.uav_height_km": 2.45}),  # the minimum is 2,436 m
        ({"flight.ceiling_km": 2.8}, {"path.uav_height_km": 2.8}),
        ({"path.orbit_diameter_km": 0.3}, {"path.orbit_diameter_km": 0.4}),  # 30° at 318 m
        ({"uplink.rx.nx": 13, "downlink.tx.nx": 13}, {"uplink.rx.nx": 12, "downlink.tx.nx": 12}),
    ],
)
def test_the_smallest_fix_comes_first(changes, first):
    assert find_fixes(DEFAULT.replace(changes))[0].changes == first


def test_no_fix_moves_what_is_locked_or_calms_the_wind():
    low = DEFAULT.replace({"path.uav_height_km": 2.3})
    fixes = find_fixes(low, locked=["uav_height_km"])
    assert fixes
    assert all("path.uav_height_km" not in fix.changes for fix in fixes)
    assert find_fixes(DEFAULT.replace({"flight.wind_m_s": 31})) == []


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_every_plan_and_every_offer_is_ready(seed):
    scenario = task(seed)
    found = plan(scenario, bands_ghz=[28, 38])
    assert found.result == evaluate(found.scenario)
    assert found.result.ready or found.easings
    for group in ("requirements", "weather", "flight", "radio", "site"):
        assert found.scenario.value(group) == scenario.value(group)
    for offer in (*found.alternatives, *found.easings):
        assert evaluate(found.scenario.replace(offer.changes)).ready, offer
    if found.result.ready:
        fewest = found.scenario.path.relays
        assert all(each.changes["path.relays"] < fewest for each in found.alternatives)


def any_is_ready(scenario, relays):
    """Try every orbit centre, height and spacing on a grid that holds the present arrays."""
    distance_km = scenario.path.distance_km
    spacings_km = np.arange(0.5, distance_km / (relays - 1), 0.25) if relays > 1 else [6]
    for spacing_km in spacings_km:
        path = {"relays": relays, "orbit_centre_km": 0, "relay_spacing_km": spacing_km}
        chain = scenario.replace({f"path.{key}": value for key, value in path.items()})
        centres_km = np.arange(0, chain.path.free_span_km, 0.25)
        heights_km = np.arange(0.5, 5.01, 0.25)
        if feasible_region(chain, orbit_centre_km=centres_km, uav_height_km=heights_km).ready.any():
            return True
    return False


@pytest.mark.slow
def test_no_fewer_relays_would_do():
    counts = []
    for seed in range(10, 22):
        scenario = task(seed).replace({"uplink.rx.nx": 10, "path.orbit_diameter_km": 2})
        scenario = scenario.replace({"downlink.tx.nx": 10})
        found = plan(scenario, ARRAYS, bands_ghz=[])
        relays = found.scenario.path.relays if found.result.ready else 5
        by_brute_force = next((n for n in range(1, 5) if any_is_ready(scenario, n)), 5)
        # The planner's grid is finer, so it may need fewer, and never more.
        assert min(relays, 5) <= by_brute_force
        counts.append((relays, by_brute_force))
    assert len({relays for relays, by_brute_force in counts if relays == by_brute_force}) >= 3


@pytest.mark.slow
def test_with_no_plan_it_says_how_far_to_lower_the_rate():
    greedy = DEFAULT.replace(SMALL_ARRAYS | {"requirements.rate_mbit_s": 5000})
    found = plan(greedy, bands_ghz=[])
    assert not found.result.ready
    assert found.easings[0].text.startswith("Lower the required rate from 5000 Mbit/s to")
    rate_mbit_s = found.easings[0].changes["requirements.rate_mbit_s"]
    more = greedy.replace({"requirements.rate_mbit_s": rate_mbit_s * 1.05})
    assert not plan(more, bands_ghz=[]).result.ready


def test_safe_values_keep_larger_margins():
    safe = with_safe_values(DEFAULT.replace({"requirements.margin_db": 6}))
    assert safe.requirements.model_dump() == {
        "rate_mbit_s": 0,
        "margin_db": 6,
        "height_margin_m": 100,
        "rain_height_margin_m": 500,
    }
    assert (safe.flight.in_step, safe.atmosphere.model) == (False, "itu")


def test_the_command_prints_fixes_that_can_be_pasted(capsys):
    low = ["evaluate", "--set", "path.uav_height_km=2"]
    main([*low, "--fixes", "--json"])
    assert json.loads(capsys.readouterr().out)["fixes"][0] == {
        "text": "Climb to 2,450 m",
        "changes": {"path.uav_height_km": 2.45},
    }
    main([*low, "--fixes"])
    lines = capsys.readouterr().out.splitlines()
    pasted = [line.split() for line in lines if line.lstrip().startswith("--set")]
    assert pasted
    for options in pasted:
        main([*low, *options])
        assert capsys.readouterr().out.startswith("Ready")


@pytest.mark.slow
def test_the_command_without_a_file_starts_from_safe_values(capsys, tmp_path):
    places = ["--source", "47.5N 11.3E", "--destination", "47.5N 11.62E"]
    saved = tmp_path / "plan.json"
    main(["plan", *places, "--band", "28", "--lock", "ground", "--json", "--save", str(saved)])
    found = json.loads(capsys.readouterr().out)
    design = load_scenario(saved)
    assert design == Scenario(**found["scenario"]) == with_safe_values(design)
    local_km = itu.model(839).rain_height(47.5, 11.46).value
    assert design.weather.rain_height_km == pytest.approx(local_km, abs=0.01)
    assert found["result"]["ready"]
    assert design.path.relays > 1
    assert found["alternatives"][0]["text"] == "At 28 GHz, one aircraft"
