"""A 50 km corridor at 30 m, read from tiles of two sizes and fetched, each in a new process."""

import multiprocessing
import os
import resource
import tempfile
import time
from pathlib import Path

import numpy as np
import rasterio

from backhaul_core import Scenario, fetch_terrain, with_terrain
from backhaul_core.readers.dem_settings import FOLDER_SETTING, URL_SETTING
from benchmarks.report import heading, medians, row
from tools.terrain_server import TerrainServer, cloud_optimised_tile, height_m

ROUNDS, PER_DEGREE, BUDGET_RATIO = 3, 3600, 1.5
SITES = {"source": {"coordinates": (47.45, 8.15)}, "destination": {"coordinates": (47.55, 8.797)}}


def write_tile(path: Path, degrees: int) -> Path:
    """Write a square tile whose north-west degree holds the corridor."""
    side, corner = (
        degrees * PER_DEGREE,
        rasterio.Affine(1 / PER_DEGREE, 0, 8, 0, -1 / PER_DEGREE, 48),
    )
    shape = {"width": side, "height": side, "count": 1, "dtype": "float32", "crs": "EPSG:4326"}
    packing = {"tiled": True, "compress": "deflate", "zlevel": 1, "transform": corner}
    with rasterio.open(path, "w", "GTiff", **shape, **packing) as file:
        for first in range(0, side, 256):
            rows = np.arange(first, min(first + 256, side))[:, None]
            heights = height_m(48 - rows / PER_DEGREE, 8 + np.arange(side) / PER_DEGREE)
            file.write(heights, 1, window=((first, first + len(rows)), (0, side)))
    return path


def load(path: Path | None) -> tuple[float, float]:
    """Return the seconds and the megabytes of peak memory that reading or fetching adds."""
    import backhaul_core.readers.grids.copernicus  # noqa: F401

    scenario = Scenario(site=SITES)
    before_kb, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.perf_counter()
    _ = with_terrain(scenario, path, crop=True) if path else fetch_terrain(scenario)
    seconds = time.perf_counter() - start
    return seconds, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before_kb) / 1e3


def main() -> None:
    """Print the larger tile beside the smaller, and what a fetch downloads."""
    with tempfile.TemporaryDirectory() as folder, TerrainServer(PER_DEGREE) as server:
        os.environ |= {URL_SETTING: server.url, FOLDER_SETTING: folder, "no_proxy": "127.0.0.1"}
        with multiprocessing.get_context("forkserver").Pool(1, maxtasksperchild=1) as pool:
            paths = [pool.apply(write_tile, (Path(folder, f"{n}.tif"), n)) for n in (3, 1)]
            heading("A 50 km corridor from a tile of 10,800² cells", "the same from 3,600² cells")
            rounds = [[pool.apply(load, (path,)) for path in paths] for _ in range(ROUNDS)]
            for at, (title, unit) in enumerate((("time", "s"), ("peak memory", "MB"))):
                large, small = medians([each[at] for each in pair] for pair in rounds)
                row(title, large, small, unit, f"{BUDGET_RATIO}", large <= BUDGET_RATIO * small)
            tile_mb = len(cloud_optimised_tile(47, 8, PER_DEGREE)) / 1e6
            heading("Fetching it from a stand-in on loopback", "the whole tile; the first fetch")
            first_s, _ = pool.apply(load, (None,))
            row("downloaded", server.sent_bytes / 1e6, tile_mb, "MB")
            row("again, from the copy on disk", pool.apply(load, (None,))[0], first_s, "s")


if __name__ == "__main__":
    main()
