"""Searching, applying and clicking on the Design page.

Finished searches are kept by scenario, so each test that searches has a distance of its own.
"""

import re
import signal

import psutil
import pytest
from playwright.sync_api import expect

from backhaul_core import Scenario
from callbacks.workspace import Workspace, encode_link
from tests.faults import LONG_SEARCH
from tools.cluster import wait_until
from tools.dashboard import serving


@pytest.fixture
def design(visit, address):
    def open_with(changes, options="", **size):
        token = encode_link(Workspace(Scenario().replace(changes)))
        return visit(f"{address}design?{options}&s={token}", **size)

    return open_with


def finding(user):
    return expect(user.page.locator("#search-finding"))


def test_optimise_apply_and_undo(design):
    user = design({"path.orbit_centre_km": 8, "uplink.rx.nx": 17})
    user.shows("Not feasible")
    user.page.click("#search")
    finding(user).to_contain_text("The best design achieves 7.17 bit/s/Hz and is ready")
    user.shows("Not feasible")
    user.page.click("#apply")
    user.shows("✔ Ready", "7.17")
    expect(user.box("uplink.rx.nx")).to_have_value("12")
    expect(user.page.locator("#apply")).to_be_disabled()
    user.go("Explore")
    user.shows("✔ Ready", "7.17")
    user.page.go_back()
    user.page.click("#design-undo")
    user.shows("Not feasible")
    expect(user.box("uplink.rx.nx")).to_have_value("17")


def test_a_lock_holds_and_a_changed_scenario_drops_the_result(design):
    user = design({"path.distance_km": 17.5})
    user.page.locator('[data-lock="path.uav_height_km"]').click()
    user.page.click("#search")
    finding(user).to_contain_text("The best design achieves")
    height = user.page.locator("#comparison tr", has_text="UAV height").locator("td").nth(2)
    expect(height).to_have_text("3,000 m")
    user.type("radio.frequency_ghz", "80")
    finding(user).to_contain_text("changed since the search began")
    expect(height).to_have_text("–")
    expect(user.page.locator("#apply")).to_have_count(0)


def test_with_no_feasible_design_more_relays_are_offered(design):
    user = design({"path.distance_km": 40}, width=390, height=844)
    user.page.get_by_role("button", name="Best design", exact=True).click()
    user.page.click("#search")
    finding(user).to_contain_text("No design is ready within the limits. The closest one needs")
    expect(user.page.locator("#best-design .primary")).to_have_text("Use 2 relays")
    user.page.get_by_role("button", name="Use 2 relays").click()
    user.shows("✔ Ready")
    assert user.page.evaluate("document.documentElement.scrollWidth") <= 390
    expect(user.page.locator("#search-job progress")).to_have_attribute("value", re.compile("."))
    user.page.get_by_role("button", name="Cancel").click()  # the search that the offer started
    wait_until(lambda: not job_processes(), "the job to end")


def job_processes():
    """The server's jobs are children of its fork server."""
    family = psutil.Process().children(recursive=True)
    servers = {each.pid for each in family if each.is_running() and _forks_jobs(each)}
    return [each for each in family if each.pid in servers and each.ppid() in servers]


def _forks_jobs(process):
    try:
        return "forkserver" in " ".join(process.cmdline())
    except psutil.Error:
        return False


def test_sliders_stay_live_during_a_search_which_cancel_ends(design):
    user = design(LONG_SEARCH)
    user.page.click("#search")
    expect(user.page.locator("#search-job")).to_contain_text("Computing pointing loss")
    user.type("path.uav_height_km", "2")
    user.shows("436 m too low")
    (job,) = job_processes()
    user.page.get_by_role("button", name="Cancel").click()
    finding(user).to_contain_text("cancelled")
    job.wait(timeout=20)
    expect(user.page.locator("#search")).to_be_enabled()


def test_a_killed_search_says_so(design):
    user = design(LONG_SEARCH)
    user.page.click("#search")
    expect(user.page.locator("#search-job")).to_contain_text("Computing pointing loss")
    (job,) = job_processes()
    job.kill()
    finding(user).to_contain_text("stopped before it was done")
    expect(user.page.locator("#search")).to_be_enabled()


def test_a_server_that_stops_takes_its_search_with_it(visit):
    # A shell may have told this run to ignore Ctrl+C.
    with serving(preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as address:
        server = max(psutil.Process().children(), key=psutil.Process.create_time)
        user = visit(f"{address}design?s={encode_link(Workspace(Scenario().replace(LONG_SEARCH)))}")
        user.page.click("#search")
        expect(user.page.locator("#search-job")).to_contain_text("Computing pointing loss")
        user.page.close()
        (job,) = job_processes()
        server.send_signal(signal.SIGINT)
        assert psutil.wait_procs([server, job], timeout=15)[1] == []


def test_a_search_past_the_limit_is_refused(design):
    user = design({"search.uav_elements": [1, 200]})
    finding(user).to_contain_text("the limit is 5,000")
    expect(user.page.locator("#search")).to_be_disabled()


def test_every_view_is_clickable(design):
    user = design({})
    user.click_point("view-0", 1, 5)  # the columns and rows start 6, 8, 10
    expect(user.box("uplink.rx.nx")).to_have_value("8")
    expect(user.box("uplink.rx.ny")).to_have_value("16")

    user.tab("Curves", "Outage")
    top = user.chart("view-1", "plot.data.find(line => line.name.endsWith(' 10')).y[45]")
    user.click_point("view-1", 90, top)
    expect(user.box("uplink.rx.nx")).to_have_value("10")

    user.tab("Table", "Mean capacity")
    user.click_point("view-0", 5, 3)
    expect(user.box("path.orbit_centre_km")).to_have_value("13")
    expect(user.box("uplink.rx.nx")).to_have_value("12")

    user.tab("Reach", "Reach")
    user.page.wait_for_function("document.querySelector('#view-0 .js-plotly-plot').data[0].x")
    user.click_point("view-0", 3, user.chart("view-0", "plot.data[0].y[2]"))
    expect(user.box("path.relays")).to_have_value("3")
    user.shows("✔ Ready")

    user.tab("Jitter margin", "Worst outage")
    user.settle()
    user.click_point("view-1", 2, user.chart("view-1", "plot.data[0].y[plot.data[0].x.indexOf(2)]"))
    expect(user.box("uplink.rx.sigma_x_deg")).to_have_value("4")


def test_a_view_and_its_range_come_back_from_the_address(design, visit):
    user = design({}, "view=curves")
    user.page.select_option("#choose-vary", "radio.frequency_ghz")
    expect(user.page.locator("#finding")).to_contain_text("f = ")
    user.type("choose-vary-from", "999")
    expect(user.page.get_by_role("alert")).to_contain_text("from 1 to 350 GHz")
    user.type("choose-vary-from", "28")
    expect(user.page.locator("#finding")).to_contain_text("f = 28 GHz")
    expect(visit(user.page.url).page.locator("#finding")).to_contain_text("f = 28 GHz")
