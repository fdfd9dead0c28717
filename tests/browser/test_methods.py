"""Choosing a method on Explore, and the Models page."""

import math

from playwright.sync_api import expect


def test_a_closed_form_warns_where_it_fails(explorer, visit):
    explorer.page.select_option("#method", "rayleigh")
    explorer.shows("7.01", "5.8e-4")
    expect(explorer.verdict).not_to_contain_text("factor of two")
    explorer.type("uplink.rx.nx", "6")
    explorer.type("uplink.rx.sigma_y_deg", "1.5")
    explorer.shows("off by more than a factor of two", "4.1e-3")
    explorer.type("method.lobes", "0")
    expect(explorer.page.get_by_role("alert")).to_contain_text("from 1 to 100")

    other = visit(explorer.page.url)
    other.go("Models")
    other.shows("off by more than a factor of two")
    expect(other.page.locator("#view-table tr", has_text="Sectors")).to_contain_text("too low")


def test_monte_carlo_samples_in_the_background(explorer):
    explorer.page.select_option("#method", "monte-carlo")
    explorer.shows("95% intervals")
    explorer.type("uplink.rx.nx", "6")
    explorer.shows("< 5.2e-6")

    explorer.type("method.samples", "2e8")
    expect(explorer.page.get_by_role("alert")).to_contain_text("to 100000000")
    explorer.type("method.samples", "100,000,000")
    status = explorer.page.locator(".sampling")
    expect(status).to_contain_text("Sampling the uplink")
    expect(status).to_contain_text("the exact method is shown")
    expect(explorer.verdict).not_to_contain_text("95% intervals")
    explorer.type("path.uav_height_km", "2")
    explorer.shows("436 m too low")
    explorer.page.get_by_role("button", name="Cancel").click()
    expect(status).to_contain_text("cancelled")
    explorer.type("path.uav_height_km", "3")
    explorer.type("method.samples", "2000")
    explorer.shows("too few to confirm")


def test_the_models_page(visit, address):
    user = visit(f"{address}models")
    expect(user.page.locator("#view-table tr", has_text="Monte-Carlo")).to_contain_text("±")
    user.page.wait_for_function(
        "document.querySelector('#view-1 .js-plotly-plot').data.length === 4"
    )
    user.tab("SNR distribution", "Uplink: outage 5.1e-4")
    user.tab("Antenna pattern", "3-D")
    expect(user.page.locator("#finding")).to_contain_text("12 × 18 array gives 28.5 dBi")
    name, picture = user.download("#view-1-card button:has-text('PNG')")
    assert name.endswith("pattern-footprint.png")
    assert picture.startswith(b"\x89PNG")
    user.tab("Gases", "Gaseous attenuation")
    user.click_point("view-0", 94, math.log10(0.4))
    expect(user.box("radio.frequency_ghz")).not_to_have_value("70")
    assert abs(float(user.box("radio.frequency_ghz").input_value()) - 94) <= 1
