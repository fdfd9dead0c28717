"""The Design and Models pages' replies, without a browser."""

import json
import threading
from dataclasses import replace

import plotly.graph_objects as go
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from backhaul_core import Method, Scenario, evaluate
from backhaul_core.analysis.studies.distribution import snr_distribution
from backhaul_core.analysis.studies.jitter_margin import jitter_study
from backhaul_core.analysis.studies.variables import sweep_variables, values_around, values_between
from backhaul_core.pointing.hop import hop_radios
from callbacks.actions import perform
from callbacks.jobs import run_job
from callbacks.pages import design, models
from callbacks.storage.job_store import search_key
from callbacks.workspace import Workspace, decode_link, encode_link
from layouts.views import SLOTS
from tests.strategies import scenarios, steady

DEFAULT = Scenario()
CHAIN = DEFAULT.replace({"path.relays": 2, "path.distance_km": 25, "path.relay_spacing_km": 6.5})
SMALL_SEARCH = DEFAULT.replace(
    {"search.uav_elements": [11, 13], "search.ground_elements": [18, 18]}
)
TABS = [("design", tab) for tab in design.TABS] + [("models", tab) for tab in models.TABS]
AWKWARD = {
    "chain": CHAIN,
    "steady": steady(DEFAULT).replace({"path.orbit_diameter_km": 0, "search.uav_elements": [9, 9]}),
    "hopeless": DEFAULT.replace(
        {"radio.frequency_ghz": 60, "path.distance_km": 1000, "radio.outage_target": 1e-9}
    ),
    "tiny": DEFAULT.replace(
        {"path.distance_km": 0.1, "path.orbit_centre_km": 0, "radio.outage_target": 0.5}
        | {"uplink.rx.nx": 1, "uplink.rx.sigma_x_deg": 5, "atmosphere.water_vapour_g_m3": 0}
    ),
}


def view_of(page_of, state, page, **options):
    shown = page_of(state, page=page, options=options)
    return shown["view"], [shown["figures"][slot] for slot in SLOTS[: len(shown["view"]["cards"])]]


def finish(store, kind, workspace):
    request = {"kind": kind, "id": 7, "token": encode_link(workspace)}
    report = run_job(store, request, lambda report: None, threading.Event())
    assert report == {"kind": kind, "id": 7, "ending": "done"}


@pytest.mark.parametrize("name", AWKWARD)
@pytest.mark.parametrize(("page", "tab"), TABS)
def test_every_view_draws(page_of, name, page, tab):
    view, charts = view_of(page_of, AWKWARD[name], page, view=tab)
    assert view["finding"] or view["warnings"]
    assert charts
    for chart in charts:
        json.dumps(chart, allow_nan=False)
        assert go.Figure(chart).data


def test_the_pattern_is_drawn_without_webgl(page_of):
    shown = page_of(DEFAULT, page="models", options={"view": "pattern"}, webgl=False)
    chart = shown["figures"]["view-0"]
    assert {trace.type for trace in go.Figure(chart).data} == {"scatter"}


@pytest.mark.parametrize("against", ["angle", "length"])
def test_every_variable_gives_a_parametric_sweep(page_of, against):
    for name in sweep_variables(CHAIN):
        _, (chart, _) = view_of(page_of, CHAIN, "design", view="curves", vary=name, against=against)
        assert len({trace["name"] for trace in chart["data"]}) >= 3, name


@settings(max_examples=25)
@given(scenarios(), st.data())
def test_a_variables_values_are_accepted_and_hold_the_present_one(scenario, data):
    for variable in sweep_variables(scenario).values():
        values = values_around(scenario, variable, 7)
        assert scenario.value(variable.keys[0]) in values
        assert len(values) <= 8
    variable = data.draw(st.sampled_from(list(sweep_variables(scenario).values())))
    ends = variable.parameter.low, variable.parameter.high
    values = values_between(variable, *ends, 7)
    assert (values[0], values[-1]) == ends
    assert 3 <= len(values) <= 8


