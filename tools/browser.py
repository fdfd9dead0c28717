"""Finds the browsers for the tests. Run as a module, it installs those that are missing."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import Browser, Page, Playwright, sync_playwright

from tools import packages

BROWSER_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
IS_DRAWN = """() => document.body.dataset.idle === "true" &&
  [...document.querySelectorAll(".plot")].every(
    (plot) => !plot.clientWidth || plot.firstChild.layout?.width === plot.clientWidth)"""


def find_chromium(playwright: Playwright) -> str | None:
    """Return the browser named by BACKHAUL_CHROMIUM, or on PATH, or Playwright's own."""
    candidates = [
        os.environ.get("BACKHAUL_CHROMIUM"),
        *map(shutil.which, BROWSER_NAMES),
        playwright.chromium.executable_path,
    ]
    return next((path for path in candidates if path and Path(path).exists()), None)


def find_firefox() -> str | None:
    """Return the browser named by BACKHAUL_FIREFOX, or on PATH."""
    named = os.environ.get("BACKHAUL_FIREFOX")
    return named or shutil.which("firefox-esr") or shutil.which("firefox")


def launch_chromium(playwright: Playwright) -> Browser:
    """Start a headless browser."""
    return playwright.chromium.launch(executable_path=find_chromium(playwright))


def wait_until_drawn(page: Page) -> None:
    """Wait until no request is pending and every chart in view is painted at its card's size."""
    page.wait_for_function(IS_DRAWN)
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")


def _install() -> None:
    # Ubuntu's package is only a pointer to a snap, so Debian alone installs through apt.
    if packages.is_root() and packages.is_debian():
        packages.install("chromium", "fonts-liberation")
    else:
        libraries = ["--with-deps"] if packages.is_root() else []
        command = [sys.executable, "-m", "playwright", "install", *libraries, "chromium"]
        subprocess.run(command, check=True)


if __name__ == "__main__":
    with sync_playwright() as driver:
        if find_chromium(driver) is None:
            _install()
        if find_firefox() is None:
            packages.install("firefox-esr" if packages.is_debian() else "firefox")
        print("Browsers:", find_chromium(driver), find_firefox())
