"""Text from outside, made safe to show and to store."""


def printable(text: str, also: str = "") -> str:
    """Return text on one line that any encoding of Unicode takes. The rest turns into spaces."""
    return "".join(char if char.isprintable() or char in also else " " for char in text)
