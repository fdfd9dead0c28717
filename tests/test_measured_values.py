"""Values from a flight log stay honest once the design has moved on."""

import pytest

from backhaul_core import Scenario, evaluate, plan
from backhaul_core.analysis.flight_log.measurement import Jitter
from backhaul_core.analysis.flight_log.sample import sample_flight
from backhaul_core.analysis.flight_log.stretch import steadiest_stretch
from backhaul_core.reporting.export import export_files


def measured(design):
    return Jitter.of(design, sample_flight(), steadiest_stretch(sample_flight())).scenario


def said(scenario, words):
    return [each for each in evaluate(scenario).cautions if words in each]


def test_a_tighter_orbit_that_the_log_would_fail_is_cautioned():
    narrow = {f"{end}.{side}": 24 for end in ("uplink.rx", "downlink.tx") for side in ("nx", "ny")}
    design = measured(Scenario(flight={"airspeed_m_s": 45, "max_bank_deg": 60}).replace(narrow))
    tight = design.replace({"path.orbit_diameter_km": 0.3})
    assert (evaluate(tight).ready, evaluate(measured(tight)).feasible) == (True, False)
    assert "the design is not feasible" in said(tight, "another orbit")[0]
    assert said(design, "measured") == said(measured(tight), "measured") == []


def test_another_tracker_is_cautioned():
    slower = measured(Scenario()).replace({"flight.tracking_bandwidth_hz": 0.2})
    assert said(slower, "measured for a 1 Hz tracker, not for 0.2 Hz")


def test_doubts_about_the_log_reach_the_verdict_and_the_report():
    design = measured(Scenario(flight={"tracking_bandwidth_hz": 50}))
    (caution,) = said(design, "Flight log: The log is too slow")
    (report,) = export_files("report", design, evaluate(design)).values()
    assert caution in report
    assert "must track at least that fast" in report


@pytest.mark.parametrize("distance_km", [22, 34])
def test_a_plan_is_ready_with_the_errors_of_its_own_orbit(distance_km):
    start = Scenario(path={"distance_km": distance_km}, search={"uav_elements": [14, 26]})
    wide = measured(start.replace({"path.orbit_diameter_km": 6}))
    found = plan(wide.replace({"path.orbit_diameter_km": 0.6}), bands_ghz=[])
    assert found.result.ready
    assert evaluate(measured(found.scenario)).ready
    assert len(found.scenario.measured_keys) == 12
