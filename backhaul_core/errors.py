"""The error that bad input raises, and how a message quotes that input."""

QUOTED_LENGTH_LIMIT = 40


class ScenarioError(ValueError):
    """Input that cannot be used. The message is one line, written for the user."""


def quoted(value: object) -> str:
    """Return the user's value as it may stand in a message: short, and on one line."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, dict | list | tuple):
        return "a group of fields" if isinstance(value, dict) else f"a list of {len(value)}"
    if isinstance(value, int) and abs(value) >= 10**QUOTED_LENGTH_LIMIT:
        return "a huge number"
    text = printable(str(value)[: QUOTED_LENGTH_LIMIT + 1])
    if len(text) > QUOTED_LENGTH_LIMIT:
        text = text[:QUOTED_LENGTH_LIMIT] + "..."
    return f'"{text}"' if isinstance(value, str) else text


def printable(text: str, also: str = "") -> str:
    """Return text on one line that any encoding of Unicode takes. The rest turns into spaces."""
    return "".join(char if char.isprintable() or char in also else " " for char in text)
