"""Planning on the map, with a stand-in for the terrain and street servers."""

import os

import pytest
from playwright.sync_api import expect

from tools.dashboard import serving
from tools.terrain_server import TerrainServer

pytestmark = pytest.mark.xdist_group("map")


@pytest.fixture(scope="module")
def stand_in():
    with TerrainServer() as server:
        settings = {"BACKHAUL_DEM_URL": server.url, "BACKHAUL_TILE_URL": server.street_url}
        with serving(env=os.environ | settings | {"no_proxy": "127.0.0.1"}) as server.dashboard:
            yield server


def click_map(user, right_px, down_px):
    frame = user.page.locator("#plan-map.leaflet-container").bounding_box()
    user.page.mouse.click(
        frame["x"] + frame["width"] / 2 + right_px, frame["y"] + frame["height"] / 2 + down_px
    )
    user.settle()


def drag_site(user, end, right_px):
    marker = user.page.locator(f".map-{end}").bounding_box()
    x, y = marker["x"] + marker["width"] / 2, marker["y"] + marker["height"] / 2
    user.page.mouse.move(x, y)
    user.page.mouse.down()
    user.page.mouse.move(x + right_px, y, steps=5)
    user.page.mouse.up()


def place_of(user, end):
    return [float(each) for each in user.box(f"site.{end}.coordinates").input_value().split(",")]


def test_two_clicks_and_fetched_terrain_give_a_ready_plan(visit, stand_in):
    user = visit(f"{stand_in.dashboard}plan")
    page = user.page
    expect(page.locator(".leaflet-outlines-pane canvas")).to_be_visible()
    expect(page.locator(".leaflet-control-scale")).to_contain_text("km")
    click_map(user, 0, -75)
    expect(page.locator(".map-prompt")).to_contain_text("destination")
    click_map(user, 160, 0)
    source, destination = place_of(user, "source"), place_of(user, "destination")
    # At zoom 10 the world is 262,144 pixels wide.
    assert destination == pytest.approx([source[0], source[1] + 160 * 360 / 262_144], abs=0.003)
    user.shows("No terrain is loaded")
    assert stand_in.requests == []

    page.click("#fetch-terrain")
    page.click("#drop-elevations", timeout=60_000)
    page.click("#find-plan")
    expect(page.locator("#plan-finding")).to_contain_text("Plan: ", timeout=60_000)
    user.shows("✔ Ready")
    expect(page.locator(".leaflet-control-attribution")).to_contain_text("© DLR e.V.")
    expect(page.locator(".leaflet-hillshade-pane .leaflet-tile-loaded").first).to_be_visible()

    user.type("site.destination.coordinates", f"geo:{source[0] + 0.4},{source[1]}")
    expect(user.notice).to_contain_text("outside the terrain")
    expect(user.verdict).not_to_contain_text("✔ Ready")


def test_a_fetch_can_be_cancelled_and_a_failure_says_why(visit, stand_in, monkeypatch):
    user = visit(f"{stand_in.dashboard}site")
    user.type("site.source.coordinates", "33.4S 70.6W")
    user.type("site.destination.coordinates", "33.5S 70.45W")
    monkeypatch.setattr(stand_in, "fault", lambda *_: "silent")
    user.page.click("#fetch-terrain")
    expect(user.page.locator("#fetch-job")).to_contain_text("Asking for terrain")
    user.page.get_by_role("button", name="Cancel").click()
    monkeypatch.setattr(stand_in, "fault", lambda *_: 403)
    user.page.click("#fetch-terrain")
    expect(user.page.locator("#fetch-failure")).to_contain_text("answered 403")
    expect(user.page.locator("#terrain-summary")).to_contain_text("No terrain")


def test_street_tiles_come_only_when_asked_for_and_learn_no_scenario(visit, stand_in):
    stand_in.requests.clear()
    user = visit(f"{stand_in.dashboard}plan")
    user.page.click("#sample-terrain")
    expect(user.page.locator(".map-source")).to_be_visible()
    assert stand_in.requests == []
    user.page.check("#street-tiles")
    expect(user.page.locator(".leaflet-streets-pane .leaflet-tile-loaded").first).to_be_visible()
    expect(user.page.locator(".leaflet-control-attribution")).to_contain_text("OpenStreetMap")
    user.page.uncheck("#street-tiles")
    assert {headers["Referer"] for _, headers in list(stand_in.requests)} == {stand_in.dashboard}
    user.outside_requests[:] = [url for url in user.outside_requests if "/streets/" not in url]
    user.page.wait_for_load_state("networkidle")


def test_the_example_is_ready_and_a_site_dragged_into_the_shade_is_not(visit, address):
    user = visit(f"{address}plan")
    expect(user.page.locator("#fetch-terrain, #street-tiles")).to_have_count(0)  # turned off
    user.page.click("#sample-terrain")
    user.shows("✔ Ready")
    user.type("site.destination.name", "<img src=x>")
    expect(user.page.locator("#plan-map")).to_contain_text("<img src=x>")
    expect(user.page.locator(".map-shadow")).to_have_count(2)
    expect(user.page.locator(".map-obstacle")).to_be_visible()
    drag_site(user, "destination", -40)
    user.shows("No line of sight")
    assert place_of(user, "destination")[1] < -29.9
    user.page.click("#remove-terrain")
    expect(user.box("site.source.coordinates")).to_have_value("")


def test_the_obstacles_label_gives_way_to_the_others(visit, address):
    page = visit(f"{address}plan").page
    page.click("#sample-terrain")
    expect(page.locator(".map-label.obstacle")).to_be_visible()
    for _ in range(3):  # the obstacle is then beside the orbit
        page.click(".leaflet-control-zoom-out")
    expect(page.locator(".map-label.obstacle")).to_be_hidden()
    expect(page.locator(".map-obstacle")).to_be_visible()
