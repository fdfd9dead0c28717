"""Against cases.json, verdict.json and hardware.json.

A separate dense 2-D integration produced them.
"""

import json
from pathlib import Path

import pytest

from backhaul_core import Scenario, evaluate
from backhaul_core.scenario.fields import merged
from backhaul_core.scenario.presets import PRESETS

DATA = Path(__file__).parent / "data"
CASES = json.loads((DATA / "cases.json").read_text())
VERDICTS = json.loads((DATA / "verdict.json").read_text())
VERDICTS += json.loads((DATA / "hardware.json").read_text())


def test_every_case_is_run():
    assert (len(CASES), len(VERDICTS)) == (20, 23)


@pytest.mark.parametrize("case", VERDICTS, ids=lambda case: case["name"])
def test_reference_verdict(case):
    result, expected = evaluate(Scenario(**case["scenario"])).to_dict(), case["expected"]
    bandwidth_mhz = Scenario(**case["scenario"]).radio.bandwidth_mhz
    assert (result["ready"], result["checks"]) == (expected["ready"], expected["checks"])
    assert result["margin_db"] == pytest.approx(expected["margin_db"], abs=0.1)
    assert result["min_rate_mbit_s"] == pytest.approx(
        expected["min_rate_mbit_s"], abs=0.01 * bandwidth_mhz
    )
    assert result["flight"]["bank_deg"] == pytest.approx(expected["flight"]["bank_deg"], abs=0.01)


@pytest.mark.parametrize(
    "case", CASES + VERDICTS, ids=lambda case: f"{case['name']}, {case['method']}"
)
def test_reference_case(case):
    result = evaluate(Scenario(**case["scenario"]), case["method"]).to_dict()
    expected, tolerance = case["expected"], 0.05 if case["method"] == "exact" else 0.15
    assert result["feasible"] == expected["feasible"]
    assert result["limiting_hop"] == expected["limiting_hop"]
    assert result["min_uav_height_km"] == pytest.approx(expected["min_uav_height_km"], abs=0.001)
    assert result["hops"].keys() == expected["hops"].keys()
    pairs = [(result["hops"][name], hop) for name, hop in expected["hops"].items()]
    for got, wanted in pairs:
        assert got["worst_aligned_snr_db"] == pytest.approx(
            wanted["worst_aligned_snr_db"], abs=0.03
        )
    for got, wanted in [(result, expected), *pairs]:
        if wanted["worst_outage"] < 1e-12:  # far below the 1e-9 down to which the references hold
            assert got["worst_outage"] < 1e-12
        else:
            assert got["worst_outage"] == pytest.approx(
                wanted["worst_outage"], rel=tolerance, abs=0
            )
        assert got["mean_capacity"] == pytest.approx(wanted["mean_capacity"], abs=0.01)


def test_defaults_are_the_reference_defaults():
    stored = json.loads((DATA / "default.json").read_text())
    fields = json.loads(Scenario().model_dump_json())
    assert merged(fields, stored) == fields


def test_default_margin_and_unbuffered_capacity():
    result = evaluate(Scenario())
    assert result.margin_db == pytest.approx(1.3, abs=0.05)
    assert result.unbuffered_capacity == pytest.approx(7.086, abs=0.002)


@pytest.mark.parametrize(
    ("preset", "capacity", "feasible"),
    [
        ("paper-one-relay", 5.35, True),
        ("paper-one-relay-best", 6.58, False),
        ("paper-two-relays", 5.13, False),
    ],
)
def test_paper_presets(preset, capacity, feasible):
    result = evaluate(PRESETS[preset].scenario)
    assert result.mean_capacity == pytest.approx(capacity, abs=0.01)
    assert result.feasible == feasible


@pytest.mark.parametrize(("centre_km", "meeting"), [(10, [8]), (12, [6, 8, 10])])
def test_which_square_arrays_meet_the_target(centre_km, meeting):
    def meets(side):
        square = {"nx": side, "ny": side}
        path = {"orbit_centre_km": centre_km}
        return evaluate(
            Scenario(path=path, uplink={"rx": square}, downlink={"tx": square})
        ).feasible

    assert [side for side in range(6, 20, 2) if meets(side)] == meeting
