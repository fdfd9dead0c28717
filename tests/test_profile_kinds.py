"""Tables, workbooks and tracks of our own making, in the kinds that other programs write."""

import gzip
import io

import numpy as np
import openpyxl
import pytest

from backhaul_core import Scenario, ScenarioError, evaluate, find_fixes, with_terrain
from backhaul_core.readers.terrain_choices import AmbiguousError, read_choices
from backhaul_core.readers.terrain_file import read_terrain
from tests.terrains import OPEN_SKY, SOURCE, over_profile, place
from tests.test_terrain_files import zipped

KM, GROUND_M, COVER_M = [0, 1, 2.5, 4, 6], [200, 260, 900, 310, 120], [0, 20, 15, 0, 0]
COLUMNS = {
    "km": KM,
    "m": [1000 * km for km in KM],
    "leg": [0, 1000, 1500, 1500, 2000],
    "3d": [0, 1002, 2633, 4245, 6254],
    "ground": GROUND_M,
    "ground_ft": [m / 0.3048 for m in GROUND_M],
    "cover": COVER_M,
    "top": np.add(GROUND_M, COVER_M).tolist(),
    "lat": [round(place(km, 0)[0], 8) for km in KM],
    "lon": [round(place(km, 0)[1], 8) for km in KM],
    "id": [1, 2, 3, 4, 5],
}
POINTS = list(zip(COLUMNS["lon"], COLUMNS["lat"], GROUND_M, strict=True))


def table(header, names):
    rows = zip(*(COLUMNS[name] for name in names.split()), strict=True)
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]).encode()


def read(data, name="a.csv", **choices):
    return read_terrain(data, name, read_choices(**choices))


def assert_is_the_ridge(file, cover_m=(0,) * 5):
    assert file.terrain.distance_km == pytest.approx(KM, abs=1e-5)
    assert file.terrain.ground_m == pytest.approx(GROUND_M)
    assert file.terrain.cover_m == pytest.approx(cover_m)


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("Segment length (m),Cumulative length (m),Z (m)", "leg m ground"),
        ("Distance from previous (m),Distance (km),Elev (m)", "leg km ground"),
        ("Distance 3D (Total) (m),Distance (Total) (m),Elevation (m)", "3d m ground"),
        ("Surface distance (m),Distance (m),Elevation (m)", "3d m ground"),
        ("Distance (km),Distance (m),Elevation (ft),Elevation (m)", "km m ground_ft ground"),
        ("Leg distance (m),Lat,Lng,Ele (m)", "leg lat lon ground"),
        ("Distance,Longitude,Latitude,Altitude (m)", "m lon lat ground"),
        ("distance (km),DSM (m)", "km ground"),
        ("distance (km),ground (m),tree height (m)", "km ground cover"),
        ("distance (km),elevation (m),height AGL (m)", "km ground cover"),
        ("distance (km),elevation (m),Structures (m)", "km ground cover"),
        ("distance (km),DTM (m),DSM (m)", "km ground top"),
        ("distance (km),surface height (m),terrain height (m)", "km top ground"),
    ],
)
def test_a_clear_header_needs_no_help(header, names):
    file = read(table(header, names))
    assert_is_the_ridge(file, COVER_M if {"cover", "top"} & set(names.split()) else [0] * 5)
    assert file.terrain.cautions == ()


@pytest.mark.parametrize(
    ("header", "names", "flags", "choices"),
    [
        ("", "id m ground", "--columns.*--distance-unit.*--height-unit", "distance=2,ground=3"),
        ("A,B,C", "id m ground", "--columns", "distance=2,ground=3"),
        ("Range (m),Distance (m),Z (m)", "3d m ground", "--columns", "distance=2,ground=3"),
        ("Segment distance (m),Z (m),B", "leg ground m", "--columns", "distance=3,ground=2"),
        ("distance,elevation", "m ground", r"--distance-unit \S+ --height-unit", ""),
        (
            "distance m,ground m,obstacle m",
            "m ground top",
            "--columns distance=1,ground=2,surface=3",
            {"distance": 1, "ground": 2, "surface": 3},
        ),
        (
            "distance m,ground m,tree elevation m",
            "m ground cover",
            "--columns distance=1,ground=2,cover=3",
            {"distance": 1, "ground": 2, "cover": [3]},
        ),
    ],
)
def test_what_is_not_certain_is_asked_and_the_answer_settles_it(header, names, flags, choices):
    with pytest.raises(AmbiguousError, match=flags):
        read(table(header, names))
    file = read(table(header, names), columns=choices, distance_unit="metres", height_unit="M")
    assert_is_the_ridge(file, COVER_M if {"cover", "top"} & set(names.split()) else [0] * 5)


