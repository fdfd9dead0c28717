"""Whatever a reader is given, it refuses in one line, or returns something wholly usable."""

import base64
import gzip
import io
import json
import math
import re
import zipfile
import zlib
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import asdict
from random import Random

import numpy as np
import pytest
from pyproj import CRS

from backhaul_core import Method, Scenario, ScenarioError, evaluate
from backhaul_core.pointing.method import SETTINGS
from backhaul_core.readers.scenario_file import read_scenario
from backhaul_core.readers.terrain_file import read_terrain
from backhaul_core.readers.terrain_import import corridor_of, terrain_changes
from backhaul_core.reporting.scenario_json import scenario_text
from backhaul_core.scenario import PARAMETERS
from backhaul_core.scenario.relocation import relocated
from backhaul_core.terrain.coordinates import format_coordinates, read_coordinates
from backhaul_core.terrain.data import Grid
from callbacks.workspace import Workspace, decode_link, encode_link
from tests.terrains import RIDGE_CSV, over_profile
from tests.test_grid_kinds import ascii_grid
from tests.test_profile_kinds import SHEET, gpx, kml, table, workbook
from tests.test_terrain_files import SG3
from tests.test_terrain_inputs import INPUTS

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error")]

# fmt: off
PIECES = [
    *"0159 .,;:|/-+e\t\n\r\"'\\{}[]()#%°′″NSEW\0\x1a\x85\u2028\ufeff\ud800\udfff−٣５²½ßİﷺ😀",
    "000", "9" * 30, "9" * 400, "1e308", "1e-320", "1e999", "nan", "inf", "km", " m", "ft", "lat",
    "lon", "\\ud800", "NaN", "null", "1,000", "1.000.000", "tree height (m)", "dsm (km)",
    "{Begin of Profile}", "{End of Profile}",
]
VALUES = [
    None, True, False, 0, 1, 2, -1, 0.1, 0.5, 10, 90, 180, 1000, 1e9, 10**19 - 1, 10**400, 1e308,
    -1e308, 1e150, 1e-150, 5e-324, -0.0, math.nan, math.inf, "", " ", "1", "12", "60%", "%", "itu",
    "grid", "profile", "synthetic-valley-1", "0" * 32, "\ud800", "a\nb", "a" * 300, "48N 11E", [],
    [[]], [0, 0], [1, 2], [[0, 1], [2, 3]], [None, None], {}, {"": {}}, {"0": 1, "1": 2},
    {"\udc00": 1}, json.loads("[" * 200 + "]" * 200),
]
PLACES = [
    "40.446, -79.982", "40,446; -79,982", "n40.446 w79.982", "40° 26′ 46″ N 79° 58′ 56″ W",
    "402646N 0795856W", "40-26-46N 079-58-56W", "lat 40.446 lon -79.982", "90 180",
    "32T 490945 5249623", "32T MT 90945 49623", "geo:47.4,8.88;u=5", "47d24m00sN 8d52m48sE",
    "https://www.google.com/maps/place/A/@47.1,8.1,12z/data=!3d47.4!4d8.88?q=1,2",
    "47°24′N 8°53′E / 47.400°N 8.880°E / 47.400; 8.880",
]
# fmt: on
TABLES = [
    RIDGE_CSV,
    RIDGE_CSV.replace(",", ";").replace(".", ","),
    RIDGE_CSV.replace(",", " "),
    'Title\ndistance,ground,canopy top\nmi,ft,m asl\n0,"1,200",400\n2.5,900,\n9,30.5,20\n',
    SG3,
]
WORKBOOK = workbook(Path=SHEET)
SITES = Scenario(
    site={"source": {"coordinates": [47.36, 8.88]}, "destination": {"coordinates": [47.365, 8.95]}},
    path={"orbit_centre_km": 3},
)
STATIONS = {
    "source": {"name": "Town", "coordinates": "47.5N 11.3E"},
    "destination": {"coordinates": [47.5, 11.32]},
}
PROFILED = over_profile([0, 4, 16], [200, 900, 120], [0, 20, 0], STATIONS)
GRID = Grid(
    "plain",
    CRS("EPSG:4326").to_wkt(),
    (0.1, 0.0, 11.0, 0.0, -0.1, 47.8),
    (1, 1),
    np.full((4, 5), 500, np.float32),
)
FILES = [
    Scenario().model_dump(mode="json"),
    {"version": 1, "atmosphere": {"model": "paper", "water_vapour_g_m3": "60%"}},
    {"site": STATIONS, "path": {"orbit_centre_km": 1}, "search": {"uav_elements": [4, 9]}},
    {"site": {"terrain": PROFILED.site.terrain.to_json()}, "path": {"distance_km": 16}},
    {"site": STATIONS | {"terrain": GRID.to_json()}, "path": {"orbit_centre_km": 1}},
]
LINK = {
    "scenario": {"version": 1, "site": STATIONS | {"terrain": PROFILED.site.terrain.digest}},
    "pinned": {"path": {"relays": 2, "distance_km": 25}, "site": {"terrain": "f" * 32}},
    "unlinked": ["uav"],
    "method": asdict(Method("rayleigh")),
    "locked": ["path.uav_height_km"],
    "lessons": {"beam": {"uplink": {"rx": {"nx": 8}}}},
    "lost_terrain": False,
}


