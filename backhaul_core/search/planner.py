"""The fewest aircraft that are ready, their best design, and what would need fewer."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from typing import Any

from backhaul_core.analysis.evaluation import Evaluation, evaluate
from backhaul_core.analysis.flight_log.orbit_errors import errors_on_this_orbit
from backhaul_core.analysis.sweeps import summarise
from backhaul_core.errors import ScenarioError
from backhaul_core.progress import Progress, part_of, silent
from backhaul_core.scenario.design_variables import design_values
from backhaul_core.scenario.editing import DIAMETER, FREQUENCY
from backhaul_core.scenario.model import PARAMETERS, Scenario
from backhaul_core.scenario.planning import BANDS_GHZ, min_diameter_km, with_flyable_orbit
from backhaul_core.scenario.serialise import scenario_fields
from backhaul_core.search.easing import easings
from backhaul_core.search.offer import Offer, changed_values, count_of_aircraft, needs_other_radios
from backhaul_core.search.optimum import with_present_counts
from backhaul_core.search.solver import MAX_RELAYS, Solver, Tolerances
from backhaul_core.search.space import at_ceiling, read_locks, within_limits

ALTERNATIVE_TOLERANCES = Tolerances(max_work=60_000)
REPLANS = 5


@dataclass(frozen=True)
class Plan:
    """The result of `plan`.

    Attributes
    ----------
    scenario : Scenario
        The best ready design with the fewest relays. If there is none, it is the design of the
        first of `easings`, or else the scenario as given.
    result : Evaluation
        Its evaluation by the exact method. `result.ready` tells whether there is a plan.
    alternatives : tuple of Offer
        Other bands, or a tighter orbit, that need fewer aircraft. The fewest come first.
    easings : tuple of Offer
        If there is no plan: each a requirement to ease, by how much, and the design for that.
    proven : bool
        False if a search stopped at its iteration limit, so that a better plan may exist.
    ceiling_binds : bool
        Whether the aircraft's ceiling holds the design down.

    The changes of every offer apply to `scenario`.
    """

    scenario: Scenario
    result: Evaluation
    alternatives: tuple[Offer, ...]
    easings: tuple[Offer, ...]
    proven: bool
    ceiling_binds: bool

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON of `backhaul plan --json`."""
        return {
            "scenario": scenario_fields(self.scenario),
            "result": self.result.to_dict(),
            "alternatives": list(map(asdict, self.alternatives)),
            "easings": list(map(asdict, self.easings)),
            "proven": self.proven,
            "ceiling_binds": self.ceiling_binds,
        }


def plan(
    scenario: Scenario,
    locked: Iterable[str] = (),
    *,
    bands_ghz: Iterable[float] = BANDS_GHZ,
    progress: Progress = silent,
) -> Plan:
    """Find the fewest aircraft that are ready at the scenario's frequency, and their best design.

    It varies what `optimise` does, and the number of relays. It widens the orbit only if the bank
    limit requires that. The scenario's requirements are taken as they are: see `with_safe_values`.

    Parameters
    ----------
    scenario : Scenario
        The sites, requirements, aircraft, radio and weather.
    locked : iterable of str, optional
        Variables or groups to hold fixed, as for `optimise`.
    bands_ghz : iterable of float, default (28, 38, 60, 73, 83)
        Other frequencies to try, for alternatives with fewer aircraft. [GHz]
    progress : callable, optional
        Called with the fraction done, from 0 to 1, and a description of the stage.

    Returns
    -------
    Plan

    Raises
    ------
    ScenarioError
        If a lock or a band is invalid, or the limits allow more than 5,000 different arrays.

    See Also
    --------
    find_fixes, optimise

    Examples
    --------
    >>> found = plan(Scenario(path={"distance_km": 40}))
    >>> found.scenario.path.relays, found.result.ready
    (2, True)
    """
    locks, bands = read_locks(locked), sorted(set(map(_read_band, bands_ghz)))
    start = with_flyable_orbit(scenario)
    solver = Solver(start, locks)
    design = _best_of_fewest(solver, start, locks, part_of(progress, 0.0, 0.7))
    # Errors from a flight log depend on the orbit, so the plan must also hold with its own.
    hardest, last_solver = start, solver
    for _ in range(REPLANS):
        errors = errors_on_this_orbit(design) if design else {}
        if design is None or not errors or summarise(design.replace(errors)).ready:
            break
        hardest = hardest.replace(
            {key: max(deg, hardest.value(key)) for key, deg in errors.items()}
        )
        last_solver = Solver(hardest, locks)
        design = _best_of_fewest(last_solver, hardest, locks, part_of(progress, 0.7, 0.7))
        design = design and start.replace(plan_changes(design))
    relays = MAX_RELAYS + 1 if design is None else design.path.relays
    others = [*_alternatives(solver, start, bands, relays, part_of(progress, 0.7, 0.85))]
    others.sort(key=lambda other: other[1].path.relays)
    eased = [] if design else easings(last_solver, scenario, part_of(progress, 0.85, 1.0))
    binds = design is not None and at_ceiling(design, locks)
    design = design or (scenario.replace(plan_changes(eased[0][1])) if eased else scenario)
    alternatives, easing_offers = (
        tuple(
            Offer(text, changed_values(design, other) | plan_changes(other))
            for text, other in pairs
        )
        for pairs in (others, eased)
    )
    return Plan(design, evaluate(design), alternatives, easing_offers, last_solver.finished, binds)


