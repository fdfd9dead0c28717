"""Building and editing a scenario, with good input and bad."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from backhaul_core import Scenario, ScenarioError
from backhaul_core.scenario.editing import edit
from tests.strategies import scenarios, values_of

LINKED = frozenset()


def test_a_missing_field_takes_the_default_of_its_own_antenna():
    scenario = Scenario(uplink={"rx": {"nx": 8}, "tx": {"ny": 4}})
    assert (scenario.uplink.rx.sigma_x_deg, scenario.uplink.tx.sigma_x_deg) == (2, 0.5)
    assert scenario.downlink == Scenario().downlink


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"uplink": {"rx": {"nx": 257}}}, "uplink.rx.nx must be a whole number from 1 to 256"),
        ({"uplink": {"rx": {"nx": 2.5}}}, "whole number from 1 to 256, not 2.5"),
        ({"uplink": {"rx": {"nx": True}}}, "from 1 to 256, not true"),
        ({"downlink": {"tx": {"sigma_y_deg": -1}}}, "sigma_y_deg must be a number from 0 to 5°"),
        ({"crosslink": {"tx": {"mu_x_deg": 10.1}}}, "from -10 to 10°, not 10.1"),
        ({"radio": {"frequency_ghz": float("nan")}}, "from 1 to 350 GHz, not nan"),
        ({"radio": {"frequency_ghz": float("inf")}}, "from 1 to 350 GHz, not inf"),
        ({"radio": {"frequency_ghz": None}}, "from 1 to 350 GHz, not null"),
        ({"radio": {"frequency_ghz": 10**400}}, "not a huge number"),
        ({"path": {"uav_height_km": 3000}}, "uav_height_km must be a number from 0.01 to 25 km"),
        ({"path": {"relays": 11}}, "path.relays must be a whole number from 1 to 10"),
        ({"radio": {"frequncy_ghz": 1}}, '"radio.frequncy_ghz": did you mean radio.frequency_ghz?'),
        ({"downlink": {"rx": {"Nx": 1}}}, "did you mean downlink.rx.nx?"),
        ({"relays": 2}, "did you mean path.relays?"),
        ({"atmosphere": {"remarks": ""}}, "did you mean atmosphere."),
        ({"self": 2}, 'unknown field "self"'),
        ({"radio": 5}, "radio must be a group of fields in braces, not 5"),
        ({"version": 2, "weather": {}}, "format version 2 is newer than this release"),
        ({"version": 0}, "version must be 1, not 0"),
        ({"atmosphere": {"model": "foggy"}}, "atmosphere.model must be 'paper'"),
        ({"search": {"uav_elements": [6]}}, "search.uav_elements must be [minimum, maximum]"),
        ({"search": {"uav_elements": [9, 6]}}, "from minimum to maximum, not from 9 to 6"),
        ({"path": {"relays": 2}}, "path.orbit_centre_km must be from 0 to 11 km"),
        ({"path": {"relays": 10}}, "path.distance_km must be at least 66 km"),
    ],
)
def test_bad_input_names_its_cause(fields, message):
    with pytest.raises(ScenarioError, match=re.escape(message)):
        Scenario(**fields)


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("path.uav_height_km", "2,5", 2.5),
        ("path.uav_height_km", " 2.5 km ", 2.5),
        ("path.uav_height_km", "3,125", 3.125),
        ("radio.frequency_ghz", "28ghz", 28),
        ("radio.outage_target", "1E-4", 1e-4),
        ("radio.outage_target", "0,001", 1e-3),
        ("uplink.rx.mu_x_deg", "−0,5°", -0.5),
        ("uplink.rx.nx", "２５６", 256),
        ("search.uav_elements.1", "24", 24),
    ],
)
def test_typed_spellings(key, typed, value):
    assert edit(Scenario(), key, typed, LINKED).scenario.value(key) == value


@pytest.mark.parametrize(
    ("key", "typed", "message"),
    [
        ("radio.frequency_ghz", "", "Frequency must be a number from 1 to 350 GHz"),
        ("radio.frequency_ghz", "NaN", "from 1 to 350 GHz"),
        ("radio.frequency_ghz", "70 MHz", "from 1 to 350 GHz"),
        ("radio.frequency_ghz", "1_0", "from 1 to 350 GHz"),
        ("uplink.power_w", "200 mV", "from 1e-6 to 1000 W"),
        ("radio.bandwidth_mhz", "1,500", "write 1500 or 1.5;"),
        ("path.orbit_centre_km", "18", "from 0 to 17 km"),
    ],
)
def test_typed_text_is_refused_and_never_clamped(key, typed, message):
    with pytest.raises(ScenarioError, match=message):
        edit(Scenario(), key, typed, LINKED)


def test_a_name_may_be_in_any_case():
    assert Scenario(atmosphere={"model": " Paper"}) == Scenario()


def test_reading_an_unknown_field_names_the_nearest():
    with pytest.raises(ScenarioError, match=re.escape("did you mean path.relays?")):
        Scenario().value("path.relay")


def test_linked_antennas_move_together_until_unlinked():
    assert edit(Scenario(), "uplink.rx.nx", 8, LINKED).scenario.downlink.tx.nx == 8
    assert edit(Scenario(), "uplink.rx.nx", 8, frozenset({"uav"})).scenario.downlink.tx.nx == 12


def test_adding_a_relay_shrinks_all_hops_in_proportion():
    result = edit(Scenario(), "path.relays", 2, LINKED)
    path = result.scenario.path
    assert (path.orbit_centre_km, path.relay_spacing_km) == (8.8, 4.4)  # 12 and 6, times 17/23
    assert "8.8 km from the source" in result.note


def test_orbits_that_still_fit_are_left_alone():
    result = edit(Scenario(), "path.distance_km", 14, LINKED)
    assert (result.scenario.path.orbit_centre_km, result.note) == (12, "")


@given(scenarios(), st.sampled_from(["path.relays", "path.distance_km"]), st.data())
def test_relays_and_distance_never_reach_a_dead_end(scenario, key, data):
    value = data.draw(values_of(key))
    result = edit(scenario, key, value, LINKED)
    assert result.scenario.value(key) == value
    kept = ("path.orbit_centre_km", "path.relay_spacing_km")
    moved = any(result.scenario.value(other) != scenario.value(other) for other in kept)
    assert bool(result.note) == moved
