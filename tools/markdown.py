"""Markdown for the generated pages."""

import re


def table(header: list[str], rows: list[list[str]]) -> str:
    """Return a table."""
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def with_subscripts(text: str) -> str:
    """Return text whose symbols, such as `H_u`, have real subscripts."""
    return re.sub(r"_(\w+)", r"<sub>\1</sub>", text)
