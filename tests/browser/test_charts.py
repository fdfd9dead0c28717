"""Enlarging a chart, pointing at it, and the best design that follows the sliders."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.test_layout import every_view


def point_at(user, name, share):
    plot = user.page.locator(f"#{name} .nsewdrag").bounding_box()
    user.page.mouse.move(plot["x"] + plot["width"] * share, plot["y"] + 40, steps=3)


def value_under(user, name, mark):
    """Read a mark's place off the chart's own axes."""
    plot = user.page.locator(f"#{name} .nsewdrag").bounding_box()
    at = user.page.locator(f"#{name} {mark}").bounding_box()
    (left, right), (bottom, top) = user.ranges(name)
    across = (at["x"] + at["width"] / 2 - plot["x"]) / plot["width"]
    down = (at["y"] + at["height"] / 2 - plot["y"]) / plot["height"]
    return left + across * (right - left), top - down * (top - bottom)


def test_pointing_at_an_angle_marks_it_on_the_other_charts_and_hides_no_curve(explorer):
    point_at(explorer, "outage-vs-angle", 0.5)
    readout = explorer.page.locator(".readout")
    expect(readout).to_contain_text("90° · Uplink")
    expect(explorer.page.locator("#outage-vs-angle .hoverlayer .legend")).to_be_hidden()
    line, plot = readout.bounding_box(), explorer.page.locator("#outage-vs-angle .nsewdrag")
    assert line["y"] + line["height"] < plot.bounding_box()["y"]
    assert value_under(explorer, "capacity-vs-angle", ".cursor")[0] == pytest.approx(90, abs=1)
    # Abeam of the centre: √(12² + 1.75² + 3²) km.
    assert value_under(explorer, "outage-vs-length", ".cursor")[0] == pytest.approx(12.49, abs=0.1)
    assert value_under(explorer, "side-view", ".cursor") == pytest.approx((12, 3), abs=0.1)
    explorer.page.mouse.move(5, 5)
    expect(explorer.page.locator(".cursor, .readout")).to_have_count(0)


def test_an_enlarged_chart_zooms_pans_resets_and_lists_its_values(explorer):
    page = explorer.page
    page.get_by_role("button", name="Enlarge “Outage round the orbit”").click()
    plot = page.locator("#enlarged .nsewdrag")
    assert plot.bounding_box()["width"] > 1200

    def dragged(from_share, to_share):
        box = plot.bounding_box()
        page.mouse.move(box["x"] + box["width"] * from_share, box["y"] + 300)
        page.mouse.down()
        page.mouse.move(box["x"] + box["width"] * to_share, box["y"] + 300, steps=4)
        page.mouse.up()
        explorer.settle()
        return explorer.ranges("enlarged")[0]

    assert dragged(0.25, 0.75) == pytest.approx([45, 135], abs=1)
    page.click("#chart-pan")
    assert dragged(0.75, 0.25) == pytest.approx([90, 180], abs=1)
    page.click("#chart-reset")
    explorer.settle()
    assert explorer.ranges("enlarged")[0] == [0, 180]
    page.click("#zoom-in")
    assert explorer.ranges("enlarged")[0] == pytest.approx([33.75, 146.25])

    page.click("#chart-table")
    expect(page.get_by_role("columnheader", name="End to end")).to_be_visible()
    expect(page.locator("#chart-values tbody tr")).to_have_count(181)
    expect(page.locator("#chart-values tbody tr").first).to_contain_text("6.0e-4")
    found = Axe().run(page).response["violations"]
    assert [each["id"] for each in found if each["impact"] in ("serious", "critical")] == []
    page.keyboard.press("Escape")
    expect(page.locator("#chart-dialog")).to_have_count(0)
    assert explorer.ranges("outage-vs-angle")[0] == [0, 180]


@pytest.mark.parametrize("name", ["explore", "design", "models", "plan"])
def test_every_chart_has_a_table_of_its_values(visit, address, name):
    user = visit(address + name)
    tables = []
    for _ in every_view(user):
        tables += user.page.evaluate("""async () => {
            const module = (name) => import(`/assets/js/${name}.js`);
            const { tableOf } = await module("chart_values"), { state } = await module("session");
            return Object.values(state.page.figures).map((figure) => tableOf(figure).rows);
        }""")
    assert len(tables) >= 2
    for header, *rows in tables:
        assert len(rows) > 1
        assert {len(row) for row in rows} == {len(header)}
        assert not {"undefined", "NaN", "null"} & set(" ".join(header + rows[0]).split())
        assert sum(all(row[1:]) for row in rows) > len(rows) / 2


def test_the_best_design_follows_the_sliders_and_can_be_applied(explorer):
    line = explorer.page.locator("#best-line")
    expect(line).to_contain_text("Best within the search limits: 7.17 bit/s/Hz with ")
    expect(line).to_contain_text("dB of link margin; UAV antennas 12 × 18, ground 18 × 18")
    explorer.type("uplink.rx.sigma_x_deg", "3")
    explorer.settle()
    expect(line).not_to_contain_text("7.17")
    expect(line).to_contain_text("UAV antennas 8 × 18")
    marked = value_under(explorer, "feasible-region", ".best")
    explorer.page.click("#apply-best")
    explorer.shows("✔ Ready", "Applied")
    place = [explorer.box(f"path.{key}_km").input_value() for key in ("orbit_centre", "uav_height")]
    assert marked == pytest.approx([*map(float, place)], abs=0.15)
    explorer.type("radio.frequency_ghz", "60")
    expect(line).to_contain_text("none is ready with one relay")
    expect(explorer.page.locator(".mark.best")).to_have_count(0)
    expect(explorer.page.locator(".best-entry")).to_be_hidden()


def test_a_notice_covers_no_chart(explorer):
    explorer.page.select_option("#preset", "paper-one-relay-best")
    explorer.shows("The paper finds this design feasible", "0.4 dB short")
    explorer.settle()
    card = explorer.page.locator("#capacity-vs-angle-card").bounding_box()
    assert card["y"] + card["height"] <= explorer.notice.bounding_box()["y"]


def test_the_map_reads_out_capacity_only_where_the_link_is_up(explorer):
    label = explorer.page.locator("#feasible-region .hoverlayer")
    explorer.hover_point("feasible-region", 12, 3)
    expect(label).to_contain_text("7.13 bit/s/Hz, ready")
    explorer.hover_point("feasible-region", 5, 5)
    expect(label).to_contain_text("outage too high")
    expect(label).not_to_contain_text("bit/s/Hz")


def test_the_enlarged_map_keeps_its_colour_bar_and_star_and_lists_feasible_designs(explorer):
    page = explorer.page
    expect(page.locator("#apply-best")).to_be_visible()
    page.locator("#feasible-region-card").get_by_role("button", name="Enlarge").click()
    title, frame = page.locator("#enlarged .cbtitle text"), page.locator("#enlarged")
    expect(title).to_be_visible()
    text, chart = title.bounding_box(), frame.bounding_box()
    assert text["x"] + text["width"] <= chart["x"] + chart["width"]
    assert value_under(explorer, "enlarged", ".best") == pytest.approx((12.52, 4.01), abs=0.1)
    page.click("#chart-table")
    header, *rows = page.locator("#chart-values tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    )
    assert next(row for row in rows if row[0] == "3")[header.index("12")] == "7.13"
    assert all(set(column[1:]) != {"–"} for column in zip(header, *rows, strict=True))
