"""The token of a share link: compressed JSON of what differs from the defaults."""

import base64
import json
import math
import re
import zlib
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from typing import Any

from backhaul_core.errors import ScenarioError
from backhaul_core.pointing.method import Method
from backhaul_core.readers.scenario_file import parse_object
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.design_variables import VARIABLES
from backhaul_core.scenario.editing import LINKED_ANTENNAS
from backhaul_core.scenario.fields import differences
from backhaul_core.scenario.relocation import relocated
from backhaul_core.terrain.data import Terrain
from backhaul_core.terrain.sample import SAMPLE_ID, sample_valley
from callbacks.scenario_fields import fixed_values
from layouts.teaching.lessons import LESSONS

MAX_TOKEN_CHARACTERS = 8000
MAX_DECODED_BYTES = 64_000
_DEFAULT_FIELDS = Scenario().model_dump()
_DEFAULT_METHOD = Method()
_DIGEST = re.compile("[0-9a-f]{32}")
SAMPLE_LOG = "made-up"
_LOG_NAME = re.compile(f"{_DIGEST.pattern}|{SAMPLE_LOG}")
FindTerrain = Callable[[str], Terrain | None]
DAMAGED = "it is damaged or truncated; ask for the whole link again"


@dataclass(frozen=True)
class LogChoice:
    """The name under which this server keeps a flight log's attitude, and a chosen stretch."""

    name: str = ""
    stretch_s: tuple[float, float] | None = None


@dataclass(frozen=True)
class MissingTerrain:
    """What a link goes on saying of terrain that is not here, so that it opens whole once it is."""

    digest: str
    path: Any
    """The link's own `path` group. Without the terrain, its distance and orbits may differ."""
    stand_in: Scenario
    """The scenario as it was opened, over flat ground."""


@dataclass(frozen=True)
class Workspace:
    """All that a link restores: the scenario, the pinned one, and the page's choices."""

    scenario: Scenario
    pinned: Scenario | None = None
    unlinked: frozenset[str] = frozenset()
    method: Method = _DEFAULT_METHOD
    locked: frozenset[str] = frozenset()
    lost_terrain: bool = False
    """The scenario had terrain that could not be found, so its results are for flat ground."""
    lessons: Mapping[str, Scenario] = field(default_factory=dict)
    """The scenarios of the lessons whose sliders have been moved."""
    local_rain_height: bool = False
    """The rain height follows the sites' coordinates, until the user sets it."""
    missing: MissingTerrain | None = None
    """It counts only while `lost_terrain` holds."""
    missing_in_pinned: MissingTerrain | None = None
    log: LogChoice = field(default_factory=LogChoice)


def encode_link(workspace: Workspace) -> str:
    """Return a token that is safe in a URL."""
    missing = workspace.missing if workspace.lost_terrain else None
    content: dict[str, Any] = {"scenario": _changed_fields(workspace.scenario, missing)}
    if workspace.pinned is not None:
        content["pinned"] = _changed_fields(workspace.pinned, workspace.missing_in_pinned)
    if workspace.unlinked:
        content["unlinked"] = sorted(workspace.unlinked)
    if method := differences(vars(workspace.method), vars(_DEFAULT_METHOD)):
        content["method"] = method
    if workspace.locked:
        content["locked"] = sorted(workspace.locked)
    if workspace.lessons:
        content["lessons"] = {name: _changed_fields(one) for name, one in workspace.lessons.items()}
    if workspace.lost_terrain and not missing:
        content["lost_terrain"] = True
    if workspace.local_rain_height:
        content["local_rain_height"] = True
    if workspace.log.name:
        content["log"] = [workspace.log.name, *(workspace.log.stretch_s or ())]
    packer = zlib.compressobj(9, memLevel=4)  # larger tables take longer to clear than to use
    packed = packer.compress(json.dumps(content, separators=(",", ":")).encode()) + packer.flush()
    return base64.urlsafe_b64encode(packed).decode().rstrip("=")


