"""Latitude and longitude as people type them, and the geodesic between two places (WGS 84)."""

import math
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.terrain.pasted_places import LINK, gis_point, grid_reference, text_in_link
from backhaul_core.typing import Floats, FloatsLike

if TYPE_CHECKING:
    from pyproj import Geod

Coordinates = tuple[float, float]
"""Latitude and longitude in degrees."""

EXAMPLES = "such as 40.446, -79.982 or 40° 26′ 46″ N 79° 58′ 55″ W (or UTM, MGRS, a map link)"
MAX_CHARACTERS, MAX_LINK_CHARACTERS = 120, 2000
SAME_PLACE_DEG = 0.02
_NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)"
_ANGLE = re.compile(
    rf"([NSEW]?)\s*([+-]?)\s*({_NUMBER})(?:[\s°:]+({_NUMBER})(?:[\s':]+({_NUMBER}))?)?"
    r"[\s°'\"]*([NSEW]?)",
    re.ASCII,
)
# As in NOTAMs and NMEA: 483015N 0112010E, or 4830.25N 01120.10E.
_PACKED = re.compile(
    r"[\s,;/]*".join(
        rf"(\d{{{digits}}})(\d\d(?:\.\d+)?)(\d\d(?:\.\d+)?)?[\s,]*([{letters}])"
        for digits, letters in ((2, "NS"), (3, "EW"))
    ),
    re.ASCII,
)
_CRS_CODE = re.compile(r"[(\[]?(?:EPSG ?:|SRID=) ?(\d{4,6})[)\]]?", re.IGNORECASE | re.ASCII)
# Both angles need their decimal points, or 47,2,8 would pass.
_WITH_HEIGHT = re.compile(r"([+-]?\d+\.\d+)[\s,;]+([+-]?\d+\.\d+)[\s,;]+-?[\d.]+ ?(?:M|FT)?")
_LATITUDE, _LONGITUDE = r"\"?LAT[A-Z]*\"?[\s:=]*", r"\"?LO?NG?[A-Z]*\"?[\s:=]*"
_MARKS = str.maketrans("º˚′’‘´″”“−–", "°°''''\"\"\"--")


def read_coordinates(value: object) -> Coordinates | None:
    """Return a place from text or a pair, or None for nothing. Errors read on from its name."""
    if value is None or (isinstance(value, str) and not value.strip()):
        return None
    parts = _parts(value) if isinstance(value, str) else value
    angles = [_angle(part) for part in parts[:3]] if isinstance(parts, list | tuple) else []
    if len(angles) != 2 or None in angles:
        raise ScenarioError(f"must be a latitude and a longitude, {EXAMPLES}, not {quoted(value)}")
    (latitude, first), (longitude, second) = filter(None, angles)
    if first in ("E", "W") or second in ("N", "S"):
        latitude, longitude, first, second = longitude, latitude, second, first
    if first in ("E", "W") or second in ("N", "S"):
        raise ScenarioError(f"must have one of N and S, and one of E and W, not {quoted(value)}")
    for name, degrees, most in (("latitude", latitude, 90), ("longitude", longitude, 180)):
        if not abs(degrees) <= most:
            raise ScenarioError(f"must have a {name} from -{most} to {most}°, not {degrees:g}")
    return round(latitude, 8) + 0.0, round(longitude, 8) + 0.0


def format_coordinates(place: Coordinates) -> str:
    """Return a place as decimal degrees, which read back to within 10 cm."""
    return ", ".join(f"{degrees:z.6f}".rstrip("0").rstrip(".") for degrees in place)


def format_sexagesimal(place: Coordinates) -> str:
    """Return a place in degrees, minutes and seconds, with its hemispheres."""
    parts = []
    for degrees, letters in zip(place, ("NS", "EW"), strict=True):
        minutes, tenths = divmod(round(abs(degrees) * 36000), 600)
        parts.append(
            f"{minutes // 60}° {minutes % 60:02}′ {tenths / 10:04.1f}″ {letters[degrees < 0]}"
        )
    return ", ".join(parts)


def course(start: Coordinates, end: Coordinates) -> tuple[float, float]:
    """Return the distance in km, and the bearing at the start in degrees from true north."""
    bearing_deg, _, distance_m = _earth().inv(start[1], start[0], end[1], end[0])
    return distance_m / 1000, bearing_deg % 360


def offset_coordinates(
    start: Coordinates, bearing_deg: float, ahead_km: FloatsLike, right_km: FloatsLike
) -> tuple[Floats, Floats]:
    """Return the latitudes and longitudes of places ahead of a start and to its right."""
    distance_m = 1000 * np.hypot(ahead_km, right_km)
    heading_deg = bearing_deg + np.degrees(np.arctan2(right_km, ahead_km))
    north, east = (np.full(np.shape(distance_m), degrees) for degrees in start)
    longitude, latitude, _ = _earth().fwd(east, north, heading_deg, distance_m)
    return np.asarray(latitude), np.asarray(longitude)


def path_frame_km(
    ends: tuple[Coordinates, Coordinates], latitude_deg: Floats, longitude_deg: Floats
) -> tuple[Floats, Floats]:
    """Return how far places lie along a path from its start, and across it to the right."""
    north, east = (np.full(np.shape(latitude_deg), degrees) for degrees in ends[0])
    bearing_deg, _, distance_m = _earth().inv(east, north, longitude_deg, latitude_deg)
    turn_rad = np.radians(bearing_deg - course(*ends)[1])
    return distance_m / 1000 * np.cos(turn_rad), distance_m / 1000 * np.sin(turn_rad)


