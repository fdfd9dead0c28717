"""The commands on an output that is full, and with control characters in what they print."""

import resource
import subprocess
import sys

import pytest

from backhaul_core import save_scenario
from backhaul_core.cli import main
from tests.terrains import located
from tools.dashboard import FROM_CHECKOUT, ROOT

CONTROLS, SPELLED = "\x1b[2J\x07\x9b\u202e", r"\x1b[2J\x07\x9b\u202e"


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        (sys.executable, "-B", "-m", "backhaul_core", "evaluate"),
        (sys.executable, "-B", "-m", "backhaul_core", "--help"),
        (FROM_CHECKOUT[0], "-B", FROM_CHECKOUT[1], "--help"),
    ],
    ids=["report", "help", "dashboard"],
)
def test_a_full_standard_output_gives_one_line(command, tmp_path):
    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10))

    with (tmp_path / "output").open("w") as output:
        options = {"stdout": output, "stderr": subprocess.PIPE, "text": True, "cwd": ROOT}
        run = subprocess.run(command, preexec_fn=fill_disk, **options)
    assert (run.returncode, "Traceback" in run.stderr) == (2, False)
    assert "cannot write to standard output: File too large" in run.stderr.splitlines()[-1]


@pytest.mark.parametrize(
    "arguments",
    [
        ["evaluate", f"{CONTROLS}.json"],
        ["evaluate", "--terrain", f"{CONTROLS}.csv"],
        ["evaluate", f"--{CONTROLS}"],
        ["export", "--to", f"plan.json/{CONTROLS}"],
    ],
    ids=range(4),
)
def test_a_refusal_spells_out_control_characters(arguments, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plan.json").touch()
    with pytest.raises(SystemExit):
        main(arguments)
    (line,) = capsys.readouterr().err.splitlines()
    assert (line.isprintable(), "[2J" in line) == (True, True)


@pytest.mark.slow
def test_the_list_of_written_files_spells_them_out_too(tmp_path, capsys):
    save_scenario(located(), tmp_path / "plan.json")
    main(["export", str(tmp_path / "plan.json"), "--to", str(tmp_path / CONTROLS)])
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) == len(list((tmp_path / CONTROLS).iterdir())) > 1
    assert all(SPELLED in line for line in lines)
