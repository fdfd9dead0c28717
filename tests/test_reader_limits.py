"""Input that is far too large, or only claims to be, is refused in little memory."""

import base64
import gzip
import io
import json
import struct
import tracemalloc
import zipfile
import zlib

import pytest

from backhaul_core import ScenarioError, load_scenario
from backhaul_core.readers.profiles import text_table
from backhaul_core.readers.scenario_file import read_scenario
from backhaul_core.readers.terrain_file import load_terrain_file, read_terrain
from backhaul_core.scenario import PARAMETERS
from callbacks.workspace import decode_link
from tests.test_fuzz import GRID, token_of
from tests.test_profile_kinds import SHEET, workbook
from tests.test_terrain_files import zipped
from tests.test_terrain_inputs import INPUTS

pytestmark = pytest.mark.slow

MB = 1_000_000
SIZE = 10 * MB  # what holds in copies of this holds for the largest file too


def peak_bytes(message, reader, *given):
    """Return the most memory that a refusal took, on top of its input."""
    tracemalloc.start()
    try:
        with pytest.raises(ScenarioError, match=message):
            reader(*given)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def open_scenario(data):
    return read_scenario(io.BytesIO(data))


def with_grid(**changes):
    return json.dumps({"site": {"terrain": GRID.to_json() | changes}}).encode()


