"""Every view at a desk, on a projector and on a phone."""

from pathlib import Path

import pytest

from layouts.shell import PAGES

FAULTS = Path(__file__).with_name("layout_faults.js").read_text(encoding="utf-8").rstrip("\n;")
SCREENS = {"desk": (1440, 900), "projector": (1280, 720), "phone": (390, 844)}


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
    if user.page.locator("body[data-page=plan]").count():
        user.page.click("#sample-terrain")
        user.page.locator("#notice .close").click()
        user.page.locator(".step[open] > summary").first.click()
    if screen == "projector":
        user.page.click("#presenting")
    user.settle()
    return user


@pytest.mark.parametrize("screen", SCREENS)
@pytest.mark.parametrize("name", PAGES)
def test_no_chart_is_clipped_and_no_control_hidden(visit, address, name, screen):
    user = open_on(visit, address + name, screen)
    faults = {view: user.page.evaluate(FAULTS, screen == "projector") for view in every_view(user)}
    assert {view: found for view, found in faults.items() if found} == {}


def test_the_check_finds_a_covered_control_and_a_clipped_label(explorer):
    explorer.page.add_style_tag(
        content="#save { margin-right: -60px } #side-view > div { translate: 0 30px }"
    )
    faults = explorer.page.evaluate(FAULTS, False)
    assert "save is hidden by csv" in faults
    assert "side-view clips “Distance from source (km)”" in faults
