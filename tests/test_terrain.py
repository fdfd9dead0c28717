"""The least height over terrain, against the rule worked by hand and by a plain ray march."""

import math

import numpy as np
import pytest
from pyproj import Transformer

from backhaul_core import (
    Scenario,
    ScenarioError,
    evaluate,
    feasible_region,
    load_scenario,
    optimise,
    save_scenario,
    with_terrain,
)
from backhaul_core.analysis.min_altitude import required_masts_m
from backhaul_core.analysis.sweeps import summarise
from backhaul_core.readers.terrain_import import sample_file, terrain_changes
from backhaul_core.reporting.verdict_wording import explanation
from backhaul_core.scenario.relocation import relocated
from backhaul_core.search.reach import ARRAYS
from backhaul_core.search.solver import Solver, Tolerances
from backhaul_core.terrain import raster
from backhaul_core.terrain.data import Profile
from tests.terrains import EARTH, from_origin, located, over_profile, place, plain_with, write_tiff

VALLEY = relocated({}, terrain_changes(sample_file())).scenario


def by_rule_km(antenna_m, run_km, ground_m, length_km, frequency_ghz=70):
    """Return the UAV height at which the ray clears ground this far from the antenna."""
    run_m, rest_m = np.multiply(run_km, 1e3), (length_km - np.asarray(run_km)) * 1e3
    bulge_m = run_m * rest_m / (2 * 6371e3 * 4 / 3)
    fresnel_m = np.sqrt(0.299792458 / frequency_ghz * run_m * rest_m / (length_km * 1e3))
    needed_m = antenna_m + (ground_m + bulge_m + 0.6 * fresnel_m - antenna_m) * length_km / run_km
    return np.max(needed_m) / 1e3


@pytest.mark.parametrize(("centre_km", "least_km"), [(48, 3.124), (30, 2.106)])
def test_the_two_heights_of_the_regensburg_profile(centre_km, least_km):
    """In ITU-R's profile, 430 m of ground at 0.5 km from a site at 395 m sets both heights."""
    scenario = over_profile(
        [0, 0.4, 0.5, 0.6, 96.2], [395, 417, 430, 430, 496], orbit_centre_km=centre_km
    )
    result = evaluate(scenario)
    assert result.min_uav_height_km == pytest.approx(least_km, abs=0.001)
    assert (result.obstacle.cause, result.obstacle.along_km) == ("source", 0.5)
    assert (scenario.path.distance_km, scenario.path.source_height_km) == (96.2, 0.405)


@pytest.mark.parametrize("seed", range(8))
def test_rough_profiles_against_a_ray_march(seed):
    rng = np.random.default_rng(seed)
    along_km = np.unique([0, 30, *rng.uniform(0.02, 29.98, 3000)])
    ground_m = np.cumsum(rng.normal(0, 6, along_km.size))
    ground_m, cover_m = ground_m - ground_m.min() - 100, rng.choice([0, 12], along_km.size)
    centre_km, frequency_ghz = rng.uniform(3, 27), rng.choice([2, 28, 140])
    site = {"source": {"mast_m": 25}, "destination": {"mast_m": 40}}
    scenario = over_profile(along_km, ground_m, cover_m, site, orbit_centre_km=centre_km)
    scenario, top_m = scenario.replace({"radio.frequency_ghz": frequency_ghz}), ground_m + cover_m

    stretch_km = np.linspace(centre_km - 1.75, centre_km + 1.75, 200)
    under = (along_km > stretch_km[0]) & (along_km < stretch_km[-1])
    needs_km = [(top_m[under].max() + 150) / 1e3]
    for runs_km, antenna_m, lengths_km in (
        (along_km, ground_m[0] + 25, stretch_km),
        (30 - along_km, ground_m[-1] + 40, 30 - stretch_km),
    ):
        for length_km in lengths_km:
            before = (runs_km > 0) & (runs_km < length_km)
            needs_km.append(
                by_rule_km(antenna_m, runs_km[before], top_m[before], length_km, frequency_ghz)
            )
    expected_km = max(
        *needs_km, scenario.path.source_height_km, scenario.path.destination_height_km
    )
    assert evaluate(scenario).min_uav_height_km == pytest.approx(expected_km, abs=0.001)
    on_map_km = feasible_region(scenario, orbit_centre_km=[centre_km]).min_uav_height_km[0]
    assert expected_km - 0.01 <= on_map_km <= expected_km + 1e-6


