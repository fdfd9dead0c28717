"""Coordinates, profiles and grids as people type and save them."""

import io
import json
import zipfile

import numpy as np
import pytest
import rasterio

from backhaul_core import Scenario, ScenarioError
from backhaul_core.readers.terrain_file import read_terrain
from backhaul_core.terrain import raster
from backhaul_core.terrain.coordinates import format_sexagesimal, read_coordinates
from tests.terrains import RIDGE_CSV, from_origin, over_profile, plain_with, write_tiff

PITTSBURGH = (40 + 26 / 60 + 46 / 3600, -(79 + 58 / 60 + 56 / 3600))
SG3 = """Made-up path
Tx LAT:,47.5
Tx LON:,11.3
Rx LAT:,47.5
Rx LON:,11.5
First Point TX or RX:,R
Tx site name:,Höhe <1>
Rx site name:,Tal
#Profile
Distance from first point,Gnd hgt a.m.s.l.,Coverage Code,Ground cover height,Radio Met Code
[km],[m],(1 2 3 4 5),[m],(1 3 4)
{Begin of Profile}
Number of Points:,3
0,600,2,0,4
7.5,910.5,4,15,4
15,700,2,,4
{End of Profile}
{Begin of Measurements}
98.2,12,,19,1
{End of Measurements}
"""


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("40.446, -79.982", (40.446, -79.982)),
        ("40.446 −79.982", (40.446, -79.982)),
        ("40,446; -79,982", (40.446, -79.982)),
        ("40,446 -79,982", (40.446, -79.982)),
        ("40, -79", (40, -79)),
        ("(40.446,-79.982)", (40.446, -79.982)),
        ("40.446N 79.982W", (40.446, -79.982)),
        ("n40.446 w79.982", (40.446, -79.982)),
        ("79.982°W, 40.446°N", (40.446, -79.982)),
        ("40° 26′ 46″ N 79° 58′ 56″ W", PITTSBURGH),
        ("40°26'46\"N, 79°58'56\"W", PITTSBURGH),
        ("40°26'46\" -79°58'56\"", PITTSBURGH),
        ("40° 26.767′ N 79° 58.933′ W", (40 + 26.767 / 60, -79 - 58.933 / 60)),
        ("55 50 14.00 N 004 25 30.00 W", (55 + 50 / 60 + 14 / 3600, -4.425)),
        ("402646N 0795856W", PITTSBURGH),
        ("4026.767N 07958.933W", (40 + 26.767 / 60, -79 - 58.933 / 60)),
        ("40-26-46N 079-58-56W", PITTSBURGH),
        ("lat 40.446 lon -79.982", (40.446, -79.982)),
        ("-0 30 0, 0 30 0", (-0.5, 0.5)),
        (["33° 52′ S", "151.2E"], (-33 - 52 / 60, 151.2)),
    ],
)
def test_coordinates_as_typed(text, place):
    assert read_coordinates(text) == pytest.approx(place, abs=1e-7)
    assert read_coordinates(format_sexagesimal(place)) == pytest.approx(place, abs=2e-5)


@pytest.mark.parametrize(
    "text",
    [
        "40.446",
        "40.446N",
        "40,446",
        "91, 0",
        "0, 181",
        "40 61 0 N, 8 E",
        "40N 50S",
        "-40N, 8E",
        "1 2 3",
        "x",
        [1],
        [True, 2],
    ],
)
def test_bad_coordinates_name_their_field(text):
    with pytest.raises(ScenarioError, match=r"site\.source\.coordinates must"):
        Scenario(site={"source": {"coordinates": text}})


def test_coordinates_set_the_distance():
    # A degree of latitude at the equator is 110.574 km on WGS 84.
    site = {"source": {"coordinates": "0.5S 30E"}, "destination": {"coordinates": [0.5, 30]}}
    assert Scenario(site=site).path.distance_km == 110.574


