"""Planning a site, from a terrain file to the exported files."""

import json
from xml.etree import ElementTree

from playwright.sync_api import expect

from tests.terrains import RIDGE_CSV


def load_terrain(user, data, name="ridge.csv"):
    with user.page.expect_file_chooser() as chooser:
        user.page.click("#load-terrain")
    chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": data})


def test_terrain_rain_optimise_and_export(visit, address):
    user = visit(f"{address}site")
    load_terrain(user, b"distance,height\n0,1\n9,2\n")
    expect(user.notice).to_contain_text("ambiguous")
    load_terrain(user, RIDGE_CSV.replace(",", ";").replace(".", ",").encode("utf-16"))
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


def test_the_synthetic_valley_and_its_map(visit, address):
    user = visit(f"{address}site", width=390, height=844)
    user.page.click("#sample-terrain")
    expect(user.page.locator("#terrain-summary")).to_contain_text("not a real place")
    user.shows("No line of sight")
    user.page.select_option("#choose-place", "destination")
    user.settle()
    user.page.locator("#plan-map").scroll_into_view_if_needed()
    user.click_point("plan-map", 0, 0)
    expect(user.notice).to_contain_text("The destination is now at")
    latitude, longitude = map(
        float, user.box("site.destination.coordinates").input_value().split(",")
    )
    assert abs(latitude - 45) + abs(longitude + 30) < 0.004
    assert user.page.evaluate("document.documentElement.scrollWidth") <= 390
    user.page.click("#remove-terrain")
    expect(user.box("site.source.coordinates")).to_have_value("")


def test_a_file_past_the_limit_is_refused_visibly(visit, address, tmp_path):
    with (tmp_path / "huge.tif").open("wb") as file:
        file.truncate(200_000_001)
    user = visit(f"{address}site")
    with user.page.expect_file_chooser() as chooser:
        user.page.click("#load-terrain")
    chooser.value.set_files(tmp_path / "huge.tif")
    expect(user.notice).to_contain_text("larger than 200 MB")
    user.shows("✔ Ready")
