"""The server's settings, guards and delivery, without a browser."""

import gzip
import json
import mimetypes
import os
import re
import socket
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from io import BytesIO
from urllib.parse import urlsplit

import pytest
from plotly.offline import get_plotlyjs

from backhaul_core import Scenario
from backhaul_core.analysis.exploration import explore
from callbacks.hosting.listening import bound_sockets
from callbacks.settings import SettingError, Settings, read_settings
from tools.client import Client, callback_body, edit
from tools.dashboard import FROM_CHECKOUT, ROOT, serving

pytestmark = pytest.mark.slow

CALLBACK = "/_dash-update-component"
JSON = {"Content-Type": "application/json"}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    from app import create_app  # only now, since importing it opens the cache folder

    return create_app(Settings(tmp_path_factory.mktemp("served"), prefix="/class/site")).server


@pytest.fixture
def http(server):
    return server.test_client()


def test_settings_are_read():
    assert read_settings({"BACKHAUL_REDIS_URL": " "}) == Settings(None, None, "", 2)
    given = {"BACKHAUL_URL_PREFIX": "a/b/", "BACKHAUL_MAX_JOBS": "7"}
    assert read_settings(given) == Settings(None, None, "/a/b", 7)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("BACKHAUL_MAX_JOBS", "0", "from 1 to 100"),
        ("BACKHAUL_MAX_JOBS", "two", "from 1 to 100"),
        ("BACKHAUL_URL_PREFIX", '/a"b', "such as /planner"),
        ("BACKHAUL_URL_PREFIX", "/a/../b", "such as /planner"),
        ("BACKHAUL_REDIS_URL", "localhost:6379", "like redis://"),
        ("BACKHAUL_REDIS_URL", "redis://:secret@localhost:port", "like redis://"),
    ],
)
def test_a_bad_setting_is_named(name, value, message):
    with pytest.raises(SettingError, match=f"{name} must be .*{message}") as refusal:
        read_settings({name: value})
    assert "secret" not in str(refusal.value)


def test_a_bad_setting_stops_the_start_with_one_line(tmp_path):
    (tmp_path / "file").touch()
    environment = os.environ | {"BACKHAUL_CACHE_DIR": str(tmp_path / "file")}
    run = subprocess.run(FROM_CHECKOUT, env=environment, capture_output=True, text=True)
    (line,) = run.stderr.splitlines()
    assert run.returncode == 2
    assert "BACKHAUL_CACHE_DIR" in line


def test_a_bad_setting_stops_gunicorn_too():
    command = [sys.executable, "-m", "gunicorn", "app:server", "--bind", "127.0.0.1:0"]
    options = {"cwd": ROOT, "env": os.environ | {"BACKHAUL_MAX_JOBS": "0"}, "timeout": 60}
    run = subprocess.run([*command, "--no-control-socket"], capture_output=True, **options)
    assert run.returncode != 0
    assert b"BACKHAUL_MAX_JOBS must be from 1 to 100" in run.stderr


def test_every_file_of_the_page_is_compressed_and_kept_by_the_browser(http):
    files = re.findall(r'(?:src|href)="([^"]+)"', http.get("/class/site").text)
    assert len(files) > 20
    for path in files:
        assert path.startswith("/class/site/")
        with http.get(path) as plain, http.get(path, headers={"Accept-Encoding": "gzip"}) as sent:
            assert sent.cache_control.max_age == 365 * 24 * 3600, path
            assert len(plain.data) < 500 or gzip.decompress(sent.data) == plain.data, path


def test_scripts_and_styles_keep_their_types_whatever_the_system_calls_them(http, monkeypatch):
    mimetypes.init()
    kinds = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
    for suffix in kinds:  # as Python takes them from Windows' registry
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    assert mimetypes.guess_type("a.js")[0] == "text/plain"
    files = set(re.findall(r'"(/class/site/[^"]+?(\.js|\.css|\.svg))[?"]', http.get("/").text))
    assert {suffix for _, suffix in files} == set(kinds)
    for path, suffix in files | {("/assets/leaflet.js", ".js")}:
        with http.get(path) as sent:
            assert sent.mimetype == kinds[suffix], path


def test_a_busy_port_is_refused_where_reusing_an_address_would_share_it(monkeypatch):
    # Windows' SO_REUSEADDR acts as SO_REUSEPORT does here. A harmless one stands for the other.
    monkeypatch.setattr(socket, "SO_REUSEADDR", socket.SO_REUSEPORT)
    monkeypatch.setattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_KEEPALIVE, raising=False)
    with (
        socket.create_server(("127.0.0.1", 0), reuse_port=True) as first,
        pytest.raises(OSError, match="in use"),
    ):
        bound_sockets(*first.getsockname())


