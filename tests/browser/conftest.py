import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.driver import Explorer
from tools.browser import launch_chromium
from tools.dashboard import serving

expect.set_options(timeout=20_000)


@pytest.fixture(scope="session")
def address():
    with serving() as served:
        yield served


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield launch_chromium(playwright)


@pytest.fixture(scope="session")
def idle_pages():
    """A tab that has compiled Plotly loads the page in a third of the time, so tests reuse them."""
    return []


@pytest.fixture
def visit(browser, address, idle_pages):
    """Open the page as a new user. Any console error or outside request fails the test."""
    opened = []

    def open_page(url=address, width=1440, height=900):
        page = idle_pages.pop() if idle_pages else browser.new_page()
        page.set_viewport_size({"width": width, "height": height})
        opened.append(Explorer(page, url))
        return opened[-1]

    yield open_page
    for explorer in opened:
        if not explorer.page.is_closed():
            explorer.leave(f"{address}health")
            idle_pages.append(explorer.page)
    for explorer in opened:
        assert explorer.console_errors == []
        assert explorer.outside_requests == []


@pytest.fixture
def explorer(visit):
    return visit()
