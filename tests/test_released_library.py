"""A program written against release 0.3. It must keep working: add to it, but change nothing.

Its numbers are from tests/data/cases.json, or worked by hand.
"""

import json
from pathlib import Path

import pytest

import backhaul_core as bh

EXAMPLE = Path(__file__).parent / "data" / "version1"
RESULT_KEYS = """method feasible outage_met line_of_sight_met worst_outage worst_angle_deg margin_db
limiting_hop mean_capacity mean_rate_mbit_s unbuffered_capacity min_uav_height_km
height_limiting_site hops cautions max_rain_mm_h midpoint obstacle terrain_gap_km flight
worst_outage_interval mean_capacity_interval outage_is_bound rain_exceeded_percent"""
HOP_KEYS = """worst_outage mean_capacity worst_aligned_snr_db length_km power_dbm tx_gain_dbi
rx_gain_dbi free_space_loss_db gas_loss_db rain_loss_db cloud_loss_db noise_dbm snr_threshold_db
pointing_allowance_db margin_db max_length_km worst_outage_interval outage_is_bound"""
OBSTACLE_KEYS = "cause least_uav_height_km along_km across_km surface_km uav_along_km uav_across_km"
OPTIMUM_KEYS = """scenario result locked proven capacity_ceiling shortfall_db reach_km
fewest_relays"""


def assert_has(result, fields, keys):
    for key in keys.split():
        assert key in fields
        assert hasattr(result, key)


def test_evaluating():
    scenario = bh.Scenario(uplink={"rx": {"nx": 8}}).replace(changes={"uplink.rx.nx": 12})
    assert scenario.value(key="uplink.rx.nx") == scenario.uplink.rx.nx == 12
    result = bh.evaluate(scenario=scenario, method="exact")
    fields = json.loads(json.dumps(result.to_dict()))
    assert_has(result, fields, RESULT_KEYS)
    assert_has(result.hops["uplink"], fields["hops"]["uplink"], HOP_KEYS)
    assert_has(result.flight, fields["flight"], "lap_time_s bank_deg source destination")
    assert_has(result.flight.source, fields["flight"]["source"], "azimuth_deg elevation_deg")
    assert result.worst_outage == pytest.approx(6.0247e-4, rel=0.05)
    method = bh.Method(
        name="rayleigh", sectors_per_lobe=100, lobes=3, strips=9, samples=100, seed=1
    )
    assert bh.evaluate(scenario, method).mean_capacity == pytest.approx(7.01, abs=0.01)
    with pytest.raises(bh.ScenarioError, match="relays") as refusal:
        bh.Scenario(path={"relays": 11})
    assert isinstance(refusal.value, ValueError)


def test_sweeping():
    orbit = bh.orbit_sweep(scenario=bh.Scenario(), method="exact")
    curves = orbit.curves
    assert (orbit.angle_deg[-1], curves.outage_interval) == (180, None)
    assert curves.length_km["uplink"][-1] == pytest.approx((13.75**2 + 3**2) ** 0.5)
    assert curves.aligned_snr_db["uplink"][-1] == pytest.approx(21.817, abs=0.03)
    assert curves.outage.keys() == curves.capacity.keys() == {"uplink", "downlink", "end_to_end"}
    assert (curves.outage_limit[-1], curves.capacity_limit[0]) == ("uplink", "downlink")
    along = bh.length_sweep(scenario=bh.Scenario(), method="exact")
    ((low_km, high_km),) = along.accepted_km
    assert along.uplink_length_km[0] < low_km < along.crossing_km < high_km
    region = bh.feasible_region(bh.Scenario(), "exact", orbit_centre_km=[12], uav_height_km=[2, 3])
    assert region.feasible.tolist() == region.in_sight.tolist() == [[False], [True]]
    assert region.mean_capacity[:, 0] == pytest.approx([6.98, 7.13], abs=0.01)
    assert region.worst_outage.shape == (region.uav_height_km.size, region.orbit_centre_km.size)
    assert region.min_uav_height_km[0] < 3


def test_planning_a_site(tmp_path):
    scenario = bh.load_scenario(path=EXAMPLE / "pass.json")
    scenario = bh.with_terrain(scenario=scenario, path=EXAMPLE / "pass.csv")
    stages = []
    best = bh.optimise(
        scenario=scenario,
        locked=["ground", "ny"],
        reach_of=[1],
        progress=lambda share, stage: stages.append(stage),
    )
    fields = best.to_dict()
    assert_has(best, fields, OPTIMUM_KEYS)
    assert_has(best.result.obstacle, fields["result"]["obstacle"], OBSTACLE_KEYS)
    assert fields["reach_km_by_relays"] == {"1": best.longest[1].path.distance_km}
    assert (best.result.feasible, best.fewest.path.relays, bool(stages)) == (True, 1, True)
    bh.save_scenario(scenario=best.scenario, path=tmp_path / "best.json")
    assert bh.load_scenario(tmp_path / "best.json") == best.scenario
