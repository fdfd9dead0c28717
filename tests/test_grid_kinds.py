"""Grids of our own making: other formats, several tiles, windows and false ground."""

import gzip
import io
import tracemalloc
import zipfile

import numpy as np
import pytest
import rasterio
import rasterio.shutil
from pyproj import CRS, Transformer

from backhaul_core import ScenarioError, evaluate, with_terrain
from backhaul_core.terrain import raster
from tests.terrains import CELL, NORTH, WEST, from_origin, located, place, plain_with, write_tiff

HILLS = plain_with((4, 0, 1100), (9.4, 0, 900), (15, 0.2, 1200))
SEAM = 450  # the column under the middle of the path, 9.4 km out


def surface_m(scenario):
    return 1000 * scenario.site.ground.surface_km(np.arange(0, 18, 0.01), 0.0)


@pytest.fixture
def whole(tmp_path):
    return with_terrain(located(), write_tiff(tmp_path / "whole.tif", HILLS))


def halves(folder, overlap=0):
    corner = from_origin(WEST + SEAM * CELL, NORTH, CELL, CELL)
    return [
        write_tiff(folder / "a_dem.tif", HILLS[:, : SEAM + overlap]),
        write_tiff(folder / "b_dem.tif", HILLS[:, SEAM:], transform=corner),
    ]