def test_the_earth_bulges_between_two_points_of_sea():
    sea = over_profile([0, 400], [0, 0], orbit_centre_km=200).replace({"radio.frequency_ghz": 350})
    runs_km, result = np.arange(0.1, 201, 0.1), evaluate(sea)
    assert result.obstacle.least_uav_height_km == pytest.approx(
        by_rule_km(10, runs_km, 0, 201.75, 350), abs=0.001
    )
    # A minimum elevation of 0° keeps the ray above the antenna's horizontal, which is higher still.
    assert result.min_uav_height_km == pytest.approx(0.01 + 201.75**2 / (2 * 8494.667))


def test_an_orbit_keeps_its_clearance_over_ground_and_cover():
    hill = over_profile([0, 11, 12, 13, 24], [1000, 0, 1400, 0, 1000], [0, 0, 20, 0, 0])
    result = evaluate(hill.replace({"site.orbit_clearance_m": 300}))
    assert (result.obstacle.cause, result.min_uav_height_km) == ("orbit", pytest.approx(1.72))


def test_a_ridge_between_two_orbits_is_checked():
    chain = {"relays": 2, "orbit_centre_km": 4, "relay_spacing_km": 22}
    result = evaluate(over_profile([0, 13, 15, 17, 30], [0, 0, 3100, 0, 0], **chain))
    bulge_m, fresnel_m = 11e3**2 / (2 * 6371e3 * 4 / 3), math.sqrt(0.299792458 / 70 * 5500)
    assert result.obstacle.cause == "crosslink"
    assert result.min_uav_height_km == pytest.approx(
        (3100 + bulge_m + 0.6 * fresnel_m) / 1e3, abs=1e-5
    )
    assert not result.feasible


def test_no_mast_and_a_site_below_sea_level():
    shore = over_profile([0, 1, 17], [-410, -400, -400], site={"source": {"mast_m": 0}})
    result = evaluate(shore)
    assert shore.path.source_height_km == -0.41
    runs_km = np.arange(0.005, 1.001, 0.005)
    assert result.min_uav_height_km == pytest.approx(
        by_rule_km(-410, runs_km, -410 + 10 * runs_km, 13.75), abs=0.001
    )
    assert result.feasible


def test_the_elevation_limits_still_apply():
    flat = over_profile([0, 17], [0, 0], source_min_elevation_deg=10)
    assert evaluate(flat).min_uav_height_km == pytest.approx(
        0.01 + 13.75 * math.tan(math.radians(10)) + 13.75**2 / (2 * 8494.667)
    )


def test_what_terrain_sets_cannot_be_set_against_it():
    with pytest.raises(ScenarioError, match="distance_km is set by the terrain to 17 km, not 20"):
        over_profile([0, 17], [0, 0]).replace({"path.distance_km": 20})
    assert (
        over_profile([0, 17], [0, 0]).replace({"site.source.mast_m": 35}).path.source_height_km
        == 0.035
    )


def on_grid(tmp_path, *towers, **path):
    return with_terrain(
        located(**path), write_tiff(tmp_path / "a.tif", plain_with(*towers), nodata=-32768)
    )


