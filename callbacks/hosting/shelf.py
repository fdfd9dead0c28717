"""What the disk and Redis both offer."""

from typing import Protocol


class Shelf(Protocol):
    """Bytes under a key, for a time. A shelf that is out of order acts as if it were empty."""

    def get(self, key: str) -> bytes | None:
        """Return an entry."""

    def put(self, key: str, data: bytes, seconds: int) -> None:
        """Set an entry."""

    def add(self, key: str, data: bytes, seconds: int) -> bool:
        """Set an entry if there is none, and return whether it was set."""

    def touch(self, key: str, seconds: int) -> bool:
        """Keep an entry for longer, and return whether there is one."""

    def delete(self, key: str) -> None:
        """Drop an entry."""
