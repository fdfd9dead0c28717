"""The Explore page's charts."""

from backhaul_core.exploration import Exploration
from callbacks.context import Content
from layouts.figures import curves
from layouts.figures.axes import Axes, choose_axes
from layouts.figures.region import feasible_region_map
from layouts.figures.side_view import side_view


def content(view: Exploration, pinned: Exploration | None, held: Axes | None) -> Content:
    """Return the six charts. `held` are the axis ranges that a drag began with."""
    views = [view, pinned] if pinned else [view]
    axes = choose_axes(views, held)
    figures = {
        "outage-vs-angle": curves.outage_vs_angle(view, pinned, axes),
        "outage-vs-length": curves.outage_vs_length(view, pinned, axes),
        "capacity-vs-angle": curves.capacity_vs_angle(view, pinned, axes),
        "capacity-vs-length": curves.capacity_vs_length(view, pinned, axes),
        "side-view": side_view(view, axes),
        "feasible-region": feasible_region_map(view, pinned, axes),
    }
    return Content(figures, {"axes": axes, "axesFit": axes == choose_axes(views)})