def mangled_text(random, text):
    for _ in range(random.choice([1, 1, 2, 4])):
        at = random.randint(0, len(text))
        junk = "".join(random.choices(PIECES, k=random.choice([0, 1, 1, 3])))
        if random.random() < 0.1:
            junk = text[random.randint(0, len(text)) :][:40]
        text = text[:at] + junk + text[at + random.choice([0, 0, 1, 1, 3, 12]) :]
    return text


def mangled_bytes(random, data):
    data = bytearray(data)
    for _ in range(random.randint(1, 3)):
        at = random.randint(0, len(data))
        data[at : at + random.choice([0, 1, 1, 1, 4])] = random.choice(
            [b"", b"\0", b"\xff", b"\xff" * 4, random.randbytes(1)]
        )
    return bytes(data)


def slots(node):
    """Yield every place in a JSON tree, as its parent and its key."""
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from slots(node[key])


def mangled_json(random, tree):
    tree = deepcopy(tree)
    for _ in range(random.choice([1, 1, 2, 3])):
        places = list(slots(tree))[:300] or [(tree, "path")]
        (parent, key), roll = random.choice(places), random.random()
        if roll < 0.6 or not parent:
            parent[key] = json.loads(json.dumps(random.choice(VALUES)))
        elif roll < 0.7:
            parent[key] = mangled_text(random, str(parent[key]))
        elif roll < 0.8:
            other, its_key = random.choice(places)
            parent[key] = json.loads(json.dumps(other[its_key]))
        elif roll < 0.9 and isinstance(parent, dict):
            parent[mangled_text(random, key)] = parent.pop(key)
        else:
            del parent[key]
    text = json.dumps(tree)
    return mangled_text(random, text) if random.random() < 0.15 else text


def saved(random, text):
    encoding = random.choice(["utf-8"] * 6 + ["utf-8-sig", "utf-16", "utf-32-be", "cp932"])
    data = text.encode(encoding, "surrogatepass" if "utf" in encoding else "replace")
    return mangled_bytes(random, data) if random.random() < 0.1 else data


def token_of(data):
    return base64.urlsafe_b64encode(zlib.compress(data, 9)).decode()


@contextmanager
def refusal_allowed():
    """Around the reader alone: what it accepts may not be refused later."""
    try:
        yield
    except ScenarioError as error:
        message = str(error)
    else:
        return
    assert message.isprintable()
    assert 10 < len(message) < 700
    assert not re.search(r"Traceback|pydantic|object at 0x", message)


def check_usable(scenario):
    result, text = evaluate(scenario), scenario_text(scenario)
    json.dumps([asdict(result), json.loads(text)], allow_nan=False, ensure_ascii=False).encode()
    reopened = read_scenario(io.BytesIO(text.encode()))
    assert reopened == scenario or isinstance(scenario.site.terrain, Grid)  # which is cropped
    token = encode_link(Workspace(scenario))
    assert decode_link(token, lambda digest: scenario.site.terrain).scenario == scenario


def find(digest):
    digest.encode()  # as any store must
    return PROFILED.site.terrain if digest == PROFILED.site.terrain.digest else None


def try_link(token):
    workspace = None
    with refusal_allowed():
        workspace = decode_link(token, find)
    if workspace is not None:
        assert decode_link(encode_link(workspace), find) == workspace
        for scenario in filter(None, [workspace.pinned, *workspace.lessons.values()]):
            evaluate(scenario)
        check_usable(workspace.scenario)
    return workspace is not None


def try_scenario(data):
    scenario = None
    with refusal_allowed():
        scenario = read_scenario(io.BytesIO(data))
    if scenario is not None:
        check_usable(scenario)
    return scenario is not None


def try_terrain(data):
    scenario = None
    with refusal_allowed():
        file = read_terrain(data, "a\udcff.csv")
        scenario = relocated({}, terrain_changes(file)).scenario
    if scenario is not None:
        assert file.reading.isprintable()
        check_usable(scenario)
    return scenario is not None


def link_text(random):
    token = token_of(json.dumps(LINK).encode())
    return try_link(mangled_text(random, token if random.random() < 0.9 else ""))


def link_content(random):
    return try_link(token_of(saved(random, mangled_json(random, LINK))))


def scenario_file(random):
    return try_scenario(saved(random, mangled_json(random, random.choice(FILES))))


