"""The Plan page: the form's state, the planner's result, the map and the tabs under it."""

from dataclasses import replace

import numpy as np

from backhaul_core.analysis.chain import Chain
from backhaul_core.analysis.rain_margin import MAX_RAIN_MM_H, worst_outage_in_rain
from backhaul_core.analysis.studies.path_profile import close_up, path_profile
from backhaul_core.physics import itu
from backhaul_core.pointing import DEFAULT_METHOD
from backhaul_core.reporting import site_wording
from backhaul_core.reporting.design_wording import design_rows
from backhaul_core.reporting.plan_view import plan_view
from backhaul_core.reporting.plan_wording import offer_groups, plan_headline
from backhaul_core.reporting.wording import budget_table
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.derived import ENDS
from backhaul_core.terrain.coordinates import format_sexagesimal
from backhaul_core.terrain.data import Grid
from backhaul_core.typing import Json
from callbacks.context import Content, Context, Tabs, chosen_view
from callbacks.pages.plan_form import plan_state
from layouts import theme
from layouts.figures import limits, profile, terrain_map
from layouts.plan import MAP
from layouts.reply import SiteState, StationState
from layouts.views import Card, View, card_header

RAIN_RATES_MM_H = np.array([float(f"{rate:.2g}") for rate in np.geomspace(0.01, MAX_RAIN_MM_H, 67)])
MIN_RAIN_POINTS = 32
MAP_ASPECTS = {"link": 4.1, "whole": 2.2, "narrow": 1.25}  # as assets/css/5-plan.css shapes it


def content(context: Context) -> Content:
    """Return the open tab, the map, and the state of the form."""
    scenario, result = context.scenario, context.present.evaluation
    view = chosen_view(context, TABS)
    first_of_map = len(context.options.controls)
    title, chart = _map(context)
    legend = (*(theme.HOPS[name] for name in result.hops), theme.ORBIT)
    plan = plan_state(
        context, card_header("map", title, legend), context.options.controls[first_of_map:]
    )
    panel: SiteState = {
        "stations": {end: _station(scenario, end) for end in ENDS},
        "terrain": site_wording.terrain_summary(scenario),
        "hasTerrain": scenario.site.terrain is not None,
        "located": scenario.site.ends is not None,
        "flight": site_wording.flight_table(result, scenario),
    }
    return Content(view.figures | {MAP: chart}, view.state | {"site": panel, "plan": plan})


def _station(scenario: Scenario, end: str) -> StationState:
    station, antenna_m = getattr(scenario.site, end), scenario.value(f"path.{end}_height_km") * 1000
    height = f"Antenna {antenna_m:z,.0f} m above sea level"
    if scenario.site.terrain is not None:
        height += f", {station.mast_m:g} m above ground"
    place = station.coordinates
    return {
        "reading": f"Read as {format_sexagesimal(place)}" if place else "",
        "height": f"{height}.",
    }


def _profile(context: Context) -> View:
    scenario, result = context.scenario, context.present.evaluation
    hops = tuple(theme.HOPS[name] for name in result.hops)
    cut = path_profile(scenario, result)
    legend = (*hops, theme.ORBIT, *[theme.BESIDE] * (cut.beside_km is not None))
    chart = profile.profile_chart(scenario, result, cut)
    cards = [Card("profile", "Profile from source to destination", chart, legend)]
    obstacle = result.obstacle
    if obstacle is None:
        return View(cards, "Load terrain, or try the synthetic valley, to check line of sight.")
    if near := close_up(scenario, result):
        legend = theme.MIN_RAY, replace(theme.HOPS[near.ray.hop], title="At the current height")
        chart = profile.close_up_chart(near, obstacle.cause)
        cards.append(Card("obstacle", "Close-up of the obstacle", chart, legend))
    finding = site_wording.describe_obstacle(obstacle)
    if not site_wording.terrain_sets_min_altitude(result):
        finding += f" The {result.height_limiting_site}'s minimum elevation requires more."
    return View(cards, finding)


def _map(context: Context) -> tuple[str, Json]:
    scenario, end, frame = context.scenario, None, "link"
    if isinstance(scenario.site.terrain, Grid):
        ends = {each: each for each in ENDS}
        end = context.options.choice("place", "A click places the", ends)
        # The map was once a tab, which opened on the whole grid.
        default = "whole" if context.options.is_given("view", "map") else "link"
        frames = {"whole": "the whole grid", "link": "the link"}
        frame = context.options.choice("frame", "Show", frames, default)
    aspect = MAP_ASPECTS["narrow" if context.request.get("narrow") else frame]
    view = plan_view(scenario, context.present.evaluation, aspect, frame == "whole")
    return "Map", terrain_map.terrain_map(scenario, view, end)


def _budget(context: Context) -> View:
    return View([], table=budget_table(context.present.evaluation, context.scenario))


def _design(context: Context) -> View:
    scenario, result = context.scenario, context.present.evaluation
    rows = [[row.label, row.value] for row in design_rows(scenario, result) if row.keys]
    return View(
        [], table=[["Design and flight", ""], *rows, *site_wording.flight_table(result, scenario)]
    )


def _alternatives(context: Context) -> View:
    found = context.store.plan(context.workspace)
    if found is None:
        return View([], "Find a plan to see what would need fewer aircraft.")
    if found.result.ready and found.scenario.path.relays == 1:
        return View([], "The plan needs only one aircraft.")
    if found.result.ready and not found.alternatives:
        return View([], "No other band, and no tighter orbit, needs fewer aircraft.")
    return View(
        [],
        f"{plan_headline(found)} Click an alternative to apply it."
        if offer_groups(found)
        else plan_headline(found),
    )


def _rain(context: Context) -> View:
    scenario, result = context.scenario, context.present.evaluation
    chain = Chain(scenario, DEFAULT_METHOD)
    outage = worst_outage_in_rain(chain, context.present.orbit.curves, RAIN_RATES_MM_H)
    # Past the first rates that lose the link altogether there is nothing more to see.
    shown = max(int((outage < 0.999).sum()) + 4, MIN_RAIN_POINTS)
    card = Card(
        "outage-in-rain",
        "Worst outage against rain: click a point",
        limits.rain_chart(scenario, RAIN_RATES_MM_H[:shown], outage[:shown], result.max_rain_mm_h),
    )
    lines = ["Outage exceeds the target even without rain."] * (result.max_rain_mm_h is None)
    lines += site_wording.rain_line(result)
    if result.midpoint is not None:
        lines.append(
            f"The mean rain height here is {itu.rain_height_km(*result.midpoint):.1f} km above sea "
            f"level (ITU-R P.839); the scenario has {scenario.weather.rain_height_km:g} km."
        )
    else:
        lines.append("Enter both sites' coordinates to see how often that rain rate is exceeded.")
    return View([card], " ".join(lines))


TABS: Tabs = {
    "profile": ("Profile", _profile),
    "design": ("Design and flight", _design),
    "budget": ("Link budget", _budget),
    "rain": ("Rain", _rain),
    "alternatives": ("Alternatives", _alternatives),
}
