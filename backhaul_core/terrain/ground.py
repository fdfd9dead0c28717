"""Terrain in the path's own frame: km *along* from the source, and *across* to the right.

Heights are in km above sea level, ground cover included, and NaN where they are not known.
"""

import math
from functools import lru_cache

import numpy as np

from backhaul_core.terrain import raster
from backhaul_core.terrain.coordinates import Coordinates, course, offset_coordinates
from backhaul_core.terrain.data import Grid, Profile, Terrain
from backhaul_core.typing import Floats, FloatsLike, Ints

WIDEST_STEP_KM = 0.1  # between two points the Earth still bulges
NEAREST_KM = 0.005  # closer than this there is no ray yet, and a 0 m mast would see nothing
MAX_STEPS_ALONG, MAX_STEPS_ACROSS = 3000, 150
LATTICE_KM = 0.5
STRETCH_POINTS = 33
BEYOND_ENDS_KM = 60.0
NEAR_RUNS_KM = np.geomspace(NEAREST_KM, 2.0, 100)
"""Close to an antenna every metre counts, wherever the terrain's own points happen to lie."""


class ProfileGround:
    """A profile, taken as level beyond its ends. An orbit is a stretch of it."""

    def __init__(self, profile: Profile) -> None:
        self.distance_km = float(profile.distance_km[-1])
        ends_km = [-BEYOND_ENDS_KM], [self.distance_km + BEYOND_ENDS_KM]
        knots_km = np.concatenate([ends_km[0], profile.distance_km, ends_km[1]])
        surface_km = np.pad(profile.ground_m + profile.cover_m, 1, "edge") / 1000
        parts = np.ceil(np.diff(knots_km) / WIDEST_STEP_KM - 1e-6).clip(min=1)
        places = np.append(0.0, parts.cumsum())
        even_km = np.interp(np.arange(places[-1] + 1), places, knots_km)
        near_km = np.add.outer([0, self.distance_km], [-NEAR_RUNS_KM, NEAR_RUNS_KM])
        self._along_km = np.union1d(even_km, near_km)
        self._surface_km = np.interp(self._along_km, knots_km, surface_km)

    def surface_km(self, along_km: FloatsLike, across_km: FloatsLike) -> Floats:
        """Return the height at places."""
        return np.asarray(np.interp(along_km, self._along_km, self._surface_km))

    def orbit_km(self, radius_km: float) -> tuple[Floats, Floats]:
        """Return the points of an orbit, along and across from its centre."""
        return np.linspace(-radius_km, radius_km, STRETCH_POINTS), np.zeros(STRETCH_POINTS)

    def envelope_km(self, radius_km: float) -> tuple[Floats, Floats]:
        """Return places along the path, and the highest ground across an orbit's width there."""
        return self._along_km, self._surface_km

    def ray_km(self, origin_km: float, along_km: float, across_km: float) -> Floats:
        """Return the distances from a site at which to look at the ground, towards a point."""
        runs_km = (self._along_km - origin_km) * math.copysign(1, along_km - origin_km)
        runs_km = runs_km[(runs_km >= NEAREST_KM - 1e-9) & (runs_km < abs(along_km - origin_km))]
        return np.asarray(runs_km if along_km > origin_km else runs_km[::-1])

    def radials(self, origin_km: float, radius_km: float) -> tuple[Floats, Floats]:
        """Return the bearings of rays from a site, and a row of distances for each."""
        ends_km = self._along_km[[-1, 0]].tolist()
        rays = [self.ray_km(origin_km, end_km, 0.0) for end_km in ends_km]
        size = max(ray.size for ray in rays)
        return np.array([0.0, np.pi]), np.array(
            [np.pad(ray, (0, size - ray.size), "edge") for ray in rays]
        )

    def steps_within(self, runs_km: Floats, rays: Ints, distance_km: Floats) -> Ints:
        """Return how many of each ray's distances are shorter than this."""
        ahead, behind = (np.searchsorted(row, distance_km) for row in runs_km)
        return np.where(rays == 0, ahead, behind)


