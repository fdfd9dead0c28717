"""From an attitude to pointing errors and a replay, against responses that are known."""

import io
import json
import math

import numpy as np
import pytest

from backhaul_core import Jitter, Scenario, evaluate, load_scenario, orbit_sweep
from backhaul_core.analysis.flight_log.orbit_errors import orbit_errors
from backhaul_core.analysis.flight_log.replay import replay
from backhaul_core.analysis.flight_log.stretch import Stretch, chosen_stretch
from backhaul_core.cli import main
from backhaul_core.physics.attitude import Residual
from backhaul_core.readers.logs.log_file import read_log
from backhaul_core.reporting.jitter_wording import bandwidth_line, replay_lines
from backhaul_core.scenario.measured import TRACKING_BANDWIDTH, UAV_ANTENNAS
from tools.log_files import SWAY_HZ, csv_log, swaying, ulog

LAP_S = math.pi * 3500 / 30


def measured(rows, bandwidth_hz=1, changes=None, stretch=None, write=csv_log):
    log = read_log(io.BytesIO(write(rows)), "sway.csv")
    design = Scenario().replace({TRACKING_BANDWIDTH: bandwidth_hz, **(changes or {})})
    return Jitter.of(design, log, stretch or chosen_stretch(log))


def high_pass_rms_deg(amplitude_deg, bandwidth_hz):
    return amplitude_deg / math.sqrt(2) * SWAY_HZ / math.hypot(SWAY_HZ, bandwidth_hz)


@pytest.mark.parametrize("bandwidth_hz", [0.1, 0.5, 1, 5])
@pytest.mark.parametrize(("column", "axis"), [(1, "roll"), (2, "pitch"), (3, "yaw")])
def test_a_sinusoidal_sway_gives_the_first_order_response(bandwidth_hz, column, axis):
    sway = swaying(60, rate_hz=50)
    rows = np.zeros_like(sway)
    rows[:, 0], rows[:, column] = sway[:, 0], sway[:, 1]
    rows[:, 3] %= 360  # so that a sway in yaw wraps twice in each cycle
    expected = {"roll": 0, "pitch": 0, "yaw": 0, axis: high_pass_rms_deg(3, bandwidth_hz)}
    assert measured(rows, bandwidth_hz).residual_deg == pytest.approx(expected, 0.003, 1e-6)


def test_uneven_rates_gaps_and_resets_leave_the_response_as_it_was():
    rows = swaying(200, rate_hz=50)
    rows = rows[np.random.default_rng(0).random(len(rows)) < 0.6]
    rows = rows[(rows[:, 0] < 40) | (rows[:, 0] > 43)]
    rows[:, 3] += 90 * (rows[:, 0] > 43) + 30 * (rows[:, 0] > 120)
    jitter = measured(rows)
    expected = {"roll": high_pass_rms_deg(3, 1), "pitch": 0, "yaw": 0}
    assert jitter.residual_deg == pytest.approx(expected, 0.01, 1e-6)
    assert jitter.residual.duration_s == pytest.approx(197 - 3 * 5 / (2 * math.pi), abs=0.3)
    assert "1 estimator reset and 1 long gap" in jitter.cautions[0]


def test_the_logs_own_turn_is_no_jitter_and_the_planned_one_is_a_bias():
    rows = swaying(60, amplitude_deg=0)
    rows[:, 3] = 12 * rows[:, 0] % 360
    errors = measured(rows, 2).antennas["uplink.rx"]
    assert errors["sigma_x_deg"] < 0.001
    assert errors["mu_x_deg"] == pytest.approx(math.degrees(30 / 1750 / (4 * math.pi)), abs=1e-4)


def test_a_rotation_about_one_axis_is_an_error_in_the_other():
    """At 0° the aircraft flies across the path, with the source off its left wing."""
    design = Scenario(path={"relays": 2, "distance_km": 25})
    roll, pitch, yaw = (orbit_errors(design, np.diag(each)) for each in np.eye(3))
    bank = math.atan(30**2 / 1750 / 9.80665)
    dip = math.atan(3 / (design.path.orbit_centre_km - 1.75)) + bank  # the left wing is raised

    def sigmas(errors, antenna, angle_deg):
        return errors[antenna].sigma_x_deg[angle_deg], errors[antenna].sigma_y_deg[angle_deg]

    assert sigmas(roll, "uplink.rx", 0) == pytest.approx((0, 1), abs=1e-4)
    assert sigmas(pitch, "uplink.rx", 0) == pytest.approx((math.sin(dip), 0), abs=1e-4)
    assert sigmas(yaw, "uplink.rx", 0) == pytest.approx((math.cos(dip), 0), abs=1e-4)
    # At 90° the next aircraft is dead ahead, and roll only turns the beam about itself.
    ahead = [sigmas(each, "crosslink.tx", 90) for each in (roll, pitch, yaw)]
    assert np.array(ahead) == pytest.approx(np.array([(0, 0), (0, 1), (1, 0)]), abs=1e-4)


def test_the_steadiest_airborne_stretch_is_neither_the_ground_nor_the_climb():
    rows = swaying(300, rate_hz=10)
    rows[:, 1] *= np.select([rows[:, 0] < 70, rows[:, 0] < 130, rows[:, 0] < 250], [0.2, 4, 1], 4)
    jitter = measured(rows, write=lambda rows: ulog(rows, take_off_s=70))
    assert jitter.stretch == Stretch(130, 250)
    assert jitter.cautions == ()


def gusty():
    rows = swaying(120, amplitude_deg=1)
    rows[:, 1] += 12 * np.exp(-(((rows[:, 0] - 62.5) / 0.4) ** 2))
    return rows


