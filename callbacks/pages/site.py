"""The Site page: the two sites, the terrain between them, rain, and the exports."""

from dataclasses import replace

import numpy as np

from backhaul_core.analysis.chain import Chain
from backhaul_core.analysis.rain_margin import MAX_RAIN_MM_H, worst_outage_in_rain
from backhaul_core.analysis.studies.path_profile import close_up, path_profile
from backhaul_core.physics import itu
from backhaul_core.pointing import DEFAULT_METHOD
from backhaul_core.reporting import site_wording
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.derived import ENDS
from backhaul_core.terrain.coordinates import format_sexagesimal
from backhaul_core.terrain.data import Grid
from callbacks.context import Content, Context, chosen_view
from layouts import theme
from layouts.figures import limits, profile, terrain_map
from layouts.reply import SiteState, StationState
from layouts.views import Card, View

RAIN_RATES_MM_H = np.array([float(f"{rate:.2g}") for rate in np.geomspace(0.01, MAX_RAIN_MM_H, 67)])
MIN_RAIN_POINTS = 32


def content(context: Context) -> Content:
    """Return the open view, with the panel beside it."""
    scenario, result = context.scenario, context.present.evaluation
    tabs = {"profile": ("Profile", _profile), "map": ("Map", _map), "rain": ("Rain", _rain)}
    if not isinstance(scenario.site.terrain, Grid):
        del tabs["map"]
    view = chosen_view(context, tabs)
    panel: SiteState = {
        "stations": {end: _station(scenario, end) for end in ENDS},
        "terrain": site_wording.terrain_summary(scenario),
        "hasTerrain": scenario.site.terrain is not None,
        "located": scenario.site.ends is not None,
        "flight": site_wording.flight_table(result, scenario),
    }
    return replace(view, state=view.state | {"site": panel})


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
    return View(cards, finding, stacked=True)


def _map(context: Context) -> View:
    scenario, grid = context.scenario, context.scenario.site.terrain
    assert isinstance(grid, Grid)
    end = context.options.choice("place", "A click places the", {each: each for each in ENDS})
    whole = context.options.choice("frame", "Show", {"whole": "the whole grid", "link": "the link"})
    card = Card(
        "map",
        f"Hillshade map: click to place the {end}",
        terrain_map.terrain_map(scenario, context.present.evaluation, grid, end, whole == "whole"),
    )
    return View([card], "Green is low and white is high. Pink marks missing data.")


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
    if result.midpoint is not None:
        lines.append(
            f"The mean rain height here is {itu.rain_height_km(*result.midpoint):.1f} km above sea "
            f"level (ITU-R P.839); the scenario has {scenario.weather.rain_height_km:g} km."
        )
    else:
        lines.append("Enter both sites' coordinates to see how often that rain rate is exceeded.")
    return View([card], " ".join(lines))
