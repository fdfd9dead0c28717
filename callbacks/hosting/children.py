"""Processes that work for a server, at a lower priority, and that end with it."""

import os
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import multiprocess
from multiprocess import forkserver

NICENESS = 5  # sliders come first


def context() -> Any:
    """A plain fork of a threaded server could inherit another thread's lock on the store."""
    if "forkserver" not in multiprocess.get_all_start_methods():
        return multiprocess.get_context("spawn")
    found = multiprocess.get_context("forkserver")
    found.set_forkserver_preload(["dash", "callbacks.jobs", "callbacks.round_trip"])
    return found


def warm_up() -> None:
    """Prepare, since a process is likely to be needed soon."""
    if context().get_start_method() == "forkserver":
        with suppress(OSError):
            forkserver.ensure_running()


def start(work: Callable[..., object], *arguments: object) -> Any:
    """Return a new process that does some work."""
    options = {"target": _run, "args": (work, *arguments), "daemon": True}
    try:
        (child := context().Process(**options)).start()
    except OSError:  # the fork server's socket is in the temporary folder, which may be cleared
        (child := multiprocess.get_context("spawn").Process(**options)).start()
    return child


def lower_priority() -> None:
    """Let this process stand aside for the server."""
    if hasattr(os, "nice"):
        os.nice(max(NICENESS - os.nice(0), 0))


def _run(work: Callable[..., object], *arguments: object) -> None:
    def end_with_server() -> None:
        multiprocess.parent_process().join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches all, and is the server's business
    threading.Thread(target=end_with_server, daemon=True).start()
    lower_priority()
    work(*arguments)