@pytest.mark.parametrize(
    ("words", "arguments"),
    [
        ("tails are heavier than Gaussian", {"rows": gusty()}),
        ("too slow for a 5 Hz tracker", {"rows": swaying(30), "bandwidth_hz": 5}),
        ("not flying: it hardly moves for 100%", {"rows": swaying(30, amplitude_deg=0.01)}),
        (
            "not flying: it is logged as on the ground for 50%",
            {"rows": swaying(30), "write": lambda rows: ulog(rows, 15), "stretch": Stretch(0, 30)},
        ),
        ("outside the model's range", {"rows": swaying(30, amplitude_deg=30)}),
    ],
)
def test_each_doubt_has_its_own_caution(words, arguments):
    (caution,) = measured(**arguments).cautions
    assert words in caution


def test_the_minimum_bandwidth_is_the_slowest_that_is_ready():
    rows = swaying(60, amplitude_deg=8)
    min_hz = measured(rows).min_bandwidth_hz
    assert 1 < min_hz < 10
    assert evaluate(measured(rows, min_hz).scenario).ready
    assert not evaluate(measured(rows, min_hz - 0.1).scenario).ready
    hopeless = measured(rows, changes={"flight.ceiling_km": 2})
    assert hopeless.min_bandwidth_hz is None
    assert bandwidth_line(hopeless).endswith("it still fails on ceiling.")


def residual(rotation_deg, step_s):
    steps_s = np.full(len(rotation_deg), step_s)
    return Residual(steps_s.cumsum(), steps_s, rotation_deg)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"path.relays": 2, "path.distance_km": 24, "crosslink.power_w": 0.02},
        {"uplink.rx.type": "dish", "uplink.rx.diameter_m": 0.05, "uplink.return_power_w": 0.3},
    ],
)
def test_a_replay_of_gaussian_motion_agrees_with_the_exact_method(changes):
    """With 200,000 independent draws, an outage of 2e-2 has a standard error of 1.6%."""
    sigma_deg, lag_deg = 2.3, 360 / LAP_S / (2 * math.pi)
    errors = {"sigma_x_deg": sigma_deg, "sigma_y_deg": sigma_deg, "mu_x_deg": lag_deg}
    design = Scenario().replace(
        changes | {f"{each}.{key}": value for each in UAV_ANTENNAS for key, value in errors.items()}
    )
    motion = residual(np.random.default_rng(3).normal(0, sigma_deg, (200_000, 3)), 0.5)
    flown, orbit = replay(design, motion), orbit_sweep(design)
    for hop in design.path.hop_names:
        exact = np.trapezoid(orbit.curves.outage[hop], orbit.angle_deg) / 180
        assert exact > 0.01
        assert flown.outage[hop] == pytest.approx(exact, rel=0.06)
    # One airframe shakes both hops, so they fade together more often than the model's do.
    result, capacity = evaluate(design), flown.mean_rate_mbit_s / design.radio.bandwidth_mhz
    assert result.unbuffered_capacity < capacity < result.mean_capacity
    assert not flown.is_too_short


@pytest.mark.parametrize("count", [1, 20])
def test_the_same_outage_may_be_one_long_break_or_many_blips(count):
    rotation_deg = np.zeros((3660, 3))
    for start in range(100, 100 + 150 * count, 150):
        rotation_deg[start : start + 40 // count, 2] = 60
    flown = replay(Scenario(), residual(rotation_deg, 0.1))
    assert flown.drop_outs_s == pytest.approx([4 / count] * count, rel=0.001)
    assert flown.outage["end_to_end"] == pytest.approx(4 / LAP_S, rel=0.001)
    assert flown.lap.snr_db["uplink"][flown.lap.is_down].max() < 10


def test_a_log_too_short_for_the_target_says_how_long_one_must_be():
    """A 0.5 Hz sway crosses zero each second, and 3/p draws show an outage of p."""
    lines = replay_lines(measured(swaying(60)))
    assert lines[0] == "Replay of one lap of 367 s: no drop-outs."
    assert "too short" in lines[-1]
    assert "about 50 min" in lines[-1]
    assert not measured(swaying(60), changes={"radio.outage_target": 0.1}).replay.is_too_short


def test_the_command_prints_and_saves_values_that_are_marked_as_measured(tmp_path, capsys):
    log, saved = tmp_path / "<b>.ulg", tmp_path / "measured.json"
    log.write_bytes(ulog(swaying(60, rate_hz=50)))
    command = ["jitter", "--log", str(log), "--set", f"{TRACKING_BANDWIDTH}=2", "--from", "10"]
    assert main([*command, "--json", "--save", str(saved)]) == 0
    printed = json.loads(capsys.readouterr().out)
    sigma_deg = printed["antennas"]["uplink.rx"]["sigma_y_deg"]
    assert (printed["from_s"], printed["to_s"]) == (10, 60)
    assert sigma_deg == pytest.approx(high_pass_rms_deg(3, 2), rel=0.005)

    design, key = load_scenario(saved), "uplink.rx.sigma_y_deg"
    assert design.value(key) == sigma_deg
    assert key in design.measured_keys
    assert key not in design.replace({key: 1}).measured_keys

    assert main(["export", str(saved), "--to", str(tmp_path)]) == 0
    report = next(tmp_path.glob("*report.html")).read_text(encoding="utf-8")
    assert f"{sigma_deg} (measured)" in report
    assert "from &lt;b&gt;.ulg, 10 to 60 s, with a 2 Hz tracker" in report

    assert main(command) == 0
    assert "With these values the design is ready" in capsys.readouterr().out
    with pytest.raises(SystemExit, match="2"):
        main([*command, "--to", "900"])
    assert "end must be a number from 0 to 60 s" in capsys.readouterr().err