def archive(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, data in members.items():
            packed.writestr(name, data)
    return path


def ascii_grid(heights=HILLS, west=WEST, south=NORTH - 400 * CELL, cell=CELL):
    lead = f"ncols {heights.shape[1]}\nnrows {heights.shape[0]}\nxllcorner {west}\n"
    np.savetxt(text := io.StringIO(), heights, "%g")
    return f"{lead}yllcorner {south}\ncellsize {cell}\nNODATA_value -9999\n{text.getvalue()}"


@pytest.mark.parametrize("overlap", [0, 1, 30])
def test_two_tiles_are_the_whole(tmp_path, whole, overlap):
    joined = with_terrain(located(), halves(tmp_path, overlap)[::-1])
    assert np.array_equal(joined.site.terrain.height_m, HILLS)
    assert evaluate(joined).min_uav_height_km == pytest.approx(evaluate(whole).min_uav_height_km)


def test_tiles_in_archives_with_other_layers_beside_them(tmp_path, whole):
    west, east = (each.read_bytes() for each in halves(tmp_path))
    other = write_tiff(tmp_path / "other.tif", HILLS * 5).read_bytes()
    members = {
        "x/a_dem.tif": west,
        "x/a_num.tif": other,
        "AUXFILES/b_WBM.tif": other,
        "b.zip": archive(tmp_path / "b.zip", {"b_dem.tif.gz": gzip.compress(east)}).read_bytes(),
        "README.txt": "Version 3, 2019",
        "x/a_dem.tif.aux.xml": "<PAMDataset/>",
        "__MACOSX/._a_dem.tif": "junk",
    }
    joined = with_terrain(located(), archive(tmp_path / "all.zip", members))
    assert surface_m(joined) == pytest.approx(surface_m(whole))


def test_two_layers_of_one_place_are_asked_about(tmp_path):
    files = [
        write_tiff(tmp_path / name, HILLS + m) for name, m in (("dtm.tif", 0), ("dsm.tif", 25))
    ]
    with pytest.raises(ScenarioError, match=r"cover the same ground.*Pass layer"):
        with_terrain(located(), files)
    assert with_terrain(located(), files, layer="DSM").path.source_height_km == 0.535


def test_a_damaged_tile_among_good_ones_is_named(tmp_path):
    west, east = halves(tmp_path)
    east.write_bytes(east.read_bytes()[:5000])
    with pytest.raises(ScenarioError, match=r"b_dem\.tif: is damaged"):
        with_terrain(located(), [west, east])


def test_a_missing_tile_stays_unknown_even_if_voids_are_sea(tmp_path):
    far = from_origin(WEST + 500 * CELL, NORTH, CELL, CELL)
    tiles = [halves(tmp_path)[0], write_tiff(tmp_path / "c.tif", HILLS[:, 500:], transform=far)]
    assert evaluate(with_terrain(located(), tiles, void_is_sea=True)).terrain_gap_km is not None


def utm_slope():
    """Return 50 m cells of UTM zone 32 that rise by 1 m each to the east, and their corner."""
    east_m, north_m = Transformer.from_crs(4326, 32632).transform(*place(0, 0))
    return np.tile(np.arange(600, dtype=np.float32), (300, 1)) + 500, east_m - 5025, north_m + 7500


def test_tiles_in_two_coordinate_systems(tmp_path):
    heights, west_m, north_m = utm_slope()
    corner = from_origin(west_m, north_m, 50, 50)
    near = write_tiff(tmp_path / "u.tif", heights[:, :300], "EPSG:32632", corner)
    found_m = surface_m(with_terrain(located(), [near, halves(tmp_path)[1]]))
    assert not np.isnan(found_m).any()
    assert found_m[[0, 500, 1200]] == pytest.approx([600, 700, 500], abs=1)


@pytest.mark.parametrize(
    "saved",
    [
        str.encode,
        lambda text: text.upper().replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace(".", ",").encode("utf-8-sig"),
        lambda text: gzip.compress(text.encode(), 1),
    ],
    ids=range(4),
)
def test_an_esri_ascii_grid_in_degrees(tmp_path, whole, saved):
    (path := tmp_path / "hills.txt").write_bytes(saved(ascii_grid()))
    assert surface_m(with_terrain(located(), path)) == pytest.approx(surface_m(whole), abs=1e-3)


def test_a_word_in_an_ascii_grid_is_never_0_m(tmp_path):
    (path := tmp_path / "a.asc").write_text(ascii_grid().replace(" 1100 ", " n/a ", 1))
    with pytest.raises(ScenarioError, match=r"line \d+: .n/a. is not a number"):
        with_terrain(located(), path)
    path.write_text(ascii_grid().replace(" 1100 ", " nan "))
    assert evaluate(with_terrain(located(), path)).terrain_gap_km is not None


def test_a_projected_ascii_grid_needs_its_prj_or_a_code(tmp_path):
    heights, west_m, north_m = utm_slope()
    (path := tmp_path / "a.asc").write_text(ascii_grid(heights, west_m, north_m - 15_000, 50))
    (prj := tmp_path / "a.prj").write_text(CRS(32632).to_wkt("WKT1_ESRI"))
    with pytest.raises(ScenarioError, match=r"no coordinate system.*Pass crs"):
        with_terrain(located(), path)  # the file beside it is not opened unasked
    for scenario in (
        with_terrain(located(), [path, prj]),
        with_terrain(located(), path, crs="32632"),
    ):
        assert scenario.path.source_height_km == pytest.approx(0.61, abs=1e-4)


def test_dted(tmp_path):
    heights = np.full((1201, 1201), 500, np.int16)
    heights[600, 360] = 2000  # 47.5° N, 11.3° E
    step = 1 / 1200
    corner = from_origin(11 - step / 2, 48 + step / 2, step, step)
    rasterio.shutil.copy(
        write_tiff(tmp_path / "a.tif", heights, transform=corner), tmp_path / "n47.dt1", "DTED"
    )
    assert with_terrain(located(), tmp_path / "n47.dt1").path.source_height_km == pytest.approx(
        2.01
    )


def test_a_window_of_a_huge_tile_takes_little_memory(tmp_path):
    shape = {"width": 40_000, "height": 40_000, "count": 1, "dtype": "float32", "crs": "EPSG:4326"}
    corner = from_origin(WEST - 5, NORTH + 5, CELL, CELL)
    layout = {"tiled": True, "sparse_ok": True, "nodata": -1e6, "transform": corner}
    with rasterio.open(path := tmp_path / "huge.tif", "w", "GTiff", **shape, **layout) as file:
        file.write(HILLS, 1, window=((10_000, 10_400), (10_000, 10_900)))
    with path.open("ab") as file:
        file.truncate(450_000_000)
    tracemalloc.start()
    scenario = with_terrain(located(), path)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert raster.height_at_m(scenario.site.terrain, place(15, 0.2)) == 1200
    assert peak_bytes < 30e6


def test_cropping_changes_no_result(tmp_path):
    corner = from_origin(WEST - 0.4, NORTH + 0.4, CELL, CELL)
    path = write_tiff(tmp_path / "a.tif", np.pad(HILLS, 800, "edge"), transform=corner)
    kept, cropped = (with_terrain(located(), path, crop=crop) for crop in (False, True))
    assert cropped.site.terrain.height_m.size < kept.site.terrain.height_m.size / 8
    assert evaluate(cropped) == evaluate(kept)


def test_feet_by_the_users_word_or_by_the_vertical_datum(tmp_path):
    feet = (HILLS / 0.3048).astype(np.float32)
    told = with_terrain(located(), write_tiff(tmp_path / "a.tif", feet), height_unit="ft")
    tagged = with_terrain(located(), write_tiff(tmp_path / "b.tif", feet, "EPSG:4326+6360"))
    assert told.path.source_height_km == tagged.path.source_height_km == pytest.approx(0.51)


def test_false_ground_is_cautioned_and_a_coast_is_not(tmp_path):
    def cautions(heights, crs="EPSG:4326"):
        return " ".join(
            with_terrain(
                located(), write_tiff(tmp_path / "a.tif", heights, crs)
            ).site.terrain.cautions
        )

    assert "above the ellipsoid" in cautions(HILLS, "EPSG:4979")
    assert cautions(HILLS, "EPSG:4326+3855") == ""
    assert "exactly 0 m amid high ground, in 35 cells round 47.5, 11.38" in cautions(
        plain_with((6, 0, 0))
    )
    shore = np.tile(np.arange(-100, 800, dtype=np.int16).clip(0) * 8, (400, 1))
    assert cautions(shore) == ""


def test_the_sea_floor_of_a_grid_is_sea(tmp_path):
    sea = with_terrain(located(), write_tiff(tmp_path / "a.tif", plain_with((6, 0, -3000))))
    assert surface_m(sea).min() == 0
    void = with_terrain(located(), write_tiff(tmp_path / "a.tif", plain_with((6, 0, -9999))))
    assert np.isnan(surface_m(void)).any()
