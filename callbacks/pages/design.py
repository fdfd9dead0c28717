"""The Design page: parametric views of the present design."""

import math
from dataclasses import replace

from backhaul_core.analysis.checks import CHECK_TITLES
from backhaul_core.analysis.outage_text import format_target
from backhaul_core.analysis.studies import parametric
from backhaul_core.analysis.studies.jitter_margin import GROWING, JitterStudy, jitter_study
from backhaul_core.analysis.studies.parametric import Axis, Variant
from backhaul_core.analysis.studies.variables import (
    SweepVariable,
    sweep_variables,
    values_around,
    values_between,
)
from backhaul_core.analysis.sweeps import summarise
from backhaul_core.reporting.design_wording import count_of_relays, format_reach
from backhaul_core.reporting.hardware_wording import capacity_unit
from backhaul_core.reporting.verdict_wording import faults_text
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.design_variables import PLACEMENT, design_values
from backhaul_core.scenario.editing import (
    ANTENNA_NAMES,
    CENTRE,
    LINKED_ANTENNAS,
    LINKED_NAMES,
    SPACING,
    derived_keys,
)
from backhaul_core.scenario.parameter import format_number
from backhaul_core.search.reach import reach_of_present_arrays
from callbacks.context import Content, Context, Tabs, chosen_view
from callbacks.pages.best_design import comparison
from callbacks.scenario_fields import fixed_values
from callbacks.storage.cache import cache_key, cached
from layouts import theme
from layouts.figures import grids, limits, parametric_curves
from layouts.views import Card, View

MAP_STEPS, FAMILY_MEMBERS, TABLE_ROWS, TABLE_COLUMNS = 9, 7, 7, 9
MAP_SIDES = {
    "nx": ("nx", "ny"),
    "diameter_m": ("diameter_m", "sigma_x_deg"),
    "gain_dbi": ("sigma_x_deg", "sigma_y_deg"),
}
FULL_MAP_STEPS = 13
MAP_SIZES = {"some": "Fewer (quick)", "all": "More (slower)"}
AGAINST = {"angle": "Orbit angle", "length": "Uplink length"}


def content(context: Context) -> Content:
    """Return the open view, with the best design beside the present one."""
    sizes = "Array size" if context.scenario.has_only_arrays else "Antenna size"
    view = chosen_view(context, {**TABS, "arrays": (sizes, _arrays)})
    return replace(view, state=view.state | {"design": comparison(context)})


def _arrays(context: Context) -> View:
    scenario, offered = context.scenario, sweep_variables(context.scenario)
    maps = {key: sides for key in LINKED_NAMES | ANTENNA_NAMES if (sides := _sides(offered, key))}
    names = {key: (LINKED_NAMES | ANTENNA_NAMES)[key] for key in maps}
    sides = maps[context.options.choice("arrays", "Antennas", names)]
    is_full = context.options.choice("sizes", "Sizes", MAP_SIZES) == "all"
    columns, rows = (_map_axis(scenario, offered[key], is_full) for key in sides)
    cells = parametric.table(scenario, rows, columns)
    chart = grids.outage_map(scenario, rows, columns, cells)
    title = f"Worst outage, and {capacity_unit(scenario).name} where ready: click a cell"
    return View([Card("outage-over-arrays", title, chart)], _best_cell(rows, columns, cells))


def _map_axis(scenario: Scenario, variable: SweepVariable, is_full: bool) -> Axis:
    """Every cell is another antenna to integrate, so the quick map skips far counts."""
    values = values_around(scenario, variable, FULL_MAP_STEPS if is_full else MAP_STEPS)
    now = scenario.value(variable.keys[0])
    nearest = [count for count in (now - 1, now + 1) if values[0] < count < values[-1]]
    return Axis(variable, sorted({*values, *nearest * variable.parameter.whole}))


def _sides(offered: dict[str, SweepVariable], antennas: str) -> list[str]:
    """Return the two variables that trade against each other for these antennas' type."""
    for own, sides in MAP_SIDES.items():
        if f"{antennas}.{own}" in offered:
            return [f"{antennas}.{name}" for name in sides]
    return []


def _size_variable(scenario: Scenario, group: str) -> str:
    offered = sweep_variables(scenario)
    return (_sides(offered, group) or _sides(offered, LINKED_ANTENNAS[group][0]))[0]


