"""Finished views, held by flask-caching."""

import hashlib

from flask_caching import Cache

from backhaul_core.exploration import MODEL_VERSION, Exploration, explore
from backhaul_core.scenario import Scenario


def cached_exploration(cache: Cache, scenario: Scenario) -> Exploration:
    """Return a scenario's view. The key is its JSON, since `memoize` would key on `repr`."""
    digest = hashlib.sha256(scenario.model_dump_json().encode()).hexdigest()
    key = f"explore/{MODEL_VERSION}/{digest}"
    view = cache.get(key)
    if not isinstance(view, Exploration):
        view = explore(scenario)
        cache.set(key, view)
    return view