def profile(random):
    return try_terrain(saved(random, mangled_text(random, random.choice(TABLES))))


def archive(random):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as file:
        member = zipfile.ZipInfo("hö.hgt.tif")
        file.writestr(member, b"II*\0", random.choice([zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED]))
    assert not try_terrain(mangled_bytes(random, packed.getvalue()))
    return True  # it holds no grid, so refusal is the one right answer


def try_located_terrain(data, name):
    scenario = None
    with refusal_allowed():
        file = read_terrain(data, name, corridor=corridor_of(SITES))
        scenario = relocated(SITES.as_fields(), terrain_changes(file)).scenario
    if scenario is not None:
        assert file.reading.isprintable()
        check_usable(scenario)
    return scenario is not None


def track(random):
    text = random.choice([gpx(), kml(), table("lat,lon,z (m)", "lat lon ground")]).decode()
    return try_terrain(saved(random, mangled_text(random, text)))


def sheet(random):
    """Inside the archive, since its checksum would catch any change from outside."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(WORKBOOK)) as old, zipfile.ZipFile(packed, "w") as new:
        victim = random.choice([*old.namelist(), *["xl/worksheets/sheet2.xml"] * 9])
        for name in old.namelist():
            data = old.read(name)
            new.writestr(name, mangled_bytes(random, data) if name == victim else data)
    return try_terrain(packed.getvalue())


def grid_file(random):
    name = random.choice(["west.tif", "grid-clean.tif", "ellipsoid.tif", "two-tiles.zip"])
    return try_located_terrain(mangled_bytes(random, (INPUTS / name).read_bytes()), name)


def second_tile(random):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as file:
        file.write(INPUTS / "west.tif", "west.tif")
        file.writestr("east.tif", mangled_bytes(random, (INPUTS / "east.tif").read_bytes()))
    return try_located_terrain(packed.getvalue(), "a.zip")


def dted_file(random):
    data = (INPUTS / "n47_e008.dt0").read_bytes()
    cut = random.choice([80, 800, len(data)])  # the headers are a small part of it
    data = mangled_bytes(random, data[:cut]) + data[cut:]
    return try_located_terrain(gzip.compress(data, 1), "a.dt0.gz")


def ascii_file(random):
    text = ascii_grid(np.full((3, 4), 500), 8.8, 47.25, 0.04)
    return try_located_terrain(saved(random, mangled_text(random, text)), "a.asc")


def coordinates(random):
    given, place = mangled_text(random, random.choice(PLACES)), None
    if random.random() < 0.2:
        given = [random.choice([*VALUES, given[:8]]) for _ in range(2)]
    with refusal_allowed():
        place = read_coordinates(given)
    if place is not None:
        assert abs(place[0]) <= 90
        assert abs(place[1]) <= 180
        assert read_coordinates(format_coordinates(place)) == pytest.approx(place, abs=1e-6)
    return place is not None


def typed_value(random):
    parameter, number = random.choice([*PARAMETERS.values(), *SETTINGS.values()]), None
    typed = mangled_text(random, parameter.with_unit(random.choice([parameter.high, 1, 2.5])))
    with refusal_allowed():
        number = parameter.read(typed if random.random() < 0.8 else random.choice(VALUES))
    if number is not None:
        assert type(number) is (int if parameter.whole else float)
        assert parameter.low <= number <= parameter.high
    return number is not None


def test_a_saved_grid_keeps_its_sites_where_the_projection_ends_beside_the_path():
    crs = CRS("+proj=gnom +lat_0=-42 +lon_0=11.3").to_wkt()  # its horizon is at 48° N
    transform = [1e7, 0, -2.5e7, 0, -1e7, 1.0000000438e16]
    grid = GRID.to_json() | {"crs_wkt": crs, "transform": transform, "first_cell": [999_999_990, 0]}
    path = {"orbit_centre_km": 1, "orbit_diameter_km": 100}
    fields = {"site": STATIONS | {"terrain": grid}, "path": path}
    assert try_scenario(json.dumps(fields).encode())


ROUNDS = {
    link_text: 500,
    link_content: 600,
    scenario_file: 1200,
    profile: 800,
    archive: 1000,
    track: 500,
    sheet: 150,
    grid_file: 150,
    second_tile: 100,
    dted_file: 80,
    ascii_file: 250,
    coordinates: 3000,
    typed_value: 5000,
}


@pytest.mark.parametrize("attempt", ROUNDS)
def test_mangled_input_is_refused_in_one_line_or_is_usable(attempt):
    accepted = 0
    for seed in range(ROUNDS[attempt]):
        try:
            accepted += attempt(Random(seed))
        except Exception as error:
            error.add_note(f"Repeat it with {attempt.__name__}(Random({seed}))")
            raise
    # Else the mangling is so harsh that the checks on what was read never run.
    assert accepted > ROUNDS[attempt] / 100
