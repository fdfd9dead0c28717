"""Dishes, datasheet antennas, modems and two-way hops."""

import json
import math
from io import BytesIO

import numpy as np
import pytest
from scipy.special import jv

from backhaul_core import (
    Method,
    Scenario,
    ScenarioError,
    evaluate,
    find_fixes,
    plan,
    with_modem,
    with_safe_values,
)
from backhaul_core.analysis.exploration import explore
from backhaul_core.physics.antenna import gain_dbi
from backhaul_core.reporting.report import report
from backhaul_core.scenario.design_variables import ANTENNAS
from backhaul_core.scenario.editing import edit
from backhaul_core.scenario.hardware import MODEMS, assumed_keys, return_powers
from backhaul_core.scenario.presets import PRESETS
from callbacks.actions import perform
from callbacks.workspace import Workspace, decode_link, encode_link

E_BAND = PRESETS["e-band"].scenario
LADDER = [{"snr_db": 20, "rate_mbit_s": 400}, {"snr_db": 8, "rate_mbit_s": 100, "backoff_db": 2}]


def pattern_of(frequency_ghz=70, **fields):
    scenario = Scenario(radio={"frequency_ghz": frequency_ghz}, uplink={"tx": fields})
    return scenario.beam("uplink.tx").pattern


def test_a_dish_has_the_gain_beamwidth_and_side_lobe_of_its_aperture():
    dish = pattern_of(73.5, type="dish", diameter_m=0.3)
    assert (dish.peak_gain_dbi, dish.beamwidth_deg[0]) == pytest.approx((45.06, 0.99), abs=0.005)
    relative_db = gain_dbi(dish, np.linspace(1.3, 3, 2000), 0) - dish.peak_gain_dbi
    assert relative_db.max() == pytest.approx(-24.6, abs=0.05)


def test_a_datasheet_antenna_is_at_half_power_at_half_of_each_beamwidth():
    antenna = pattern_of(type="datasheet", gain_dbi=33, beamwidth_x_deg=8, beamwidth_y_deg=0.3)
    gains_dbi = gain_dbi(antenna, np.array([0, 4, 0]), np.array([0, 0, 0.15]))
    assert gains_dbi == pytest.approx([33, 29.99, 29.99], abs=0.005)


def sampled_dish_loss_db(antenna, wavelength_m, rng, samples=400_000):
    x, y = np.tan(
        np.radians(
            rng.normal(
                [[antenna.mu_x_deg], [antenna.mu_y_deg]],
                [[antenna.sigma_x_deg], [antenna.sigma_y_deg]],
                (2, samples),
            )
        )
    )
    u = math.pi * antenna.diameter_m / wavelength_m * np.sin(np.arctan(np.hypot(x, y)))
    return -20 * np.log10(np.abs(8 * jv(2, u) / u**2))


def test_the_time_in_each_mode_and_the_mean_rate_are_those_of_sampled_dishes():
    still = E_BAND.replace({"path.orbit_diameter_km": 0, "radio.losses_db": 11})
    result, rng = evaluate(still), np.random.default_rng(1)
    snr_db = [
        hop.worst_aligned_snr_db
        - sum(
            sampled_dish_loss_db(still.value(f"{name}.{end}"), 0.29979 / 83.5, rng)
            for end in ("tx", "rx")
        )
        for name, hop in result.hops.items()
    ]
    needs_db, rates = np.array([8, 11, 19, 22, 26, 29]), [0, 373, 747, 1495, 1869, 2242, 2616]
    shares = [np.mean(np.minimum(*snr_db) >= need) for need in needs_db]
    assert any(0.05 < share < 0.95 for share in shares)
    assert [mode.time_share for mode in result.modes] == pytest.approx(shares, abs=0.005)
    means = [np.take(rates, np.searchsorted(needs_db, each)).mean() for each in snr_db]
    assert result.mean_rate_mbit_s == pytest.approx(min(means), abs=3)


def test_each_mode_survives_the_rain_that_its_row_gives():
    for mode in evaluate(E_BAND).modes[:4]:
        asking = E_BAND.replace({"requirements.rate_mbit_s": mode.rate_mbit_s})
        in_rain = [
            asking.replace({"weather.rain_mm_h": k * mode.max_rain_mm_h}) for k in (0.97, 1.03)
        ]
        assert [evaluate(each).outage_met for each in in_rain] == [True, False]


