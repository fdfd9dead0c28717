"""Real radios on the page."""

from playwright.sync_api import expect


def test_the_e_band_preset_gives_a_ready_plan_for_1400_mbit_s(explorer):
    user, page = explorer, explorer.page
    user.go("Plan")
    user.type("plan-requirements.rate_mbit_s", "1400")
    page.click("#step-radio summary")
    page.select_option("#plan-radio", "e-band")
    page.click("#find-plan")
    expect(page.locator("#plan-finding")).to_contain_text("at least 1,495 Mbit/s", timeout=60_000)
    user.shows("✔ Ready", "16-QAM")
    page.locator(".tabs").get_by_role("button", name="Modes").click()
    expect(page.locator("#view-table tbody tr")).to_have_count(6)


def test_an_antenna_shows_only_the_fields_of_its_type_and_a_narrow_beam_a_fine_slider(explorer):
    user, page = explorer, explorer.page
    expect(user.box("uplink.rx.diameter_m")).to_have_count(0)
    user.box("uplink.rx.type").select_option("dish")
    expect(user.box("uplink.rx.nx")).to_have_count(0)
    user.type("radio.frequency_ghz", "73.5")
    expect(page.locator(".antenna-type p").first).to_have_text("45.1 dBi · 0.99° · 30 cm")
    user.type("uplink.rx.sigma_x_deg", "0.05")
    user.type("uplink.rx.diameter_m", "1")
    expect(user.slider("uplink.rx.sigma_x_deg")).to_have_attribute("step", "0.005")


def test_modes_are_typed_corrected_and_loaded_from_a_file(explorer):
    user, page = explorer, explorer.page
    page.get_by_text("Modem, power").click()
    page.click("#modem-edit")
    page.get_by_label("Row 1: SNR").fill("9,5")
    page.get_by_label("Row 1: Rate").fill("quick")
    page.click("#modes-apply")
    expect(page.locator("#mode-editor .field-error")).to_contain_text("Row 1: Rate")
    page.get_by_label("Row 1: Rate").fill("300")
    page.click("#modes-apply")
    expect(page.locator("#mode-editor")).to_have_count(0)
    user.shows("300 Mbit/s or more")

    with page.expect_file_chooser() as chooser:
        page.click("#modem-file")
    table = b"Mode;Threshold (dBm);Rate (Mbit/s)\nSlow;-82;120\nFast;-70;480\n"
    chooser.value.set_files({"name": "m.csv", "mimeType": "text/csv", "buffer": table})
    expect(user.notice).to_contain_text("2 modes of up to 480 Mbit/s")
    user.shows("120 Mbit/s or more")
    page.select_option("#directions", "two-way")
    user.type("uplink.return_power_w", "27 dBm")
    expect(page.locator('[data-field="uplink.return_power_w"] label')).to_contain_text("27.0 dBm")
