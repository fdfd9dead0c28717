"""Where public terrain comes from and is kept. Only the operator sets these, in the environment."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from backhaul_core.errors import ScenarioError

URL_SETTING, FOLDER_SETTING = "BACKHAUL_DEM_URL", "BACKHAUL_DEM_DIR"
DEFAULT_URL = "https://copernicus-dem-{metres}m.s3.amazonaws.com"
OFF = "off"


def dem_url(environment: Mapping[str, str] = os.environ) -> str | None:
    """Return the tiles' base address, or None if fetching is off. Raises `ScenarioError`."""
    url = environment.get(URL_SETTING, "").strip() or DEFAULT_URL
    if url.lower() == OFF:
        return None
    if not re.fullmatch(r"https?://[^\s/?#][^\s?#]*", url):
        # The value is left out, since it may hold a password.
        raise ScenarioError(f"{URL_SETTING} must be an http or https address, or {OFF}")
    return url.rstrip("/")


def dem_folder() -> Path:
    """Return the folder that keeps what has been fetched."""
    if folder := os.environ.get(FOLDER_SETTING, "").strip():
        return Path(folder)
    if folder := os.environ.get("BACKHAUL_CACHE_DIR", "").strip():
        return Path(folder, "copernicus")
    from platformdirs import user_data_path

    return user_data_path("backhaul-planner", appauthor=False) / "copernicus"