def place_at(
    start: Coordinates, bearing_deg: float, ahead_km: float, right_km: float = 0.0
) -> Coordinates:
    """Return one place, to the nearest 10 cm."""
    latitude, longitude = offset_coordinates(start, bearing_deg, ahead_km, right_km)
    return round(float(latitude), 6), round(float(longitude), 6)


@lru_cache(maxsize=1)
def _earth() -> "Geod":
    from pyproj import Geod  # slow to import, and most scenarios have no coordinates

    return Geod(ellps="WGS84")


def _parts(text: str) -> Sequence[str | float]:
    """Return the two angles of any text, or nothing."""
    if len(text) > MAX_LINK_CHARACTERS:
        return []
    # Wikipedia and right-to-left pages put invisible characters between the numbers.
    text = "".join(char for char in text if unicodedata.category(char) != "Cf").strip()
    if LINK.match(text):
        return _halves(text_in_link(text))
    if place := grid_reference(text) or gis_point(text):
        return place
    if code := _CRS_CODE.search(text):
        if code[1] != "4326":
            raise ScenarioError(f"must be on WGS 84 (EPSG:4326), not EPSG:{code[1]}")
        text = text.replace(code[0], " ").strip(" ,;:")
    text = re.sub(r"^coordinates:\s*", "", text, flags=re.IGNORECASE)
    # Wikipedia gives one place in up to three notations.
    notations = [_halves(each) for each in re.split(r"\s/\s", text)[:4]]
    if len(notations) > 1 and all(notations):
        places = np.array([read_coordinates(each) for each in notations])
        return notations[-1] if np.ptp(places, axis=0).max() < SAME_PLACE_DEG else []
    return _halves(text)


def _with_signs(plain: str) -> str:
    """Write 47D24M00S as 47°24'00". The S is south unless every angle ends in it."""
    endings = re.findall(r"\d ?M ?[\d.,]*\d ?(S?)", plain)
    if len(endings) == 2 and all(endings):
        plain = re.sub(r"(\d ?M ?[\d.,]*\d) ?S", r'\1"', plain)
    return re.sub(r"(\d) ?D(?:EG)?", r"\1°", re.sub(r"(\d ?D(?:EG)? ?[\d.,]+) ?M", r"\1'", plain))


def _halves(text: str) -> list[str]:
    """Return the two angles' text, if there is just one way to read it."""
    if len(text) > MAX_CHARACTERS:
        return []
    plain = unicodedata.normalize("NFKC", text.translate(_MARKS)).upper().strip("()[]{} \t\r\n")
    if with_height := _WITH_HEIGHT.fullmatch(plain):
        return list(with_height.groups())
    plain = re.sub(rf"^{_LATITUDE}(.*?)[\s,;&]*{_LONGITUDE}", r"\1; ", plain)
    plain = re.sub(rf"^{_LONGITUDE}(.*?)[\s,;&]*{_LATITUDE}(.*)", r"\2; \1", plain)
    plain = re.sub(r"(\d)-(\d\d?)-(?=[\d.]+\s*[NSEW])", r"\1 \2 ", plain)
    plain = re.sub(r"^([NS]) ?(\d{4}[\d.]*)[\s,;/]*([EW]) ?(\d{5}[\d.]*)$", r"\2\1 \4\3", plain)
    plain = _with_signs(plain)
    if packed := _PACKED.fullmatch(plain):
        plain = " ".join(filter(None, packed.groups()))
    # With a separator of its own between the angles, a comma between digits is a decimal one.
    if "." not in plain and re.search(r"[\s;/NSEW]", plain):
        plain = re.sub(r"(?<=\d),(?=\d)", ".", plain)
    parts = re.split(r"[,;/]", plain)
    if len(parts) == 2:
        return parts
    splits = [
        (plain[:at], plain[at:])
        for at in range(1, len(plain))
        if not re.fullmatch(r"[\d.]{2}", plain[at - 1 : at + 1]) and not plain[at].isspace()
    ]
    readings = {}
    for halves in splits:
        first, second = map(_angle, halves)
        numbers = [len(re.findall(_NUMBER, half)) for half in halves]
        if not (first and second and bool(first[1]) == bool(second[1])):
            continue
        if first[1] or numbers in ([1, 1], [3, 3]) or all("°" in half for half in halves):
            readings[first, second] = halves
    return list(*readings.values()) if len(readings) == 1 else []


def _angle(part: object) -> tuple[float, str] | None:
    """Return signed degrees and the hemisphere's letter, if any."""
    if isinstance(part, int | float) and not isinstance(part, bool):
        return (float(part), "") if abs(part) < 1e9 else (math.inf, "")
    if not isinstance(part, str) or len(part) > MAX_CHARACTERS:
        return None
    match = _ANGLE.fullmatch(part.translate(_MARKS).upper().replace(",", ".").strip())
    if match is None:
        return None
    before, sign, *numbers, after = match.groups()
    values = [float(number) for number in numbers if number]
    fraction_inside = any(value % 1 for value in values[:-1])
    letter = before + after
    if (
        len(letter) > 1
        or (letter and sign == "-")
        or fraction_inside
        or max(values[1:], default=0) >= 60
    ):
        return None
    degrees = sum(value / 60**place for place, value in enumerate(values))
    return -degrees if sign == "-" or letter in ("S", "W") else degrees, letter
