"""What a page is computed from, and what it gives back."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from flask_caching import Cache

from backhaul_core.formats.share_link import Workspace
from backhaul_core.pointing import DEFAULT_METHOD, MethodLike
from backhaul_core.pointing.method import MONTE_CARLO
from backhaul_core.scenario import Scenario
from backhaul_core.teaching.glossary import how_to_read
from callbacks.options import Options
from callbacks.store import JobStore
from layouts.figures.base import Json
from layouts.views import SLOTS, View


@dataclass(frozen=True)
class Context:
    """One request, after its actions."""

    workspace: Workspace
    options: Options
    cache: Cache
    store: JobStore
    request: Json

    @property
    def scenario(self) -> Scenario:
        """The present scenario."""
        return self.workspace.scenario

    def method_for(self, scenario: Scenario) -> MethodLike:
        """Return the chosen method. The exact one stands in until Monte-Carlo has its samples."""
        chosen = self.workspace.method
        if chosen.name != MONTE_CARLO:
            return chosen
        return self.store.sampling(scenario, chosen) or DEFAULT_METHOD


@dataclass(frozen=True)
class Content:
    """A page's figures by their component's id, and the state that its widgets read."""

    figures: dict[str, Json]
    state: dict[str, Any] = field(default_factory=dict)
    shows_samples: bool = False
    scenario: Scenario | None = None


Tabs = Mapping[str, tuple[str, Callable[[Context], View]]]


def chosen_view(context: Context, tabs: Tabs) -> Content:
    """Compute the tab that is open, and no other."""
    name = context.options.choice("view", "View", {key: title for key, (title, _) in tabs.items()})
    view = tabs[name][1](context)
    tab_control, *controls = context.options.controls
    headers = [
        {"name": card.name, "title": card.title, "hint": how_to_read(card.name)}
        | {"legend": [asdict(stroke) for stroke in card.legend]}
        for card in view.cards
    ]
    state = {
        "tabs": tab_control,
        "controls": controls,
        "finding": view.finding,
        "warnings": view.warnings,
        "table": view.table,
        "stacked": view.stacked,
        "cards": headers,
    }
    figures = {slot: card.figure for slot, card in zip(SLOTS, view.cards, strict=False)}
    return Content(figures, {"view": state} | view.state, view.shows_samples, view.scenario)
