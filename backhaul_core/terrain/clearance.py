"""The minimum altitude over terrain: sight lines, the ground under each orbit, and crosslinks."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np

from backhaul_core.physics.numerics import RangeExtrema
from backhaul_core.terrain.ground import Ground, ProfileGround
from backhaul_core.terrain.sight import (
    Viewpoint,
    antenna_required_km,
    approximate_required_km,
    bulge_km,
    fresnel_km,
    required_km,
    section,
)
from backhaul_core.typing import Floats, FloatsLike

UNKNOWN_KM = 1000.0
"""The altitude required where the ground is not known: more than any UAV can fly."""
RAYS_FOLLOWED = 3
POINTS_AT_ONCE = 20_000
MAST_RAYS, MAST_ROUNDS, MAST_STEP_KM = 16, 6, 0.0005

Span = tuple[Floats, Floats]


@dataclass(frozen=True)
class Obstacle:
    """A place on the ground, and the UAV height that it requires."""

    cause: str
    """`source` or `destination` for that site's sight line, `orbit` or `crosslink`."""
    least_uav_height_km: float
    along_km: float
    across_km: float
    surface_km: float
    uav_along_km: float
    uav_across_km: float


@dataclass(frozen=True)
class Survey:
    """The worst known obstacle of each cause, and a place of unknown ground if one matters."""

    obstacles: dict[str, Obstacle]
    gap_km: tuple[float, float] | None


