"""What must hold for every accepted scenario."""

import json
import re
from dataclasses import asdict

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from backhaul_core import Scenario, evaluate, orbit_sweep
from backhaul_core.analysis.exploration import explore
from backhaul_core.pointing.method import METHOD_TITLES
from backhaul_core.reporting.console import evaluation_report
from backhaul_core.reporting.curves_csv import curves_csv
from backhaul_core.reporting.export import KINDS, export_files
from backhaul_core.reporting.verdict_wording import explanation
from backhaul_core.reporting.wording import budget_table
from backhaul_core.scenario.editing import TYPE_KEYS
from callbacks.workspace import Workspace, decode_link, encode_link
from layouts.explore import BUILDERS
from layouts.figures.axes import choose_axes
from tests.conftest import with_lists
from tests.strategies import methods, scenarios, sites

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error")]

NOT_FINITE = re.compile(r"(?<![a-z])(nan|inf|infinity)(?![a-z])", re.IGNORECASE)


def is_probability(values):
    return np.all(np.greater_equal(values, 0) & np.less_equal(values, 1))


def check_page(scenario, method):
    """`explore` holds the evaluation and all three sweeps."""
    if method.name in ("sectors", "rayleigh"):  # the closed forms are for arrays
        scenario = scenario.replace(dict.fromkeys(TYPE_KEYS, "array"))
    view = explore(scenario, method)
    result, region = view.evaluation, view.region
    json.dumps(asdict(view), allow_nan=False, default=as_json)
    for curves in (view.orbit.curves, view.length.curves):
        assert all(map(is_probability, curves.outage.values()))
        assert all(map(is_probability, (curves.outage_interval or {}).values()))
        assert all((capacity >= 0).all() for capacity in curves.capacity.values())
    assert is_probability(region.worst_outage)
    assert (region.mean_capacity >= 0).all()
    assert is_probability([each.worst_outage for each in (result, *result.hops.values())])
    assert 0 <= result.unbuffered_capacity <= result.mean_capacity
    if result.method == "exact":
        assert abs(result.margin_db) < 1e-3 or (result.margin_db > 0) == result.outage_met

    axes = choose_axes([view])
    charts = {name: build(view, None, axes) for name, build in BUILDERS.items()}
    json.dumps(with_lists([result.to_dict(), charts]), allow_nan=False)
    for chart in charts.values():
        for axis in ("xaxis", "yaxis"):
            low, high = chart["layout"][axis]["range"]
            assert low < high
    for words in (explanation, budget_table, evaluation_report):
        assert not NOT_FINITE.search(str(words(result, unnamed(scenario))))
    assert not NOT_FINITE.search(curves_csv(view.orbit, view.length))


def as_json(value):
    return None if isinstance(value, Scenario) else value.tolist()


def unnamed(scenario):
    """A site may well be called Nan."""
    return scenario.replace({"site.source.name": ""})


@pytest.mark.parametrize("name", METHOD_TITLES)
@settings(max_examples=30)
@given(st.data())
def test_every_method_gives_finite_results_in_range(name, data):
    check_page(data.draw(scenarios()), data.draw(methods([name])))


@settings(max_examples=40)
@given(scenarios(sites()), methods())
def test_so_it_does_at_any_site(scenario, method):
    check_page(scenario, method)


@settings(max_examples=40)
@given(scenarios() | scenarios(sites()))
def test_the_export_is_finite_or_says_what_it_needs(scenario):
    result = evaluate(scenario)
    for kind in KINDS:
        if kind != "report" and scenario.site.ends is None:
            continue
        if kind == "plans" and scenario.path.orbit_diameter_km < 0.002:
            continue
        for text in export_files(kind, scenario, result).values():
            text.encode()
        for text in export_files(kind, unnamed(scenario), result).values():
            assert not NOT_FINITE.search(re.sub(r"base64,[^\"]*", "", text))


@given(scenarios(), st.sampled_from(["uplink", "crosslink", "downlink"]), st.floats(1, 100))
def test_more_power_never_raises_outage_or_lowers_capacity(scenario, hop, factor):
    key = f"{hop}.power_w"
    stronger = scenario.replace({key: min(scenario.value(key) * factor, 1000)})
    before, after = orbit_sweep(scenario).curves, orbit_sweep(stronger).curves
    assert (after.outage["end_to_end"] <= before.outage["end_to_end"] * (1 + 1e-12)).all()
    assert (after.capacity["end_to_end"] >= before.capacity["end_to_end"] * (1 - 1e-12)).all()


@given(scenarios())
def test_the_sign_of_a_bias_does_not_matter(scenario):
    keys = ("uplink.rx.mu_x_deg", "downlink.tx.mu_y_deg")
    mirrored = evaluate(scenario.replace({key: -scenario.value(key) for key in keys}))
    assert abs(mirrored.mean_capacity - evaluate(scenario).mean_capacity) < 1e-3


@given(scenarios(), st.none() | scenarios())
def test_a_link_restores_everything(scenario, pinned):
    workspace = Workspace(scenario, pinned, frozenset({"uav"}))
    assert decode_link(encode_link(workspace)) == workspace
