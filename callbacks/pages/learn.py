"""The Learn page: lessons, the paper's figures and the glossary, each with its own scenario."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from backhaul_core.analysis.chain import END_TO_END
from backhaul_core.analysis.exploration import Exploration
from backhaul_core.scenario.parameter import format_number
from callbacks.actions import lesson_scenario
from callbacks.context import Content, Context, chosen_view
from callbacks.storage.cache import cache_key, cached
from callbacks.teaching.lesson_charts import SMALL_DISH, lesson_card, panel_card
from callbacks.teaching.lesson_facts import challenge_steps, lesson_facts
from callbacks.teaching.paper_claims import quoted_results
from layouts import theme
from layouts.controls import field_properties
from layouts.figures.base import rounded
from layouts.reply import FigureState, LessonState, PageParts, PlayerHop, PlayerState, Route
from layouts.teaching.glossary import SYMBOLS, TERMS, how_to_read
from layouts.teaching.lessons import DISH, LESSONS
from layouts.teaching.paper_figures import ALWAYS_ASSUMED, FIGURES, PRINTED, SOURCE, Panel
from layouts.views import Card, View


def content(context: Context) -> Content:
    """Return the open tab, with the scenario that the verdict and the sliders are to show."""
    tabs: dict[str, tuple[str, Callable[[Context], View]]] = {
        name: (f"{number} {lesson.tab}{' ✔' * _is_met(context, name)}", partial(_lesson, name))
        for number, (name, lesson) in enumerate(LESSONS.items(), 1)
    }
    tabs |= {"figures": ("Paper's figures", _figure), "glossary": ("Glossary", _glossary)}
    return chosen_view(context, tabs)


def _is_met(context: Context, name: str) -> bool:
    if name not in context.workspace.lessons:
        return False
    steps = challenge_steps(name, lesson_scenario(context.workspace, name))
    return all(holds for _, holds in steps)


def _lesson(name: str, context: Context) -> View:
    lesson, scenario = LESSONS[name], lesson_scenario(context.workspace, name)
    view, question, facts = context.exploration(scenario), lesson.question, lesson_facts(name)
    names = list(LESSONS)
    panel: LessonState = {
        "name": name,
        "title": lesson.title,
        "text": lesson.text.format_map(facts),
        "formula": lesson.formula,
        "question": question.text.format_map(facts),
        "choices": [each.format_map(facts) for each in question.choices],
        "answer": facts["answer"],
        "explanation": question.explanation.format_map(facts),
        "sliders": [
            field_properties(key, SMALL_DISH if key == DISH else None)
            | {"context": "", "chainOnly": False}
            for key in lesson.sliders
        ],
        "antenna": DISH.rpartition(".")[0] * (DISH in lesson.sliders),
        "steps": challenge_steps(name, scenario),
        "isMoved": context.workspace.lessons.get(name, lesson.scenario) != lesson.scenario,
        "openCharts": lesson.open_charts,
        "next": [*names, "figures"][names.index(name) + 1],
    }
    state = PageParts(lesson=panel, player=_player(view) if "player" in lesson.charts else None)
    cards = [lesson_card(chart, view) for chart in lesson.charts if chart != "player"]
    return View(list(map(_unclickable, cards)), stacked=True, scenario=scenario, state=state)


def _player(view: Exploration) -> PlayerState:
    """Return the half orbit, for the browser to animate."""
    path, curves = view.scenario.path, view.orbit.curves
    along_km, across_km = view.scenario.geometry.orbit_position_km(
        path.orbit_centre_km, view.orbit.angle_deg
    )
    hops: dict[str, PlayerHop] = {
        hop: {
            "lengthKm": rounded(km, 2),
            "capacity": rounded(curves.capacity[hop], 2),
            "colour": theme.HOPS[hop].colour,
        }
        for hop, km in curves.length_km.items()
    }
    return {
        "distanceKm": path.distance_km,
        "centreKm": path.orbit_centre_km,
        "radiusKm": path.orbit_diameter_km / 2,
        "alongKm": rounded(along_km),
        "acrossKm": rounded(across_km),
        "hops": hops,
        "limit": list(curves.capacity_limit),
        "capacity": rounded(curves.capacity[END_TO_END], 2),
        "hint": how_to_read("player"),
    }


def _figure(context: Context) -> View:
    titles = {
        label: f"{PRINTED[label]}: {each.title.replace('_', '')}" for label, each in FIGURES.items()
    }
    label = context.options.choice("figure", "Figure", titles)
    figure = FIGURES[label]
    first = figure.panels[0]
    cards = cached(
        context.cache,
        cache_key("figure", label),
        first.scenario,
        lambda: [_unclickable(panel_card(panel)) for panel in figure.panels],
    )
    panel: FigureState = {
        "label": label,
        "title": figure.title,
        "source": SOURCE.format(number=PRINTED[label]),
        "assumed": [*figure.assumed, ALWAYS_ASSUMED],
        "quoted": quoted_results(label),
        "route": _route_to(first),
    }
    return View(cards, stacked=True, scenario=first.scenario, state={"figure": panel})


def _route_to(panel: Panel) -> Route:
    """Return the page and view that show a panel live."""
    if not panel.varied:
        return {"page": "explore", "options": {}}
    is_family = len(panel.varied) == 1
    options = {"view": "curves", "against": panel.against} if is_family else {"view": "table"}
    if not is_family and panel.quantity == "outage":
        return {"page": "design", "options": {"view": "arrays", "sizes": "all"}}
    for name, (variable, values) in zip(
        ["vary"] if is_family else ["rows", "columns"], panel.varied.items(), strict=True
    ):
        options |= {
            name: variable,
            f"{name}-from": format_number(values[0]),
            f"{name}-to": format_number(values[-1]),
        }
    return {"page": "design", "options": options}


def _glossary(_: Context) -> View:
    terms = sorted(TERMS.items(), key=lambda item: item[0].lower())
    return View([], table=[["Term", "Meaning"], *map(list, [*terms, *SYMBOLS.items()])])


def _unclickable(card: Card) -> Card:
    """A click would change the user's own scenario, which is not the one on show."""
    data = [
        {key: value for key, value in trace.items() if key != "customdata"}
        for trace in card.figure["data"]
    ]
    meta = {k: v for k, v in card.figure["layout"].get("meta", {}).items() if k != "clickLimits"}
    return replace(card, figure={"data": data, "layout": card.figure["layout"] | {"meta": meta}})
