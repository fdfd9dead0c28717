"""What a server shares with its jobs and with other servers: results, uploads and terrain."""

import io
import secrets
import threading
from dataclasses import asdict, dataclass
from functools import lru_cache
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from backhaul_core.pointing import Sampling
from backhaul_core.pointing.hop import hop_radios
from backhaul_core.pointing.method import Method
from backhaul_core.readers.terrain_import import corridor_of
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.design_variables import VARIABLES
from backhaul_core.scenario.editing import RELAYS
from backhaul_core.scenario.planning import with_flyable_orbit
from backhaul_core.search.optimum import Optimum
from backhaul_core.search.planner import Plan
from backhaul_core.terrain.data import Terrain
from callbacks.storage.cache import cache_key, fixed_values, packed, unpacked
from callbacks.storage.disk_store import DiskStore
from callbacks.workspace import Workspace, decode_link

if TYPE_CHECKING:
    from callbacks.storage.redis_store import RedisStore

KEPT_SECONDS, UPLOAD_SECONDS, TERRAIN_SECONDS = 24 * 3600, 3600, 30 * 24 * 3600
SITE_NAMES = ("site.source.name", "site.destination.name")
FILE_LOCK = threading.Lock()
"""Held while a whole uploaded file is in memory, so that a process has one at a time."""


@dataclass(frozen=True)
class FetchedTerrain:
    """The digest under which fetched terrain is kept, and a sentence on it."""

    digest: str
    reading: str


class StoreDownError(Exception):
    """Redis does not answer, and may hold terrain that this machine has not seen."""


class JobStore:
    """Job results, keyed by all of their inputs so that none can be stale.

    With Redis, each machine keeps its own copy of what it has used, and goes on with that.
    """

    def __init__(self, folder: Path | None = None, redis: "RedisStore | None" = None) -> None:
        self.disk, self.redis = DiskStore(folder), redis
        # Apart from the rest, so that a large upload pushes out no terrain and no job.
        self._uploads = DiskStore(Path(self.disk.cache.directory, "uploads"))

    def put(self, key: str, result: Optimum | Plan | Sampling | FetchedTerrain) -> None:
        """Keep a result for a day."""
        self._keep(key, result, KEPT_SECONDS)

    def has(self, key: str) -> bool:
        """Return whether a whole result is there."""
        is_result = key.startswith(("search/", "plan/", "sampling/"))
        return is_result and self._load(key, None, KEPT_SECONDS) is not None

    def optimum(self, workspace: Workspace) -> Optimum | None:
        """Return the finished search of this scenario with these locks."""
        found = self._load(search_key(workspace), workspace.scenario.site.terrain, KEPT_SECONDS)
        return found if isinstance(found, Optimum) else None

    def plan(self, workspace: Workspace) -> Plan | None:
        """Return the finished plan of this scenario with these locks."""
        found = self._load(plan_key(workspace), workspace.scenario.site.terrain, KEPT_SECONDS)
        return found if isinstance(found, Plan) else None

    def sampling(self, scenario: Scenario, method: Method) -> Sampling | None:
        """Return the finished samples of this scenario's antennas."""
        found = self._load(sampling_key(scenario, method), None, KEPT_SECONDS)
        return found if isinstance(found, Sampling) else None

    def keep_upload(self, file: IO[bytes]) -> str:
        """Keep a file until an action has read it, and return the name to ask by."""
        name = secrets.token_hex(16)
        self._uploads.put_stream(name, file, UPLOAD_SECONDS)
        if self.redis:
            with FILE_LOCK:
                self.redis.put_bulk(
                    f"upload/{name}", self._uploads.get(name) or b"", UPLOAD_SECONDS
                )
        return name

    def open_upload(self, name: str) -> IO[bytes] | None:
        """Return an uploaded file, for the caller to close."""
        file = self._uploads.open(name)
        data = self.redis.get_bulk(f"upload/{name}") if file is None and self.redis else None
        return file if data is None else io.BytesIO(data)

    def fetched(self, workspace: Workspace) -> FetchedTerrain | None:
        """Return the finished fetch for this scenario's sites."""
        found = self._load(fetch_key(workspace), None, KEPT_SECONDS)
        return found if isinstance(found, FetchedTerrain) else None

    def keep_terrain(self, terrain: Terrain) -> None:
        """Keep terrain under its digest, by which tokens name it."""
        self._keep(f"terrain/{terrain.digest}", terrain, TERRAIN_SECONDS)

    def terrain(self, digest: str) -> Terrain | None:
        """Return terrain that was loaded on this server. Raises `StoreDownError`."""
        try:
            return _terrain(self, digest)
        except KeyError:
            if self.redis and not self.redis.is_up():
                raise StoreDownError from None
            return None

    def share_terrain(self, token: str) -> None:
        """See that a job on another machine finds its terrain, even if Redis began again empty."""
        if terrain := decode_link(token, self.terrain).scenario.site.terrain if token else None:
            self._share(f"terrain/{terrain.digest}", TERRAIN_SECONDS)

    def _share(self, key: str, seconds: int) -> None:
        if self.redis and not self.redis.touch(key, seconds):
            data = self.disk.get(key)
            if data is not None:
                self.redis.put_bulk(key, data, seconds)

    def _keep(self, key: str, value: object, seconds: int) -> None:
        data = packed(key, value)
        self.disk.put(key, data, seconds)
        if self.redis:
            self.redis.put_bulk(key, data, seconds)

    def _load(self, key: str, terrain: Terrain | None, seconds: int) -> Any:
        value = unpacked(key, self.disk.get(key), terrain)
        if value is None and self.redis and (data := self.redis.get_bulk(key)):
            value = unpacked(key, data, terrain)
            self.disk.put(key, data, seconds)
        return value


@lru_cache(maxsize=2)
def _terrain(store: JobStore, digest: str) -> Terrain:
    """Raises `KeyError`, so that a miss is not remembered."""
    key = f"terrain/{digest}"
    terrain: Terrain | None = store._load(key, None, TERRAIN_SECONDS)
    if terrain is None:
        raise KeyError(digest)
    store.disk.touch(key, TERRAIN_SECONDS)
    if store.redis:
        store.redis.touch(key, TERRAIN_SECONDS)
    return terrain


def search_key(workspace: Workspace) -> str:
    """Name a search. It sets the unlocked variables itself, so their values are left out."""
    return cache_key("search", fixed_values(workspace.scenario, _free_fields(workspace)))


def plan_key(workspace: Workspace) -> str:
    """Name a plan. The name holds when the plan, with its relays and orbit, is applied."""
    start = with_flyable_orbit(workspace.scenario)
    return cache_key("plan", fixed_values(start, {*_free_fields(workspace), RELAYS}))


def fetch_key(workspace: Workspace) -> str:
    """Name a fetch of terrain."""
    return cache_key("fetch", repr(corridor_of(workspace.scenario)))


def fixes_key(workspace: Workspace) -> str:
    """Name the fixes of a design."""
    fields = fixed_values(workspace.scenario, SITE_NAMES)
    return cache_key("fixes", fields, sorted(workspace.locked), asdict(workspace.method))


def _free_fields(workspace: Workspace) -> set[str]:
    return {*SITE_NAMES, *VARIABLES} - workspace.locked


def sampling_key(scenario: Scenario, method: Method) -> str:
    """Name a run of Monte-Carlo."""
    return cache_key("sampling", repr(hop_radios(scenario)), method.samples, method.seed)