def test_an_obstacle_beside_the_path_hides_the_orbits_side(tmp_path):
    # The ray over the tower meets the orbit's far side; the tower's near edge is 130 m nearer.
    scenario = on_grid(tmp_path, (4, 0.45, 1500))
    result = evaluate(scenario)
    sine = 0.33 / math.hypot(0.33, 4.1)  # towards the tower's corner that is nearest the path
    length_km = 12 * math.sqrt(1 - sine**2) + math.sqrt(1.75**2 - (12 * sine) ** 2)
    assert result.min_uav_height_km == pytest.approx(
        by_rule_km(510, 3.9, 1500, length_km), rel=0.02
    )
    assert result.obstacle.across_km == pytest.approx(0.4, abs=0.1)
    assert "right of the path" in explanation(result, scenario)[0]
    assert evaluate(
        scenario.replace({"path.orbit_diameter_km": 0.5})
    ).min_uav_height_km == pytest.approx(0.65)


def test_the_valley_against_a_ray_march_along_geodesics():
    (source, destination), grid = VALLEY.site.ends, VALLEY.site.terrain
    bearing, _, _ = EARTH.inv(*source[::-1], *destination[::-1])
    centre = EARTH.fwd(*source[::-1], bearing, 12e3)[:2]
    needs_km = []
    for turn in range(0, 360, 2):
        uav = EARTH.fwd(*centre, turn, 1750)[:2]
        length_km = EARTH.inv(*destination[::-1], *uav)[2] / 1e3
        lon, lat = np.array(EARTH.npts(*destination[::-1], *uav, 799)).T
        ground_m = raster.heights_m(grid, raster.cells_at(grid, lat, lon))
        antenna_m = VALLEY.path.destination_height_km * 1e3
        needs_km.append(
            by_rule_km(antenna_m, np.arange(1, 800) / 800 * length_km, ground_m, length_km)
        )
    assert evaluate(VALLEY).min_uav_height_km == pytest.approx(max(needs_km), abs=0.005)


@pytest.mark.parametrize("void_km", [(6, 0), (6, -0.5), (12, 1.75)])
def test_a_void_is_reported_and_never_taken_as_a_height(tmp_path, void_km):
    scenario = on_grid(tmp_path, (*void_km, -32768))
    result = evaluate(scenario)
    assert result.outage_met
    assert not result.feasible
    assert math.dist(result.terrain_gap_km, void_km) < 0.3
    assert "cannot be confirmed" in explanation(result, scenario)[0]
    assert not feasible_region(scenario, orbit_centre_km=[12]).feasible.any()


def test_a_void_that_no_ray_crosses_does_no_harm(tmp_path):
    assert evaluate(on_grid(tmp_path, (3, 1.5, -32768))).feasible


def test_an_orbit_past_the_grids_edge_is_reported(tmp_path):
    assert evaluate(on_grid(tmp_path, orbit_diameter_km=24)).terrain_gap_km is not None


def test_a_site_off_the_grid_or_in_a_void_is_refused(tmp_path):
    with pytest.raises(ScenarioError, match=r"no height at the source .* covers latitude 47\.400"):
        on_grid(tmp_path, (0, 0, -32768))
    with pytest.raises(ScenarioError, match="needs the coordinates of both sites"):
        with_terrain(Scenario(), tmp_path / "a.tif")


def test_a_projected_grid_in_feet(tmp_path):
    east, north = Transformer.from_crs(4326, 32632).transform(*place(0, 0))
    rising_east_ft = np.tile(np.arange(1000, dtype=np.float32), (600, 1))
    corner = from_origin(east - 3015, north + 9000, 30, 30)
    path = write_tiff(tmp_path / "utm.tif", rising_east_ft, "EPSG:32632", corner, unit="ft")
    assert with_terrain(located(), path).path.source_height_km == pytest.approx(
        (100 * 0.3048 + 10) / 1e3, abs=1e-5
    )


