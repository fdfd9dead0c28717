"""Caches, the store and the slots of jobs, on disk and in a real Redis."""

import signal
from io import BytesIO

import pytest
from flask import Flask
from flask_caching import Cache

from backhaul_core import Method, Scenario
from backhaul_core.pointing import sample
from backhaul_core.pointing.hop import hop_radios
from callbacks.actions import perform
from callbacks.hosting import job_queue, job_slots
from callbacks.hosting.celery_manager import WorkerManager
from callbacks.hosting.job_queue import JobQueue
from callbacks.hosting.job_slots import JobSlots, job_name
from callbacks.hosting.managers import ProcessManager
from callbacks.storage import cache as cache_module
from callbacks.storage import redis_store
from callbacks.storage.cache import cache_key, cached
from callbacks.storage.disk_store import DiskStore
from callbacks.storage.folders import Folder, StorageError, temporary_folder
from callbacks.storage.job_store import JobStore, sampling_key
from callbacks.storage.redis_store import RedisStore, ViewBuckets
from callbacks.workspace import encode_link
from tests.terrains import RIDGE_CSV
from tools.cluster import RedisServer, WebServer, wait_until

pytestmark = pytest.mark.slow

DEFAULT = Scenario()
FEW_SAMPLES = Method("monte-carlo", samples=1000)


@pytest.fixture
def redis():
    with RedisServer() as running:
        yield running


@pytest.fixture
def shared(redis):
    return RedisStore(redis.url)


@pytest.fixture
def views(shared):
    config = {"CACHE_TYPE": "RedisCache", "CACHE_REDIS_HOST": ViewBuckets(shared)}
    return Cache(Flask(__name__), config=config)


def view(cache, name, computed):
    return cached(cache, cache_key("test", name), DEFAULT, lambda: computed)


def over_ridge(store):
    action = {"type": "terrain", "name": "a.csv"}
    action["upload"] = store.keep_upload(BytesIO(RIDGE_CSV.encode()))
    return perform("", [action], store).workspace


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data.replace(b"7.13", b"9.13"),  # still a good pickle
        lambda data: data[:-9],
        lambda data: b"!\x80\x05cno_such_module\nx\n.",
        lambda data: b"42",
        lambda data: b"",
    ],
)
def test_a_damaged_view_is_computed_again(redis, views, damage):
    view(views, "a", "7.13")
    assert view(views, "a", "not needed") == "7.13"
    (name,) = redis.client.keys()
    redis.client.set(name, damage(redis.client.get(name)))
    assert view(views, "a", "afresh") == "afresh"
    assert view(views, "a", "not needed") == "afresh"


def test_views_are_bounded_and_never_taken_for_another_or_an_older_one(redis, views, monkeypatch):
    monkeypatch.setattr(redis_store, "VIEW_BUCKETS", 1)
    assert [view(views, name, name) for name in "abc"] == ["a", "b", "c"]
    monkeypatch.setattr(cache_module, "MODEL_VERSION", -1)
    assert view(views, "c", "newer") == "newer"
    assert redis.client.dbsize() == 1


def test_a_damaged_or_older_result_is_not_shown(store, monkeypatch):
    key = sampling_key(DEFAULT, FEW_SAMPLES)
    store.put(key, sample(hop_radios(DEFAULT), FEW_SAMPLES))
    whole = store.results.get(key)
    assert store.sampling(DEFAULT, FEW_SAMPLES).method == FEW_SAMPLES
    store.results.put(key, BytesIO(whole[:-900] + bytes([whole[-900] ^ 1]) + whole[-899:]))
    assert (store.sampling(DEFAULT, FEW_SAMPLES), store.has(key)) == (None, False)

    monkeypatch.setattr(cache_module, "MODEL_VERSION", -1)
    for name in (key, sampling_key(DEFAULT, FEW_SAMPLES)):
        store.results.put(name, BytesIO(whole))
    assert store.sampling(DEFAULT, FEW_SAMPLES) is None


def test_a_job_that_is_solved_meanwhile_needs_no_slot(store):
    manager, key = ProcessManager(store, max_jobs=1), sampling_key(DEFAULT, FEW_SAMPLES)
    manager.slots.take("another")

    def ending():
        handle = manager.call_job_fn("a", None, [{"kind": "sampling", "id": 3, "key": key}], {})
        return manager.get_result("a", handle)["ending"]

    assert ending() == "busy"
    store.put(key, sample(hop_radios(DEFAULT), FEW_SAMPLES))
    assert ending() == "done"


def test_a_damaged_cache_folder_starts_anew(tmp_path):
    (tmp_path / "cache.db").write_bytes(b"not a database" * 1000)
    disk = DiskStore(Folder(tmp_path))
    disk.put("a", b"1", 60)
    assert disk.get("a") == b"1"


def test_a_folder_that_others_can_write_to_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    usual = temporary_folder()
    assert temporary_folder() == usual
    usual.root.chmod(0o777)
    assert temporary_folder().root != usual.root
    assert usual.fault() == "disk-failed"  # for a server that was using it


def test_the_oldest_large_entries_make_room(shared, monkeypatch):
    monkeypatch.setattr(redis_store, "MAX_BULK_BYTES", 250)
    for name in "abc":
        shared.put_bulk(name, bytes(100), 60)
    assert [shared.get_bulk(name) for name in "abc"] == [None, bytes(100), bytes(100)]


