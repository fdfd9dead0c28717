"""Hops joined end to end, and the sweeps."""

import numpy as np
import pytest
from scipy.ndimage import binary_dilation

from backhaul_core import (
    Scenario,
    ScenarioError,
    evaluate,
    feasible_region,
    length_sweep,
    orbit_sweep,
)
from backhaul_core.analysis.exploration import explore
from backhaul_core.scenario.presets import PRESETS
from tests import oracle
from tests.strategies import steady

CHAIN = Scenario(path={"relays": 4, "distance_km": 35})


def at_point(scenario, along_km):
    """Evaluate a UAV that hovers on the line between the sites."""
    changes = {"path.orbit_centre_km": along_km, "path.orbit_diameter_km": 0}
    return evaluate(scenario.replace(changes))


def along_km(uplink_km):
    return np.sqrt(uplink_km**2 - 3**2)


def test_a_chain_agrees_with_sampling():
    scenario = CHAIN.replace({"radio.snr_threshold_db": 17, "path.orbit_diameter_km": 0})
    result, rng = evaluate(scenario), np.random.default_rng(3)
    snr_db = [
        result.hops[name].worst_aligned_snr_db
        - oracle.sampled_hop_loss_db(getattr(scenario, name), rng, 300_000)
        for name in ("uplink", "crosslink", "crosslink", "crosslink", "downlink")
    ]
    least_db = np.min(snr_db, axis=0)
    assert result.worst_outage == pytest.approx(np.mean(least_db < 17), rel=0.03)
    unbuffered = np.mean(np.log2(1 + 10 ** (least_db / 10)))
    assert result.unbuffered_capacity == pytest.approx(unbuffered, abs=0.005)


def test_steady_beams_need_no_buffers_at_the_highest_snr():
    giant = {"nx": 256, "ny": 256}
    hop = {"power_w": 1000, "tx": giant, "rx": giant}
    scenario = Scenario(
        radio={"frequency_ghz": 1, "bandwidth_mhz": 0.01, "noise_figure_db": 0},
        path={
            "distance_km": 0.1,
            "orbit_centre_km": 0.05,
            "orbit_diameter_km": 0,
            "uav_height_km": 0.01,
        },
        uplink=hop,
        downlink=hop,
    )
    result = evaluate(steady(scenario))
    shannon = result.hops["uplink"].worst_aligned_snr_db * np.log2(10) / 10
    assert [result.mean_capacity, result.unbuffered_capacity] == pytest.approx([shannon] * 2)


def test_tiny_outages_add_up():
    curves = orbit_sweep(CHAIN.replace({"uplink.rx.nx": 6, "downlink.tx.nx": 6})).curves
    total = curves.outage["uplink"] + 3 * curves.outage["crosslink"] + curves.outage["downlink"]
    assert curves.outage["end_to_end"] == pytest.approx(total, rel=1e-3, abs=0)


def test_worst_outage_is_found_inside_the_orbit():
    square = {"nx": 40, "ny": 40}
    scenario = Scenario(
        path={"distance_km": 10, "orbit_centre_km": 5, "orbit_diameter_km": 8, "uav_height_km": 1},
        uplink={"power_w": 0.2, "rx": square},
        downlink={"tx": square},
    )
    result, outage = evaluate(scenario), orbit_sweep(scenario).curves.outage["end_to_end"]
    assert 0 < result.worst_angle_deg < 180
    assert result.worst_outage > 1.02 * max(outage[0], outage[-1])


@pytest.mark.parametrize("scenario", [Scenario(), CHAIN, steady(CHAIN)])
def test_the_margin_is_the_loss_that_reaches_the_target(scenario):
    margin_db = evaluate(scenario).margin_db
    for extra_db, met in ((margin_db - 0.01, True), (margin_db + 0.01, False)):
        raised = scenario.replace({"radio.snr_threshold_db": 10 + extra_db})
        assert evaluate(raised).outage_met == met


def test_outages_that_tie_are_told_apart_by_margin():
    curves = orbit_sweep(steady(Scenario())).curves
    assert not curves.outage["end_to_end"].any()
    assert (curves.outage_limit[0], curves.outage_limit[-1]) == ("downlink", "uplink")
    hopeless = Scenario(uplink={"power_w": 1e-3}, downlink={"power_w": 1e-6})
    assert [hop.worst_outage for hop in evaluate(hopeless).hops.values()] == [1, 1]
    assert evaluate(hopeless).limiting_hop == "downlink"


def test_each_hop_reaches_the_target_at_its_longest_length():
    hops = evaluate(Scenario()).hops
    uplink = at_point(Scenario(), along_km(hops["uplink"].max_length_km)).hops["uplink"]
    downlink = at_point(Scenario(), 17 - along_km(hops["downlink"].max_length_km)).hops["downlink"]
    assert [uplink.worst_outage, downlink.worst_outage] == pytest.approx([1e-3, 1e-3], rel=1e-3)


def test_a_hop_that_fails_overhead_has_no_longest_length():
    scenario = Scenario(uplink={"power_w": 1e-4})
    assert evaluate(scenario).hops["uplink"].max_length_km is None
    assert length_sweep(scenario).accepted_km == ()


