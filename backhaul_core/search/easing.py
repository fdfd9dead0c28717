"""When there is no plan: which requirement to ease, and by how much."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from backhaul_core.analysis.cautions import STRONG_WIND_SHARE
from backhaul_core.analysis.sweeps import summarise
from backhaul_core.physics.numerics import round_step
from backhaul_core.progress import Progress
from backhaul_core.scenario.editing import (
    CEILING,
    DIAMETER,
    MIN_ELEVATIONS,
    POWERS,
    RAIN,
    RETURN_POWERS,
)
from backhaul_core.scenario.model import PARAMETERS, Scenario
from backhaul_core.scenario.planning import MAX_SEARCH_HEIGHT, with_flyable_orbit
from backhaul_core.search.offer import count_of_aircraft
from backhaul_core.search.solver import MAX_RELAYS, Solver, Tolerances
from backhaul_core.units import metres

FIRST_FOUND = Tolerances(rough_capacity=1e3, max_work=8_000)
"""Any ready design will do, and a search that finds none soon counts as having none."""
ROUNDS = 7
MAX_EASINGS = 3
MAX_POWER_GAIN_DB = 40.0


@dataclass(frozen=True)
class _Requirement:
    """A number that can be eased from `now` as far as `limit`, in whole steps."""

    now: float
    limit: float
    step: float
    changes: Callable[[float], dict[str, float]]
    text: Callable[[float], str]

    @property
    def steps(self) -> int:
        """How many steps reach the limit."""
        return math.ceil(abs(self.limit - self.now) / self.step - 1e-9)

    def eased(self, steps: int) -> float:
        """Return the value after some steps."""
        if steps >= self.steps:
            return self.limit
        return round(self.now + math.copysign(steps * self.step, self.limit - self.now), 9)


def easings(solver: Solver, scenario: Scenario, progress: Progress) -> list[tuple[str, Scenario]]:
    """Return each requirement that alone gives a plan when eased, or else a set that does."""
    requirements = [each for each in _requirements(scenario) if each.steps]
    found: list[tuple[str, Scenario]] = []
    done = 0

    def step(_: float, __: str) -> None:
        progress(done / (len(requirements) + 1), "Looking for a requirement to ease")

    for each in requirements:
        if len(found) < MAX_EASINGS:
            found += _Easing(solver, scenario, [each], step).smallest()
        done += 1
    return found or _Easing(solver, scenario, requirements, step).smallest()


class _Easing:
    def __init__(
        self, solver: Solver, scenario: Scenario, eased: list[_Requirement], progress: Progress
    ) -> None:
        self._solver, self._scenario, self._eased, self._progress = (
            solver,
            scenario,
            eased,
            progress,
        )

    def smallest(self) -> list[tuple[str, Scenario]]:
        """Ease everything fully, and then take back as much as a ready design allows."""
        steps = [each.steps for each in self._eased]
        if (design := self._search(steps)) is None:
            return []
        # The last requirements are the hardest to ease, so they are taken back first.
        for index in reversed(range(len(steps))):
            too_few = 0
            for attempt in range(ROUNDS):
                steps[index] = self._fewest_steps_for(design, steps, index)
                if steps[index] <= too_few + (attempt > 0 or len(steps) == 1):
                    break
                trial = 0 if attempt == 0 and len(steps) > 1 else (too_few + steps[index]) // 2
                if better := self._search([*steps[:index], trial, *steps[index + 1 :]]):
                    design, steps[index] = better, trial
                else:
                    too_few = trial
        design = self._search(steps) or design
        texts = [each.text(each.eased(n)) for each, n in zip(self._eased, steps, strict=True) if n]
        *others, last = texts or ["use this design"]
        text = f"{', '.join(others)} and {last}" if others else last
        sentence = f"{text[0].upper()}{text[1:]}: {count_of_aircraft(design.path.relays)}"
        return [(sentence, with_flyable_orbit(design.replace(self._changes(steps))))]

    def _changes(self, steps: list[int]) -> dict[str, float]:
        changes: dict[str, float] = {}
        for each, count in zip(self._eased, steps, strict=True):
            changes |= each.changes(each.eased(count))
        return changes

    def _search(self, steps: list[int]) -> Scenario | None:
        changes = self._changes(steps)
        changes[DIAMETER] = with_flyable_orbit(self._scenario.replace(changes)).value(DIAMETER)
        counts = range(1, MAX_RELAYS + 1)
        return self._solver.varied(changes, FIRST_FOUND).fewest_ready(counts, self._progress)

    def _fewest_steps_for(self, design: Scenario, steps: list[int], index: int) -> int:
        def is_ready(count: int) -> bool:
            changes = self._changes([*steps[:index], count, *steps[index + 1 :]])
            return summarise(design.replace(changes)).ready

        return bisect_left(range(steps[index]), True, key=is_ready)


def _requirements(scenario: Scenario) -> Iterator[_Requirement]:
    """Yield what can be eased, beginning with what is the user's own choice."""

    def lowered(key: str, step: float, verb: str) -> _Requirement:
        now, with_unit = scenario.value(key), PARAMETERS[key].with_unit
        return _Requirement(
            now,
            0.0,
            step,
            lambda value: {key: value},
            lambda value: f"{verb} from {with_unit(now)} to {with_unit(value)}",
        )

    rate_step = round_step(max(scenario.requirements.rate_mbit_s, 1e-3) / 5000)
    yield lowered("requirements.rate_mbit_s", rate_step, "lower the required rate")
    yield lowered("requirements.margin_db", 0.1, "lower the link margin")
    yield lowered("requirements.height_margin_m", 10, "lower the height margin")
    if scenario.weather.rain_mm_h:
        yield lowered("requirements.rain_height_margin_m", 50, "lower the rain-height margin")

    ceiling_km, limit_km = scenario.flight.ceiling_km, scenario.search.max_uav_height_km
    top_km = min(ceiling_km, limit_km)
    yield _Requirement(
        top_km,
        PARAMETERS[CEILING].high,
        0.05,
        lambda km: {CEILING: max(km, ceiling_km), MAX_SEARCH_HEIGHT: max(km, limit_km)},
        lambda km: (
            f"raise the {'ceiling' if km > ceiling_km else 'maximum UAV height'} "
            f"from {metres(ceiling_km if km > ceiling_km else limit_km)} to {metres(km)}"
        ),
    )
    masks_deg = {key: scenario.value(key) for key in MIN_ELEVATIONS}
    yield _Requirement(
        max(masks_deg.values()),
        0.0,
        0.5,
        lambda deg: {key: min(now, deg) for key, now in masks_deg.items()},
        lambda deg: f"lower the minimum elevations to {deg:g}°",
    )
    yield lowered(
        RAIN, round_step(max(scenario.weather.rain_mm_h, 1e-3) / 200), "wait for the rain to ease"
    )
    if scenario.flight.wind_m_s >= scenario.flight.airspeed_m_s:
        flyable_m_s = math.floor(STRONG_WIND_SHARE * scenario.flight.airspeed_m_s)
        step_m_s = scenario.flight.wind_m_s - flyable_m_s
        yield lowered("flight.wind_m_s", step_m_s, "wait for the wind to ease")
    powers_w = {key: scenario.value(key) for key in POWERS + RETURN_POWERS if scenario.value(key)}
    room_db = 10 * math.log10(PARAMETERS[POWERS[0]].high / max(powers_w.values()))
    yield _Requirement(
        0.0,
        max(min(math.floor(room_db) - 1, MAX_POWER_GAIN_DB), 0.0),
        0.5,
        lambda db: {
            key: float(f"{w * 10 ** (db / 10):.3g}") if db else w for key, w in powers_w.items()
        },
        lambda db: f"raise every transmit power by {db:g} dB",
    )
