"""Nested fields by dotted name: finding them, merging them, and explaining their errors."""

import difflib
from collections.abc import Iterator, Mapping
from typing import Any, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from backhaul_core.errors import ScenarioError, printable, quoted
from backhaul_core.scenario.parameter import Parameter, plain_text

ERRORS_SHOWN = 3
_PLAIN_VALUES = frozenset({int, float, str})
_SWITCH_WORDS: dict[object, bool] = {"true": True, "yes": True, "on": True, "1": True}
_SWITCH_WORDS |= {"false": False, "no": False, "off": False, "0": False}


class Group(BaseModel):
    """A frozen group of fields that refuses unknown ones."""

    model_config = ConfigDict(frozen=True, extra="forbid")


def folded_name(value: object) -> object:
    """Read the name of a choice in any case."""
    return printable(plain_text(value)) if isinstance(value, str) else value


def read_switch(value: object) -> bool:
    """Read true or false, in any of their usual spellings."""
    if (word := folded_name(quoted(value).strip('"'))) in _SWITCH_WORDS:
        return _SWITCH_WORDS[word]
    raise ScenarioError(f"must be true or false, not {quoted(value)}")


def find_parameters(model: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, Parameter]]:
    """Yield each number of a model with its dotted name. A pair's members end in .0 and .1."""
    for name, field in model.model_fields.items():
        kind = field.annotation
        if get_origin(kind) is tuple:
            for index, member in enumerate(get_args(kind)):
                yield f"{prefix}{name}.{index}", member.__metadata__[0]
        elif isinstance(kind, type) and issubclass(kind, BaseModel):
            yield from find_parameters(kind, f"{prefix}{name}.")
        elif field.metadata and isinstance(field.metadata[0], Parameter):
            yield prefix + name, field.metadata[0]


def nested(flat: Mapping[str, object]) -> dict[Any, Any]:
    """Turn `{"a.b": 1}` into `{"a": {"b": 1}}`; digits index a pair."""
    tree: dict[Any, Any] = {}
    for key, value in flat.items():
        branch: Any = value
        for part in reversed(key.split(".")):
            branch = {int(part) if part in ("0", "1") else part: branch}
        tree = merged(tree, branch)
    return tree


def merged(base: Any, changes: Any) -> Any:
    """Return `base` with `changes` laid over it, at any depth."""
    # The first test is much the quicker, and settles most.
    if type(changes) in _PLAIN_VALUES or not isinstance(changes, Mapping):
        return changes
    if isinstance(base, Group):  # its untouched groups stay objects, and are not validated again
        base = {name: getattr(base, name) for name in type(base).model_fields}
    if isinstance(base, dict):
        return base | {name: merged(base.get(name), value) for name, value in changes.items()}
    if isinstance(base, tuple) and changes and set(changes) <= {0, 1}:
        return tuple(changes.get(index, old) for index, old in enumerate(base))
    return changes


def differences(tree: dict[str, Any], base: dict[str, Any]) -> dict[str, Any]:
    """Return the least changes that `merged` needs to turn `base` into `tree`."""
    return {
        name: differences(value, base[name]) if isinstance(value, dict) else value
        for name, value in tree.items()
        if value != base[name]
    }


def explain(
    error: ValidationError, defaults: dict[str, Any], parameters: Mapping[str, Parameter]
) -> str:
    """Return one line that names each bad field and what it accepts."""
    causes = [_explain_one(each, defaults, parameters) for each in error.errors()[:ERRORS_SHOWN]]
    hidden = error.error_count() - ERRORS_SHOWN
    return "; ".join(causes) + (f"; and {hidden} more" if hidden > 0 else "")


def _explain_one(
    detail: ErrorDetails, defaults: dict[str, Any], parameters: Mapping[str, Parameter]
) -> str:
    key = ".".join(map(str, detail["loc"]))
    given = quoted(detail["input"])
    if detail["type"] in ("extra_forbidden", "invalid_key"):
        return unknown_field(key, defaults)
    if detail["type"] == "string_unicode":
        return f"unknown field {given}: its name is not valid text"
    if detail["type"] == "value_error":
        return f"{key} {detail['ctx']['error']}".strip()
    if detail["type"] == "literal_error":
        return f"{key} must be {detail['ctx']['expected']}, not {given}"
    pair = key.removesuffix(".0").removesuffix(".1")
    if f"{pair}.0" in parameters:
        return f"{pair} must be [minimum, maximum], each {parameters[f'{pair}.0'].allowed}"
    return f"{key} must be a group of fields in braces, not {given}"


def unknown_field(key: str, defaults: dict[str, Any]) -> str:
    """Name a field and its nearest match: in its own group, unless it looks misplaced."""
    parts = key.split(".")

    def likeness(known: list[str]) -> float:
        ratio = difflib.SequenceMatcher(None, parts[-1][:100].lower(), known[-1]).ratio()
        if known[:-1] == parts[:-1]:
            return ratio + 0.25
        return ratio + 0.01 * (known[0] == parts[0]) if ratio >= 0.75 else 0.0

    nearest = ".".join(max(field_paths(defaults, []), key=likeness))
    return f"unknown field {quoted(key)}: did you mean {nearest}?"


def field_paths(tree: dict[str, Any], parents: list[str]) -> Iterator[list[str]]:
    """Yield the parts of each group's and each field's dotted name."""
    for name, value in tree.items():
        yield [*parents, name]
        if isinstance(value, dict):
            yield from field_paths(value, [*parents, name])