@pytest.mark.parametrize("scenario", [Scenario(), CHAIN])
def test_the_accepted_interval_ends_at_the_target(scenario):
    (ends_km,) = length_sweep(scenario).accepted_km
    outages = [at_point(scenario, along_km(end)).worst_outage for end in ends_km]
    assert outages == pytest.approx([1e-3, 1e-3], rel=2e-3)
    assert ends_km[1] < evaluate(scenario).hops["uplink"].max_length_km


def test_capacities_are_equal_where_the_hops_cross():
    hops = at_point(Scenario(), along_km(length_sweep(Scenario()).crossing_km)).hops
    assert hops["uplink"].mean_capacity == pytest.approx(hops["downlink"].mean_capacity, abs=1e-3)


@pytest.mark.parametrize("scenario", [Scenario(), CHAIN.replace({"crosslink.power_w": 20})])
def test_the_map_agrees_with_each_designs_own_verdict(scenario):
    region = feasible_region(scenario)
    assert 0 < region.feasible.sum() < region.feasible.size
    for row, column in list(np.ndindex(region.feasible.shape))[::11]:
        place = {
            "path.uav_height_km": region.uav_height_km[row],
            "path.orbit_centre_km": region.orbit_centre_km[column],
        }
        result = evaluate(scenario.replace(place))
        assert region.feasible[row, column] == result.feasible
        assert region.worst_outage[row, column] == pytest.approx(result.worst_outage, rel=0.01)
        assert region.mean_capacity[row, column] == pytest.approx(result.mean_capacity, abs=0.01)


def test_the_map_takes_a_grid_of_the_callers():
    region = feasible_region(Scenario(), orbit_centre_km=[10, 12], uav_height_km=[2, 3])
    assert region.feasible.tolist() == [[False, False], [False, True]]


def test_a_large_map_equals_its_rows_one_by_one():
    centres_km, heights_km = np.linspace(0, 17, 1000), np.linspace(1, 8, 7)
    whole = feasible_region(Scenario(), orbit_centre_km=centres_km, uav_height_km=heights_km)
    for index, height_km in enumerate(heights_km):
        row = feasible_region(Scenario(), orbit_centre_km=centres_km, uav_height_km=height_km)
        assert whole.worst_outage[index] == pytest.approx(row.worst_outage[0], rel=1e-12)
        assert whole.mean_capacity[index] == pytest.approx(row.mean_capacity[0], rel=1e-12)


@pytest.mark.parametrize(
    "grid", [{"orbit_centre_km": [10, 40]}, {"uav_height_km": [-1]}, {"uav_height_km": [np.nan]}]
)
def test_the_map_refuses_a_grid_out_of_range(grid):
    with pytest.raises(ScenarioError, match=f"{next(iter(grid))} must be a list of numbers from"):
        feasible_region(Scenario(), **grid)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"radio.frequency_ghz": 62.9}, "77% above"),
        ({"atmosphere.temperature_c": 35}, "ignores the temperature"),
        ({"path.relays": 2, "path.relay_spacing_km": 2}, "orbits overlap"),
    ],
)
def test_cautions(changes, words):
    assert evaluate(Scenario()).cautions == ()
    assert words in evaluate(Scenario().replace(changes)).cautions[0]


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("changes", [{}, {"weather.rain_mm_h": 1, "requirements.margin_db": 2}])
def test_the_charted_region_is_the_librarys_within_its_stated_precision(preset, changes):
    scenario = PRESETS[preset].scenario.replace(changes)
    charted, precise = explore(scenario).region, feasible_region(scenario)
    np.testing.assert_array_equal(charted.uav_height_km, precise.uav_height_km)
    # The chart's border runs between cells, so a cell beside a feasible one shows too.
    is_known = binary_dilation(charted.checks["outage"], np.ones((3, 3)))
    is_known |= charted.mean_capacity != 0
    capacities = charted.mean_capacity[is_known], precise.mean_capacity[is_known]
    np.testing.assert_allclose(*capacities, atol=1e-4)
    for name in ("worst_outage", "outage_with_margins"):
        grids = getattr(charted, name), getattr(precise, name)
        np.testing.assert_allclose(*grids, rtol=0.01, atol=1e-12)


@pytest.mark.parametrize(
    "changes",
    [
        {"radio.frequency_ghz": 71},
        {"radio.noise_figure_db": 4},
        {"radio.losses_db": 1},
        {"atmosphere.water_vapour_g_m3": 3},
        {"weather.rain_mm_h": 0.02},
        {"weather.rain_height_km": 1},
        {"weather.polarisation": "circular"},
        {"weather.cloud_water_g_m3": 0.02},
        {"uplink.power_w": 2},
        {"downlink.return_power_w": 0.15},
        {"path.source_height_km": 0.3},
        {"path.uav_height_km": 3.3},
        {"path.orbit_diameter_km": 3},
        {"uplink.rx.nx": 11},
    ],
)
def test_what_is_kept_between_moves_is_never_stale(changes):
    before = Scenario(weather={"rain_mm_h": 0.01})
    scenario = before.replace(changes)
    explore(before)
    view = explore(scenario)
    expected = feasible_region(scenario).worst_outage
    np.testing.assert_allclose(view.region.worst_outage, expected, rtol=0.01)
    rains_mm_h = view.evaluation.max_rain_mm_h * np.array([1, 1.005])
    in_rain = [scenario.replace({"weather.rain_mm_h": rate}) for rate in rains_mm_h]
    assert [evaluate(each).feasible for each in in_rain] == [True, False]
