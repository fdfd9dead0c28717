"""From a flight log to a new verdict."""

import os
from pathlib import Path

from playwright.sync_api import expect

from callbacks.settings import FOLDER_SETTING
from tools.cluster import wait_until
from tools.log_files import csv_log, swaying, ulog

BANDWIDTH, JITTER = "flight.tracking_bandwidth_hz", "uplink.rx.sigma_y_deg"


def load_log(user, name, data):
    with user.page.expect_file_chooser() as chooser:
        user.page.click("#load-log")
    chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": data})


def test_a_log_is_loaded_and_its_values_change_the_verdict(visit, address):
    user = visit(f"{address}site?view=log")
    page, panel = user.page, user.page.locator("#flight-log")
    user.shows("✔ Ready")
    load_log(user, "sway.ulg", ulog(swaying(90, amplitude_deg=13), take_off_s=20))
    expect(panel).to_contain_text("With these values the design fails on outage")
    expect(user.box("log.from_s")).to_have_value("20")

    page.click("#use-log")
    user.shows("Not feasible")
    expect(page.locator("#use-log")).to_be_disabled()
    page.click("#notice-undo")
    user.shows("✔ Ready")

    load_log(user, "bare.csv", b"time,roll,pitch,yaw\n0,1,2,3\n")
    expect(panel).to_contain_text('Cannot read "bare.csv": line 1: the unit of "time" is unclear')
    user.tab("Replay", "SNR over a lap")
    expect(panel).to_contain_text("drop-outs, ")
    user.type(BANDWIDTH, "4")
    expect(panel).to_contain_text("no drop-outs")
    user.type("log.from_s", "0")
    expect(panel).to_contain_text("The aircraft was not flying")
    page.click("#steadiest")
    page.click("#use-log")
    expect(page.locator("#plan-form")).to_contain_text("measured jitter")
    report = user.download("#report")[1].decode()
    assert "from sway.ulg, 20 to 90 s, with a 4 Hz tracker" in report

    page.reload()
    expect(panel).to_contain_text("These values are in use")
    user.go("Explore")
    mark = page.locator(f'[data-field="{JITTER}"] .measured')
    expect(mark).to_have_text("measured")
    user.type(JITTER, "1")
    expect(mark).to_have_count(0)


def test_a_cancelled_log_is_deleted_from_the_server(visit, address):
    uploads = Path(os.environ[FOLDER_SETTING], "uploaded")
    user = visit(f"{address}site?view=log")
    page, before = user.page, set(uploads.glob("*"))

    def hold_the_job(route):
        if "log-request" not in route.request.post_data:
            route.continue_()

    page.route("**/_dash-update-component*", hold_the_job)
    load_log(user, "sway.csv", csv_log(swaying(30)))
    expect(page.locator("#log-job")).to_contain_text("Starting")
    (part,) = set(uploads.glob("*")) - before
    with page.expect_response(lambda response: "upload/delete" in response.url):
        page.locator("#log-job").get_by_role("button", name="Cancel").click()
    wait_until(lambda: not part.exists(), "the upload to go")
    expect(page.locator("#load-log")).to_have_text("Load a flight log")
