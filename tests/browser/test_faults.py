"""The page never sticks, and names the true cause."""

import pytest
from playwright.sync_api import expect

from backhaul_core import Scenario
from callbacks.actions import token_of
from callbacks.storage.job_store import JobStore
from callbacks.storage.redis_store import RedisStore
from callbacks.workspace import Workspace, encode_link
from tests.browser.test_design import finding
from tests.browser.test_hosting import searching, stage
from tests.faults import LONG_SEARCH, full_disk
from tests.test_terrain_storage import over_ridge
from tools.cluster import RedisServer, WebServer

pytestmark = pytest.mark.xdist_group("browser faults")


@pytest.fixture(scope="module")
def server():
    with WebServer({"BACKHAUL_MAX_JOBS": "1"}) as running:
        yield running


def leave(*users):
    """A request that fails is logged by the browser and by Dash. Nothing else may be."""
    for user in users:
        user.page.goto("about:blank")
        expected = ("Failed to load resource", "Callback failed", "Failed to fetch")
        user.console_errors[:] = [
            each for each in user.console_errors if not any(map(each.__contains__, expected))
        ]


def test_a_search_that_a_restart_cuts_off_says_so_and_can_run_again(server, visit):
    user = searching(visit, server.address, LONG_SEARCH)
    stage(user).to_contain_text("Computing pointing loss")
    server.kill()
    server.start()
    finding(user).to_contain_text("before it was done. Try again.")
    user.page.click("#search")
    stage(user).to_contain_text("Computing pointing loss")
    user.page.get_by_role("button", name="Cancel").click()
    finding(user).to_contain_text("cancelled")
    leave(user)


def test_a_full_disk_is_named_for_a_search_and_an_upload(server, visit):
    user = searching(visit, server.address, LONG_SEARCH)
    stage(user).to_contain_text("Computing pointing loss")
    with full_disk(server):
        finding(user).to_contain_text("The server's disk is full. Try again.")
        user.open_file(b" " * 5_000_000)  # the server hangs up on this one
        expect(user.notice).to_contain_text("the server's disk is full")
        user.type("path.uav_height_km", "2")
        user.shows("too low")
    user.open_file(Scenario().model_dump_json().encode() + b" " * 5_000_000)
    expect(user.notice).to_contain_text("Opened")
    leave(user)


def test_waiting_users_see_their_places_and_start_in_order(server, visit):
    users = []
    for distance_km, text in (
        (17.1, "Computing pointing loss"),
        (17.2, "Yours starts when one ends"),
        (17.3, "Yours is number 2 in the queue"),
    ):
        changes = LONG_SEARCH | {"path.distance_km": distance_km}
        users.append(searching(visit, server.address, changes))
        stage(users[-1]).to_contain_text(text)
    users[0].page.get_by_role("button", name="Cancel").click()
    stage(users[1]).to_contain_text("Computing pointing loss")
    stage(users[2]).to_contain_text("Yours starts when one ends")
    leave(*users)


def test_a_terrain_link_works_while_redis_is_away_and_gets_its_terrain_after(visit, tmp_path):
    with RedisServer() as redis, WebServer({"BACKHAUL_REDIS_URL": redis.url}) as server:
        other_machine = JobStore(tmp_path, RedisStore(redis.url))
        workspace = over_ridge(other_machine).workspace
        redis.kill()
        user = visit(f"{server.address}?s={token_of(workspace)}")
        expect(user.notice).to_contain_text("terrain storage is not responding")
        user.type("radio.frequency_ghz", "28")
        user.shows("Not confirmed")
        redis.start()
        other_machine.terrains.keep_shared()
        expect(user.notice).not_to_be_visible()
        expect(user.box("radio.frequency_ghz")).to_have_value("28")
        user.go("Plan")
        expect(user.page.locator("#terrain-summary")).to_contain_text("a.csv")
        leave(user)


def test_a_first_request_that_fails_leaves_a_working_page_and_the_link(visit, address):
    def spoil_link(route):
        body = route.request.post_data.replace('"type":"link"', '"type":"unknown"')
        route.continue_(post_data=body)

    link = f"{address}?s={encode_link(Workspace(Scenario(path={'distance_km': 18})))}"
    user = visit()
    user.page.route("**/_dash-update-component*", spoil_link)
    user.page.goto(link)
    user.shows("7.13 bit/s/Hz")
    expect(user.notice).to_contain_text("failed to open this link")
    assert user.page.url == link
    user.type("path.uav_height_km", "1")
    user.shows("too low")