def plan_changes(design: Scenario) -> dict[str, float]:
    """Return what a plan sets, so that it can be laid over the scenario that it was made for."""
    return design_values(design) | {DIAMETER: design.path.orbit_diameter_km}


def _read_band(ghz: object) -> float:
    try:
        return PARAMETERS[FREQUENCY].read(ghz)
    except ScenarioError as error:
        raise ScenarioError(f"a band {error}") from None


def _best_of_fewest(
    solver: Solver, start: Scenario, locked: frozenset[str], progress: Progress
) -> Scenario | None:
    if not solver.can_be_ready():
        return None
    present = summarise(start)
    for relays in range(1, MAX_RELAYS + 1):
        # How many counts it will take is not known, so each gets half of what is left.
        step = part_of(progress, 1 - 0.5 ** (relays - 1), 1 - 0.5**relays)
        solver.prepare(relays, part_of(step, 0.0, 0.5))
        found = solver.max_capacity(
            relays, _named(step, f"Trying {count_of_aircraft(relays)}")
        ).best
        # The present design may lie between the grid's points, or outside the search limits.
        is_present_ready = present.ready and relays == start.path.relays
        if found is None and is_present_ready:
            return start
        if found is not None:
            is_better = is_present_ready and present.mean_capacity > found.value
            if is_better and within_limits(start, locked):
                return start
            return with_present_counts(found.scenario, start)
    return None


def _named(progress: Progress, stage: str) -> Progress:
    return lambda share, _: progress(0.5 + share / 2, stage)


def _alternatives(
    solver: Solver, start: Scenario, bands_ghz: list[float], relays: int, progress: Progress
) -> Iterator[tuple[str, Scenario]]:

    def band_title(ghz: float) -> str:
        lead = "With radios like these for" if needs_other_radios(start, ghz) else "At"
        return f"{lead} {ghz:g} GHz"

    trials = {
        band_title(ghz): {FREQUENCY: ghz}
        for ghz in bands_ghz[::-1]
        if ghz != start.value(FREQUENCY)
    }
    # The tightest orbit would be flown at the bank limit, with nothing left for gusts.
    if (tight_km := round(2 * min_diameter_km(start), 1)) < start.value(DIAMETER):
        trials[f"With an orbit diameter of {tight_km:g} km"] = {DIAMETER: tight_km}
    for done, (lead, changes) in enumerate(trials.items()):
        step = _named(
            part_of(progress, done / len(trials), (done + 1) / len(trials)), "Trying alternatives"
        )
        other = solver.varied(changes, ALTERNATIVE_TOLERANCES)
        if design := other.fewest_ready(range(1, relays), step):
            yield f"{lead}, {count_of_aircraft(design.path.relays)}", design
