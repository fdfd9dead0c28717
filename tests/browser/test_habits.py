"""Redo and its keys, the search box, the phone's menu, and a class at a projector."""

import pytest
from playwright.sync_api import expect


def test_undo_and_redo_by_their_keys(explorer):
    page, box = explorer.page, explorer.box("radio.frequency_ghz")
    for value in ("71", "72"):
        explorer.type("radio.frequency_ghz", value)
        explorer.settle()
    for keys, value in (("z", "71"), ("z", "70"), ("Shift+Z", "71"), ("y", "72"), ("z", "71")):
        page.keyboard.press(f"Control+{keys}")
        expect(box).to_have_value(value)
    explorer.type("path.uav_height_km", "3.5")
    expect(page.locator("#redo")).to_be_disabled()
    box.press_sequentially("9")
    box.press("Control+z")  # text that is being typed has the browser's own Undo
    explorer.settle()
    expect(explorer.box("path.uav_height_km")).to_have_value("3.5")


@pytest.mark.parametrize(
    ("query", "focused", "notice"),
    [
        ("ceiling", "flight.ceiling_km", ""),
        ("altitude", "path.uav_height_km", ""),
        ("tx power", "uplink.power_w", ""),
        ("290 K", "radio.noise_figure_db", ""),
        ("source jitter y", "uplink.tx.sigma_y_deg", ""),
        ("relay spacing", "path.relays", "applies with two or more relays"),
        ("dish diameter uav uplink", "uplink.rx.type", "applies to another type of antenna"),
        ("destination elements", "link-ground", "Untick Linked"),
    ],
)
def test_the_search_box_unfolds_a_parameter_or_what_it_depends_on(explorer, query, focused, notice):
    explorer.type("find-parameter", query)
    expect(explorer.box(focused)).to_be_focused()
    expect(explorer.box(focused)).to_be_in_viewport()
    if notice:
        expect(explorer.notice).to_contain_text(notice)


def test_a_phone_shows_the_verdict_a_chart_and_two_sliders_at_once(visit):
    phone = visit(width=390, height=664)  # what a browser's bars leave of 844
    page = phone.page
    for part in (page.locator(".badge"), page.locator("#outage-vs-angle")):
        expect(part).to_be_in_viewport(ratio=1)
    for key in ("uplink.rx.nx", "uplink.rx.ny"):
        expect(phone.slider(key)).to_be_in_viewport(ratio=1)
    expect(page.locator(".checks")).to_be_hidden()
    page.click("#verdict-details")
    expect(page.locator(".checks")).to_be_visible()
    page.click("#menu")
    page.select_option("#preset", "e-band")
    phone.shows("on average")
    expect(page.locator("#preset")).to_be_hidden()


def test_a_class_predicts_before_it_sees_and_steps_through_the_charts(visit, address):
    user = visit(f"{address}learn?view=where", 1280, 720)
    page, first, second = user.page, user.page.locator("#view-0"), user.page.locator("#view-1")
    page.click("#presenting")
    expect(first).to_be_hidden()
    expect(page.locator("#view-0-card")).to_contain_text("Make your prediction")
    page.get_by_role("button", name="half way").click()
    expect(first).to_be_in_viewport(ratio=1)
    expect(second).to_be_hidden()
    page.keyboard.press("PageDown")
    expect(second).to_be_in_viewport(ratio=1)
    expect(first).to_be_hidden()
    page.click("#restart-lesson")
    expect(second).to_be_hidden()
