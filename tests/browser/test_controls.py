"""Expected figures are the reference cases in tests/data/cases.json, as the page rounds them."""

import pytest
from playwright.sync_api import expect

from layouts.explore import CHARTS


def test_the_default_is_feasible_and_fits_the_screen(explorer):
    explorer.shows("✔ Ready", "7.13 bit/s/Hz", "713 Mbit/s", "6.0e-4", "Link margin 1.3 dB")
    for name in CHARTS:
        expect(explorer.page.locator(f"#{name} .main-svg").first).to_be_in_viewport(ratio=1)
    expect(explorer.slider("radio.frequency_ghz")).to_be_in_viewport(ratio=1)
    expect(explorer.page.locator('[data-field="path.uav_height_km"]')).to_contain_text("assumed")
    explorer.page.get_by_text("Link budget for each hop").click()
    expect(explorer.page.get_by_role("row", name="Aligned SNR")).to_contain_text("21.822.2")


def test_charts_follow_a_drag_on_still_axes(explorer):
    explorer.grip("uplink.rx.nx")
    explorer.slide("uplink.rx.nx", 18)
    explorer.shows("Not feasible", "2.5e-2")
    before = explorer.ranges("outage-vs-angle")  # opened once, as the curve left it
    explorer.slide("uplink.rx.nx", 6)
    explorer.shows("✔ Ready", "6.38 bit/s/Hz", "3.0e-10")
    expect(explorer.page.locator("#capacity-vs-angle")).to_contain_text("mean 6.38")
    assert explorer.ranges("outage-vs-angle") == before

    explorer.page.mouse.up()
    explorer.page.wait_for_function(
        "document.querySelector('#outage-vs-angle .js-plotly-plot').layout.yaxis.range[0] < -10"
    )
    expect(explorer.box("uplink.rx.nx")).to_have_value("6")


def test_a_slow_server_gets_one_request_at_a_time_and_the_last_value(explorer):
    held = []
    explorer.page.route("**/_dash-update-component*", lambda route: held.append(route))
    with explorer.page.expect_request("**/_dash-update-component*"):
        explorer.slider("uplink.rx.nx").press("ArrowRight")
    for _ in range(5):
        explorer.page.keyboard.press("ArrowRight")
    expect(explorer.box("uplink.rx.nx")).to_have_value("18")
    # A repeat by the watchdog would carry the same value.
    sent = {
        route.request.post_data_json["inputs"][0]["value"]["actions"][0]["value"] for route in held
    }
    assert sent == {13}
    for route in held:
        route.continue_()
    explorer.page.unroute_all()
    explorer.shows("2.5e-2")


def test_typed_values(explorer):
    explorer.type("path.uav_height_km", "2,0")
    explorer.shows("The UAV is 436 m too low", "7.8e-4")
    explorer.type("path.uav_height_km", "2,5")
    expect(explorer.box("path.uav_height_km")).to_have_value("2.5")
    explorer.type("uplink.rx.nx", "250")
    expect(explorer.slider("uplink.rx.nx")).to_have_value("250")


def test_a_bad_value_is_explained_and_changes_nothing(explorer):
    explorer.type("radio.frequency_ghz", "<b>400")
    alert = explorer.page.get_by_role("alert")
    expect(alert).to_contain_text('from 1 to 350 GHz, not "<b>400"')
    expect(explorer.box("radio.frequency_ghz")).to_have_value("<b>400")
    explorer.shows("7.13 bit/s/Hz")
    explorer.box("radio.frequency_ghz").press("Escape")
    expect(alert).to_have_count(0)
    expect(explorer.box("radio.frequency_ghz")).to_have_value("70")


def test_a_click_on_the_map_moves_the_design_each_time(explorer):
    for _ in range(2):
        explorer.click_point("feasible-region", 10, 3)
        explorer.shows("Not feasible", "1.4e-3", "Limiting hop: downlink")
        expect(explorer.box("path.orbit_centre_km")).to_have_value("10")
        explorer.page.click("#reset")
        explorer.shows("7.13 bit/s/Hz")
        expect(explorer.page.locator("#capacity-vs-angle")).to_contain_text("mean 7.13")


