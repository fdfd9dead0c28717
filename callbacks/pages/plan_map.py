"""What the Plan page's map shows. assets/js/map/ draws it."""

from contextlib import suppress

from backhaul_core import __version__
from backhaul_core.analysis.evaluation import Evaluation
from backhaul_core.errors import ScenarioError
from backhaul_core.reporting.features import features, site_title
from backhaul_core.reporting.map_images import SHADOW_RADIUS_KM, shadow_bounds
from backhaul_core.reporting.site_wording import credits, terrain_requirement
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.derived import ENDS
from backhaul_core.scenario.editing import (
    CENTRE,
    DIAMETER,
    FREQUENCY,
    HEIGHT,
    MIN_ELEVATIONS,
    RELAYS,
    SPACING,
)
from backhaul_core.terrain import raster
from backhaul_core.terrain.coordinates import Coordinates, course, place_at
from backhaul_core.terrain.data import Grid, Profile
from callbacks.workspace import Workspace, encode_link
from layouts import theme
from layouts.reply import MapState
from layouts.views import card_header

_SHADOW_KEYS = (CENTRE, DIAMETER, HEIGHT, RELAYS, SPACING, FREQUENCY, *MIN_ELEVATIONS)


def map_state(scenario: Scenario, result: Evaluation) -> MapState:
    """Return the map. Longitudes run on past ±180°, so that nothing is cut at the date line."""
    site, grid = scenario.site, scenario.site.terrain
    places = {end: at for end in ENDS if (at := getattr(site, end).coordinates)}
    first_deg = next(iter(places.values()), (0, 0))[1]

    def near(place: tuple[float, ...]) -> Coordinates:
        return place[0], round(first_deg + (place[1] - first_deg + 180) % 360 - 180, 6)

    strokes = {name: theme.HOPS[name] for name in result.hops} | {"orbit": theme.ORBIT}
    legend = (*strokes.values(), *[theme.SHADOW] * isinstance(grid, Grid))
    state: MapState = {
        "header": card_header("map", "Map", legend * (site.ends is not None)),
        "sites": {
            end: {
                "at": near(at),
                "title": getattr(site, end).name or end.capitalize(),
                "hint": site_title(scenario, end),
            }
            for end, at in places.items()
        },
        "movable": not (isinstance(grid, Profile) and site.ends),
        "lines": [],
        "labels": [],
        "shadows": {},
        "credit": " ".join(credits(scenario)),
    }
    with suppress(ScenarioError):  # without fitting coordinates there are only the sites
        for each in features(scenario):
            if stroke := strokes.get(each.kind):
                points = list(map(near, each.positions))
                state["lines"].append(
                    {"points": points, "colour": stroke.colour, "dash": stroke.dash}
                )
            elif each.kind == "centre":
                state["labels"].append(
                    {"at": near(each.positions[0]), "title": each.name, "hint": each.name}
                )
        if obstacle := _obstacle(scenario, result):
            state["obstacle"] = {"at": near(obstacle[0]), "title": obstacle[1], "hint": obstacle[2]}
    if isinstance(grid, Grid):
        rim = [
            near(raster.place_in(grid, down, across))
            for down in (0, 0.5, 1)
            for across in (0, 0.5, 1)
        ]
        state["hillshade"] = {
            "url": f"hillshade/{grid.digest}/{{z}}/{{x}}/{{y}}.png?m={__version__}",
            "rim": rim,
        }
        token = _shadow_token(scenario)
        state["shadows"] = {
            end: {
                "url": f"shadow/{end}.png?s={token}",
                "bounds": shadow_bounds(near(at)),
                "radiusM": 1000 * SHADOW_RADIUS_KM,
            }
            for end, at in places.items()
        }
    return state


def _obstacle(scenario: Scenario, result: Evaluation) -> tuple[Coordinates, str, str] | None:
    ends = scenario.site.ends
    if result.terrain_gap_km:
        position_km, words = result.terrain_gap_km, ("no data", "The terrain has no heights here.")
    elif result.obstacle:
        position_km = result.obstacle.along_km, result.obstacle.across_km
        words = "obstacle", terrain_requirement(result.obstacle)
    else:
        return None
    return ends and (place_at(ends[0], course(*ends)[1], *position_km), *words)


def _shadow_token(scenario: Scenario) -> str:
    """Leave out all that the shadows do not depend on, so that the browser keeps them."""
    path = {
        key.removeprefix("path."): scenario.value(key) for key in _SHADOW_KEYS if key != FREQUENCY
    }
    plain = Scenario(
        site=scenario.site, path=path, radio={"frequency_ghz": scenario.value(FREQUENCY)}
    )
    return encode_link(Workspace(plain))
