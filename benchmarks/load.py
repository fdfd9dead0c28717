"""A class on loopback: 30 users, each moving a slider twice a second to new values for a minute."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from backhaul_core import Scenario
from backhaul_core.analysis.sweeps import summarise
from backhaul_core.scenario.editing import edit as edited
from benchmarks import bare_page
from benchmarks.browser import BARE_PAGE
from benchmarks.report import heading, row
from callbacks.workspace import Workspace, encode_link
from tools.client import Client, edit
from tools.cluster import RedisServer, web_workers
from tools.dashboard import ROOT, serving

USERS, MOVES, EVERY_SECONDS = 30, 120, 0.5
SLIDERS = (
    ("uplink.rx.sigma_x_deg", 0.5, 2.5),
    ("path.uav_height_km", 2.0, 6.0),
    ("radio.frequency_ghz", 66.0, 100.0),
)
Move = Callable[[Client, int, int], Any]


@dataclass(frozen=True)
class Run:
    """Each user's waits, and what each reply showed; None for an error."""

    waits_ms: list[float]
    shown: list[list[Any]]

    @property
    def errors(self) -> int:
        """The moves that got no good reply."""
        return sum(each is None for replies in self.shown for each in replies)


def own_scenario(user: int) -> Scenario:
    """Return a scenario that no other user has."""
    return Scenario(path={"distance_km": 15 + user / 10})


def own_value(user: int, move: int) -> tuple[str, float]:
    """Return a user's slider, and its value at a move."""
    key, low, high = SLIDERS[user % len(SLIDERS)]
    return key, low + (high - low) * (move + user / USERS) / MOVES


TOKENS = [encode_link(Workspace(own_scenario(user))) for user in range(USERS)]


def move_slider(client: Client, user: int, move: int) -> tuple[str, str, str]:
    """Return the reply's scenario, and the capacity in its verdict and on its chart."""
    page = client.ask(edit(*own_value(user, move)), token=TOKENS[user])["page"]
    label = page["figures"]["capacity-vs-angle"]["layout"]["annotations"][0]["text"]
    return page["token"], page["verdict"]["figures"][0][0], label.split()[1]


def move_bare_slider(client: Client, _: int, move: int) -> object:
    """Return the bare page's patches."""
    return len(client.call(bare_page.callback_body(move % bare_page.POSITIONS)))


def expected(user: int, move: int) -> tuple[str, str, str]:
    """Return what `move_slider` should, from the library in this process."""
    scenario = edited(own_scenario(user), *own_value(user, move), frozenset()).scenario
    capacity = f"{summarise(scenario).mean_capacity:.2f}"
    return encode_link(Workspace(scenario)), capacity, capacity


def one_user(address: str, move: Move, begin: float, user: int) -> list[tuple[float, Any]]:
    """A wait counts from when the move was due, so a server that falls behind cannot hide it."""
    results = []
    with closing(Client(address)) as client:
        for number in range(MOVES):
            due = begin + EVERY_SECONDS * (number + user / USERS)
            time.sleep(max(due - time.perf_counter(), 0))
            try:
                shown = move(client, user, number)
            except (OSError, RuntimeError, KeyError):
                shown = None
            results.append(((time.perf_counter() - due) * 1e3, shown))
    return results


def run_class(address: str, move: Move) -> Run:
    """Run all users at once, after the server's workers have started."""
    with closing(Client(address)) as client:
        client.fetch("")
    with ThreadPoolExecutor(USERS) as pool:
        users = list(
            pool.map(partial(one_user, address, move, time.perf_counter() + 3), range(USERS))
        )
    waits_ms = [wait_ms for results in users for wait_ms, _ in results]
    return Run(waits_ms, [[shown for _, shown in results] for results in users])


def report(title: str, run: Run, bare: Run, truth: list[list[Any]]) -> None:
    """Print a run's waits, errors and wrong results."""
    for name, percent in (("median", 50), ("95th percentile", 95)):
        ours_ms, bare_ms = (float(np.percentile(each.waits_ms, percent)) for each in (run, bare))
        row(f"{title}: {name}", ours_ms, bare_ms, "ms")
    wrong = sum(
        shown != right
        for replies, rights in zip(run.shown, truth, strict=True)
        for shown, right in zip(replies, rights, strict=True)
    )
    title = f"  errors or wrong results in {len(run.waits_ms):,}"
    row(title, wrong, bare.errors, "", "none", not wrong)


def main() -> None:
    """Print a minute of load on gunicorn, without and with Redis."""
    truth = [[expected(user, move) for move in range(MOVES)] for user in range(USERS)]
    with serving(BARE_PAGE, cwd=ROOT) as address:
        bare = run_class(address, move_bare_slider)
    heading(f"{USERS} users, {1 / EVERY_SECONDS:g} moves a second each", "the bare Dash page")
    with web_workers({}) as address:
        report("two web workers", run_class(address, move_slider), bare, truth)
    with RedisServer() as redis, web_workers({"BACKHAUL_REDIS_URL": redis.url}) as address:
        report("two web workers and Redis", run_class(address, move_slider), bare, truth)


if __name__ == "__main__":
    main()
