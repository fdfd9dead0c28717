"""Terrain as a scenario holds it: a profile along the path, or a grid of elevations."""

import base64
import binascii
import hashlib
import math
import zlib
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from propcache.api import cached_property
from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from backhaul_core.errors import ScenarioError, printable
from backhaul_core.typing import Floats

MAX_PROFILE_POINTS = 500_000
MAX_GRID_CELLS = 40_000_000
LOWEST_M, HIGHEST_M, HIGHEST_COVER_M = -500, 9000, 1000
NAME_CHARACTERS = 120
MAX_WKT_CHARACTERS = 100_000
MAX_CELL_INDEX = 1e9
MAX_CAUTIONS, CAUTION_CHARACTERS = 20, 500
COPERNICUS = "copernicus"
CREDITS = {
    COPERNICUS: "Terrain produced using Copernicus WorldDEM-30 © DLR e.V. 2010-2014 and © Airbus "
    "Defence and Space GmbH 2014-2018 provided under COPERNICUS by the European Union and ESA; "
    "all rights reserved."
}
_OPTIONAL_KEYS = ("cautions", "dataset", "credit")


@dataclass(frozen=True, eq=False)
class Terrain:
    """Terrains are equal when their digests are, so they are cheap as cache keys."""

    name: str
    cautions: tuple[str, ...] = field(default=(), kw_only=True)
    """What its reader found doubtful. Every verdict over this terrain repeats it."""
    dataset: str = field(default="", kw_only=True)
    """A key of `CREDITS`, or empty."""

    @cached_property
    def digest(self) -> str:
        """A name for the content."""
        hashed = hashlib.sha256()
        for name in self.__dataclass_fields__:
            value = getattr(self, name)
            is_array = isinstance(value, np.ndarray)
            if name in _OPTIONAL_KEYS and not value:
                continue  # links name terrain by digests from before these fields
            hashed.update(ascii(value.shape if is_array else value).encode())
            hashed.update(np.ascontiguousarray(value).data if is_array else b"")
        return hashed.hexdigest()[:32]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Terrain) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def to_json(self) -> dict[str, Any]:
        """Return the terrain as a scenario file holds it."""
        raise NotImplementedError

    @property
    def credit(self) -> str:
        """What must be said wherever this terrain is shown or exported."""
        return CREDITS.get(self.dataset, "")

    def _labels(self) -> dict[str, Any]:
        extra = {"cautions": list(self.cautions), "dataset": self.dataset, "credit": self.credit}
        return {"name": self.name} | {key: value for key, value in extra.items() if value}

    @classmethod
    def __get_pydantic_core_schema__(
        cls, source: type, handler: GetCoreSchemaHandler
    ) -> CoreSchema:
        to_json = core_schema.plain_serializer_function_ser_schema(
            lambda terrain: terrain.to_json()
        )
        return core_schema.no_info_plain_validator_function(_read, serialization=to_json)


@dataclass(frozen=True, eq=False)
class Profile(Terrain):
    """Heights from the source at 0 km to the destination. Cover stands on the ground."""

    distance_km: Floats = field(repr=False)
    ground_m: Floats = field(repr=False)
    cover_m: Floats = field(repr=False)

    def __post_init__(self) -> None:
        shape = self.distance_km.shape
        if len(shape) != 1 or not self.ground_m.shape == self.cover_m.shape == shape:
            raise ScenarioError(
                "must have distance_km, ground_m and cover_m as lists of one length"
            )
        if not 2 <= shape[0] <= MAX_PROFILE_POINTS:
            raise ScenarioError(
                f"must have from 2 to {MAX_PROFILE_POINTS:,} points, not {shape[0]:,}"
            )
        for name, low, high in (
            ("distance_km", 0, 1000),
            ("ground_m", LOWEST_M, HIGHEST_M),
            ("cover_m", 0, HIGHEST_COVER_M),
        ):
            values = getattr(self, name)
            if not ((values >= low) & (values <= high)).all():
                raise ScenarioError(f"must have every {name} from {low} to {high}")
        if self.distance_km[0] != 0 or not (np.diff(self.distance_km) > 0).all():
            raise ScenarioError("must have a distance_km that starts at 0 and rises")

    def to_json(self) -> dict[str, Any]:
        """See `Terrain`."""
        lists = {name: getattr(self, name).tolist() for name in _PROFILE_LISTS}
        return {"kind": "profile"} | self._labels() | lists


