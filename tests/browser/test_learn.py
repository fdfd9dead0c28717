"""Lessons, and every page as a class and its devices meet it."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tools.browser import wait_until_drawn

PAGES = [
    "",
    "design",
    "design?view=curves",
    "models",
    "plan",
    "plan?view=log",
    "learn",
    "learn?view=orbit",
    "learn?view=figures&figure=Ir1",
]


def test_a_lesson_is_completed_by_keyboard_and_carried_over(visit, address):
    user = visit(f"{address}learn")
    page, challenge = user.page, user.page.locator("#challenge")
    page.get_by_role("button", name="rise").press("Enter")
    expect(page.locator("#prediction")).to_contain_text("The answer is “fall”.")
    expect(challenge).not_to_contain_text("Challenge met")
    page.locator("#lesson").get_by_role("slider", name="Elements in x").focus()
    for _ in range(12):
        page.keyboard.press("ArrowLeft")
    expect(challenge).to_contain_text("Challenge met")
    expect(visit(page.url).page.locator("#challenge")).to_contain_text("Challenge met")
    page.get_by_role("button", name="Next").press("Enter")
    expect(page.locator("#lesson h2")).to_have_text("Around the orbit")
    expect(page.get_by_role("button", name="Next")).to_be_focused()
    user.type("lesson-path.orbit_diameter_km", "6")
    expect(page.locator(".tabs")).to_contain_text("1 Beam ✔2 Orbit ✔")
    page.go_back()
    expect(page.locator("#prediction")).to_contain_text("The answer is “fall”.")
    page.locator("#lesson").get_by_role("slider", name="Elements in x").press("ArrowLeft")
    page.get_by_role("button", name="Open in Explore").press("Enter")
    expect(page.locator("body")).to_have_attribute("data-page", "explore")
    expect(user.box("uplink.rx.nx")).to_have_value("11")


def test_the_orbit_plays_without_the_server(visit, address):
    page, requests = visit(f"{address}learn?view=orbit").page, []
    page.wait_for_load_state("networkidle")
    page.on("request", lambda request: requests.append(request.url))
    page.get_by_role("button", name="Show it anyway").click()
    expect(page.locator(".limiting")).to_contain_text("Downlink")
    page.click("#play")
    expect(page.locator(".limiting")).to_contain_text("Uplink")
    page.locator("#orbit-angle").fill("180")
    expect(page.locator(".limiting")).to_contain_text("Uplink: 15.9 km")  # √(15.5² + 3.5²)
    assert requests == []


def test_a_chart_explains_itself_and_its_symbols(explorer):
    explorer.page.locator("#outage-vs-length-card .hint").focus()
    expect(explorer.page.get_by_role("tooltip")).to_contain_text("Uplink length: from the source")
    symbol = explorer.page.locator('[data-field="path.uav_height_km"] abbr')
    expect(symbol).to_have_attribute("title", "UAV height. Height of every orbit.")


@pytest.mark.parametrize("path", PAGES)
def test_axe_finds_nothing_serious_in_either_theme(visit, address, path):
    page = visit(address + path).page
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    for look in ("light", "dark"):
        if look == "dark":
            page.click("#dark")
            page.click("#presenting")
        wait_until_drawn(page)
        found = Axe().run(page).response["violations"]
        serious = [
            (each["id"], each["nodes"][0]["html"])
            for each in found
            if each["impact"] in ("serious", "critical")
        ]
        assert serious == [], look


@pytest.mark.parametrize(("width", "height"), [(390, 844), (820, 1180), (1024, 768)])
@pytest.mark.parametrize("path", ["", "design", "models", "learn?view=shake"])
def test_verdict_and_a_chart_stay_in_view_of_a_slider(visit, address, path, width, height):
    page = visit(address + path, width=width, height=height).page
    slider = (
        page.locator("#lesson" if "learn" in path else ".controls").get_by_role("slider").nth(2)
    )
    slider.focus()
    slider.press("ArrowRight")
    expect(slider).to_be_in_viewport()
    assert slider.evaluate("""slider => {
        const { x, y, width, height } = slider.getBoundingClientRect();
        return document.elementFromPoint(x + width / 2, y + height / 2) === slider;
    }""")
    expect(page.locator(".badge")).to_be_in_viewport()
    expect(page.locator("#view-0" if path else "#outage-vs-angle")).to_be_in_viewport(ratio=0.9)
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_no_chart_spills_sideways_even_while_it_is_first_drawn(visit, address):
    page = visit(f"{address}learn?view=shake", width=390, height=844).page
    page.add_init_script("""(function watch() {
        window.widest = Math.max(window.widest ?? 0, document.documentElement?.scrollWidth ?? 0);
        requestAnimationFrame(watch);
    })()""")
    page.reload()
    page.locator("#view-0 .xtitle").wait_for(state="attached")
    wait_until_drawn(page)
    assert page.evaluate("window.widest") == 390
    page.close()  # its script would run in later tests
