"""Files that are easily misread: unsigned hemispheres, other layers, and paths with no ground."""

import io

import numpy as np
import pytest

from backhaul_core import Scenario, ScenarioError, with_terrain
from backhaul_core.cli import main
from backhaul_core.readers.terrain_choices import AmbiguousError, read_choices
from backhaul_core.readers.terrain_file import load_terrain_file
from callbacks.actions import perform
from callbacks.workspace import Workspace, encode_link
from tests.terrains import CELL, NORTH, WEST, from_origin, write_tiff
from tests.test_profile_kinds import COVER_M, POINTS, assert_is_the_ridge, kml, read, table

RAMP = np.arange(400, dtype="float32").reshape(20, 20) / 10
CHILE = "Latitude (S),Longitude (W),Elevation (m)\n33.4,70.5,400\n33.42,70.5,450\n"


def track(header, row):
    rows = (row.format(north, 70.5, m) for north, m in ((33.4, 400), (33.42, 450), (33.44, 420)))
    return "\n".join([header, *rows]).encode()


@pytest.mark.parametrize(
    ("header", "row", "source", "caution"),
    [
        ("Latitude (S),Longitude (W),Z (m)", "{},{},{}", (-33.4, -70.5), ""),
        ("Lat °N,Lon °W,Z (m)", "{},{},{}", (33.4, -70.5), ""),
        ("lat_south,lon_east,Z (m)", "{},{},{}", (-33.4, 70.5), ""),
        ("Latitude Sud,Longitude Ouest,Z (m)", "{},{},{}", (-33.4, -70.5), ""),
        ("Lat (N/S),Lon (E/W),Z (m)", "{},-{},{}", (33.4, -70.5), ""),
        ("Lat (S negative),Lon (-W),Z (m)", "{},{},{}", (33.4, 70.5), ""),
        ("Lat (d m s),Lon (d m s),Z (m)", "{},{},{}", (33.4, 70.5), ""),
        ("Lat (S),Lon (W),Z (m)", "{}S,{}W,{}", (-33.4, -70.5), ""),
        ("Lat,Lon (W),Z (m)", "{},-{},{}", (33.4, -70.5), "taken as west"),
        ("Lat,N/S,Lon,E/W,Z (m)", "{},S,{},W,{}", (-33.4, -70.5), ""),
        ("Lat,,Lon,,Z (m)", "{},north,{},west,{}", (33.4, -70.5), ""),
        ("LatRef,Lat,LonRef,Lon,Z (m)", "s,{},e,{},{}", (-33.4, 70.5), ""),
        ("Lat,Lon,Hemisphere,Z (m)", "{},{},S,{}", (-33.4, 70.5), ""),
        ("Lat,Lon,Heading,Z (m)", "{},{},S,{}", (33.4, 70.5), "Column 3"),
    ],
)
def test_hemispheres_outside_the_numbers(header, row, source, caution):
    file = read(track(header, row))
    assert file.stations["source"]["coordinates"] == source
    assert [caution in each for each in file.terrain.cautions] == [True] * bool(caution)


def test_a_track_across_the_equator_follows_each_rows_letter():
    file = read(b"lat,NS,lon,EW,z m\n0.01,N,30,E,5\n0.005,S,30,E,6\n0.02,S,30,E,7")
    assert file.stations["destination"]["coordinates"] == (-0.02, 30)
    assert file.reading.endswith("hemisphere (column 2), hemisphere (column 4).")
    assert file.terrain.distance_km[-1] == pytest.approx(0.03 * 110.574, abs=0.001)


@pytest.mark.parametrize(
    ("header", "row", "words"),
    [
        ("Lat,N/S,Lon,E/O,Z (m)", "{},N,{},O,{}", 'line 2: .* must be E or W, not "O"'),
        ("Lat,Lon (O),Z (m)", "{},{},{}", "could be east or west"),
    ],
)
def test_o_is_not_guessed(header, row, words):
    with pytest.raises(ScenarioError, match=words):
        read(track(header, row))


def test_a_line_at_one_altitude_is_cautioned():
    (caution,) = read(kml([(x, y, 500) for x, y, _ in POINTS])).terrain.cautions
    assert "Every point of the terrain's track is at 500 m" in caution


@pytest.mark.parametrize(
    ("title", "unit"),
    [
        *((f"Distance ({each})", "") for each in ("NM", "nmi", "nautical miles", "n mi")),
        ("d", "NM"),
    ],
)
def test_nautical_miles(title, unit):
    file = read(f"{title},Elevation (m)\n0,1\n10,2".encode(), distance_unit=unit)
    assert file.terrain.distance_km[-1] == 18.52


@pytest.mark.parametrize("header", ["X,Y,Z", ""])
def test_columns_that_may_be_places_are_suggested_as_such(header):
    data = table(header, "lon lat ground")
    with pytest.raises(AmbiguousError, match=r"longitude=N,latitude=N,ground=N.*--height-unit"):
        read(data)
    assert_is_the_ridge(read(data, columns="longitude=1,latitude=2,ground=3", height_unit="m"))


@pytest.mark.parametrize(
    "title",
    ["Tower", "Woods", "CHM", "nDSM", "Baumhöhe", "Bewuchs", "Arbres", "Vegetación", "Bâtiments"],
)
def test_more_names_of_cover(title):
    assert_is_the_ridge(read(table(f"distance km,Höhe m,{title} (m)", "km ground cover")), COVER_M)


