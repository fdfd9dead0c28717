"""Reads the scenario file."""

import json
import os
from collections import Counter
from typing import Any, BinaryIO

from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.readers import large_json
from backhaul_core.readers.decoding import decoded
from backhaul_core.readers.files import MAX_FILE_BYTES, TOO_LARGE, opened
from backhaul_core.scenario import Scenario
from backhaul_core.terrain.data import MAX_PROFILE_POINTS

MAX_VALUES, MAX_GROUPS = 3 * MAX_PROFILE_POINTS + 1000, 10_000
MAX_NAME_CHARACTERS = 1000


def load_scenario(path: str | os.PathLike[str]) -> Scenario:
    """Read a scenario file.

    Parameters
    ----------
    path : str or path-like
        A JSON file of up to 200 MB. Missing fields take their defaults.

    Returns
    -------
    Scenario

    Raises
    ------
    ScenarioError
        If the file cannot be read or a field is invalid. The message names both.
    """
    with opened(path) as file:
        return read_scenario(file)


def read_scenario(file: BinaryIO) -> Scenario:
    """Return the scenario in a stream."""
    return Scenario(**read_fields(file))


def read_fields(file: BinaryIO) -> dict[str, Any]:
    """Return a stream's JSON object, reading no more of it than the limit."""
    data = file.read(MAX_FILE_BYTES + 1)
    if len(data) > MAX_FILE_BYTES:
        raise ScenarioError(TOO_LARGE)
    # What parsing costs in memory goes by the number of values, not of bytes.
    limits = {b",": MAX_VALUES, b'"': 2 * MAX_VALUES} | dict.fromkeys(
        (b"[", b"{", b":"), MAX_GROUPS
    )
    if any(data.count(mark) > limit for mark, limit in limits.items()):
        raise ScenarioError("holds far more values or nested groups than any scenario")
    if len(data) > large_json.LONG_TEXT_BYTES:
        # One step a line, so that no more than two copies are ever alive.
        data = large_json.in_utf_8(data)
        data = large_json.with_long_texts_cut(data)
        data = large_json.in_ascii(data)
    return parse_object(data)


def parse_object(data: bytes) -> dict[str, Any]:
    """Return the JSON object in a file's bytes."""
    text = decoded(data)
    if not text or text.isspace():
        raise ScenarioError("empty, where a JSON scenario was expected")
    try:
        value = json.loads(
            text,
            object_pairs_hook=_without_repeats,
            parse_int=lambda digits: int(digits) if len(digits) < 20 else float(digits),
        )
    except json.JSONDecodeError as error:
        raise ScenarioError(_broken(error)) from None
    except RecursionError:
        raise ScenarioError("JSON nested far deeper than a scenario") from None
    if not isinstance(value, dict):
        raise ScenarioError(f"a scenario is a group of fields in braces, not {quoted(value)}")
    return value


def _broken(error: json.JSONDecodeError) -> str:
    """Name the place and, for the usual errors in hand-written JSON, the remedy."""
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos : error.pos + 2]
    if before.endswith(",") and after.startswith(("}", "]")):
        error = json.JSONDecodeError("remove the comma at the end", error.doc, len(before) - 1)
    cause = error.msg.removesuffix(" at").removesuffix(" starting")
    if after.startswith(("//", "/*", "#")):
        cause = "remove the comment, which JSON does not allow"
    return (
        f"broken JSON at line {error.lineno}, column {error.colno}: {cause[0].lower()}{cause[1:]}"
    )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for name, count in Counter(name for name, _ in pairs).items():
        if len(name) > MAX_NAME_CHARACTERS:
            raise ScenarioError(f"unknown field {quoted(name)}: its name is far too long")
        if count > 1:
            raise ScenarioError(f"field {quoted(name)} is given {count} times in one group")
    return dict(pairs)