@pytest.mark.parametrize(
    "data",
    [
        RIDGE_CSV.encode("utf-8-sig"),
        RIDGE_CSV.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        RIDGE_CSV.replace(",", ";").replace(".", ",").replace("elevation", "Höhe").encode("cp1252"),
        (
            "Ridge survey, 2 days\n\n" + RIDGE_CSV.replace("\n4", "\n,\n\n4") + "End of data\n"
        ).encode(),
        RIDGE_CSV.replace(",", "   ").encode(),
        RIDGE_CSV.replace(",", "，").replace("900", "９００").replace("km", "㎞").encode(),
        b"\xef\xbb\xbf" + RIDGE_CSV.encode() + b"caf\xe9",
        RIDGE_CSV.replace(",", " ").replace(".", ",").encode(),
        ("Start,47.5,11.3\n" + RIDGE_CSV.replace("\n4,", "\n# the ridge\n4,")).encode(),
        b"id,Elevation,Distance\n,[m],[km]\n1,200,0\n2,260.5,1.5\n3,900,4\n4,310,7.25\n5,120,16\n",
        b'distance_m,height_m\n0,200\n"1,500",260.5\n"4,000",900\n"7,250",310\n"16,000",120\n',
        b"dist km;alt m\n16;120\n7,25;310\n4;900\n4;850\n1,5;260,5\n0;200\n",
        b"Distance,Elevation\n100 km,200 m\n101.5 km,260.5 m\n104 km,900 m\n"
        b"107.25 km,310 m\n116 km,120 m",
    ],
)
def test_a_profile_reads_like_a_clean_one(data):
    profile = read_terrain(data, "a.csv").terrain
    assert profile.distance_km.tolist() == [0, 1.5, 4, 7.25, 16]
    assert profile.ground_m.tolist() == [200, 260.5, 900, 310, 120]


@pytest.mark.parametrize(
    ("header", "row", "cover_m"),
    [
        ("LOS height (m),Ground (m)", "5,900", 0),
        ("antenna height (m),terrain height (m)", "5,900", 0),
        ("elevation gain (m),elevation (m)", "5,900", 0),
        ("elevation (m),elevation (ft)", "900,2953", 0),
        ("ground (m),building height (m),tree height (m)", "900,5,30", 30),
        ("ground (m),obstacle height (m)", "900,30", 30),
        ("surface elevation (m),ground (m)", "930,900", 30),
        ("ground (m),canopy top (m a.s.l.)", "900,930", 30),
    ],
)
def test_the_ground_and_its_cover_are_told_from_other_heights(header, row, cover_m):
    profile = read_terrain(f"distance (km),{header}\n0,{row}\n9,{row}\n".encode(), "a.csv").terrain
    assert (profile.ground_m[0], profile.cover_m[0]) == (900, cover_m)


def test_miles_feet_and_cover():
    file = read_terrain(
        b"Distance (mi),Tree height (ft),Ground (ft)\n0,0,100\n10,50,1000\n", "a.csv"
    )
    assert file.terrain.distance_km[-1] == 16.09344
    assert (file.terrain.ground_m[-1], file.terrain.cover_m[-1]) == (304.8, 15.24)
    assert "ground in ft (column 3)" in file.reading


@pytest.mark.parametrize(
    "text",
    [
        SG3,
        SG3.replace(",", "\t"),
        SG3.replace(",", ", "),
        SG3.replace(",", ";").replace("7.5", "7,5").replace("0.5", "0,5"),
    ],
)
def test_the_itu_format(text):
    file = read_terrain(text.encode("cp1252"), "a.csv")
    assert file.terrain.ground_m.tolist() == [600, 910.5, 700]
    assert file.terrain.cover_m.tolist() == [0, 15, 0]
    assert file.stations["source"] == {"name": "Tal", "coordinates": (47.5, 11.5)}
    assert file.stations["destination"]["name"] == "Höhe <1>"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("distance,elevation\n0,1\n5,2\n", "unit of the distance column is ambiguous"),
        ("distance km,elevation\n0,1\n5,2\n", "unit of the height column is ambiguous"),
        ("x (m),y (m),z (m)\n0,0,1\n500,900,2\n", "names the distance"),
        ("distance km,height m,altitude m\n0,1,1\n5,2,2\n", "columns 2 and 3 could both be"),
        ("distance km,elevation gain m\n0,1\n5,2\n", "names the distance and the height"),
        ("distance (yd),height (m)\n0,1\n5,2\n", "unit of the distance column is ambiguous"),
        (RIDGE_CSV.replace("900", "1,250"), "line 4 has more values than the header"),
        ("distance km;height m\n0;950\n4;1.250\n9;980\n", 'line 3: "1.250" is ambiguous'),
        ("0,1\n5,2\n", "units are ambiguous"),
        ("distance m;elevation m\n0;1\n5,000;2\n", 'line 3: "5,000" is ambiguous'),
        (RIDGE_CSV.replace("900", "-32768"), "line 4: the ground height must be from -500 to 9000"),
        (RIDGE_CSV.replace("900", ""), "line 4: .* void"),
        ("distance km,height m\n0,\n5,\n", "line 2: .* void"),
        (RIDGE_CSV.replace("200", "NaN"), "line 2: .* void"),
        (RIDGE_CSV.replace("120", ""), "line 6: .* void"),
        (RIDGE_CSV.replace("16,", "1e308,"), "line 6: the distance is missing or out of range"),
        (RIDGE_CSV.replace("(m)", "(m)" + ",tree (m)" * 9), "9 columns name cover"),
        (RIDGE_CSV.replace("900", "9OO"), "line 4"),
        (RIDGE_CSV.replace("1.5", "#DIV/0!"), "line 3"),
        (RIDGE_CSV.replace("\n0,", "\nn/a,"), "line 2: the distance is missing"),
        (RIDGE_CSV.replace("\n16,", "\n,"), "line 6: the distance is missing"),
        (RIDGE_CSV.replace("7.25", "2"), "line 5: the distances must all rise or all fall"),
        (SG3.replace("Points:,3", "Points:,4"), "line 13 declares"),
        (SG3.partition("{End")[0], "truncated"),
        ("", "has no profile"),
    ],
)
def test_a_bad_profile_names_its_line_or_cause(text, message):
    with pytest.raises(ScenarioError, match=message):
        read_terrain(text.encode(), "a.csv")


