"""Single changes that make a design ready. None touches a requirement, a limit or the weather."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, product

import numpy as np

from backhaul_core.analysis.min_altitude import required_masts_m
from backhaul_core.analysis.region import feasible_region
from backhaul_core.analysis.sweeps import margin_in_higher_rain_db, summarise
from backhaul_core.physics.numerics import round_step
from backhaul_core.pointing import DEFAULT_METHOD, MethodLike, method_of
from backhaul_core.pointing.method import CLOSED_FORMS
from backhaul_core.progress import Progress, silent
from backhaul_core.scenario.design_variables import antenna_size, size_limits, variables_in_use
from backhaul_core.scenario.editing import (
    CENTRE,
    DIAMETER,
    FREQUENCY,
    HEIGHT,
    LINKED_ANTENNAS,
    RELAYS,
    SPACING,
    range_now,
)
from backhaul_core.scenario.model import PARAMETERS, Scenario
from backhaul_core.scenario.planning import BANDS_GHZ, min_diameter_km
from backhaul_core.search.offer import Offer, changed_values, needs_other_radios
from backhaul_core.search.reach import ARRAYS
from backhaul_core.search.solver import MAX_RELAYS, Solver, Tolerances
from backhaul_core.search.space import read_locks
from backhaul_core.units import metres

MAX_FIXES = 3
ROUND_HEIGHT_M = 50
TRIED_RANKS = frozenset({0, 1, 2, 3, 4, 6, 8, 11, 15, 20, 27, 36, 48, 64, 96, 128, 192, 256})
"""Of many values, the nearest are all tried, and then ever fewer."""
REPLACING = Tolerances(max_work=20_000)
DB_PER_BIT = 3.0
# A move's size is its relative change, which is seldom above 1. These moves come after those.
REPLACING_SIZE, BAND_SIZE, RELAY_SIZE = 2.0, 3.0, 4.0
_LINK = frozenset({"outage", "margin", "rate"})
_POSITION = _LINK | {"line_of_sight", "height_margin"}
_SIDES = (("nx",), ("ny",), ("nx", "ny"), ("diameter_m",))
_ARRAY_GROUPS = {
    "UAV": LINKED_ANTENNAS["uav"],
    "crosslink": LINKED_ANTENNAS["crosslink"],
    "all UAV": LINKED_ANTENNAS["uav"] + LINKED_ANTENNAS["crosslink"],
    "ground": LINKED_ANTENNAS["ground"],
}


@dataclass(frozen=True)
class _Move:
    size: float
    text: str
    changes: dict[str, float]


def find_fixes(
    scenario: Scenario,
    method: MethodLike = DEFAULT_METHOD,
    *,
    locked: Iterable[str] = (),
    progress: Progress = silent,
) -> list[Offer]:
    """Find up to three single changes, each of which makes a design ready.

    Parameters
    ----------
    scenario : Scenario
        The design.
    method : str or Method, default "exact"
        Fixes are checked by the exact method, and also by this one if it is a closed form.
    locked : iterable of str, optional
        Variables or groups that no fix may change, as for `optimise`.
    progress : callable, optional
        Called before each trial with the fraction done, from 0 to 1, and a description.

    Returns
    -------
    list of Offer
        The smallest change first: an antenna size, the altitude, the orbit, a mast, the band, or
        another relay. It is empty if the design is ready, or if no single change is enough.

    See Also
    --------
    plan

    Examples
    --------
    >>> find_fixes(Scenario(flight={"ceiling_km": 2.8}))[0].changes
    {'path.uav_height_km': 2.8}
    """
    locks = read_locks(locked)
    methods = [DEFAULT_METHOD, *[method] * (method_of(method).name in CLOSED_FORMS)]
    failing = {
        name
        for each in methods
        for name, holds in summarise(scenario, each).checks.items()
        if not holds
    }

    def is_fix(move: _Move) -> bool:
        pause()
        changed = scenario.replace(move.changes)
        return locks.isdisjoint(move.changes) and all(summarise(changed, m).ready for m in methods)

    def pause() -> None:
        progress(0.0, "Looking for fixes")

    def first_fix(moves: Iterable[_Move], can_fix: Iterable[str]) -> list[_Move]:
        return [*islice(filter(is_fix, moves), 1)] if failing and failing <= {*can_fix} else []

    position = first_fix(_masts(scenario), _POSITION)
    position += first_fix(_altitudes(scenario), {*_POSITION, "ceiling"})
    position += first_fix(_centres(scenario), _POSITION)
    position += first_fix(_spacings(scenario), {*_POSITION, "separation"})
    found = position + first_fix(_diameters(scenario), {*_POSITION, "separation", "bank"})
    found += first_fix(_arrays(scenario, pause), _LINK)
    relays, placing = scenario.path.relays, {*_POSITION, "ceiling", "separation"}
    for moves, can_fix in (
        (() if position else _replaced(scenario, relays, locks, progress), placing),
        (_bands(scenario), _LINK),
        (_replaced(scenario, relays + 1, locks, progress), placing),
    ):
        if len(found) < MAX_FIXES:
            found += first_fix(moves, can_fix)
    found.sort(key=lambda move: move.size)
    return [Offer(move.text, move.changes) for move in found[:MAX_FIXES]]


def _nearest(now: float, values: Iterable[float]) -> list[float]:
    ranked = sorted({round(value, 9) for value in values} - {now}, key=lambda v: (abs(v - now), v))
    return [
        value for rank, value in enumerate(ranked) if rank in TRIED_RANKS or value == ranked[-1]
    ]


def _altitudes(scenario: Scenario) -> Iterator[_Move]:
    now_km, ceiling_km = scenario.path.uav_height_km, scenario.flight.ceiling_km
    heights_km = np.union1d(np.arange(1, math.floor(ceiling_km * 100) + 1) / 100, ceiling_km)
    centre_km = min(scenario.path.orbit_centre_km, scenario.path.free_span_km)
    region = feasible_region(scenario, orbit_centre_km=centre_km, uav_height_km=heights_km)
    ready_km = heights_km[region.ready[:, 0]].tolist()
    round_km = [km for km in ready_km if round(km * 1000) % ROUND_HEIGHT_M == 0 or km == ceiling_km]
    for km in _nearest(now_km, round_km) + _nearest(now_km, ready_km):
        text = f"{'Climb' if km > now_km else 'Descend'} to {metres(km)}"
        yield _Move(abs(km - now_km) / max(km, now_km), text, {HEIGHT: km})


def _masts(scenario: Scenario) -> Iterator[_Move]:
    if masts_m := required_masts_m(scenario):
        raised = " and ".join(f"the {end}'s mast to {m} m" for end, m in masts_m.items())
        changes = {f"site.{end}.mast_m": float(m) for end, m in masts_m.items()}
        size = max(1 - scenario.value(key) / m for key, m in changes.items())
        yield _Move(size, f"Raise {raised}", changes)


def _steps_km(low_km: float, high_km: float) -> list[float]:
    step_km = round_step(max(high_km, 0.1) / 400)
    step_km = max(step_km, 0.1) if high_km > 3 else step_km
    steps_km = np.round(np.arange(math.ceil(high_km / step_km) + 1) * step_km, 9)
    return list(steps_km[(steps_km >= low_km) & (steps_km <= high_km)].tolist())


def _centres(scenario: Scenario) -> Iterator[_Move]:
    path, centres_km = scenario.path, _steps_km(0.0, scenario.path.free_span_km)
    region = feasible_region(scenario, orbit_centre_km=centres_km, uav_height_km=path.uav_height_km)
    orbit = "orbit" if path.relays == 1 else "first orbit"
    for km in _nearest(path.orbit_centre_km, region.orbit_centre_km[region.ready[0]].tolist()):
        size = 2 * abs(km - path.orbit_centre_km) / max(path.free_span_km, km)
        yield _Move(size, f"Centre the {orbit} at {km:g} km", {CENTRE: km})


def _spacings(scenario: Scenario) -> Iterator[_Move]:
    now_km, allowed = scenario.path.relay_spacing_km, range_now(scenario, SPACING)
    steps_km = _steps_km(allowed.low, allowed.high) if scenario.path.relays > 1 else []
    for km in _nearest(now_km, filter(scenario.geometry.is_separated, steps_km)):
        yield _Move(
            abs(km - now_km) / max(km, now_km), f"Space the relays {km:g} km apart", {SPACING: km}
        )


def _diameters(scenario: Scenario) -> Iterator[_Move]:
    now_km, tightest_km = scenario.path.orbit_diameter_km, min_diameter_km(scenario)
    tighter_km = np.linspace(tightest_km, max(now_km, tightest_km), 8).round(1).tolist()
    for km in _nearest(now_km, (km for km in tighter_km if km < now_km or km == tightest_km)):
        text = f"{'Widen' if km > now_km else 'Tighten'} the orbit to a diameter of {km:g} km"
        yield _Move(abs(km - now_km) / max(km, now_km), text, {DIAMETER: km})


def _arrays(scenario: Scenario, pause: Callable[[], None]) -> Iterator[_Move]:
    """Shrink or grow each group of arrays or dishes for as long as that helps."""
    moves = []
    for (group, antennas), fields, sign in product(_ARRAY_GROUPS.items(), _SIDES, (-1, 1)):
        keys = list(map(".".join, product(antennas, fields)))
        if not set(keys) <= set(variables_in_use(scenario)):
            continue
        now, best_db, misses = {key: scenario.value(key) for key in keys}, _excess_db(scenario), 0
        for size in _further_sizes(scenario, now, sign):
            pause()
            changes = {key: size for key, old in now.items() if sign * (size - old) > 0}
            changed = scenario.replace(changes)
            excess_db = _excess_db(changed)
            best_db, misses = max(best_db, excess_db), (misses + 1) * (excess_db <= best_db)
            if excess_db >= 0:
                step = max(abs(size - now[key]) / max(size, now[key]) for key in changes)
                text = _array_text(changed, group, antennas, fields, size)
                moves.append(_Move(step * (1 + 0.1 * len(now)), text, changes))
            if excess_db >= 0 or misses == 2:
                break
    yield from sorted(moves, key=lambda move: move.size)


def _further_sizes(scenario: Scenario, now: dict[str, float], sign: int) -> Iterator[float]:
    """Yield ever smaller counts or diameters, or ever larger ones up to the search's limit."""
    key = next(iter(now))
    unit, largest = 1 if PARAMETERS[key].whole else 0.01, size_limits(scenario, key)[1]
    count = round((max if sign < 0 else min)(now.values()) / unit)
    while (count := count + sign * max(count // 12, 1)) >= 1 and (
        sign < 0 or count * unit <= largest + 1e-9
    ):
        yield round(count * unit, 2)


def _array_text(
    changed: Scenario, group: str, antennas: tuple[str, ...], fields: tuple[str, ...], count: float
) -> str:
    if fields == ("diameter_m",):
        return f"Use {count:g} m {group.removeprefix('all ')} dishes" + " on all hops" * (
            group == "all UAV"
        )
    sizes = {" × ".join(map(str, antenna_size(changed.beam(each)).values())) for each in antennas}
    if len(sizes) == 1:
        return f"Use {sizes.pop()} {group.removeprefix('all ')} arrays" + " on all hops" * (
            group == "all UAV"
        )
    return f"Give {group} arrays {count} elements in {' and '.join(each[-1] for each in fields)}"


def _excess_db(scenario: Scenario) -> float:
    """Return about how many dB the link has over both its required margin and its rate."""
    required = scenario.requirements
    margin_db = margin_in_higher_rain_db(scenario) - required.margin_db
    if not required.rate_mbit_s or scenario.radio.modem:
        return margin_db
    spare_mbit_s = summarise(scenario).min_rate_mbit_s - required.rate_mbit_s
    return min(margin_db, DB_PER_BIT * spare_mbit_s / scenario.radio.bandwidth_mhz)


def _bands(scenario: Scenario) -> Iterator[_Move]:
    for ghz in _nearest(scenario.radio.frequency_ghz, BANDS_GHZ):
        radios = "radios like these for " * needs_other_radios(scenario, ghz)
        yield _Move(BAND_SIZE, f"Use {radios}{ghz:g} GHz", {FREQUENCY: ghz})


def _replaced(
    scenario: Scenario, relays: int, locked: frozenset[str], progress: Progress
) -> Iterator[_Move]:
    """Place this many relays afresh, with the present arrays."""
    if relays > MAX_RELAYS or not (scenario.radio.rate.is_convex or scenario.radio.modem):
        return
    solver = Solver(scenario, locked | ARRAYS, REPLACING)
    if (design := solver.any_passing(relays, progress)) is None:
        return
    path, changes = design.path, changed_values(scenario, design)
    centres = ", ".join(f"{km:.4g}" for km in path.centres_km)
    where = f"{centres} km" if relays < 4 else f"{path.relay_spacing_km:g} km apart"
    if RELAYS in changes:
        yield _Move(RELAY_SIZE, f"Add a relay: {relays} at {metres(path.uav_height_km)}", changes)
    else:
        text = f"Move the orbit{'s' * (relays > 1)} to {where}, at {metres(path.uav_height_km)}"
        yield _Move(REPLACING_SIZE, text, changes)
