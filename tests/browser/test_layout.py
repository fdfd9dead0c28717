"""Every view at a desk, on a projector and on a phone."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from backhaul_core import Scenario
from backhaul_core.scenario.presets import PRESETS
from callbacks.workspace import Workspace, encode_link
from layouts.shell import PAGES

FAULTS = Path(__file__).with_name("layout_faults.js").read_text(encoding="utf-8").rstrip("\n;")
SCREENS = {"desk": (1440, 900), "projector": (1280, 720), "phone": (390, 844)}
# Its verdict has a long cause, a fix and a caution.
FAILING = "?s=" + encode_link(Workspace(Scenario(radio={"frequency_ghz": 62})))
_CHAIN = {"path.distance_km": 60, "path.relays": 3, "weather.rain_mm_h": 4}
DISH_CHAIN = "?s=" + encode_link(Workspace(PRESETS["e-band"].scenario.replace(_CHAIN)))
_UNLIKE = {f"{hop}.tx.diameter_m": 0.21 for hop in ("uplink", "crosslink", "downlink")}
UNLINKED = "?s=" + encode_link(Workspace(PRESETS["e-band"].scenario.replace(_CHAIN | _UNLIKE)))


def each_of(buttons, user):
    """Click each button in turn. Without any, there is still one thing to look at."""
    for index in range(buttons.count()) or [None]:
        if index is not None:
            buttons.nth(index).click()
            user.settle()
        yield "" if index is None else buttons.nth(index).text_content()


def every_view(user):
    page = user.page
    for tab in each_of(page.locator(".tabs button"), user):
        if page.locator("#lesson.predicting").count():
            yield f"{tab}, before the prediction"
            page.locator("#prediction button").first.click()
            user.settle()
        for slide in each_of(page.locator(".chart-picker [aria-pressed]"), user):
            yield f"{tab} {slide}"


def open_on(visit, url, screen):
    user = visit(url, *SCREENS[screen])
    if url.endswith("plan"):
        user.page.click("#sample-terrain")
        user.page.locator("#notice .close").click()
    if screen == "projector":
        user.page.click("#presenting")
    user.settle()
    return user


@pytest.mark.parametrize(
    ("name", "query", "screen"),
    [
        *((name, "", screen) for name in PAGES for screen in SCREENS),
        *((name, FAILING, "projector") for name in PAGES if name != "learn"),
    ],
)
def test_no_chart_is_clipped_and_no_control_hidden(visit, address, name, query, screen):
    user = open_on(visit, address + name + query, screen)
    faults = {view: user.page.evaluate(FAULTS, screen == "projector") for view in every_view(user)}
    assert {view: found for view, found in faults.items() if found} == {}


def open_each(user, titles):
    """Open each fold in turn, and then each fold in it."""
    for title in titles.all():
        fold = title.locator("..")
        if fold.get_attribute("open") is None:
            title.click()
        yield title.text_content()
        yield from open_each(user, fold.locator("> .more > summary"))
        title.click()


@pytest.mark.parametrize("query", ["", FAILING, DISH_CHAIN], ids=["default", "failing", "chain"])
@pytest.mark.parametrize("name", ["plan", "explore"])
def test_each_section_of_the_controls_fits_a_projector(visit, address, name, query):
    user = open_on(visit, address + name + query, "projector")
    sections = user.page.locator(":is(.controls, #plan-form):visible .section > summary")
    if query != DISH_CHAIN:
        sections = sections.filter(has_not_text="Crosslink antennas")
    faults = {title: user.page.evaluate(FAULTS, True) for title in open_each(user, sections)}
    assert len(faults) >= 5
    assert {title: found[0] for title, found in faults.items() if found} == {}


def test_unlinked_antennas_take_turns_on_a_projector(visit, address):
    user = open_on(visit, address + UNLINKED, "projector")
    sections = user.page.locator(".controls .section > summary").filter(has_text="antennas")
    faults = {title: user.page.evaluate(FAULTS, True) for title in open_each(user, sections)}
    assert len(faults) == 3
    assert {title: found[0] for title, found in faults.items() if found} == {}
    sections.first.click()
    first, second = (user.box(f"{end}.diameter_m") for end in ("uplink.rx", "downlink.tx"))
    user.page.click("#other-uav")
    expect(second).to_have_value("0.21")
    expect(first).to_be_hidden()
    user.page.get_by_placeholder("Find a parameter").fill("uplink.rx.diameter")
    user.page.keyboard.press("Enter")
    expect(first).to_be_focused()


@pytest.mark.parametrize("name", ["explore", "design", "models"])
def test_a_failing_design_leaves_a_phone_a_chart_and_two_sliders(visit, address, name):
    page = open_on(visit, address + name + FAILING, "phone").page
    expect(page.locator("#fix-0")).to_be_in_viewport(ratio=1)
    expect(page.locator(".plot:visible")).to_be_in_viewport(ratio=1)
    bottoms = page.locator("[type=range]:visible").evaluate_all(
        "sliders => sliders.map(each => each.getBoundingClientRect().bottom)"
    )
    assert sorted(bottoms)[1] <= SCREENS["phone"][1]


def test_a_tall_headline_does_not_cover_a_phones_chart_buttons(visit):
    phone = visit(width=390, height=844)
    phone.page.click("#menu")
    phone.page.select_option("#preset", "e-band")
    phone.shows("on average")
    phone.slider("radio.frequency_ghz").scroll_into_view_if_needed()
    headline, charts = (
        phone.page.locator(each).bounding_box() for each in (".headline", ".charts")
    )
    assert headline["height"] > 58
    assert charts["y"] == pytest.approx(headline["y"] + headline["height"], abs=1)


def test_the_map_stays_under_the_pointer_when_a_caution_goes(visit, address):
    user = visit(address + FAILING)
    user.page.locator("#feasible-region").hover()
    before = user.page.locator("#feasible-region").bounding_box()
    user.type("radio.frequency_ghz", "70")
    expect(user.page.locator("#verdict .caution")).to_have_count(0)
    user.settle()
    assert user.page.locator("#feasible-region").bounding_box() == before


def test_the_check_finds_a_covered_control_and_a_clipped_label(explorer):
    explorer.page.add_style_tag(
        content="#save { margin-right: -60px } #side-view > div { translate: 0 30px }"
    )
    faults = explorer.page.evaluate(FAULTS, False)
    assert "save is hidden by csv" in faults
    assert "side-view clips “Distance from source (km)”" in faults
