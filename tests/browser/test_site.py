"""Planning a site, from a terrain file to the exported files."""

import json
from xml.etree import ElementTree

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.terrains import RIDGE_CSV, plain_with, write_tiff
from tests.test_terrain_inputs import INPUTS


def test_terrain_rain_optimise_and_export(visit, address):
    user = visit(f"{address}site")
    user.load_terrain("ridge.csv", RIDGE_CSV.replace(",", ";").replace(".", ",").encode("utf-16"))
    expect(user.notice).to_contain_text("Read 5 points over 16 km")
    expect(user.box("plan-path.distance_km")).to_have_count(0)
    user.type("site.source.name", "<b>Town</b>")
    user.type("site.source.coordinates", "47° 30′ N 11° 18′ E")
    user.type("site.destination.coordinates", "47.5, 11.5125")
    expect(user.page.locator("#destination-station")).to_contain_text("11° 30′ 45.0″ E")
    expect(user.page.locator("#view-0")).to_contain_text("<b>Town</b>")
    user.page.click("#step-weather summary")
    user.type("plan-weather.rain_mm_h", "0.5")
    user.shows("Not feasible")
    user.tab("Rain", "Worst outage against rain")
    expect(user.page.locator("#finding")).to_contain_text("% of the year")

    user.go("Design")
    user.page.click("#search")
    user.page.click("#apply", timeout=60_000)
    user.shows("✔ Ready")
    user.go("Plan")
    name, report = user.download("#report")
    assert name.endswith("-report.html")
    assert all(text in report.decode() for text in ("✔ Ready", "rain of 0.5 mm/h", "ridge.csv"))
    assert "Source: <b>Town</b>" in "".join(
        ElementTree.fromstring(user.download("#kml")[1]).itertext()
    )
    altitude_m = json.loads(user.download("#plans")[1])["mission"]["items"][0]["params"][6]
    assert altitude_m == round(1000 * float(user.box("path.uav_height_km").input_value()))

    saved = user.download("#save")[1]
    other = visit()
    other.open_file(saved)
    other.go("Plan")
    expect(other.verdict).to_have_text(user.verdict.text_content())


def test_the_import_asks_shows_its_reading_and_takes_corrections(visit, address):
    user = visit(f"{address}site", width=390, height=844)
    page, rows = user.page, "1\t0\t200\t0\n2\t4000\t900\t25\n3\t16000\t120\t0\n"
    user.choose_terrain("<b>bare.txt", rows.encode())
    dialog = expect(page.locator("#terrain-import"))
    dialog.to_contain_text("<b>bare.txt")
    dialog.to_contain_text("no header")
    expect(page.locator("#import-accept")).to_be_disabled()
    for menu, value in (
        ("role-2", "distance"),
        ("role-3", "ground"),
        ("unit-2", "m"),
        ("unit-3", "ft"),
    ):
        page.select_option(f"#import-{menu}", value)
    dialog.to_contain_text("16 km, at 37 to 274 m AMSL")
    dialog.to_contain_text("not used: column 4")
    assert [
        each["id"]
        for each in Axe().run(page).response["violations"]
        if each["impact"] in ("serious", "critical")
    ] == []
    page.select_option("#import-unit-3", "m")
    page.select_option("#import-role-4", "cover")
    dialog.to_contain_text("at 120 to 925 m AMSL")
    user.shows("Ready")
    page.click("#import-accept")
    expect(page.locator("#finding")).to_contain_text("stands at 925 m AMSL")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_path_without_heights_gives_the_sites_and_a_narrowed_map_keeps_them(visit, address):
    user = visit(f"{address}site")
    page, line = user.page, "<coordinates>8.4,47.2,0 8.6,47.2,0</coordinates>"
    user.choose_terrain("a.kml", f"<kml><LineString>{line}</LineString></kml>".encode())
    page.click("#import-ends")
    expect(user.box("site.destination.coordinates")).to_have_value("47.2, 8.6")
    expect(page.locator(".map-site")).to_have_count(2)
    page.set_viewport_size({"width": 390, "height": 844})
    page.wait_for_function("""() => {
        const box = (each) => document.querySelector(each).getBoundingClientRect();
        const [map, credit] = [box("#plan-map"), box(".leaflet-control-attribution")];
        return map.width <= 390 && credit.top >= map.bottom - 1
            && box(".map-source").left > map.left && box(".map-destination").right < map.right;
    }""")


def test_a_cancelled_import_changes_nothing_and_tiles_load_together(visit, address):
    user = visit(f"{address}site")
    user.choose_terrain("a.pdf", b"%PDF-1.7")
    expect(user.page.locator("#import-question")).to_contain_text("is a PDF document")
    user.page.keyboard.press("Escape")
    expect(user.page.locator("#undo")).to_be_disabled()
    user.load_terrain(INPUTS / "west.tif", INPUTS / "east.tif")
    expect(user.notice).to_contain_text("144 × 40 cells")


def test_a_geotiff_past_the_limit_of_a_request_arrives_in_parts(visit, address, tmp_path):
    with write_tiff(tmp_path / "large.tif", plain_with()).open("ab") as file:
        file.truncate(200_000_001)
    user = visit(f"{address}site")
    user.load_terrain(tmp_path / "large.tif")
    expect(user.notice).to_contain_text("900 × 400 cells")


def test_a_file_past_the_limit_is_refused_visibly(visit, address, tmp_path):
    with (tmp_path / "huge.tif").open("wb") as file:
        file.truncate(200_000_001)
    user = visit(f"{address}site")
    user.choose_terrain(tmp_path / "huge.tif")
    expect(user.notice).to_contain_text("larger than 200 MB")
    user.shows("✔ Ready")