@pytest.mark.slow
def test_the_limit_on_points():
    def profile(points):
        return b"distance m,height m\n" + b"".join(b"%d,5\n" % metre for metre in range(points))

    assert read_terrain(profile(100_001), "a.csv").terrain.distance_km[-1] == 100
    with pytest.raises(ScenarioError, match="more than 500,000 points"):
        read_terrain(profile(500_001), "a.csv")


def zipped(name, data):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, data)
    return packed.getvalue()


@pytest.mark.parametrize("side", [1201, 3601])
def test_an_srtm_tile(side):
    heights = np.full((side, side), 100, ">i2")
    heights[(side - 1) // 4, (side - 1) // 2], heights[-1, 0] = 2500, -32768  # rows run southwards
    data = heights.tobytes()
    for file in (
        read_terrain(data, "s34w071 (1).HGT"),
        read_terrain(zipped("S34W071.hgt", data), "a.zip"),
    ):
        assert raster.height_at_m(file.terrain, (-33.25, -70.5)) == pytest.approx(2500)
        assert np.isnan(raster.height_at_m(file.terrain, (-34, -71)))
        assert "Void cells: 1." in file.reading


def test_bad_grids_are_refused(tmp_path):
    whole = write_tiff(tmp_path / "a.tif", plain_with()).read_bytes()
    in_feet = write_tiff(tmp_path / "a.tif", plain_with(), unit="ft").read_bytes()
    shape = {"width": 60_000, "height": 60_000, "count": 1, "dtype": "int16", "crs": "EPSG:4326"}
    corner = from_origin(0, 1, 1e-5, 1e-5)
    rasterio.open(
        tmp_path / "huge.tif", "w", "GTiff", **shape, transform=corner, tiled=True, sparse_ok=True
    ).close()
    for data, name, message in [
        (whole[: len(whole) // 2], "a.tif", "damaged or truncated"),
        ((tmp_path / "huge.tif").read_bytes(), "a.tif", "60,000 × 60,000 cells"),
        (
            write_tiff(tmp_path / "b.tif", plain_with(), crs=None).read_bytes(),
            "b.tif",
            "no coordinate system",
        ),
        (in_feet.replace(b">ft<", b">\xe8t<"), "a.tif", "damaged"),
        (b'<VRTDataset rasterXSize="9" rasterYSize="9"/>', "a.tif", "points to other files"),
        (b"1,2", "a.tif", "not a GeoTIFF"),
        (bytes(1000), "N47E011.hgt", "not a whole SRTM tile"),
        (bytes(1201**2 * 2), "tile.hgt", "must hold its corner"),
        (zipped("xl/workbook.xml", "a"), "a.xlsx", "Save it as CSV"),
    ]:
        with pytest.raises(ScenarioError, match=message):
            read_terrain(data, name)


@pytest.mark.parametrize(
    "changes",
    [
        {"kind": "tin"},
        {"ground_m": [0]},
        {"ground_m": [0, "x"]},
        {"ground_m": [0, None]},
        {"ground_m": [0, True]},
        {"distance_km": [1, 0]},
        {"extra": 1},
    ],
)
def test_damaged_terrain_in_a_scenario_is_named(changes):
    fields = json.loads(over_profile([0, 17], [0, 0]).model_dump_json())
    fields["site"]["terrain"] |= changes
    with pytest.raises(ScenarioError, match=r"^site\.terrain "):
        Scenario(**fields)
