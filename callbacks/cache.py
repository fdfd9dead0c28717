"""Finished views, held by flask-caching."""

import hashlib
import json
from collections.abc import Callable, Collection
from dataclasses import asdict
from typing import Any, TypeVar

from flask_caching import Cache

from backhaul_core.exploration import MODEL_VERSION, Exploration, explore
from backhaul_core.pointing import DEFAULT_METHOD, MethodLike, method_of
from backhaul_core.scenario import PARAMETERS, Scenario

Result = TypeVar("Result")


def cache_key(kind: str, *inputs: object) -> str:
    """Return a key from the inputs' JSON, since `memoize` would key on `repr`."""
    digest = hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()
    return f"{kind}/{MODEL_VERSION}/{digest}"


def fixed_values(scenario: Scenario, free: Collection[str]) -> dict[str, Any]:
    """Return a scenario's fields by dotted name, without those that some work sets itself."""
    values = {key: scenario.value(key) for key in PARAMETERS if key not in free}
    return values | {"atmosphere.model": scenario.atmosphere.model}


def cached(cache: Cache, key: str, compute: Callable[[], Result]) -> Result:
    """Return what is stored under a key, after computing it if need be."""
    result: Result | None = cache.get(key)
    if result is None:
        result = compute()
        cache.set(key, result)
    return result


def cached_exploration(
    cache: Cache, scenario: Scenario, method: MethodLike = DEFAULT_METHOD
) -> Exploration:
    """Return a scenario's verdict, curves and map."""
    key = cache_key("explore", scenario.model_dump(), asdict(method_of(method)))
    return cached(cache, key, lambda: explore(scenario, method))