def test_totals_and_texts_of_several_lines_are_not_points():
    data = table("id,distance km,ground m,note", "id km ground")
    assert_is_the_ridge(read(data.replace(b",900", b',900,"the\nridge"') + b"\nTotal,13.5,1790"))
    with pytest.raises(ScenarioError, match="line 7 holds the columns' sums"):
        read(data + b"\n15,13.5,1790")


def test_even_steps_under_a_plain_title_are_not_taken_for_distances():
    with pytest.raises(AmbiguousError, match="length of each segment"):
        read(b"distance (m),z (m)\n0,1\n" + b"500,2\n" * 9)


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("distance km,ground m,height m", ""),
        ("distance km,ground m,Extra (m)", ""),
        ("distance km,ground m,trees m", "distance=1,ground=2"),
        ("", "distance=1,ground=2"),
    ],
)
def test_heights_that_go_unused_are_a_caution_of_every_verdict(tmp_path, header, columns):
    (path := tmp_path / "a.csv").write_bytes(table(header, "km ground cover"))
    scenario = with_terrain(Scenario(), path, columns=columns, distance_unit="km", height_unit="m")
    reopened = Scenario(**scenario.model_dump(mode="json"))
    assert any("not used: column 3" in each for each in evaluate(reopened).cautions)


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"columns": "distance=1,height=2"}, "ROLE is one of distance, ground"),
        ({"columns": "distance=0,ground=2"}, "N counts from 1"),
        ({"columns": "distance=1,ground=7", "height_unit": "m"}, "no column 7"),
        ({"columns": "distance=1,ground=1"}, "only one role"),
        ({"columns": "distance=1,ground=2,ground=3"}, "only one column can be the ground"),
        ({"columns": "ground=2"}, "either the distance or latitude and longitude"),
        ({"height_unit": "yards"}, "must be one of m, ft, km"),
        ({"crs": "+proj=utm"}, "a code such as EPSG"),
    ],
)
def test_a_bad_choice_is_named(choices, words):
    with pytest.raises(ScenarioError, match=words):
        read(table("distance km,ground m,trees m", "km ground cover"), **choices)


def test_the_library_names_its_own_arguments(tmp_path):
    (path := tmp_path / "a.csv").write_bytes(table("distance,elevation", "m ground"))
    with pytest.raises(ScenarioError, match="Pass distance_unit and height_unit"):
        with_terrain(Scenario(), path)


def test_a_chosen_unit_corrects_the_ground_and_leaves_the_cover_its_own():
    data = table("distance km,ground m,trees m", "km ground_ft cover")
    assert_is_the_ridge(read(data, height_unit="feet"), COVER_M)


def test_one_of_several_layers():
    rows = [
        f"{name},{m},{h * k}"
        for name, k in (("a", 2), ("b", 1))
        for m, h in zip(COLUMNS["m"], GROUND_M, strict=True)
    ]
    data = "\n".join(["layer,distance m,elevation m", *rows]).encode()
    with pytest.raises(AmbiguousError, match="--layer"):
        read(data)
    assert_is_the_ridge(read(data, layer="b"))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.active.append(["Notes only"])
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


SHEET = [["Survey"], [], [None, "Distance (km)", "Ground (m)"]]
SHEET += [[None, km, m] for km, m in zip(KM, GROUND_M, strict=True)]


