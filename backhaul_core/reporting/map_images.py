"""The pictures that lie on a map: the hillshade, and the ground that cannot see an orbit."""

import io
import math

import numpy as np
from numpy.typing import NDArray

from backhaul_core.analysis.min_altitude import clearance_of
from backhaul_core.scenario import Scenario
from backhaul_core.terrain.coordinates import path_frame_km
from backhaul_core.terrain.shadow import is_hidden
from backhaul_core.typing import Floats

TINTS, SHADES = 12, 21  # with the void's colour, these fit a palette of 256
LOW_TO_HIGH = np.array([(150, 184, 134), (214, 211, 156), (193, 160, 120), (244, 240, 234)])
VOID_COLOUR = (236, 214, 224)
SHADOW_COLOUR, SHADOW_OPACITY = (74, 20, 110), 0.5
SHADOW_RADIUS_KM, SHADOW_PIXELS = 1.5, 51
DEGREE_KM = 111.2

Bounds = tuple[tuple[float, float], tuple[float, float]]
"""The south-west and north-east corners."""


def hillshade_png(height: Floats, light: Floats, void_opacity: float = 1.0) -> bytes:
    """Return a hillshade, tinted by height, and pink where the ground is unknown."""
    index = np.rint(height * (TINTS - 1)) * SHADES + np.rint(light * (SHADES - 1))
    stops = np.linspace(0, TINTS - 1, len(LOW_TO_HIGH))
    tints = np.array([np.interp(range(TINTS), stops, channel) for channel in LOW_TO_HIGH.T]).T
    colours = (tints[:, None] * np.linspace(0.5, 1.2, SHADES)[:, None]).reshape(-1, 3)
    return _png(
        np.nan_to_num(index, nan=TINTS * SHADES),
        np.vstack([colours.clip(0, 255), VOID_COLOUR]),
        [1.0] * len(colours) + [void_opacity],
    )


def shadow_bounds(place: tuple[float, float]) -> Bounds:
    """Return the corners of the picture round a site."""
    north_deg = SHADOW_RADIUS_KM / DEGREE_KM
    east_deg = north_deg / max(math.cos(math.radians(place[0])), 0.01)
    return (place[0] - north_deg, place[1] - east_deg), (place[0] + north_deg, place[1] + east_deg)


def shadow_png(scenario: Scenario, end: str) -> bytes:
    """Return the ground round a site, shaded where its mast would not see the whole orbit."""
    clearance, ends, path = clearance_of(scenario), scenario.site.ends, scenario.path
    assert clearance is not None
    assert ends is not None
    station = getattr(scenario.site, end)
    (south, west), (north, east) = shadow_bounds(station.coordinates)
    shares = (np.arange(SHADOW_PIXELS) + 0.5) / SHADOW_PIXELS
    down, across = np.meshgrid(shares, shares, indexing="ij")
    inside = np.hypot(down - 0.5, across - 0.5) <= 0.5
    latitude_deg = (north - down[inside] * (north - south)).clip(-90, 90)
    index = np.zeros(inside.shape)
    index[inside] = is_hidden(
        clearance,
        *path_frame_km(ends, latitude_deg, west + across[inside] * (east - west)),
        mast_km=station.mast_m / 1000,
        min_elevation_deg=scenario.value(f"path.{end}_min_elevation_deg"),
        centre_km=path.centres_km[0 if end == "source" else -1],
        uav_height_km=path.uav_height_km,
    )
    return _png(index, np.array([SHADOW_COLOUR] * 2), [0.0, SHADOW_OPACITY])


def _png(index: Floats, palette: NDArray[np.number], opacities: list[float]) -> bytes:
    from PIL import Image  # only a map needs it

    picture = Image.fromarray(index.astype(np.uint8))
    picture.putpalette(palette.astype(np.uint8).tobytes())
    picture.save(file := io.BytesIO(), "PNG", transparency=bytes(round(255 * a) for a in opacities))
    return file.getvalue()