def test_adding_a_relay_respaces_says_so_and_can_be_undone(explorer):
    expect(explorer.box("crosslink.tx.nx")).to_be_hidden()
    explorer.type("path.relays", "2")
    expect(explorer.notice).to_contain_text("Re-spaced")
    expect(explorer.box("path.relay_spacing_km")).to_have_value("4.4")
    expect(explorer.box("crosslink.tx.nx")).to_be_visible()
    explorer.notice.get_by_role("button", name="Undo").click()
    expect(explorer.box("path.orbit_centre_km")).to_have_value("12")
    explorer.shows("7.13 bit/s/Hz")


def test_dragging_back_undoes_respacing(explorer):
    explorer.grip("path.relays")
    explorer.slide("path.relays", 5)
    expect(explorer.notice).to_contain_text("Re-spaced")
    explorer.slide("path.relays", 1)
    explorer.page.mouse.up()
    explorer.shows("7.13 bit/s/Hz")
    expect(explorer.notice).to_have_count(0)


def test_arrow_keys_there_and_back_change_nothing(explorer):
    explorer.type("uplink.rx.ny", "100")
    expect(explorer.slider("uplink.rx.ny")).to_have_value("100")
    for key, first, back, between in (
        ("path.relays", "ArrowRight", "ArrowLeft", "8.8 km"),
        ("uplink.rx.ny", "ArrowLeft", "ArrowRight", None),
    ):
        start = explorer.box(key).input_value()
        explorer.slider(key).press(first)
        expect(explorer.box(key)).not_to_have_value(start)
        if between:
            expect(explorer.notice).to_contain_text(between)
        explorer.slider(key).press(back)
        expect(explorer.box(key)).to_have_value(start)
        expect(explorer.box("path.orbit_centre_km")).to_have_value("12")


def test_undo_walks_back_through_every_change(explorer):
    expect(explorer.page.locator("#undo")).to_be_disabled()
    explorer.grip("uplink.rx.nx")
    for value, outage in ((6, "3.0e-10"), (18, "2.5e-2")):
        explorer.slide("uplink.rx.nx", value)
        explorer.shows(outage)
    explorer.page.mouse.up()
    explorer.page.dblclick("#reset")
    explorer.shows("6.0e-4")
    for outage in ("2.5e-2", "6.0e-4"):
        explorer.page.click("#undo")
        explorer.shows(outage)
    expect(explorer.page.locator("#undo")).to_be_disabled()


def test_a_refusal_goes_when_its_range_changes(explorer):
    explorer.type("path.orbit_centre_km", "20")
    expect(explorer.page.get_by_role("alert")).to_contain_text("from 0 to 17 km")
    explorer.type("path.distance_km", "30")
    expect(explorer.page.get_by_role("alert")).to_have_count(0)
    expect(explorer.box("path.orbit_centre_km")).to_have_value("12")


def test_unlinked_antennas_move_apart(explorer):
    explorer.page.click("#link-uav")
    explorer.type("downlink.tx.nx", "18")
    explorer.shows("Limiting hop: downlink", "1.5e-2")
    expect(explorer.box("uplink.rx.nx")).to_have_value("12")
    explorer.page.click("#link-uav")
    explorer.shows("7.13 bit/s/Hz")


def test_a_preset_beside_pinned_curves(explorer):
    explorer.page.click("#pin")
    explorer.page.select_option("#preset", "paper-one-relay")
    explorer.shows("5.35 bit/s/Hz", "4.9e-4", "Pinned: 7.13 bit/s/Hz")
    expect(explorer.page.locator("#outage-vs-angle .scatter")).to_have_count(6)
    pinned = "Math.max(...plot.data.findLast(line => line.name === 'Pinned').y)"
    assert explorer.chart("outage-vs-angle", pinned) == pytest.approx(6.0247e-4, rel=0.05)
    explorer.page.click("#unpin")
    expect(explorer.page.locator("#outage-vs-angle .scatter")).to_have_count(3)


def test_a_phone_keeps_a_chart_in_view_and_never_scrolls_sideways(visit):
    phone = visit(width=390, height=844)
    phone.page.get_by_role("button", name="Feasible region", exact=True).click()
    phone.type("radio.frequency_ghz", "60")
    phone.shows("Not feasible", "77% above")
    expect(phone.page.get_by_text("No orbit on this map is feasible")).to_be_in_viewport()
    expect(phone.page.get_by_text("Not feasible")).to_be_in_viewport()
    expect(phone.page.locator("#outage-vs-angle")).to_be_hidden()
    assert phone.page.evaluate("document.documentElement.scrollWidth") == 390
