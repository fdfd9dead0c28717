"""The tabs of the Design page."""

import math

from backhaul_core.design_wording import count_of_relays, format_reach
from backhaul_core.editing import ANTENNA_NAMES, CENTRE, SPACING, TWIN_NAMES, settled_keys
from backhaul_core.outage_text import format_target
from backhaul_core.parameter import format_number
from backhaul_core.search.optimum import design_values
from backhaul_core.search.space import PLACEMENT
from backhaul_core.studies import variations
from backhaul_core.studies.knobs import Knob, knobs, values_around, values_between
from backhaul_core.studies.reach import reach_of_present_arrays
from backhaul_core.studies.variations import Axis, Variant
from backhaul_core.studies.wind import GROWING, WindStudy, wind_study
from callbacks.cache import cache_key, cached, fixed_values
from callbacks.context import Context, Tabs
from layouts import theme
from layouts.figures import family, grids, limits
from layouts.views import Card, View

MAP_STEPS, FAMILY_MEMBERS, TABLE_ROWS, TABLE_COLUMNS = 13, 7, 7, 9
AGAINST = {"angle": "Orbit angle", "length": "Uplink length"}


def _arrays(context: Context) -> View:
    scenario, offered = context.scenario, knobs(context.scenario)
    names = {
        key: name for key, name in (TWIN_NAMES | ANTENNA_NAMES).items() if f"{key}.nx" in offered
    }
    whose = context.options.choice("arrays", "Arrays of", names)
    rows, columns = (
        Axis(knob, values_around(scenario, knob, MAP_STEPS))
        for knob in (offered[f"{whose}.ny"], offered[f"{whose}.nx"])
    )
    cells = variations.table(scenario, rows, columns)
    card = Card(
        "outage-over-arrays",
        "Worst outage, and bit/s/Hz where feasible: click a cell",
        grids.outage_map(scenario, rows, columns, cells),
    )
    return View([card], _best_cell(rows, columns, cells))


def _table(context: Context) -> View:
    scenario = context.scenario
    first, second = ("crosslink.nx", SPACING) if scenario.path.relays > 1 else ("uav.nx", CENTRE)
    rows = _axis(context, "rows", "Rows", first, TABLE_ROWS)
    columns = _axis(context, "columns", "Columns", second, TABLE_COLUMNS, besides=rows.knob)
    cells = variations.table(scenario, rows, columns)
    card = Card(
        "capacity-table",
        "Mean capacity (bit/s/Hz): click a cell",
        grids.capacity_table(scenario, rows, columns, cells),
    )
    return View([card], _best_cell(rows, columns, cells))


def _curves(context: Context) -> View:
    scenario = context.scenario
    axis = _axis(context, "vary", "Vary", "uav.nx", FAMILY_MEMBERS)
    against = context.options.choice("against", "Against", AGAINST)
    members = variations.family(scenario, axis)
    outage, capacity = family.charts(scenario, axis.knob, members, against == "length")
    cards = [
        Card(f"{name}-family", f"{name.capitalize()}: click a curve", chart, family.LEGEND)
        for name, chart in (("outage", outage), ("capacity", capacity))
    ]
    described = {_setting(axis.knob, value): member for value, member in members.items()}
    return View(cards, _best_of(described), stacked=True)


def _reach(context: Context) -> View:
    scenario, locked = context.scenario, context.workspace.locked
    free = {*PLACEMENT, "path.distance_km", "path.relays"} - locked
    key = cache_key("reach", fixed_values(scenario, free))
    present = cached(
        context.cache, key, scenario, lambda: reach_of_present_arrays(scenario, locked)
    )
    optimum = context.store.optimum(context.workspace)
    series = {theme.PRESENT_ARRAYS: present} | (
        {theme.BEST_ARRAYS: optimum.longest} if optimum else {}
    )

    relays, longest = count_of_relays(scenario.path.relays), present[scenario.path.relays]
    finding = f"With the present arrays, {relays} can " + (
        f"reach {format_reach(longest.path.distance_km)}."
        if longest
        else "reach no distance within the search limits and locks."
    )
    if scenario.site.terrain is not None:
        finding += " That is over flat ground: the terrain ends at the sites."
    if optimum is None:
        finding += " Search to see the reach of the best arrays too."
    card = Card(
        "reach",
        "Reach against number of relays" + ("" if settled_keys(scenario) else ": click a point"),
        limits.reach_chart(scenario, series),
        tuple(series),
    )
    return View([card], finding)


