"""What a server shares with its jobs and with other servers: results, uploads and terrain."""

import io
import logging
import secrets
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from backhaul_core.physics.attitude import Attitude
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
from backhaul_core.terrain.sample import SAMPLE_ID
from callbacks.scenario_fields import fixed_values
from callbacks.settings import FOLDER_SETTING, SettingError
from callbacks.storage.cache import cache_key, packed, unpacked
from callbacks.storage.disk_store import DiskStore
from callbacks.storage.file_store import FileStore
from callbacks.storage.folders import (
    DISK_FAILED,
    DISK_FULL,
    REDIS_FULL,
    Folder,
    StorageError,
    data_folder,
    temporary_folder,
)
from callbacks.storage.terrain_store import TerrainStore
from callbacks.workspace import Workspace, decode_link

if TYPE_CHECKING:
    from callbacks.storage.redis_store import RedisStore

KEPT_SECONDS, UPLOAD_SECONDS = 24 * 3600, 3600
KEPT_ON_FULL_DISK_SECONDS = 600
SITE_NAMES = ("site.source.name", "site.destination.name")


@dataclass(frozen=True)
class FetchedTerrain:
    """The digest under which fetched terrain is kept, and a sentence on it."""

    digest: str
    reading: str


class JobStore:
    """Job results, keyed by all of their inputs so that none can be stale.

    With Redis, each machine keeps its own copy of what it has used, and goes on with that.
    """

    def __init__(self, folder: Path | None = None, redis: "RedisStore | None" = None) -> None:
        """Raises `SettingError`. A full disk is no reason: sliders work without one."""
        try:
            cache = Folder(folder) if folder else temporary_folder()
            is_usable = cache.fault() != DISK_FAILED
        except OSError:
            is_usable = False
        if not is_usable:
            raise SettingError(f"cannot keep the cache; set {FOLDER_SETTING} to a writable folder")
        # Each kind has its own room, so that a large upload pushes out no terrain and no job.
        self.disk, self.redis = DiskStore(cache / "jobs"), redis
        self.results = FileStore(cache / "results", KEPT_SECONDS)
        self.uploads = FileStore(cache / "uploaded", UPLOAD_SECONDS)
        self.uploads.trim(UPLOAD_SECONDS)  # what a browser that crashed has left
        self.terrains = TerrainStore((cache if folder else _lasting(cache)) / "terrain", redis)
        self.terrains.import_released(cache)

    def fault(self) -> str | None:
        """Return why the folders cannot be written now, if so."""

        def probe() -> str | None:
            cause = self.results.folder.fault() or self.terrains.files.folder.fault()
            return cause or (None if self.disk.is_writable() else DISK_FAILED)

        if probe() is None:
            return None
        self._make_room()
        return probe()

    def lack_of_room(self, upload_bytes: int) -> str | None:
        """Return the cause if an upload cannot fit. waitress first holds it in a temporary file."""
        with suppress(OSError):
            folders = tempfile.gettempdir(), self.uploads.folder.ready()
            if any(shutil.disk_usage(each).free < upload_bytes for each in folders):
                return DISK_FULL
        return None

    def recent_failure(self) -> str | None:
        """Return why a write failed a moment ago. A disk may have room for small files only."""
        stores = self.terrains.files, self.uploads, self.results
        return next(filter(None, (each.recent_failure() for each in stores)), None)

    def put(self, key: str, result: Optimum | Plan | Sampling | FetchedTerrain | Attitude) -> None:
        """Keep a result for a day. Raises `StorageError`."""
        data = packed(key, result)
        if self.redis is None:
            self._write(lambda: self.results.put(key, io.BytesIO(data)))
        elif not self.redis.put_bulk(key, data, KEPT_SECONDS):
            raise StorageError(REDIS_FULL)

    def has(self, key: str) -> bool:
        """Return whether a whole result is there."""
        is_result = key.startswith(("search/", "plan/", "sampling/"))
        return is_result and self._load(key, None) is not None

    def optimum(self, workspace: Workspace) -> Optimum | None:
        """Return the finished search of this scenario with these locks."""
        found = self._load(search_key(workspace), workspace.scenario.site.terrain)
        return found if isinstance(found, Optimum) else None

    def plan(self, workspace: Workspace) -> Plan | None:
        """Return the finished plan of this scenario with these locks."""
        found = self._load(plan_key(workspace), workspace.scenario.site.terrain)
        return found if isinstance(found, Plan) else None

    def sampling(self, scenario: Scenario, method: Method) -> Sampling | None:
        """Return the finished samples of this scenario's antennas."""
        found = self._load(sampling_key(scenario, method), None)
        return found if isinstance(found, Sampling) else None

    def keep_upload(self, file: IO[bytes]) -> str:
        """Keep a file for an action to read, and return its name. Raises `StorageError`."""
        name = secrets.token_hex(16)
        try:
            self.uploads.put(name, file)
        except StorageError:
            self._make_room()  # for the next try, since a stream cannot be read twice
            raise
        if self.redis and (kept := self.uploads.open(name)):
            with kept:  # without Redis, this machine can still read it
                self.redis.put_stream(f"upload/{name}", kept, UPLOAD_SECONDS)
        return name

    def open_upload(self, name: str) -> IO[bytes] | None:
        """Return an uploaded file, for the caller to close."""
        file = self.uploads.open(name)
        data = self.redis.get_bulk(f"upload/{name}") if file is None and self.redis else None
        return file if data is None else io.BytesIO(data)

    def fetched(self, workspace: Workspace) -> FetchedTerrain | None:
        """Return the finished fetch for this scenario's sites."""
        found = self._load(fetch_key(workspace), None)
        return found if isinstance(found, FetchedTerrain) else None

    def attitude(self, key: str) -> Attitude | None:
        """Return what was kept of a flight log."""
        found = self._load(key, None)
        return found if isinstance(found, Attitude) else None

    def drop_uploads(self, names: list[str]) -> None:
        """Delete uploaded files."""
        for name in names:
            self.uploads.delete(name)
            if self.redis:
                self.redis.delete(f"upload/{name}")

    def keep_terrain(self, terrain: Terrain) -> None:
        """Keep terrain under its digest, by which tokens name it. Raises `StorageError`."""
        if terrain.digest != SAMPLE_ID:  # which every server has
            self._write(lambda: self.terrains.keep(terrain))

    def terrain(self, digest: str) -> Terrain | None:
        """Return terrain that was loaded on this server."""
        return self.terrains.find(digest)

    def share_terrain(self, token: str) -> None:
        """See that a job on another machine finds its terrain."""
        if terrain := decode_link(token, self.terrain).scenario.site.terrain if token else None:
            self.terrains.share(terrain.digest)

    def _write(self, write: Callable[[], None]) -> None:
        try:
            write()
        except StorageError:
            self._make_room()
            write()

    def _make_room(self) -> None:
        """Drop what can be computed or sent again. Terrain stays, since links depend on it."""
        for store in (self.results, self.uploads):
            store.trim(KEPT_ON_FULL_DISK_SECONDS)

    def _load(self, key: str, terrain: Terrain | None) -> Any:
        value = unpacked(key, self.results.get(key), terrain)
        if value is None and self.redis and (data := self.redis.get_bulk(key)):
            value = unpacked(key, data, terrain)
            with suppress(StorageError):
                self.results.put(key, io.BytesIO(data))
        return value


def _lasting(cache: Folder) -> Folder:
    """Return the user's data folder. A service's account may have none."""
    folder = data_folder()
    if (folder / "terrain").fault() != DISK_FAILED:
        return folder
    logging.getLogger(__name__).warning(
        "Cannot write to %r, so a reboot may clear the terrain of share links. Set %s",
        str(folder.root),
        FOLDER_SETTING,
    )
    return cache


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
