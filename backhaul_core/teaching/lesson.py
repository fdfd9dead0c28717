"""What a lesson is made of."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from backhaul_core.scenario import PARAMETERS, Scenario
from backhaul_core.sweeps import glance


@dataclass(frozen=True)
class Question:
    """Something to predict. `engine_answer` computes the index of the right choice."""

    text: str
    choices: tuple[str, ...]
    engine_answer: Callable[[Scenario], int]
    explanation: str


@dataclass(frozen=True)
class Challenge:
    """A feasible design with this capacity, and with these fields at least at these values."""

    least_capacity: float
    at_least: dict[str, float]

    def steps(self, scenario: Scenario) -> list[tuple[str, bool]]:
        """Return each condition in words, and whether it holds."""
        seen = glance(scenario)
        fault = "outage is over its target" if seen.in_sight else "the UAV is too low to be seen"
        steps = [
            ("The design is feasible" + f" (now {fault})" * (not seen.feasible), seen.feasible)
        ]
        if self.least_capacity:
            text = f"It carries {self.least_capacity:g} bit/s/Hz or more"
            steps.append((text, round(seen.mean_capacity, 2) >= self.least_capacity))
        for key, least in self.at_least.items():
            text = f"{PARAMETERS[key].label} is {PARAMETERS[key].with_unit(least)} or more"
            steps.append((text, scenario.value(key) >= least))
        return steps


@dataclass(frozen=True)
class Lesson:
    """Texts name their numbers in braces, and `facts` computes those from the first scenario.

    `sliders` are fields by dotted name; like antennas move together. `charts` are names in
    callbacks/lesson_charts.py, or `player` for the orbit's animation.
    """

    tab: str
    title: str
    text: str
    formula: str
    scenario: Scenario
    sliders: tuple[str, ...]
    charts: tuple[str, ...]
    facts: Callable[[Scenario], dict[str, object]]
    question: Question
    challenge: Challenge

    @cached_property
    def answer(self) -> int:
        """The right choice, as the engine finds it."""
        return self.question.engine_answer(self.scenario)

    def worded(self, text: str) -> str:
        """Return one of the lesson's texts with its numbers."""
        return text.format(**self._numbers)

    @cached_property
    def _numbers(self) -> dict[str, object]:
        return self.facts(self.scenario)