@pytest.mark.parametrize("loader", [load_scenario, load_terrain_file])
def test_a_file_past_the_limit_is_refused_unread(loader, tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(200 * MB + 1)
    assert peak_bytes("larger than 200 MB", loader, tmp_path / "huge") < MB


def test_an_upload_past_its_limit_is_not_copied():
    assert peak_bytes("larger than 200 MB", open_scenario, bytes(200 * MB + 1)) < MB
    assert peak_bytes("larger than 200 MB", read_terrain, bytes(200 * MB + 1), "a.tif") < MB
    assert peak_bytes("larger than 50 MB", read_terrain, b"1" * (50 * MB + 1), "a.csv") < MB


@pytest.mark.parametrize("piece", [b"[", b'{"a":', b"0,", b'"a":1000000000,'])
def test_too_many_values_are_refused_unparsed(piece):
    assert peak_bytes("far more values", open_scenario, piece * (SIZE // len(piece))) < MB


@pytest.mark.parametrize(
    ("template", "piece", "message"),
    [
        (b"%b", b" ", "empty"),
        (b"%b", b"\r\n", "empty"),
        (b"%b", b"1", "a group of fields"),
        (b"%b", b"\xe9", "far more text"),
        (b'"%b"', b"a", "a group of fields"),
        (b'{"%b": 1}', b".", "unknown field"),
        (b'{"radio": {"frequency_ghz": "%bx"}}', b"1", "from 1 to 350 GHz"),
        (b'{"atmosphere": {"model": "%b"}}', "ﷺ".encode(), "atmosphere.model must be"),
        (b'{"site": {"source": {"name": "%b"}}}', b"a", "at most 80 characters"),
        (b'{"site": {"source": {"coordinates": "%b"}}}', b"1 ", "must be a latitude"),
        (
            b'{"site": {"terrain": {"kind": "profile", "distance_km": [0], "ground_m": "%b"}}}',
            b"1",
            "damaged",
        ),
        (with_grid(crs_wkt="%b"), b"a", "damaged"),
    ],
    ids=range(12),
)
def test_one_huge_value_costs_few_copies(template, piece, message):
    data = template % (piece * (SIZE // len(piece)))
    assert peak_bytes(message, open_scenario, data) < 3.2 * SIZE


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("last", ["a", "北", "😀", "\\ud83d\\ude00"], ids=range(4))
@pytest.mark.parametrize(
    ("template", "message"),
    [
        ('{"site": {"source": {"name": "%s"}}}', "site.source.name .* at most 80 characters"),
        ('{"radio": {"frequency_ghz": "%s"}}', "from 1 to 350 GHz"),
        ('{"%s": 1}', "unknown field"),
    ],
    ids=range(3),
)
def test_one_wide_character_does_not_multiply_a_huge_text(template, message, last, encoding):
    data = (template % ("a" * SIZE + last)).encode(encoding)
    assert peak_bytes(message, open_scenario, data) < 2.2 * SIZE


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_a_large_file_keeps_its_names_in_any_encoding(encoding):
    name = "Höhe" if encoding == "cp1252" else 'Höhe "北" 😀'
    text = json.dumps({"site": {"source": {"name": name}}}, ensure_ascii=False)
    data = (text[:-1] + " \u00a0" * MB * (encoding != "cp1252") + " " * MB + "}").encode(encoding)
    assert open_scenario(data).site.source.name == name


def test_a_grid_is_unpacked_no_further_than_its_stated_size():
    bomb = base64.b64encode(zlib.compress(bytes(5 * SIZE), 1)).decode()
    assert peak_bytes("damaged", open_scenario, with_grid(height_m=bomb)) < 2 * MB
    huge = with_grid(height_m=bomb, shape=[60_000, 60_000])
    assert peak_bytes("60,000 × 60,000 cells", open_scenario, huge) < 2 * MB


@pytest.mark.parametrize(
    ("token", "message"),
    [
        ("A" * 2 * MB, "longer than 8000"),
        (token_of(b" " * 5 * MB), "damaged"),
        (token_of(b"[" * 60_000), "nested"),
        (token_of(b'{"scenario": {"version": "%b"}}' % (b"1" * 60_000)), "version must be"),
    ],
    ids=range(4),
)
def test_a_link_takes_little_memory(token, message):
    assert peak_bytes(message, decode_link, token) < MB


def test_long_typed_text_is_not_folded():
    read = PARAMETERS["radio.frequency_ghz"].read
    assert peak_bytes("from 1 to 350 GHz", read, "ﷺ" * MB) < MB


@pytest.mark.parametrize(
    ("piece", "message"),
    [
        (b"\n", "more than 500,000 points"),
        (b"1,2\r", "more than 500,000 points"),
        (b"1", "line 1 is far too long"),
        (b" ", "line 1 is far too long"),
        (b",", "line 1 is far too long"),
        (b" " * 99_000 + b"a\n", "has no profile"),
    ],
    ids=range(6),
)
def test_a_profile_of_junk_costs_few_copies(piece, message):
    assert peak_bytes(message, read_terrain, piece * (SIZE // len(piece)), "a.csv") < 3.2 * SIZE


def test_a_wide_profile_is_refused_at_its_limit_of_cells(monkeypatch):
    monkeypatch.setattr(text_table, "MAX_CELLS", 20_000)  # the real one is slow to trace
    data = b"\n" * text_table.SAMPLE_LINES + (b"11,11," * 400 + b"\n") * 4000
    data = b"distance m,height m\n0,1\n" + data
    assert peak_bytes("more than 20,000 cells", read_terrain, data, "a.csv") < 3.2 * SIZE


@pytest.mark.parametrize(
    ("stated", "message"), [(1000, "damaged"), (200 * MB + 1, "once unpacked, larger")]
)
def test_an_archive_is_unpacked_no_further_than_its_stated_size(stated, message):
    true_size = struct.pack("<I", SIZE)
    data = zipped("N47E011.hgt", bytes(SIZE)).replace(true_size, struct.pack("<I", stated))
    assert peak_bytes(message, read_terrain, data, "a.zip") < MB


def test_an_archive_of_countless_files_is_not_listed():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for number in range(10_001):
            archive.writestr(str(number), b"")
    assert peak_bytes("more than 10,000 files", read_terrain, packed.getvalue(), "a.zip") < MB


def test_a_gzip_bomb_stops_at_the_limit_and_stays_on_disk():
    bomb = gzip.compress(bytes(SIZE), 1) * 21
    assert (
        peak_bytes("once unpacked, larger than 200 MB", read_terrain, bomb, "N47E008.hgt.gz")
        < 2 * MB
    )


def test_archives_do_not_nest_without_end():
    data = b"distance m,height m"
    for _ in range(4):
        data = gzip.compress(data)
    assert peak_bytes("archives inside archives", read_terrain, data, "a.gz") < MB


@pytest.mark.parametrize(
    ("piece", "message"),
    [
        (b"<a>", "nested too deeply"),
        (b"<trk/>", "more than 100 paths"),
        (b"<a>12345678901234567890</a>", "damaged or truncated"),
        (b"a", "damaged or truncated"),
    ],
)
def test_xml_builds_no_tree(piece, message):
    data = b"<gpx>" + piece * (SIZE // 4 // len(piece))
    assert peak_bytes(message, read_terrain, data, "a.gpx") < SIZE


def test_a_workbook_is_refused_by_its_unpacked_size():
    packed = io.BytesIO(workbook(Path=SHEET))
    with zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings2.xml", bytes(SIZE))
    assert peak_bytes("5 MB of texts", read_terrain, packed.getvalue(), "a.xlsx") < MB


def test_an_ascii_grid_is_refused_before_its_stated_size_is_allocated():
    data = b"ncols 6000\nnrows 6000\nxllcorner 8\nyllcorner 47\ncellsize 0.0001\n1 2 3"
    read_terrain((INPUTS / "west.tif").read_bytes(), "a.tif")  # so that GDAL is loaded
    assert peak_bytes("not ncols × nrows", read_terrain, data, "a.asc") < MB
