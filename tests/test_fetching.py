"""Fetching Copernicus tiles from a stand-in on loopback, whose hills follow a formula."""

import json
import time

import numpy as np
import pytest

from backhaul_core import Scenario, ScenarioError, evaluate, fetch_terrain, load_scenario
from backhaul_core.cli import main
from backhaul_core.readers.grids import copernicus, remote_file
from backhaul_core.reporting.export import all_files
from backhaul_core.terrain import raster
from tests.terrains import EARTH
from tools.terrain_server import cloud_optimised_tile, height_m

INLAND = (47.4, 8.4), (47.5, 8.6)
ACROSS_9_EAST = (47.4, 8.9), (47.45, 9.1)


def link(source, destination):
    stations = {"source": {"coordinates": source}, "destination": {"coordinates": destination}}
    return Scenario(site=stations, path={"orbit_centre_km": 5})


def along(scenario, points=4000):
    """Return the fetched heights along the path, and the places."""
    source, destination = scenario.site.ends
    east, north = np.transpose(EARTH.npts(*source[::-1], *destination[::-1], points))
    grid = scenario.site.terrain
    return raster.heights_m(grid, raster.cells_at(grid, north, east)), north, east


def names(server):
    return {path.split("/")[2].removeprefix("Copernicus_DSM_COG_") for path, _ in server.requests}


@pytest.mark.parametrize(
    ("ends", "tiles"),
    [
        (INLAND, ["N47_00_E008"]),
        (ACROSS_9_EAST, ["N47_00_E008", "N47_00_E009"]),
        (((-33.4, -70.6), (-33.5, -70.4)), ["S34_00_W071"]),
        (((-0.06, -0.5), (0.08, -0.45)), ["S01_00_W001", "N00_00_W001"]),
        (((-16.8, 179.9), (-16.75, -179.9)), ["S17_00_E179", "S17_00_W180"]),
        (((-16.75, -179.9), (-16.8, 179.9)), ["S17_00_E179", "S17_00_W180"]),
        (((49.92, 8.4), (50.08, 8.5)), ["N49_00_E008", "N50_00_E008"]),  # fewer columns from 50°
    ],
)
def test_the_ground_is_whole_and_right_across_every_seam(terrain_server, ends, tiles):
    scenario = fetch_terrain(link(*ends))
    fetched_m, north, east = along(scenario)
    assert fetched_m == pytest.approx(height_m(north, east), abs=3)
    assert names(terrain_server) == {f"10_{tile}_00_DEM" for tile in tiles}
    assert evaluate(scenario).terrain_gap_km is None
    assert scenario.path.source_height_km * 1000 == pytest.approx(height_m(*ends[0]) + 10, abs=1)


@pytest.mark.parametrize("missing", ["E008", "E009"])
def test_a_tile_that_exists_only_at_90_m_joins_its_neighbour(terrain_server, missing):
    terrain_server.fault = lambda path, _: 404 if path[:4] == "/30/" and missing in path else None
    scenario = fetch_terrain(link(*ACROSS_9_EAST))
    fetched_m, north, east = along(scenario)
    assert fetched_m == pytest.approx(height_m(north, east), abs=12)
    assert scenario.site.terrain.name == "Copernicus GLO-30 and GLO-90"


@pytest.mark.parametrize("sea", ["E008", "E009"])
def test_only_a_404_from_both_sets_is_sea(terrain_server, sea):
    terrain_server.fault = lambda path, _: 404 if sea in path else None
    fetched_m, _, east = along(fetch_terrain(link(*ACROSS_9_EAST)))
    is_sea = (east < 9) == (sea == "E008")
    away = np.abs(east - 9) > 0.003
    assert not np.isnan(fetched_m).any()
    assert (fetched_m[is_sea & away] == 0).all()
    assert (fetched_m[~is_sea & away] > 200).all()
    assert f"30_N47_00_{sea}_00_DEM" in names(terrain_server)


def test_404_everywhere_is_cautioned_and_not_remembered(terrain_server):
    terrain_server.fault = lambda *_: 404
    assert "taken as open sea" in " ".join(evaluate(fetch_terrain(link(*INLAND))).cautions)
    terrain_server.fault = lambda *_: None
    assert along(fetch_terrain(link(*INLAND)))[0].min() > 200


@pytest.mark.parametrize("where", ["header", "heights", "second set"])
@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (403, "answered 403"),
        (503, "answered 503"),
        (302, "answered 302"),
        ("cut", "cut off"),
        ("silent", "did not answer within"),
        ("junk", "damaged"),
        ("whole", "range requests"),
    ],
)
def test_a_failure_says_why_and_never_becomes_sea(terrain_server, monkeypatch, where, fault, words):
    cloud_optimised_tile(47, 8, 1200), cloud_optimised_tile(47, 8, 400)  # before the clock runs
    monkeypatch.setattr(remote_file, "TIMEOUT_SECONDS", 0.3 if fault == "silent" else 15)
    terrain_server.fault = {
        "header": lambda path, first: fault,
        "heights": lambda path, first: fault if first else None,
        "second set": lambda path, first: 404 if path.startswith("/30/") else fault,
    }[where]
    with pytest.raises(ScenarioError, match=f"N47_00_E008_00_DEM: .*{words}"):
        fetch_terrain(link(*INLAND))
    monkeypatch.setattr(remote_file, "TIMEOUT_SECONDS", 15)
    terrain_server.fault = lambda *_: None
    fetched_m, north, east = along(fetch_terrain(link(*INLAND)))
    assert fetched_m == pytest.approx(height_m(north, east), abs=3)


