"""Takes the manual's pictures."""

import os
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from callbacks.settings import FOLDER_SETTING
from tools.browser import launch_chromium, wait_until_drawn
from tools.dashboard import ROOT, serving

if __name__ == "__main__":
    with (
        TemporaryDirectory() as folder,
        serving(env=os.environ | {FOLDER_SETTING: folder}) as address,
        sync_playwright() as driver,
    ):
        page = launch_chromium(driver).new_page(viewport={"width": 1440, "height": 900})
        page.goto(address)
        page.locator(".mark.best").wait_for()
        wait_until_drawn(page)
        page.screenshot(path=ROOT / "docs" / "explore.png")
        page.get_by_role("link", name="Design").click()
        page.click("#search")
        page.locator("#apply").wait_for()
        wait_until_drawn(page)
        page.screenshot(path=ROOT / "docs" / "design.png")
        page.get_by_role("link", name="Plan").click()
        page.click("#sample-terrain")
        page.get_by_role("button", name="Close", exact=True).click()
        page.locator(".map-shadow").first.wait_for()
        page.wait_for_load_state("networkidle")
        wait_until_drawn(page)
        page.screenshot(path=ROOT / "docs" / "plan.png")
