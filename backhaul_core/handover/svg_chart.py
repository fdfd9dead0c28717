"""Line charts as inline SVG, which prints and needs no script."""

import math
from collections.abc import Callable
from html import escape

import numpy as np
from numpy.typing import ArrayLike

from backhaul_core.sweeps import round_step

Span = tuple[float, float]
LEFT, RIGHT, TOP, BOTTOM = 58, 14, 10, 40


class Chart:
    """A plot area with axes. Shapes are drawn in the order in which they are added."""

    def __init__(self, width: int, height: int, x_span: Span, y_span: Span) -> None:
        self._size, self._x_span, self._y_span = (width, height), x_span, y_span
        self._plot = width - LEFT - RIGHT, height - TOP - BOTTOM
        self._shapes: list[str] = []

    def line(
        self, x: ArrayLike, y: ArrayLike, colour: str, width: float = 1.5, dash: str = ""
    ) -> None:
        """Add a line."""
        style = f'stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dash or "none"}"'
        self._shapes.append(f'<polyline points="{self._points(x, y)}" fill="none" {style}/>')

    def area_under(self, x: ArrayLike, y: ArrayLike, colour: str) -> None:
        """Fill from a line down to the axis. Where it is NaN nothing is filled."""
        xs, bottom = np.asarray(x), self._y_span[0]
        ys = np.nan_to_num(np.asarray(y, dtype=float), nan=bottom)
        outline = self._points([xs[0], *xs, xs[-1]], [bottom, *ys, bottom])
        self._shapes.append(f'<polygon points="{outline}" fill="{colour}"/>')

    def mark(self, x: float, y: float, text: str, colour: str) -> None:
        """Add a dot with a label on the side that has room."""
        across, down = self._points([x], [y]).split(",")
        shift, anchor = (-7, "end") if float(across) > self._plot[0] / 2 else (7, "start")
        label = f'x="{across}" y="{down}" dx="{shift}" dy="14" text-anchor="{anchor}"'
        self._shapes.append(f'<circle cx="{across}" cy="{down}" r="4" fill="{colour}"/>')
        self._shapes.append(f'<text {label} fill="{colour}">{escape(text)}</text>')

    def svg(
        self,
        x_title: str,
        y_title: str,
        y_text: Callable[[float], str] = "{:zg}".format,
        x_step: float = 0,
        y_step: float = 0,
    ) -> str:
        """Return the finished chart."""
        (width, height), (plot_width, plot_height) = self._size, self._plot
        frame = []
        for value in _ticks(self._x_span, x_step):
            across = self._points([value], [0]).split(",")[0]
            frame.append(f'<path d="M{across} 0V{plot_height}" stroke="#e3e7ec"/>')
            frame.append(
                f'<text x="{across}" y="{plot_height + 14}" text-anchor="middle">{value:zg}</text>'
            )
        for value in _ticks(self._y_span, y_step):
            down = self._points([0], [value]).split(",")[1]
            frame.append(f'<path d="M0 {down}H{plot_width}" stroke="#e3e7ec"/>')
            frame.append(f'<text x="-5" y="{down}" dy="4" text-anchor="end">{y_text(value)}</text>')
        return (
            f'<svg viewBox="0 0 {width} {height}" role="img" aria-label="{y_title}">'
            f'<g transform="translate({LEFT} {TOP})">{"".join(frame)}'
            f'<svg width="{plot_width}" height="{plot_height}">{"".join(self._shapes)}</svg>'
            f'<path d="M0 0V{plot_height}H{plot_width}" fill="none" stroke="#566274"/>'
            f'<text x="{plot_width / 2}" y="{plot_height + 32}" text-anchor="middle">'
            f"{x_title}</text>"
            f'<text transform="translate(-44 {plot_height / 2}) rotate(-90)" text-anchor="middle">'
            f"{y_title}</text></g></svg>"
        )

    def _points(self, x: ArrayLike, y: ArrayLike) -> str:
        across = (np.asarray(x) - self._x_span[0]) / np.ptp(self._x_span) * self._plot[0]
        down = (self._y_span[1] - np.asarray(y)) / np.ptp(self._y_span) * self._plot[1]
        return " ".join(f"{a:.1f},{d:.1f}" for a, d in zip(across, down, strict=True))


def _ticks(span: Span, step: float) -> list[float]:
    step = step or round_step((span[1] - span[0]) / 8)
    counts = range(math.ceil(span[0] / step), math.floor(span[1] / step + 1e-9) + 1)
    return [round(count * step, 9) for count in counts]
