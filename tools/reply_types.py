"""Writes assets/js/reply.d.ts from the typed dicts of layouts/reply.py."""

import typing
from collections.abc import Sequence
from types import NoneType, UnionType
from typing import Any

from layouts import reply
from tools.dashboard import ROOT

PAGE = ROOT / "assets" / "js" / "reply.d.ts"
SCALARS = {
    str: "string",
    int: "number",
    float: "number",
    bool: "boolean",
    NoneType: "null",
    Any: "Untyped",
}


def reply_types() -> str:
    """Return the declarations."""
    lines = ["// `make docs` writes this file from layouts/reply.py."]
    for shape in filter(typing.is_typeddict, vars(reply).values()):
        lines += ["", f"interface {shape.__name__} {{"]
        lines += [
            f"  {key}{'?' * (key in shape.__optional_keys__)}: {_typescript(kind)};"
            for key, kind in typing.get_type_hints(shape).items()
        ]
        lines.append("}")
    return "\n".join(lines) + "\n"


def _typescript(kind: Any) -> str:
    origin, parts = typing.get_origin(kind), [_typescript(part) for part in typing.get_args(kind)]
    if origin in (list, Sequence):
        return f"Array<{parts[0]}>"
    if origin is dict:
        return f"Record<{', '.join(parts)}>"
    if origin is tuple:
        return f"[{', '.join(parts)}]"
    if origin in (UnionType, typing.Union):
        return " | ".join(parts)
    return str(kind.__name__) if typing.is_typeddict(kind) else SCALARS[kind]


if __name__ == "__main__":
    PAGE.write_text(reply_types(), encoding="utf-8")