def random_mix(rng):
    changes = {"path.relays": 2, "path.distance_km": 23}
    changes |= MODEMS[rng.choice(list(MODEMS))].changes
    for antenna in ANTENNAS:
        width_deg = 10 ** rng.uniform(-0.5, 0.9)
        fields = {
            "type": rng.choice(["array", "dish", "datasheet"]),
            "nx": min(round(100 / width_deg), 256),
            "ny": min(round(80 / width_deg), 256),
            "diameter_m": 0.3 / width_deg,
            "gain_dbi": 44 - 20 * math.log10(width_deg),
            "beamwidth_x_deg": width_deg,
            "beamwidth_y_deg": width_deg * rng.uniform(0.5, 2),
        }
        for side in "xy":
            fields[f"sigma_{side}_deg"] = width_deg * rng.choice([0, 0.01, 0.2, 0.3, 0.5])
            fields[f"mu_{side}_deg"] = width_deg * rng.uniform(-0.2, 0.2)
        changes |= {f"{antenna}.{name}": value for name, value in fields.items()}
    scenario = Scenario().replace(changes)
    # A power that leaves an outage which sampling can see.
    lift_db = -evaluate(scenario.replace({"radio.outage_target": 0.05})).margin_db
    powers = [f"{hop}.power_w" for hop in scenario.path.hop_names]
    return scenario.replace(
        {key: min(max(scenario.value(key) * 10 ** (lift_db / 10), 1e-6), 1000) for key in powers}
    )


@pytest.mark.slow
def test_exact_lies_within_the_intervals_of_monte_carlo_on_mixed_hardware():
    misses, informative = [], 0
    for seed in range(24):
        scenario = random_mix(np.random.default_rng(seed))
        exact = evaluate(scenario)
        sampled = evaluate(scenario, Method("monte-carlo", samples=50_000, seed=seed))
        informative += 1e-3 < exact.worst_outage < 0.99
        for name in ("worst_outage", "mean_capacity"):
            low, high = getattr(sampled, f"{name}_interval")
            misses.append(
                max(low - getattr(exact, name), getattr(exact, name) - high) / (high - low or 1)
            )
    assert informative >= 18
    # Of 48 intervals at 95%, more than 6 miss by chance less than once in a hundred.
    assert sum(miss > 0 for miss in misses) <= 6
    assert max(misses) < 0.5


@pytest.mark.parametrize("method", [Method(), Method("monte-carlo", samples=20_000)])
def test_only_the_frequency_of_a_dish_link_changes_and_no_cache_is_stale(outputs_of, method):
    """A dish at 1.25 times the frequency has the pattern of one 1.25 times as large."""
    low = E_BAND.replace({"radio.frequency_ghz": 70})
    high = low.replace({"radio.frequency_ghz": 87.5})
    larger = low.replace(
        {f"{each}.diameter_m": 1.25 * low.value(each).diameter_m for each in ANTENNAS}
    )
    at_low, at_high, at_larger = (
        explore(each, method).evaluation.hops["uplink"].pointing_allowance_db
        for each in (low, high, larger)
    )
    assert at_high == pytest.approx(at_larger, abs=0.01)
    assert at_high > at_low + 1
    pages = [outputs_of(Workspace(each, method=method))["reply"]["page"] for each in (low, high)]
    for key in ("budget", "figures", "verdict"):
        assert pages[0][key] != pages[1][key]
    assert method == Method() or pages[0]["sampling"]["key"] != pages[1]["sampling"]["key"]


@pytest.mark.parametrize(("required", "threshold_db"), [(0, 10), (100, 10), (101, 20), (999, 20)])
def test_outage_is_counted_at_the_easiest_mode_that_carries_the_rate(required, threshold_db):
    scenario = Scenario(radio={"modem": LADDER}, requirements={"rate_mbit_s": required})
    same = evaluate(Scenario(radio={"snr_threshold_db": threshold_db}))
    assert evaluate(scenario).worst_outage == pytest.approx(same.worst_outage)


def test_the_default_link_is_short_once_its_return_direction_counts():
    two_way = Scenario().replace(return_powers(Scenario(), is_two_way=True))
    assert evaluate(two_way).margin_db == pytest.approx(-5.5, abs=0.05)


@pytest.mark.parametrize(
    ("typed", "watts"), [("18 dBm", 0.0630957), ("−10dBm", 1e-4), ("200 mW", 0.2)]
)
def test_a_power_can_be_typed_in_other_units(typed, watts):
    for key in ("uplink.power_w", "uplink.return_power_w"):
        assert edit(E_BAND, key, typed, frozenset()).scenario.value(key) == pytest.approx(watts)


def test_a_refused_return_power_names_its_range_and_the_value_in_use():
    action = {"type": "edit", "key": "uplink.return_power_w", "value": "90 dBm"}
    error = perform(encode_link(Workspace(E_BAND)), [action]).field_errors[action["key"]]
    assert "from 1e-6 to 1000 W" in error
    assert "still use 0.063 W" in error


