"""Timing, and the table that every benchmark prints."""

import statistics
import time
from collections.abc import Callable, Iterable, Sequence


def time_ms(work: Callable[[], object]) -> float:
    """Return how long one call takes."""
    start = time.perf_counter()
    work()
    return (time.perf_counter() - start) * 1e3


def medians(rounds: Iterable[Sequence[float]]) -> list[float]:
    """Return the median of each thing that was timed in turn, round after round."""
    return [statistics.median(column) for column in zip(*rounds, strict=True)]


def median_by_ratio(pairs: Iterable[Sequence[float]]) -> Sequence[float]:
    """Return the pair with the median ratio. Two medians could be from unlike machine speeds."""
    ordered = sorted(pairs, key=lambda pair: pair[0] / pair[1])
    return ordered[len(ordered) // 2]


def heading(title: str, baseline: str) -> None:
    """Begin a table."""
    print(f"\n{title}\nBaseline: {baseline}.")
    print(f"{'':<46}{'measured':>11}{'baseline':>11}{'':<9}{'ratio':>8}  budget", flush=True)


def row(
    title: str, measured: float, baseline: float, unit: str, budget: str = "", is_met: bool = True
) -> None:
    """Print a figure beside its baseline."""
    figures = "".join(f"{_rounded(each):>11}" for each in (measured, baseline))
    ratio = _rounded(measured / baseline) if baseline else ""
    verdict = budget and f"{budget}: {'met' if is_met else 'MISSED'}"
    print(f"{title:<46}{figures} {unit:<8}{ratio:>8}  {verdict}".rstrip(), flush=True)


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 999 else f"{value:.4g}" if value >= 100 else f"{value:.3g}"
