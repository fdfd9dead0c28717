"""The best design of a scenario, how far its relays reach, and how few would do."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from backhaul_core.analysis.evaluation import Evaluation, evaluate
from backhaul_core.analysis.min_altitude import altitude_deficit_km
from backhaul_core.errors import ScenarioError
from backhaul_core.progress import Progress, part_of, silent
from backhaul_core.scenario import PARAMETERS, Scenario
from backhaul_core.scenario.derived import derived_path_fields
from backhaul_core.scenario.design_variables import (
    PLACEMENT,
    design_values,
    size_limits,
    variables_in_use,
)
from backhaul_core.scenario.serialise import scenario_fields
from backhaul_core.search.goals import passes
from backhaul_core.search.solver import EQUAL_CAPACITY, MAX_RELAYS, Solver
from backhaul_core.search.space import at_ceiling, read_locks, within_limits

EQUAL_MARGIN_DB = 0.02


@dataclass(frozen=True)
class Optimum:
    """The result of `optimise`. docs/reference.md defines every attribute.

    Attributes
    ----------
    scenario : Scenario
        The best ready design, or the closest to ready.
    result : Evaluation
        Its evaluation by the exact method.
    proven : bool
        False if the search stopped at its iteration limit.
    capacity_ceiling : float or None
        An upper bound for every ready design on the grid. [bit/s/Hz]
    longest : dict of int to Scenario or None
        The design with the maximum range, by number of relays.
    fewest : Scenario or None
        A ready design with the fewest relays.
    """

    scenario: Scenario
    result: Evaluation
    locked: frozenset[str]
    proven: bool
    capacity_ceiling: float | None
    longest: dict[int, Scenario | None]
    fewest: Scenario | None

    @property
    def shortfall_db(self) -> float:
        """The dB that the design lacks to meet the outage target, or 0."""
        return 0.0 if self.result.outage_met else max(-self.result.margin_db, 0.0)

    @property
    def ceiling_binds(self) -> bool:
        """Whether the design is held down by the aircraft's ceiling."""
        return at_ceiling(self.scenario, self.locked)

    @property
    def reach_km(self) -> float | None:
        """The longest distance that this many relays span, or None if they span none."""
        longest = self.longest[self.scenario.path.relays]
        return None if longest is None else longest.path.distance_km

    @property
    def fewest_relays(self) -> int | None:
        """The fewest relays that span the distance, or None if ten do not."""
        return None if self.fewest is None else self.fewest.path.relays

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON of `backhaul optimise --json`."""
        return {
            "scenario": scenario_fields(self.scenario),
            "result": self.result.to_dict(),
            "locked": sorted(self.locked),
            "proven": self.proven,
            "capacity_ceiling": self.capacity_ceiling,
            "ceiling_binds": self.ceiling_binds,
            "shortfall_db": self.shortfall_db,
            "reach_km": self.reach_km,
            "reach_km_by_relays": {
                str(relays): design and design.path.distance_km
                for relays, design in self.longest.items()
            },
            "fewest_relays": self.fewest_relays,
        }


def optimise(
    scenario: Scenario,
    locked: Iterable[str] = (),
    *,
    reach_of: Iterable[int] = (),
    progress: Progress = silent,
) -> Optimum:
    """Find the ready design with the highest mean capacity, or else the closest to ready.

    The orbit's diameter is not varied, so the bank and wind checks stay as they are.

    Parameters
    ----------
    scenario : Scenario
        The link. Its `search` group limits the element counts, the dishes and the UAV height,
        and so does the aircraft's ceiling.
    locked : iterable of str, optional
        Variables or groups to hold fixed, such as "path.uav_height_km" or "uplink.tx".
    reach_of : iterable of int, optional
        More relay counts, from 1 to 10, whose maximum range is wanted.
    progress : callable, optional
        Called with the fraction done, from 0 to 1, and a description of the stage.

    Returns
    -------
    Optimum
        The design, within 0.005 bit/s/Hz of the best on the search grid, and its evaluation.

    Raises
    ------
    ScenarioError
        If a lock is unknown, or the limits allow more than 5,000 different arrays.

    References
    ----------
    .. [1] M. T. Dabiri, M. O. Hasna, N. Zorba and T. Khattab, "Enabling Long mmWave Aerial Backhaul
       Links via Fixed-Wing UAVs: Performance and Design", arXiv:2203.08282, eq. 10.
    """
    locks, relays = read_locks(locked), scenario.path.relays
    counts = sorted({relays, *map(_read_relays, reach_of)})
    solver = Solver(scenario, locks)
    solver.prepare(relays, part_of(progress, 0.0, 0.3))
    searched = solver.max_capacity(relays, part_of(progress, 0.3, 0.6))
    nearest = searched.best or solver.closest(part_of(progress, 0.6, 0.7)).best
    longest: dict[int, Scenario | None] = {}
    for done, count in enumerate(counts):
        start, end = (0.7 + 0.25 * part / len(counts) for part in (done, done + 1))
        longest[count] = solver.longest(count, part_of(progress, start, end))

    # Only a search that ran out of work can end with no design at all.
    designs = [] if nearest is None else [with_present_counts(nearest.scenario, scenario)]
    # These may lie between the grid's points, or within the tolerance above them.
    if within_limits(scenario, locks) or not designs:
        designs.append(scenario)
    designs += _shortened(longest[relays], scenario)
    best, result = max(((each, evaluate(each)) for each in designs), key=_merit)

    progress(0.95, "Counting the relays needed")
    passing = best if passes(result.checks) else None
    fewest = _fewest(solver, passing, relays)
    for spanning in filter(None, (fewest, passing)):
        count, known = spanning.path.relays, longest.get(spanning.path.relays, spanning)
        is_farther = known is None or known.path.distance_km < scenario.path.distance_km
        if is_farther and not derived_path_fields(scenario.site):
            longest[count] = spanning

    ceiling = max(searched.ceiling, result.mean_capacity) if passing else None
    return Optimum(best, result, locks, solver.finished, ceiling, longest, fewest)


def _read_relays(count: object) -> int:
    try:
        return int(PARAMETERS["path.relays"].read(count))
    except ScenarioError as error:
        raise ScenarioError(f"each of reach_of {error}") from None


def _shortened(longest: Scenario | None, scenario: Scenario) -> list[Scenario]:
    """Return the design of the reach over the scenario's own distance, if its orbits fit that."""
    if longest is None or longest.path.centres_km[-1] > scenario.path.distance_km:
        return []
    return [
        scenario.replace(design_values(longest) | {"path.distance_km": scenario.path.distance_km})
    ]


