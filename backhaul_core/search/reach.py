"""How far the present antennas reach with each number of relays, quickly enough for a slider.

With the antennas fixed, what is left to choose is the height and how the hops share the outage
target. Reach changes slowly with those shares, so a coarse grid is refined twice. Every
design is checked in full, but unlike `Solver.longest` this does not prove that none goes farther.
"""

import numpy as np

from backhaul_core.physics.geometry import EFFECTIVE_EARTH_RADIUS_KM
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.design_variables import PLACEMENT, VARIABLES
from backhaul_core.scenario.editing import CENTRE, HEIGHT, SPACING
from backhaul_core.search.boxes import FIRST_TREE_COLUMN, HEIGHT_COLUMN, Boxes
from backhaul_core.search.goals import Distance
from backhaul_core.search.solver import MAX_RELAYS, Solver
from backhaul_core.typing import Floats, Ints

RELAY_COUNTS = range(1, MAX_RELAYS + 1)
ARRAYS = frozenset(VARIABLES) - frozenset(PLACEMENT)
TRIED = ((21, 6, 6), (7, 5, 5), (7, 5, 5))
"""The heights, the crosslinks' shares and the uplink's shares in each round."""
MAX_SHARE = 0.99  # the tables err a little towards less outage
CHECKED_DESIGNS = 3
RATE_ROUNDING_DB = 0.01


def reach_of_present_arrays(
    scenario: Scenario, locked: frozenset[str]
) -> dict[int, Scenario | None]:
    """Return the longest passing design for each count. Only unlocked lengths move."""
    solver, longest = Solver(scenario, locked | ARRAYS), {}
    for relays in RELAY_COUNTS:
        boxes = solver.over_flat_ground(relays)
        longest[relays] = None if boxes is None else _longest(Distance(boxes), solver)
    return longest


def _longest(goal: Distance, solver: Solver) -> Scenario | None:
    of = goal.boxes
    most = np.array([1, MAX_SHARE, MAX_SHARE])
    low, high, best = np.zeros(3), most, np.zeros((0, of.whole().size), np.intp)
    for counts in TRIED:
        axes = [np.linspace(*each) for each in zip(low, high, counts, strict=True)]
        heights = np.rint(axes[0] * (of.grids_km[HEIGHT].size - 1)).astype(np.intp)
        points = _longest_hops(of, heights, axes[1] if of.crosslinks else np.zeros(1), axes[2])
        reach = goal.bound(points).ceiling
        order = np.argsort(-reach, kind="stable")[: np.isfinite(reach).sum()]
        if not order.size:
            break
        best = np.vstack([points[order[:CHECKED_DESIGNS]], best])
        place = np.unravel_index(
            order[0], (counts[0], counts[1] if of.crosslinks else 1, counts[2])
        )
        middle = np.array([axis[index] for axis, index in zip(axes, place, strict=True)])
        step = (high - low) / (np.array(counts) - 1)
        low, high = np.maximum(middle - step, 0), np.minimum(middle + step, most)
    if found := next(filter(None, map(goal.evaluate, best)), None):
        return found.scenario
    # What passes, if anything, lies between the values tried.
    return solver.longest(of.scenario.path.relays)


def _longest_hops(of: Boxes, heights: Ints, crosslinks: Floats, uplink: Floats) -> Ints:
    """Return a design for each height, share of the crosslinks, and uplink's share of the rest."""
    points = of.whole().repeat(heights.size, axis=0)
    points[:, HEIGHT_COLUMN : HEIGHT_COLUMN + 2] = heights[:, None]
    height_km = of.grids_km[HEIGHT][heights, None]
    top_km, geometry = height_km - of.height_margin_km, of.geometry
    crosslinks, uplink = (each.ravel() for each in np.meshgrid(crosslinks, uplink, indexing="ij"))

    length_km = _longest_km(of, points, "uplink", uplink * (1 - crosslinks))
    centre_km = geometry.uplink.along_km(length_km, 0.0, height_km) - geometry.radius_km
    most_km = {CENTRE: np.minimum(centre_km, geometry.uplink.max_centre_km(top_km))}
    most_km |= {HEIGHT: height_km + 0 * centre_km, SPACING: 0 * centre_km}
    if of.crosslinks:
        length_km = _longest_km(of, points, "crosslink", crosslinks / of.crosslinks)
        horizon_km = np.sqrt(8 * EFFECTIVE_EARTH_RADIUS_KM * np.maximum(top_km, 0))
        most_km[SPACING] = np.minimum(length_km, horizon_km) - geometry.crosslink_km(0.0)
    points = points.repeat(uplink.size, axis=0)
    places = [np.searchsorted(of.grids_km[key], most_km[key].ravel(), "right") for key in PLACEMENT]
    points[:, :FIRST_TREE_COLUMN] = np.maximum(np.array(places) - 1, 0).T.repeat(2, axis=1)
    return points


def _longest_km(of: Boxes, points: Ints, hop: str, shares: Floats) -> Floats:
    tree, nodes = of.trees[hop], of.nodes(points, hop)
    required_db = tree.required_db(nodes, shares[None]) + of.margin_db
    length_km = of.in_higher_rain.longest_km(points, hop, required_db)
    if not of.min_capacity:
        return length_km
    for_rate_db = tree.snr_for_capacity_db(nodes, of.min_capacity) + RATE_ROUNDING_DB
    return np.minimum(length_km, of.longest_km(points, hop, for_rate_db))
