"""Cache keys, entries with checksums, and the finished views that flask-caching holds."""

import copyreg
import hashlib
import io
import json
import logging
import pickle
import zlib
from collections.abc import Callable
from typing import Any, TypeVar

import orjson
from cachelib.serializers import SimpleSerializer
from flask_caching import Cache
from flask_caching.backends import SimpleCache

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
from backhaul_core.terrain.data import Grid, Profile, Terrain
from callbacks.scenario_fields import fixed_values
from callbacks.storage.terrain_format import read_stored_terrain, write_terrain

Result = TypeVar("Result")
CHECKSUM_BYTES = 36
MEMORY_CACHE = f"{__name__}.MemoryCache"


class _Unchanged(SimpleSerializer):
    def dumps(self, value: Any, protocol: int = 0) -> Any:
        return value

    def loads(self, bvalue: Any) -> Any:
        return bvalue


class MemoryCache(SimpleCache):
    """A back end for one process. It holds the results themselves, so none may be changed."""

    serializer = _Unchanged()


def cache_key(kind: str, *inputs: object) -> str:
    """Return a key from the inputs' JSON, since `memoize` would key on `repr`."""
    try:
        text = orjson.dumps(inputs, option=orjson.OPT_SORT_KEYS)
    except orjson.JSONEncodeError:  # a request may hold half a surrogate pair, or a huge integer
        text = json.dumps(inputs, sort_keys=True).encode()
    digest = hashlib.sha256(text).hexdigest()
    return f"{kind}/{__version__}/{MODEL_VERSION}/{digest}"


def packed(key: str, result: object) -> bytes:
    """Return an entry with its checksum. A result's terrain is left out: the key names it."""
    stream = io.BytesIO()
    if isinstance(result, Terrain):
        write_terrain(stream, result)
    else:
        packer = pickle.Pickler(stream, pickle.HIGHEST_PROTOCOL)
        left_out = dict.fromkeys((Profile, Grid), lambda _: (_scenarios_terrain, ()))
        packer.dispatch_table = copyreg.dispatch_table | left_out
        packer.dump(result)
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
    # Packing takes as long as a sweep. It is still needed to keep large terrain out of the cache.
    if isinstance(cache.cache, MemoryCache) and scenario.site.terrain is None:
        kept: Result | None = cache.get(key)
        if kept is None:
            kept = compute()
            cache.set(key, kept)
        return kept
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
    key = cache_key("evaluate", fixed_values(scenario), vars(method_of(method)))
    return cached(cache, key, scenario, lambda: evaluated(scenario, method))


def cached_exploration(
    cache: Cache, scenario: Scenario, method: MethodLike = DEFAULT_METHOD
) -> Exploration:
    """Return a scenario's verdict, curves and map."""
    key = cache_key("explore", fixed_values(scenario), vars(method_of(method)))
    return cached(cache, key, scenario, lambda: explore(scenario, method))
