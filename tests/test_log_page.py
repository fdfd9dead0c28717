"""The Plan page's flight log, without a browser."""

import io
import json
import struct
import threading

import plotly.graph_objects as go
import pytest

from backhaul_core import Scenario, ScenarioError
from callbacks.actions import perform, token_of
from callbacks.jobs import run_job
from callbacks.workspace import LogChoice, Workspace, decode_link, encode_link
from tools.client import edit
from tools.log_files import LATITUDE_E7, WRITERS, csv_log, swaying

SAMPLE = Workspace(Scenario(), log=LogChoice("made-up"))
POSITIONS = struct.pack("<i", LATITUDE_E7), b"47.3977", struct.pack("<d", LATITUDE_E7 / 1e7)


def read_as_job(store, data, on_progress=lambda report: None, stop=None):
    parts = [store.keep_upload(io.BytesIO(each)) for each in (data[:999], data[999:])]
    request = {"kind": "log", "id": 1, "token": "", "key": json.dumps(["my.log", *parts])}
    return parts[0], run_job(store, request, on_progress, stop or threading.Event())


def files_with_positions(folder):
    contents = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    return [path for path, data in contents.items() if any(each in data for each in POSITIONS)]


@pytest.mark.parametrize("kind", WRITERS)
def test_a_job_keeps_the_attitude_and_no_position(kind, store, tmp_path, page_of):
    data, left_while_reading = WRITERS[kind](swaying(20)), []
    assert any(each in data for each in POSITIONS)
    name, report = read_as_job(
        store, data, lambda _: left_while_reading.append(store.uploads.names())
    )
    assert report["ending"] == "done"
    assert left_while_reading[0] == []  # so that a job that is killed leaves nothing
    assert files_with_positions(tmp_path) == []

    page = page_of(
        Scenario(),
        page="plan",
        options={"view": "log"},
        actions=[{"type": "open-log", "name": name}],
    )
    assert page["log"]["loaded"]["summary"] == "20 s, 401 samples"
    assert page["limits"]["log.to_s"][1] == page["values"]["log.to_s"] == 20
    assert decode_link(page["token"]) == Workspace(Scenario(), log=LogChoice(name))


def test_a_log_that_fails_or_is_cancelled_is_deleted_too(store, tmp_path):
    data, cancelled = csv_log(swaying(20)), threading.Event()
    cancelled.set()
    _, refused = read_as_job(store, data.replace(b"roll_deg", b"roll"))
    assert refused["cause"].startswith('Cannot read "my.log": line 1: the unit of "roll"')
    assert read_as_job(store, data, stop=cancelled)[1]["ending"] == "failed"
    assert files_with_positions(tmp_path) == []


@pytest.mark.parametrize("view", ["log", "replay"])
@pytest.mark.parametrize(
    "changes", [{}, {"path.relays": 3, "path.distance_km": 30, "weather.rain_mm_h": 100}]
)
def test_both_tabs_draw_valid_charts(view, changes, page_of):
    state = Workspace(Scenario().replace(changes), log=SAMPLE.log)
    page = page_of(state, page="plan", options={"view": view})
    assert len([go.Figure(each) for each in page["figures"].values()]) == 2 + (view == "log")
    assert "This flight is made up" in page["log"]["result"]["cautions"][-1]
    json.dumps(page["figures"], allow_nan=False)


@pytest.mark.parametrize(
    ("edits", "stretch_s"),
    [
        ({"log.from_s": "100"}, (100, 480)),
        ({"log.to_s": 200, "log.from_s": 300}, (300, 425)),
        ({"log.to_s": 30}, (0, 30)),
    ],
)
def test_a_stretch_is_chosen_by_its_ends_and_kept_in_the_link(edits, stretch_s):
    workspace = perform(encode_link(SAMPLE), [edit(*each) for each in edits.items()]).workspace
    assert decode_link(token_of(workspace)).log.stretch_s == stretch_s
    assert perform(token_of(workspace), [{"type": "steadiest"}]).workspace == SAMPLE


def test_what_cannot_be_measured_is_explained(page_of):
    refused = perform(encode_link(SAMPLE), [edit("log.to_s", "900")])
    assert "from 10 to 480 s" in refused.field_errors["log.to_s"]
    assert refused.workspace == SAMPLE

    slow = Scenario(flight={"tracking_bandwidth_hz": 0.05})
    for words, state in {
        "takes 16 s to settle": Workspace(slow, log=LogChoice("made-up", (100.0, 110.0))),
        "needs an orbit": Workspace(Scenario(path={"orbit_diameter_km": 0}), log=SAMPLE.log),
        "not on this server": Workspace(Scenario(), log=LogChoice("0" * 32)),
    }.items():
        page = page_of(state, page="plan", options={"view": "log"}, actions=[{"type": "use-log"}])
        assert words in page["log"]["problem"]
        assert "result" not in page["log"]
        assert page["hardware"]["measured"] == {}


@pytest.mark.parametrize("log", [LogChoice("../x"), LogChoice("made-up", (9.0, 1.0))])
def test_a_link_with_an_impossible_log_is_damaged(log):
    with pytest.raises(ScenarioError, match="damaged"):
        decode_link(encode_link(Workspace(Scenario(), log=log)))
