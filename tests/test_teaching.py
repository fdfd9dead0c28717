"""Each lesson's claim and challenge, and the paper's figures."""

import csv
import json
import re

import numpy as np
import plotly.graph_objects as go
import pytest

from app import main
from backhaul_core import Scenario, evaluate, length_sweep, orbit_sweep
from backhaul_core.scenario import PARAMETERS
from callbacks.actions import lesson_scenario, perform, token_of
from callbacks.teaching.lesson_facts import challenge_steps, lesson_facts
from callbacks.teaching.panel_csv import panel_axes
from callbacks.teaching.paper_claims import quoted_results
from callbacks.workspace import Workspace, decode_link
from layouts.teaching.glossary import SYMBOLS
from layouts.teaching.lessons import LESSONS, edited
from layouts.teaching.paper_figures import FIGURES
from layouts.views import SLOTS

NX, NY = "uplink.rx.nx", "uplink.rx.ny"
CENTRE, HEIGHT = "path.orbit_centre_km", "path.uav_height_km"
# The right choice, and slider positions that meet the challenge.
SOLUTIONS = {
    "beam": ("fall", {NX: 12}),
    "orbit": ("each in turn", {"path.orbit_diameter_km": 6}),
    "where": ("nearer the destination", {CENTRE: 12.5, HEIGHT: 4}),
    "shake": ("more elements in y", {NX: 11, NY: 15}),
    "frequency": ("60 GHz", {"radio.frequency_ghz": 35}),
    "relays": ("three", {"path.relays": 3}),
    "tracker": ("a 1 Hz tracker", {"flight.tracking_bandwidth_hz": 2, NX: 22}),
}


def moves(name, values):
    return [
        {"type": "edit", "key": key, "value": value, "lesson": name}
        for key, value in values.items()
    ]


def tried(name, values):
    return lesson_scenario(perform("", moves(name, values)).workspace, name)


@pytest.mark.parametrize("name", LESSONS)
def test_a_challenge_is_unmet_at_the_start_and_can_be_met_with_its_sliders(name):
    lesson, (answer, solution) = LESSONS[name], SOLUTIONS[name]
    facts = lesson_facts(name)
    assert lesson.question.choices[facts["answer"]].format_map(facts) == answer
    assert len(lesson.sliders) <= 3
    assert 1 <= len(lesson.charts) <= 2
    assert not all(holds for _, holds in challenge_steps(name, tried(name, {})))
    for key, value in solution.items():
        slider = PARAMETERS[key].slider
        assert key in lesson.sliders
        assert slider.low <= value <= slider.high
        assert not slider.step or value / slider.step == pytest.approx(round(value / slider.step))
    assert all(holds for _, holds in challenge_steps(name, tried(name, solution)))


def test_a_bigger_array_has_more_gain_and_more_outage():
    small, big = (evaluate(tried("beam", {NX: count})).hops["uplink"] for count in (12, 24))
    assert big.rx_gain_dbi - small.rx_gain_dbi == pytest.approx(3, abs=0.1)
    assert big.worst_outage > 100 * small.worst_outage


def test_round_the_orbit_the_hops_trade_length_and_the_limit():
    curves = orbit_sweep(LESSONS["orbit"].scenario).curves
    assert (np.diff(curves.length_km["uplink"]) > 0).all()
    assert (np.diff(curves.length_km["downlink"]) < 0).all()
    assert (curves.capacity_limit[0], curves.capacity_limit[-1]) == ("downlink", "uplink")


def test_the_best_orbit_is_near_the_crossing_and_a_feasible_one_is_inside_the_interval():
    sweep = length_sweep(LESSONS["where"].scenario)
    ((low_km, high_km),) = sweep.accepted_km
    results = {km: evaluate(tried("where", {CENTRE: km})) for km in np.arange(8, 16, 0.25).tolist()}
    assert max(results, key=lambda km: results[km].mean_capacity) == pytest.approx(
        sweep.crossing_km, abs=0.5
    )
    for centre_km, result in results.items():
        assert result.outage_met == (
            low_km < np.hypot(centre_km - 1.75, 3) and np.hypot(centre_km + 1.75, 3) < high_km
        )


def test_no_square_array_is_best_and_the_closed_forms_miss_the_outage():
    best = evaluate(tried("shake", {NX: 11, NY: 15}))
    squares = [evaluate(tried("shake", {NX: side, NY: side})) for side in range(1, 41)]
    assert max(each.mean_capacity for each in squares if each.feasible) < 6.6 < best.mean_capacity
    start = LESSONS["shake"].scenario
    assert 11 * start.uplink.rx.sigma_x_deg == pytest.approx(
        15 * start.uplink.rx.sigma_y_deg, rel=0.05
    )
    assert evaluate(start, "sectors").worst_outage < 1e-9 < 1e-3 < evaluate(start).worst_outage


def test_the_air_has_lines_and_windows_and_rain_closes_the_high_ones():
    def loss_db(frequency_ghz, rain_mm_h=0):
        hop = evaluate(
            tried(
                "frequency", {"radio.frequency_ghz": frequency_ghz, "weather.rain_mm_h": rain_mm_h}
            )
        ).hops["uplink"]
        return hop.gas_loss_db + hop.rain_loss_db

    assert loss_db(22) > loss_db(30)
    assert loss_db(60) > 10 * max(loss_db(35), loss_db(94))
    assert min(loss_db(each, 2) - loss_db(each) for each in (70, 94, 140)) > 20


