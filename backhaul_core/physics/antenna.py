"""Antenna patterns, and the pointing error that goes with one.

`u` and `v` are direction cosines along an array's x and y sides.
"""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, Protocol

import numpy as np
from scipy.special import j0, j1

from backhaul_core.physics.numerics import midpoints
from backhaul_core.typing import Floats, FloatsLike

ELEMENT_BEAMWIDTH_RAD = math.radians(65.0)
ELEMENT_FLOOR_DB = 30.0
GAIN_BLOCK = 40
HALF_POWER_U = 1.9944
HALF_POWER_WIDTH = 0.886  # of a uniform aperture, in wavelengths over its length


class Pattern(Hashable, Protocol):
    """All that the model needs to know of an antenna. Equal patterns share cached results."""

    @property
    def peak_gain_dbi(self) -> float:
        """The gain on boresight."""

    @property
    def aperture(self) -> tuple[float, float]:
        """The width in x and in y, in half wavelengths. It sets the spacing of the nulls."""

    @property
    def beamwidth_deg(self) -> tuple[float, ...]:
        """The approximate half-power beamwidth in x and in y, for drawing."""

    def field(self, error_x_rad: FloatsLike, error_y_rad: FloatsLike) -> Floats:
        """Return the signed field relative to boresight, at a pointing error under 90°."""


@dataclass(frozen=True)
class PlanarArray:
    """The `Pattern` of a uniform array of 3GPP elements at half-wavelength spacing (eq. 6)."""

    nx: int
    ny: int

    @property
    def peak_gain_dbi(self) -> float:
        return array_gain_dbi(self.nx, self.ny)

    @property
    def aperture(self) -> tuple[float, float]:
        return self.nx, self.ny

    @property
    def beamwidth_deg(self) -> tuple[float, ...]:
        return _line_beamwidth_deg(self.nx), _line_beamwidth_deg(self.ny)

    def field(self, error_x_rad: FloatsLike, error_y_rad: FloatsLike) -> Floats:
        tan_x, tan_y = np.tan(error_x_rad), np.tan(error_y_rad)
        length = np.sqrt(1.0 + tan_x**2 + tan_y**2)
        u, v = tan_x / length, tan_y / length
        return element_amplitude(u, v) * array_amplitude(self.nx, u) * array_amplitude(self.ny, v)


class CircularAperture:
    """The `Pattern` of a round aperture with a parabolic taper: the field is 8·J₂(u)/u²."""

    @property
    def scale(self) -> tuple[float, float]:
        """u for a direction cosine of 1, in x and in y."""
        raise NotImplementedError

    @property
    def aperture(self) -> tuple[float, float]:
        return 2 * self.scale[0] / math.pi, 2 * self.scale[1] / math.pi

    @property
    def beamwidth_deg(self) -> tuple[float, ...]:
        return tuple(2 * math.degrees(math.asin(min(HALF_POWER_U / k, 1))) for k in self.scale)

    def field(self, error_x_rad: FloatsLike, error_y_rad: FloatsLike) -> Floats:
        tan_x, tan_y = np.tan(error_x_rad), np.tan(error_y_rad)
        off_axis = np.hypot(self.scale[0] * tan_x, self.scale[1] * tan_y)
        return tapered_amplitude(off_axis / np.sqrt(1.0 + tan_x**2 + tan_y**2))


@dataclass(frozen=True)
class Dish(CircularAperture):
    """A reflector, whose gain and beamwidth follow the frequency."""

    diameter_m: float
    efficiency: float
    wavelength_m: float

    @property
    def scale(self) -> tuple[float, float]:
        return (math.pi * self.diameter_m / self.wavelength_m,) * 2

    @property
    def peak_gain_dbi(self) -> float:
        return 10 * math.log10(self.efficiency * self.scale[0] ** 2)


@dataclass(frozen=True)
class DatasheetPattern(CircularAperture):
    """A given gain, and full beamwidths at half power."""

    peak_gain_dbi: float
    width_x_deg: float
    width_y_deg: float

    @property
    def scale(self) -> tuple[float, float]:
        x, y = (math.sin(math.radians(deg / 2)) for deg in (self.width_x_deg, self.width_y_deg))
        return HALF_POWER_U / x, HALF_POWER_U / y


