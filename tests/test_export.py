"""Flight figures, and the files that a plan is handed over in."""

import json
import math
import re
from datetime import date
from pathlib import Path
from xml.etree import ElementTree

import pytest

from backhaul_core import Scenario, ScenarioError, evaluate, load_scenario
from backhaul_core.cli import main
from backhaul_core.reporting.export import all_files, export_files
from tests.terrains import DESTINATION, EARTH, RIDGE_CSV, SOURCE, located

HOSTILE = '<script>alert(1)</script> & ]]> "x"'
CHAIN = located(relays=2, orbit_centre_km=8, uav_height_km=3.2).replace(
    {"site.source.name": HOSTILE}
)
KML = {"": "http://www.opengis.net/kml/2.2"}


def files(kind, scenario=CHAIN):
    return list(export_files(kind, scenario, evaluate(scenario)).values())


def km_between(one, other):
    return EARTH.inv(*one[::-1], *other[::-1])[2] / 1e3


def test_lap_bank_and_tracking():
    scenario = Scenario(
        path={"orbit_diameter_km": 2, "orbit_centre_km": 2}, flight={"airspeed_m_s": 50}
    )
    flight = evaluate(scenario).flight
    assert flight.lap_time_s == pytest.approx(125.66, abs=0.01)
    assert flight.bank_deg == pytest.approx(14.30, abs=0.01)  # tan φ = 2500 / 9807
    assert flight.source.azimuth_deg == pytest.approx((-30, 30))
    assert flight.source.elevation_deg == pytest.approx(
        [math.degrees(math.atan2(3 - km**2 / (2 * 8494.667), km)) for km in (3, 1)], abs=0.001
    )
    overhead = evaluate(scenario.replace({"path.orbit_centre_km": 0.5})).flight
    assert overhead.source.azimuth_deg == (0, 360)


def test_with_coordinates_azimuth_is_from_north():
    flight = evaluate(located(orbit_centre_km=3.5)).flight
    assert flight.source.azimuth_deg == pytest.approx((60, 120), abs=0.1)
    assert sum(flight.destination.azimuth_deg) / 2 == pytest.approx(270, abs=0.1)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"path.orbit_diameter_km": 0.2}, "bank angle of 42.5°, over the limit of 30°"),
        ({"flight.ceiling_km": 2.5}, "ceiling, 2,500 m"),
        ({"path.relays": 2, "path.relay_spacing_km": 3}, "orbits overlap"),
    ],
)
def test_what_cannot_be_flown_is_flagged(changes, words):
    assert words in evaluate(Scenario().replace(changes)).cautions[0]


def test_each_uav_loiters_at_its_centre_above_sea_level():
    plans = [json.loads(text) for text in files("plans")]
    for plan, along_km in zip(plans, (8, 14), strict=True):
        assert (plan["fileType"], plan["version"], plan["mission"]["version"]) == ("Plan", 1, 2)
        assert {"geoFence", "rallyPoints", "groundStation"} <= plan.keys()
        (item,) = plan["mission"]["items"]
        assert (item["command"], item["frame"], item["AltitudeMode"]) == (17, 0, 2)
        _, _, radius_m, yaw, *centre, altitude_m = item["params"]
        assert yaw == 0  # ArduPlane rejects null
        assert (radius_m, altitude_m, item["Altitude"]) == (1750, 3200, 3200)
        assert km_between(SOURCE, centre) == pytest.approx(along_km, abs=0.001)
        assert km_between(centre, DESTINATION) == pytest.approx(
            CHAIN.path.distance_km - along_km, abs=0.002
        )


def test_kml_holds_sites_orbits_and_hops_with_names_as_text():
    marks = {
        mark.findtext("name", namespaces=KML): [
            tuple(map(float, each.split(",")))
            for each in mark.findtext(".//coordinates", namespaces=KML).split()
        ]
        for mark in ElementTree.fromstring(files("kml")[0]).iterfind(".//Placemark", KML)
    }
    assert marks[f"Source: {HOSTILE}"] == [(11.3, 47.5, 0)]
    assert {"Uplink", "Crosslink 1", "Downlink", "Destination"} <= marks.keys()
    ((*centre, _),), ring = marks["UAV 2"], marks["Orbit of UAV 2"]
    assert ring[0] == ring[-1]
    for east, north, up_m in ring:
        assert (km_between(centre[::-1], (north, east)), up_m) == (
            pytest.approx(1.75, abs=0.001),
            3200,
        )


def test_geojson_is_longitude_first_and_cut_at_the_antimeridian():
    ends = {"source": {"coordinates": "17S 179.95E"}, "destination": {"coordinates": "17S 179.9W"}}
    found = {
        each["properties"]["name"]: each
        for each in json.loads(files("geojson", Scenario(site=ends))[0])["features"]
    }
    assert found["Source"]["geometry"] == {"type": "Point", "coordinates": [179.95, -17]}
    west, east = found["Uplink"]["geometry"]["coordinates"]
    assert (west[-1][0], east[0][0]) == (180, -180)
    assert found["UAV 1"]["properties"]["m_above_sea_level"] == 3000


