"""Distances from a table's latitudes and longitudes."""

import re
from dataclasses import dataclass

import numpy as np

from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.readers.profiles.hemispheres import signed_degrees
from backhaul_core.readers.profiles.table import Table
from backhaul_core.readers.profiles.text_table import Row
from backhaul_core.terrain.coordinates import Coordinates, path_frame_km, read_coordinates
from backhaul_core.typing import Floats

NOTABLE_STRAY_KM = 0.1
MAX_STRAY_KM, MAX_STRAY_SHARE = 0.3, 0.02
NOTABLE_GAP_KM = 2.5
_DECIMAL = re.compile(r"[+-]?\d{1,3}(?:[.,]\d*)?(?:[eE][+-]?\d{1,2})?", re.ASCII)


@dataclass(frozen=True)
class Track:
    """Its first and last place, and each point's distance along the geodesic between them."""

    ends: tuple[Coordinates, Coordinates]
    along_km: Floats
    cautions: list[str]


def follow_track(table: Table, latitude: int, longitude: int) -> Track:
    """Return the track in two columns. It must be straight, since the link is."""
    points = table.points
    north, east = np.transpose([place_in_row(row, latitude, longitude) for row in points])
    north, north_cautions = signed_degrees(table, "latitude", latitude, north)
    east, east_cautions = signed_degrees(table, "longitude", longitude, east)
    ends = (float(north[0]), float(east[0])), (float(north[-1]), float(east[-1]))
    along_km, across_km = path_frame_km(ends, north, east)
    length_km = max(float(along_km[-1]), 0.0)
    clipped_km = along_km.clip(0, length_km)
    stray_km = np.hypot(along_km - clipped_km, across_km)
    worst = int(stray_km.argmax())
    strays = f"strays {stray_km[worst] * 1000:,.0f} m from the straight line between its ends"
    if stray_km[worst] > max(MAX_STRAY_KM, MAX_STRAY_SHARE * length_km):
        raise ScenarioError(
            f"line {points[worst].line}: the track {strays}, so its heights are not those under "
            "the link. Use a straight path or a grid, or fetch the terrain"
        )
    cautions = [f"The terrain's track {strays}. The ground under the link may be higher."] * bool(
        stray_km[worst] > NOTABLE_STRAY_KM
    )
    if (gap_km := np.diff(np.sort(clipped_km)).max()) > NOTABLE_GAP_KM:
        cautions.append(
            f"The terrain's track has no point for {gap_km:.1f} km. A hill there is not seen."
        )
    return Track(ends, np.round(clipped_km, 6), north_cautions + east_cautions + cautions)


def place_in_row(row: Row, latitude: int, longitude: int) -> Coordinates:
    """Return the place in two cells of a row."""
    cells = [row.cell(latitude), row.cell(longitude)]
    if _DECIMAL.fullmatch(cells[0]) and _DECIMAL.fullmatch(cells[1]):  # the usual case, quickly
        north, east = (float(cell.replace(",", ".")) for cell in cells)
        if abs(north) <= 90 and abs(east) <= 180:
            return north, east
    try:
        place = read_coordinates(cells)
    except ScenarioError:
        raise ScenarioError(
            f"line {row.line}: the latitude must be from -90 to 90° and the longitude from -180 "
            f"to 180°, not {quoted(cells[0])} and {quoted(cells[1])}"
        ) from None
    assert place is not None
    return place