def test_a_tile_that_vanishes_midway_is_not_sea(terrain_server):
    terrain_server.fault = lambda path, first: 404 if first else None
    with pytest.raises(ScenarioError, match="answered 404"):
        fetch_terrain(link(*INLAND))


def test_one_busy_answer_is_tried_again(terrain_server):
    terrain_server.fault = lambda *_: 503 if len(terrain_server.requests) == 1 else None
    assert fetch_terrain(link(*INLAND)).site.terrain is not None


def test_only_the_corridor_is_read_and_it_then_works_offline(terrain_server):
    terrain_server.fault = lambda path, _: 404 if "E009" in path else None
    first = fetch_terrain(link(*ACROSS_9_EAST))
    assert terrain_server.sent_bytes < len(cloud_optimised_tile(47, 8, 1200)) / 4
    sent = {name for _, headers in terrain_server.requests for name in headers}
    assert sent == {"Host", "User-Agent", "Accept", "Accept-Encoding", "Connection", "Range"}
    terrain_server.__exit__()
    assert fetch_terrain(link(*ACROSS_9_EAST)) == first
    with pytest.raises(ScenarioError, match="cannot be reached"):
        fetch_terrain(link((46.4, 8.4), (46.5, 8.6)))


def test_a_damaged_copy_on_disk_is_fetched_again(terrain_server, tmp_path):
    first = fetch_terrain(link(*INLAND))
    for page in (tmp_path / "tiles").rglob("[1-9]*"):
        if page.is_file():
            page.write_bytes(page.read_bytes()[:100])
    assert fetch_terrain(link(*INLAND)) == first


def test_the_copies_on_disk_keep_to_their_limit(terrain_server, tmp_path, monkeypatch):
    fetch_terrain(link(*INLAND))
    monkeypatch.setattr(copernicus, "MAX_KEPT_BYTES", 1.7 * terrain_server.sent_bytes)
    time.sleep(0.02)  # so that the folders' times differ
    fetch_terrain(link((46.4, 8.4), (46.5, 8.6)))
    assert ["N46" in each.name for each in (tmp_path / "tiles").glob("*/*")] == [True]


def test_progress_rises_and_can_cancel(terrain_server):
    shares = []
    fetch_terrain(link(*ACROSS_9_EAST), lambda share, stage: shares.append(share))
    assert shares == sorted(shares)
    assert shares[0] == 0 < 0.5 < shares[-1] <= 1

    def cancel(share, stage):
        if len(terrain_server.requests) > before + 1:
            raise KeyboardInterrupt

    before = len(terrain_server.requests)
    with pytest.raises(KeyboardInterrupt):
        fetch_terrain(link((46.4, 8.4), (46.5, 8.6)), cancel)
    assert len(terrain_server.requests) == before + 2


def test_a_long_diagonal_path_takes_the_90_m_set(terrain_server):
    scenario = fetch_terrain(link((46.1, 8.1), (47.3, 9.8)))
    assert scenario.site.terrain.name == "Copernicus GLO-90"
    assert not np.isnan(along(scenario)[0]).any()


@pytest.mark.parametrize(
    ("scenario", "setting", "words"),
    [
        (Scenario(), None, "needs the coordinates of both sites"),
        (link((47, 8), (50, 8)), None, "at most 300 km of path"),
        (link(*INLAND).replace({"path.orbit_diameter_km": 40}), None, "20 km to each side"),
        (link(*INLAND), "OFF", "turned off"),
        (link(*INLAND), "file:///tiles", "must be an http or https address"),
    ],
)
def test_a_refusal_comes_before_any_request(terrain_server, monkeypatch, scenario, setting, words):
    if setting:
        monkeypatch.setenv("BACKHAUL_DEM_URL", setting)
    with pytest.raises(ScenarioError, match=words):
        fetch_terrain(scenario)
    assert terrain_server.requests == []


def test_the_command_fetches_only_when_asked_and_gives_credit(terrain_server, tmp_path, capsys):
    places = ["--source", "47.4,8.4", "--destination", "47.5,8.6"]
    main(["evaluate", *places])
    assert terrain_server.requests == []
    assert "No terrain is loaded" in capsys.readouterr().out
    main(["export", *places, "--fetch-terrain", "--to", str(tmp_path / "out"), "--json"])
    output = capsys.readouterr()
    assert "© DLR e.V." in output.err
    scenario = load_scenario(json.loads(output.out)["files"][0])
    for name, text in all_files(scenario, evaluate(scenario))[0].items():
        assert "provided under COPERNICUS" in text or name.endswith(".plan")
