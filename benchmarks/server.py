"""The processor time that the server spends on a slider move."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from statistics import fmean

import psutil

from benchmarks.bare_page import POSITIONS, callback_body
from benchmarks.browser import BARE_PAGE
from benchmarks.report import heading, median_by_ratio, row
from tools.client import Client, edit
from tools.dashboard import FROM_CHECKOUT, ROOT, serving

Move = Callable[[], object]
STARTS, MOVES, WARM_UP_MOVES = 5, 300, 10
BUDGET = 2
# A start and a step, so that no value is sent twice.
SLIDERS = {
    "UAV height": ("path.uav_height_km", 3.0, 2e-3),
    "frequency": ("radio.frequency_ghz", 70.0, 2e-2),
    "jitter": ("uplink.rx.sigma_x_deg", 1.6, 2e-3),
}


@contextmanager
def _server(command: Sequence[str]) -> Iterator[tuple[Client, psutil.Process]]:
    before = psutil.Process().children()
    with serving(command, cwd=ROOT) as address:
        (process,) = set(psutil.Process().children()) - set(before)
        yield Client(address), process


def _processor_ms(processes: Sequence[psutil.Process], moves: Sequence[Move]) -> list[float]:
    """The servers take turns move by move, so that both meet the machine at the same speed."""
    before = [sum(process.cpu_times()[:2]) for process in processes]
    for move in [*moves] * MOVES:
        move()
    after = [sum(process.cpu_times()[:2]) for process in processes]
    return [(end - start) * 1e3 / MOVES for start, end in zip(before, after, strict=True)]


def _drag(client: Client, edits: Iterator[object]) -> Move:
    """Like the page, each move sends the token of the reply before it."""
    token = ""

    def move() -> None:
        nonlocal token
        token = client.ask(next(edits), token=token)["page"]["token"]

    return move


def _row(title: str, ours_ms: float, bare_ms: float) -> None:
    row(title, ours_ms, bare_ms, "ms", f"{BUDGET}", ours_ms <= BUDGET * bare_ms)


def _one_start() -> dict[str, list[float]]:
    positions, results = itertools.cycle(range(POSITIONS)), {}
    with _server(FROM_CHECKOUT) as (client, ours), _server(BARE_PAGE) as (bare_client, bare):
        for title, (key, start, step) in SLIDERS.items():
            edits = (edit(key, round(value, 6)) for value in itertools.count(start, step))
            moves: list[Move] = [
                _drag(client, edits),
                lambda: bare_client.call(callback_body(next(positions))),
            ]
            for move in moves * WARM_UP_MOVES:
                move()
            results[title] = _processor_ms([ours, bare], moves)
    return results


def main() -> None:
    """Print the start with the median ratio: one program's speed differs from start to start."""
    heading("The server's processor time for a move on Explore", "the bare page's server")
    starts, results = [_one_start() for _ in range(STARTS)], []
    for title in SLIDERS:
        results.append(median_by_ratio(each[title] for each in starts))
        _row(title, *results[-1])
    _row("their mean, the mix of the load benchmark", *map(fmean, zip(*results, strict=True)))


if __name__ == "__main__":
    main()