def test_the_sites_own_towers_and_names_of_trees_are_not_cover():
    file = read(b"distance km,z m,Tower (m),Tree\n0,1,30,oak\n4,2,,fir\n9,3,25,")
    assert not file.terrain.cover_m.any()
    assert "not used: column 3" in file.terrain.cautions[0]


def test_the_command_line_cautions_before_its_tables(tmp_path, capsys):
    (path := tmp_path / "a.csv").write_bytes(table("distance km,z m,Extra (m)", "km ground cover"))
    main(["evaluate", "--terrain", str(path), "--source", "[8.5, 47.2]"])
    out, err = capsys.readouterr()
    assert out.index("not used: column 3") < out.index("Worst outage")
    assert "--source is read latitude first" in err


def grid(tmp_path, name, heights, unit=None, **choices):
    return load_terrain_file(
        write_tiff(tmp_path / name, heights, unit=unit), read_choices(**choices)
    )


@pytest.mark.parametrize(
    ("name", "heights", "words"),
    [
        ("a_hillshade.tif", RAMP.astype("uint8"), "does not seem to hold elevations"),
        ("N047E008_MSK.tif", (0 * RAMP).astype("uint8"), "does not seem to hold elevations"),
        ("dem_feet.tif", RAMP, "feet in its name"),
    ],
)
def test_a_grid_that_is_unlikely_to_be_metres_is_asked_about(tmp_path, name, heights, words):
    with pytest.raises(AmbiguousError, match=f"{words}.*--height-unit"):
        grid(tmp_path, name, heights)
    terrain = grid(tmp_path, name, heights, height_unit="ft").terrain
    assert terrain.height_m == pytest.approx(heights * 0.3048)
    assert terrain.cautions == ()


@pytest.mark.parametrize(
    ("name", "heights", "unit", "words"),
    [
        ("slope.tif", RAMP, None, 'says "slope"'),
        ("dem_aspect.tif", RAMP * 9, None, 'says "aspect"'),
        ("a_CHM.tif", RAMP, "m", 'says "chm"'),
        ("a.tif", RAMP.astype("uint8"), None, "8-bit"),
        ("Ft_Collins.tif", RAMP + 1500, None, "suggests feet"),
        ("Slope_County.tif", RAMP + 800, None, ""),
        ("north_slope_dem.tif", RAMP, None, ""),
        ("sea.tif", (0 * RAMP).astype("int16"), None, ""),
        ("from_feet.tif", RAMP, "m", ""),
    ],
)
def test_a_doubtful_grid_is_cautioned_and_a_place_name_is_not(tmp_path, name, heights, unit, words):
    cautions = grid(tmp_path, name, heights, unit).terrain.cautions
    assert [words in each for each in cautions] == [True] * bool(words)
    assert grid(tmp_path, name, heights, unit, height_unit="m").terrain.cautions == ()


def test_ground_outside_every_tile_is_not_counted_as_voids(tmp_path):
    corner = from_origin(WEST + 20 * CELL, NORTH, CELL, CELL)
    tiles = [write_tiff(tmp_path / "a.tif", RAMP)]
    tiles.append(write_tiff(tmp_path / "b.tif", RAMP[:10], transform=corner))
    assert "Void" not in load_terrain_file(tiles).reading
    write_tiff(tiles[0], np.where(RAMP < 0.25, np.nan, RAMP))
    assert "Void cells: 3. No tile covers 25% of" in load_terrain_file(tiles).reading


def acted(store, action, scenario=None):
    return perform(encode_link(Workspace(scenario or Scenario())), [action], store)


def chosen(store, data, kind="preview-terrain"):
    upload = store.keep_upload(io.BytesIO(data))
    return acted(store, {"type": kind, "name": "a", "upload": upload})


def test_the_dialog_says_where_the_sites_land_and_points_to_its_own_menus(store):
    assert (
        "source will be at 33° 24′ 00.0″ S, 70° 30′"
        in chosen(store, CHILE.encode()).preview["sites"]
    )
    unused = chosen(store, table("distance km,z m,Extra (m)", "km ground cover"))
    assert "set their menus above" in unused.preview["cautions"][0]


def test_a_path_with_no_heights_offers_its_ends(store):
    preview = chosen(store, kml([(8.5, 47.2, 0), (8.5, 47.308, 0)], "clampToGround")).preview
    assert "the file has a path with no heights" in preview["question"]
    assert "source (47.2, 8.5) and the destination (47.308, 8.5)" in preview["question"]
    source, destination = preview["ends"]
    action = {"type": "use-ends", "source": source, "destination": destination}
    site = acted(store, action).workspace.scenario.site
    assert site.ends == ((47.2, 8.5), (47.308, 8.5))


def test_the_page_asks_which_angle_comes_first_in_square_brackets(store):
    key = "site.source.coordinates"
    outcome = acted(store, {"type": "edit", "key": key, "value": "[8.5, 47.2]"})
    assert "Enter 47.2, 8.5 if this is GeoJSON" in outcome.field_errors[key]
    assert outcome.workspace.scenario == Scenario()


@pytest.mark.parametrize("length_km", [5, 11.9995, 12, 13.5, 14])
def test_only_the_page_keeps_the_whole_orbit_over_a_profile(store, tmp_path, length_km):
    data = f"distance km,z m\n0,1\n{length_km},2".encode()
    path = chosen(store, data, "terrain").workspace.scenario.path
    assert path.orbit_centre_km + path.orbit_diameter_km / 2 <= length_km
    assert (path.orbit_centre_km == 12) == (length_km == 14)
    (file := tmp_path / "a.csv").write_bytes(data)
    assert (with_terrain(Scenario(), file).path.orbit_centre_km == 12) == (length_km >= 12)
