"""The token of a share link: compressed JSON of what differs from the defaults."""

import base64
import json
import zlib
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from backhaul_core.editing import TWINS
from backhaul_core.errors import ScenarioError
from backhaul_core.fields import differences
from backhaul_core.formats.scenario_json import parse_object
from backhaul_core.pointing.method import Method
from backhaul_core.scenario import Scenario
from backhaul_core.search.space import VARIABLES

MAX_TOKEN_CHARACTERS = 8000
MAX_DECODED_BYTES = 64_000
_DEFAULT_FIELDS = Scenario().model_dump()
_DEFAULT_METHOD = Method()
DAMAGED = "it is damaged or cut short; ask for the whole link again"


@dataclass(frozen=True)
class Workspace:
    """All that a link restores: the scenario, the pinned one, and the page's choices."""

    scenario: Scenario
    pinned: Scenario | None = None
    unlinked: frozenset[str] = frozenset()
    method: Method = _DEFAULT_METHOD
    locked: frozenset[str] = frozenset()


def encode_link(workspace: Workspace) -> str:
    """Return a token that is safe in a URL."""
    content: dict[str, Any] = {"scenario": _changed_fields(workspace.scenario)}
    if workspace.pinned is not None:
        content["pinned"] = _changed_fields(workspace.pinned)
    if workspace.unlinked:
        content["unlinked"] = sorted(workspace.unlinked)
    if method := differences(asdict(workspace.method), asdict(_DEFAULT_METHOD)):
        content["method"] = method
    if workspace.locked:
        content["locked"] = sorted(workspace.locked)
    packed = zlib.compress(json.dumps(content, separators=(",", ":")).encode(), 9)
    return base64.urlsafe_b64encode(packed).decode().rstrip("=")


def decode_link(token: str) -> Workspace:
    """Return what a token holds. Raises `ScenarioError`."""
    content = parse_object(_unpack(token))
    scenario, pinned = content.pop("scenario", None), content.pop("pinned", None)
    unlinked, locked = content.pop("unlinked", []), content.pop("locked", [])
    method = content.pop("method", {})
    if not isinstance(scenario, dict):
        raise ScenarioError(DAMAGED)
    # Built first, so that a link from a newer release is reported as that.
    opened = Scenario(**scenario)
    if content or not (
        isinstance(pinned, dict | None)
        and isinstance(method, dict)
        and _lists_only(list(method), asdict(_DEFAULT_METHOD))
        and _lists_only(unlinked, TWINS)
        and _lists_only(locked, VARIABLES)
    ):
        raise ScenarioError(DAMAGED)
    return Workspace(
        opened,
        None if pinned is None else Scenario(**pinned),
        frozenset(unlinked),
        Method(**method),
        frozenset(locked),
    )


def _lists_only(names: object, known: Iterable[str]) -> bool:
    return isinstance(names, list) and all(name in list(known) for name in names)


def _changed_fields(scenario: Scenario) -> dict[str, Any]:
    changed = differences(scenario.model_dump(), _DEFAULT_FIELDS)
    return {"version": scenario.version} | changed


def _unpack(token: str) -> bytes:
    if len(token) > MAX_TOKEN_CHARACTERS:
        raise ScenarioError(f"it is longer than {MAX_TOKEN_CHARACTERS} characters, the limit")
    # Mail and chat programs wrap long links and append the sentence's punctuation.
    bare = "".join(token.split()).rstrip(".,;:!?)]>\"'=")
    inflater = zlib.decompressobj()
    try:
        packed = base64.b64decode(bare + "=" * (-len(bare) % 4), b"-_", validate=True)
        data = inflater.decompress(packed, MAX_DECODED_BYTES)
    except (ValueError, zlib.error):
        raise ScenarioError(DAMAGED) from None
    # zlib checks its checksum only at the end of the stream.
    if not inflater.eof:
        raise ScenarioError(DAMAGED)
    return data