def _table(context: Context) -> View:
    scenario = context.scenario
    group, second = ("crosslink", SPACING) if scenario.path.relays > 1 else ("uav", CENTRE)
    rows = _axis(context, "rows", "Rows", _size_variable(scenario, group), TABLE_ROWS)
    columns = _axis(context, "columns", "Columns", second, TABLE_COLUMNS, rows.variable.keys)
    cells = parametric.table(scenario, rows, columns)
    chart = grids.capacity_table(scenario, rows, columns, cells)
    title = f"Mean {capacity_unit(scenario).title.lower()} ({capacity_unit(scenario).name})"
    card = Card("capacity-table", f"{title}: click a cell", chart)
    return View([card], _best_cell(rows, columns, cells))


def _curves(context: Context) -> View:
    scenario = context.scenario
    axis = _axis(context, "vary", "Vary", _size_variable(scenario, "uav"), FAMILY_MEMBERS)
    against = context.options.choice("against", "Against", AGAINST)
    members = parametric.curves_by_value(scenario, axis, against == "length")
    outage, capacity = parametric_curves.charts(
        scenario, axis.variable, members, against == "length"
    )
    cards = [
        Card(
            f"{name}-family", f"{name.capitalize()}: click a curve", chart, parametric_curves.LEGEND
        )
        for name, chart in (("outage", outage), ("capacity", capacity))
    ]
    described = {
        _setting(axis.variable, value): member.variant for value, member in members.items()
    }
    return View(cards, _best_of(described), stacked=True)


def _reach(context: Context) -> View:
    scenario, locked = context.scenario, context.workspace.locked
    free = {*PLACEMENT, "path.distance_km", "path.relays"} - locked
    key = cache_key("reach", fixed_values(scenario, free))
    present = cached(
        context.cache, key, scenario, lambda: reach_of_present_arrays(scenario, locked)
    )
    optimum = context.store.optimum(context.workspace)
    series = {theme.PRESENT_ARRAYS: _spanning(present)}
    if optimum is not None:
        series[theme.BEST_ARRAYS] = _spanning(optimum.longest)

    relays, longest = count_of_relays(scenario.path.relays), present[scenario.path.relays]
    finding = f"With the current antennas, {relays} can " + (
        f"reach {format_reach(longest.path.distance_km)}."
        if longest
        else "make no ready link within the search limits and locks."
    )
    if scenario.site.terrain is not None:
        finding += " This assumes flat ground, since the loaded terrain covers only this link."
    if optimum is None:
        finding += " Search to see the reach of the best antennas too."
    title = "Reach against number of relays" + ": click a point" * (not derived_keys(scenario))
    chart = limits.reach_chart(scenario, series)
    return View([Card("reach", title, chart, tuple(series))], finding)


def _spanning(longest: dict[int, Scenario | None]) -> list[Variant]:
    return [
        Variant(each, design_values(each), summarise(each)) for each in longest.values() if each
    ]


def _jitter(context: Context) -> View:
    scenario = context.scenario
    titles = {name: title for name, (title, *_) in GROWING.items()}
    growing = context.options.choice("growing", "Error to scale", titles)
    studies = {theme.PRESENT_DESIGN: jitter_study(scenario, growing)}
    finding = _jitter_finding(titles[growing], studies[theme.PRESENT_DESIGN])
    optimum = context.store.optimum(context.workspace)
    if optimum is not None and optimum.result.ready:
        best = scenario.replace(design_values(optimum.scenario))
        if best != scenario:
            study = studies[theme.BEST_DESIGN] = jitter_study(best, growing)
            if study.limit is not None:
                finding += f" In the best design it may grow by {_percent(study.limit - 1)}."
    outage, capacity = limits.jitter_charts(studies)
    cards = [
        Card(f"{name}-vs-jitter", f"{title}: click a point", chart, tuple(studies))
        for name, title, chart in (
            ("outage", "Worst outage as pointing worsens", outage),
            ("capacity", "Mean capacity as pointing worsens", capacity),
        )
    ]
    return View(cards, finding, stacked=True)