def test_the_report_stands_alone():
    (page,) = files("report", CHAIN.replace({"weather.rain_mm_h": 0.1}))
    assert not re.search(r"<script|<link|<img|https?:|url\((?!#)", page)
    assert "&lt;script&gt;" in page
    assert page.count('role="img"') == 4
    for words in (
        "✔ Ready",
        "Rain attenuation",
        "Assumptions",
        "Lap time",
        "47° 30′ 00.0″ N",
        "100 †",
    ):
        assert words in page


def test_files_of_an_infeasible_design_say_so():
    low = CHAIN.replace({"path.source_min_elevation_deg": 45})
    for kind in ("report", "kml", "geojson", "plans"):
        assert all("NOT-FEASIBLE" in name for name in export_files(kind, low, evaluate(low)))


def test_files_of_a_design_that_is_not_ready_say_so():
    high = CHAIN.replace({"radio.frequency_ghz": 28, "flight.ceiling_km": 3})
    made, left_out = all_files(high, evaluate(high))
    assert (len(made), left_out) == (6, [])
    assert all("NOT-READY" in name for name in made)
    assert "Do not fly this design" in files("report", high)[0]


def test_different_designs_have_different_names():
    changes = [{}, {"path.uav_height_km": 3.21}, {"uplink.rx.nx": 11}, {"site.source.name": "B"}]
    designs = [CHAIN.replace(each) for each in changes]
    names = [name for each in designs for name in all_files(each, evaluate(each))[0]]
    assert len(set(names)) == 24


def test_each_pilot_and_the_ground_crews_have_a_sheet():
    (page,) = files("report")
    *_, first, second, ground = page.split('<section class="page">')
    for sheet in (first, second):
        # 1 ft is 0.3048 m, and 1 kt is 0.5144 m/s.
        for words in ("1,750 m (5,741 ft)", "3,200 m (10,499 ft)", "30.0 m/s (58 kt)", "Clockwise"):
            assert words in sheet
        assert all(words in sheet for words in ("3.0° (limit 30°)", "YES: hold", "NAVL1_LIM_BANK"))
    assert "14.00 km from the source" in second
    assert "azimuth 89.9°, elevation 18.1°" in ground  # atan(3.194 / 9.75), nearly due east
    assert date.today().isoformat() in ground


def test_no_orbit_is_placed_by_coordinates_that_do_not_fit_the_profile():
    terrain = {"kind": "profile", "distance_km": [0, 30], "ground_m": [0, 0]}
    stretched = CHAIN.replace({"site.terrain": terrain})
    for kind in ("kml", "geojson", "plans"):
        with pytest.raises(ScenarioError, match="the profile is 30 km long"):
            files(kind, stretched)
    assert "WGS 84" not in files("report", stretched)[0]


def test_a_southern_latitude_is_not_taken_for_an_option(capsys):
    main(["evaluate", "--source", "-33.9,18.4"])
    assert "33° 54′ 00.0″ S" in capsys.readouterr().err


def test_maps_and_plans_need_coordinates():
    with pytest.raises(ScenarioError, match="need the coordinates of both sites"):
        files("kml", Scenario())


def test_export_and_terrain_on_the_command_line(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("ridge.csv").write_text(RIDGE_CSV)
    places = ["--source", "47.5N 11.3E", "--destination=47.5, 11.5125"]
    main(
        [
            "optimise",
            "--terrain",
            "ridge.csv",
            *places,
            "--lock",
            "uav,ground",
            "--save",
            "best.json",
        ]
    )
    assert "47° 30′ 00.0″ N, 11° 30′ 45.0″ E" in capsys.readouterr().err
    Path("ridge.csv").unlink()
    main(["export", "best.json", "--to", "plan", "--json"])
    written = [Path(name) for name in json.loads(capsys.readouterr().out)["files"]]
    assert [each.suffix for each in written] == [".json", ".html", ".kml", ".geojson", ".plan"]
    assert evaluate(load_scenario(written[0])).obstacle.along_km == 4


def test_terrain_never_moves_an_orbit_that_the_file_places(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("long.csv").write_text("distance km,height m\n0,0\n40,0\n")
    for centre_km in (30, 45):
        Path(f"{centre_km}.json").write_text(json.dumps({"path": {"orbit_centre_km": centre_km}}))
    assert main(["evaluate", "30.json", "--terrain", "long.csv"]) == 0
    with pytest.raises(SystemExit):
        main(["evaluate", "45.json", "--terrain", "long.csv"])
    assert "from 0 to 40 km" in capsys.readouterr().err
