"""What a search maximises. A goal bounds whole boxes, and evaluates single designs in full."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from backhaul_core.analysis.checks import orbit_mean
from backhaul_core.analysis.min_altitude import altitude_deficit_km
from backhaul_core.analysis.sweeps import ORBIT_ANGLE_DEG, margin_in_higher_rain_db, summarise
from backhaul_core.physics.geometry import HEIGHT_TOLERANCE_KM
from backhaul_core.scenario import PARAMETERS, Scenario
from backhaul_core.scenario.editing import CENTRE, HEIGHT, SPACING
from backhaul_core.scenario.model import FIT_TOLERANCE_KM
from backhaul_core.search.boxes import KNOT_ANGLE_DEG, OUTAGE_KNOTS, Boxes
from backhaul_core.search.space import step_for
from backhaul_core.typing import Floats, Ints

DISTANCE = PARAMETERS["path.distance_km"]
MAX_OUTAGE_SHARE = 1 + 1e-6  # rounding must not rule out a design that just meets the target
CAPACITY_ROUNDING = 1e-5  # of single precision
SNR_ROUNDING_DB = 1e-4
MARGIN_STEPS = 2048
FEW_BOXES, PARTS_FOR_FEW = 64, 13
MAX_STEPS_BACK = 256
ALL_KNOTS = slice(None)
OUTSIDE_SEARCH = ("bank", "wind", "ceiling")
"""No variable changes the first two checks, and only a locked height can fail the third."""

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
    """For each box: upper bounds on the value and the unused outage, and if the rest can hold."""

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


def passes(checks: dict[str, bool], but: tuple[str, ...] = ()) -> bool:
    """Return whether a design passes every check that a search can do something about."""
    return all(holds for name, holds in checks.items() if name not in OUTSIDE_SEARCH + but)


class Capacity:
    """Mean capacity in bit/s/Hz, of designs that pass the checks."""

    def __init__(self, boxes: Boxes) -> None:
        self.boxes = boxes

    def bound(self, boxes: Ints) -> Bounds:
        """See `Goal`."""
        of, snr_db = self.boxes, _snr_db(self.boxes, boxes, ALL_KNOTS)
        mean, lowest = _capacities(of, boxes, snr_db)
        slack = _outage_slack(of, boxes, snr_db)
        if of.min_capacity:
            slack = np.minimum(slack, lowest - of.min_capacity)
        return Bounds(mean, slack, _may_be_placed(of, boxes, 0.0))

    def evaluate(self, point: Ints) -> Solution | None:
        """See `Goal`."""
        scenario = self.boxes.scenario.replace(self.boxes.design(point))
        seen = summarise(scenario)
        return Solution(seen.mean_capacity, scenario, point) if passes(seen.checks) else None


class MinCapacity:
    """The lowest capacity round the orbit in bit/s/Hz, of designs that pass but for their rate."""

    def __init__(self, boxes: Boxes) -> None:
        self.boxes = boxes

    def bound(self, boxes: Ints) -> Bounds:
        """See `Goal`."""
        of, snr_db = self.boxes, _snr_db(self.boxes, boxes, ALL_KNOTS)
        lowest = _capacities(of, boxes, snr_db)[1]
        return Bounds(lowest, _outage_slack(of, boxes, snr_db), _may_be_placed(of, boxes, 0.0))

    def evaluate(self, point: Ints) -> Solution | None:
        """See `Goal`."""
        scenario = self.boxes.scenario.replace(self.boxes.design(point))
        seen = summarise(scenario)
        lowest = seen.min_rate_mbit_s / scenario.radio.bandwidth_mhz
        return Solution(lowest, scenario, point) if passes(seen.checks, but=("rate",)) else None


class Margin:
    """Link margin in dB with the rain height raised, of designs at most `deficit_km` too low.

    With a `min_capacity`, designs must have that mean capacity and the required rate.
    """

    def __init__(self, boxes: Boxes, deficit_km: float = 0.0, min_capacity: float = 0.0) -> None:
        self.boxes, self._deficit_km, self._min_capacity = boxes, deficit_km, min_capacity

    def bound(self, boxes: Ints) -> Bounds:
        """See `Goal`."""
        of, allowed = self.boxes, _may_be_placed(self.boxes, boxes, self._deficit_km)
        if self._min_capacity:
            mean, lowest = _capacities(of, boxes, _snr_db(of, boxes, ALL_KNOTS))
            allowed &= (mean >= self._min_capacity) & (lowest >= of.min_capacity)
        snr_db = _snr_db(of.in_higher_rain, boxes, OUTAGE_KNOTS)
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
        # With few boxes the time goes into the calls, so a few wide rounds beat a bisection.
        parts = PARTS_FOR_FEW if len(boxes) <= FEW_BOXES else 2
        step_db, cuts = high_db - low_db, np.arange(1, parts)[:, None]
        knots_db = dict(zip(snr_db, np.broadcast_arrays(*snr_db.values()), strict=True))
        knots = knots_db["uplink"].shape[1]
        shape = len(boxes), (parts - 1) * knots
        for _ in range(math.ceil(math.log(MARGIN_STEPS, parts) - 1e-9)):
            step_db = step_db / parts
            extra_db = low_db[:, None, None] + step_db[:, None, None] * cuts
            faded = {hop: (db[:, None] - extra_db).reshape(shape) for hop, db in knots_db.items()}
            shares = of.share(boxes, faded).reshape(len(boxes), parts - 1, knots).max(axis=2)
            low_db = low_db + step_db * (shares < MAX_OUTAGE_SHARE).sum(axis=1)
        return Bounds(low_db + step_db, np.ones(len(boxes)), allowed)

    def evaluate(self, point: Ints) -> Solution | None:
        """See `Goal`."""
        scenario = self.boxes.scenario.replace(self.boxes.design(point))
        seen = summarise(scenario)
        has_capacity = seen.mean_capacity >= self._min_capacity and passes(seen.checks)
        if not seen.checks["separation"] or (self._min_capacity and not has_capacity):
            return None
        if altitude_deficit_km(scenario) > self._deficit_km + HEIGHT_TOLERANCE_KM:
            return None
        return Solution(margin_in_higher_rain_db(scenario), scenario, point)


class AltitudeDeficit:
    """Minus the km that a design lacks for line of sight with its margin: 0 once it has it."""

    def __init__(self, boxes: Boxes) -> None:
        self.boxes = boxes

    def bound(self, boxes: Ints) -> Bounds:
        """See `Goal`."""
        of = self.boxes
        min_km = of.heights.lower_bound_km(of.span_km(boxes, CENTRE), of.span_km(boxes, SPACING))
        value = np.minimum(of.span_km(boxes, HEIGHT)[1] - of.height_margin_km - min_km, 0.0)
        return Bounds(value, np.ones(len(boxes)), _may_be_placed(of, boxes, np.inf))

    def evaluate(self, point: Ints) -> Solution | None:
        """See `Goal`."""
        scenario = self.boxes.scenario.replace(self.boxes.design(point))
        return Solution(-altitude_deficit_km(scenario), scenario, point)


class Distance:
    """The logarithm of the distance that a passing design spans. The last leg is solved for."""

    def __init__(self, boxes: Boxes) -> None:
        self.boxes = boxes

    def bound(self, boxes: Ints) -> Bounds:
        """See `Goal`."""
        of, wet = self.boxes, self.boxes.in_higher_rain
        uplink, downlink = of.geometry.uplink, of.geometry.downlink
        centre_km, spacing_km = of.span_km(boxes, CENTRE), of.span_km(boxes, SPACING)
        top_km = of.span_km(boxes, HEIGHT)[1] - of.height_margin_km

        def before_downlink_db(air: Boxes) -> dict[str, Floats]:
            uplink_db = air.ground_snr_db(boxes, "uplink", centre_km, OUTAGE_KNOTS)
            return {"uplink": uplink_db} | air.crosslink_snr_db(boxes)

        faded_db = {hop: db - of.margin_db for hop, db in before_downlink_db(wet).items()}
        left, nodes = MAX_OUTAGE_SHARE - of.share(boxes, faded_db), of.nodes(boxes, "downlink")
        required_db = of.trees["downlink"].required_db(nodes, np.clip(left, 0.0, 1.0))
        length_km = wet.longest_km(boxes, "downlink", required_db + of.margin_db)
        if of.min_capacity:
            for_rate_db = of.trees["downlink"].snr_for_capacity_db(nodes, of.min_capacity)
            length_km = np.minimum(length_km, of.longest_km(boxes, "downlink", for_rate_db))
            for hop, snr_db in before_downlink_db(of).items():
                capacity = of.trees[hop].capacity(of.nodes(boxes, hop), snr_db)
                left = np.minimum(left, capacity + CAPACITY_ROUNDING - of.min_capacity)
        offset_km, across_km = (side[OUTAGE_KNOTS] for side in of.knots_km["downlink"])
        along_km = downlink.along_km(length_km, across_km, of.nearest_height_km(boxes, downlink))
        leg_km = (np.maximum(along_km, 0.0) + offset_km).min(axis=1)
        leg_km = np.minimum(leg_km, downlink.max_centre_km(top_km))

        slack, (nearest_km, farthest_km) = left.min(axis=1), of.last_centre_km(boxes)
        distance_km = np.minimum(farthest_km + leg_km, DISTANCE.high)
        allowed = (along_km.min(axis=1) >= 0) & (leg_km >= 0)
        # An orbit round the destination must not reach too far past it either.
        allowed &= leg_km >= (offset_km - along_km).max(axis=1) - FIT_TOLERANCE_KM
        allowed &= distance_km >= np.maximum(nearest_km, DISTANCE.low)
        allowed &= centre_km[0] <= uplink.max_centre_km(top_km)
        if of.crosslinks:
            allowed &= of.geometry.is_separated(spacing_km[1])
            allowed &= of.geometry.crosslink_bulge_km(spacing_km[0]) <= top_km + HEIGHT_TOLERANCE_KM
        return Bounds(np.log(np.maximum(distance_km, DISTANCE.low)), slack, allowed)

    def evaluate(self, point: Ints) -> Solution | None:
        """See `Goal`. The bound is nearly exact here, so a few steps back find the limit."""
        max_km = math.exp(self.bound(point[None]).value[0])
        min_km = max(float(self.boxes.last_centre_km(point[None])[0][0]), DISTANCE.low)
        step_km = step_for(max_km)

        def passing(back: int) -> Scenario | None:
            distance_km = round((math.floor(max_km / step_km + 1e-6) - back) * step_km, 9)
            values = self.boxes.design(point) | {"path.distance_km": max(distance_km, min_km)}
            scenario = self.boxes.scenario.replace(values)
            return scenario if passes(summarise(scenario).checks) else None

        fails, back = -1, 0
        while (scenario := passing(back)) is None:
            if back >= MAX_STEPS_BACK:
                return None
            fails, back = back, max(2 * back, 1)
        while back - fails > 4:
            nearer = passing(middle := (fails + back) // 2)
            fails, back, scenario = (fails, middle, nearer) if nearer else (middle, back, scenario)
        return Solution(math.log(scenario.path.distance_km), scenario, point)


def _last_leg_km(of: Boxes, boxes: Ints) -> tuple[Floats, Floats]:
    nearest_km, farthest_km = of.last_centre_km(boxes)
    distance_km = of.scenario.path.distance_km
    return np.maximum(distance_km - farthest_km, 0.0), distance_km - nearest_km


def _may_be_placed(of: Boxes, boxes: Ints, deficit_km: float) -> NDArray[np.bool_]:
    """Return whether orbits in the box may fit between the sites, stay apart and be in sight."""
    min_km = of.heights.lower_bound_km(of.span_km(boxes, CENTRE), of.span_km(boxes, SPACING))
    longest_km = _last_leg_km(of, boxes)[1]
    top_km = of.span_km(boxes, HEIGHT)[1] - of.height_margin_km + deficit_km + HEIGHT_TOLERANCE_KM
    apart = of.geometry.is_separated(of.span_km(boxes, SPACING)[1])
    return (longest_km >= -FIT_TOLERANCE_KM / 2) & (min_km <= top_km) & apart


def _snr_db(of: Boxes, boxes: Ints, knots: slice) -> dict[str, Floats]:
    return {
        "uplink": of.ground_snr_db(boxes, "uplink", of.span_km(boxes, CENTRE), knots),
        "downlink": of.ground_snr_db(boxes, "downlink", _last_leg_km(of, boxes), knots),
    } | of.crosslink_snr_db(boxes)


def _outage_slack(of: Boxes, boxes: Ints, snr_db: dict[str, Floats]) -> Floats:
    """Return the share of the outage target that may be left, with the margins used up."""
    if of.in_higher_rain is of:
        snr_db = {hop: values[:, OUTAGE_KNOTS] for hop, values in snr_db.items()}
    else:
        snr_db = _snr_db(of.in_higher_rain, boxes, OUTAGE_KNOTS)
    faded_db = {hop: values - of.margin_db for hop, values in snr_db.items()}
    return np.asarray(MAX_OUTAGE_SHARE - of.share(boxes, faded_db).max(axis=1))


def _capacities(of: Boxes, boxes: Ints, snr_db: dict[str, Floats]) -> tuple[Floats, Floats]:
    """Return bounds on the mean and on the lowest capacity round the orbit."""

    def round_orbit(hop: str) -> Floats:
        at_knots = partial(of.trees[hop].capacity, of.nodes(boxes, hop))
        if hop == "crosslink":
            return at_knots(snr_db[hop]).astype(np.float32)
        if of.has_modem:  # its capacity is not convex, but the SNR is
            return at_knots(snr_db[hop] @ _CHORDS + SNR_ROUNDING_DB)
        return np.asarray(at_knots(snr_db[hop]).astype(np.float32) @ _CHORDS)

    least = round_orbit("uplink")
    for hop in list(of.trees)[1:]:
        np.minimum(least, round_orbit(hop), out=least)
    # Each hop is weakest at an end of the half orbit.
    figures = least @ _ORBIT_WEIGHTS, np.minimum(least[:, 0], least[:, -1])
    mean, lowest = (each.astype(np.float64) + CAPACITY_ROUNDING for each in figures)
    return mean, lowest
