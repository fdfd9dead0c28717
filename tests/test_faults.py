"""Real servers on a disk that fails, under a crowd, and told to stop."""

import shutil
import signal
import subprocess
import tempfile
import time
from collections import Counter
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

from tests.faults import (
    LONG_SEARCH,
    full_disk,
    helpers_of,
    is_alive,
    loading,
    report_of,
    start_search,
)
from tests.terrains import RIDGE_CSV
from tools.client import Client, callback_body, edit
from tools.cluster import RedisServer, WebServer, job_worker, wait_until

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("faults")]

MOVE = edit("path.uav_height_km", 4)
STOP_SECONDS = 12  # a job that is left behind ends by itself only after 20


def quick_search(distance_km):
    return {"path.distance_km": distance_km, "search.uav_elements": [12, 13]}


@pytest.fixture(scope="module")
def server():
    # A socket's path must be short, and the server keeps one in its temporary folder.
    with tempfile.TemporaryDirectory() as name:
        folders = {"TMPDIR": name, "BACKHAUL_CACHE_DIR": f"{name}/cache"}
        with WebServer(folders | {"BACKHAUL_MAX_JOBS": "1"}) as running:
            running.temporary, running.cache = map(Path, folders.values())
            yield running


@pytest.fixture
def client(server):
    with closing(Client(server.address)) as connected:
        yield connected


@pytest.fixture
def over_ridge(client):
    token = client.ask(loading(client, RIDGE_CSV))["page"]["token"]
    client.ask(token=token)
    return token


def keeps_terrain(client, token):
    page = client.ask(MOVE, token=token)["page"]
    return not page["lostTerrain"] and page["scenario"]["site"]["terrain"] is not None


def test_a_full_disk_is_named_everywhere_and_costs_nothing_once_there_is_room(
    server, client, over_ridge
):
    other_ridge = loading(client, RIDGE_CSV.replace("900", "800"))
    with full_disk(server):
        health = client.health()
        assert (health["status"], health["cause"]) == ("degraded", "disk-full")
        assert report_of(start_search(client, quick_search(15)))["cause"] == health["detail"]
        assert health["detail"] == "The server's disk is full."
        assert "disk is full" in client.upload(b"1,2")["error"]
        refused = client.ask(other_ridge, token=over_ridge)
        assert "disk is full" in refused["notice"]["text"]
        assert refused["page"]["token"] == over_ridge
        assert keeps_terrain(client, over_ridge)
        assert len(client.fetch("assets/plotly.js")[1]) > 4e6
    assert client.ask(loading(client, RIDGE_CSV.replace("900", "800")))["page"]["token"]
    assert client.health()["status"] == "ok"
    assert report_of(start_search(client, quick_search(15)))["ending"] == "done"


def test_a_disk_with_room_for_small_files_only_is_named_too(server, client):
    with full_disk(server, 200_000):
        assert "disk is full" in client.upload(bytes(300_000))["error"]
        assert client.health()["cause"] == "disk-full"
    assert "upload" in client.upload(bytes(300_000))
    assert client.health()["status"] == "ok"
    assert b"disk-full" in client.fetch(f"health?upload_bytes={2**60}")[1]


def overwrite_every_file(server):
    for path in server.cache.rglob("*"):
        if path.is_file():
            path.write_bytes(b"damaged " * 600)


def clear_temporary_folder(server):
    for path in server.temporary.iterdir():
        shutil.rmtree(path)


@pytest.mark.parametrize(
    ("harm", "distance_km"),
    [(overwrite_every_file, 15.1), (clear_temporary_folder, 15.2)],
    ids=["damaged", "deleted"],
)
def test_a_harmed_cache_folder_is_repaired(server, client, over_ridge, harm, distance_km):
    harm(server)
    assert keeps_terrain(client, over_ridge)
    assert report_of(start_search(client, quick_search(distance_km)))["ending"] == "done"
    assert client.health()["status"] == "ok"
    digest = client.ask(token=over_ridge)["page"]["scenario"]["site"]["terrain"]
    wait_until(
        lambda: client.ask(token=over_ridge) and _is_whole(server.cache / "terrain" / digest),
        "the terrain's file",
    )