def decode_link(token: str, find: FindTerrain = lambda digest: None) -> Workspace:
    """Return what a token holds. It only names terrain, for `find`. Raises `ScenarioError`."""
    content = parse_object(_unpack(token))
    scenario, pinned = content.pop("scenario", None), content.pop("pinned", None)
    unlinked, locked = content.pop("unlinked", []), content.pop("locked", [])
    method, lessons = content.pop("method", {}), content.pop("lessons", {})
    if not isinstance(scenario, dict):
        raise ScenarioError(DAMAGED)
    # Built first, so that a link from a newer release is reported as that.
    opened, lost = scenario_with_terrain(scenario, find)
    missing = _missing(scenario, opened)
    lost |= content.pop("lost_terrain", False) is True
    local_rain_height = content.pop("local_rain_height", False) is True
    log = _log_choice(content.pop("log", None))
    if content or not (
        isinstance(pinned, dict | None)
        and isinstance(method, dict)
        and isinstance(lessons, dict)
        and all(isinstance(fields, dict) and "site" not in fields for fields in lessons.values())
        and _lists_only(list(method), asdict(_DEFAULT_METHOD))
        and _lists_only(unlinked, LINKED_ANTENNAS)
        and _lists_only(locked, VARIABLES)
    ):
        raise ScenarioError(DAMAGED)
    opened_pin = None if pinned is None else scenario_with_terrain(pinned, find)[0]
    return Workspace(
        opened,
        opened_pin,
        frozenset(unlinked),
        Method(**method),
        frozenset(locked),
        lost,
        # A lesson that only another release has is left out.
        {name: Scenario(**one) for name, one in lessons.items() if name in LESSONS},
        local_rain_height,
        missing,
        _missing(pinned, opened_pin) if pinned and opened_pin else None,
        log,
    )


def _log_choice(stored: object) -> LogChoice:
    match stored:
        case None:
            return LogChoice()
        case [str(name)] if _LOG_NAME.fullmatch(name):
            return LogChoice(name)
        case [str(name), float(from_s), float(to_s)] if _LOG_NAME.fullmatch(name):
            if 0 <= from_s < to_s < math.inf:
                return LogChoice(name, (from_s, to_s))
    raise ScenarioError(DAMAGED)


def scenario_with_terrain(fields: dict[str, Any], find: FindTerrain) -> tuple[Scenario, bool]:
    """Return the scenario, and whether its terrain is lost."""
    site = fields.get("site")
    if not isinstance(site, dict) or (digest := site.get("terrain")) is None:
        return Scenario(**fields), False
    # Terrain itself is never read here: a few bytes of it could unpack to a huge grid.
    if (terrain := terrain_named(digest, find)) is not None:
        with suppress(ScenarioError):
            return Scenario(**fields | {"site": site | {"terrain": terrain}}), False
        # The path or the sites were edited while the terrain was missing.
        with suppress(ScenarioError):
            return relocated(fields, {"site.terrain": terrain}).scenario, False
    return relocated(fields, {"site.terrain": None}).scenario, True


def terrain_named(digest: object, find: FindTerrain) -> Terrain | None:
    """Return the synthetic valley or stored terrain, if this is the digest of either."""
    if digest == SAMPLE_ID:
        return sample_valley()
    return find(digest) if isinstance(digest, str) and _DIGEST.fullmatch(digest) else None


def _lists_only(names: object, known: Iterable[str]) -> bool:
    return isinstance(names, list) and all(name in list(known) for name in names)


def _missing(fields: dict[str, Any], opened: Scenario) -> MissingTerrain | None:
    site = fields.get("site")
    digest = site.get("terrain") if isinstance(site, dict) else None
    if opened.site.terrain is None and isinstance(digest, str) and _DIGEST.fullmatch(digest):
        return MissingTerrain(digest, fields.get("path"), opened)
    return None


def _changed_fields(scenario: Scenario, missing: MissingTerrain | None = None) -> dict[str, Any]:
    changed = differences(fixed_values(scenario), _DEFAULT_FIELDS)
    if missing and scenario.site.terrain is None:
        changed.setdefault("site", {})["terrain"] = missing.digest
        if missing.path and scenario.path == missing.stand_in.path:
            changed["path"] = missing.path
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
