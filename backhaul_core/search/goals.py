"""What a search maximises. A goal bounds whole boxes, and evaluates single designs in full."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from backhaul_core.analysis.chain import Chain
from backhaul_core.analysis.min_altitude import altitude_deficit_km
from backhaul_core.analysis.sweeps import ORBIT_ANGLE_DEG, orbit_mean, orbit_snr_db, summarise
from backhaul_core.physics.geometry import HEIGHT_TOLERANCE_KM
from backhaul_core.pointing import DEFAULT_METHOD
from backhaul_core.scenario import PARAMETERS, Scenario
from backhaul_core.scenario.editing import CENTRE, HEIGHT, SPACING
from backhaul_core.scenario.model import FIT_TOLERANCE_KM
from backhaul_core.search.boxes import KNOT_ANGLE_DEG, OUTAGE_KNOTS, Boxes
from backhaul_core.search.space import step_for
from backhaul_core.typing import Floats, Ints

DISTANCE = PARAMETERS["path.distance_km"]
WHOLE_SHARE = 1 + 1e-6  # rounding must not rule out a design that just meets the target
CAPACITY_ROUNDING = 1e-5  # of single precision
MARGIN_BISECTIONS = 11
ALL_KNOTS = slice(None)

# A hop's capacity is convex in cos θ, so chords between the knots bound it at every degree.
_CHORDS = np.array(
    [
        np.interp(-np.cos(np.radians(ORBIT_ANGLE_DEG)), -np.cos(np.radians(KNOT_ANGLE_DEG)), knot)
        for knot in np.eye(KNOT_ANGLE_DEG.size)
    ],
    np.float32,
)
_ORBIT_WEIGHTS = orbit_mean(np.eye(ORBIT_ANGLE_DEG.size)).astype(np.float32)


@dataclass(frozen=True)
class Solution:
    """A design, its box, and its value by the full model."""

    value: float
    scenario: Scenario
    point: Ints


@dataclass(frozen=True)
class Bounds:
    """At best, for each box: the value, the outage share left, and whether all else may hold."""

    value: Floats
    slack: Floats
    allowed: NDArray[np.bool_]

    @property
    def ceiling(self) -> Floats:
        """The value, or −inf where no design in the box counts."""
        return np.where(self.allowed & (self.slack > 0), self.value, -np.inf)


class Goal(Protocol):
    """Something to maximise over the designs in `boxes`."""

    boxes: Boxes

    def bound(self, boxes: Ints) -> Bounds:
        """Return what no design in each box can exceed."""

    def evaluate(self, point: Ints) -> Solution | None:
        """Return a design's true value, or None if it is not allowed."""


class Capacity:
    """Mean capacity in bit/s/Hz, of feasible designs."""

    def __init__(self, boxes: Boxes) -> None:
        self.boxes = boxes

    def bound(self, boxes: Ints) -> Bounds:
        """See `Goal`."""
        snr_db = _snr_db(self.boxes, boxes, ALL_KNOTS)
        thinned = {hop: values[:, OUTAGE_KNOTS] for hop, values in snr_db.items()}
        slack = WHOLE_SHARE - self.boxes.share(boxes, thinned).max(axis=1)
        allowed = _may_be_placed(self.boxes, boxes, 0.0)
        return Bounds(_mean_capacity(self.boxes, boxes, snr_db), slack, allowed)

    def evaluate(self, point: Ints) -> Solution | None:
        """See `Goal`."""
        scenario = self.boxes.scenario.replace(self.boxes.design(point))
        seen = summarise(scenario)
        return Solution(seen.mean_capacity, scenario, point) if seen.feasible else None


class Margin:
    """Margin in dB, of designs at most `deficit_km` under the sight lines with this capacity."""

    def __init__(self, boxes: Boxes, deficit_km: float = 0.0, min_capacity: float = 0.0) -> None:
        self.boxes, self._deficit_km, self._min_capacity = boxes, deficit_km, min_capacity

    def bound(self, boxes: Ints) -> Bounds:
        """See `Goal`."""
        of, allowed = self.boxes, _may_be_placed(self.boxes, boxes, self._deficit_km)
        if self._min_capacity:
            capacity = _mean_capacity(of, boxes, _snr_db(of, boxes, ALL_KNOTS))
            allowed &= capacity >= self._min_capacity
        snr_db = _snr_db(of, boxes, OUTAGE_KNOTS)
        # The margin lies between one hop using the whole target and each using an equal share.
        low_db, high_db = (
            np.min(
                [
                    (snr_db[hop] - tree.required_db(of.nodes(boxes, hop), share)).min(axis=1)
                    for hop, tree in of.trees.items()
                ],
                axis=0,
            )
            for share in (1 / (of.crosslinks + 2), 1.0)
        )
        for _ in range(MARGIN_BISECTIONS):
            extra_db = (low_db + high_db) / 2
            faded = {hop: values - extra_db[:, None] for hop, values in snr_db.items()}
            met = of.share(boxes, faded).max(axis=1) < WHOLE_SHARE
            low_db, high_db = np.where(met, extra_db, low_db), np.where(met, high_db, extra_db)
        return Bounds(high_db, np.ones(len(boxes)), allowed)

    def evaluate(self, point: Ints) -> Solution | None:
        """See `Goal`."""
        scenario = self.boxes.scenario.replace(self.boxes.design(point))
        if self._min_capacity and summarise(scenario).mean_capacity < self._min_capacity:
            return None
        if altitude_deficit_km(scenario) > self._deficit_km + HEIGHT_TOLERANCE_KM:
            return None
        chain = Chain(scenario, DEFAULT_METHOD)
        return Solution(chain.margin_db(orbit_snr_db(chain)), scenario, point)


