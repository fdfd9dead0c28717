"""What must hold for every accepted scenario."""

import json

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from backhaul_core import evaluate, orbit_sweep
from backhaul_core.exploration import explore
from backhaul_core.formats.share_link import Workspace, decode_link, encode_link
from backhaul_core.wording import budget_table, explanation
from callbacks.explore import content
from tests.strategies import scenarios


@given(scenarios())
def test_results_are_finite_in_range_and_drawable(scenario):
    view = explore(scenario)
    result = view.evaluation
    for curves in (view.orbit.curves, view.length.curves):
        assert all(((p >= 0) & (p <= 1)).all() for p in curves.outage.values())
        assert all((np.isfinite(c) & (c >= 0)).all() for c in curves.capacity.values())
    assert 0 <= result.unbuffered_capacity <= result.mean_capacity
    assert abs(result.margin_db) < 1e-3 or (result.margin_db > 0) == result.outage_met

    charts = content(view, None, None).figures
    words = [explanation(result, scenario), budget_table(result, scenario)]
    json.dumps([result.to_dict(), charts, words], allow_nan=False)
    for chart in charts.values():
        for axis in ("xaxis", "yaxis"):
            low, high = chart["layout"][axis]["range"]
            assert low < high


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