@pytest.mark.parametrize("name", ["e-band", "unlicensed"])
def test_the_presets_are_ready_as_they_load_and_mark_their_tracking_errors(name):
    scenario = PRESETS[name].scenario
    assert evaluate(scenario).ready
    assert decode_link(encode_link(Workspace(scenario))).scenario == scenario
    assert {"uplink.tx.sigma_x_deg", "uplink.rx.mu_x_deg"} <= set(assumed_keys(scenario))
    on_plan = perform("", [{"type": "safe-values"}, {"type": "radio", "name": name}])
    assert evaluate(on_plan.workspace.scenario).ready


def test_choosing_a_radio_set_keeps_the_path_that_the_user_has_set():
    actions = [
        {"type": "edit", "key": "path.distance_km", "value": 21},
        {"type": "radio", "name": "unlicensed"},
    ]
    assert perform("", actions).workspace.scenario.path.distance_km == 21


@pytest.mark.slow
def test_fixes_and_the_planner_size_dishes_and_leave_a_datasheet_antenna_alone():
    shaky = E_BAND.replace({f"{each}.sigma_x_deg": 0.9 for each in ("uplink.rx", "downlink.tx")})
    shaky = shaky.replace(
        {"uplink.tx": {"type": "datasheet", "gain_dbi": 50, "beamwidth_x_deg": 0.5}}
    )
    assert not evaluate(shaky).feasible
    smaller = next(fix for fix in find_fixes(shaky) if "uplink.rx.diameter_m" in fix.changes)
    assert evaluate(shaky.replace(smaller.changes)).ready
    found = plan(with_safe_values(shaky), bands_ghz=())
    assert found.result.ready
    assert 0.05 <= found.scenario.uplink.rx.diameter_m < 0.15
    assert found.scenario.uplink.tx == shaky.uplink.tx


def test_the_closed_forms_say_that_they_are_for_arrays(outputs_of):
    with pytest.raises(ScenarioError, match="arrays only"):
        evaluate(E_BAND, "rayleigh")
    page = outputs_of(Workspace(E_BAND, method=Method("sectors")))["reply"]["page"]
    assert "for arrays only" in page["verdict"]["cautions"][0]


VIEWS = {
    "design": ["arrays", "curves", "table", "reach", "wind"],
    "models": ["methods", "snr", "pattern"],
    "plan": ["budget", "modes", "equipment", "rain"],
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["dish", "datasheet"])
def test_every_view_takes_other_antennas_and_leads_with_mbit_s(outputs_of, kind):
    scenario = E_BAND.replace({"uplink.rx.type": kind, "path.relays": 2, "path.distance_km": 22})
    for page, view in [("explore", ""), *((p, v) for p, views in VIEWS.items() for v in views)]:
        state = outputs_of(Workspace(scenario), page=page, options={"view": view})["reply"]["page"]
        assert page == "explore" or state["view"]["tabs"]["value"] == view
        assert "bit/s/Hz" not in json.dumps([state["figures"], state["verdict"], state.get("view")])


def test_shannons_bound_is_a_thin_line_above_the_modem(page_of):
    traces = {
        each["name"]: each for each in page_of(E_BAND)["figures"]["capacity-vs-angle"]["data"]
    }
    bound, modem = traces["Shannon's bound"], traces["End to end"]
    assert 2242 < min(modem["y"]) <= max(modem["y"]) <= 2616 < min(bound["y"])
    assert bound["line"]["width"] < modem["line"]["width"]


def test_the_equipment_sheet_keeps_a_modes_name_as_text():
    named = with_modem(E_BAND, "e-band").replace({"radio.modem": [LADDER[1] | {"name": "<i>Q"}]})
    page = report(named, evaluate(named), "plan")
    for text in ("0.6 m dish", "52.2 dBi", "EIRP", "&lt;i&gt;Q", "is regulated"):
        assert text in page
    assert "<i>Q" not in page


def test_a_modem_file_that_is_refused_leaves_the_scenario_alone(store):
    upload = store.keep_upload(BytesIO(b"mode,snr (dB),rate (Mbit/s)\nA,8,100\nB,800,200\n"))
    outcome = perform("", [{"type": "modem-file", "name": "m.csv", "upload": upload}], store)
    assert outcome.workspace.scenario == Scenario()
    assert "line 3: SNR must be a number from -30 to 60 dB" in outcome.notice["text"]


def test_another_band_is_offered_as_other_radios():
    wet = E_BAND.replace({"weather.rain_mm_h": 3, "requirements.rate_mbit_s": 700})
    bands = [fix.text for fix in find_fixes(wet) if "GHz" in fix.text]
    assert len(bands) == 1
    assert bands[0].startswith("Use radios like these for ")
