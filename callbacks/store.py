"""The folder that a server shares with its background jobs, for results, uploads and terrain."""

import os
import secrets
import stat
import tempfile
from functools import lru_cache
from pathlib import Path

import diskcache

from backhaul_core import __version__
from backhaul_core.formats.share_link import Workspace
from backhaul_core.pointing import Sampling, hop_ends
from backhaul_core.pointing.method import Method
from backhaul_core.scenario import Scenario
from backhaul_core.search.optimum import Optimum
from backhaul_core.search.space import VARIABLES
from backhaul_core.terrain.data import Terrain
from callbacks.cache import cache_key, fixed_values, packed, unpacked

FOLDER_SETTING = "BACKHAUL_CACHE_DIR"
MOST_BYTES = 2**30
KEPT_SECONDS, UPLOAD_SECONDS, TERRAIN_SECONDS = 24 * 3600, 300, 30 * 24 * 3600


class JobStore:
    """Finished work, keyed by all that it depends on. So it is never taken for another's."""

    def __init__(self, folder: Path | None = None) -> None:
        self.disk = diskcache.Cache(str(folder or _private_folder()), size_limit=MOST_BYTES)

    def put(self, key: str, result: Optimum | Sampling) -> None:
        """Keep a result for a day."""
        self.disk.set(key, packed(result), expire=KEPT_SECONDS)

    def optimum(self, workspace: Workspace) -> Optimum | None:
        """Return the finished search of this scenario with these locks."""
        found = self._result(search_key(workspace), workspace.scenario)
        return found if isinstance(found, Optimum) else None

    def sampling(self, scenario: Scenario, method: Method) -> Sampling | None:
        """Return the finished samples of this scenario's antennas."""
        found = self._result(sampling_key(scenario, method), scenario)
        return found if isinstance(found, Sampling) else None

    def keep_upload(self, data: bytes) -> str:
        """Keep a file until an action has read it, and return the name to ask by."""
        name = secrets.token_hex(16)
        self.disk.set(f"upload/{name}", data, expire=UPLOAD_SECONDS)
        return name

    def upload(self, name: str) -> bytes | None:
        """Return an uploaded file."""
        found = self.disk.get(f"upload/{name}")
        return found if isinstance(found, bytes) else None

    def keep_terrain(self, terrain: Terrain) -> None:
        """Keep terrain under its digest, by which tokens name it."""
        self.disk.set(f"terrain/{terrain.digest}", terrain, expire=TERRAIN_SECONDS)

    def terrain(self, digest: str) -> Terrain | None:
        """Return terrain that was loaded on this server."""
        try:
            return _terrain(self.disk, digest)
        except KeyError:
            return None

    def _result(self, key: str, scenario: Scenario) -> object:
        data = self.disk.get(key)
        return unpacked(data, scenario) if isinstance(data, bytes) else None


@lru_cache(maxsize=2)
def _terrain(disk: diskcache.Cache, digest: str) -> Terrain:
    """Raises `KeyError`, so that a miss is not remembered."""
    terrain: Terrain = disk[f"terrain/{digest}"]
    disk.touch(f"terrain/{digest}", expire=TERRAIN_SECONDS)
    return terrain


def search_key(workspace: Workspace) -> str:
    """Name a search. It sets the unlocked variables itself, so their values are left out."""
    return cache_key(
        "search", __version__, fixed_values(workspace.scenario, set(VARIABLES) - workspace.locked)
    )


def sampling_key(scenario: Scenario, method: Method) -> str:
    """Name a run of Monte-Carlo."""
    ends = [[name, tx.model_dump(), rx.model_dump()] for name, tx, rx in hop_ends(scenario)]
    return cache_key("sampling", __version__, ends, method.samples, method.seed)


def _private_folder() -> Path:
    """Entries are pickled, so nobody else may be able to write here."""
    if chosen := os.environ.get(FOLDER_SETTING):
        Path(chosen).mkdir(mode=0o700, parents=True, exist_ok=True)
        return Path(chosen)
    # On Windows, which has no user numbers, each user has a temporary folder of their own.
    user = os.getuid() if hasattr(os, "getuid") else None
    folder = Path(tempfile.gettempdir(), f"backhaul-planner-{user}")
    if not folder.is_symlink() and not folder.is_file():
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
        if user is None or (found.st_uid, found.st_mode) == (user, stat.S_IFDIR | 0o700):
            return folder
    return Path(tempfile.mkdtemp(prefix="backhaul-planner-"))
