"""Branch and bound, on many boxes at once."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from backhaul_core.search.boxes import FIRST_TREE_COLUMN
from backhaul_core.search.goals import Goal, Solution
from backhaul_core.typing import Floats, Ints

FIRST_BEAM, BEAM_GROWTH, WIDEST_BEAM = 32, 8, 1024
MAX_WORK = 1_500_000  # in boxes cut: about a minute
WORK_PER_EVALUATION = 30
MAX_TREE_NODES = 12_000
INITIAL_GAP = 0.3  # a box's assumed lead over the best design, until one is known
MIN_SLACK = 0.01
POLISH_STRIDES = (8, 1)
POLISH_ROUNDS = 12
POLISH_TRIES = 3


@dataclass(frozen=True)
class SearchResult:
    """The best design found, and a value that no design exceeds: −inf if none is allowed."""

    best: Solution | None
    ceiling: float
    finished: bool = True


def maximise(
    goal: Goal,
    tolerance: float,
    report: Callable[[float], None] = lambda share: None,
    start: Ints | None = None,
    best: Solution | None = None,
    max_work: int | None = None,
) -> SearchResult:
    """Return a design within `tolerance` of the best, unless the work runs out first.

    Each dive takes the most promising open boxes and follows their best parts down to single
    designs. A box is dropped only when its bound shows that it cannot do better.
    """
    search = _Search(goal, tolerance, best, max_work or MAX_WORK)
    boxes = goal.boxes.whole() if start is None else start
    bounds = goal.bound(boxes).ceiling
    beam, first_gap, done = FIRST_BEAM, 0.0, 0.0
    while True:
        boxes, bounds = search.pruned(boxes, bounds)
        if not bounds.size or search.is_over_budget():
            ceiling = max(search.dropped, float(bounds.max(initial=-np.inf)))
            return SearchResult(search.best, ceiling, finished=not bounds.size)
        if search.best is not None and tolerance > 0:
            gap = math.log((bounds.max() - search.best.value) / tolerance)
            first_gap = max(first_gap, gap)
            done = max(done, 1 - gap / first_gap)
        report(max(done, search.work / MAX_WORK))
        boxes, bounds = search.dive(boxes, bounds, beam)
        beam = min(BEAM_GROWTH * beam, WIDEST_BEAM)


def polished(goal: Goal, best: Solution) -> Solution:
    """Return the design after moving it on the grid for as long as that gains anything."""
    last = goal.boxes.whole()[0, 1:FIRST_TREE_COLUMN:2]
    moves = np.array(list(itertools.product(*(range(-3, 4) if end else [0] for end in last))))
    for stride in POLISH_STRIDES:
        for _ in range(POLISH_ROUNDS):
            places = np.clip(best.point[:FIRST_TREE_COLUMN:2] + stride * moves, 0, last)
            points = np.tile(best.point, (len(places), 1))
            points[:, :FIRST_TREE_COLUMN] = places.repeat(2, axis=1)
            bounds = goal.bound(points).ceiling
            # Near bounds are loose by about as much, so a gain shows in them too.
            own = bounds[len(moves) // 2]
            tried = [row for row in np.argsort(-bounds)[:POLISH_TRIES] if bounds[row] > own]
            found = [best, *filter(None, (goal.evaluate(points[row]) for row in tried))]
            best = max(found, key=lambda each: each.value)
            if best is found[0]:
                break
    return best


class _Search:
    def __init__(self, goal: Goal, tolerance: float, best: Solution | None, max_work: int) -> None:
        self._goal, self._tolerance, self.best = goal, tolerance, best
        self.work, self._max_work = 0, max_work
        self.dropped = -math.inf if best is None else best.value
        """The highest value that any box set aside could hold."""

    @property
    def _floor(self) -> float:
        return -math.inf if self.best is None else self.best.value + self._tolerance

    def is_over_budget(self) -> bool:
        trees = [*self._goal.boxes.trees.values()]
        nodes = max(tree.size / trees.count(tree) for tree in trees)  # two hops may share one
        return self.work > self._max_work or (nodes > MAX_TREE_NODES and self.best is not None)

    def pruned(self, boxes: Ints, bounds: Floats) -> tuple[Ints, Floats]:
        kept = bounds > self._floor
        self.dropped = max(self.dropped, float(bounds[~kept].max(initial=-np.inf)))
        return boxes[kept], bounds[kept]

    def dive(self, boxes: Ints, bounds: Floats, beam: int) -> tuple[Ints, Floats]:
        """Return the boxes that stay open."""
        open_boxes, open_bounds = [], []
        while bounds.size:
            order = np.argsort(-bounds, kind="stable")
            open_boxes.append(boxes[order[beam:]])
            open_bounds.append(bounds[order[beam:]])
            boxes, bounds = boxes[order[:beam]], bounds[order[:beam]]
            is_point = self._goal.boxes.is_point(boxes)
            self._evaluate(boxes[is_point], bounds[is_point])
            boxes, bounds = self.pruned(*self._branch(boxes[~is_point]))
        return np.concatenate(open_boxes), np.concatenate(open_bounds)

    def _evaluate(self, points: Ints, bounds: Floats) -> None:
        for point, bound in zip(points, bounds.tolist(), strict=True):
            if bound <= self._floor:
                self.dropped = max(self.dropped, bound)
                continue
            self.work += WORK_PER_EVALUATION
            found = self._goal.evaluate(point)
            if found is not None and (self.best is None or found.value > self.best.value):
                self.best = polished(self._goal, found)
                self.dropped = max(self.dropped, self.best.value)

    def _branch(self, boxes: Ints) -> tuple[Ints, Floats]:
        if not boxes.size:
            return boxes, np.zeros(0)
        self.work += len(boxes)
        sides = self._branching_dimensions(boxes)
        parts = np.concatenate([self._cut(boxes[sides == side], side) for side in np.unique(sides)])
        return parts, self._goal.bound(parts).ceiling

    def _cut(self, boxes: Ints, side: int) -> Ints:
        """Return quarters, since choosing a side costs far more than bounding two more parts."""
        of = self._goal.boxes
        halves = of.halves(boxes, side)
        is_long = of.sizes(halves)[:, side] > 1
        return np.concatenate([halves[~is_long], of.halves(halves[is_long], side)])

    def _branching_dimensions(self, boxes: Ints) -> Ints:
        """Return the side whose narrowing to one value brings each box nearest to being dropped."""
        of, sizes = self._goal.boxes, self._goal.boxes.sizes(boxes)
        suited = [np.flatnonzero(size > 1) for size in sizes.T]
        trials = [of.narrowed(boxes[rows], side) for side, rows in enumerate(suited)]
        bounds = self._goal.bound(
            np.concatenate([boxes, *(trial.reshape(-1, boxes.shape[1]) for trial in trials)])
        )
        first = len(boxes)
        value, slack = bounds.value[:first], bounds.slack[:first]
        lead = np.full(first, INITIAL_GAP) if self.best is None else value - self._floor
        # Among sides that make no difference, the longest goes first.
        split_priority = np.where(sizes > 1, 1e-6 * np.log(sizes), -np.inf)
        for side, (rows, trial) in enumerate(zip(suited, trials, strict=True)):
            tried = first + np.arange(len(trial) * rows.size).reshape(trial.shape[:2])
            first += tried.size
            lost = (value[rows] - bounds.value[tried]) / np.maximum(
                lead[rows], self._tolerance + 1e-9
            )
            lost += (slack[rows] - bounds.slack[tried]) / np.maximum(slack[rows], MIN_SLACK)
            split_priority[rows, side] += (lost + ~bounds.allowed[tried]).min(axis=0)
        return np.asarray(split_priority.argmax(axis=1))