class GridGround:
    """A grid between two sites. Its methods are those of `ProfileGround`."""

    def __init__(self, grid: Grid, source: Coordinates, destination: Coordinates) -> None:
        self._grid = grid
        self.distance_km, bearing_deg = course(source, destination)
        self._cell_km = raster.cell_km(grid, source)
        self._step_km = max(min(self._cell_km, WIDEST_STEP_KM), 0.001)
        # Projecting every point would be slow. Between these, the frame is straight to 5 cm.
        self._beside = round(BEYOND_ENDS_KM / LATTICE_KM)
        along = np.arange(
            -self._beside, math.ceil(self.distance_km / LATTICE_KM) + self._beside + 1
        )
        across = np.arange(-self._beside, self._beside + 1)
        lattice_km = np.meshgrid(along * LATTICE_KM, across * LATTICE_KM, indexing="ij")
        self._lattice = raster.cells_at(grid, *offset_coordinates(source, bearing_deg, *lattice_km))

    def cells(self, along_km: FloatsLike, across_km: FloatsLike) -> Floats:
        """Return the grid's rows and columns at places."""
        along, across = (np.asarray(km) / LATTICE_KM + self._beside for km in (along_km, across_km))
        _, length, width = self._lattice.shape
        row = np.clip(along, 0, length - 2).astype(np.intp)
        column = np.clip(across, 0, width - 2).astype(np.intp)
        index, flat = row * width + column, self._lattice.reshape(2, -1)
        corner = flat.take(index, axis=1)
        ahead, right = (flat.take(index + step, axis=1) - corner for step in (width, 1))
        return np.asarray(corner + (along - row) * ahead + (across - column) * right)

    def surface_km(self, along_km: FloatsLike, across_km: FloatsLike) -> Floats:
        """See `ProfileGround`."""
        return raster.heights_m(self._grid, self.cells(along_km, across_km)) / 1000

    def orbit_km(self, radius_km: float) -> tuple[Floats, Floats]:
        """See `ProfileGround`. There is a point for each cell that the circle crosses."""
        quarter = min(max(math.ceil(math.pi / 2 * radius_km / self._step_km), 9), 360)
        turn = np.linspace(0, 2 * np.pi, 4 * quarter, endpoint=False)
        return radius_km * np.cos(turn), radius_km * np.sin(turn)

    def envelope_km(self, radius_km: float) -> tuple[Floats, Floats]:
        """See `ProfileGround`."""
        along_km = self._spaced_km(-radius_km, self.distance_km + radius_km, MAX_STEPS_ALONG)
        across_km = self._spaced_km(-radius_km, radius_km, 4 * MAX_STEPS_ACROSS)
        return along_km, self.surface_km(along_km[:, None], across_km).max(axis=1)

    def ray_km(self, origin_km: float, along_km: float, across_km: float) -> Floats:
        """See `ProfileGround`."""
        length_km, step_km = math.hypot(along_km - origin_km, across_km), self._step_km / 2
        step_km = max(step_km, length_km / (4 * MAX_STEPS_ALONG))
        step_km = max(step_km, NEAREST_KM / 10)
        runs_km = np.arange(max(step_km, NEAREST_KM), length_km, step_km)
        return np.append(NEAR_RUNS_KM[: np.searchsorted(NEAR_RUNS_KM, runs_km[:1].sum())], runs_km)

    def radials(self, origin_km: float, radius_km: float) -> tuple[Floats, Floats]:
        """See `ProfileGround`. The rays end about a cell apart, on the edge of all orbits."""
        gap_km = max(self._step_km, radius_km / MAX_STEPS_ACROSS)
        longest_km, angles, lengths_km = self.distance_km + radius_km, [0.0], []
        while True:
            width = math.sin(min(angles[-1], math.pi / 2))
            lengths_km.append(radius_km / max(width, radius_km / longest_km))
            if angles[-1] == math.pi:
                break
            angles.append(min(angles[-1] + gap_km / lengths_km[-1], math.pi))
        turn = np.concatenate([angles, 2 * np.pi - np.array(angles[-2:0:-1])])
        bearing_rad = (turn + (np.pi if origin_km else 0.0)) % (2 * np.pi)
        length_km = np.array([*lengths_km, *lengths_km[-2:0:-1]]) * 1.05
        steps = min(math.ceil(longest_km / self._step_km), MAX_STEPS_ALONG // 2)
        step_km = np.maximum(length_km / steps, self._step_km / 2).clip(min=NEAREST_KM)
        order = np.argsort(bearing_rad)
        return bearing_rad[order], np.outer(step_km[order], np.arange(1, steps + 1))

    def steps_within(self, runs_km: Floats, rays: Ints, distance_km: Floats) -> Ints:
        """See `ProfileGround`."""
        return np.asarray(np.minimum(distance_km / runs_km[rays, 0], runs_km.shape[1]), np.intp)

    def coarse_step_km(self, radius_km: float) -> float:
        """Return how far apart the radials' samples lie, if that is wider than a cell; else 0."""
        along_km = (self.distance_km + radius_km) / (MAX_STEPS_ALONG // 2)
        step_km = max(along_km, radius_km / MAX_STEPS_ACROSS)
        return step_km if step_km > 1.5 * self._cell_km else 0.0

    def _spaced_km(self, first_km: float, last_km: float, most: int) -> Floats:
        return np.linspace(
            first_km, last_km, min(math.ceil((last_km - first_km) / self._step_km), most) + 1
        )


Ground = ProfileGround | GridGround


@lru_cache(maxsize=2)
def ground_of(
    terrain: Terrain | None, ends: tuple[Coordinates, Coordinates] | None
) -> Ground | None:
    """Return terrain in the frame of the path between two sites."""
    if isinstance(terrain, Grid) and ends is not None:
        return GridGround(terrain, *ends)
    return ProfileGround(terrain) if isinstance(terrain, Profile) else None
