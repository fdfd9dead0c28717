"""What the disk and Redis both offer."""

from typing import Protocol


class KeyValueStore(Protocol):
    """Bytes under a key, for a time. A store that has failed acts as if it were empty."""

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
