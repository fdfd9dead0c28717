"""The Explore page's charts."""

from callbacks.context import Content, Context
from layouts.explore import BUILDERS
from layouts.figures.axes import choose_axes


def content(context: Context) -> Content:
    """Return the six charts. During a drag, the axes keep the ranges that it began with."""
    view, pinned = context.exploration(context.scenario), context.pinned
    held = context.request.get("heldAxes")
    views = [view, pinned] if pinned else [view]
    axes = choose_axes(views, held)
    figures = {name: build(view, pinned, axes) for name, build in BUILDERS.items()}
    return Content(figures, {"axes": axes, "axesFit": not held or axes == choose_axes(views)})
