"""Follows the recipes of docs/architecture.md on a copy of the source, as a developer would."""

import re
import shutil
import sys

import pytest
from playwright.sync_api import expect

from tools.dashboard import ROOT, serving

pytestmark = pytest.mark.xdist_group("recipes")

ANYWHERE = """
from dash import Input, Output, callback, dcc, html

layout = app.layout
layout.children[2].children.insert(0, dcc.Dropdown(["km", "mi"], "km", id="unit", clearable=False))
layout.children[0].children.append(dcc.Link("To Models", href="/models"))
layout.children[1].children.insert(1, html.P(id="distance"))


@callback(Output("distance", "children"), Input("unit", "value"), Input("scenario", "data"))
def distance(unit, data):
    return data and f"{data['path']['distance_km'] / {'km': 1, 'mi': 1.609344}[unit]:.1f} {unit}"


"""


def follow(diff, folder):
    """Add the lines that start with + after the other lines, or at the end of the file."""
    for name, hunk in re.findall(r"^\+\+\+ (\S+)\n((?:(?!\+\+\+).*\n)*)", diff, re.MULTILINE):
        path, lines = folder / name, hunk.splitlines(keepends=True)
        text = path.read_text(encoding="utf-8") if path.exists() else ""
        old = "".join(line[1:] for line in lines if line[0] == " ")
        new = "".join(line[1:] for line in lines)
        assert not old or text.count(old) == 1, name
        path.write_text(text.replace(old, new) if old else text + new, encoding="utf-8")


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    folder = tmp_path_factory.mktemp("extended")
    for part in ("assets", "backhaul_core", "callbacks", "layouts"):
        shutil.copytree(ROOT / part, folder / part)
    app = (ROOT / "app.py").read_text(encoding="utf-8")
    (folder / "app.py").write_text(app.replace("def main(", f"{ANYWHERE}def main("), "utf-8")
    manual = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    recipes = re.findall(r"```diff\n(.*?)```", manual, re.DOTALL)
    assert len(recipes) == 3
    for recipe in recipes:
        follow(recipe, folder)
    with serving([sys.executable, folder / "app.py"], cwd=folder) as address:
        yield address


def expect_snr_at_180_deg(user, snr_db):
    user.page.wait_for_function(
        "snr => Math.abs(document.querySelector('#snr .js-plotly-plot')?.data?.[0]?.y[180] - snr)"
        " < 0.03",
        arg=snr_db,
    )


def test_a_dcc_graph_follows_the_scenario_and_a_new_parameter(visit, extended):
    user = visit(extended)
    expect_snr_at_180_deg(user, 21.817)  # the default's uplink in tests/data/cases.json
    expect(user.page.locator("#snr .scatter")).to_have_count(2)
    assert user.page.locator("script[src*=plotly]").count() == 1
    user.page.get_by_text("Power, noise, outage target").click()
    user.type("radio.radome_loss_db", "2")
    expect_snr_at_180_deg(user, 19.817)
    user.shows("Not feasible", "0.7 dB short")
    user.go("Plan")
    expect(user.page.locator("#snr")).to_be_hidden()


def test_a_callback_gets_the_terrain_and_a_new_page_has_an_address(visit, extended):
    user = visit(f"{extended}notes")
    expect(user.page.locator("#notes")).to_have_text("17 km, over flat ground")
    user.go("Plan")
    expect(user.page.locator("#notes")).to_be_hidden()
    user.page.click("#sample-terrain")
    user.go("Notes")
    expect(user.page.locator("#notes")).to_contain_text("over Synthetic mountain valley")


def test_dash_components_work_in_the_top_bar_the_results_and_the_side_panel(visit, extended):
    user = visit(extended)
    user.type("path.distance_km", "16.1")
    expect(user.page.locator("#distance")).to_have_text("16.1 km")
    user.page.click("#unit")
    user.page.get_by_role("option", name="mi", exact=True).click()
    expect(user.page.locator("#distance")).to_have_text("10.0 mi")
    user.page.get_by_role("link", name="To Models").click()
    expect(user.page.locator("#view-table")).to_contain_text("Rayleigh")
    expect(user.box("path.distance_km")).to_have_value("16.1")