class Beam(NamedTuple):
    """A pattern with its Gaussian pointing error: all that the pointing loss depends on."""

    pattern: Pattern
    sigma_x_deg: float
    sigma_y_deg: float
    mu_x_deg: float
    mu_y_deg: float


def gain_dbi(pattern: Pattern, error_x_deg: FloatsLike, error_y_deg: FloatsLike) -> Floats:
    """Return the gain at a pointing error under 90°. A null counts as 200 dB deep."""
    field = np.abs(pattern.field(np.radians(error_x_deg), np.radians(error_y_deg)))
    return np.asarray(pattern.peak_gain_dbi + 20 * np.log10(np.maximum(field, 1e-10)))


def tapered_amplitude(u: Floats) -> Floats:
    """Return 8·J₂(u)/u², by J₂ = 2·J₁/u − J₀, and by its series where that would cancel."""
    far = np.maximum(u, 0.05)
    return np.where(
        u < 0.05, 1 - u**2 / 12 + u**4 / 384, 8 * (2 * j1(far) / far - j0(far)) / far**2
    )


def element_loss_db(azimuth_rad: FloatsLike, elevation_rad: FloatsLike) -> Floats:
    """Return the element's loss off boresight (3GPP TR 38.901, table 7.3-1)."""
    squared = (np.square(azimuth_rad) + np.square(elevation_rad)) / ELEMENT_BEAMWIDTH_RAD**2
    return np.asarray(np.minimum(12.0 * squared, ELEMENT_FLOOR_DB))


def element_amplitude(u: FloatsLike, v: FloatsLike) -> Floats:
    """Return the element's field relative to boresight, in the forward half-space."""
    forward = np.sqrt(1.0 - np.square(u) - np.square(v))
    loss_db = element_loss_db(np.arctan2(u, forward), np.arcsin(v))
    return np.asarray(np.exp(loss_db * (-math.log(10.0) / 20.0)))


@lru_cache(maxsize=256)
def _line_beamwidth_deg(elements: int) -> float:
    return math.degrees(
        1 / math.hypot(elements / (2 * HALF_POWER_WIDTH), 1 / ELEMENT_BEAMWIDTH_RAD)
    )


def array_amplitude(elements: float, cosine: FloatsLike) -> Floats:
    """Return a line of elements' signed field relative to boresight (Dabiri et al., eq. 8)."""
    half_phase = np.pi / 2 * np.where(np.abs(cosine) < 1e-12, 1e-12, cosine)
    return np.asarray(np.sin(elements * half_phase) / (elements * np.sin(half_phase)))


@lru_cache(maxsize=4096)
def array_gain_dbi(nx: int, ny: int) -> float:
    """Return the boresight gain of the pattern scaled to a mean of 1 over the sphere."""
    # The integrand is periodic with about π·N harmonics, so the midpoint rule converges once
    # it samples them. Symmetry leaves one octant, with the element's back folded onto it.
    points = GAIN_BLOCK * math.ceil((math.hypot(nx, ny) + 48) / GAIN_BLOCK)
    mean_power = _row_power(nx, points) @ _column_power(ny, points) / points
    return -10 * math.log10(math.pi / 4 * mean_power)


def _elevations_rad(points: int) -> Floats:
    return midpoints(np.linspace(0, np.pi / 2, points + 1))


@lru_cache(maxsize=64)
def _column_power(ny: int, points: int) -> Floats:
    """Return a column's power at each elevation. Arrays of any N_x share it."""
    return array_amplitude(ny, np.sin(_elevations_rad(points))) ** 2


@lru_cache(maxsize=64)
def _row_power(nx: int, points: int) -> Floats:
    """Return a row of elements' power at each elevation. Arrays of any N_y share it."""
    azimuth = midpoints(np.linspace(0, np.pi / 2, nx + 48))
    elevation = _elevations_rad(points)[:, None]
    front = 10 ** (-element_loss_db(azimuth, elevation) / 10)
    back = 10 ** (-element_loss_db(np.pi - azimuth, elevation) / 10)
    field = array_amplitude(nx, np.cos(elevation) * np.sin(azimuth))
    return np.asarray(np.mean((front + back) * field**2 * np.cos(elevation), axis=1))
