"""The server's whole answer to a slider on Explore, over terrain and without it."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from flask import Flask
from flask_caching import Cache
from pyproj import CRS

from backhaul_core import Scenario
from backhaul_core.terrain.data import Grid, Profile
from benchmarks.report import heading, medians, row, time_ms
from callbacks.round_trip import as_json, respond
from callbacks.storage.cache import MEMORY_CACHE
from callbacks.storage.job_store import JobStore
from callbacks.workspace import Workspace, encode_link

ROUNDS = 40
BUDGET_RATIO = 1.5
TILE_SIDE, PROFILE_POINTS = 3601, 100_000
SLIDERS = {
    "path.uav_height_km": (3.0, 0.01),
    "path.orbit_centre_km": (10.0, 0.05),
    "path.orbit_diameter_km": (2.0, 0.04),
    "radio.frequency_ghz": (70.0, 0.25),
    "uplink.rx.sigma_x_deg": (1.5, 0.01),
}


def hills_m(places: int, waves: float) -> np.ndarray:
    """Return made-up hills with roughness at several scales."""
    phase = np.linspace(0, 2 * np.pi * waves, places)
    return np.asarray(
        sum(150 / octave * np.sin(octave**2 * phase + octave) for octave in range(1, 8))
    )


def scenarios() -> dict[str, Scenario]:
    """Return the default path without terrain, over a 1″ tile, and over a dense profile."""
    height_m = (600 + hills_m(TILE_SIDE, 9)[:, None] + hills_m(TILE_SIDE, 7)).astype(np.float32)
    transform = (1 / 3600, 0.0, 11.0, 0.0, -1 / 3600, 48.0)
    tile = Grid("tile", CRS("EPSG:4326").to_wkt(), transform, (0, 0), height_m)
    ends = {
        "source": {"coordinates": (47.5, 11.3)},
        "destination": {"coordinates": (47.55, 11.513)},
    }
    along_km = np.linspace(0.0, 17.0, PROFILE_POINTS)
    profile = Profile("profile", along_km, 600 + hills_m(PROFILE_POINTS, 2), 0 * along_km)
    return {
        "flat": Scenario(),
        "tile": Scenario(site={"terrain": tile, **ends}),
        "profile": Scenario(site={"terrain": profile}),
    }


def main() -> None:
    """Print medians of values never seen before, each with its ratio to the flat case."""
    cache, cases = Cache(Flask(__name__), config={"CACHE_TYPE": MEMORY_CACHE}), scenarios()
    with tempfile.TemporaryDirectory() as folder:
        store = JobStore(Path(folder))

        def answer(token: str, key: str, value: float) -> None:
            edit = {"type": "edit", "key": key, "value": value}
            as_json(respond(cache, store, {"id": 1, "token": token, "actions": [edit]}))

        for scenario in cases.values():
            if scenario.site.terrain is not None:
                store.keep_terrain(scenario.site.terrain)
        tokens = [encode_link(Workspace(scenario)) for scenario in cases.values()]
        heading("The server's answer to a slider over terrain", "the same over flat ground")
        for key, (first, step) in SLIDERS.items():
            rounds = [
                [
                    time_ms(partial(answer, token, key, first + step * (number + case / 3)))
                    for case, token in enumerate(tokens)
                ]
                for number in range(ROUNDS)
            ]
            flat_ms, *others_ms = medians(rounds)
            for name, over_ms in zip(list(cases)[1:], others_ms, strict=True):
                is_met = over_ms <= BUDGET_RATIO * flat_ms
                row(f"{key}, {name}", over_ms, flat_ms, "ms", f"{BUDGET_RATIO}", is_met)


if __name__ == "__main__":
    main()
