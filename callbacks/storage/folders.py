"""Where the stores keep their files, and what to say when a folder cannot be written."""

import errno
import os
import stat
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from platformdirs import user_data_path

from backhaul_core.errors import ScenarioError

DISK_FULL, DISK_FAILED, REDIS_FULL = "disk-full", "disk-failed", "redis-full"
CAUSES = {
    DISK_FULL: "the server's disk is full",
    DISK_FAILED: "the server cannot write to its storage folder",
    REDIS_FULL: "the server's shared storage is full or read-only",
}
PROBE_BYTES = 2**17
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class StorageError(ScenarioError):
    """Something could not be stored. `cause` is a key of `CAUSES`."""

    def __init__(self, cause: str) -> None:
        super().__init__(CAUSES[cause])
        self.cause = cause


def cause_of(error: OSError) -> str:
    """Return a key of `CAUSES`."""
    return DISK_FULL if error.errno in _NO_ROOM else DISK_FAILED


@dataclass(frozen=True)
class Folder:
    """A folder that is made again if it is deleted."""

    root: Path
    name: str = ""
    is_in_shared_folder: bool = False
    """Another user could make `root` first. Entries are pickled, so it must then not be used."""

    def __truediv__(self, name: str) -> "Folder":
        return replace(self, name=name)

    def ready(self) -> Path:
        """Return the path of the folder, which now exists. Raises `OSError`."""
        path = self.root / self.name
        if not self.root.is_dir():
            self.root.mkdir(mode=0o700, parents=True, exist_ok=True)
        if self.is_in_shared_folder and not _is_private(self.root):
            raise PermissionError(errno.EACCES, "others can write to it", str(self.root))
        if not path.is_dir():
            path.mkdir(mode=0o700, exist_ok=True)
        return path

    def fault(self) -> str | None:
        """Write a file, and return the cause if that fails."""
        try:
            with tempfile.TemporaryFile(dir=self.ready(), prefix=".") as probe:
                probe.write(bytes(PROBE_BYTES))
        except OSError as error:
            return cause_of(error)
        return None


def temporary_folder() -> Folder:
    """Return the default cache folder."""
    usual = Folder(Path(tempfile.gettempdir(), f"backhaul-planner-{_user()}"), "", True)
    try:
        usual.ready()
    except OSError:
        return replace(usual, root=Path(tempfile.mkdtemp(prefix="backhaul-planner-")))
    return usual


def data_folder() -> Folder:
    """Return the user's data folder, which a reboot leaves alone."""
    return Folder(user_data_path("backhaul-planner", appauthor=False))


def _user() -> int | None:
    # On Windows, which has no user numbers, each user has a temporary folder of their own.
    return os.getuid() if hasattr(os, "getuid") else None


def _is_private(path: Path) -> bool:
    found = path.lstat()
    return _user() is None or (found.st_uid, found.st_mode) == (_user(), stat.S_IFDIR | 0o700)