def test_a_workbook():
    assert_is_the_ridge(read(workbook(Path=SHEET), "a.xlsx"))
    two = workbook(Old=[["km", "m"], [0, 1], [2, 3]], New=SHEET)
    with pytest.raises(AmbiguousError, match='"Old", "New"'):
        read(two, "a.xlsx")
    assert_is_the_ridge(read(two, "a.xlsx", layer="New"))
    thousandths = workbook(A=[["distance (km)", "z (m)"], [0, 950], [4, 1.125], [9, 980]])
    assert read(thousandths, "a.xlsx").terrain.ground_m[1] == 1.125


def gpx(points=POINTS, shape="<trk><name>A</name><trkseg>{}</trkseg></trk>", tag="trkpt"):
    body = "\n".join(f'<{tag} lon="{x}" lat="{y}"><ele>{z}</ele></{tag}>' for x, y, z in points)
    return f'<?xml version="1.0"?>\n<gpx xmlns="urn:g">{shape.format(body)}</gpx>'.encode()


def kml(points=POINTS, mode="absolute", more=""):
    line = " ".join(f"{x},{y},{z}" for x, y, z in points)
    return (
        f"<kml><Placemark><Point><coordinates>1,2,3</coordinates></Point></Placemark>{more}"
        f"<Placemark><name>Link</name><LineString><altitudeMode>{mode}</altitudeMode>"
        f"<coordinates>{line}</coordinates></LineString></Placemark></kml>"
    ).encode()


TIMED = "".join(f"<gx:coord>{x} {y} {z}</gx:coord>" for x, y, z in POINTS)
TIMED += "<altitudeMode>absolute</altitudeMode>"


@pytest.mark.parametrize(
    "data",
    [
        gpx(),
        gpx(shape="<rte>{}</rte>", tag="rtept"),
        gpx(shape="{}", tag="wpt"),
        gpx().decode().replace('"1.0"', '"1.0" encoding="UTF-16"').encode("utf-16"),
        gzip.compress(gpx()),
        kml(),
        kml().replace(b",", b", "),
        zipped("doc.kml", kml()),
        f'<kml xmlns:gx="urn:x"><gx:Track>{TIMED}</gx:Track></kml>'.encode(),
        table("lat,lon,elevation (m)", "lat lon ground").replace(b",", b";").replace(b".", b","),
    ],
    ids=range(10),
)
def test_a_track_sets_the_sites(data):
    file = read(data, "track")
    assert_is_the_ridge(file)
    assert file.terrain.cautions == ()
    assert file.stations["source"]["coordinates"] == SOURCE
    assert file.stations["destination"]["coordinates"] == pytest.approx(place(6, 0))


def test_falling_distances_start_at_the_last_row():
    header, *rows = table("distance km,lat,lon,z m", "km lat lon ground").split(b"\n")
    file = read(b"\n".join([header, *rows[::-1]]))
    assert_is_the_ridge(file)
    assert file.stations["source"]["coordinates"] == SOURCE


def bent(aside_km):
    return [*POINTS[:2], (*place(2.5, aside_km)[::-1], 900), *POINTS[3:]]


def test_a_doubtful_track_is_cautioned():
    assert "strays 200 m" in read(gpx(bent(0.2))).terrain.cautions[0]
    assert "no point for 6.0 km" in read(gpx(POINTS[::4])).terrain.cautions[0]
    assert "does not mark its heights" in read(kml(mode="clampToGround")).terrain.cautions[0]


SECOND_LINE = (
    "<Placemark><LineString><coordinates>1,1,5 1,1.01,6</coordinates></LineString></Placemark>"
)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (gpx(bent(1.5)), "line 4: the track strays 1,500 m"),
        (gpx().replace(b"<ele>900</ele>", b""), "line 4: the ground height"),
        (gpx().replace(b'lat="47', b'lat="147', 1), "line 2: the latitude must be"),
        (gpx()[:-20], "damaged or truncated XML"),
        (kml([(x, y, 0) for x, y, _ in POINTS], "clampToGround"), "no heights"),
        (kml(mode="relativeToGround"), "heights above the ground"),
        (kml(more=SECOND_LINE), "2 paths.*--layer"),
        (b'<?xml version="1.0"?><!DOCTYPE gpx [<!ENTITY a "b">]><gpx>&a;</gpx>', "DOCTYPE"),
        (b'<?xml version="1.0"?><osm/>', 'unknown format \\("osm"\\)'),
        (b"%PDF-1.7\n1 0 obj", "is a PDF document"),
        (b"\x89PNG\r\n", "is a picture"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "old Excel"),
        (b'{"type": "FeatureCollection"}', "is GeoJSON"),
        (np.random.default_rng(0).bytes(5000), "unknown format"),
        (zipped("roads.shp", b"a"), "no terrain in a known format .*shp"),
        (gzip.compress(gpx())[:-9], "damaged"),
    ],
    ids=range(16),
)
def test_a_refusal_names_the_true_cause(data, words):
    with pytest.raises(ScenarioError, match=words):
        read(data, "a.dat")


