"""What reading terrain files gives."""

from dataclasses import dataclass, field
from typing import Any

from backhaul_core.terrain.data import Terrain


@dataclass(frozen=True)
class TerrainFile:
    """Terrain, a sentence on how it was read, and what its file says of the two sites."""

    terrain: Terrain
    reading: str
    stations: dict[str, dict[str, Any]] = field(default_factory=dict)


@dataclass
class Preview:
    """What the reader has seen so far. It is filled in even if the reading then fails."""

    kind: str = ""
    """`table` or `grid`, once that is known."""
    titles: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    roles: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    """Each column's unit or, for a grid, that of its heights."""
    hemispheres: list[int] = field(default_factory=list)
    """The columns, counted from 0, whose letters give the latitude or the longitude its sign."""
    layers: list[str] = field(default_factory=list)
    has_voids: bool = False
    can_crop: bool = False
    ends: list[list[float]] = field(default_factory=list)
    """Of a path that gives the sites, but no ground."""
