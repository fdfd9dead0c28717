import base64
import copy
import csv
import io
import json
import zlib
from pathlib import Path

import pytest

from backhaul_core import (
    Scenario,
    ScenarioError,
    length_sweep,
    load_scenario,
    orbit_sweep,
    save_scenario,
    with_terrain,
)
from backhaul_core.readers.scenario_file import read_scenario
from backhaul_core.reporting import scenario_json
from backhaul_core.reporting.curves_csv import curves_csv
from callbacks.recent_links import link_for, open_link
from callbacks.workspace import Workspace, decode_link, encode_link

TEXT = '{\r\n "radio": {"frequency_ghz": 28},\r\n "uplink": {"rx": {"mu_x_deg": "1,5°"}}\r\n}'
SCENARIO = Scenario(radio={"frequency_ghz": 28}, uplink={"rx": {"mu_x_deg": 1.5}})


def token_of(text):
    return base64.urlsafe_b64encode(zlib.compress(text.encode())).decode()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_a_file_opens_in_any_encoding(encoding):
    assert read_scenario(io.BytesIO(TEXT.encode(encoding))) == SCENARIO


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("gbk", "汶川"),
        ("cp932", "能登"),  # the second byte of 能 is a backslash
        ("cp949", "포항"),
        ("cp950", "花蓮"),
        ("cp1252", "Zürich"),
    ],
)
def test_a_degree_sign_tells_the_code_page(encoding, name):
    text = f'{{"site": {{"source": {{"name": "{name}", "coordinates": "31°30\'N 103.25°E"}}}}}}'
    source = read_scenario(io.BytesIO(text.encode(encoding))).site.source
    assert (source.name, source.coordinates) == (name, (31.5, 103.25))


def test_a_stray_byte_does_not_spoil_the_rest_of_a_utf_8_file():
    text = '{"site": {"source": {"name": "Höhe?", "coordinates": "31.5°N 103.25°E"}}}'
    source = read_scenario(io.BytesIO(text.encode().replace(b"?", b"\xe9"))).site.source
    assert (source.name, source.coordinates) == ("Höhe\ufffd", (31.5, 103.25))


