"""A class on gunicorn: alone, and as two machines with Redis and Celery behind a proxy."""

import re
import signal
from contextlib import ExitStack
from types import SimpleNamespace

import psutil
import pytest
from playwright.sync_api import expect

from backhaul_core import Scenario
from callbacks.storage.job_store import search_key
from callbacks.workspace import Workspace, encode_link
from tests.browser.proxy import proxy
from tests.browser.test_design import finding
from tests.browser.test_flight_log import load_log
from tests.faults import LONG_SEARCH
from tests.terrains import RIDGE_CSV
from tools.client import Client
from tools.cluster import RedisServer, job_worker, wait_until, web_workers
from tools.log_files import csv_log, swaying

pytestmark = pytest.mark.xdist_group("cluster")  # so that only one worker starts it

PREFIX = "/class/plan"  # ends in the name of a page, on purpose
ONE_JOB = {"BACKHAUL_MAX_JOBS": "1"}


@pytest.fixture(scope="module")
def running_cluster():
    with ExitStack() as stack:
        redis = stack.enter_context(RedisServer())
        settings = ONE_JOB | {"BACKHAUL_REDIS_URL": redis.url, "BACKHAUL_URL_PREFIX": PREFIX}
        worker = stack.enter_context(job_worker(settings))
        machines = [stack.enter_context(web_workers(settings)) for _ in range(2)]
        address = stack.enter_context(proxy(PREFIX, *machines))
        yield SimpleNamespace(redis=redis, worker=worker, address=address)


def wait_for_health(address, **wanted):
    """Often enough in a row to have asked every worker."""

    def holds():
        return all(Client(address).health().items() >= wanted.items() for _ in range(20))

    wait_until(holds, wanted)


@pytest.fixture
def cluster(running_cluster):
    wait_for_health(running_cluster.address, status="ok", jobs={"running": 0, "limit": 1})
    return running_cluster


@pytest.fixture(params=["one machine", "cluster"])
def hosted(request):
    if request.param == "cluster":
        yield request.getfixturevalue("cluster").address
    else:
        with web_workers(ONE_JOB) as address:
            yield address


def searching(visit, address, changes):
    user = visit(f"{address}design?s={encode_link(Workspace(Scenario().replace(changes)))}")
    user.page.click("#search")
    return user


def stage(user):
    return expect(user.page.locator("#search-job"))


def test_a_user_over_the_cap_is_told_and_then_gets_a_turn(hosted, visit):
    first = searching(visit, hosted, LONG_SEARCH)
    stage(first).to_contain_text("Computing pointing loss")
    second = searching(visit, hosted, {"path.orbit_centre_km": 8})
    stage(second).to_contain_text("at its limit of 1 long job. Yours starts when one ends")
    assert Client(hosted).health()["jobs"] == {"running": 1, "limit": 1}
    second.type("path.uav_height_km", "1")
    second.shows("too low")
    first.page.get_by_role("button", name="Cancel").click()
    finding(second).to_contain_text("The best design achieves 7.17 bit/s/Hz")
    for user in (first, second):
        user.page.goto("about:blank")  # before their server stops


def test_a_job_runs_while_its_page_is_open_and_no_longer(cluster, visit):
    user = searching(visit, cluster.address, LONG_SEARCH)
    stage(user).to_contain_text("Computing pointing loss")
    redis = cluster.redis.client
    watched = b"backhaul/watched/" + redis.get("backhaul/slot/0")
    redis.expire(watched, 10)
    wait_until(lambda: redis.ttl(watched) > 10, "the page's next poll")
    user.page.close()
    wait_for_health(cluster.address, jobs={"running": 0, "limit": 1})
    unfinished = search_key(Workspace(Scenario().replace(LONG_SEARCH)))
    assert not redis.exists(f"backhaul/{unfinished}")


def test_every_page_and_an_upload_work_under_the_prefix(cluster, visit):
    user = visit(cluster.address)
    user.shows("7.13 bit/s/Hz")
    for name in ("Design", "Models", "Learn", "Plan"):
        user.go(name)
        assert user.page.url.startswith(f"{cluster.address}{name.lower()}")
        if name == "Models":
            expect(user.page.locator("#view-table")).to_contain_text("±")
    user.load_terrain("ridge.csv", RIDGE_CSV.encode())
    expect(user.page.locator("#terrain-summary")).to_contain_text("ridge.csv")
    user.go("Design")
    user.page.click("#search")
    finding(user).to_contain_text("The best design achieves")
    assert cluster.redis.client.keys("backhaul/view/*")


def test_a_flight_log_is_read_by_the_worker_and_leaves_redis(cluster, visit):
    user = visit(f"{cluster.address}plan?view=log")
    before = set(cluster.redis.client.keys("backhaul/upload/*"))
    load_log(user, "sway.csv", csv_log(swaying(30)))
    expect(user.page.locator("#log-finding")).to_contain_text("With these values")
    assert set(cluster.redis.client.keys("backhaul/upload/*")) <= before


@pytest.mark.parametrize("victim", ["job", "worker"])
def test_a_killed_job_says_so_and_can_run_again(cluster, visit, victim):
    user = searching(visit, cluster.address, LONG_SEARCH)
    stage(user).to_contain_text("Computing pointing loss")
    if victim == "job":
        for child in psutil.Process(cluster.worker.process.pid).children():
            child.kill()
    else:
        cluster.worker.kill()
    # The page names the missing worker as soon as the server knows of it.
    causes = "stopped before it was done" + "|no worker for long jobs" * (victim == "worker")
    finding(user).to_contain_text(re.compile(causes))
    if victim == "worker":
        wait_for_health(cluster.address, status="degraded", cause="no-worker")
        user.page.click("#search")
        finding(user).to_contain_text("no worker for long jobs")
        cluster.worker.start()
        wait_for_health(cluster.address, status="ok")
    user.page.click("#search")
    stage(user).to_contain_text("Computing pointing loss")
    user.page.get_by_role("button", name="Cancel").click()
    wait_for_health(cluster.address, jobs={"running": 0, "limit": 1})


@pytest.mark.parametrize("fault", ["silent", "stopped"])
def test_sliders_answer_without_redis_and_jobs_come_back_with_it(cluster, visit, fault):
    if fault == "silent":
        cluster.redis.signal(signal.SIGSTOP)
    else:
        cluster.redis.kill()
    try:
        user = visit(cluster.address)
        user.type("path.orbit_centre_km", "10")
        user.shows("1.4e-3")
        wait_for_health(cluster.address, status="degraded", cause="no-redis")
        user.type("path.distance_km", {"silent": "16.2", "stopped": "16.4"}[fault])
        user.go("Design")
        user.page.click("#search")
        finding(user).to_contain_text("job queue is not answering")
    finally:
        if fault == "silent":
            cluster.redis.signal(signal.SIGCONT)
        else:
            cluster.redis.start()
    wait_for_health(cluster.address, status="ok")
    user.page.click("#search")
    finding(user).to_contain_text("The best design achieves")
