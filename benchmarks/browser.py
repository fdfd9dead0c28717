"""Starting, and a drag over a slow network, in Chromium beside a bare Dash page."""

import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from playwright.sync_api import Browser, Locator, Page, sync_playwright

from benchmarks.report import heading, medians, row
from tools.browser import launch_chromium
from tools.dashboard import FROM_CHECKOUT, ROOT, serving

BARE_PAGE = (sys.executable, "-m", "benchmarks.bare_page")
CALLBACKS = "_dash-update-component"
STARTS, START_BUDGET_S = 5, 3
DRAG_STEPS, DRAG_STEP_MS, DELAY_MS = 100, 30, 300
FIRST_CHART = "document.querySelector('.scatterlayer .trace')"
# A chart counts as redrawn once the frame that shows it has been painted.
WATCH = """() => {
  window.redraws = [];
  const note = (chart) => redraws.push({ chart, at: performance.now() });
  document.querySelectorAll(".js-plotly-plot").forEach((plot, chart) =>
    plot.on("plotly_afterplot", () => requestAnimationFrame(() => setTimeout(note, 0, chart))));
}"""
AT_REST = "ms => redraws.length && performance.now() - redraws.at(-1).at > ms"
RECEIVED_KB = """performance.getEntries().reduce((sum, each) => sum + (each.transferSize ?? 0), 0)
  / 1000"""


@dataclass(frozen=True)
class Started:
    """A new server with its page open."""

    page: Page
    to_listening_s: float
    to_chart_s: float


@contextmanager
def started(browser: Browser, command: Sequence[str]) -> Iterator[Started]:
    """Start a server, and open its page with an empty browser cache."""
    with browser.new_context(viewport={"width": 1440, "height": 900}) as context:
        page = context.new_page()
        page.wait_for_timeout(1500)  # a new window keeps both cores busy for a while
        begun = time.perf_counter()
        with serving(command, cwd=ROOT) as address:
            listening = time.perf_counter()
            page.goto(address, wait_until="commit")
            page.wait_for_function(FIRST_CHART)
            yield Started(page, listening - begun, time.perf_counter() - begun)


def start_figures(browser: Browser, command: Sequence[str]) -> list[float]:
    """Return the seconds to the first chart, those of the page alone, and two visits' kB."""
    with started(browser, command) as run:
        page = run.page
        page.wait_for_load_state("networkidle")
        first_kb = page.evaluate(RECEIVED_KB)
        page.goto(page.url, wait_until="networkidle")
        page_s = run.to_chart_s - run.to_listening_s
        return [run.to_chart_s, page_s, first_kb, page.evaluate(RECEIVED_KB)]


def drag(thumb: Locator, track: Locator, start_share: float) -> tuple[int, int]:
    """Return the first chart's redraws during a drag over a slow network, and the most requests."""
    page, in_flight = thumb.page, [0]
    network = page.context.new_cdp_session(page)
    network.send("Network.enable")
    slow = {"offline": False, "latency": DELAY_MS, "downloadThroughput": -1, "uploadThroughput": -1}
    network.send("Network.emulateNetworkConditions", slow)
    page.on("request", lambda sent: in_flight.append(in_flight[-1] + (CALLBACKS in sent.url)))
    page.on("response", lambda got: in_flight.append(in_flight[-1] - (CALLBACKS in got.url)))
    frame = track.bounding_box()
    assert frame is not None
    left, y = frame["x"] + start_share * frame["width"], frame["y"] + frame["height"] / 2
    page.mouse.move(left, y)
    page.evaluate("redraws = []")
    page.mouse.down()
    for step in range(DRAG_STEPS):
        page.mouse.move(left + 0.7 * frame["width"] * step / DRAG_STEPS, y)
        page.wait_for_timeout(DRAG_STEP_MS)
    redraws = page.evaluate("redraws.filter(({ chart }) => chart === 0).length")
    page.mouse.up()
    page.wait_for_timeout(4 * DELAY_MS)
    page.wait_for_function(AT_REST, arg=3 * DELAY_MS, polling=100)
    return redraws, max(in_flight)


def _starts(browser: Browser) -> None:
    rounds = [
        start_figures(browser, FROM_CHECKOUT) + start_figures(browser, BARE_PAGE)
        for _ in range(STARTS)
    ]
    figures = medians(rounds)
    ours, bare = figures[:4], figures[4:]
    is_met = ours[0] <= START_BUDGET_S
    row("start of Python to first chart", ours[0], bare[0], "s", f"{START_BUDGET_S} s", is_met)
    row("  of which the page, with an empty cache", ours[1], bare[1], "s")
    row("received at a first visit", ours[2], bare[2], "kB")
    row("received at a second visit", ours[3], bare[3], "kB")


def _drags(page: Page, bare_page: Page) -> None:
    for each in (page, bare_page):
        each.wait_for_load_state("networkidle")
        each.evaluate(WATCH)
    bare_thumb = bare_page.locator("[role=slider]")
    slider = page.locator('[data-field="path.orbit_centre_km"] [type=range]')
    redraws, requests = drag(slider, slider, 0.2)
    bare_redraws, bare_requests = drag(bare_thumb, bare_page.locator(".dash-slider-root"), 0.2)
    centre_km = float(slider.input_value())
    shown_km = page.evaluate("document.querySelector('#feasible-region > div').data.at(-1).x[0]")
    is_met = redraws > 1 and shown_km == centre_km
    title = f"redraws in a drag, {DELAY_MS} ms of delay"
    row(title, redraws, bare_redraws, "", "moves, ends on its value", is_met)
    row("  most requests in flight", requests, bare_requests, "", "1", requests == 1)


def main() -> None:
    """Print medians of rounds in which the two pages take turns."""
    heading("In Chromium", "a Dash page that patches six four-line charts and computes nothing")
    with sync_playwright() as driver:
        browser = launch_chromium(driver)
        _starts(browser)
        with started(browser, FROM_CHECKOUT) as ours, started(browser, BARE_PAGE) as bare:
            _drags(ours.page, bare.page)


if __name__ == "__main__":
    main()
