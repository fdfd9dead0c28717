"""The main path in Firefox. Playwright drives only its own build, so this uses Marionette."""

import pytest
from marionette_driver import By, Wait
from marionette_driver.keys import Keys
from marionette_driver.marionette import Marionette

from tests.browser.test_layout import FAULTS
from tools.browser import IS_DRAWN, find_firefox
from tools.cluster import free_port

# Whatever Firefox itself would fetch goes to a closed port. Loopback is never proxied.
OFFLINE = {"network.proxy.type": 1, "network.proxy.failover_direct": False}
for scheme in ("http", "ssl"):
    OFFLINE |= {f"network.proxy.{scheme}": "127.0.0.1", f"network.proxy.{scheme}_port": 1}
COLLECT_ERRORS = """window.errors = [];
  console.error = (text) => errors.push(`${text}`);
  addEventListener("error", ({ message }) => errors.push(message));"""


class Firefox:
    def __init__(self, driver):
        self.driver = driver

    def run(self, script):
        return self.driver.execute_script(script, sandbox=None)

    def wait(self, expression):
        Wait(self.driver, 30).until(lambda _: self.run(f"return {expression}"), message=expression)

    def shows(self, selector, text):
        self.wait(f"document.querySelector('{selector}')?.textContent.includes('{text}')")
        self.wait(f"({IS_DRAWN})()")

    def click(self, selector):
        self.wait(f"document.querySelector('{selector}')")
        self.driver.find_element(By.CSS_SELECTOR, selector).click()

    def press(self, selector, *keys):
        self.driver.find_element(By.CSS_SELECTOR, selector).send_keys(*keys)

    def faults(self, must_fit=False):
        return self.run(f"return (\n{FAULTS})({int(must_fit)})")


@pytest.fixture
def firefox(address, tmp_path):
    driver = Marionette(
        bin=find_firefox(),
        headless=True,
        port=free_port(),
        prefs=OFFLINE,
        workspace=str(tmp_path),
        gecko_log=str(tmp_path / "gecko.log"),
    )
    try:
        driver.start_session()
        driver.set_window_rect(width=1440, height=990)
        driver.navigate(address)
        yield Firefox(driver)
    finally:
        driver.cleanup()


def test_explore_plan_and_teach(firefox):
    firefox.run(COLLECT_ERRORS)
    firefox.shows("#verdict", "7.13")
    assert firefox.faults() == []
    firefox.press('[data-field="uplink.rx.nx"] [type=range]', *[Keys.ARROW_RIGHT] * 6)
    firefox.shows("#verdict", "2.5e-2")
    firefox.click("#fix-0")
    firefox.shows("#verdict", "✔ Ready")
    firefox.press("#find-parameter", "ceiling", Keys.ENTER)
    firefox.wait("document.activeElement.id === 'flight.ceiling_km'")
    firefox.click("#undo")
    firefox.shows("#verdict", "2.5e-2")
    firefox.click("#apply-best")
    firefox.shows("#capacity-vs-angle", "mean 7.17")
    firefox.click("#outage-vs-angle-card .enlarge")
    firefox.click("#chart-table")
    firefox.shows("#chart-values", "End to end")
    firefox.click("#chart-close")

    firefox.click('nav a[href*="plan"]')
    firefox.shows("#verdict", "aircraft")
    firefox.click("#sample-terrain")
    firefox.shows("#finding", "Terrain at")
    firefox.click(".planner .primary")
    firefox.shows("#plan-finding", "ne aircraft")
    firefox.wait("document.querySelectorAll('.map-site').length === 2")

    firefox.click('nav a[href*="learn"]')
    firefox.click("#presenting")
    firefox.click("#prediction button:last-child")
    firefox.click("#next-chart")
    firefox.shows("#view-1", "Worst outage")
    assert firefox.faults(must_fit=True) == []
    assert firefox.run("return errors") == []
