"""What the user can say about terrain files, and the error that asks for it."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from backhaul_core.errors import ScenarioError, quoted

METRES = {"km": 1000.0, "m": 1.0, "mi": 1609.344, "nmi": 1852.0, "ft": 0.3048}
UNIT_WORDS = {
    "km": r"km|kilomet(?:re|er)s?",
    "m": r"m|met(?:re|er)s?|masl|mamsl",
    "mi": r"mi|miles?",
    "nmi": r"nmi?|nautical miles?",
    "ft": r"ft|feet|foot",
}
ROLES = ("distance", "ground", "cover", "surface", "latitude", "longitude")
UNITS = {
    "distance_unit": ("km", "m", "mi", "nmi", "ft"),
    "height_unit": ("m", "ft", "km"),
    "cover_unit": ("m", "ft", "km"),
}
MAX_COLUMNS, MAX_COVERS = 1000, 8

Columns = str | Mapping[str, int | Iterable[int]]


class AmbiguousError(ScenarioError):
    """A file can be read in more than one way. `answers` has an example for each choice needed."""

    def __init__(self, question: str, **answers: str) -> None:
        self.question, self.answers = question, answers
        flags = (f"--{name.replace('_', '-')} {value}".strip() for name, value in answers.items())
        super().__init__(f"{question}. Settle it with {' '.join(flags)}")

    def in_file(self, name: str) -> "AmbiguousError":
        """Return the same error, led by a file's name."""
        return AmbiguousError(f"{name}: {self.question}", **self.answers)


@dataclass(frozen=True)
class TerrainChoices:
    """Whatever is empty is decided from the file, if that is certain."""

    columns: tuple[tuple[str, int], ...] = ()
    """Roles with their columns, counted from 1."""
    distance_unit: str = ""
    height_unit: str = ""
    cover_unit: str = ""
    void_is_sea: bool = False
    layer: str = ""
    crs: str = ""
    crop: bool = False


def read_choices(columns: Columns | None = None, **given: object) -> TerrainChoices:
    """Return the choices from what the user typed. Raises `ScenarioError`."""
    texts = {name: str(given.get(name) or "").strip()[:200] for name in (*UNITS, "layer", "crs")}
    for name, allowed in UNITS.items():
        units = (unit for unit in allowed if re.fullmatch(UNIT_WORDS[unit], texts[name].lower()))
        if (unit := next(units, "")) == "" and texts[name]:
            raise ScenarioError(
                f"the {name.replace('_', ' ')} must be one of {', '.join(allowed)}, "
                f"not {quoted(texts[name])}"
            )
        texts[name] = unit
    if texts["crs"] and not re.fullmatch(r"(EPSG:)?\d{4,6}", texts["crs"], re.I | re.A):
        raise ScenarioError(
            f"the coordinate system must be a code such as EPSG:32632, not {quoted(texts['crs'])}"
        )
    return TerrainChoices(
        _read_columns(columns or ""),
        void_is_sea=bool(given.get("void_is_sea")),
        crop=bool(given.get("crop")),
        **texts,
    )


def _read_columns(columns: Columns) -> tuple[tuple[str, int], ...]:
    if not isinstance(columns, str):
        listed = {role: at if isinstance(at, Iterable) else [at] for role, at in columns.items()}
        columns = ",".join(f"{role}={at}" for role, some in listed.items() for at in some)
    pairs = []
    for item in filter(None, "".join(columns.lower().split()).split(",")):
        role, _, number = item.partition("=")
        if role not in ROLES or not re.fullmatch("[1-9][0-9]{0,2}", number):
            raise ScenarioError(
                f"a column must be ROLE=N, where N counts from 1 and ROLE is one of "
                f"{', '.join(ROLES)}, not {quoted(item)}"
            )
        pairs.append((role, int(number)))
    return tuple(pairs)