def _is_whole(path):
    return path.exists() and b"damaged" not in path.read_bytes()


def test_a_cache_folder_that_cannot_be_made_again_is_named(server, client, over_ridge):
    shutil.rmtree(server.cache)
    server.cache.touch()
    try:
        assert client.health()["cause"] == "disk-failed"
        assert "cannot write" in report_of(start_search(client, quick_search(15.3)))["cause"]
        assert "cannot write" in client.upload(b"1,2")["error"]
        assert keeps_terrain(client, over_ridge)
    finally:
        server.cache.unlink()
    assert client.health()["status"] == "ok"


def file_reader_of(server):
    wait_until(lambda: len(helpers_of(server)) == 1, "earlier jobs to exit")
    return helpers_of(server)[0]


def test_sliders_are_answered_while_more_files_wait_than_there_are_threads(
    server, client, over_ridge
):
    reader = file_reader_of(server)
    files = [loading(client, RIDGE_CSV.replace("900", str(700 + n))) for n in range(12)]
    reader.suspend()  # as long as any file could take
    try:
        for action in files:
            body = callback_body({"id": 1, "token": "", "actions": [action]})
            assert client.call(body)["reply"]["data"]["retry"]
        assert keeps_terrain(client, over_ridge)
    finally:
        reader.resume()
    assert len({client.ask(action)["page"]["token"] for action in files}) == 12


def test_a_killed_file_reader_is_named_and_replaced(server, client, over_ridge):
    reader = file_reader_of(server)
    action = loading(client, RIDGE_CSV)
    reader.suspend()
    client.call(callback_body({"id": 1, "token": "", "actions": [action]}))
    reader.kill()
    assert "stopped while it worked on the file" in client.ask(action)["notice"]["text"]
    assert client.ask(action)["page"]["token"] == over_ridge


def test_the_server_starts_and_serves_with_a_full_standard_output():
    with Path("/dev/full").open("w") as full:
        with WebServer({}, stdout=full, stderr=subprocess.PIPE) as running:
            assert b"cannot write to standard output" in running.process.stderr.readline()
            assert Client(running.address).health()["status"] == "ok"
        running.process.stderr.close()


@pytest.mark.parametrize(
    ("kind", "number"),
    [
        ("waitress", signal.SIGTERM),
        ("waitress", signal.SIGKILL),
        ("gunicorn", signal.SIGTERM),
        ("celery", signal.SIGTERM),
    ],
)
def test_a_server_that_is_stopped_leaves_no_process_behind(kind, number):
    with ExitStack() as stack:
        start, settings = stack.enter_context, {}
        if kind == "celery":
            settings = {"BACKHAUL_REDIS_URL": start(RedisServer()).url}
            worker = start(job_worker(settings))
        web = start(WebServer(settings, "app" if kind == "gunicorn" else None))
        stopped, client = worker if kind == "celery" else web, Client(web.address)
        wait_until(lambda: client.health()["status"] == "ok", "the worker")
        client.ask(loading(client, RIDGE_CSV))
        poll = start_search(client, LONG_SEARCH)
        busy = 1 if kind == "celery" else 2
        wait_until(lambda: poll() is None and len(helpers_of(stopped)) >= busy, "the search")
        family, deadline = stopped.processes(), time.monotonic() + STOP_SECONDS
        stopped.process.send_signal(number)
        while any(map(is_alive, family)) and time.monotonic() < deadline:
            time.sleep(0.1)
        assert list(filter(is_alive, family)) == []
        assert stopped.process.wait() == (0 if number == signal.SIGTERM else -number)


def test_a_crowd_is_spread_over_the_workers_even_if_one_was_late():
    with WebServer({}, "app") as running, ExitStack() as stack:
        workers = running.processes()[1:]
        crowd = [stack.enter_context(closing(Client(running.address))) for _ in range(30)]

        def fewest_connections():
            for user in crowd:
                user.fetch("assets/none")
            held = Counter(
                worker.pid for worker in workers for each in worker.net_connections() if each.raddr
            )
            return min(held[worker.pid] for worker in workers)

        workers[0].suspend()
        assert fewest_connections() <= 1  # the one that saw the server start
        workers[0].resume()
        wait_until(lambda: fewest_connections() >= 12, "an even spread")
