"""Terrain files in the shapes that planners' tools export, against tests/data/inputs/cases.json."""

import json
from pathlib import Path

import pytest

from backhaul_core.cli import main
from tests.terrains import OPEN_SKY

INPUTS = Path(__file__).parent / "data" / "inputs"
CASES = json.loads((INPUTS / "cases.json").read_text())


def test_every_case_is_run():
    assert len(CASES) == 28


@pytest.mark.parametrize("case", CASES, ids=lambda case: "+".join(case["terrain"]))
def test_a_file_is_read_right_or_asks(case, tmp_path, capsys):
    scenario = case.get("scenario", {"path": {"orbit_centre_km": 12} | OPEN_SKY})
    (file := tmp_path / "scenario.json").write_text(json.dumps(scenario))
    command = ["evaluate", str(file), "--json", *case["flags"]]
    command += [f"--terrain={INPUTS / name}" for name in case["terrain"]]
    if "told" in case:
        with pytest.raises(SystemExit):
            main(command)
        assert case["told"][0] in capsys.readouterr().err
    main([*command, *case.get("told", [])])
    result = json.loads(capsys.readouterr().out)
    cautions = " ".join(each for each in result["cautions"] if "gas model" not in each)
    if "says" in case:
        assert case["says"] in cautions
    elif "blocked" in case:
        assert not result["line_of_sight_met"]
        assert "mast must be at least" in cautions
    else:
        assert result["min_uav_height_km"] == pytest.approx(case["min_uav_height_km"], rel=0.01)
        assert ("taken as sea" in cautions) if "seabed" in case["terrain"][0] else not cautions
        # The downlink is longest at the near side of the orbit.
        path = scenario["path"]
        run_km = case.get("distance_km", 18) - path["orbit_centre_km"]
        run_km += path.get("orbit_diameter_km", 3.5) / 2
        rise_km = 3 - 0.15
        assert result["hops"]["downlink"]["length_km"] == pytest.approx(
            (run_km**2 + rise_km**2) ** 0.5, rel=0.06
        )
