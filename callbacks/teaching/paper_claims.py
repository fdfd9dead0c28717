"""Each result that the paper quotes in its section IV, computed again."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

from backhaul_core.analysis.chain import END_TO_END
from backhaul_core.analysis.evaluation import evaluate
from backhaul_core.analysis.outage_text import format_outage
from backhaul_core.analysis.sweeps import length_sweep, orbit_sweep, summarise
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.editing import CENTRE, HEIGHT, LINKED_ANTENNAS, SPACING
from backhaul_core.search.optimum import optimise
from backhaul_core.search.reach import ARRAYS
from backhaul_core.search.solver import Solver
from layouts.teaching.paper_figures import SIDES, paper_design

PAPER_REACH_KM = 18.3


@dataclass(frozen=True)
class Claim:
    """What the paper says, and a function of "the arrays are square" that gives our result."""

    label: str
    subject: str
    paper: str
    compute: Callable[[bool], tuple[str, str]]


def _same(ours: str, paper: str) -> tuple[str, str]:
    return ours, "agrees" if ours == paper else "**differs**"


def _listed(counts: list[int]) -> str:
    return ", ".join(map(str, counts)) or "none"


def _capacity(
    label: str, subject: str, paper: float, nx: int, cross_nx: int = 0, **path: float
) -> Claim:
    def compute(square: bool) -> tuple[str, str]:
        ours = summarise(paper_design(square, nx, cross_nx, **path)).mean_capacity
        error = f"{ours - paper:+.2f}"
        return f"{ours:.2f}", error if abs(ours - paper) < 0.1 else f"**{error}**"

    return Claim(label, f"Capacity at {subject}", f"{paper}", compute)


def _meeting(centre_km: float, paper: str) -> Claim:
    def compute(square: bool) -> tuple[str, str]:
        met = [
            n
            for n in SIDES
            if summarise(paper_design(square, n, orbit_centre_km=centre_km)).feasible
        ]
        return _same(_listed(met), paper)

    subject = f"Feasible N at L_sc {centre_km} km" + " †" * (centre_km == 10)
    return Claim("xm3" if centre_km == 10 else "xf3", subject, paper, compute)


def _two_relays_feasible(crosslink_nx: int, paper: str) -> Claim:
    def compute(square: bool) -> tuple[str, str]:
        seen = summarise(paper_design(square, 12, crosslink_nx, relay_spacing_km=6.5))
        verdict, error = _same("yes" if seen.feasible else "no", paper)
        return f"{verdict}, {format_outage(seen.worst_outage)}", error

    return Claim("Ir1", "Whether that design is feasible", paper, compute)


def _best_ny(_: bool) -> tuple[str, str]:
    best = []
    for length_km in (10, 12):
        outages = {}
        for ny in range(6, 19):
            scenario = Scenario().replace(
                {f"{antenna}.ny": ny for antenna in LINKED_ANTENNAS["uav"]}
            )
            sweep = length_sweep(scenario)
            at = abs(sweep.uplink_length_km - length_km).argmin()
            outages[ny] = sweep.curves.outage[END_TO_END][at]
        best.append(min(outages, key=outages.__getitem__))
    return _same(" and ".join(map(str, best)), "18 and 18")


def _most_capacity(square: bool) -> tuple[str, str]:
    peak = {
        n: length_sweep(paper_design(square, n)).curves.capacity[END_TO_END].max() for n in SIDES
    }
    return _same(_listed(sorted(sorted(peak, key=peak.__getitem__)[-2:])), "16, 18")


def _largest_accepted(square: bool) -> tuple[str, str]:
    return _same(
        str(max(n for n in SIDES if length_sweep(paper_design(square, n)).accepted_km)), "14"
    )


def _centre_against_crossing(square: bool) -> tuple[str, str]:
    scenario = paper_design(square, 12).replace({"radio.outage_target": 0.5})
    centre_km = optimise(scenario, [*ARRAYS, HEIGHT]).scenario.value(CENTRE)
    crossing_km = length_sweep(scenario).crossing_km or 0.0
    return f"{centre_km:.1f} against {crossing_km:.1f} km", f"{centre_km - crossing_km:+.1f} km"


def _reach(square: bool) -> tuple[str, str]:
    longest = {n: Solver(paper_design(square, n), ARRAYS | {HEIGHT}).longest(1) for n in SIDES}
    reach_km, side = max((one.path.distance_km, n) for n, one in longest.items() if one)
    return f"{reach_km:.1f} km, N = {side}", f"**{reach_km - PAPER_REACH_KM:+.1f} km**"


def _limiting_in_turn(square: bool) -> tuple[str, str]:
    limits = orbit_sweep(paper_design(square, 12, 10)).curves.capacity_limit
    return _same(", ".join(hop for hop, _ in groupby(limits)), "downlink, crosslink, uplink")


def _closer_form(square: bool) -> tuple[str, str]:
    scenario = paper_design(square, 12, 10)
    exact = evaluate(scenario).mean_capacity
    errors = {
        name: abs(evaluate(scenario, name).mean_capacity - exact)
        for name in ("sectors", "rayleigh")
    }
    return _same(min(errors, key=errors.__getitem__), "sectors")


def _best_chain(square: bool) -> tuple[str, str]:
    designs = [
        paper_design(square, 12, n, relay_spacing_km=km / 2) for n in SIDES for km in range(10, 17)
    ]
    feasible = [design for design in designs if summarise(design).feasible]
    if not feasible:
        return _same("none is feasible", "")
    best = max(feasible, key=lambda design: summarise(design).mean_capacity)
    return _same(f"N = {best.crosslink.tx.nx}, {best.value(SPACING):g} km", "N = 10, 6.5 km")


CLAIMS = [
    _capacity("xm3", "L_sc 10 km, N = 8 †", 5.3, 8, orbit_centre_km=10),
    _capacity("xf3", "L_sc 12 km, N = 12 †", 6.6, 12),
    _meeting(10, "8"),
    _meeting(12, "6, 8, 10, 12"),
    Claim("xl3", "Best N_y at L_s 10 km and at 12 km", "18 and 18", _best_ny),
    Claim("ml3", "The two array sizes N with the highest capacity", "16, 18", _most_capacity),
    Claim("ml3", "Largest N that meets the target at some L_s", "14", _largest_accepted),
    Claim(
        "Remark 3",
        "Best L_sc against the L_s of equal hop capacities, N = 12",
        "very close",
        _centre_against_crossing,
    ),
    Claim("Text", "Reach of one relay", f"{PAPER_REACH_KM} km", _reach),
    Claim(
        "nc3",
        "Hops that limit capacity from 0° to 180°, crosslink N = 10",
        "downlink, crosslink, uplink",
        _limiting_in_turn,
    ),
    Claim("nc3", "The more accurate closed form for that capacity", "sectors", _closer_form),
    _capacity("Ir1", "L_uu 6.5 km, crosslink N = 10", 5.72, 12, 10, relay_spacing_km=6.5),
    _two_relays_feasible(10, "yes"),
    _capacity("Ir1", "L_uu 6.5 km, crosslink N = 12", 6.54, 12, 12, relay_spacing_km=6.5),
    _two_relays_feasible(12, "no"),
    Claim("Ir1", "Best crosslink N and L_uu, from 5 to 8 km", "N = 10, 6.5 km", _best_chain),
]


@lru_cache(maxsize=32)
def quoted_results(label: str) -> list[list[str]]:
    """Return what the paper quotes of a figure beside our result, under a header; or nothing."""
    rows = [
        [each.subject.removesuffix(" †"), each.paper, each.compute(True)[0]]
        for each in CLAIMS
        if each.label == label or (each.label, label) == ("Remark 3", "xc3")
    ]
    return [["", "Paper", "Ours"], *rows] if rows else []
