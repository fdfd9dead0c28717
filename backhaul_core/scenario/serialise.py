"""A scenario as the fields of its file."""

from typing import Any

import numpy as np

from backhaul_core.scenario.model import Scenario
from backhaul_core.terrain.corridor import half_width_km
from backhaul_core.terrain.data import Grid
from backhaul_core.terrain.ground import GridGround
from backhaul_core.terrain.raster import cells_at, window


def scenario_fields(scenario: Scenario) -> dict[str, Any]:
    """Return every field as JSON holds it. Of a grid, only the part round the link is kept."""
    site, ground = scenario.site, scenario.site.ground
    if isinstance(ground, GridGround) and isinstance(site.terrain, Grid) and site.ends:
        beside_km = half_width_km(scenario.path.orbit_diameter_km)
        along_km = np.linspace(-beside_km, ground.distance_km + beside_km, 50)
        cells = ground.cells(along_km[:, None], np.array([-beside_km, beside_km]))
        # Where a projection ends beside the path, those cells need not surround the sites.
        cells = np.hstack([cells.reshape(2, -1), cells_at(site.terrain, *np.transpose(site.ends))])
        kept = site.model_copy(update={"terrain": window(site.terrain, cells)})
        scenario = scenario.model_copy(update={"site": kept})
    return scenario.model_dump(mode="json")
