"""What a page is computed from, and what it gives back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from flask_caching import Cache
from propcache.api import cached_property

from backhaul_core.analysis.exploration import Evaluated, Exploration
from backhaul_core.pointing import MethodLike
from backhaul_core.pointing.method import CLOSED_FORMS, EXACT, MONTE_CARLO, Method
from backhaul_core.scenario import Scenario
from backhaul_core.typing import Json
from callbacks.options import Options
from callbacks.storage.cache import cached_evaluation, cached_exploration
from callbacks.storage.job_store import JobStore
from callbacks.workspace import Workspace
from layouts.reply import PageParts, PageRequest, ViewState
from layouts.views import SLOTS, Sliders, View, card_header

METHOD_PAGES = ("explore", "models")  # the others always use the exact method


def usable(method: Method, scenario: Scenario) -> Method:
    """Return the method, or the exact one in place of a closed form that does not apply."""
    return Method() if method.name in CLOSED_FORMS and not scenario.has_only_arrays else method


@dataclass(frozen=True)
class Context:
    """One request, after its actions."""

    workspace: Workspace
    page: str
    options: Options
    cache: Cache
    store: JobStore
    request: PageRequest
    _explorations: list[Exploration] = field(default_factory=list)

    @property
    def scenario(self) -> Scenario:
        """The present scenario."""
        return self.workspace.scenario

    @cached_property
    def present(self) -> Evaluated:
        """The present scenario's verdict."""
        return self.evaluated(self.scenario)

    @cached_property
    def pinned(self) -> Exploration | None:
        """The pinned scenario's results, on the page that shows them."""
        scenario = self.workspace.pinned
        return self.exploration(scenario) if scenario and self.page == "explore" else None

    def evaluated(self, scenario: Scenario, method: MethodLike | None = None) -> Evaluated:
        """Return a scenario's verdict, from its exploration if this request has made one."""
        for view in self._explorations if method is None else ():
            if view.scenario == scenario:
                return view
        return cached_evaluation(self.cache, scenario, method or self.method_for(scenario))

    def exploration(self, scenario: Scenario) -> Exploration:
        """Return a scenario's verdict, curves and map."""
        view = cached_exploration(self.cache, scenario, self.method_for(scenario))
        self._explorations.append(view)
        return view

    def method_for(self, scenario: Scenario) -> MethodLike:
        """Return the page's method, or `exact` until Monte-Carlo has its samples."""
        method = usable(self.workspace.method, scenario)
        if self.page not in METHOD_PAGES:
            return EXACT
        if method.name == MONTE_CARLO:
            return self.store.sampling(scenario, method) or EXACT
        return method


@dataclass(frozen=True)
class Content:
    """A page's figures by their component's id, and the state that its widgets read."""

    figures: dict[str, Json]
    state: PageParts = field(default_factory=PageParts)
    shows_samples: bool = False
    scenario: Scenario | None = None
    sliders: Sliders = field(default_factory=dict)


Tabs = Mapping[str, tuple[str, Callable[[Context], View]]]


def chosen_view(context: Context, tabs: Tabs) -> Content:
    """Compute the tab that is open, and no other."""
    name = context.options.choice("view", "View", {key: title for key, (title, _) in tabs.items()})
    view = tabs[name][1](context)
    tab_control, *controls = context.options.controls
    state: ViewState = {
        "tabs": tab_control,
        "controls": controls,
        "finding": view.finding,
        "warnings": view.warnings,
        "table": view.table,
        "stacked": view.stacked,
        "cards": [card_header(card.name, card.title, card.legend) for card in view.cards],
    }
    figures = {slot: card.figure for slot, card in zip(SLOTS, view.cards, strict=False)}
    parts: PageParts = {**view.state, "view": state}
    return Content(figures, parts, view.shows_samples, view.scenario, view.sliders)
