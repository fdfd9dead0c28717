"""The folder that a server shares with its background jobs, and the results in it."""

import os
import stat
import tempfile
from pathlib import Path

import diskcache

from backhaul_core import __version__
from backhaul_core.formats.share_link import Workspace
from backhaul_core.pointing import Sampling, hop_ends
from backhaul_core.pointing.method import Method
from backhaul_core.scenario import Scenario
from backhaul_core.search.optimum import Optimum
from backhaul_core.search.space import VARIABLES
from callbacks.cache import cache_key, fixed_values

FOLDER_SETTING = "BACKHAUL_CACHE_DIR"
MOST_BYTES = 256 * 2**20
KEPT_SECONDS = 24 * 3600


class JobStore:
    """Finished work, keyed by all that it depends on. So it is never taken for another's."""

    def __init__(self, folder: Path | None = None) -> None:
        self.disk = diskcache.Cache(str(folder or _private_folder()), size_limit=MOST_BYTES)

    def put(self, key: str, result: Optimum | Sampling) -> None:
        """Keep a result for a day."""
        self.disk.set(key, result, expire=KEPT_SECONDS)

    def optimum(self, workspace: Workspace) -> Optimum | None:
        """Return the finished search of this scenario with these locks."""
        found = self.disk.get(search_key(workspace))
        return found if isinstance(found, Optimum) else None

    def sampling(self, scenario: Scenario, method: Method) -> Sampling | None:
        """Return the finished samples of this scenario's antennas."""
        found = self.disk.get(sampling_key(scenario, method))
        return found if isinstance(found, Sampling) else None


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
