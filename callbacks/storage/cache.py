"""Cache keys, entries with checksums, and the finished views that flask-caching holds."""

import hashlib
import io
import json
import logging
import pickle
import zlib
from collections.abc import Callable, Collection
from dataclasses import asdict
from typing import Any, TypeVar

from flask_caching import Cache

from backhaul_core import __version__
from backhaul_core.analysis.exploration import (
    MODEL_VERSION,
    Evaluated,
    Exploration,
    evaluated,
    explore,
)
from backhaul_core.pointing import DEFAULT_METHOD, MethodLike, method_of
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.fields import merged, nested
from backhaul_core.terrain.data import Terrain
from callbacks.storage.terrain_format import read_stored_terrain, write_terrain

Result = TypeVar("Result")
CHECKSUM_BYTES = 36


def cache_key(kind: str, *inputs: object) -> str:
    """Return a key from the inputs' JSON, since `memoize` would key on `repr`."""
    digest = hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()
    return f"{kind}/{__version__}/{MODEL_VERSION}/{digest}"


def fixed_values(scenario: Scenario, free: Collection[str] = ()) -> dict[str, Any]:
    """Return a scenario's fields, with those that some work sets itself made empty."""
    terrain = scenario.site.terrain
    changes = dict.fromkeys(free) | {"site.terrain": terrain and terrain.digest}
    return dict(merged(scenario.as_fields(), nested(changes)))


def packed(key: str, result: object) -> bytes:
    """Return an entry with its checksum. A result's terrain is left out: the key names it."""

    class Packer(pickle.Pickler):
        def reducer_override(self, value: object) -> Any:
            return (_scenarios_terrain, ()) if isinstance(value, Terrain) else NotImplemented

    stream = io.BytesIO()
    if isinstance(result, Terrain):
        write_terrain(stream, result)
    else:
        Packer(stream, pickle.HIGHEST_PROTOCOL).dump(result)
    return _checksum(key, stream.getbuffer()) + stream.getbuffer()


def unpacked(key: str, data: object, terrain: Terrain | None = None) -> Any:
    """Return a result with its terrain put back; None if it is damaged, or not this key's."""

    class Unpacker(pickle.Unpickler):
        def find_class(self, module: str, name: str) -> Any:
            if name == _scenarios_terrain.__name__:
                return lambda: terrain
            return super().find_class(module, name)

    if not (isinstance(data, bytes) and is_intact(key, data)):
        return None
    stream = io.BytesIO(data)
    stream.seek(CHECKSUM_BYTES)
    try:
        return (
            read_stored_terrain(stream) if key.startswith("terrain/") else Unpacker(stream).load()
        )
    except Exception as error:  # written with other versions of the libraries
        logging.getLogger(__name__).warning("Could not read the entry %s: %r", key, error)
        return None


def _scenarios_terrain() -> None:
    """Marks in a pickle where terrain was left out."""


def _checksum(key: str, content: memoryview) -> bytes:
    return hashlib.sha256(key.encode()).digest() + zlib.crc32(content).to_bytes(4)


def is_intact(key: str, data: bytes) -> bool:
    """Return whether an entry is whole, and this key's."""
    return data[:CHECKSUM_BYTES] == _checksum(key, memoryview(data)[CHECKSUM_BYTES:])


def cached(cache: Cache, key: str, scenario: Scenario, compute: Callable[[], Result]) -> Result:
    """Return what is stored for a scenario under a key, after computing it if need be."""
    try:
        data = cache.get(key)
    except Exception:  # flask-caching's own pickle round the entry is damaged
        data = None
    result: Result | None = unpacked(key, data, scenario.site.terrain)
    if result is None:
        result = compute()
        cache.set(key, packed(key, result))
    return result


def cached_evaluation(cache: Cache, scenario: Scenario, method: MethodLike) -> Evaluated:
    """Return a scenario's verdict."""
    key = cache_key("evaluate", fixed_values(scenario), asdict(method_of(method)))
    return cached(cache, key, scenario, lambda: evaluated(scenario, method))


def cached_exploration(
    cache: Cache, scenario: Scenario, method: MethodLike = DEFAULT_METHOD
) -> Exploration:
    """Return a scenario's verdict, curves and map."""
    key = cache_key("explore", fixed_values(scenario), asdict(method_of(method)))
    return cached(cache, key, scenario, lambda: explore(scenario, method))
