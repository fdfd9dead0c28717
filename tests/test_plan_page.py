"""The Plan page's actions and replies, without a browser."""

import json
from io import BytesIO

import plotly.graph_objects as go
import pytest

from app import create_app
from backhaul_core import Scenario
from backhaul_core.readers.files import MAX_FILE_BYTES
from callbacks.actions import perform, token_of
from callbacks.storage.job_store import JobStore, fixes_key, plan_key, search_key
from callbacks.workspace import Workspace, decode_link, encode_link
from tests.terrains import RIDGE_CSV, located, over_profile, plain_with, write_tiff

SAMPLE = {"type": "sample-terrain"}


def loading(store, data, name="ridge.csv"):
    return {"type": "terrain", "name": name, "upload": store.keep_upload(BytesIO(data))}


def typing(key, value):
    return {"type": "edit", "key": key, "value": value}


@pytest.fixture
def holed_grid(tmp_path):
    return write_tiff(tmp_path / "a.tif", plain_with((6, 0, -32768)), nodata=-32768).read_bytes()


@pytest.mark.parametrize("terrain", ["none", "sample", "profile", "voids"])
@pytest.mark.parametrize("relays", [1, 3])
def test_every_page_draws_over_terrain(outputs_of, store, holed_grid, terrain, relays):
    action = {
        "none": {"type": "refresh"},
        "sample": SAMPLE,
        "profile": loading(store, RIDGE_CSV.encode()),
        "voids": loading(store, holed_grid, "a.tif"),
    }[terrain]
    actions = [action, typing("path.relays", relays), {"type": "weather", "name": "Light rain"}]
    workspace = perform(encode_link(Workspace(located())), actions, store).workspace
    views = [("site", tab) for tab in ("profile", "map", "rain")] + [
        ("design", "table"),
        ("explore", ""),
    ]
    for page, view in views:
        outputs = outputs_of(
            workspace, page=page, options={"view": view}, actions=[{"type": "report"}]
        )
        assert "<svg" in outputs["download"]["content"]
        charts = outputs["reply"]["page"]["figures"].values()
        assert charts
        for chart in charts:
            json.dumps(chart, allow_nan=False)
            assert go.Figure(chart).data


def test_a_failed_upload_leaves_the_scenario_as_it_was(store, holed_grid):
    elsewhere = Scenario(
        site={"source": {"coordinates": [1, 1]}, "destination": {"coordinates": [1, 1.15]}}
    )
    for action, words in [
        (loading(store, b"distance,height\n0,1\n9,2\n"), "ambiguous"),
        (loading(store, holed_grid, "a.tif"), "it covers latitude"),
        ({"type": "terrain", "name": "a.csv", "upload": "gone"}, "did not reach the server"),
    ]:
        outcome = perform(encode_link(Workspace(elsewhere)), [action], store)
        assert outcome.workspace.scenario == elsewhere
        assert words in outcome.notice["text"]


def test_a_grid_with_no_sites_gets_some_that_can_be_moved(store, holed_grid):
    click = {"type": "place", "end": "source", "east": -10, "north": 0}
    outcome = perform("", [SAMPLE, loading(store, holed_grid, "a.tif"), click], store)
    site = outcome.workspace.scenario.site
    assert site.source.name == ""
    # The grid's middle is at 47.5, 11.425, where 10 km is 0.1327° of longitude.
    assert site.source.coordinates == pytest.approx((47.5, 11.425 - 0.1327), abs=2e-4)


def test_a_link_says_when_it_cannot_carry_its_terrain(outputs_of, store, tmp_path):
    home = JobStore(tmp_path / "home")
    outcome = perform("", [loading(home, RIDGE_CSV.encode()), {"type": "share"}], home)
    token = token_of(outcome.workspace)
    assert "does not contain the terrain" in outcome.notice["text"]
    assert perform(token, [], home).workspace == outcome.workspace

    abroad = perform(token, [typing("radio.frequency_ghz", 28)], store).workspace
    assert (abroad.scenario.site.terrain, abroad.scenario.path.distance_km) == (None, 16)
    outputs = outputs_of(abroad, actions=[{"type": "report"}])
    verdict = str(outputs["reply"]["page"]["verdict"])
    assert "Not confirmed" in verdict
    assert "is not on this server" in verdict
    assert "Line of sight holds" not in verdict
    assert "Cannot export" in outputs["reply"]["notice"]["text"]
    assert (
        "Cannot save" in outputs_of(abroad, actions=[{"type": "save"}])["reply"]["notice"]["text"]
    )


def test_a_link_carries_the_synthetic_valley():
    workspace = perform("", [SAMPLE]).workspace
    assert decode_link(token_of(workspace)) == workspace


def test_two_terrains_never_share_a_cached_view(page_of, store):
    def verdict(peak_m):
        scenario = over_profile([0, 4, 17], [0, peak_m, 0])
        store.keep_terrain(scenario.site.terrain)
        return str(page_of(scenario)["verdict"])

    assert "Not feasible" not in verdict(100)
    assert "Not feasible" in verdict(2000)


def test_typing_sites():
    source, destination = "site.source.coordinates", "site.destination.coordinates"
    near = [typing(source, "47.5N 11.3E"), typing(destination, "47.5, 11.4")]
    outcome = perform("", [*near, typing("path.distance_km", 30), typing(source, "north")])
    assert outcome.workspace.scenario.path.distance_km == pytest.approx(7.53, abs=0.01)
    assert "set by the sites' coordinates" in outcome.field_errors["path.distance_km"]
    assert outcome.field_errors[source].startswith("Coordinates must be a latitude and a longitude")
    moved = perform("", [*near, typing(source, "33S 70W")]).workspace.scenario.site
    assert (moved.source.coordinates, moved.destination.coordinates) == ((-33, -70), None)


def test_the_server_refuses_a_large_upload_by_its_stated_size():
    client, kind = create_app().server.test_client(), "application/octet-stream"
    assert client.post("/upload", data=bytes(2_000_000), content_type=kind).json["upload"]
    too_large = {"CONTENT_LENGTH": str(MAX_FILE_BYTES + 1)}
    refusal = client.post("/upload", data=b"a", content_type=kind, environ_overrides=too_large)
    assert (refusal.status_code, "200 MB" in refusal.json["error"]) == (413, True)
    assert client.post("/upload", data=b"a", content_type="text/plain").status_code == 415


@pytest.mark.parametrize("key_of", [search_key, plan_key, fixes_key])
def test_renaming_a_site_keeps_finished_work(key_of):
    key = key_of(Workspace(located()))
    assert key_of(Workspace(located().replace({"site.source.name": "Town"}))) == key
    assert key_of(Workspace(located().replace({"site.source.mast_m": 20}))) != key
