"""Every view from a slider move to its last chart, in Chromium beside the bare Dash page."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import cycle, repeat

from playwright.sync_api import Locator, Page, sync_playwright

from benchmarks.browser import BARE_PAGE, started
from benchmarks.report import heading, medians, row
from layouts.shell import PAGES
from tools.browser import launch_chromium, wait_until_drawn
from tools.dashboard import FROM_CHECKOUT

MOVES = 5
EXPLORE_MOVES = 11
EXPLORE_BUDGET, VIEW_BUDGET = 0.75, 1.5
JITTER = "uplink.rx.sigma_x_deg"
EXPLORE_SLIDERS = {
    "default": ("uplink.rx.nx", JITTER, "path.uav_height_km", "radio.frequency_ghz"),
    "e-band": ("uplink.rx.diameter_m", JITTER, "path.uav_height_km", "radio.frequency_ghz"),
}
# The move ends with the frame that shows its reply: the charts are drawn in the same task.
WATCH = """() => {
  addEventListener("keydown", (event) => ([window.moved, window.drawn] = [event.timeStamp]), true);
  const note = () => (window.drawn = performance.now());
  const painted = () => requestAnimationFrame(() => setTimeout(note));
  const { dataset } = document.body, plots = document.querySelectorAll(".js-plotly-plot");
  if (!dataset.idle) return plots.forEach((plot) => plot.on("plotly_afterplot", painted));
  const onChange = ([{ oldValue }]) => oldValue === "false" && dataset.idle === "true" && painted();
  const watched = { attributeFilter: ["data-idle"], attributeOldValue: true };
  new MutationObserver(onChange).observe(document.body, watched);
}"""
AT_REST = """() => window.drawn && performance.now() - drawn > 300
  && !document.querySelector("[aria-busy=true], .job")"""


@dataclass(frozen=True)
class Move:
    """A key press on a slider, or on a box into which a new value has been typed."""

    control: Locator
    typed: Iterator[float] | None = None
    keys: Iterator[str] = field(default_factory=lambda: repeat("ArrowRight"))

    def time_ms(self) -> float:
        """Return the time to the frame that shows the result."""
        if self.typed:
            self.control.fill(f"{next(self.typed):.6g}")
        self.control.press("Enter" if self.typed else next(self.keys))
        page = self.control.page
        page.wait_for_timeout(500)  # asking the page meanwhile would slow it
        page.wait_for_function(AT_REST, polling=100)
        return float(page.evaluate("drawn - moved"))


def _slider(page: Page, key: str) -> Move:
    return Move(page.locator(f'.controls [data-field="{key}"] [type=range]'))


def _new_values(box: Locator, first: int) -> Move:
    """A slider has too few steps for every move of every view to be new to the server."""
    start = float(box.input_value())
    return Move(box, (start * (1 - step / 1000) for step in range(first, 1000)))


def _compare(title: str, ours: Move, bare: Move, moves: int, budget: float) -> None:
    ours_ms, bare_ms = medians((ours.time_ms(), bare.time_ms()) for _ in range(moves))
    row(title, ours_ms, bare_ms, "ms", f"{budget}", ours_ms <= budget * bare_ms)


def _explore(page: Page, bare: Move) -> None:
    for preset, keys in EXPLORE_SLIDERS.items():
        for key in keys:
            page.select_option("#preset", preset)
            wait_until_drawn(page)
            title = f"Explore, {preset}: {key.rpartition('.')[2]}"
            _compare(title, _slider(page, key), bare, EXPLORE_MOVES, EXPLORE_BUDGET)
    page.click("#reset")


def _costliest_move(page: Page, first: int) -> Move | None:
    """A new jitter leaves no antenna cached. A lesson without one has its last slider moved."""
    if page.locator("#lesson").count():
        page.locator("#prediction button").first.click()
        return _new_values(page.locator("#lesson .field [type=text]").last, first)
    if page.locator("[data-page=plan]").count():
        return _new_values(page.locator('[id="plan-requirements.margin_db"]'), first)
    box = page.locator(f'[id="{JITTER}"]')
    return _new_values(box, first) if box.is_visible() else None


def _views(page: Page, bare: Move) -> None:
    for title in list(PAGES.values())[1:]:
        page.get_by_role("link", name=title).click()
        if title == "Plan":
            page.click("#sample-terrain")
        wait_until_drawn(page)
        for number, tab in enumerate(page.locator(".tabs button").all()):
            tab.click()
            wait_until_drawn(page)
            if move := _costliest_move(page, number + 1):
                _compare(f"{title}: {tab.inner_text()}", move, bare, MOVES, VIEW_BUDGET)


def main() -> None:
    """Print medians of moves in which the two pages take turns."""
    heading("Slider to last chart", "a Dash page that patches six charts and computes nothing")
    with sync_playwright() as driver:
        browser = launch_chromium(driver)
        with started(browser, FROM_CHECKOUT) as ours, started(browser, BARE_PAGE) as bare:
            for each in (ours.page, bare.page):
                each.wait_for_load_state("networkidle")
                each.evaluate(WATCH)
            to_and_fro = cycle(["ArrowRight"] * 50 + ["ArrowLeft"] * 50)
            bare_move = Move(bare.page.locator("[role=slider]"), keys=to_and_fro)
            _explore(ours.page, bare_move)
            _views(ours.page, bare_move)


if __name__ == "__main__":
    main()
