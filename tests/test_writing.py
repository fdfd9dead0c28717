"""Files are written all or not at all."""

import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from backhaul_core import save_scenario
from backhaul_core.reporting.writing import write_files
from tests.terrains import located
from tools.dashboard import ROOT


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def run_on_a_full_disk(room_bytes, *arguments):
    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (room_bytes, room_bytes))

    command = [sys.executable, "-B", "-m", "backhaul_core", *arguments]
    return subprocess.run(command, cwd=ROOT, preexec_fn=limit, capture_output=True, text=True)


def test_a_failed_save_keeps_the_file_that_it_would_replace(tmp_path):
    save_scenario(located(), saved := tmp_path / "best.json")
    before = contents(tmp_path)
    run = run_on_a_full_disk(500, "optimise", "--lock", "uav,ground", "--save", saved)
    assert (run.returncode, "cannot save" in run.stderr) == (2, True)
    assert contents(tmp_path) == before


@pytest.mark.slow
def test_a_failed_export_writes_nothing(tmp_path):
    save_scenario(located(), saved := tmp_path / "best.json")
    before = contents(tmp_path)
    run = run_on_a_full_disk(10_000, "export", saved, "--to", tmp_path)  # the scenario fits
    assert (run.returncode, "cannot write" in run.stderr) == (2, True)
    assert contents(tmp_path) == before


def test_a_failed_rename_puts_back_the_files_before_it(tmp_path, monkeypatch):
    (tmp_path / "a").write_text("old")
    rename = Path.replace

    def failing(path, target):
        if target.name == "c":
            raise PermissionError  # as Windows does while another program holds the file
        return rename(path, target)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises(PermissionError):
        write_files({tmp_path / name: "new" for name in "abc"})
    assert contents(tmp_path) == {"a": b"old"}


def test_a_link_and_a_files_mode_survive(tmp_path):
    (target := tmp_path / "target").touch(0o640)
    (link := tmp_path / "link").symlink_to(target)
    write_files({link: "new"})
    assert (link.is_symlink(), target.read_text()) == (True, "new")
    assert target.stat().st_mode & 0o777 == 0o640
