"""The checks, the map's agreement with them, and the cautions on a verdict that could turn."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.integrate import quad

from backhaul_core import Scenario, evaluate, feasible_region, length_sweep, orbit_sweep
from backhaul_core.reporting.verdict_wording import explanation
from backhaul_core.scenario.presets import PRESETS
from tests.strategies import scenarios, sites

DEFAULT = Scenario()
CHAIN = Scenario(path={"relays": 2, "distance_km": 23}, radio={"frequency_ghz": 28})


def cautions(scenario):
    return " ".join(evaluate(scenario).cautions)


def test_the_lap_time_in_wind_is_the_sum_of_its_arcs():
    def seconds_per_rad(angle):
        ground_m_s = 12 * math.cos(angle) + math.sqrt(30**2 - (12 * math.sin(angle)) ** 2)
        return 1750 / ground_m_s

    flight = evaluate(DEFAULT.replace({"flight.wind_m_s": 12})).flight
    assert flight.lap_time_s == pytest.approx(quad(seconds_per_rad, 0, 2 * math.pi)[0])


def test_in_a_wind_as_fast_as_the_aircraft_there_is_no_lap():
    result = evaluate(DEFAULT.replace({"flight.wind_m_s": 30}))
    assert (result.checks["wind"], result.flight.lap_time_s) == (False, None)


def test_no_link_passes_through_the_earth():
    open_sky = {"source_min_elevation_deg": 0, "destination_min_elevation_deg": 0}
    far = {"distance_km": 1000, "orbit_centre_km": 500, "orbit_diameter_km": 0} | open_sky
    assert evaluate(Scenario(path=far)).min_uav_height_km == pytest.approx(14.715, abs=0.001)
    ends = far | {"relays": 2, "orbit_centre_km": 50, "relay_spacing_km": 900}
    result = evaluate(Scenario(path=ends))
    assert result.min_uav_height_km == pytest.approx(11.919, abs=0.001)  # 900² / (8 × 8494.7)
    assert "curvature under the crosslink" in explanation(result, Scenario(path=ends))[0]


def test_one_relay_is_never_out_of_step():
    drifting = evaluate(DEFAULT.replace({"flight.in_step": False}))
    assert drifting == evaluate(DEFAULT)


@pytest.mark.slow
@settings(max_examples=40)
@given(scenarios() | scenarios(sites()))
def test_the_map_agrees_with_the_verdict_at_the_present_design(scenario):
    result, region, path = evaluate(scenario), feasible_region(scenario), scenario.path
    cell = np.outer(
        region.uav_height_km == path.uav_height_km, region.orbit_centre_km == path.orbit_centre_km
    )
    assert {name: grid[cell].item() for name, grid in region.checks.items()} == result.checks
    assert region.ready[cell].item() == result.ready


def test_on_a_plateau_the_papers_gas_model_is_cautioned_when_it_decides():
    heights = {"source_height_km": 4, "destination_height_km": 4, "uav_height_km": 7}
    plateau = Scenario(path=heights, flight={"ceiling_km": 8})
    paper, true = evaluate(plateau), evaluate(plateau.replace({"atmosphere.model": "itu"}))
    between = plateau.replace({"requirements.margin_db": (paper.margin_db + true.margin_db) / 2})
    assert evaluate(between).ready
    assert "this design is feasible but not ready. Choose the ITU gas model" in cautions(between)
    assert "this design" not in cautions(plateau)


def test_crosslinks_just_above_the_rain_are_cautioned():
    path = {"relays": 2, "distance_km": 14, "orbit_centre_km": 3, "relay_spacing_km": 8}
    strong = {"power_w": 50}
    wet = Scenario(path=path, uplink=strong, downlink=strong, weather={"rain_mm_h": 3})
    skimming = wet.replace({"weather.rain_height_km": 3})
    assert evaluate(skimming).ready
    assert not evaluate(skimming.replace({"path.uav_height_km": 2.99})).feasible
    assert "With the rain height 500 m higher, this design is not feasible" in cautions(skimming)
    assert not evaluate(skimming.replace({"requirements.rain_height_margin_m": 500})).ready
    assert "rain height" not in cautions(wet.replace({"weather.rain_height_km": 2}))


def test_relays_that_only_work_in_step_are_cautioned():
    assert "must keep in step" not in cautions(CHAIN)
    assert "must keep in step" in cautions(CHAIN.replace({"path.relay_spacing_km": 3.5}))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"uplink.rx.nx": 18}, "beam is too narrow for 2° of jitter"),
        ({"weather.rain_mm_h": 5}, "rain attenuation is"),
        ({"radio.frequency_ghz": 55}, "gaseous attenuation is"),
        ({"requirements.margin_db": 1.3}, "link margin is 1.2 dB, but 1.3 dB is required"),
        ({"requirements.rate_mbit_s": 700}, "688 Mbit/s, but 700 Mbit/s is required"),
        ({"requirements.height_margin_m": 600}, "564 m above the minimum altitude, but 600 m"),
    ],
)
def test_the_first_sentence_names_the_cause(changes, words):
    scenario = DEFAULT.replace(changes)
    assert words in explanation(evaluate(scenario), scenario)[0]


@pytest.mark.parametrize(
    ("changes", "state", "has_rate"),
    [
        ({}, "ready", True),
        ({"flight.ceiling_km": 2.8}, "not-ready", True),
        ({"path.uav_height_km": 2}, "infeasible", False),
        ({"weather.rain_mm_h": 5}, "infeasible", False),
    ],
)
@pytest.mark.parametrize("page", ["explore", "plan"])
def test_the_banner_shows_no_rate_for_a_link_that_is_down(page_of, page, changes, state, has_rate):
    verdict = page_of(DEFAULT.replace(changes), page=page)["verdict"]
    assert (verdict["state"], "bit/s" in str(verdict)) == (state, has_rate)


@pytest.mark.parametrize("jitter_deg", [2.4, 2.6, 2.8, 3])
def test_a_beam_is_named_as_too_narrow_when_a_wider_one_wins_back_most(jitter_deg):
    uav = {"nx": 14, "sigma_x_deg": jitter_deg, "mu_x_deg": 0.5}
    narrow = Scenario(uplink={"rx": uav}, downlink={"tx": uav})
    wider = narrow.replace({"uplink.rx.nx": 8, "downlink.tx.nx": 8})
    assert evaluate(wider).margin_db > evaluate(narrow).margin_db / 2
    assert f"too narrow for {jitter_deg:g}° of jitter" in explanation(evaluate(narrow), narrow)[0]


def test_a_link_that_is_simply_too_long_is_named_as_that():
    steady = {"sigma_x_deg": 0.2}
    far = Scenario(uplink={"rx": steady, "power_w": 0.001}, downlink={"tx": steady})
    assert "hop is too long" in explanation(evaluate(far), far)[0]


@pytest.mark.parametrize("rain_mm_h", [0, 1.2, 3, 20])
def test_the_hop_that_limits_capacity_has_the_least_of_it(rain_mm_h):
    changes = {"path.relays": 2, "path.distance_km": 27, "weather.rain_mm_h": rain_mm_h}
    scenario = PRESETS["e-band"].scenario.replace(changes)
    for curves in (orbit_sweep(scenario).curves, length_sweep(scenario).curves):
        named = [curves.capacity[hop][at] for at, hop in enumerate(curves.capacity_limit)]
        assert named == curves.capacity["end_to_end"].tolist()


@pytest.mark.parametrize("rain_mm_h", [0.57, 0.6, 1.1])
def test_a_design_with_no_margin_left_tolerates_its_own_rain(rain_mm_h):
    wet = Scenario(radio={"frequency_ghz": 38}, weather={"rain_mm_h": rain_mm_h})
    wet = wet.replace({"radio.losses_db": evaluate(wet).margin_db - 0.0005})
    assert evaluate(wet).feasible
    assert f"up to {rain_mm_h:g} mm/h" in explanation(evaluate(wet), wet)[-1]
