import tempfile
from pathlib import Path

import numpy as np
import pytest
from flask import Flask
from flask_caching import Cache
from hypothesis import settings

from backhaul_core.readers.dem_settings import URL_SETTING
from callbacks.round_trip import respond
from callbacks.settings import FOLDER_SETTING, REDIS_SETTING, TILES_SETTING
from callbacks.storage.cache import MEMORY_CACHE
from callbacks.storage.job_store import JobStore
from callbacks.workspace import Workspace, encode_link
from tools.terrain_server import TerrainServer

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_configure(config):
    """Before any test is collected, since importing `app` opens its folders."""
    folder, patch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True), pytest.MonkeyPatch()
    config.add_cleanup(folder.cleanup)
    config.add_cleanup(patch.undo)
    # No server may find the results of an earlier run, or write to the user's own folders.
    patch.setenv(FOLDER_SETTING, str(Path(folder.name, "cache")))
    patch.delenv("BACKHAUL_DEM_DIR", raising=False)
    # Nothing may reach for the real services. Tests that need them start a stand-in.
    patch.delenv(REDIS_SETTING, raising=False)
    patch.setenv(URL_SETTING, "off")
    patch.setenv(TILES_SETTING, "off")


@pytest.fixture
def terrain_server(monkeypatch, tmp_path):
    with TerrainServer() as server:
        monkeypatch.setenv(URL_SETTING, server.url)
        monkeypatch.setenv("BACKHAUL_DEM_DIR", str(tmp_path / "tiles"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield server


@pytest.fixture
def cache():
    return Cache(Flask(__name__), config={"CACHE_TYPE": MEMORY_CACHE})


@pytest.fixture
def store(tmp_path):
    return JobStore(tmp_path)


def with_lists(node):
    """The page gets a figure's arrays as lists."""
    if isinstance(node, dict):
        return {name: with_lists(value) for name, value in node.items()}
    if isinstance(node, list):
        return list(map(with_lists, node))
    return node.tolist() if isinstance(node, np.ndarray) else node


@pytest.fixture
def outputs_of(cache, store):
    """Answer a request on a scenario or a whole workspace, without a browser."""

    def answer(state, **request):
        token = encode_link(state if isinstance(state, Workspace) else Workspace(state))
        request = {"id": 1, "token": token, "actions": []} | request
        return with_lists(respond(cache, store, request))

    return answer


@pytest.fixture
def page_of(outputs_of):
    return lambda state, **request: outputs_of(state, **request)["reply"]["page"]
