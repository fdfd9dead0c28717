"""Writes the scenario file."""

import json
import os
from pathlib import Path

import orjson

from backhaul_core.reporting.writing import write_files
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.serialise import scenario_fields


def save_scenario(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write a scenario file that holds every field, and the terrain round the link.

    Parameters
    ----------
    scenario : Scenario
        The design.
    path : str or path-like
        The JSON file to write or replace.

    Raises
    ------
    OSError
        If the file cannot be written. Any file that it would replace is then left as it was.
    """
    write_files({Path(path): scenario_text(scenario)})


def scenario_text(scenario: Scenario) -> str:
    """Return the JSON of every field, indented. Terrain, which may be large, takes one line."""
    fields = scenario_fields(scenario)
    compact = json.dumps(fields["site"]["terrain"], separators=(",", ":"))
    fields["site"]["terrain"] = orjson.Fragment(compact)
    return orjson.dumps(fields, option=orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE).decode()