class AltitudeDeficit:
    """Minus the km that a design lacks for line of sight: 0 once it has it."""

    def __init__(self, boxes: Boxes) -> None:
        self.boxes = boxes

    def bound(self, boxes: Ints) -> Bounds:
        """See `Goal`."""
        of = self.boxes
        min_km = of.heights.lower_bound_km(of.span_km(boxes, CENTRE), of.span_km(boxes, SPACING))
        value = np.minimum(of.span_km(boxes, HEIGHT)[1] - min_km, 0.0)
        return Bounds(value, np.ones(len(boxes)), _may_be_placed(of, boxes, np.inf))

    def evaluate(self, point: Ints) -> Solution | None:
        """See `Goal`."""
        scenario = self.boxes.scenario.replace(self.boxes.design(point))
        return Solution(-altitude_deficit_km(scenario), scenario, point)


class Distance:
    """The logarithm of the distance that a feasible design spans. The last leg is solved for."""

    def __init__(self, boxes: Boxes) -> None:
        self.boxes = boxes

    def bound(self, boxes: Ints) -> Bounds:
        """See `Goal`."""
        of, uplink, downlink = self.boxes, self.boxes.geometry.uplink, self.boxes.geometry.downlink
        centre_km, top_km = of.span_km(boxes, CENTRE), of.span_km(boxes, HEIGHT)[1]
        snr_db = {"uplink": of.ground_snr_db(boxes, "uplink", centre_km, OUTAGE_KNOTS)}
        left = WHOLE_SHARE - of.share(boxes, snr_db | of.crosslink_snr_db(boxes))
        nodes = of.nodes(boxes, "downlink")
        required_db = of.trees["downlink"].required_db(nodes, np.clip(left, 0.0, 1.0))
        along_km = downlink.along_km(
            of.longest_km(boxes, "downlink", required_db),
            of.across_km[OUTAGE_KNOTS],
            of.nearest_height_km(boxes, downlink),
        )
        leg_km = (np.maximum(along_km, 0.0) + of.offset_km[OUTAGE_KNOTS]).min(axis=1)
        leg_km = np.minimum(leg_km, downlink.max_centre_km(top_km))

        slack, (nearest_km, farthest_km) = left.min(axis=1), of.last_centre_km(boxes)
        distance_km = np.minimum(farthest_km + leg_km, DISTANCE.high)
        allowed = (along_km.min(axis=1) >= 0) & (leg_km >= 0)
        allowed &= distance_km >= np.maximum(nearest_km, DISTANCE.low)
        allowed &= centre_km[0] <= uplink.max_centre_km(top_km)
        return Bounds(np.log(np.maximum(distance_km, DISTANCE.low)), slack, allowed)

    def evaluate(self, point: Ints) -> Solution | None:
        """See `Goal`. The bound is nearly exact here, so a few steps back find the limit."""
        max_km = math.exp(self.bound(point[None]).value[0])
        min_km = max(float(self.boxes.last_centre_km(point[None])[0][0]), DISTANCE.low)
        step_km = step_for(max_km)
        for back in (0, 1, 2, 4, 8, 16, 32):
            distance_km = round((math.floor(max_km / step_km + 1e-6) - back) * step_km, 9)
            values = self.boxes.design(point) | {"path.distance_km": max(distance_km, min_km)}
            scenario = self.boxes.scenario.replace(values)
            if summarise(scenario).feasible:
                return Solution(math.log(scenario.path.distance_km), scenario, point)
        return None


def _last_leg_km(of: Boxes, boxes: Ints) -> tuple[Floats, Floats]:
    nearest_km, farthest_km = of.last_centre_km(boxes)
    distance_km = of.scenario.path.distance_km
    return np.maximum(distance_km - farthest_km, 0.0), distance_km - nearest_km


def _may_be_placed(of: Boxes, boxes: Ints, deficit_km: float) -> NDArray[np.bool_]:
    """Return whether orbits in the box may fit between the sites and be seen by both."""
    min_km = of.heights.lower_bound_km(of.span_km(boxes, CENTRE), of.span_km(boxes, SPACING))
    longest_km = _last_leg_km(of, boxes)[1]
    top_km = of.span_km(boxes, HEIGHT)[1] + deficit_km + HEIGHT_TOLERANCE_KM
    return (longest_km >= -FIT_TOLERANCE_KM / 2) & (min_km <= top_km)


def _snr_db(of: Boxes, boxes: Ints, knots: slice) -> dict[str, Floats]:
    return {
        "uplink": of.ground_snr_db(boxes, "uplink", of.span_km(boxes, CENTRE), knots),
        "downlink": of.ground_snr_db(boxes, "downlink", _last_leg_km(of, boxes), knots),
    } | of.crosslink_snr_db(boxes)


def _mean_capacity(of: Boxes, boxes: Ints, snr_db: dict[str, Floats]) -> Floats:
    capacity = {
        hop: tree.capacity(of.nodes(boxes, hop), snr_db[hop]).astype(np.float32)
        for hop, tree in of.trees.items()
    }
    least = capacity["uplink"] @ _CHORDS
    np.minimum(least, capacity["downlink"] @ _CHORDS, out=least)
    if of.crosslinks:
        np.minimum(least, capacity["crosslink"], out=least)
    mean = least @ _ORBIT_WEIGHTS
    return np.asarray(mean.astype(np.float64) + CAPACITY_ROUNDING)
