"""The Plan page: the form's state, the planner's result, the map and the tabs under it."""

from dataclasses import replace

import numpy as np

from backhaul_core.analysis.chain import Chain
from backhaul_core.analysis.rain_margin import MAX_RAIN_MM_H, OrbitInRain
from backhaul_core.analysis.studies.path_profile import close_up, path_profile
from backhaul_core.physics import itu
from backhaul_core.pointing import DEFAULT_METHOD
from backhaul_core.readers.dem_settings import dem_url
from backhaul_core.reporting import site_wording
from backhaul_core.reporting.design_wording import design_rows
from backhaul_core.reporting.hardware_wording import (
    MODE_TABLE_NOTE,
    REGULATION,
    antenna_table,
    mode_table,
    modem_note,
    modem_title,
)
from backhaul_core.reporting.jitter_wording import measured_note
from backhaul_core.reporting.plan_wording import offer_groups, plan_headline
from backhaul_core.reporting.wording import budget_table
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.derived import ENDS
from backhaul_core.terrain.coordinates import format_sexagesimal
from backhaul_core.units import metres
from callbacks.context import Content, Context, Tabs, chosen_view
from callbacks.pages.plan_form import plan_state
from callbacks.pages.plan_log import log_tabs
from callbacks.pages.plan_map import map_state
from callbacks.storage.job_store import fetch_key
from layouts import theme
from layouts.figures import limits, profile
from layouts.reply import PageParts, SiteState, StationState
from layouts.views import Card, View

RAIN_RATES_MM_H = np.array([float(f"{rate:.2g}") for rate in np.geomspace(0.01, MAX_RAIN_MM_H, 67)])
MIN_RAIN_POINTS = 32


def content(context: Context) -> Content:
    """Return the open tab, the map, and the state of the form."""
    scenario, result = context.scenario, context.present.evaluation
    tabs = {name: tab for name, tab in TABS.items() if name != "modes" or scenario.radio.modem}
    view = chosen_view(context, {**tabs, **log_tabs(context)})
    panel: SiteState = {
        "stations": {end: _station(scenario, end) for end in ENDS},
        "terrain": site_wording.terrain_summary(scenario),
        "hasTerrain": scenario.site.terrain is not None,
        "located": scenario.site.ends is not None,
        "flight": site_wording.flight_table(result, scenario),
        "fetchKey": fetch_key(context.workspace) if dem_url() else None,
    }
    parts: PageParts = {
        "site": panel,
        "plan": plan_state(context),
        "map": map_state(scenario, result),
    }
    return replace(view, state=view.state | parts)


def _station(scenario: Scenario, end: str) -> StationState:
    station, antenna_m = getattr(scenario.site, end), scenario.value(f"path.{end}_height_km") * 1000
    height = f"Antenna {antenna_m:z,.0f} m AMSL"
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
        return View(cards, "The ground is assumed flat. Fetch or load terrain to check it.")
    if near := close_up(scenario, result):
        legend = theme.MIN_RAY, replace(theme.HOPS[near.ray.hop], title="At the current height")
        chart = profile.close_up_chart(near, obstacle.cause)
        cards.append(Card("obstacle", "Close-up of the obstacle", chart, legend))
    finding = site_wording.describe_obstacle(obstacle)
    if not site_wording.terrain_sets_min_altitude(result):
        finding += f" The {result.height_limiting_site}'s minimum elevation requires more."
    return View(cards, finding)


def _budget(context: Context) -> View:
    return View([], table=budget_table(context.present.evaluation, context.scenario))


def _modes(context: Context) -> View:
    return View([], MODE_TABLE_NOTE, table=mode_table(context.present.evaluation))


def _equipment(context: Context) -> View:
    scenario, table = context.scenario, antenna_table(context.scenario)
    assumed = "† marks an assumed value." * any("†" in cell for row in table for cell in row)
    sentences = f"Modem: {modem_title(scenario)}.", modem_note(scenario), assumed, REGULATION
    return View([], " ".join([*measured_note(scenario), *filter(None, sentences)]), table=table)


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
    outage = OrbitInRain(chain, context.present.orbit.curves).worst_outage(RAIN_RATES_MM_H)
    # Past the first rates that lose the link altogether there is nothing more to see.
    shown = max(int((outage < 0.999).sum()) + 4, MIN_RAIN_POINTS)
    card = Card(
        "outage-in-rain",
        "Worst outage against rain: click a point",
        limits.rain_chart(scenario, RAIN_RATES_MM_H[:shown], outage[:shown], result.max_rain_mm_h),
    )
    lines = ["Outage exceeds the target even without rain."] * (result.max_rain_mm_h is None)
    lines += site_wording.rain_line(result, scenario)
    if result.midpoint is not None:
        mean_km = round(itu.rain_height_km(*result.midpoint), 1)
        lines.append(
            f"The mean rain height here is {metres(mean_km)} "
            f"AMSL (ITU-R P.839); the scenario has {metres(scenario.weather.rain_height_km)}."
        )
    else:
        lines.append("Enter both sites' coordinates to see how often that rain rate is exceeded.")
    return View([card], " ".join(lines))


TABS: Tabs = {
    "profile": ("Profile", _profile),
    "design": ("Design and flight", _design),
    "budget": ("Link budget", _budget),
    "modes": ("Modes", _modes),
    "equipment": ("Equipment", _equipment),
    "rain": ("Rain", _rain),
    "alternatives": ("Alternatives", _alternatives),
}
