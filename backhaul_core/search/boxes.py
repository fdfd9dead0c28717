"""Boxes of designs, and the best that each hop can do anywhere in one.

A box is a row of integers: the first and last grid index of orbit centre, height and spacing,
and then a node of each hop's tree.
"""

import numpy as np
from numpy.typing import NDArray
from propcache.api import cached_property

from backhaul_core.analysis.link_budget import LinkBudget
from backhaul_core.physics.geometry import SHORTEST_HOP_KM, GroundHop
from backhaul_core.physics.numerics import clipped
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.design_variables import PLACEMENT, antenna_size
from backhaul_core.scenario.editing import CENTRE, HEIGHT, SPACING
from backhaul_core.search.hop_tree import HopTree
from backhaul_core.search.min_altitudes import MinAltitudes
from backhaul_core.search.min_attenuation import MinAttenuation
from backhaul_core.terrain.clearance import Span
from backhaul_core.typing import Floats, Ints

FIRST_TREE_COLUMN = 2 * len(PLACEMENT)
HEIGHT_COLUMN = 2 * PLACEMENT.index(HEIGHT)
KNOT_ANGLE_DEG = np.linspace(0.0, 180.0, 13)
OUTAGE_KNOTS = slice(None, None, 3)
# The ground's end is first on both ground hops, so that with like antennas they share one tree.
TREE_ENDS = {"uplink": ("tx", "rx"), "crosslink": ("tx", "rx"), "downlink": ("rx", "tx")}