def _jitter_finding(what: str, study: JitterStudy) -> str:
    target, now = study.scenario.radio.outage_target, study.variants[1.0]
    passes, meets = (
        f"outage exceeds the {format_target(target)} target",
        "outage to meet the target",
    )
    if study.scenario.requirements != Scenario().requirements:
        passes, meets = "the link misses its requirements", "the link to meet its requirements"
    if not any(now.changes.values()):
        return f"{what} is zero, so there is nothing to scale. Raise its slider."
    if not study.passes_now:
        if study.limit is None:
            return f"{what} is not the only cause: even without it, {passes}."
        return f"{what} must shrink by {_percent(study.limit - 1)} for {meets}."
    if study.limit is None:
        return f"{what} may grow {study.max_factor:g} times, which is the model's limit."
    key = max(now.changes, key=lambda name: now.changes[name] * ("sigma" in name))
    finding = f"{what} may grow by {_percent(study.limit - 1)} before {passes}"
    if study.limit < 1.005:
        finding = f"{what} has no room to grow: with 1% more, {passes}"
    elif jitter_deg := now.changes[key]:
        most_deg = math.floor(jitter_deg * study.limit * 100) / 100
        finding += f" (the largest jitter, from {jitter_deg:g}° to {most_deg:g}°)"
    return f"{finding}." + f" It is not ready: {faults_text(now.summary.checks)}." * (
        not now.summary.ready
    )


def _percent(change: float) -> str:
    """Round to the safe side: growth down, and shrinking up."""
    scale = 10 if abs(change) < 0.1 else 1
    return f"{abs(math.floor(change * 100 * scale)) / scale:g}%"


def _axis(
    context: Context, name: str, label: str, default: str, count: int, taken: tuple[str, ...] = ()
) -> Axis:
    variables = sweep_variables(context.scenario)
    offered = {key: one for key, one in variables.items() if set(taken).isdisjoint(one.keys)}
    titles = {key: variable.title for key, variable in offered.items()}
    groups = {key: variable.group for key, variable in offered.items()}
    variable = offered[context.options.choice(name, label, titles, default, groups)]
    values = values_around(context.scenario, variable, count)
    first, last = (
        context.options.number(f"{name}-{end}", end, variable.parameter, automatic)
        for end, automatic in (("from", values[0]), ("to", values[-1]))
    )
    if first is None and last is None:
        return Axis(variable, values)
    ends = values[0] if first is None else first, values[-1] if last is None else last
    return Axis(variable, values_between(variable, *ends, count))


def _setting(variable: SweepVariable, value: float) -> str:
    parameter = variable.parameter
    named = f"{parameter.symbol} = {parameter.with_unit(value)}"
    return named if parameter.symbol else format_number(value)


def _best_cell(rows: Axis, columns: Axis, cells: list[list[Variant | None]]) -> str:
    return _best_of(
        {
            f"{_setting(columns.variable, column)} and {_setting(rows.variable, row)}": cell
            for row, cells_in_row in zip(rows.values, cells, strict=True)
            for column, cell in zip(columns.values, cells_in_row, strict=True)
            if cell is not None
        }
    )


def _best_of(variants: dict[str, Variant]) -> str:
    ready = {name: each for name, each in variants.items() if each.summary.ready}
    if not variants:
        return "At these values the orbits would not fit between the sites."
    if not ready:
        shared = {
            name: any(one.summary.checks[name] for one in variants.values())
            for name in CHECK_TITLES
        }
        return (
            "None of these is ready" + f": {faults_text(shared)}" * (not all(shared.values())) + "."
        )
    capacities = list(map(grids.shown_capacity, ready.values()))
    count = (
        "All of these are"
        if len(ready) == len(variants)
        else f"{len(ready)} of these {len(variants)} {'is' if len(ready) == 1 else 'are'}"
    )
    name = max(ready, key=lambda each: grids.shown_capacity(ready[each]))
    if len(ready) > 1 and max(capacities) - min(capacities) < 1e-6:
        return f"{count} ready, each with {grids.capacity_text(ready[name])}."
    return f"{count} ready. The best is {name}, with {grids.capacity_text(ready[name])}."


TABS: Tabs = {
    "arrays": ("Array size", _arrays),
    "curves": ("Curves", _curves),
    "table": ("Table", _table),
    "reach": ("Reach", _reach),
    "wind": ("Jitter margin", _jitter),  # stored links name it so
}
