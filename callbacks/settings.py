"""What the host may set, through the environment."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from backhaul_core.errors import ScenarioError
from backhaul_core.readers.dem_settings import OFF, dem_url

FOLDER_SETTING = "BACKHAUL_CACHE_DIR"
REDIS_SETTING = "BACKHAUL_REDIS_URL"
PREFIX_SETTING = "BACKHAUL_URL_PREFIX"
JOBS_SETTING = "BACKHAUL_MAX_JOBS"
TILES_SETTING, TILES_CREDIT_SETTING = "BACKHAUL_TILE_URL", "BACKHAUL_TILE_CREDIT"
MAX_JOB_LIMIT = 100
OPENSTREETMAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


class SettingError(ValueError):
    """A setting that cannot be used. The message is one line, written for the host."""


@dataclass(frozen=True)
class Settings:
    """The defaults need nothing else to run."""

    folder: Path | None = None
    redis_url: str | None = None
    prefix: str = ""
    """Empty, or a path such as `/planner`."""
    max_jobs: int = 2
    tile_url: str = OPENSTREETMAP
    """Where a browser gets street tiles if its user asks for them; empty if it may not."""
    tile_credit: str = ""
    """Empty for OpenStreetMap's."""


def read_settings(environment: Mapping[str, str]) -> Settings:
    """Return the settings. An empty one counts as not set. Raises `SettingError`."""
    folder, url, prefix, jobs = (
        environment.get(name, "").strip()
        for name in (FOLDER_SETTING, REDIS_SETTING, PREFIX_SETTING, JOBS_SETTING)
    )
    if url and not _is_redis_url(url):
        # The value is left out, since it may hold a password.
        raise SettingError(
            f"{REDIS_SETTING} must be like redis://HOST:PORT/0 or rediss://:PASSWORD@HOST:PORT/0"
        )
    prefix = f"/{prefix.strip('/')}".rstrip("/")
    if not re.fullmatch(r"(/[\w~-][\w.~-]*)*", prefix, re.ASCII):
        raise SettingError(f"{PREFIX_SETTING} must be a path such as /planner, not {prefix!r}")
    if jobs and not (re.fullmatch("[0-9]{1,9}", jobs) and 1 <= int(jobs) <= MAX_JOB_LIMIT):
        raise SettingError(f"{JOBS_SETTING} must be from 1 to {MAX_JOB_LIMIT}, not {jobs!r}")
    tile_url = environment.get(TILES_SETTING, "").strip() or OPENSTREETMAP
    if tile_url.lower() == OFF:
        tile_url = ""
    elif not re.fullmatch(
        r"https?://(?=.*\{x\})(?=.*\{y\})(?=.*\{z\})([^\s{}]|\{[xyzs]\})+", tile_url
    ):
        raise SettingError(
            f"{TILES_SETTING} must be an address with {{z}}, {{x}} and {{y}}, or {OFF}"
        )
    try:
        dem_url(environment)
    except ScenarioError as error:
        raise SettingError(str(error)) from None
    return Settings(
        Path(folder) if folder else None,
        url or None,
        prefix,
        int(jobs or Settings.max_jobs),
        tile_url,
        environment.get(TILES_CREDIT_SETTING, "").strip(),
    )


def _is_redis_url(url: str) -> bool:
    try:
        parts = urlsplit(url)
        has_address = bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False
    has_database = re.fullmatch("/?[0-9]*", parts.path) is not None
    return parts.scheme in ("redis", "rediss") and has_address and has_database
