"""The scenario file."""

import json
import os
from collections import Counter
from pathlib import Path
from typing import Any, BinaryIO

from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.scenario import Scenario

MAX_SCENARIO_BYTES = 1_000_000
TOO_LARGE = "larger than 1 MB, the limit for a scenario file"


def load_scenario(path: str | os.PathLike[str]) -> Scenario:
    """Read a scenario file. Raises `ScenarioError`, naming the file and the cause."""
    try:
        with Path(path).open("rb") as file:
            return read_scenario(file)
    except OSError as error:
        raise ScenarioError(f"{path}: {error.strerror}") from None
    except ScenarioError as error:
        raise ScenarioError(f"{path}: {error}") from None


def save_scenario(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write a scenario file that holds every field."""
    Path(path).write_text(scenario_text(scenario), encoding="utf-8")


def scenario_text(scenario: Scenario) -> str:
    """Return the JSON of every field."""
    return json.dumps(scenario.model_dump(), indent=2) + "\n"


def read_scenario(file: BinaryIO) -> Scenario:
    """Return the scenario in a stream, reading no more of it than the limit."""
    data = file.read(MAX_SCENARIO_BYTES + 1)
    if len(data) > MAX_SCENARIO_BYTES:
        raise ScenarioError(TOO_LARGE)
    return Scenario(**parse_object(data))


def parse_object(data: bytes) -> dict[str, Any]:
    """Return the JSON object in UTF-8, UTF-16 or UTF-32 bytes, with or without a mark."""
    # Only an end-of-file mark, padding or a doubled byte-order mark is dropped; lines stay.
    text = _decode(data).lstrip("\ufeff").rstrip("\x00\x1a").replace("\u00a0", " ")
    if not text.strip():
        raise ScenarioError("empty, where a JSON scenario was expected")
    try:
        value = json.loads(
            text.replace("\r\n", "\n").replace("\r", "\n"),
            object_pairs_hook=_without_repeats,
            parse_int=lambda digits: int(digits) if len(digits) < 20 else float(digits),
        )
    except json.JSONDecodeError as error:
        raise ScenarioError(_broken(error)) from None
    except RecursionError:
        raise ScenarioError("JSON nested far deeper than a scenario's three levels") from None
    if not isinstance(value, dict):
        raise ScenarioError(f"a scenario is a group of fields in braces, not {quoted(value)}")
    return value


def _broken(error: json.JSONDecodeError) -> str:
    """Name the place and, for the usual slips of hand-written JSON, the remedy."""
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if before.endswith(",") and after.startswith(("}", "]")):
        error = json.JSONDecodeError("remove the comma at the end", error.doc, len(before) - 1)
    cause = error.msg.removesuffix(" at").removesuffix(" starting")
    if after.startswith(("//", "/*", "#")):
        cause = "remove the comment, which JSON does not allow"
    return (
        f"broken JSON at line {error.lineno}, column {error.colno}: {cause[0].lower()}{cause[1:]}"
    )


def _decode(data: bytes) -> str:
    encoding = json.detect_encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        # Field names and numbers are ASCII, so no wrong guess here can change a value.
        return data.decode("cp1252" if encoding == "utf-8" else encoding, errors="replace")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for name, count in Counter(name for name, _ in pairs).items():
        if count > 1:
            raise ScenarioError(f"field {quoted(name)} is given {count} times in one group")
    return dict(pairs)
