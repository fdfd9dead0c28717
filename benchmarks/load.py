"""Crowds on loopback. Each user moves a slider twice a second, with one request in flight."""

import itertools
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from backhaul_core import Scenario
from backhaul_core.analysis.sweeps import summarise
from backhaul_core.scenario.editing import edit as edited
from benchmarks import bare_page
from benchmarks.report import heading, row
from callbacks.storage.job_store import search_key
from callbacks.workspace import Workspace, encode_link
from tools.client import Client, edit
from tools.cluster import RedisServer, WebServer

CROWDS = (30, 100, 300)
EVERY_SECONDS, WARM_UP_SECONDS, RUN_SECONDS = 0.5, 4, 15
SLIDERS = (
    ("uplink.rx.sigma_x_deg", 0.5, 2.5),
    ("path.uav_height_km", 2.0, 6.0),
    ("radio.frequency_ghz", 66.0, 100.0),
)
LONG_SEARCH = {
    "search.ground_elements": [1, 64],
    "uplink.tx.sigma_x_deg": 4,
    "downlink.rx.sigma_x_deg": 4,
}
GOLDEN_RATIO = (1 + 5**0.5) / 2  # its multiples cover a range evenly, and never repeat
Move = Callable[[Client, int, int], Any]
_serials = itertools.count()


@dataclass(frozen=True)
class Answer:
    """One move. `shown` is None after an error."""

    user: int
    serial: int
    wait_ms: float
    shown: Any


@dataclass(frozen=True)
class Run:
    """The moves that were answered after the warm-up, and each worker's processor time."""

    answers: list[Answer]
    workers_seconds: list[float]

    @property
    def moves_per_second(self) -> float:
        """The good replies of all users."""
        return sum(each.shown is not None for each in self.answers) / RUN_SECONDS

    @property
    def busiest_percent(self) -> float:
        """The busiest worker's share of the work."""
        return 100 * max(self.workers_seconds) / sum(self.workers_seconds)

    def wait_ms(self, percentile: float) -> float:
        """Return a percentile of the time from a request to its reply."""
        return float(np.percentile([each.wait_ms for each in self.answers], percentile))


def own_scenario(user: int) -> Scenario:
    """Return a scenario that no other user has."""
    return Scenario(path={"distance_km": 15 + user / 100})


def own_value(user: int, serial: int) -> tuple[str, float]:
    """Return a user's slider, and a value that no other move has."""
    key, low, high = SLIDERS[user % len(SLIDERS)]
    return key, low + (high - low) * (serial * GOLDEN_RATIO % 1)


TOKENS = [encode_link(Workspace(own_scenario(user))) for user in range(max(CROWDS))]


def move_slider(client: Client, user: int, serial: int) -> tuple[str, str]:
    """Return the reply's scenario, and the capacity on its chart."""
    page = client.ask(edit(*own_value(user, serial)), token=TOKENS[user])["page"]
    label = page["figures"]["capacity-vs-angle"]["layout"]["annotations"][0]["text"]
    return page["token"], label.split()[1]


def move_bare_slider(client: Client, _: int, serial: int) -> object:
    """Return the bare page's patches."""
    return len(client.call(bare_page.callback_body(serial % bare_page.POSITIONS)))


def expected(user: int, serial: int) -> tuple[str, str]:
    """Return what `move_slider` should, from the library in this process."""
    scenario = edited(own_scenario(user), *own_value(user, serial), frozenset()).scenario
    capacity = f"{summarise(scenario).mean_capacity:.2f}"
    return encode_link(Workspace(scenario)), capacity


def run_crowd(server: WebServer, move: Move, users: int) -> Run:
    """As on the page, a move that falls due while a request is in flight waits for its reply."""
    begin = time.perf_counter() + WARM_UP_SECONDS
    end = begin + RUN_SECONDS

    def one_user(user: int) -> list[Answer]:
        answers, due = [], begin - WARM_UP_SECONDS + EVERY_SECONDS * user / users
        with closing(Client(server.address)) as client:
            while max(due, time.perf_counter()) < end:
                time.sleep(max(due - time.perf_counter(), 0))
                serial, sent = next(_serials), time.perf_counter()
                try:
                    shown = move(client, user, serial)
                except (OSError, RuntimeError, KeyError):
                    shown = None
                answered, due = time.perf_counter(), sent + EVERY_SECONDS
                if begin <= answered < end or shown is None:
                    answers.append(Answer(user, serial, (answered - sent) * 1e3, shown))
        return answers

    workers = server.processes()[0].children()
    before = [sum(each.cpu_times()[:2]) for each in workers]
    with ThreadPoolExecutor(users) as pool:
        answers = list(itertools.chain(*pool.map(one_user, range(users))))
    after = [sum(each.cpu_times()[:2]) for each in workers]
    return Run(answers, np.subtract(after, before).tolist())


@contextmanager
def searching(address: str) -> Iterator[None]:
    """Keep a search running, with a new one whenever it ends."""
    stop = threading.Event()

    def search() -> None:
        with closing(Client(address)) as client:
            while not stop.is_set():
                distance = {"path.distance_km": 15 + next(_serials) * GOLDEN_RATIO % 1}
                workspace = Workspace(Scenario().replace(LONG_SEARCH | distance))
                poll = client.start_job("search", search_key(workspace), encode_link(workspace))
                while (report := poll()) is None and not stop.wait(0.25):
                    pass
                if report and report["ending"] != "done":
                    raise RuntimeError(f"The search did not run: {report}")

    with ThreadPoolExecutor(1) as pool:
        searches = pool.submit(search)
        try:
            yield
        finally:
            stop.set()
        searches.result()


def report(title: str, run: Run, bare: Run) -> None:
    """Print a run's throughput, waits, spread and wrong results."""
    row(f"{title}: moves", run.moves_per_second, bare.moves_per_second, "a second")
    row("  median", run.wait_ms(50), bare.wait_ms(50), "ms")
    row("  95th percentile", run.wait_ms(95), bare.wait_ms(95), "ms")
    is_even = run.busiest_percent <= 60
    row("  busier worker's share", run.busiest_percent, bare.busiest_percent, "%", "60", is_even)
    wrong = sum(each.shown != expected(each.user, each.serial) for each in run.answers)
    errors = sum(each.shown is None for each in bare.answers)
    row(f"  errors or wrong results in {len(run.answers):,}", wrong, errors, "", "none", not wrong)


def main() -> None:
    """Print each crowd on gunicorn, alone and beside a search, and the smallest with Redis."""
    with WebServer({}, "benchmarks.bare_page") as server:
        bare = {users: run_crowd(server, move_bare_slider, users) for users in CROWDS}
    title = f"Two web workers, and users who try {1 / EVERY_SECONDS:g} moves a second"
    heading(title, "the bare Dash page on the same server")
    with WebServer({}, "app") as server:
        for users in CROWDS:
            report(f"{users} users", run_crowd(server, move_slider, users), bare[users])
        with searching(server.address):
            runs = {users: run_crowd(server, move_slider, users) for users in CROWDS}
    for users, run in runs.items():
        report(f"{users} users and a search", run, bare[users])
    with RedisServer() as redis, WebServer({"BACKHAUL_REDIS_URL": redis.url}, "app") as server:
        run = run_crowd(server, move_slider, CROWDS[0])
    report(f"{CROWDS[0]} users, with Redis", run, bare[CROWDS[0]])


if __name__ == "__main__":
    main()
