"""A scenario's fields as plain JSON values, for links, cache keys and the page."""

import weakref
from collections.abc import Callable, Collection
from functools import lru_cache
from typing import Any

from backhaul_core.scenario import Scenario


class _LastDump:
    """One request asks for its scenario's fields several times. Terrain is not kept alive."""

    def __init__(self) -> None:
        self._last: tuple[Callable[[], Scenario | None], dict[str, Any]] = (lambda: None, {})

    def __call__(self, scenario: Scenario) -> dict[str, Any]:
        dumped, fields = self._last
        if dumped() is not scenario:
            terrain, fields = scenario.site.terrain, scenario.as_fields()
            fields["site"]["terrain"] = terrain and terrain.digest
            self._last = weakref.ref(scenario), fields
        return fields


_dump = _LastDump()


def fixed_values(scenario: Scenario, free: Collection[str] = ()) -> dict[str, Any]:
    """Return a scenario's fields, with those that some work sets itself made empty.

    Terrain is given by its digest. The result may be shared, so it must not be changed.
    """
    fields = dict(_dump(scenario))
    for groups, emptied in _by_group(frozenset(free)):
        group = fields
        for name in groups:
            group[name] = dict(group[name])
            group = group[name]
        group |= emptied
    return fields


@lru_cache(maxsize=16)
def _by_group(keys: frozenset[str]) -> list[tuple[list[str], dict[str, None]]]:
    emptied: dict[str, dict[str, None]] = {}
    for group, _, name in (key.rpartition(".") for key in keys):
        emptied.setdefault(group, {})[name] = None
    return [(group.split(".") if group else [], names) for group, names in emptied.items()]
