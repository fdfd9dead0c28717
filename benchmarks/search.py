"""The whole search beside the paper's own procedure (Remark 6), each in a new process."""

import itertools
import multiprocessing
import time
from collections.abc import Callable

import numpy as np

from backhaul_core import Scenario, feasible_region, length_sweep, optimise, plan, with_safe_values
from backhaul_core.scenario.editing import CENTRE, LINKED_ANTENNAS, SPACING
from benchmarks.report import heading, median_by_ratio, medians, row

ROUNDS, BUDGET = 11, 5
CENTRE_STEP_KM = 0.1
SPACINGS_KM = np.arange(4, 9.1, 0.5).tolist()
CASES = {
    "1 relay, 17 km": {},
    "2 relays, 25 km": {"path.relays": 2, "path.distance_km": 25},
}
PLAN = {"path.distance_km": 31, "radio.frequency_ghz": 38, "weather.rain_mm_h": 2}
PLAN_RELAYS, PLAN_BUDGET_S = 4, 15


def whole_search(scenario: Scenario) -> float:
    """Return the best capacity. The reach and the fewest relays are found as well."""
    return optimise(scenario).result.mean_capacity


def papers_procedure(scenario: Scenario) -> float:
    """Return the best capacity with N_y at its most, like hops alike, and the height as it is.

    For each N_x, the accepted interval of L_s narrows the centres that are tried. A chain repeats
    that for each crosslink N_x and spacing, as the paper's two tables do.
    """
    fewest, most = scenario.search.uav_elements
    counts, chain, best = range(fewest, most + 1), scenario.path.relays > 1, 0.0
    for nx, crosslink_nx, spacing_km in itertools.product(
        counts, counts if chain else [most], SPACINGS_KM if chain else [1.0]
    ):
        changes = {f"{antenna}.nx": nx for antenna in LINKED_ANTENNAS["uav"]}
        changes |= {f"{antenna}.nx": crosslink_nx for antenna in LINKED_ANTENNAS["crosslink"]}
        design = scenario.replace(changes | {SPACING: spacing_km, CENTRE: 0})
        path = design.path
        for lengths_km in length_sweep(design).accepted_km:
            first_km, last_km = np.sqrt(
                np.maximum(np.square(lengths_km) - path.uav_height_km**2, 0)
            )
            centres_km = np.arange(first_km, min(last_km, path.free_span_km), CENTRE_STEP_KM)
            region = feasible_region(
                design, orbit_centre_km=centres_km, uav_height_km=path.uav_height_km
            )
            best = max(best, float(region.mean_capacity[region.feasible].max(initial=0.0)))
    return best


def whole_plan(scenario: Scenario) -> float:
    """Return the relays of a plan. Its alternatives are found as well."""
    return plan(scenario).scenario.path.relays


def timed(work: Callable[[Scenario], float], scenario: Scenario) -> tuple[float, float]:
    """Return the seconds that the work takes, and its result."""
    start = time.perf_counter()
    capacity = work(scenario)
    return time.perf_counter() - start, capacity


def main() -> None:
    """Print times from cold, with their median ratio and the capacity that each reaches."""
    heading("The whole search, from cold", "the paper's procedure (Remark 6) on the same engine")
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for title, changes in CASES.items():
            scenario = Scenario().replace(changes)
            rounds = [
                [pool.apply(timed, (work, scenario)) for work in (whole_search, papers_procedure)]
                for _ in range(ROUNDS)
            ]
            ours_s, theirs_s = median_by_ratio([seconds for seconds, _ in each] for each in rounds)
            (_, ours), (_, theirs) = rounds[0]
            row(title, ours_s, theirs_s, "s", f"{BUDGET}", ours_s <= BUDGET * theirs_s)
            row("  capacity found", ours, theirs, "bit/s/Hz")

        heading("The planner, from cold", "the whole search for one relay on the default scenario")
        task = with_safe_values(Scenario(flight={"ceiling_km": 4})).replace(PLAN)
        works = (whole_plan, task), (whole_search, Scenario())
        rounds = [[pool.apply(timed, work) for work in works] for _ in range(ROUNDS)]
        plan_s, search_s = medians([seconds for seconds, _ in each] for each in rounds)
        relays = rounds[0][0][1]
        is_met = plan_s <= PLAN_BUDGET_S and relays == PLAN_RELAYS
        row(f"31 km in rain: {relays} relays", plan_s, search_s, "s", f"{PLAN_BUDGET_S} s", is_met)


if __name__ == "__main__":
    main()