def _wind(context: Context) -> View:
    scenario = context.scenario
    titles = {name: title for name, (title, *_) in GROWING.items()}
    growing = context.options.choice("growing", "What grows", titles)
    studies = {theme.PRESENT_DESIGN: wind_study(scenario, growing)}
    finding = _wind_finding(titles[growing], studies[theme.PRESENT_DESIGN])
    optimum = context.store.optimum(context.workspace)
    if optimum is not None and optimum.result.feasible:
        best = scenario.replace(design_values(optimum.scenario))
        if best != scenario:
            study = studies[theme.BEST_DESIGN] = wind_study(best, growing)
            if study.limit is not None:
                finding += f" In the best design it may grow by {_percent(study.limit - 1)}."
    outage, capacity = limits.wind_charts(studies)
    cards = [
        Card(f"{name}-in-wind", f"{title}: click a point", chart, tuple(studies))
        for name, title, chart in (
            ("outage", "Worst outage as pointing worsens", outage),
            ("capacity", "Mean capacity as pointing worsens", capacity),
        )
    ]
    return View(cards, finding, stacked=True)


def _wind_finding(what: str, study: WindStudy) -> str:
    target, now = study.scenario.radio.outage_target, study.variants[1.0]
    passes = f"outage passes the {format_target(target)} target"
    if not any(now.changes.values()):
        return f"{what} is zero, so there is nothing to scale. Raise its slider."
    if now.glance.worst_outage >= target:
        if study.limit is None:
            return f"{what} is not the only cause: even without it, {passes}."
        return f"{what} must shrink by {_percent(study.limit - 1)} for outage to meet the target."
    if study.limit is None:
        return f"{what} may grow {study.most_factor:g} times, as far as the model goes."
    key = max(now.changes, key=lambda name: now.changes[name] * ("sigma" in name))
    finding = f"{what} may grow by {_percent(study.limit - 1)} before {passes}"
    if jitter_deg := now.changes[key]:
        most_deg = math.floor(jitter_deg * study.limit * 100) / 100
        finding += f": the largest jitter from {jitter_deg:g}° to {most_deg:g}°"
    return f"{finding}." + ("" if now.glance.in_sight else " Line of sight fails even so.")


def _percent(change: float) -> str:
    """Round to the safe side: growth down, and shrinking up."""
    scale = 10 if abs(change) < 0.1 else 1
    return f"{abs(math.floor(change * 100 * scale)) / scale:g}%"


def _axis(
    context: Context, name: str, label: str, default: str, count: int, besides: Knob | None = None
) -> Axis:
    taken = set(besides.keys if besides else ())
    offered = {
        key: one for key, one in knobs(context.scenario).items() if not taken & set(one.keys)
    }
    titles = {key: knob.title for key, knob in offered.items()}
    groups = {key: knob.group for key, knob in offered.items()}
    knob = offered[context.options.choice(name, label, titles, default, groups)]
    values = values_around(context.scenario, knob, count)
    first, last = (
        context.options.number(f"{name}-{end}", end, knob.parameter, automatic)
        for end, automatic in (("from", values[0]), ("to", values[-1]))
    )
    if first is None and last is None:
        return Axis(knob, values)
    ends = values[0] if first is None else first, values[-1] if last is None else last
    return Axis(knob, values_between(knob, *ends, count))


def _setting(knob: Knob, value: float) -> str:
    parameter = knob.parameter
    return (
        f"{parameter.symbol} = {parameter.with_unit(value)}"
        if parameter.symbol
        else format_number(value)
    )


def _best_cell(rows: Axis, columns: Axis, cells: list[list[Variant | None]]) -> str:
    return _best_of(
        {
            f"{_setting(columns.knob, column)} and {_setting(rows.knob, row)}": cell
            for row, cells_in_row in zip(rows.values, cells, strict=True)
            for column, cell in zip(columns.values, cells_in_row, strict=True)
            if cell is not None
        }
    )


def _best_of(variants: dict[str, Variant]) -> str:
    feasible = {name: each.glance for name, each in variants.items() if each.glance.feasible}
    if not variants:
        return "At these values the orbits would not fit between the sites."
    if not any(each.glance.in_sight for each in variants.values()):
        return "None of these is feasible: the UAV is too low for line of sight."
    if not feasible:
        return "None of these is feasible."
    carried = [each.mean_capacity for each in feasible.values()]
    count = (
        "All of these are"
        if len(feasible) == len(variants)
        else f"{len(feasible)} of these {len(variants)} {'is' if len(feasible) == 1 else 'are'}"
    )
    if len(feasible) > 1 and max(carried) - min(carried) < 1e-6:
        return f"{count} feasible, each with {carried[0]:.2f} bit/s/Hz."
    name = max(feasible, key=lambda each: feasible[each].mean_capacity)
    return f"{count} feasible. The best is {name}, with {max(carried):.2f} bit/s/Hz."


TABS: Tabs = {
    "arrays": ("Array size", _arrays),
    "curves": ("Curves", _curves),
    "table": ("Table", _table),
    "reach": ("Reach", _reach),
    "wind": ("Wind", _wind),
}
