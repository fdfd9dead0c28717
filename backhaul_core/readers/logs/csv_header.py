"""Finds the columns of time and attitude in a CSV's header, and their units."""

import math
import re
from dataclasses import dataclass

from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.physics.attitude import AXES
from backhaul_core.scenario.parameter import plain_text

EXAMPLE = '"time_s, roll_deg, pitch_deg, yaw_deg"'
QUATERNION = ("q0", "q1", "q2", "q3")
_TIME_UNITS = {
    "s|secs?|seconds?": 1.0,
    "ms|msec|millis|milliseconds?": 1e-3,
    "us|μs|usec|micros|microseconds?": 1e-6,
    "ns|nsec|nanoseconds?": 1e-9,
}
_ANGLE_UNITS = {"°|deg|degs|degrees?": 1.0, "rad|rads|radians?": 180 / math.pi, "cd|cdeg": 0.01}
_NAMES = {
    "time": r"t|(elapsed |boot |flight |date ?)?time( ?stamp)?( boot| utc)?|elapsed|seconds",
    "roll": r"roll|phi|bank",
    "pitch": r"pitch|theta",
    "yaw": r"yaw|psi|heading|hdg",
    **{f"q{n}": rf"q ?({n}|{letter})" for n, letter in enumerate("wxyz")},
}
_FILLER = re.compile(r"att|attitude|ahrs|euler|angle|in")
_SECOND_CHOICE = re.compile(r"heading|hdg|bank")


@dataclass(frozen=True)
class Column:
    """Where a value stands, and what turns it into seconds or degrees: None if that is unknown."""

    index: int
    title: str
    scale: float | None


def columns_in(titles: list[str]) -> dict[str, list[Column]]:
    """Return the columns that could hold each of time, the angles and a quaternion's parts."""
    found: dict[str, list[Column]] = {}
    for index, title in enumerate(titles):
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title[:100]).replace("º", "°")
        words = re.findall(r"[^\W_]+|°|/", plain_text(spaced))
        for role, names in _NAMES.items():
            units = _TIME_UNITS if role == "time" else _ANGLE_UNITS
            scales = {
                word: scale
                for word in words
                for unit, scale in units.items()
                if re.fullmatch(unit, word)
            }
            rest = " ".join(w for w in words if w not in scales and not _FILLER.fullmatch(w))
            if re.fullmatch(names, rest or " ".join(words)):
                scale = next(iter(scales.values())) if len(scales) == 1 else None
                found.setdefault(role, []).append(Column(index, title, scale))
    return found


def attitude_roles(found: dict[str, list[Column]]) -> tuple[str, ...]:
    """Return the roles that together give an attitude, if the header has them all."""
    return next((roles for roles in (AXES, QUATERNION) if found.keys() >= set(roles)), ())


def only_column(role: str, found: dict[str, list[Column]], line: int) -> Column:
    """Return a role's column. Raises `ScenarioError` if there is none, or a choice."""
    if role not in found:
        raise ScenarioError(f"line {line} names no column of {role}. A header looks like {EXAMPLE}")
    columns = [each for each in found[role] if not _SECOND_CHOICE.search(each.title.lower())]
    columns = columns or found[role]
    columns = [each for each in columns if each.scale] or columns
    if len(columns) > 1:
        raise ScenarioError(
            f"line {line}: {quoted(columns[0].title)} and {quoted(columns[1].title)} could both be "
            f"the {role}. Rename one of them"
        )
    return columns[0]


def unclear_unit(role: str, column: Column, line: int) -> ScenarioError:
    """Return the error that asks for a column's unit."""
    units, example = ("s, ms or us", "time_s") if role == "time" else ("deg or rad", f"{role}_deg")
    return ScenarioError(
        f"line {line}: the unit of {quoted(column.title)} is unclear. "
        f'Name {units} in its title, as in "{example}"'
    )
