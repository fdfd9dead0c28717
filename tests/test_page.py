"""The page's replies, without a browser."""

import re
from io import BytesIO

import plotly.graph_objects as go
import pytest

from backhaul_core import Scenario
from backhaul_core.scenario import PARAMETERS
from backhaul_core.scenario.editing import RETURN_POWERS
from callbacks.actions import perform
from callbacks.storage import cache as cache_module
from callbacks.workspace import Workspace
from layouts.controls import controls
from layouts.explore import CHARTS
from tests.strategies import steady


def trace(chart, name):
    return next(each for each in chart["data"] if each.get("name") == name)


def opening(store, text):
    return {"type": "open", "name": "a.json", "upload": store.keep_upload(BytesIO(text.encode()))}


def test_every_parameter_has_one_control():
    parts = list(controls()._traverse())
    names = [part.name for part in parts if getattr(part, "_type", "") == "Field"]
    names += [field["name"] for part in parts for field in getattr(part, "fields", [])]
    names.append("flight.tracking_bandwidth_hz")  # its slider comes with a flight log
    assert sorted(names) == sorted([*PARAMETERS, *RETURN_POWERS, "atmosphere.humidity_percent"])


def test_figures_use_only_what_plotly_knows(page_of):
    page = page_of(Workspace(Scenario(path={"relays": 3, "distance_km": 30}), Scenario()))
    for name in CHARTS:
        assert go.Figure(page["figures"][name]).layout.xaxis.title.text


@pytest.mark.parametrize(
    ("scenario", "hover"),
    [(steady(Scenario()), "< 1e-13"), (Scenario(radio={"frequency_ghz": 60}), "1.0")],
)
def test_outages_of_zero_and_one_stay_on_the_log_axis(page_of, scenario, hover):
    chart = page_of(scenario)["figures"]["outage-vs-angle"]
    low, high = chart["layout"]["yaxis"]["range"]
    line = trace(chart, "End to end")
    assert all(10**low < y < 10**high for y in line["y"])
    assert set(line["hovertext"]) == {hover}


def test_the_band_names_each_limiting_hop_in_turn(page_of):
    shapes = page_of(Scenario())["figures"]["capacity-vs-angle"]["layout"]["shapes"]
    labels = [shape["label"]["text"] for shape in shapes if "label" in shape]
    assert labels == ["Downlink limits", "Uplink limits"]


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({"path.distance_km": 8, "path.orbit_centre_km": 5}, "target met: all lengths"),
        ({"uplink.power_w": 100}, "target met: from "),
        ({"radio.frequency_ghz": 60}, "no length meets the target"),
        ({"path.orbit_centre_km": 1}, "passes behind the source"),
    ],
)
def test_the_length_chart_says_what_its_shading_means(page_of, changes, text):
    chart = page_of(Scenario().replace(changes))["figures"]["outage-vs-length"]
    notes = chart["layout"]["annotations"]
    assert text in " ".join(note["text"] for note in notes)


def test_held_axes_grow_only_when_the_design_would_leave_them(page_of):
    held = page_of(Scenario())["axes"]
    assert held["outage_log10"] == (-5, -3)  # round the hops' 7e-5 and the target's 1e-3
    assert page_of(Scenario(radio={"frequency_ghz": 71}), heldAxes=held)["axes"] == held
    weaker = page_of(Scenario(radio={"frequency_ghz": 60}), heldAxes=held)
    opened = held | {"outage_log10": (-6, 0)}
    assert (weaker["axes"], weaker["axesFit"]) == (opened, False)
    stronger = page_of(Scenario(radio={"snr_threshold_db": -20}), heldAxes=opened)
    assert stronger["axes"]["outage_log10"] == (-6, 0)
    higher = page_of(Scenario(path={"uav_height_km": 7}), heldAxes=held)
    assert higher["axes"]["side_y_km"][1] > 7


def test_a_view_is_computed_once_for_each_model_version(cache, monkeypatch):
    computed, explore = [], cache_module.explore
    monkeypatch.setattr(cache_module, "explore", lambda s, m: computed.append(s) or explore(s, m))
    other = Scenario(search={"max_uav_height_km": 9})
    for scenario in (Scenario(), other, Scenario(), other):
        assert cache_module.cached_exploration(cache, scenario).scenario == scenario
    monkeypatch.setattr(cache_module, "MODEL_VERSION", -1)
    cache_module.cached_exploration(cache, other)
    assert computed == [Scenario(), other, other]


def test_a_failed_action_leaves_the_others_in_force(store):
    actions = [
        {"type": "edit", "key": "radio.frequency_ghz", "value": "28"},
        opening(store, "{"),
        {"type": "edit", "key": "path.relays", "value": "0"},
    ]
    outcome = perform("", actions, store)
    assert outcome.workspace.scenario == Scenario(radio={"frequency_ghz": 28})
    assert "line 1" in outcome.notice["text"]
    assert "from 1 to 10" in outcome.field_errors["path.relays"]


def test_a_file_with_differing_antennas_opens_unlinked(store):
    outcome = perform("", [opening(store, '{"downlink": {"tx": {"nx": 5}}}')], store)
    assert outcome.workspace.unlinked == {"uav"}


def test_a_design_that_is_too_low_also_says_that_rain_breaks_its_link(page_of):
    low = Scenario(path={"uav_height_km": 2})
    assert "also" not in page_of(low)["verdict"]["reasons"][0]
    cause = page_of(low.replace({"weather.rain_mm_h": 12}))["verdict"]["reasons"][0]
    assert re.search("436 m too low.* also [0-9.]+ dB short: rain attenuation", cause)