def with_present_counts(design: Scenario, present: Scenario) -> Scenario:
    """Return the design with each count that makes no difference back at its present value."""
    found = evaluate(design)
    for key in variables_in_use(design):
        if key in PLACEMENT or design.value(key) == present.value(key):
            continue
        fewest, most = size_limits(design, key)
        trial = design.replace({key: min(max(present.value(key), fewest), most)})
        result = evaluate(trial)
        if (
            result.checks == found.checks
            and result.mean_capacity >= found.mean_capacity - EQUAL_CAPACITY
            and result.margin_in_higher_rain_db >= found.margin_in_higher_rain_db - EQUAL_MARGIN_DB
            and result.min_rate_mbit_s
            >= min(found.min_rate_mbit_s, design.requirements.rate_mbit_s)
        ):
            design = trial
    return design


def _merit(evaluated: tuple[Scenario, Evaluation]) -> tuple[float, ...]:
    scenario, result = evaluated
    margin_db = result.margin_in_higher_rain_db
    if passes(result.checks):
        return 2, round(result.mean_capacity, 5), margin_db
    if passes(result.checks, but=("rate",)):
        return 1, result.min_rate_mbit_s
    return 0, result.checks["separation"], -round(altitude_deficit_km(scenario), 6), margin_db


def _fewest(solver: Solver, passing: Scenario | None, relays: int) -> Scenario | None:
    for count in range(1, MAX_RELAYS + 1):
        design = passing if count == relays else solver.any_passing(count)
        if design is not None:
            return design
    return None
