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


@pytest.fixture
def visit(browser, address):
    """Open the page as a new user. Any console error or outside request fails the test."""
    opened = []

    def open_page(url=address, width=1440, height=900):
        context = browser.new_context(viewport={"width": width, "height": height})
        opened.append(Explorer(context.new_page(), url))
        return opened[-1]

    yield open_page
    for explorer in opened:
        explorer.page.context.close()
    for explorer in opened:
        assert explorer.console_errors == []
        assert explorer.outside_requests == []


@pytest.fixture
def explorer(visit):
    return visit()
