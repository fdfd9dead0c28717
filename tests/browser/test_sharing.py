"""Links, files and exports."""

import json
import re
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tools.dashboard import serving

TWO_RELAYS = {
    "path": {"relays": 2, "distance_km": 25, "relay_spacing_km": 6.5},
    "uplink": {"rx": {"nx": 10}},
    "downlink": {"tx": {"nx": 10}},
}


def test_a_share_link_restores_everything_for_another_user(visit):
    sender = visit()
    sender.page.click("#pin")
    sender.page.click("#link-ground")
    sender.box("path.orbit_centre_km").fill("10")
    sender.page.click("#share")  # without Enter: the typed value must still be in the link
    link = sender.page.locator("#share-link").input_value()
    assert link == sender.page.url

    reader = visit(link)
    reader.shows("1.4e-3", "Pinned: 7.13 bit/s/Hz")
    expect(reader.page.locator("#link-ground")).not_to_be_checked()


def test_a_damaged_link_keeps_the_last_good_scenario(explorer):
    explorer.type("path.orbit_centre_km", "10")
    explorer.page.wait_for_url("**/?s=*")
    explorer.page.goto(explorer.page.url[:-9])
    expect(explorer.notice).to_contain_text("damaged or truncated")
    explorer.shows("1.4e-3")


def test_save_and_reopen(explorer):
    explorer.open_file(json.dumps(TWO_RELAYS).encode("utf-16"))
    explorer.shows("6.56 bit/s/Hz", "2.4e-4")
    name, saved = explorer.download("#save")
    assert re.fullmatch(r"backhaul-25km-2uav-70GHz-[0-9a-f]{8}\.json", name)
    assert json.loads(saved)["crosslink"]["tx"]["nx"] == 10
    explorer.page.click("#reset")
    explorer.shows("7.13 bit/s/Hz")
    explorer.open_file(saved)
    explorer.shows("6.56 bit/s/Hz", "2.4e-4")
    expect(explorer.box("path.relay_spacing_km")).to_have_value("6.5")


def test_a_bad_file_is_explained_and_changes_nothing(explorer):
    explorer.type("path.orbit_centre_km", "10")
    for data, message in (
        (b'{\n"radio" {}}', "line 2"),
        (b'{"path": {"relay": 2}}', "did you mean path.relays?"),
        (b'{"version": 3}', "version 3 is newer"),
        (b"", "empty"),
    ):
        explorer.open_file(data, name="<i>plan.json")
        expect(explorer.notice).to_contain_text(message)
        expect(explorer.notice).to_contain_text("<i>plan.json")
        explorer.shows("1.4e-3")


def test_exports(explorer):
    name, table = explorer.download("#csv")
    assert name.endswith("-curves.csv")
    assert table.startswith(b"sweep,orbit_angle_deg,uplink_length_km")
    name, picture = explorer.download("#feasible-region-card button:text('PNG')")
    assert name.endswith("-feasible-region.png")
    assert picture.startswith(b"\x89PNG")
    _, drawing = explorer.download("#outage-vs-angle-card button:text('SVG')")
    assert b"Outage round the orbit" in drawing
    assert b"End to end" in drawing


def test_a_stopped_server_is_announced_and_no_change_is_lost(visit):
    with serving() as address:
        explorer = visit(address)
    explorer.type("path.orbit_centre_km", "10")
    expect(explorer.notice).to_contain_text("results are out of date")
    with serving(port=urlsplit(address).port):
        explorer.shows("1.4e-3")
        expect(explorer.notice).to_have_count(0)
        explorer.page.close()  # before the server goes again, under a request in flight
    refusals = ("ERR_CONNECTION_REFUSED", "server did not respond")
    explorer.console_errors = [
        error for error in explorer.console_errors if not any(text in error for text in refusals)
    ]