@dataclass(frozen=True, eq=False)
class Grid(Terrain):
    """Heights above sea level, NaN in a void. A window of a larger grid keeps its `transform`."""

    crs_wkt: str = field(repr=False)
    transform: tuple[float, ...] = field(repr=False)
    """x = a·column + b·row + c and y = d·column + e·row + f, at the cells' corners."""
    first_cell: tuple[int, int] = field(repr=False)
    height_m: NDArray[np.float32] = field(repr=False)

    def to_json(self) -> dict[str, Any]:
        """See `Terrain`. Like bytes of the numbers lie together, which compresses better."""
        planes = self.height_m.astype("<f4").reshape(-1, 1).view(np.uint8).T
        return {
            "kind": "grid",
            **self._labels(),
            "crs_wkt": self.crs_wkt,
            "transform": list(self.transform),
            "first_cell": list(self.first_cell),
            "shape": list(self.height_m.shape),
            "height_m": base64.b64encode(zlib.compress(planes.tobytes(), 3)).decode(),
        }


def check_grid_size(rows: int, columns: int) -> None:
    """Refuse a grid by its stated size, before it is decoded."""
    if min(rows, columns) < 2 or rows * columns > MAX_GRID_CELLS:
        raise ScenarioError(
            f"has {columns:,} × {rows:,} cells; a grid must have from 2 × 2 to "
            f"{MAX_GRID_CELLS:,}. Crop it to the area of the link"
        )


def with_voids(height_m: NDArray[np.float32]) -> NDArray[np.float32]:
    """Mark what no land could be, which covers the usual codes for missing data."""
    height_m[~((height_m >= LOWEST_M) & (height_m <= HIGHEST_M))] = np.nan
    return height_m


def plain_name(name: object) -> str:
    """Return a file's name as one short line."""
    return printable(name[:NAME_CHARACTERS]) if isinstance(name, str) else ""


_PROFILE_LISTS = ("distance_km", "ground_m", "cover_m")
_GRID_KEYS = ("crs_wkt", "transform", "first_cell", "shape", "height_m")


def _read(value: object) -> Terrain:
    if isinstance(value, Terrain):
        return value
    kind = value.get("kind") if isinstance(value, dict) else None
    if not isinstance(value, dict) or kind not in ("profile", "grid"):
        raise ScenarioError('must be null, or a group whose kind is "profile" or "grid"')
    keys = _PROFILE_LISTS if kind == "profile" else _GRID_KEYS
    name = plain_name(value.get("name", ""))
    if not set(keys) - {"cover_m"} <= value.keys() <= {"kind", "name", *keys, *_OPTIONAL_KEYS}:
        raise ScenarioError(f"must have just the fields kind, name, {', '.join(keys)}")
    try:
        if kind == "grid":
            return replace(_read_grid(name, value), **_read_labels(value))
        distance_km, ground_m = _numbers(value["distance_km"]), _numbers(value["ground_m"])
        cover_m = _numbers(value["cover_m"]) if "cover_m" in value else np.zeros_like(ground_m)
        return Profile(name, distance_km, ground_m, cover_m, **_read_labels(value))
    except ScenarioError:
        raise
    except (TypeError, ValueError, OverflowError, zlib.error):
        raise ScenarioError("is damaged: load the terrain's own file again") from None


def _read_labels(value: dict[str, Any]) -> dict[str, Any]:
    cautions, dataset = value.get("cautions", []), value.get("dataset", "")
    if not isinstance(cautions, list) or len(cautions) > MAX_CAUTIONS:
        raise TypeError
    if dataset not in ("", *CREDITS) or not all(isinstance(each, str) for each in cautions):
        raise TypeError
    texts = tuple(printable(each[:CAUTION_CHARACTERS]) for each in cautions)
    return {"cautions": texts, "dataset": dataset}


def _numbers(values: Any) -> Floats:
    """NumPy alone would take true for 1, and one long text for a number."""
    if isinstance(values, str) or not {bool, list}.isdisjoint(map(type, values)):
        raise TypeError
    return np.array(values, dtype=np.float64)


def _read_grid(name: str, value: dict[str, Any]) -> Grid:
    rows, columns = _indices(value["shape"])
    check_grid_size(rows, columns)
    a, b, c, d, e, f = _numbers(value["transform"]).tolist()
    first_row, first_column = _indices(value["first_cell"])
    crs_wkt, area = value["crs_wkt"], a * e - b * d
    is_wkt = isinstance(crs_wkt, str) and len(crs_wkt) <= MAX_WKT_CHARACTERS
    if not (is_wkt and area and math.isfinite(area + c + f)):
        raise ValueError
    inflater = zlib.decompressobj()
    data = inflater.decompress(binascii.a2b_base64(value["height_m"]), 4 * rows * columns + 1)
    if not inflater.eof:
        raise ValueError
    planes = np.frombuffer(data, np.uint8).reshape(4, rows * columns)
    height_m = with_voids(planes.T.copy().view("<f4").reshape(rows, columns))
    return Grid(name, crs_wkt, (a, b, c, d, e, f), (first_row, first_column), height_m)


def _indices(values: Any) -> list[int]:
    numbers = _numbers(values)
    if not ((numbers >= 0) & (numbers < MAX_CELL_INDEX)).all() or (numbers % 1).any():
        raise ValueError
    return [int(number) for number in numbers]
