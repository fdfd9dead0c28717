"""Gases, rain and cloud, against ITU's own values and against itur called directly."""

import math
import subprocess
import sys

import numpy as np
import pytest

from backhaul_core import Scenario, ScenarioError, evaluate, feasible_region, optimise
from backhaul_core.physics import gases, itu, itu_table
from backhaul_core.reporting.verdict_wording import explanation
from backhaul_core.scenario.editing import HUMIDITY_KEY, edit
from backhaul_core.scenario.presets import weather_presets
from tests.terrains import located
from tools.dashboard import ROOT

DEFAULT = Scenario()


def test_the_itu_model_gives_itus_check_value():
    total_hpa = 1013.25 + 7.5 * 288.15 / 216.7
    assert itu.gas_db_per_km(70, *itu.air_at(15, total_hpa, 7.5, 0.0)) == pytest.approx(
        0.513993, abs=1e-6
    )
    air = {"model": "itu", "temperature_c": 15, "pressure_hpa": total_hpa}
    low = Scenario(atmosphere=air, path={"uav_height_km": 0.01, "source_height_km": -0.01})
    hop = evaluate(low).hops["uplink"]
    assert hop.gas_loss_db / hop.length_km == pytest.approx(0.513993, rel=1e-4)


def test_the_rain_coefficients_at_70_ghz():
    assert itu_table.rain_coefficients(70) == pytest.approx(
        [1.0315, 0.7345, 1.0253, 0.7215], abs=5e-5
    )


def test_the_table_holds_to_itur_between_its_rows():
    for frequency_ghz in [1, 350, *np.random.default_rng(0).uniform(1, 350, 40), 5.55, 6.66]:
        assert itu_table.rain_coefficients(frequency_ghz) == pytest.approx(
            itu.rain_coefficients(frequency_ghz), rel=2e-3
        )


def test_the_tabulated_gases_keep_their_stated_accuracy():
    rng = np.random.default_rng(1)
    for frequency_ghz in [
        28,
        38,
        57,
        60,
        63,
        69.6,
        70,
        70.25,
        71.8,
        73,
        83,
        *rng.uniform(1, 350, 40),
    ]:
        air = Scenario(atmosphere={"water_vapour_g_m3": rng.uniform(0, 25)}).atmosphere
        true_air = air.model_copy(update={"model": "itu"})
        for heights_km in [(0, 3), (4, 6), (3, 3), (0, 20), *rng.uniform(0, 12, (3, 2))]:
            assert gases.approximate_itu_db_per_km(
                air, frequency_ghz, *heights_km
            ) == pytest.approx(
                gases.gas_db_per_km(true_air, frequency_ghz, *heights_km), rel=gases.ITU_TABLE_ERROR
            )


def test_above_the_tropopause_the_air_is_the_standard_atmospheres():
    # The US Standard Atmosphere of 1976, at geopotential heights.
    for height_km, expected_hpa in ((11, 226.32), (15, 120.45), (20, 54.749)):
        dry_hpa, _, kelvin = itu.air_at(15, 1013.25, 0, height_km)
        assert (dry_hpa, kelvin) == pytest.approx((expected_hpa, 216.65), rel=1e-4)


@pytest.mark.parametrize(
    ("polarisation", "tilt_deg"), [("horizontal", 0), ("Vertical", 90), ("circular", 45)]
)
def test_rain_falls_on_the_part_of_a_hop_below_the_rain_height(polarisation, tilt_deg):
    weather = {"rain_mm_h": 12, "rain_height_km": 2.5, "polarisation": polarisation}
    path = {"relays": 2, "distance_km": 21, "destination_height_km": 1}
    dry, wet = (
        evaluate(Scenario(radio={"frequency_ghz": 28}, path=path, weather=sky))
        for sky in ({}, weather)
    )
    for name, rise_km, share in (
        ("uplink", 3, 2.5 / 3),
        ("downlink", 2, 0.75),
        ("crosslink", 0, 0),
    ):
        hop = wet.hops[name]
        elevation_deg = math.degrees(math.asin(rise_km / hop.length_km))
        per_km = itu.model(838).rain_specific_attenuation(12, 28, elevation_deg, tilt_deg).value
        assert hop.rain_loss_db == pytest.approx(per_km * share * hop.length_km, rel=1e-4)
        assert dry.hops[name].worst_aligned_snr_db - hop.worst_aligned_snr_db == pytest.approx(
            hop.rain_loss_db
        )


def test_cloud_counts_within_its_layer():
    # The layer's middle, at 2.75 km, is at 0 °C.
    weather = {"cloud_water_g_m3": 0.5, "cloud_base_km": 2, "cloud_thickness_km": 1.5}
    scenario = Scenario(
        weather=weather, atmosphere={"temperature_c": 17.875}, path={"relays": 2, "distance_km": 23}
    )
    per_km = 0.5 * itu.model(840).specific_attenuation_coefficients(70, 0)
    hops = evaluate(scenario).hops
    assert hops["crosslink"].cloud_loss_db == pytest.approx(per_km * 6)
    assert hops["uplink"].cloud_loss_db == pytest.approx(per_km * hops["uplink"].length_km / 3)