@dataclass(frozen=True)
class Clearance:
    """All that the heights depend on, but for where the orbits are. Centres may be arrays."""

    ground: Ground
    source: Viewpoint
    destination: Viewpoint
    radius_km: float
    above_ground_km: float
    in_step: bool

    def sight_km(self, end: str, centre_km: Floats, stride: int = 1) -> Floats:
        """Return a close lower bound on the height at which a site sees a whole orbit."""
        required_km = partial(approximate_required_km, getattr(self, end), self.radius_km)
        return _known(self._orbit_max(required_km, centre_km, stride))

    def orbit_km(self, centre_km: Floats, stride: int = 1) -> Floats:
        """Return the height that keeps an orbit clear of the ground under it."""
        if isinstance(self.ground, ProfileGround):
            under_km = self._envelope.between(
                centre_km - self.radius_km, centre_km + self.radius_km
            )
        else:
            under_km = self._orbit_max(self.ground.surface_km, centre_km, stride)
        return _known(under_km + self.above_ground_km)

    def crosslink_km(self, start_km: Span, end_km: Span, min_length_km: FloatsLike) -> Floats:
        """Return a lower bound, and a close one, for crosslinks between centres in these ranges."""
        middle_km = (start_km[1] + end_km[1]) / 2, (start_km[0] + end_km[0]) / 2
        clearance_km = self._clearance_km(np.divide(min_length_km, 2), min_length_km)
        min_km = np.full(start_km[0].shape, -np.inf)
        for (first_km, last_km), above_km in (
            ((start_km[1], end_km[0]), 0.0),
            (middle_km, clearance_km),
        ):
            low_km, high_km = first_km - self.radius_km, last_km + self.radius_km
            needed = _known(self._envelope.between(low_km, high_km) + above_km)
            min_km = np.maximum(min_km, np.where(low_km <= high_km, needed, -np.inf))
        return min_km

    def beside_km(self, centre_km: float) -> float:
        """Return the highest known ground within the orbit clearance to either side of an orbit."""
        along_km, across_km = self.ground.orbit_km(max(self.radius_km, 1e-6))
        sides = np.array([-1, -0.5, 0.5, 1])[:, None]
        scale = 1 + sides * self.above_ground_km / max(self.radius_km, 1e-6)
        heights_km = self.ground.surface_km(centre_km + scale * along_km, scale * across_km)
        return float(np.fmax.reduce(heights_km, axis=None, initial=-np.inf))

    def survey(self, centres_km: tuple[float, ...]) -> Survey:
        """Return what orbits with these centres have to clear."""
        found = self._sight_obstacles("source", centres_km[0])
        found += self._sight_obstacles("destination", centres_km[-1])
        for centre_km in centres_km:
            found += self._orbit_obstacles(centre_km)
        for ends_km in itertools.pairwise(centres_km):
            found += self._crosslink_obstacles(*ends_km)
        gaps = [each for each in found if math.isnan(each.least_uav_height_km)]
        known = [each for each in found if not math.isnan(each.least_uav_height_km)]
        known.sort(key=lambda each: each.least_uav_height_km)
        gap_km = (gaps[0].along_km, gaps[0].across_km) if gaps else None
        return Survey({each.cause: each for each in known}, gap_km)

    def antenna_height_km(self, end: str, centre_km: float, uav_height_km: float) -> float:
        """Return how high a site's antenna must stand to see a whole orbit over known ground."""
        site: Viewpoint = getattr(self, end)
        offset_km, across_km = self.ground.orbit_km(self.radius_km)
        stride = max(offset_km.size // MAST_RAYS, 1)
        rays = list(zip(centre_km + offset_km[::stride], across_km[::stride], strict=True))
        if isinstance(self.ground, ProfileGround):
            # To a UAV above the antenna, the longest ray in each direction is the lowest.
            ends_km = centre_km - self.radius_km, centre_km + self.radius_km
            far_km = [
                km
                for sign, km in zip((-1, 1), ends_km, strict=True)
                if sign * (km - site.along_km) > 0
            ]
            needs_km = [antenna_required_km(site, km, 0.0, uav_height_km) for km in far_km]
            if (height_km := max([site.height_km, *needs_km]) + 1e-6) < uav_height_km:
                return height_km
        for _ in range(MAST_ROUNDS):
            needs_km = [antenna_required_km(site, *ray, uav_height_km) for ray in rays]
            site = replace(site, height_km=max(site.height_km, *needs_km) + 1e-6)
            # The rays in between can need more, so the full check has the last word.
            obstacles = replace(self, **{end: site})._sight_obstacles(end, centre_km)  # type: ignore[arg-type]
            blocking = [each for each in obstacles if each.least_uav_height_km > uav_height_km]
            if not blocking:
                return site.height_km
            rays = [(each.uav_along_km, each.uav_across_km) for each in blocking]
            site = replace(site, height_km=site.height_km + MAST_STEP_KM)
        return math.inf

    def _orbit_max(
        self, at: Callable[[Floats, Floats], Floats], centre_km: Floats, stride: int
    ) -> Floats:
        along_km, across_km = (side[::stride] for side in self.ground.orbit_km(self.radius_km))
        count = math.ceil(centre_km.size * along_km.size / POINTS_AT_ONCE) or 1
        batches = np.array_split(centre_km[:, None], count)
        return np.concatenate([at(each + along_km, across_km).max(axis=1) for each in batches])

    @property
    def _envelope(self) -> RangeExtrema:
        return height_envelope(self.ground, self.radius_km)

    def _clearance_km(self, run_km: FloatsLike, length_km: FloatsLike) -> Floats:
        return bulge_km(run_km, length_km) + fresnel_km(
            run_km, length_km, self.source.wavelength_km
        )

    def _sight_obstacles(self, end: str, centre_km: float) -> list[Obstacle]:
        site: Viewpoint = getattr(self, end)
        offset_km, across_km = self.ground.orbit_km(self.radius_km)
        along_km = centre_km + offset_km
        quick_km = approximate_required_km(site, self.radius_km, along_km, across_km)
        unknown = np.isnan(quick_km)
        likeliest = np.argsort(np.where(unknown, np.inf, -quick_km))
        followed = 1 if isinstance(self.ground, ProfileGround) else RAYS_FOLLOWED
        hidden = np.flatnonzero(unknown)
        found = []
        for point in [*hidden[hidden.size // 2 :][:1], *likeliest[:followed]]:
            uav_km = float(along_km[point]), float(across_km[point])
            run_km, surface_km, length_km = section(site, *uav_km)
            needed = required_km(site, run_km, surface_km, length_km)
            # The quick figure comes from a ray close by, and the higher of the two stands.
            for step in _critical_steps(needed):
                share = float(run_km[step]) / length_km
                place_km = site.along_km + share * (uav_km[0] - site.along_km), share * uav_km[1]
                min_km = float(np.maximum(needed[step], quick_km[point]))
                found.append(Obstacle(end, min_km, *place_km, float(surface_km[step]), *uav_km))
        return found

    def _orbit_obstacles(self, centre_km: float) -> list[Obstacle]:
        offset_km, across_km = self.ground.orbit_km(self.radius_km)
        along_km = centre_km + offset_km
        if isinstance(self.ground, ProfileGround):
            along_km, _ = self._stretch(along_km[0], along_km[-1])
            across_km = np.zeros(along_km.size)
        surface_km = self.ground.surface_km(along_km, across_km)
        points = np.column_stack([along_km, across_km, surface_km])[_critical_steps(surface_km)]
        return [
            Obstacle("orbit", height_km + self.above_ground_km, x, y, height_km, x, y)
            for x, y, height_km in points.tolist()
        ]

    def _crosslink_obstacles(self, first_km: float, second_km: float) -> list[Obstacle]:
        """A crosslink sweeps a strip as wide as the orbits. Out of step, the longest sags most."""
        length_km, radius_km = second_km - first_km, self.radius_km
        along_km, surface_km = self._stretch(first_km - radius_km, second_km + radius_km)
        run_km = np.clip(
            length_km / 2, along_km - first_km - radius_km, along_km - first_km + radius_km
        )
        if not self.in_step:
            length_km, run_km = length_km + 2 * radius_km, along_km - first_km + radius_km
        needed = surface_km + self._clearance_km(np.clip(run_km, 0, length_km), length_km)
        sideways_km, found = np.linspace(-radius_km, radius_km, 101), []
        for step in _critical_steps(needed):
            along = float(along_km[step])
            across_km = sideways_km[self.ground.surface_km(along, sideways_km).argmax()]
            across = 0.0 if isinstance(self.ground, ProfileGround) else float(across_km)
            heights_km = float(needed[step]), float(surface_km[step])
            found.append(
                Obstacle("crosslink", heights_km[0], along, across, heights_km[1], along, across)
            )
        return found

    def _stretch(self, low_km: float, high_km: float) -> tuple[Floats, Floats]:
        places_km, heights_km = self._envelope.places, self._envelope.values
        inside = places_km[slice(*np.searchsorted(places_km, [low_km, high_km]))]
        along_km = np.concatenate([[low_km, (low_km + high_km) / 2], inside, [high_km]])
        return along_km, np.interp(along_km, places_km, heights_km)


@lru_cache(maxsize=4)
def height_envelope(ground: Ground, radius_km: float) -> RangeExtrema:
    """Return the highest ground across an orbit's width, along the path."""
    if isinstance(ground, ProfileGround) and radius_km:
        return height_envelope(ground, 0.0)  # a profile has no width
    return RangeExtrema(*ground.envelope_km(radius_km), np.maximum)


def _critical_steps(needed: Floats) -> list[int]:
    """Return the first unknown step and the highest known one, as far as there are such."""
    unknown = np.isnan(needed)
    highest = [] if unknown.all() else [int(np.where(unknown, -np.inf, needed).argmax())]
    return [*np.flatnonzero(unknown)[:1].tolist(), *highest]


def _known(height_km: Floats) -> Floats:
    return np.where(np.isnan(height_km), UNKNOWN_KM, height_km)
