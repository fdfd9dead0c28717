"""Flight logs on the server. A file holds positions, so only its attitude is kept."""

import json
from contextlib import ExitStack
from functools import lru_cache
from typing import IO, cast

from backhaul_core.analysis.flight_log.sample import sample_flight
from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.physics.attitude import Attitude
from backhaul_core.progress import Progress
from backhaul_core.readers.logs.log_file import read_log
from callbacks.storage.cache import cache_key
from callbacks.storage.job_store import JobStore
from callbacks.storage.joined_file import JoinedFile
from callbacks.workspace import SAMPLE_LOG

MAX_PARTS = 100


def read_uploaded_log(store: JobStore, job_key: str, progress: Progress) -> None:
    """Keep a log's attitude under the name of its first part, and delete the parts.

    The job's key is the JSON of the file's name and its parts, from assets/js/flight_log.js.
    """
    file_name, *parts = map(str, json.loads(job_key)[: MAX_PARTS + 1])
    try:
        with ExitStack() as stack:
            stack.callback(store.drop_uploads, parts)  # Windows cannot delete an open file
            files = [stack.enter_context(each) for each in map(store.open_upload, parts) if each]
            # Cancel kills this process, so the parts go now. They stay readable while open.
            store.drop_uploads(parts)
            if not files or len(files) < len(parts):
                raise ScenarioError("it did not reach the server, or has expired there; try again")
            log = read_log(cast("IO[bytes]", JoinedFile(files)), file_name, progress)
    except ScenarioError as error:
        raise ScenarioError(f"Cannot read {quoted(file_name)}: {error}") from None
    store.put(cache_key("log", parts[0]), log)


def stored_log(store: JobStore | None, name: str) -> Attitude | None:
    """Return the made-up flight, or a log that was read here within a day."""
    if name == SAMPLE_LOG:
        return sample_flight()
    try:
        return _loaded(store, name) if store and name else None
    except KeyError:
        return None


@lru_cache(maxsize=2)
def _loaded(store: JobStore, name: str) -> Attitude:
    """Raises `KeyError`, so that a miss is not remembered."""
    if (log := store.attitude(cache_key("log", name))) is None:
        raise KeyError(name)
    return log