def test_two_relays_fail_at_any_place_that_the_sliders_reach():
    two = tried("relays", {"path.relays": 2})
    for centre_km in range(8, 20):
        for spacing_km in np.arange(4, 11, 0.5).tolist():
            assert not evaluate(
                two.replace({CENTRE: centre_km, "path.relay_spacing_km": spacing_km})
            ).feasible


def test_behind_the_slow_tracker_no_array_comes_near_the_challenge():
    slow, sides = tried("tracker", {}), range(4, 41, 3)
    assert "made-up flight" in slow.measured.source
    results = [evaluate(edited(slow, {NX: nx, NY: ny})) for nx in sides for ny in sides]
    assert max(each.mean_capacity for each in results if each.ready) < 7


@pytest.mark.parametrize("name", LESSONS)
def test_a_lessons_texts_hold_no_typed_number_and_no_unknown_symbol(name):
    lesson = LESSONS[name]
    for text in (
        lesson.text,
        lesson.question.text,
        lesson.question.explanation,
        *lesson.question.choices,
    ):
        assert not re.search(r"\d", re.sub(r"\{.*?\}|\w_\w+", "", text))
    assert set(re.findall(r"\w_\w+", f"{lesson.formula} {lesson.text}")) <= SYMBOLS.keys()


def test_a_lesson_leaves_the_users_scenario_alone_until_it_is_carried_over():
    mine = [{"type": "edit", "key": "radio.frequency_ghz", "value": 28}]
    workspace = perform("", mine + moves("beam", {NX: 9})).workspace
    assert workspace.scenario == Scenario(radio={"frequency_ghz": 28})
    assert decode_link(token_of(workspace)) == workspace
    carried = perform(token_of(workspace), [{"type": "carry", "lesson": "beam"}]).workspace.scenario
    assert (carried.downlink.tx.nx, carried.radio.frequency_ghz) == (9, 70)


VIEWS = [{"view": name} for name in LESSONS] + [
    {"view": "figures", "figure": label} for label in FIGURES
]


@pytest.mark.parametrize("options", VIEWS, ids=str)
def test_every_lesson_and_figure_draws_in_the_dark_and_large(page_of, options):
    plain, styled = (
        page_of(Scenario(), page="learn", options=options, dark=on, presenting=on)
        for on in (False, True)
    )
    cards = styled["view"]["cards"]
    assert cards
    for slot in SLOTS[: len(cards)]:
        json.dumps(styled["figures"][slot], allow_nan=False)
        before, after = go.Figure(plain["figures"][slot]), go.Figure(styled["figures"][slot])
        assert after.layout.font.size > 1.3 * before.layout.font.size
        assert after.layout.paper_bgcolor != before.layout.paper_bgcolor
        assert after.data[0].x == before.data[0].x


@pytest.mark.parametrize("label", FIGURES)
def test_a_figure_opens_with_the_same_chart(page_of, label):
    shown = page_of(Scenario(), page="learn", options={"view": "figures", "figure": label})
    route, first = shown["figure"]["route"], FIGURES[label].panels[0]
    opened = page_of(Workspace(Scenario()), actions=[{"type": "carry", "figure": label}], **route)
    slot = "view-0" if route["page"] == "design" else f"outage-vs-{first.against}"

    def numbers(chart):
        return [trace.get("z", trace.get("y")) for trace in chart["data"]]

    assert numbers(opened["figures"][slot]) == numbers(shown["figures"]["view-0"])


def test_the_gallery_is_whole_and_shows_the_disagreement():
    assert " ".join(FIGURES) == "xc3 xl3 ml3 xm3 xn3 xf3 nc3 mc3 fc3 Ir1 Ir2"
    assert quoted_results("Ir1")[1][1:] == ["5.72", "5.13"]


@pytest.mark.parametrize("label", ["Ir1", "Ir2"])
def test_the_tables_ground_hops_alone_miss_the_target(label):
    (panel,) = FIGURES[label].panels
    (key,), values = panel_axes(panel)[1].variable.keys, panel_axes(panel)[1].values
    for value in values:
        outage = orbit_sweep(panel.scenario.replace({key: value})).curves.outage
        assert (outage["uplink"] + outage["downlink"]).max() > 1e-3


def test_one_command_writes_the_figures(tmp_path):
    assert main(["--figures", str(tmp_path)]) == 0
    for label, figure in FIGURES.items():
        page = (tmp_path / f"{label}.html").read_text(encoding="utf-8")
        assert (
            page.count("Plotly.newPlot")
            == len(figure.panels)
            == len(list(tmp_path.glob(f"{label}-*.csv")))
        )
        assert "http" not in page
    with (tmp_path / "Ir1-a.csv").open() as file:
        cells = {
            (row["crosslink.n"], row["path.relay_spacing_km"]): row for row in csv.DictReader(file)
        }
    assert float(cells["12", "6.5"]["mean_capacity_bit_s_hz"]) == pytest.approx(5.94, abs=0.01)
