"""The Site page: the two sites, the terrain between them, rain, and the hand-over."""

from dataclasses import replace
from functools import partial

import numpy as np

from backhaul_core import site_wording
from backhaul_core.evaluation import Evaluation
from backhaul_core.exploration import Exploration
from backhaul_core.link import Chain
from backhaul_core.pointing import DEFAULT_METHOD
from backhaul_core.rain_margin import HEAVIEST_MM_H, worst_outage_in_rain
from backhaul_core.scenario import Scenario
from backhaul_core.studies.side_section import close_up, side_section
from backhaul_core.terrain.coordinates import format_sexagesimal
from backhaul_core.terrain.data import Grid
from backhaul_core.terrain.place import ENDS
from backhaul_core.weather import itu
from callbacks.context import Content, Context, chosen_view
from layouts import theme
from layouts.figures import limits, profile, relief
from layouts.figures.base import Json
from layouts.views import Card, View

RAIN_RATES_MM_H = np.array([float(f"{rate:.2g}") for rate in np.geomspace(0.01, HEAVIEST_MM_H, 67)])
LEAST_RAIN_POINTS = 32


def content(context: Context, now: Exploration) -> Content:
    """Return the open view, with the panel beside it."""
    scenario, result = context.scenario, now.evaluation
    tabs = {
        "profile": ("Profile", partial(_profile, result)),
        "map": ("Map", partial(_map, result)),
        "rain": ("Rain", partial(_rain, now)),
    }
    if not isinstance(scenario.site.terrain, Grid):
        del tabs["map"]
    view = chosen_view(context, tabs)
    panel = {
        "stations": {end: _station(scenario, end) for end in ENDS},
        "terrain": site_wording.terrain_summary(scenario),
        "hasTerrain": scenario.site.terrain is not None,
        "located": scenario.site.ends is not None,
        "flight": site_wording.flight_table(result, scenario),
    }
    return replace(view, state=view.state | {"site": panel})


def _station(scenario: Scenario, end: str) -> Json:
    station, antenna_m = getattr(scenario.site, end), scenario.value(f"path.{end}_height_km") * 1000
    height = f"Antenna {antenna_m:z,.0f} m above sea level"
    if scenario.site.terrain is not None:
        height += f", {station.mast_m:g} m above ground"
    place = station.coordinates
    return {
        "reading": f"Read as {format_sexagesimal(place)}" if place else "",
        "height": f"{height}.",
    }


def _profile(result: Evaluation, context: Context) -> View:
    scenario = context.scenario
    hops = tuple(theme.HOPS[name] for name in result.hops)
    cut = side_section(scenario, result)
    cards = [
        Card(
            "profile",
            "Profile from source to destination",
            profile.profile_chart(scenario, result, cut),
            (*hops, theme.ORBIT, *[theme.BESIDE] * (cut.beside_km is not None)),
        )
    ]
    obstacle = result.obstacle
    if obstacle is None:
        return View(cards, "Load terrain, or try the synthetic valley, to check the sight lines.")
    if near := close_up(scenario, result):
        cards.append(
            Card(
                "obstacle",
                "Close-up of the obstacle",
                profile.close_up_chart(near, obstacle.cause),
                (theme.LEAST_RAY, replace(theme.HOPS[near.ray.hop], title="At the present height")),
            )
        )
    needs = (
        f"the UAV needs {np.ceil(obstacle.least_uav_height_km * 1000) / 1000:g} km above sea level"
    )
    finding = f"{site_wording.describe_obstacle(obstacle)}: {needs}."
    if not site_wording.sets_least_height(result):
        finding += f" The {result.height_limiting_site}'s least elevation asks for more."
    return View(cards, finding, stacked=True)


def _map(result: Evaluation, context: Context) -> View:
    scenario, grid = context.scenario, context.scenario.site.terrain
    assert isinstance(grid, Grid)
    end = context.options.choice("place", "A click places the", {each: each for each in ENDS})
    whole = context.options.choice("frame", "Show", {"whole": "the whole grid", "link": "the link"})
    card = Card(
        "map",
        f"Shaded relief: click to place the {end}",
        relief.relief_map(scenario, result, grid, end, whole == "whole"),
    )
    return View(
        [card], "Green is low and white is high. Pink is ground that the grid does not hold."
    )


def _rain(now: Exploration, context: Context) -> View:
    scenario, result = context.scenario, now.evaluation
    chain = Chain(scenario, DEFAULT_METHOD)
    outage = worst_outage_in_rain(chain, now.orbit.curves, RAIN_RATES_MM_H)
    # Past the first rates that lose the link altogether there is nothing more to see.
    shown = max(int((outage < 0.999).sum()) + 4, LEAST_RAIN_POINTS)
    card = Card(
        "outage-in-rain",
        "Worst outage against rain: click a point",
        limits.rain_chart(scenario, RAIN_RATES_MM_H[:shown], outage[:shown], result.max_rain_mm_h),
    )
    lines = ["Outage misses the target even without rain."] * (result.max_rain_mm_h is None)
    if result.midpoint is not None:
        lines.append(
            f"The mean rain height here is {itu.rain_height_km(*result.midpoint):.1f} km above sea "
            f"level (ITU-R P.839); the scenario has {scenario.weather.rain_height_km:g} km."
        )
    else:
        lines.append("Give both sites' coordinates to learn how often it rains harder.")
    return View([card], " ".join(lines))
