"""The terrain that links name outlasts a busy cache, a reboot and its own absence."""

import shutil
from io import BytesIO

import pytest

from callbacks.actions import perform, token_of
from callbacks.hosting.job_slots import JobSlots
from callbacks.storage import file_store
from callbacks.storage.file_store import FileStore
from callbacks.storage.folders import Folder, temporary_folder
from callbacks.storage.job_store import JobStore
from tests.terrains import RIDGE_CSV
from tests.test_stored import PLAN, STORED, assert_holds, write_released_cache
from tools.client import edit


def over_ridge(store):
    upload = store.keep_upload(BytesIO(RIDGE_CSV.encode()))
    return perform("", [{"type": "terrain", "name": "a.csv", "upload": upload}], store)


@pytest.fixture
def own_machine(tmp_path, monkeypatch):
    """Give the default folders a home and a temporary folder of their own."""
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(temporary))
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "home" / "data"))

    def reboot():
        shutil.rmtree(temporary)
        temporary.mkdir()

    return reboot


def test_only_as_many_entries_go_as_must_and_the_least_recently_used_first(tmp_path, monkeypatch):
    monkeypatch.setattr(file_store, "MAX_BYTES", 1000)
    files = FileStore(Folder(tmp_path))
    for name in "abc":
        files.put(name, BytesIO(bytes(300)))
    files.get("a")
    files.put("d", BytesIO(bytes(300)))
    assert [name for name in "abcd" if files.get(name)] == ["a", "c", "d"]


def test_uploads_and_results_push_out_no_terrain_and_no_slot(store, tmp_path):
    workspace, slots = over_ridge(store).workspace, JobSlots(store.disk, 1)
    lease = slots.take("a")
    for files in (store.uploads, store.results):
        for name in "abc":  # sparse, so they take no room on the real disk
            with files.path(name).open("wb") as file:
                file.truncate(400_000_000)
            files.touch(name)
        files.put("new", BytesIO(b"new"))
        assert [name for name in ("a", "b", "c", "new") if files.touch(name)] == ["b", "c", "new"]
    assert slots.is_held(lease)
    assert perform(token_of(workspace), [], JobStore(tmp_path)).workspace == workspace


@pytest.mark.parametrize("fault", ["deleted", "cut short"])
def test_terrain_in_use_is_written_again(store, tmp_path, fault):
    workspace = over_ridge(store).workspace
    perform(token := token_of(workspace), [], store)
    if fault == "deleted":
        shutil.rmtree(tmp_path)
    else:
        store.terrains.files.path(workspace.scenario.site.terrain.digest).write_bytes(b"PK")
    assert perform(token, [], store).workspace == workspace
    assert perform(token, [], JobStore(tmp_path)).workspace == workspace


def test_terrain_outlasts_a_reboot(own_machine, tmp_path):
    workspace = over_ridge(JobStore()).workspace
    own_machine()
    store = JobStore()
    assert store.terrains.files.folder.root.is_relative_to(tmp_path / "home")
    assert perform(token_of(workspace), [], store).workspace == workspace


def test_the_released_versions_terrain_is_found_and_then_outlasts_a_reboot(own_machine):
    write_released_cache(temporary_folder().root)
    JobStore()
    own_machine()
    assert_holds(
        perform((STORED / "link.txt").read_text(), [], JobStore()).workspace.scenario, PLAN
    )


def test_an_account_without_a_home_keeps_terrain_in_the_cache(own_machine, tmp_path, caplog):
    (tmp_path / "home").touch()
    workspace = over_ridge(JobStore()).workspace
    assert perform(token_of(workspace), [], JobStore()).workspace == workspace
    assert "BACKHAUL_CACHE_DIR" in caplog.text


@pytest.mark.parametrize(
    "actions",
    [
        [],
        [edit("radio.frequency_ghz", 28)],
        [edit("path.uav_height_km", 4)],
        [{"type": "pin"}, edit("radio.frequency_ghz", 28)],
        [{"type": "pin"}, {"type": "reset"}],
    ],
    ids=["opened", "radio", "path", "pinned", "pinned and reset"],
)
def test_a_link_used_without_its_terrain_is_whole_once_that_is_back(store, tmp_path, actions):
    token = abroad = token_of(over_ridge(store).workspace)
    elsewhere = JobStore(tmp_path / "elsewhere")
    assert perform(token, [], elsewhere).workspace.lost_terrain
    for action in [{"type": "refresh"}, *actions]:
        abroad = token_of(perform(abroad, [action], elsewhere).workspace)
    assert perform(abroad, [], store).workspace == perform(token, actions, store).workspace


def test_a_link_forgets_terrain_that_the_user_goes_on_without(store, tmp_path):
    token = token_of(over_ridge(store).workspace)
    flat = perform(token, [{"type": "remove-terrain"}], JobStore(tmp_path / "elsewhere"))
    opened = perform(token_of(flat.workspace), [], store).workspace
    assert (opened.scenario.site.terrain, opened.lost_terrain) == (None, False)
