"""What the map is drawn from."""

import io
import json
import math

import numpy as np
import pytest
from PIL import Image

from app import create_app
from backhaul_core import Scenario, evaluate
from backhaul_core.readers.terrain_import import example_plan
from backhaul_core.reporting.map_images import SHADOW_PIXELS, shadow_bounds, shadow_png
from backhaul_core.terrain.sample import SAMPLE_ID
from callbacks.settings import SettingError, read_settings
from callbacks.storage.joined_file import JoinedFile
from tools.dashboard import ROOT


def opacity(png):
    return np.array(Image.open(io.BytesIO(png)).convert("RGBA"))[..., 3]


def test_the_example_is_ready_with_safe_values():
    example = example_plan()
    assert (evaluate(example).ready, evaluate(example).cautions) == (True, ())
    assert example.requirements.margin_db == 3


@pytest.mark.slow
def test_the_shade_agrees_with_the_verdict_of_a_site_moved_there():
    example = example_plan()
    shaded = opacity(shadow_png(example, "destination")) > 0
    (south, west), (north, east) = shadow_bounds(example.site.destination.coordinates)
    row, seen = SHADOW_PIXELS // 2, []
    for column in range(2, SHADOW_PIXELS - 2, 3):
        place = (north + south) / 2, west + (column + 0.5) / SHADOW_PIXELS * (east - west)
        moved = evaluate(example.replace({"site.destination.coordinates": place}))
        if abs(moved.min_uav_height_km - example.path.uav_height_km) > 0.05:
            assert shaded[row, column] == (not moved.line_of_sight_met)
            seen.append(moved.line_of_sight_met)
    assert 3 < sum(seen) < len(seen) - 3


def test_a_hillshade_tile_ends_where_the_grid_does():
    client = create_app().server.test_client()
    # At zoom 8, the valley's western edge (30.2° W) is at pixel 27,270.3, in column 106.
    row = int((1 - math.asinh(math.tan(math.radians(45))) / math.pi) / 2 * 256)
    shown = opacity(client.get(f"/hillshade/{SAMPLE_ID}/8/106/{row}.png").data).any(axis=0)
    assert np.flatnonzero(shown)[0] == 27_270 - 106 * 256
    for path in (f"{'0' * 32}/8/106/{row}", f"{SAMPLE_ID}/99/0/0", f"{SAMPLE_ID}/1/0/2"):
        assert client.get(f"/hillshade/{path}.png").status_code == 404
    assert client.get("/shadow/source.png?s=x").status_code == 400


def test_a_link_across_the_date_line_is_drawn_in_one_piece(page_of):
    ends = {"source": {"coordinates": "17S 179.95E"}, "destination": {"coordinates": "17S 179.9W"}}
    lines = page_of(Scenario(site=ends), page="plan")["map"]["lines"]
    longitudes = [east for line in lines for _, east in line["points"]]
    assert (min(longitudes), max(longitudes)) == (179.95, 180.1)


def test_the_outlines_hold_iceland():
    world = json.loads((ROOT / "assets" / "outlines.json").read_text())
    rings = [np.reshape(each[0], (-1, 2)).cumsum(axis=0) for each in world["polygons"]]
    boxes = np.array([[*ring.min(axis=0), *ring.max(axis=0)] for ring in rings])
    assert np.abs(boxes / world["per_degree"] - [63.4, -24.5, 66.5, -13.5]).max(axis=1).min() < 0.1


@pytest.mark.parametrize("name", ["BACKHAUL_TILE_URL", "BACKHAUL_DEM_URL"])
def test_a_bad_address_stops_the_server_with_its_name(name):
    with pytest.raises(SettingError, match=name):
        read_settings({name: "tiles.example"})


def test_the_parts_of_an_upload_read_as_one_file():
    file = JoinedFile([io.BytesIO(part) for part in (b"abc", b"defg", b"h")])
    assert (file.seek(2), file.read(6), file.read(1)) == (2, b"cdefgh", b"")
    assert (file.seek(-4, io.SEEK_END), file.read()) == (4, b"efgh")
