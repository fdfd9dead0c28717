"""From a failure or a blank page to a plan that is ready."""

import io
import json
import zipfile

from playwright.sync_api import expect

from backhaul_core import Scenario, evaluate
from tests.terrains import plain_with, write_tiff


def finding(user):
    return expect(user.page.locator("#plan-finding"))


def test_from_a_blank_page_to_the_files_of_a_ready_plan_in_nine_actions(explorer, tmp_path):
    user, page = explorer, explorer.page
    grid = write_tiff(tmp_path / "hills.tif", plain_with((3, 0, 1100), (15, 0.3, 1200)))

    for action in (
        lambda: user.go("Plan"),
        lambda: user.choose_terrain(grid),
        lambda: page.click("#import-accept"),
        lambda: user.type("site.source.coordinates", "47.5N 11.3E"),
        lambda: user.type("site.destination.coordinates", "47.5N 11.55E"),
        lambda: page.click("#drop-elevations"),
        lambda: user.type("plan-requirements.rate_mbit_s", "500"),
        lambda: page.click("#find-plan"),
    ):
        action()
    finding(user).to_contain_text("Plan: ", timeout=60_000)
    user.shows("✔ Ready")
    name, data = user.download("#all-files")
    expect(user.notice).to_contain_text("NAVL1_LIM_BANK")

    archive = zipfile.ZipFile(io.BytesIO(data))
    files = {each.rpartition(".")[2]: archive.read(each) for each in archive.namelist()}
    assert files.keys() == {"json", "html", "kml", "geojson", "plan"}
    assert "NOT" not in name
    design = Scenario(**json.loads(files["json"]))
    assert (design.requirements.rate_mbit_s, design.requirements.margin_db) == (500, 3)
    assert evaluate(design).ready
    loiter = json.loads(files["plan"])["mission"]["items"][0]
    assert loiter["Altitude"] == round(1000 * design.path.uav_height_km)

    user.type("site.source.name", "Town")
    expect(page.locator("#plan-map")).to_contain_text("Town")
    finding(user).to_contain_text("Plan: ")


def test_a_fix_turns_amber_and_red_to_green_and_can_be_undone(explorer):
    for height_km, state, fix in (("6.5", "Not ready", "Descend"), ("2", "Not feasible", "Climb")):
        explorer.type("path.uav_height_km", height_km)
        explorer.shows(state)
        explorer.verdict.get_by_role("button", name=fix).click()
        explorer.shows("✔ Ready")
        explorer.page.click("#undo")
        expect(explorer.box("path.uav_height_km")).to_have_value(height_km)
    assert "NOT-FEASIBLE" in explorer.download("#save")[0]


def test_with_no_fix_the_planner_is_offered_and_an_alternative_is_ready(explorer):
    explorer.type("path.distance_km", "31")
    explorer.type("weather.rain_mm_h", "2")
    explorer.page.click("#to-planner")
    explorer.page.click("#safe-values")
    explorer.page.click("#find-plan")
    explorer.page.get_by_role("button", name="At 28 GHz, one aircraft").click(timeout=90_000)
    explorer.shows("✔ Ready", "1 aircraft")
    finding(explorer).to_contain_text("Plan: one aircraft")


def test_a_refused_value_stops_the_planner_and_the_exports(visit, address):
    user = visit(f"{address}plan")
    user.type("plan-requirements.margin_db", "300")
    for button in ("#find-plan", "#all-files"):
        expect(user.page.locator(button)).to_be_disabled()
    user.box("plan-requirements.margin_db").press("Escape")
    expect(user.page.locator("#find-plan")).to_be_enabled()


def test_a_plan_shows_progress_and_can_be_cancelled(visit, address):
    user = visit(f"{address}plan", width=390, height=844)
    user.type("plan-path.distance_km", "300")
    user.page.click("#find-plan")
    expect(user.page.locator(".planner progress")).to_be_visible()
    user.page.get_by_role("button", name="Cancel").click()
    finding(user).to_contain_text("cancelled")
    assert user.page.evaluate("document.documentElement.scrollWidth") <= 390
