"""The data of a line chart, which templates/chart.html draws."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from backhaul_core.physics.numerics import round_step
from backhaul_core.typing import Floats


class Scale(NamedTuple):
    """A linear axis. Without a `step`, its ticks are at round values."""

    title: str
    low: float
    high: float
    step: float = 0
    text: Callable[[float], str] = "{:zg}".format

    def pixels(self, values: ArrayLike, start: float, end: float) -> Floats:
        """Return the positions of values. NaN lies at the axis's start."""
        fraction = np.nan_to_num((np.asarray(values) - self.low) / (self.high - self.low))
        return np.asarray(start + fraction * (end - start)).round(1)

    def ticks(self, start: float, end: float) -> list[tuple[Floats, str]]:
        """Return each tick's position and label."""
        step = self.step or round_step((self.high - self.low) / 8)
        counts = range(math.ceil(self.low / step), math.floor(self.high / step + 1e-9) + 1)
        return [(self.pixels(n * step, start, end), self.text(round(n * step, 9))) for n in counts]


class Chart(NamedTuple):
    """A plot area's size in pixels, its axes, and its shapes."""

    width: int
    height: int
    x: Scale
    y: Scale
    lines: Sequence[tuple[ArrayLike, ArrayLike, tuple[Any, ...]]]
    """x, y, and a stroke of colour, width and dashes."""
    areas: Sequence[tuple[ArrayLike, ArrayLike, str]] = ()
    marks: Sequence[tuple[float, float, str, str]] = ()
    """x, y, label and colour."""
    background_url: str | None = None

    def points(self, x: ArrayLike, y: ArrayLike) -> str:
        """Return SVG's list of points."""
        pixels = self.x.pixels(x, 0, self.width), self.y.pixels(y, self.height, 0)
        return " ".join(f"{across},{down}" for across, down in zip(*pixels, strict=True))