class Boxes:
    """The designs of one search. Every method takes many boxes, and returns a row for each."""

    def __init__(
        self, scenario: Scenario, grids_km: dict[str, Floats], trees: dict[str, HopTree]
    ) -> None:
        self.scenario, self.grids_km = scenario, grids_km
        self.trees = {hop: trees[hop] for hop in scenario.path.hop_names}
        self.budgets = {hop: LinkBudget(scenario, hop) for hop in self.trees}
        self.crosslinks = scenario.path.relays - 1
        self._air = {
            hop: MinAttenuation(budget, grids_km[HEIGHT]) for hop, budget in self.budgets.items()
        }
        self.geometry = geometry = scenario.geometry
        self.knots_km = {
            "uplink": geometry.orbit_position_km(0.0, KNOT_ANGLE_DEG),
            "downlink": geometry.orbit_position_km(0.0, geometry.last_angle_deg(KNOT_ANGLE_DEG)),
        }
        """Where a ground hop's UAV is at each knot angle: along and across from its centre."""
        required = scenario.requirements
        self.margin_db, self.height_margin_km = required.margin_db, required.height_margin_m / 1000
        self.has_modem = scenario.radio.modem is not None
        # With a modem the required rate sets the SNR threshold instead.
        self.min_capacity = (
            0 if self.has_modem else required.rate_mbit_s / scenario.radio.bandwidth_mhz
        )

    @cached_property
    def in_higher_rain(self) -> "Boxes":
        """The same designs, with the rain height raised by its margin."""
        weather, by_m = self.scenario.weather, self.scenario.requirements.rain_height_margin_m
        if not (weather.rain_mm_h and by_m):
            return self
        raised = weather.model_copy(update={"rain_height_km": weather.rain_height_km + by_m / 1000})
        return Boxes(
            self.scenario.model_copy(update={"weather": raised}), self.grids_km, self.trees
        )

    @cached_property
    def heights(self) -> MinAltitudes:
        """The minimum altitude, for designs over the scenario's own distance."""
        return MinAltitudes(self.scenario, self.grids_km[CENTRE], self.grids_km[SPACING])

    def whole(self) -> Ints:
        """Return the one box that holds every design."""
        ends = [end for key in PLACEMENT for end in (0, self.grids_km[key].size - 1)]
        return np.array([ends + [0] * len(self.trees)])

    def span_km(self, boxes: Ints, key: str) -> Span:
        """Return a length's least and greatest value."""
        column = 2 * PLACEMENT.index(key)
        return self.grids_km[key][boxes[:, column]], self.grids_km[key][boxes[:, column + 1]]

    def last_centre_km(self, boxes: Ints) -> Span:
        """Return the least and greatest distance from the source to the last orbit's centre."""
        centre_km, spacing_km = self.span_km(boxes, CENTRE), self.span_km(boxes, SPACING)
        low_km, high_km = (centre_km[end] + self.crosslinks * spacing_km[end] for end in (0, 1))
        return low_km, high_km

    def nodes(self, boxes: Ints, hop: str) -> Ints:
        """Return the nodes of a hop's tree."""
        return boxes[:, FIRST_TREE_COLUMN + list(self.trees).index(hop)]

    def min_attenuation_db_per_km(self, boxes: Ints, hop: str, length_km: Span) -> Floats:
        """Return the least attenuation at the box's heights, for a hop within these lengths."""
        return self._air[hop].db_per_km(
            (boxes[:, HEIGHT_COLUMN], boxes[:, HEIGHT_COLUMN + 1]), length_km
        )

    def nearest_height_km(self, boxes: Ints, hop: GroundHop) -> Floats:
        """Return the UAV height in each box that is nearest the site's, as a column."""
        return clipped(hop.site_height_km, *self.span_km(boxes, HEIGHT))[:, None]

    def ground_snr_db(self, boxes: Ints, hop: str, run_km: Span, knots: slice) -> Floats:
        """Return the highest isotropic SNR at each knot, for orbits this far from the site."""
        ground_hop: GroundHop = getattr(self.geometry, hop)
        offset_km, across_km = self.knots_km[hop]
        nearer_km = offset_km[knots] * (-1 if hop == "uplink" else 1)
        along_km = clipped(nearer_km, run_km[0][:, None], run_km[1][:, None]) - nearer_km
        height_km = self.nearest_height_km(boxes, ground_hop)
        length_km = ground_hop.length_km(along_km, across_km[knots], height_km)
        longest_km = length_km
        if self.budgets[hop].rain_mm_h:
            heights_km = self.span_km(boxes, HEIGHT)
            longest_km = (
                length_km + (run_km[1] - run_km[0] + heights_km[1] - heights_km[0])[:, None]
            )
        air = self.min_attenuation_db_per_km(boxes, hop, (length_km, longest_km))
        return self.budgets[hop].isotropic_snr_db(length_km, air)

    def longest_km(self, boxes: Ints, hop: str, required_db: Floats) -> Floats:
        """Return a length past which a hop falls below this isotropic SNR anywhere in the box."""
        lengths_km = np.array(SHORTEST_HOP_KM), np.array(np.inf)
        # Rain's attenuation follows the slope. Each odd pass gives a tighter upper bound.
        for _ in range(3 if self.budgets[hop].rain_mm_h else 1):
            air = self.min_attenuation_db_per_km(boxes, hop, lengths_km)
            length_km = np.maximum(
                self.budgets[hop].length_km(required_db, air), SHORTEST_HOP_KM / 2
            )
            lengths_km = length_km, length_km
        return length_km

    def crosslink_snr_db(self, boxes: Ints) -> dict[str, Floats]:
        """Return the crosslink's highest isotropic SNR by name, or nothing for one relay."""
        if not self.crosslinks:
            return {}
        length_km = np.asarray(self.geometry.crosslink_km(self.span_km(boxes, SPACING)[0]))[:, None]
        air = self.min_attenuation_db_per_km(boxes, "crosslink", (length_km, length_km))
        return {"crosslink": self.budgets["crosslink"].isotropic_snr_db(length_km, air)}

    def share(self, boxes: Ints, snr_db: dict[str, Floats]) -> Floats:
        """Return the least share of the outage target that these hops take together."""
        total = np.zeros(())
        for hop, of_hop_db in snr_db.items():
            count = self.crosslinks if hop == "crosslink" else 1
            total = total + count * self.trees[hop].share(self.nodes(boxes, hop), of_hop_db)
        return total

    def is_point(self, boxes: Ints) -> NDArray[np.bool_]:
        """Return whether a box holds a single design."""
        return np.asarray((self.sizes(boxes) == 1).all(axis=1))

    def sizes(self, boxes: Ints) -> Floats:
        """Return the number of values along each *side*: the lengths, then each hop's arrays."""
        lengths = boxes[:, 1:FIRST_TREE_COLUMN:2] - boxes[:, :FIRST_TREE_COLUMN:2] + 1
        pairs = [tree.pairs(self.nodes(boxes, hop)) for hop, tree in self.trees.items()]
        return np.column_stack([lengths, *pairs])

    def narrowed(self, boxes: Ints, side: int) -> Ints:
        """Return copies with one side fixed: at its middle, or at each best candidate in turn."""
        if side < len(PLACEMENT):
            copies = boxes[None].copy()
            copies[0, :, 2 * side : 2 * side + 2] = _middle(boxes, side)[:, None]
            return copies
        copies, (column, tree) = np.array([boxes, boxes]), self._tree_at(side)
        copies[:, :, column] = tree.best_candidates(boxes[:, column]).T
        return copies

    def halves(self, boxes: Ints, side: int) -> Ints:
        """Return the boxes cut in two across one side."""
        halves = np.array([boxes, boxes])
        if side < len(PLACEMENT):
            halves[0, :, 2 * side + 1] = _middle(boxes, side)
            halves[1, :, 2 * side] = _middle(boxes, side) + 1
        else:
            column, tree = self._tree_at(side)
            halves[:, :, column] = tree.children(boxes[:, column]).T
        return halves.reshape(-1, boxes.shape[1])

    def design(self, point: Ints) -> dict[str, float]:
        """Return the values of a box that holds a single design, by dotted name."""
        values = {key: float(self.span_km(point[None], key)[0][0]) for key in PLACEMENT}
        for (hop, tree), node in zip(self.trees.items(), point[FIRST_TREE_COLUMN:], strict=True):
            for end, beam in zip(TREE_ENDS[hop], tree.antennas[node], strict=True):
                values |= {f"{hop}.{end}.{name}": n for name, n in antenna_size(beam).items()}
        return values

    def _tree_at(self, side: int) -> tuple[int, HopTree]:
        index = side - len(PLACEMENT)
        return FIRST_TREE_COLUMN + index, list(self.trees.values())[index]


def _middle(boxes: Ints, side: int) -> Ints:
    return np.asarray((boxes[:, 2 * side] + boxes[:, 2 * side + 1]) // 2)