def test_a_saved_file_holds_every_field_and_reopens(tmp_path):
    path = tmp_path / "plan.json"
    save_scenario(SCENARIO, path)
    assert json.loads(path.read_text())["crosslink"]["rx"]["sigma_y_deg"] == 0.5
    assert load_scenario(path) == SCENARIO


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b'{\n"radio": {\n"frequency_ghz" 28}}', "broken JSON at line 3, column 17"),
        (b'{\r"radio": {},\r"path" {}}', "broken JSON at line 3"),
        (b'{"radio": {},\n\n}', "line 1, column 13: .*comma"),
        (b"// my plan\n{}", "line 1, column 1: remove the comment"),
        (b"", "empty"),
        (b"[1, 2]", "a group of fields in braces, not a list"),
        (b'{"radio": {"frequency_ghz": NaN}}', "radio.frequency_ghz must be"),
        (b'{"radio": {"frequency_ghz": ' + b"9" * 5000 + b"}}", "from 1 to 350 GHz"),
        (b'{"radio": {}, "radio": {}}', '"radio" is given 2 times'),
        (b'{"\\ud800": 1}', "unknown field"),
        (b'{"atmosphere": {"model": "\\ud800"}}', "atmosphere.model must be"),
        (b"\x89PNG\r\n\x1a\n\x00\xff", "broken JSON at line 1"),
        (b"[" * 100_000, "nested"),
        (b"[" + b"[]," * 20_000 + b"0]", "far more values or nested groups"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_names_its_cause(data, message):
    with pytest.raises(ScenarioError, match=message):
        read_scenario(io.BytesIO(data))


def test_a_link_written_from_the_documented_format_opens():
    text = '{"scenario": {"version": 1, "path": {"uav_height_km": 4}}, "unlinked": ["uav"]}'
    expected = Workspace(Scenario(path={"uav_height_km": 4}), None, frozenset({"uav"}))
    assert decode_link(token_of(text)) == expected


def test_a_link_survives_wrapping_and_punctuation():
    token = encode_link(Workspace(SCENARIO))
    assert decode_link(f"{token[:20]}\n {token[20:]}).").scenario == SCENARIO


def test_no_damage_to_a_link_opens_another_scenario():
    token = encode_link(Workspace(SCENARIO))
    # The last character has spare bits, so not every change to it is damage.
    for place in range(len(token) - 1):
        other = "A" if token[place] > "Z" else "z"
        for damaged in (token[:place], token[:place] + other + token[place + 1 :]):
            with pytest.raises(ScenarioError, match="damaged"):
                decode_link(damaged)


@pytest.mark.parametrize(
    ("token", "message"),
    [
        (token_of('{"scenario": {"version": 7}, "new": 1}'), "version 7 is newer"),
        (token_of('{"scenario": {"path": {"relays": 0}}}'), "from 1 to 10"),
        (token_of('{"scenario": {}, "unlinked": [[]]}'), "damaged"),
        (token_of(" " * 1_000_000), "damaged"),
        (token_of('{"scenario": {}, "lessons": {"beam": {"site": {}}}}'), "damaged"),
        ("é", "damaged"),
        ("A" * 9000, "longer than 8000"),
    ],
    ids=range(7),
)
def test_a_bad_link_names_its_cause(token, message):
    with pytest.raises(ScenarioError, match=message):
        decode_link(token)


@pytest.mark.parametrize(
    "terrain", ["\ud800", {"kind": "profile", "distance_km": [0, 17], "ground_m": [0, 0]}]
)
def test_terrain_that_is_no_digest_is_neither_sought_nor_read(terrain):
    token = token_of(json.dumps({"scenario": {"site": {"terrain": terrain}}}))
    assert decode_link(token, pytest.fail) == Workspace(Scenario(), lost_terrain=True)


def test_a_lesson_of_another_release_is_left_out():
    token = token_of('{"scenario": {}, "lessons": {"beam": {}, "later": {"new": 1}}}')
    assert decode_link(token).lessons == {"beam": Scenario()}


def test_the_csv_holds_both_sweeps():
    text = curves_csv(orbit_sweep(Scenario()), length_sweep(Scenario()))
    rows = list(csv.DictReader(io.StringIO(text)))
    far_end = next(row for row in rows if row["orbit_angle_deg"] == "180")
    assert float(far_end["uplink_aligned_snr_db"]) == pytest.approx(21.817, abs=0.03)
    assert float(far_end["uplink_outage"]) == pytest.approx(5.0913e-4, rel=0.05)
    assert far_end["limiting_hop_outage"] == "uplink"
    overhead = next(row for row in rows if row["sweep"] == "uplink_length")
    assert float(overhead["uplink_length_km"]) == 3


def test_terrain_is_saved_in_its_own_field_whatever_null_follows(monkeypatch):
    scenario = Scenario(
        site={"terrain": {"kind": "profile", "distance_km": [0, 17], "ground_m": [1, 2]}}
    )
    fields = scenario_json.scenario_fields(scenario) | {"later": {"modem": None, "name": "null"}}
    monkeypatch.setattr(scenario_json, "scenario_fields", lambda _: copy.deepcopy(fields))
    text = scenario_json.scenario_text(scenario)
    assert json.loads(text) == fields
    assert '"ground_m":[1.0,2.0]' in text


def test_a_link_that_was_just_sent_opens_as_any_other_does():
    def nowhere(digest):
        return None

    workspace = Workspace(SCENARIO, unlinked=frozenset({"uav"}))
    token = link_for(workspace)
    assert open_link(token, nowhere) is workspace
    assert open_link(token, nowhere) == workspace
    # Terrain may have been deleted since.
    hilly = load_scenario(Path(__file__).parent / "data" / "version1" / "pass.json")
    hilly = with_terrain(hilly, Path(__file__).parent / "data" / "version1" / "pass.csv")
    assert open_link(link_for(Workspace(hilly)), nowhere).lost_terrain
    assert open_link(link_for(Workspace(SCENARIO, hilly)), nowhere).missing_in_pinned
