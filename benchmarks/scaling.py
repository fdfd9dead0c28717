"""What ten times the relays, points and logged attitudes cost in time and memory."""

import io
import itertools
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np

from backhaul_core import Jitter, Scenario, feasible_region
from backhaul_core.analysis.chain import Chain
from backhaul_core.analysis.exploration import explore
from backhaul_core.analysis.flight_log.stretch import chosen_stretch
from backhaul_core.pointing import DEFAULT_METHOD
from backhaul_core.readers.logs.log_file import read_log
from backhaul_core.readers.terrain_file import read_terrain
from benchmarks.report import heading, medians, row, time_ms
from benchmarks.terrain import hills_m
from layouts.explore import BUILDERS
from layouts.figures.axes import choose_axes
from tools.log_files import WRITERS, swaying

ROUNDS = 9
BUDGET = 12  # about ten
LOG_RATE_HZ = 50
Work = Callable[[], object]
_step = itertools.count()


def _anew(scenario: Scenario) -> Scenario:
    return scenario.replace({"path.uav_height_km": 3 + next(_step) / 1000})


def _figures(scenario: Scenario) -> object:
    view = explore(scenario)
    axes = choose_axes([view])
    return [build(view, None, axes) for build in BUILDERS.values()]


def relays(count: int) -> Work:
    """Return the results and figures of Explore for a chain."""
    base = Scenario(path={"relays": count, "distance_km": 11 + 6.5 * count})
    return lambda: _figures(_anew(base))


def relays_over_terrain(count: int) -> Work:
    """Return the same over a profile, whose crosslinks each need their own sight line."""
    path = {"relays": count, "orbit_centre_km": 3, "relay_spacing_km": 1.2}
    terrain = read_terrain(_profile_csv(10_000), "hills.csv").terrain
    base = Scenario(path=path, site={"terrain": terrain})
    return lambda: _figures(_anew(base))


def curve_points(count: int) -> Work:
    """Return the curves along the path at so many places."""
    length_km = Scenario().geometry.hop_lengths_km(np.linspace(0, 17, count), 0.0, 3.0)
    return partial(Chain(Scenario(), DEFAULT_METHOD).curves, length_km)


def map_points(count: int) -> Work:
    """Return the feasible region on a grid of so many designs."""
    centres_km, heights_km = np.linspace(0, 17, count // 40), np.linspace(1, 8, 40)
    return partial(
        feasible_region, Scenario(), orbit_centre_km=centres_km, uav_height_km=heights_km
    )


def profile_points(count: int) -> Work:
    """Return reading a profile that was never seen, and all results over it."""
    data = _profile_csv(count)

    def work() -> object:
        last_row = f"17,{600 + next(_step) / 10}\n".encode()
        return explore(Scenario(site={"terrain": read_terrain(data + last_row, "a.csv").terrain}))

    return work


def flight_log(kind: str, count: int) -> Work:
    """Return reading a log that was never seen, and all that `backhaul jitter` gives of it."""
    data = WRITERS[kind](swaying(count / LOG_RATE_HZ, LOG_RATE_HZ))

    def work() -> object:
        log = read_log(io.BytesIO(data), f"{next(_step)}.{kind}")
        return Jitter.of(Scenario(), log, chosen_stretch(log, from_s=0)).to_dict()

    return work


def _profile_csv(count: int) -> bytes:
    points = zip(np.linspace(0, 16.99, count - 1), 600 + hills_m(count - 1, 2), strict=True)
    return "".join(
        ["distance_km,height_m\n", *(f"{km:.5f},{m:.1f}\n" for km, m in points)]
    ).encode()


def peak_mb(work: Work) -> float:
    """Return the most memory that one call adds."""
    tracemalloc.start()
    work()
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak_bytes / 1e6


def main() -> None:
    """Print each cost at ten times the size, beside that at the size itself."""
    heading("Ten times the size", "a tenth of it")
    cases: tuple[tuple[str, Callable[[int], Work], int], ...] = (
        ("relays", relays, 1),
        ("relays over terrain", relays_over_terrain, 1),
        ("points of a curve", curve_points, 2000),
        ("points of the map", map_points, 2000),
        ("points of a profile", profile_points, 10_000),
        *((f"attitudes of a .{kind} log", partial(flight_log, kind), 18_000) for kind in WRITERS),
    )
    for title, work_of, size in cases:
        works = work_of(10 * size), work_of(size)
        times_ms = medians(list(map(time_ms, works)) for _ in range(ROUNDS))
        for unit, (large, small) in (("ms", times_ms), ("MB", map(peak_mb, works))):
            is_met = large <= BUDGET * small
            row(f"{10 * size:,} {title}", large, small, unit, "about 10", is_met)


if __name__ == "__main__":
    main()