def test_a_silent_redis_is_waited_for_once_and_used_again_later(redis, shared, views):
    view(views, "a", "kept")
    redis.signal(signal.SIGSTOP)
    assert [view(views, "a", number) for number in range(20)] == list(range(20))
    redis.signal(signal.SIGCONT)
    wait_until(shared.is_up, "Redis")
    assert view(views, "a", "not needed") == "kept"
    assert redis.client.info("commandstats")["cmdstat_get"]["calls"] <= 3


def test_terrain_travels_between_machines_and_outlasts_redis(redis, shared, tmp_path):
    here, there, new = (JobStore(tmp_path / name, shared) for name in "abc")
    workspace = over_ridge(here)
    token = encode_link(workspace)
    assert perform(token, [], there).workspace == workspace
    redis.kill()
    assert perform(token, [], JobStore(tmp_path / "b", shared)).workspace == workspace
    assert perform(token, [], new).workspace.lost_terrain
    redis.start()
    wait_until(shared.is_up, "Redis")
    here.share_terrain(token)
    assert perform(token, [], new).workspace == workspace


def test_terrain_is_shared_again_unasked_when_redis_restarts_empty(redis, shared, tmp_path):
    here, new = JobStore(tmp_path / "here", shared), JobStore(tmp_path / "new", shared)
    workspace = over_ridge(here)
    with WebServer({"BACKHAUL_REDIS_URL": redis.url, "BACKHAUL_CACHE_DIR": str(tmp_path / "here")}):
        wait_until(lambda: redis.client.keys("backhaul/shared/*"), "the first sharing")
        redis.kill()
        redis.start()
        wait_until(lambda: perform(encode_link(workspace), [], new).workspace == workspace, "it")


def test_a_full_redis_is_named_and_keeps_no_part_of_what_it_refused(redis, shared, tmp_path):
    store = JobStore(tmp_path, shared)
    manager = WorkerManager(store, 1, redis.url)
    redis.client.config_set("maxmemory", redis.client.info()["used_memory"] + 10_000_000)
    with pytest.raises(StorageError, match="shared storage is full"):
        store.put("search/large", bytes(30_000_000))
    assert redis.client.keys() == []
    redis.client.config_set("maxmemory", 1)
    assert manager.unavailable_reason() == "redis-full"


def test_in_redis_large_uploads_push_out_no_terrain(shared, monkeypatch):
    monkeypatch.setattr(redis_store, "MAX_BULK_BYTES", 250)
    for name in ("terrain/a", "upload/b", "upload/c", "upload/d"):
        shared.put_bulk(name, bytes(200), 60)
    assert (shared.get_bulk("terrain/a"), shared.get_bulk("upload/d")) == (bytes(200),) * 2


@pytest.mark.parametrize("kind", ["disk", "redis"])
def test_waiting_jobs_start_in_order_whoever_asks_first(kind, shared, tmp_path):
    slots = JobSlots(shared if kind == "redis" else DiskStore(Folder(tmp_path)), 1)
    queue, lease = JobQueue(slots), slots.take("running")
    assert [queue.take_turn(name, name) for name in "abc"] == [(None, 0), (None, 1), (None, 2)]
    started = []
    for waiting in ("zcba", "zcb", "zc", "z"):  # a newcomer is always the quickest to ask
        slots.release(lease)
        (lease,) = filter(None, [queue.take_turn(name, name)[0] for name in waiting])
        started.append(job_name(lease))
    assert started == ["a", "b", "c", "z"]


def test_a_page_that_has_left_the_queue_holds_up_nobody(tmp_path, monkeypatch):
    monkeypatch.setattr(job_queue, "PLACE_SECONDS", 1)
    queue = JobQueue(slots := JobSlots(DiskStore(Folder(tmp_path)), 1))
    lease = slots.take("running")
    queue.take_turn("gone", "gone")
    slots.release(lease)
    wait_until(lambda: queue.take_turn("next", "next")[0], "the next job's turn")


@pytest.mark.parametrize("kind", ["disk", "redis"])
def test_slots_are_capped_kept_by_a_live_job_and_lost_by_a_silent_one(
    kind, shared, tmp_path, monkeypatch
):
    monkeypatch.setattr(job_slots, "START_SECONDS", 3)
    slots = JobSlots(shared if kind == "redis" else DiskStore(Folder(tmp_path)), 2)
    live, silent, third = map(slots.take, "abc")
    assert (len(slots.leases()), third) == (2, None)
    with slots.heartbeat(live) as lost:
        wait_until(lambda: not slots.is_held(silent), "the silent job's seat")
        later = slots.take("d")
        slots.release(silent)
        assert (slots.is_held(live), slots.is_held(later), lost.is_set()) == (True, True, False)
        slots.release(live)
        assert lost.wait(30)


def test_a_job_that_no_page_waits_for_gives_up_its_slot(tmp_path, monkeypatch):
    monkeypatch.setattr(job_slots, "UNWATCHED_SECONDS", 1)
    slots = JobSlots(DiskStore(Folder(tmp_path)), 1)
    with slots.heartbeat(slots.take("a")) as lost:
        assert lost.wait(30)
        assert slots.take("b")
