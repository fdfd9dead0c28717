"""One user's slider, while ten others each load the largest profile, plan on it and save it."""

import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing
from functools import partial

import numpy as np

from backhaul_core.terrain.data import MAX_PROFILE_POINTS
from benchmarks.load import move_slider
from benchmarks.report import heading, row, time_ms
from tools.client import Client, edit
from tools.cluster import WebServer

UPLOADS, BUDGET_MS = 10, 1000
EVERY_SECONDS, QUIET_SECONDS = 0.1, 5


def profile_csv(user: int) -> bytes:
    """Return a profile that no other user has."""
    km = np.linspace(0, 16, MAX_PROFILE_POINTS)
    rows = map("{:.6f},{:.2f}".format, km.tolist(), (300 + user + 200 * np.sin(km)).tolist())
    return "\n".join(["distance (km),elevation (m)", *rows]).encode()


def use_profile(address: str, data: bytes) -> None:
    """Do as the Plan page does."""
    with closing(Client(address)) as client:
        file = {"name": "large.csv", "upload": client.upload(data)["upload"]}
        token = client.ask({"type": "terrain"} | file, page="plan")["page"]["token"]
        page = client.ask(edit("path.uav_height_km", 4), token=token, page="plan")["page"]
        if page["scenario"]["site"]["terrain"] is None:
            raise RuntimeError("The profile was not loaded.")
        client.ask({"type": "save"}, token=token, page="plan")


def upload_all(address: str) -> None:
    """Run in a process of its own, so that it does not hold up the slider's client."""
    files = list(map(profile_csv, range(UPLOADS)))
    with ThreadPoolExecutor(UPLOADS) as pool:
        list(pool.map(partial(use_profile, address), files))


def waits_ms(address: str, user: int, is_done: Callable[[], bool]) -> list[float]:
    """Return the waits of a slider that keeps moving."""
    waits = list[float]()
    with closing(Client(address)) as client:
        while not is_done():
            waits.append(time_ms(partial(move_slider, client, user, len(waits))))
            time.sleep(EVERY_SECONDS)
    return waits


def measure(title: str, server: WebServer) -> None:
    """Print the slider's waits on one server."""
    with server, ProcessPoolExecutor(1) as pool:
        end = time.monotonic() + QUIET_SECONDS
        quiet = waits_ms(server.address, 0, lambda: time.monotonic() > end)[1:]
        uploading = pool.submit(upload_all, server.address)
        busy = waits_ms(server.address, 3, uploading.done)
        uploading.result()
    row(f"{title}: median", float(np.median(busy)), float(np.median(quiet)), "ms")
    is_met = max(busy) <= BUDGET_MS
    row(f"  longest of {len(busy):,}", max(busy), max(quiet), "ms", f"{BUDGET_MS} ms", is_met)


def main() -> None:
    """Print the waits on the default server and on gunicorn."""
    title = f"A slider beside {UPLOADS} profiles of {MAX_PROFILE_POINTS:,} points"
    heading(title, "the same slider on the idle server")
    measure("default server", WebServer({}))
    measure("two web workers", WebServer({}, "app"))


if __name__ == "__main__":
    main()
