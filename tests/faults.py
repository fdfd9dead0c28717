"""Faults that are brought on a running server, and what its user does meanwhile."""

import resource
from contextlib import contextmanager, suppress

import psutil

from backhaul_core import Scenario
from callbacks.storage.job_store import search_key
from callbacks.workspace import Workspace, encode_link
from tools.cluster import wait_until

LONG_SEARCH = {
    "search.ground_elements": [1, 64],
    "uplink.tx.sigma_x_deg": 4,
    "downlink.rx.sigma_x_deg": 4,
}


@contextmanager
def full_disk(server, room_bytes=0):
    """No file of the server's can grow past a size. Setting another's limit needs Linux."""

    def limit(size):
        for process in server.processes():
            with suppress(psutil.NoSuchProcess):
                process.rlimit(resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    limit(room_bytes)
    try:
        yield
    finally:
        limit(resource.RLIM_INFINITY)


def helpers_of(server):
    """Return the jobs and the file worker, which alone run at a lower priority."""
    first, *others = server.processes()
    return [each for each in others if is_alive(each) and each.nice() > first.nice()]


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def start_search(client, changes):
    workspace = Workspace(Scenario().replace(changes))
    return client.start_job("search", search_key(workspace), encode_link(workspace))


def report_of(poll):
    reports = []
    wait_until(lambda: reports.append(poll()) or reports[-1], "the job's report")
    return reports[-1]


def loading(client, text):
    return {"type": "terrain", "name": "a.csv", "upload": client.upload(text.encode())["upload"]}