def test_one_of_several_paths():
    assert_is_the_ridge(read(kml(more=SECOND_LINE), layer="Link"))


@pytest.mark.parametrize("seed", range(12))
def test_interpolated_rows_change_nothing(seed):
    rng = np.random.default_rng(seed)
    km = np.array([0, rng.choice([0.02, 0.1, 3]), 8, 17 - rng.choice([0.02, 0.1, 3]), 17])
    ground_m, cover_m = rng.uniform(100, 104, 5), rng.choice([0, 8, 9.9, 14], 5)
    more_km = np.union1d(km, [0.004, 0.006, 0.03, 16.99, *rng.uniform(0, 17, 300)])
    more = (np.interp(more_km, km, each) for each in (ground_m, cover_m))
    plain, dense = over_profile(km, ground_m, cover_m), over_profile(more_km, *more)
    assert evaluate(dense).min_uav_height_km == pytest.approx(
        evaluate(plain).min_uav_height_km, abs=0.0005
    )


def test_trees_at_a_site_give_the_mast_that_clears_them():
    wood = over_profile([0, 0.1, 17], [100] * 3, [14, 0, 0])
    # 5 m out the trees stand 13.3 m high, the ray has risen 1.05 m, and Fresnel needs 0.09 m.
    assert "Its mast must be at least 13 m high, not 10 m" in evaluate(wood).cautions[0]
    assert not evaluate(wood.replace({"site.source.mast_m": 12})).line_of_sight_met
    assert find_fixes(wood)[0].changes == {"site.source.mast_m": 13}


def test_depths_are_sea_unless_a_site_or_the_user_says_land():
    def under_orbit_m(scenario):
        return round(1000 * scenario.site.ground.surface_km(9.0, 0.0).item())

    strait = over_profile([0, 5, 14, 17], [20, -300, -300, 10])
    assert under_orbit_m(strait) == 0
    assert "300 m below sea level, which is taken as sea" in " ".join(evaluate(strait).cautions)
    assert under_orbit_m(strait.replace({"site.below_sea_level": "land"})) == -300
    rift = over_profile([0, 5, 14, 17], [20, -300, -300, -250])
    assert under_orbit_m(rift) == -300
    assert "taken as dry land" in " ".join(evaluate(rift).cautions)
    assert rift.replace({"site.below_sea_level": "sea"}).path.destination_height_km == 0.01


def test_the_ocean_floor_is_sea_and_a_void_code_is_not(tmp_path):
    (path := tmp_path / "a.csv").write_text("distance km,z m\n0,-3000\n9,-4200\n17,20\n")
    assert with_terrain(Scenario(path=OPEN_SKY), path).path.source_height_km == 0.01
    void = b"distance km,z m\n0,5\n9,-9999\n17,20\n"
    with pytest.raises(AmbiguousError, match=r"line 3: .*--void-is-sea"):
        read(void)
    assert read(void, void_is_sea=True).terrain.ground_m.tolist() == [5, 0, 20]


def test_zeros_amid_high_ground_are_cautioned_and_a_bay_is_not():
    hole = read(b"distance km,z m\n0,700\n3,0\n4,0\n9,650\n").terrain
    assert "exactly 0 m amid high ground, from 3 to 4 km" in hole.cautions[0]
    assert read(b"distance km,z m\n0,700\n2,4\n3,0\n4,0\n5,8\n9,650\n").terrain.cautions == ()
