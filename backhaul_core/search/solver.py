"""The three searches: maximum capacity, minimum shortfall, and maximum range.

A design *passes* if it meets every check of the verdict that the search's variables can change.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from backhaul_core.analysis.link_budget import LinkBudget
from backhaul_core.analysis.sweeps import summarise
from backhaul_core.errors import ScenarioError
from backhaul_core.physics.antenna import Beam
from backhaul_core.physics.geometry import SHORTEST_HOP_KM
from backhaul_core.progress import Progress, part_of, silent
from backhaul_core.scenario import PARAMETERS, Scenario
from backhaul_core.scenario.editing import CENTRE, HEIGHT, SPACING
from backhaul_core.scenario.model import FIT_TOLERANCE_KM
from backhaul_core.scenario.site_fields import Site
from backhaul_core.search import space
from backhaul_core.search.array_sets import ArraySet, catalogue, contenders
from backhaul_core.search.boxes import FIRST_TREE_COLUMN, TREE_ENDS, Boxes
from backhaul_core.search.branching import SearchResult, maximise, polished
from backhaul_core.search.goals import (
    DISTANCE,
    AltitudeDeficit,
    Capacity,
    Distance,
    Goal,
    Margin,
    MinCapacity,
)
from backhaul_core.search.hop_tree import Criteria, HopTree
from backhaul_core.search.min_attenuation import MinAttenuation
from backhaul_core.typing import Floats

CAPACITY_TOLERANCE = 0.005  # bit/s/Hz: half the model's own
MODEM_TOLERANCE_FACTOR = 2
MARGIN_TOLERANCE_DB = 0.05
ROUGH_CAPACITY_TOLERANCE = 0.2
REACH_TOLERANCE = 0.005  # of the distance
DEFICIT_TOLERANCE_KM = 1e-6
EQUAL_CAPACITY = 1e-6
COARSEST_HEIGHT_STEP_KM = 0.01
MAX_RELAYS = int(PARAMETERS["path.relays"].high)


@dataclass(frozen=True)
class Tolerances:
    """How near the best a search must prove itself to be, and the step of its lengths."""

    capacity: float = CAPACITY_TOLERANCE
    rough_capacity: float = ROUGH_CAPACITY_TOLERANCE
    margin_db: float = MARGIN_TOLERANCE_DB
    reach: float = REACH_TOLERANCE
    step_km: float | None = None
    max_work: int | None = None
    """In boxes cut. A search that reaches it stops with what it has."""


class Solver:
    """Searches on one scenario with its locks. They share the arrays' tables."""

    def __init__(
        self, scenario: Scenario, locked: frozenset[str], tolerances: Tolerances | None = None
    ) -> None:
        if not (scenario.radio.rate.is_convex or scenario.radio.modem):
            raise ScenarioError("the search needs a modem, or a rate that is convex in dB")
        space.check_size(scenario, locked)
        self._scenario, self._locked = scenario, locked
        self._tolerances = tolerances or Tolerances()
        self._sets: dict[tuple[Beam, ...], ArraySet] = {}
        self._trees: dict[str, HopTree] = {}
        self._all_trees: dict[tuple[ArraySet, ArraySet, Criteria], HopTree] = {}
        self.finished = True
        """False once a search has run out of work before it proved its result."""

    def varied(
        self, changes: Mapping[str, object], tolerances: Tolerances | None = None
    ) -> "Solver":
        """Return a solver that shares these tables. The changes may not touch the outage target."""
        other = Solver(
            self._scenario.replace(changes), self._locked, tolerances or self._tolerances
        )
        other._sets, other._all_trees = self._sets, self._all_trees
        return other

    def prepare(self, relays: int, progress: Progress = silent) -> None:
        """Integrate the pointing loss of every array that this many relays could use."""
        wanted = {
            hop: [
                space.candidates(self._scenario, f"{hop}.{end}", self._locked)
                for end in TREE_ENDS[hop]
            ]
            for hop in self._scenario.path.model_copy(update={"relays": relays}).hop_names
            if hop not in self._trees
        }
        radio = self._scenario.radio
        new = {
            one: contenders(one, radio.outage_target)
            for one in dict.fromkeys(one for two in wanted.values() for one in two)
            if one not in self._sets
        }
        total, done = sum(map(len, new.values())), 0

        def on_array() -> None:
            nonlocal done
            done += 1
            progress(done / total, f"Computing pointing loss for {total:,} antennas")

        for antennas, worthwhile in new.items():
            self._sets[antennas] = ArraySet(catalogue(worthwhile, radio.outage_target, on_array))
        for hop, (one, other) in wanted.items():
            criteria = self._scenario.snr_threshold_db, radio.outage_target, radio.rate
            if (key := (self._sets[one], self._sets[other], criteria)) not in self._all_trees:
                self._all_trees[key] = HopTree(*key)
            self._trees[hop] = self._all_trees[key]

    def max_capacity(self, relays: int, progress: Progress = silent) -> SearchResult:
        """Return the passing design with most capacity; among equals, one with more margin."""
        boxes = self._spanning(relays)
        if boxes is None or self._scenario.is_modem_too_slow:
            return SearchResult(None, -math.inf)
        tolerance = self._tolerances.capacity * (MODEM_TOLERANCE_FACTOR if boxes.has_modem else 1)
        stage = "Searching for the best design"
        searched = self._run(Capacity(boxes), tolerance, progress, stage)
        if searched.best is None:
            return searched
        # A hop that never limits capacity would otherwise keep any arrays that just suffice.
        best = searched.best
        goal = Margin(boxes, min_capacity=best.value - EQUAL_CAPACITY)
        any_arrays = best.point[None].copy()
        any_arrays[:, FIRST_TREE_COLUMN:] = 0
        safest = maximise(
            goal, MARGIN_TOLERANCE_DB, start=any_arrays, best=goal.evaluate(best.point)
        )
        final = safest.best and Capacity(boxes).evaluate(polished(goal, safest.best).point)
        return replace(searched, best=final or best)

    def any_passing(self, relays: int, progress: Progress = silent) -> Scenario | None:
        """Return a good design that passes, if there is one, without proving it the best."""
        boxes = None if self._scenario.is_modem_too_slow else self._spanning(relays)
        tolerance = self._tolerances.rough_capacity
        best = boxes and self._run(Capacity(boxes), tolerance, progress, "Placing the relays").best
        return best.scenario if best else None

    def can_be_ready(self) -> bool:
        """Return whether the checks hold that no unlocked variable can change."""
        checks = summarise(self._scenario).checks
        is_flyable = (
            checks["bank"] and checks["wind"] and (checks["ceiling"] or HEIGHT not in self._locked)
        )
        return is_flyable and not self._scenario.is_modem_too_slow

    def fewest_ready(self, counts: Iterable[int], progress: Progress = silent) -> Scenario | None:
        """Return a ready design with the first of these numbers of relays that has one."""
        if not self.can_be_ready():
            return None
        return next(filter(None, (self.any_passing(count, progress) for count in counts)), None)

    def closest(self, progress: Progress = silent) -> SearchResult:
        """Return the design that lacks least: first in height, then in dB, and then in rate."""
        boxes = self._spanning(self._scenario.path.relays)
        assert boxes is not None  # the scenario itself fits, and its locks with it
        stage = "Searching for the closest design"
        lowest = self._run(AltitudeDeficit(boxes), DEFICIT_TOLERANCE_KM, silent, stage).best
        goal = Margin(boxes, deficit_km=-lowest.value if lowest else math.inf)
        if boxes.min_capacity:
            fastest = self._run(MinCapacity(boxes), self._tolerances.capacity, progress, stage)
            if fastest.best is not None:
                return fastest
        return self._run(goal, self._tolerances.margin_db, progress, stage)

    def longest(self, relays: int, progress: Progress = silent) -> Scenario | None:
        """Return the passing design that spans most flat ground with this many relays."""
        boxes = self.over_flat_ground(relays, part_of(progress, 0, 0.5))
        if boxes is None:
            return None
        stage = f"Searching for the reach of {relays} relay{'s' * (relays > 1)}"
        searching = part_of(progress, 0.5, 1)
        best = self._run(Distance(boxes), self._tolerances.reach, searching, stage).best
        return best.scenario if best else None

    def over_flat_ground(self, relays: int, progress: Progress = silent) -> Boxes | None:
        """Return the designs over any distance, or None if the locks or the modem allow none."""
        base = self._with_relays(relays, DISTANCE.high)
        if base is None or base.is_modem_too_slow:
            return None
        base = base.model_copy(update={"site": Site()})
        self.prepare(relays, progress)
        top_km = self._heights_km(COARSEST_HEIGHT_STEP_KM)[-1]
        max_km = {
            CENTRE: min(
                self._longest_hop_km("uplink"),
                float(base.geometry.uplink.max_centre_km(top_km)),
            ),
            SPACING: self._longest_hop_km("crosslink") if relays > 1 else 0.0,
        }
        step_km = self._tolerances.step_km or space.step_for(max(max_km.values()))
        max_km = {key: math.floor(most / step_km + 1) * step_km for key, most in max_km.items()}
        return self._boxes(base, max_km, step_km)

    def _run(self, goal: Goal, tolerance: float, progress: Progress, stage: str) -> SearchResult:
        progress(0.0, stage)
        searched = maximise(
            goal,
            tolerance,
            lambda share: progress(share, stage),
            max_work=self._tolerances.max_work,
        )
        self.finished &= searched.finished
        return searched

    def _spanning(self, relays: int) -> Boxes | None:
        """Return the designs over the scenario's distance, or None if the locks leave no room."""
        distance_km = self._scenario.path.distance_km
        base = self._with_relays(relays, distance_km)
        if base is None:
            return None
        self.prepare(relays)
        max_km = {CENTRE: distance_km, SPACING: distance_km / max(relays - 1, 1)}
        return self._boxes(base, max_km, self._tolerances.step_km or space.step_for(distance_km))

    def _with_relays(self, relays: int, distance_km: float) -> Scenario | None:
        """Return the scenario with its free lengths at their least, if even that fits."""
        free = {CENTRE, SPACING} if relays > 1 else {CENTRE}
        least = {key.removeprefix("path."): PARAMETERS[key].low for key in free - self._locked}
        changes = least | {"relays": relays, "distance_km": distance_km}
        path = self._scenario.path.model_copy(update=changes)
        if path.orbit_centre_km + path.chain_length_km > distance_km + FIT_TOLERANCE_KM:
            return None
        return self._scenario.model_copy(update={"path": path})

    def _boxes(self, base: Scenario, max_km: dict[str, float], step_km: float) -> Boxes:
        grids_km = {
            key: space.grid_km(base, key, self._locked, most, step_km)
            for key, most in max_km.items()
        }
        height_step_km = self._tolerances.step_km or min(step_km, COARSEST_HEIGHT_STEP_KM)
        return Boxes(base, grids_km | {HEIGHT: self._heights_km(height_step_km)}, self._trees)

    def _heights_km(self, step_km: float) -> Floats:
        max_km = space.max_height_km(self._scenario)
        return space.grid_km(self._scenario, HEIGHT, self._locked, max_km, step_km)

    def _longest_hop_km(self, hop: str) -> float:
        budget = LinkBudget(self._scenario, hop)
        heights_km = self._heights_km(COARSEST_HEIGHT_STEP_KM)
        any_length_km = np.array(SHORTEST_HOP_KM), np.array(np.inf)
        air = MinAttenuation(budget, heights_km).db_per_km(
            (np.array([0]), np.array([heights_km.size - 1])), any_length_km
        )
        required_db = self._trees[hop].required_db(np.zeros(1, np.intp), 1.0)
        return min(float(budget.length_km(required_db, air).item()), DISTANCE.high)