def test_a_table_cell_is_what_a_click_on_it_gives(page_of):
    options = {"view": "table", "rows": "crosslink.n", "columns": "path.relay_spacing_km"}
    _, (chart,) = view_of(page_of, CHAIN, "design", **options, **{"columns-to": "14"})
    (cells,) = chart["data"]
    texts = [text for row in cells["text"] for text in row]
    for text, click in zip(
        texts, (click for row in cells["customdata"] for click in row), strict=True
    ):
        if click:
            action = {"type": "take", "changes": json.loads(click)}
            result = evaluate(perform(encode_link(Workspace(CHAIN)), [action]).workspace.scenario)
            assert text == f"{result.mean_capacity:.2f}<br>{'✔' if result.feasible else '✖'}"
    assert "–" in texts  # 12 + 14 km do not fit in 25


def test_infeasible_curves_are_grey(page_of):
    square = DEFAULT.replace({"path.orbit_centre_km": 10})
    _, (chart, _) = view_of(page_of, square, "design", view="curves", vary="uav.n")
    in_colour = [each["name"] for each in chart["data"] if each["line"]["color"] != "#a3acb9"]
    assert in_colour == ["N 8"]  # as the paper finds


@pytest.mark.parametrize("scenario", [DEFAULT, DEFAULT.replace({"uplink.rx.nx": 15})])
def test_the_wind_limit_is_where_the_design_fails(scenario):
    limit = jitter_study(scenario, "jitter").limit
    keys = [f"{one}.sigma_{side}_deg" for one in ("uplink.rx", "downlink.tx") for side in "xy"]

    def feasible(factor):
        return evaluate(scenario.replace({k: scenario.value(k) * factor for k in keys})).feasible

    assert feasible(limit)
    assert not feasible(limit + 0.002)


def test_both_distributions_hold_the_hops_outage():
    spread = snr_distribution(dict(hop_radios(DEFAULT))["uplink"], 21.817, 10.0, Method())
    assert spread.probability.sum() == pytest.approx(1, abs=1e-3)
    # The reference values of the default uplink; a bin straddles the threshold.
    assert 1 - spread.probability[spread.snr_db > 10].sum() == pytest.approx(5.1e-4, rel=0.1)
    assert 1 - spread.dirac_weight[spread.dirac_snr_db > 10].sum() == pytest.approx(5.2e-4, rel=0.1)


def test_a_search_is_shown_only_for_its_own_problem(page_of, store):
    searched = Workspace(SMALL_SEARCH, locked=frozenset({"path.uav_height_km"}))
    finish(store, "search", searched)

    def is_shown(workspace):
        return "found" in page_of(workspace, page="design")["design"]

    def moved(changes):
        return replace(searched, scenario=SMALL_SEARCH.replace(changes))

    assert is_shown(searched)
    assert is_shown(moved({"path.orbit_centre_km": 9, "uplink.rx.nx": 7}))
    assert not is_shown(Workspace(SMALL_SEARCH))
    for key in ("path.uav_height_km", "uplink.rx.sigma_x_deg", "search.max_uav_height_km"):
        assert not is_shown(moved({key: 4}))


def test_apply_is_refused_after_an_edit_that_went_before_it():
    edit = {"type": "edit", "key": "radio.frequency_ghz", "value": 80}
    apply = {
        "type": "take",
        "changes": {"uplink.rx.nx": 9},
        "search": search_key(Workspace(DEFAULT)),
    }
    outcome = perform("", [edit, apply])
    assert outcome.workspace.scenario.uplink.rx.nx == 12
    assert "earlier scenario" in outcome.notice["text"]
    assert perform("", [apply]).workspace.unlinked == {"uav"}


def test_samples_serve_until_an_antenna_changes(page_of, store):
    chosen = Workspace(DEFAULT, method=Method("monte-carlo", samples=5000))

    def is_wanted(changes):
        shown = page_of(replace(chosen, scenario=DEFAULT.replace(changes)))
        wanted = shown["sampling"] is not None
        assert ("95% intervals" in str(shown["verdict"])) != wanted
        return wanted

    assert is_wanted({})
    finish(store, "sampling", chosen)
    assert not is_wanted({"path.uav_height_km": 4, "radio.frequency_ghz": 28})
    assert is_wanted({"uplink.tx.mu_y_deg": 0})


def test_a_link_holds_the_method_and_the_locks():
    workspace = Workspace(CHAIN, method=Method("sectors", 7), locked=frozenset({"uplink.rx.ny"}))
    assert decode_link(encode_link(workspace)) == workspace
