"""Takes the manual's pictures."""

from playwright.sync_api import sync_playwright

from tools.browser import launch_chromium
from tools.dashboard import ROOT, serving

if __name__ == "__main__":
    with serving() as address, sync_playwright() as driver:
        page = launch_chromium(driver).new_page(viewport={"width": 1440, "height": 900})
        page.goto(address)
        page.get_by_text("this design").wait_for()
        page.wait_for_timeout(1000)
        page.screenshot(path=ROOT / "docs" / "explore.png")
        page.get_by_role("link", name="Design").click()
        page.click("#search")
        page.locator("#apply").wait_for()
        page.wait_for_timeout(1000)
        page.screenshot(path=ROOT / "docs" / "design.png")
