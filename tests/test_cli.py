import json
import subprocess
import sys

import pytest

from backhaul_core import Scenario, evaluate
from backhaul_core.analysis.outage_text import format_outage
from backhaul_core.cli import main
from backhaul_core.reporting.verdict_wording import explanation
from backhaul_core.reporting.wording import format_worst_outage
from tools.dashboard import ROOT


def test_the_default_report(capsys):
    assert main(["evaluate"]) == 0
    report = capsys.readouterr().out
    for words in ("Ready", "7.13 bit/s/Hz, 713 Mbit/s", "6.0e-4", "Link margin 1.3 dB"):
        assert words in report


def test_an_infeasible_design_on_standard_input_exits_zero():
    run = subprocess.run(
        [sys.executable, "-m", "backhaul_core", "evaluate", "-", "--json", "--method", "exact"],
        input='{"path": {"orbit_centre_km": 10}}'.encode("utf-16"),
        capture_output=True,
        cwd=ROOT,
        check=True,
    )
    result = json.loads(run.stdout)
    assert (result["feasible"], result["limiting_hop"]) == (False, "downlink")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["evaluate", "bad.json"], "bad.json: path.relays must be a whole number from 1 to 10"),
        (["evaluate", "absent.json"], "absent.json: No such file"),
        (["evaluate", "--method", "guess"], "method must be exact"),
        (["evaluate", "--jsn"], "--jsn"),
        (["evaluate", "--samples", "1e9"], "Samples must be a whole number from 100 to"),
        (["optimise", "--lock", "hight"], "cannot lock"),
        (["optimise", "--lock", "uplink,downlink", "--save", "no/such.json"], "cannot save"),
        ([], "command"),
    ],
)
def test_bad_input_exits_two_with_one_line(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bad.json").write_text('{"path": {"relays": "two\\nor three"}}')
    with pytest.raises(SystemExit) as stop:
        main(arguments)
    output = capsys.readouterr()
    assert (stop.value.code, output.out) == (2, "")
    (line,) = output.err.splitlines()
    assert message in line


def test_a_failed_constraint_comes_first_with_its_size():
    low = Scenario(path={"uav_height_km": 2})
    assert explanation(evaluate(low), low)[0].startswith(
        "Below the source's 10° minimum elevation. The UAV is 436 m too low"
    )
    noisy = Scenario(radio={"noise_figure_db": 8})
    assert "The link is 1.7 dB short" in explanation(evaluate(noisy), noisy)[0]


@pytest.mark.parametrize(
    ("outage", "text"), [(6.0247e-4, "6.0e-4"), (0, "< 1e-13"), (0.25, "0.25"), (1, "1.0")]
)
def test_outage_as_text(outage, text):
    assert format_outage(outage) == text


def test_rounding_never_hides_which_side_of_the_target_outage_is_on():
    scenario = Scenario(radio={"outage_target": 6e-4})
    assert float(format_worst_outage(evaluate(scenario), scenario)) > 6e-4


def test_crosslinks_that_outweigh_the_limiting_hop_together_are_named():
    arrays = {"uplink": {"rx": {"nx": 10}}, "downlink": {"tx": {"nx": 10}}}
    five = Scenario(path={"relays": 5, "distance_km": 42}, **arrays)
    line = explanation(evaluate(five), five)[0]
    assert "Limiting hop: downlink" in line
    assert line.endswith("4 crosslinks combined have a higher outage, 2.9e-4.")  # 4 × 7.141e-5


def test_optimise_gives_a_whole_scenario_and_its_evaluation(capsys, tmp_path):
    saved = tmp_path / "best.json"
    main(["optimise", "--json", "--lock", "ground,uav_height_km", "--save", str(saved)])
    output = capsys.readouterr()
    found = json.loads(output.out)
    assert found["scenario"] == json.loads(saved.read_text())
    assert found["scenario"]["path"]["uav_height_km"] == 3
    assert found["result"] == evaluate(Scenario(**found["scenario"])).to_dict()
    assert (found["fewest_relays"], output.err) == (1, "")


def test_a_terminal_sees_progress_and_the_output_stays_clean(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    main(["evaluate", "--method", "monte-carlo", "--samples", "1e5", "--seed", "3", "--json"])
    output = capsys.readouterr()
    assert "50% Sampling the uplink" in output.err
    assert output.err.split("\r")[-2].isspace()
    low, high = json.loads(output.out)["worst_outage_interval"]
    assert low < 6.0e-4 < high


def test_a_reader_that_has_gone_causes_no_traceback():
    command = [sys.executable, "-m", "backhaul_core", "evaluate"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", 0)