@pytest.mark.parametrize("changes", [{}, {"radio.frequency_ghz": 28, "weather.rain_mm_h": 40}])
def test_the_design_survives_its_heaviest_rain_and_no_more(changes):
    scenario = DEFAULT.replace(changes)
    most_mm_h = evaluate(scenario).max_rain_mm_h
    assert evaluate(scenario.replace({"weather.rain_mm_h": most_mm_h})).feasible
    assert not evaluate(scenario.replace({"weather.rain_mm_h": most_mm_h * 1.005})).feasible


def test_the_heaviest_rain_at_its_two_ends():
    assert evaluate(DEFAULT.replace({"path.orbit_centre_km": 8})).max_rain_mm_h is None
    above = DEFAULT.replace({"weather.rain_height_km": 0})
    assert explanation(evaluate(above), above)[-1] == "Tolerates any rain up to 250 mm/h."


def test_the_share_of_the_year_is_p837s():
    scenario = located().replace({"radio.frequency_ghz": 28})
    result = evaluate(scenario)
    expected = itu.model(837).unavailability_from_rainfall_rate(47.5, 11.425, result.max_rain_mm_h)
    assert result.to_dict()["rain_exceeded_percent"] == pytest.approx(expected, rel=0.03)
    line = explanation(result, scenario)[-1]
    assert "uniform" in line
    assert "% of the year" in line
    assert "up to twice as often" in line
    assert evaluate(DEFAULT).rain_exceeded_percent is None


def test_humidity_in_per_cent():
    # Saturated air at 30 °C holds 30.4 g/m³.
    warm = Scenario(atmosphere={"temperature_c": 30, "water_vapour_g_m3": "50 %"})
    assert warm.atmosphere.water_vapour_g_m3 == pytest.approx(15.2, rel=0.005)
    assert edit(
        warm, HUMIDITY_KEY, 100, frozenset()
    ).scenario.atmosphere.water_vapour_g_m3 == pytest.approx(30.4, rel=0.005)
    with pytest.raises(ScenarioError, match="Relative humidity must be a number from 0 to 100"):
        Scenario(atmosphere={"water_vapour_g_m3": "120%"})
    assert (
        "holds at most"
        in evaluate(DEFAULT.replace({"atmosphere.water_vapour_g_m3": 30})).cautions[0]
    )


@pytest.mark.parametrize(
    ("frequency_ghz", "suggested"), [(28, False), (70, False), (55, True), (62.9, True), (66, True)]
)
def test_the_itu_model_is_suggested_where_the_papers_is_far_off(frequency_ghz, suggested):
    paper = DEFAULT.replace({"radio.frequency_ghz": frequency_ghz})
    results = [evaluate(each) for each in (paper, paper.replace({"atmosphere.model": "itu"}))]
    apart_db = abs(np.subtract(*(each.hops["uplink"].gas_loss_db for each in results)))
    assert (apart_db > 1.5) == suggested
    assert any("Choose the ITU gas model" in each for each in results[0].cautions) == suggested
    assert results[1].cautions == ()


def test_the_presets_run_from_clear_to_heavy():
    margins_db = [
        evaluate(DEFAULT.replace(sky)).margin_db for sky in weather_presets(DEFAULT).values()
    ]
    assert margins_db[0] == evaluate(DEFAULT).margin_db
    assert margins_db == sorted(margins_db, reverse=True)


def test_the_map_and_the_search_obey_the_weather():
    weather = {"rain_mm_h": 2, "rain_height_km": 2.2, "cloud_water_g_m3": 0.6, "cloud_base_km": 2.6}
    path = {"relays": 2, "distance_km": 16, "orbit_centre_km": 6}
    scenario = Scenario(weather=weather, path=path, radio={"frequency_ghz": 50})
    best = optimise(scenario, ["uplink", "downlink", "crosslink", "relay_spacing_km"])
    centres_km, heights_km = np.arange(0, 1000) / 100, np.arange(100, 501) / 100
    region = feasible_region(scenario, orbit_centre_km=centres_km, uav_height_km=heights_km)
    assert best.result.mean_capacity == pytest.approx(
        region.mean_capacity[region.feasible].max(), abs=0.005
    )
    assert 2.2 <= best.scenario.path.uav_height_km < 2.6  # over the rain and under the cloud


def test_a_verdict_in_clear_air_imports_none_of_the_slow_packages():
    code = "import sys, backhaul_core as b; b.evaluate(b.Scenario()); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert "scipy" in loaded
    assert not {"itur", "rasterio", "pyproj"} & set(loaded)
