import math

import numpy as np
import pytest
from scipy.integrate import quad

from backhaul_core import Scenario, evaluate
from backhaul_core.physics.antenna import PlanarArray
from backhaul_core.physics.gases import gas_db_per_km, oxygen_db_per_km, water_vapour_db_per_km
from tests import oracle
from tests.strategies import antenna


@pytest.mark.parametrize(
    ("nx", "ny", "gain_dbi"), [(1, 1, 9.83), (6, 18, 25.67), (12, 18, 28.54), (18, 18, 30.25)]
)
def test_stated_peak_gains(nx, ny, gain_dbi):
    assert PlanarArray(nx, ny).peak_gain_dbi == pytest.approx(gain_dbi, abs=0.006)


@pytest.mark.parametrize(("nx", "ny"), [(2, 3), (1, 256), (256, 1), (37, 101), (256, 256)])
def test_peak_gain_of_any_array(nx, ny):
    assert PlanarArray(nx, ny).peak_gain_dbi == pytest.approx(
        oracle.peak_gain_dbi(nx, ny, 900), abs=0.01
    )


def test_pattern_off_both_axes():
    z = np.random.default_rng(1).standard_normal((2, 200))
    loss_db = -20 * np.log10(np.abs(PlanarArray(7, 20).field(*np.radians(5 * z))))
    assert loss_db == pytest.approx(oracle.loss_db(antenna(7, 20, 5, 5, 0, 0), *z), abs=1e-6)


# Worked by hand from the paper's formulas: each branch, and both sides of the jump.
@pytest.mark.parametrize(
    ("frequency_ghz", "db_per_km"),
    [(10, 0.006294), (57, 10.4245), (60, 14.9245), (62.999, 19.423), (63, 14.902), (70, 0.40432)],
)
def test_oxygen(frequency_ghz, db_per_km):
    assert oxygen_db_per_km(frequency_ghz) == pytest.approx(db_per_km, rel=1e-3)


@pytest.mark.parametrize(("frequency_ghz", "db_per_km"), [(22.2, 0.17522), (183.3, 30.953)])
def test_water_vapour_lines(frequency_ghz, db_per_km):
    assert water_vapour_db_per_km(frequency_ghz, 7.5) == pytest.approx(db_per_km, rel=1e-3)


@pytest.mark.parametrize(("one_km", "other_km"), [(0, 3), (3, 0), (-0.4, 25), (2, 2)])
def test_gas_is_the_mean_along_the_hop(one_km, other_km):
    air = Scenario().atmosphere
    share, _ = quad(lambda t: math.exp(-(one_km + t * (other_km - one_km)) / 1.5), 0, 1)
    expected = share * (oxygen_db_per_km(70) + water_vapour_db_per_km(70, 7.5))
    assert gas_db_per_km(air, 70, one_km, other_km) == pytest.approx(expected)


def test_hop_lengths_round_the_orbit():
    path = Scenario(path={"relays": 3, "distance_km": 30, "source_height_km": 1}).geometry
    lengths = path.hop_lengths_km(*path.orbit_position_km(12, np.array([0, 90, 180])), 3)
    offsets = [(-1.75, 0), (0, 1.75), (1.75, 0)]
    assert lengths["uplink"] == pytest.approx([math.hypot(12 + x, y, 2) for x, y in offsets])
    assert lengths["downlink"] == pytest.approx([math.hypot(6 - x, y, 3) for x, y in offsets])


def earth_drop_km(run_km):
    return run_km**2 / (2 * 6371 * 4 / 3)


def test_a_uav_exactly_at_the_minimum_altitude_has_line_of_sight():
    path = {"source_min_elevation_deg": 45, "uav_height_km": 13.75 + earth_drop_km(13.75)}
    assert evaluate(Scenario(path=path)).line_of_sight_met
    assert not evaluate(Scenario(path=path | {"uav_height_km": 13.760})).line_of_sight_met


def test_a_site_above_the_uav_is_infeasible_and_no_error():
    result = evaluate(Scenario(path={"destination_height_km": 4}))
    assert not result.feasible
    assert result.height_limiting_site == "destination"
    assert result.min_uav_height_km == pytest.approx(
        4 + 6.75 * math.tan(math.radians(15)) + earth_drop_km(6.75)
    )
