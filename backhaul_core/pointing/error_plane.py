"""An antenna's two Gaussian pointing errors, on the grids that integrate them."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from propcache.api import cached_property

from backhaul_core.physics.antenna import Pattern, element_amplitude
from backhaul_core.physics.numerics import midpoints
from backhaul_core.typing import Floats, FloatsLike

REACH_SIGMAS = 7.5  # leaves out 6e-14 of the probability
MIN_SEGMENTS = 320
SEGMENTS_PER_LOBE = 48
SEGMENT_BLOCK = 160  # so that arrays of similar size share a grid


@dataclass(frozen=True)
class ErrorAxis:
    """The Gaussian error along one side of an antenna that is `aperture` half wavelengths wide."""

    aperture: float
    mean_rad: float
    sigma_rad: float

    def edges_rad(self, segments: int) -> Floats:
        """Return the edges of even steps over the error's whole reach."""
        return self.mean_rad + self.sigma_rad * _standard_edges(segments)

    def reach_rad(self, sigmas: float) -> float:
        """Return the largest error within so many standard deviations."""
        return abs(self.mean_rad) + sigmas * self.sigma_rad

    @cached_property
    def magnitudes_rad(self) -> tuple[float, float]:
        """The least and the greatest magnitude of the error."""
        return max(self.reach_rad(-REACH_SIGMAS), 0.0), self.reach_rad(REACH_SIGMAS)

    def folded(self, steps: float) -> float:
        """Return the steps that cover those magnitudes as finely as these cover both signs."""
        low_rad, high_rad = self.magnitudes_rad
        return steps * min((high_rad - low_rad) / (2 * REACH_SIGMAS * self.sigma_rad), 1)

    def magnitude_density(self, magnitude_rad: Floats) -> Floats:
        """Return the unscaled density of the error's magnitude."""
        scale = math.sqrt(0.5) / self.sigma_rad
        scaled, mean = magnitude_rad * scale, self.mean_rad * scale
        return np.asarray(np.exp(-np.square(scaled - mean)) + np.exp(-np.square(scaled + mean)))

    @property
    def reaches_null(self) -> bool:
        """Whether the errors cross a null of the array factor."""
        ends_rad = (self.mean_rad + sign * REACH_SIGMAS * self.sigma_rad for sign in (-1, 1))
        first, last = (math.trunc(math.sin(end) * self.aperture / 2) for end in ends_rad)
        return first != last

    @property
    def segments(self) -> int:
        """The steps that resolve the lobes within reach."""
        lobes = REACH_SIGMAS * self.sigma_rad * self.aperture
        return max(
            MIN_SEGMENTS, SEGMENT_BLOCK * math.ceil(SEGMENTS_PER_LOBE * lobes / SEGMENT_BLOCK)
        )


@dataclass(frozen=True)
class ErrorPlane:
    """An antenna's pointing errors, as the axis with more jitter and the one with less."""

    wide: ErrorAxis
    narrow: ErrorAxis
    wide_is_x: bool
    pattern: Pattern

    def field(self, wide_rad: Floats, narrow_rad: Floats) -> Floats:
        """Return the pattern's relative field."""
        errors_rad = (wide_rad, narrow_rad) if self.wide_is_x else (narrow_rad, wide_rad)
        return self.pattern.field(*errors_rad)

    def element(self, cone_rad: Floats, narrow_rad: FloatsLike) -> Floats:
        """Return one element's relative field."""
        wide, narrow = np.sin(cone_rad), np.sin(narrow_rad) * np.cos(cone_rad)
        return element_amplitude(*((wide, narrow) if self.wide_is_x else (narrow, wide)))

    @property
    def cone_range_rad(self) -> tuple[float, float]:
        """The least and the greatest magnitude of the cone angle.

        The cone angle's sine is the wide direction cosine, so that axis's array factor depends
        on it alone.
        """
        corners = zip(self.wide.magnitudes_rad, self.narrow.magnitudes_rad[::-1], strict=True)
        low, high = (math.atan(math.tan(wide) * math.cos(narrow)) for wide, narrow in corners)
        return low, high

    def density(self, cone_rad: Floats, narrow_rad: Floats) -> Floats:
        """Return the unscaled joint density of both magnitudes, a row for each cone angle."""
        secant = 1 / np.cos(narrow_rad)
        tan_cone = np.tan(cone_rad)[:, None]
        tan_wide = tan_cone * secant
        jacobian = (1 + tan_cone**2) * secant / (1 + tan_wide**2)
        wide_density = self.wide.magnitude_density(np.arctan(tan_wide))
        return np.asarray(wide_density * jacobian * self.narrow.magnitude_density(narrow_rad))


@lru_cache(maxsize=32)
def _standard_edges(segments: int) -> Floats:
    edges = np.linspace(-REACH_SIGMAS, REACH_SIGMAS, segments + 1)
    edges.flags.writeable = False
    return edges


@lru_cache(maxsize=32)
def standard_mass(segments: int) -> Floats:
    """Return the probability of each step of `ErrorAxis.edges_rad`."""
    mass = np.exp(-(midpoints(_standard_edges(segments)) ** 2) / 2)
    mass /= mass.sum()
    mass.flags.writeable = False
    return np.asarray(mass)
