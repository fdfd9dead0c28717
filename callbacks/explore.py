"""The Explore page's charts."""

from collections.abc import Callable

from backhaul_core.exploration import Exploration
from callbacks.context import Content
from layouts.figures import curves
from layouts.figures.axes import Axes, choose_axes
from layouts.figures.base import Json
from layouts.figures.region import feasible_region_map
from layouts.figures.side_view import side_view

BUILDERS: dict[str, Callable[[Exploration, Exploration | None, Axes], Json]] = {
    "outage-vs-angle": curves.outage_vs_angle,
    "outage-vs-length": curves.outage_vs_length,
    "capacity-vs-angle": curves.capacity_vs_angle,
    "capacity-vs-length": curves.capacity_vs_length,
    "side-view": lambda view, pinned, axes: side_view(view, axes),
    "feasible-region": feasible_region_map,
}


def content(view: Exploration, pinned: Exploration | None, held: Axes | None) -> Content:
    """Return the six charts. `held` are the axis ranges that a drag began with."""
    views = [view, pinned] if pinned else [view]
    axes = choose_axes(views, held)
    figures = {name: build(view, pinned, axes) for name, build in BUILDERS.items()}
    return Content(figures, {"axes": axes, "axesFit": not held or axes == choose_axes(views)})