def test_plotly_is_served_as_its_package_ships_it(http):
    assert http.get("/assets/plotly.js").text == get_plotlyjs()


def test_replies_are_compressed_each_for_its_own_user(http):
    for root, height_km in (("", 4), ("/class/site", 5)):  # a proxy may strip the prefix or not
        request = {"id": 1, "token": "", "actions": [edit("path.uav_height_km", height_km)]}
        sent = http.post(
            root + CALLBACK, json=callback_body(request), headers={"Accept-Encoding": "gzip"}
        )
        reply = json.loads(gzip.decompress(sent.data))["response"]["reply"]["data"]
        assert reply["page"]["values"]["path.uav_height_km"] == height_km


@pytest.mark.parametrize(
    ("body", "headers", "status", "message"),
    [
        (b" " * 1_000_001, JSON, 413, "at most 1,000,000 bytes"),
        (b"[" * 900_000, JSON, 400, "nested at most 16 deep"),
        (b'{"output": "", "a": ' + b"[" * 16 + b"]" * 16 + b"}", JSON, 400, "nested at most"),
        (gzip.compress(b" " * 10**8), JSON | {"Content-Encoding": "gzip"}, 415, "uncompressed"),
        (b"[]", JSON, 400, "JSON of a Dash callback"),
        (b"\xff{", JSON, 400, "JSON of a Dash callback"),
    ],
    ids=["large", "very deep", "deep", "bomb", "list", "broken"],
)
def test_a_request_past_its_limits_is_refused_in_little_memory(
    http, body, headers, status, message
):
    http.get("/health")
    tracemalloc.start()
    refusal = http.post(CALLBACK, data=body, headers=headers)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (refusal.status_code, message in refusal.json["error"]) == (status, True)
    assert peak_bytes < 5e6


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"token": "", "actions": [{"type": "refresh"}] * 51}, "50 changes at most"),
        ({"token": "", "actions": [{"type": "link", "token": "a" * 8001}]}, "8000 characters"),
        ({"token": "", "actions": [{"type": "unknown"}]}, "failed on that change"),
        (7, "failed on that change"),
    ],
)
def test_a_request_that_cannot_be_done_still_gets_its_reply(http, asked, message):
    body = callback_body(asked | {"id": 1} if isinstance(asked, dict) else asked)
    reply = http.post(CALLBACK, json=body).json["response"]["reply"]["data"]
    assert message in reply["notice"]["text"]


def test_one_users_slow_computation_holds_up_no_other(page_of, monkeypatch):
    slow, begun, go_on = Scenario(path={"distance_km": 18}), threading.Event(), threading.Event()

    def held_up(scenario, *others):
        if scenario == slow:
            begun.set()
            go_on.wait()
        return explore(scenario, *others)

    monkeypatch.setattr("callbacks.storage.cache.explore", held_up)
    with ThreadPoolExecutor(2) as pool:
        try:
            pool.submit(page_of, slow)
            assert begun.wait(30)
            assert pool.submit(page_of, Scenario()).result(30)["verdict"]["figures"][0][0] == "7.13"
        finally:
            go_on.set()


def test_an_upload_goes_to_disk_without_passing_through_memory(http):
    file, kind = BytesIO(bytes(60_000_000)), "application/octet-stream"
    tracemalloc.start()
    taken = http.post("/upload", input_stream=file, content_type=kind)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(taken.json["upload"]) == 32
    assert peak_bytes < 15e6
    too_long = {"CONTENT_LENGTH": "200000001"}
    refusal = http.post("/upload", content_type=kind, environ_overrides=too_long)
    assert (refusal.status_code, "200 MB" in refusal.json["error"]) == (413, True)


def test_the_default_server_is_healthy_and_refuses_a_huge_upload_unread():
    with serving(env=os.environ | {"DASH_DEBUG": "true", "FLASK_DEBUG": "1"}) as address:
        client = Client(address)
        assert client.health().items() >= {"status": "ok", "store": "disk"}.items()
        assert b'"ui":false' in client.fetch("")[1]
        _, failure = client.fetch(CALLBACK[1:], b'{"output": "none"}', JSON)
        assert b"Traceback" not in failure
        huge = HTTPConnection(urlsplit(address).netloc, timeout=30)
        huge.request("POST", "/upload", headers={"Content-Length": "200000001"})
        assert huge.getresponse().status == 413
        huge.close()


def test_debug_tools_come_when_asked_for():
    with serving([*FROM_CHECKOUT, "--debug"]) as address:
        index = Client(address).fetch("")[1]
    assert b'"ui":true' in index
    assert b'"disable_version_check":true' in index
