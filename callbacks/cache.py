"""Finished views, held by flask-caching."""

import hashlib
import io
import json
import pickle
from collections.abc import Callable, Collection
from dataclasses import asdict
from typing import Any, TypeVar

from flask_caching import Cache

from backhaul_core.exploration import MODEL_VERSION, Exploration, explore
from backhaul_core.fields import merged, nested
from backhaul_core.pointing import DEFAULT_METHOD, MethodLike, method_of
from backhaul_core.scenario import Scenario
from backhaul_core.terrain.data import Terrain

Result = TypeVar("Result")


def cache_key(kind: str, *inputs: object) -> str:
    """Return a key from the inputs' JSON, since `memoize` would key on `repr`."""
    digest = hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()
    return f"{kind}/{MODEL_VERSION}/{digest}"


def fixed_values(scenario: Scenario, free: Collection[str] = ()) -> dict[str, Any]:
    """Return a scenario's fields, with those that some work sets itself made empty."""
    empty = nested(dict.fromkeys(free))
    terrain = scenario.site.terrain
    return dict(
        merged(scenario.as_fields(), empty | {"site": {"terrain": terrain and terrain.digest}})
    )


def packed(result: object) -> bytes:
    """Pickle a result without the terrain in it, which is large and which its key names."""

    class Packer(pickle.Pickler):
        def persistent_id(self, value: object) -> str | None:
            return "terrain" if isinstance(value, Terrain) else None

    stream = io.BytesIO()
    Packer(stream).dump(result)
    return stream.getvalue()


def unpacked(data: bytes, scenario: Scenario) -> Any:
    """Return a packed result, with the scenario's terrain put back."""

    class Unpacker(pickle.Unpickler):
        def persistent_load(self, _: str) -> Terrain | None:
            return scenario.site.terrain

    return Unpacker(io.BytesIO(data)).load()


def cached(cache: Cache, key: str, scenario: Scenario, compute: Callable[[], Result]) -> Result:
    """Return what is stored for a scenario under a key, after computing it if need be."""
    data = cache.get(key)
    result: Result = compute() if data is None else unpacked(data, scenario)
    if data is None:
        cache.set(key, packed(result))
    return result


def cached_exploration(
    cache: Cache, scenario: Scenario, method: MethodLike = DEFAULT_METHOD
) -> Exploration:
    """Return a scenario's verdict, curves and map."""
    key = cache_key("explore", fixed_values(scenario), asdict(method_of(method)))
    return cached(cache, key, scenario, lambda: explore(scenario, method))
