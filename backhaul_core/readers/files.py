"""What all file readers share."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from backhaul_core.errors import ScenarioError

MAX_FILE_BYTES = 200_000_000
TOO_LARGE = "larger than 200 MB, the limit for a file"


@contextmanager
def opened(
    path: str | os.PathLike[str], max_bytes: int = MAX_FILE_BYTES, too_large: str = TOO_LARGE
) -> Iterator[BinaryIO]:
    """Open a file to read. Whatever goes wrong becomes a `ScenarioError` that names it."""
    try:
        with Path(path).open("rb") as file:
            if os.fstat(file.fileno()).st_size > max_bytes:
                raise ScenarioError(too_large)
            yield file
    except OSError as error:
        raise ScenarioError(f"{path}: {error.strerror}") from None
    except ScenarioError as error:
        raise ScenarioError(f"{path}: {error}") from None