@pytest.mark.parametrize("relays", [1, 2])
@pytest.mark.slow
def test_the_search_over_terrain_against_brute_force(relays):
    scenario = VALLEY.replace(
        {"path.relays": relays, "path.orbit_centre_km": 2, "search.max_uav_height_km": 3.5}
    )
    steps_km, best = np.arange(0, 17.1, 0.5), 0.0
    for centre_km in steps_km:
        for spacing_km in steps_km[1:] if relays > 1 else [6]:
            if centre_km + (relays - 1) * spacing_km > 17.06:
                continue
            placed = scenario.replace(
                {"path.orbit_centre_km": centre_km, "path.relay_spacing_km": spacing_km}
            )
            seen = [
                summarise(placed.replace({"path.uav_height_km": km})) for km in (2, 2.5, 3, 3.5)
            ]
            best = max([best, *(each.mean_capacity for each in seen if each.feasible)])
    found = Solver(scenario, ARRAYS, Tolerances(0, 0, 0, 0, step_km=0.5)).max_capacity(relays).best
    assert found.value == pytest.approx(best, abs=2e-6)


@pytest.mark.slow
def test_the_search_leaves_a_void_and_says_when_it_cannot(tmp_path):
    assert optimise(on_grid(tmp_path, (12, 1.75, -32768)), ARRAYS).result.feasible
    blind = optimise(on_grid(tmp_path, (0.4, 0, -32768), (18.4, 0, -32768)), ARRAYS)
    assert blind.result.terrain_gap_km is not None
    assert blind.fewest_relays is None


@pytest.mark.parametrize("scenario", [VALLEY, over_profile([0, 4, 17], [0, 900.5, 20], [0, 15, 0])])
def test_a_saved_scenario_gives_the_same_result(tmp_path, scenario):
    save_scenario(scenario, tmp_path / "plan.json")
    reopened = load_scenario(tmp_path / "plan.json")
    assert evaluate(reopened) == evaluate(scenario)
    assert (feasible_region(reopened).feasible == feasible_region(scenario).feasible).all()


def test_a_wall_beside_an_orbit_is_flagged(tmp_path):
    beside = on_grid(tmp_path, (12, 1.98, 3500))
    assert evaluate(beside).feasible
    assert "to the side of an orbit" in evaluate(beside).cautions[0]
    assert "orbit" not in " ".join(evaluate(on_grid(tmp_path, (12, 2.3, 3500))).cautions)


def test_a_grid_finer_than_its_check_is_flagged(tmp_path):
    strip = np.full((2000, 9000), 500, np.int16)  # cells of 3 m
    path = write_tiff(tmp_path / "a.tif", strip, transform=from_origin(11.25, 47.53, 4e-5, 3e-5))
    assert "sampled about every 14 m" in evaluate(with_terrain(located(), path)).cautions[0]


def test_flat_scenarios_in_between_leave_a_terrains_tables_cached():
    site = Scenario(
        site={"terrain": {"kind": "profile", "distance_km": [0, 17], "ground_m": [1, 2]}}
    ).site
    first = site.ground
    for degrees in (0.1, 0.2, 0.3):
        ends = {
            "source": {"coordinates": (0, 0)},
            "destination": {"coordinates": (0, degrees + 0.1)},
        }
        assert Scenario(site=ends).site.ground is None
    assert site.ground is first


@pytest.mark.parametrize("centre_km", [1, 9], ids=["round the site", "beyond it"])
def test_the_advised_mast_is_the_lowest_that_gives_line_of_sight(centre_km):
    along_km = np.array([0, 0.09, 0.1, 0.11, 17])
    bank = Profile("bank", along_km, np.array([0, 0, 150, 0, 0.0]), 0 * along_km)
    path = {"orbit_centre_km": centre_km, "source_min_elevation_deg": 0}
    blocked = Scenario(site={"terrain": bank}, path=path | {"destination_min_elevation_deg": 0})
    mast_m = required_masts_m(blocked)["source"]
    # Similar triangles, to the orbit's far side. The Fresnel zone adds 0.4 m.
    share = 0.1 / (centre_km + 1.75)
    assert mast_m == pytest.approx((150.4 - 3000 * share) / (1 - share) + 0.5, abs=0.6)
    for lower_m, is_in_sight in ((0, True), (1, False)):
        raised = blocked.replace({"site.source.mast_m": mast_m - lower_m})
        assert evaluate(raised).line_of_sight_met == is_in_sight
