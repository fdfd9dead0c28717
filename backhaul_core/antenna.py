"""The planar array: a 3GPP element times a uniform array factor at half-wavelength spacing.

Directions are given as direction cosines: `u` along the array's x side, `v` along its y side.
"""

import math
from functools import lru_cache

import numpy as np

from backhaul_core.arrays import Floats, FloatsLike, midpoints

ELEMENT_BEAMWIDTH_RAD = math.radians(65.0)
ELEMENT_FLOOR_DB = 30.0
HALF_POWER_WIDTH = 0.886  # of a uniform aperture, in wavelengths over its length


def element_loss_db(azimuth_rad: FloatsLike, elevation_rad: FloatsLike) -> Floats:
    """Return the element's loss off boresight (3GPP TR 38.901, table 7.3-1)."""
    squared = (np.square(azimuth_rad) + np.square(elevation_rad)) / ELEMENT_BEAMWIDTH_RAD**2
    return np.asarray(np.minimum(12.0 * squared, ELEMENT_FLOOR_DB))


def element_amplitude(u: FloatsLike, v: FloatsLike) -> Floats:
    """Return the element's field relative to boresight, in the forward half-space."""
    forward = np.sqrt(1.0 - np.square(u) - np.square(v))
    loss_db = element_loss_db(np.arctan2(u, forward), np.arcsin(v))
    return np.asarray(np.exp(loss_db * (-math.log(10.0) / 20.0)))


def array_amplitude(elements: int, cosine: FloatsLike) -> Floats:
    """Return a line of elements' signed field relative to boresight (Dabiri et al., `f_1`)."""
    half_phase = np.pi / 2 * np.where(np.abs(cosine) < 1e-12, 1e-12, cosine)
    return np.asarray(np.sin(elements * half_phase) / (elements * np.sin(half_phase)))


def amplitude(nx: int, ny: int, error_x_rad: FloatsLike, error_y_rad: FloatsLike) -> Floats:
    """Return the signed field relative to boresight at a pointing error (Dabiri et al., `f_2`)."""
    tan_x, tan_y = np.tan(error_x_rad), np.tan(error_y_rad)
    length = np.sqrt(1.0 + tan_x**2 + tan_y**2)
    u, v = tan_x / length, tan_y / length
    return element_amplitude(u, v) * array_amplitude(nx, u) * array_amplitude(ny, v)


@lru_cache(maxsize=4096)
def peak_gain_dbi(nx: int, ny: int) -> float:
    """Return the boresight gain of the pattern scaled to a mean of 1 over the sphere."""
    # The integrand is periodic with about π·N harmonics, so the midpoint rule converges once
    # it samples them. Symmetry leaves one octant, with the element's back folded onto it.
    azimuth = midpoints(np.linspace(0, np.pi / 2, nx + 48))
    elevation = midpoints(np.linspace(0, np.pi / 2, math.ceil(math.hypot(nx, ny)) + 48))[:, None]
    front = 10 ** (-element_loss_db(azimuth, elevation) / 10)
    back = 10 ** (-element_loss_db(np.pi - azimuth, elevation) / 10)
    field = array_amplitude(nx, np.cos(elevation) * np.sin(azimuth))
    field *= array_amplitude(ny, np.sin(elevation))
    mean_gain = np.pi / 4 * np.mean((front + back) * field**2 * np.cos(elevation))
    return -10 * math.log10(mean_gain)


def gain_dbi(nx: int, ny: int, error_x_deg: FloatsLike, error_y_deg: FloatsLike) -> Floats:
    """Return the gain at a pointing error of less than 90°. A null counts as 200 dB deep."""
    field = amplitude(nx, ny, np.radians(error_x_deg), np.radians(error_y_deg))
    return np.asarray(peak_gain_dbi(nx, ny) + 20 * np.log10(np.maximum(np.abs(field), 1e-10)))


def beamwidth_deg(elements: int) -> float:
    """Return roughly the half-power width along one side. For drawing, not for the physics."""
    array_rad = 2 * HALF_POWER_WIDTH / elements
    return math.degrees(1 / math.hypot(1 / array_rad, 1 / ELEMENT_BEAMWIDTH_RAD))
