"""Terrain as the store keeps it: a NumPy archive, which names no Python module or class.

Share links name stored terrain, so every entry that a release has written must stay readable.
"""

import io
import json
import pickle
from dataclasses import fields
from types import SimpleNamespace
from typing import Any

import numpy as np

from backhaul_core.terrain.data import Grid, Profile, Terrain
from backhaul_core.typing import Json

ZIP_SIGNATURE = b"PK"


def write_terrain(file: io.BytesIO, terrain: Terrain) -> None:
    """Write an archive of the terrain's arrays, with its other fields as JSON in `header`."""
    values: Json = {each.name: getattr(terrain, each.name) for each in fields(terrain)}
    arrays: Json = {name: each for name, each in values.items() if isinstance(each, np.ndarray)}
    header = {name: each for name, each in values.items() if name not in arrays}
    np.savez(file, header=json.dumps(header), **arrays)


def read_stored_terrain(file: io.BytesIO) -> Terrain:
    """Return the terrain of an entry, in this format or in the pickle of release 0.3."""
    signature = file.read(len(ZIP_SIGNATURE))  # `getbuffer` would copy the whole entry
    file.seek(-len(signature), io.SEEK_CUR)
    if signature == ZIP_SIGNATURE:
        values = dict(np.load(file, allow_pickle=False))
        header = json.loads(values.pop("header").item())
        values |= {name: tuple(v) if isinstance(v, list) else v for name, v in header.items()}
    else:
        values = vars(_Release03Unpickler(file).load())
    kind = Grid if "crs_wkt" in values else Profile
    return kind(**{each.name: values[each.name] for each in fields(kind) if each.name in values})


class _Release03Unpickler(pickle.Unpickler):
    """Reads the fields without importing our classes, which may have moved since."""

    def find_class(self, module: str, name: str) -> Any:
        is_ours = module.startswith("backhaul_core")
        return SimpleNamespace if is_ours else super().find_class(module, name)
