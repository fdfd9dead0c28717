"""Places pasted from other programs: map links, GIS, UTM and MGRS. Links are never followed."""

import re
from urllib.parse import parse_qs, unquote_plus

from backhaul_core.errors import ScenarioError, quoted

Place = tuple[float, float]

LINK = re.compile(r"geo:|https?://|[\w-]+(\.[\w-]+)*\.[a-z]{2,}/", re.IGNORECASE | re.ASCII)
BANDS = "CDEFGHJKLMNPQRSTUVWX"  # 8° of latitude each, from 80° S
BAND_TOLERANCE_DEG = 0.5
MIN_MGRS_DIGITS = 3  # on each axis, which is a 100 m square
MAX_BRACKETED_CHARACTERS = 2000
_NO_COORDINATES = (
    "must be a link that holds coordinates, and this one does not. Links are never followed: open "
    "it yourself, and paste the full address or the coordinates"
)
_DEGREES = r"(-?\d+(?:\.\d+)?)"
_PLACE_KEYS = ("q", "query", "coordinate", "ll", "center")
_YANDEX_KEYS = ("whatshere[point]", "poi[point]", "pt", "ll")
# Sites differ in which angle comes first, so a bare pair counts only from these.
_LATITUDE_FIRST = re.compile(
    r"geo:|(https?://)?([\w-]+\.)*"
    r"(google|apple|bing|waze|openstreetmap|osm|opentopomap|openrailwaymap)(\.[a-z]{2,3}){1,2}[/?]",
    re.IGNORECASE,
)
_YANDEX = re.compile(r"(https?://)?([\w-]+\.)*yandex(\.[a-z]{2,3}){1,2}[/?]", re.IGNORECASE)
_PAIR = rf"{_DEGREES}\s*,\s*{_DEGREES}"
_BRACKETED = re.compile(rf"\[\s*{_PAIR}\s*(,\s*[-\d.]+\s*)?\],?", re.ASCII)
_LONGITUDE_FIRST = [
    re.compile(each, re.IGNORECASE | re.ASCII | re.DOTALL)
    for each in (
        rf"(?:SRID=4326;\s*)?POINT ?Z?M? ?\(\s*{_DEGREES}\s+{_DEGREES}(?:\s+[-\d.]+){{0,2}}\s*\)",
        rf'(?=.*"Point")\{{[^\[]*"coordinates"\s*:\s*\[\s*{_PAIR}[-\d.,\s]*\][^\[]*',
        rf"<coordinates>\s*{_PAIR}(?:,[-\d.]+)?\s*</coordinates>",
    )
]
_UTM = re.compile(
    r"(?:UTM[ :]*)?(?:ZONE )?(\d\d?) ?(NORTH|SOUTH|[C-HJ-NP-X])[ ,:;]*(?:E[ :]*)?"
    r"0?(\d{6}(?:[.,]\d{1,4})?) ?M? ?E?(?:[,;/] ?| )(?:N[ :]*)?(\d{1,8}(?:[.,]\d{1,4})?) ?M? ?N?",
    re.ASCII,
)
_MGRS = re.compile(
    r"(?:MGRS[ :]*)?(\d\d?) ?([C-HJ-NP-X]) ?([A-Z]) ?([A-Z]) ?(\d+)(?: (\d+))?", re.ASCII
)


def text_in_link(link: str) -> str:
    """Return the coordinates that a link holds: its marker's, or else the centre of its map."""
    address, _, query = link.partition("#")[0].partition("?")
    values = {key: each[0] for key, each in parse_qs(query).items()}
    if "/dir/" in address or "/directions" in address or "rtext" in values:
        raise ScenarioError("must be one place, and this link is a route")
    if pins := re.findall(rf"!3d{_DEGREES}!4d{_DEGREES}", link):
        return ", ".join(pins[-1])
    for north, east in (("mlat", "mlon"), ("lat", "lon"), ("lat", "lng")):
        if north in values and east in values:
            return f"{values[north]}, {values[east]}"
    if _YANDEX.match(link):
        for key in _YANDEX_KEYS:
            if pair := re.fullmatch(rf"{_PAIR}(?:,\w+)?", values.get(key, "")):
                return f"{pair[2]}, {pair[1]}"
        raise ScenarioError(_NO_COORDINATES)
    text = _pair_in_link(link, address, values)
    if not _LATITUDE_FIRST.match(link) and not re.search("[NS]", text):
        raise ScenarioError(
            "must be a link from a known map, since some put the longitude first. Paste the "
            f"coordinates alone, latitude first: this link holds {quoted(text)}"
        )
    return text


def gis_point(text: str) -> Place | None:
    """Return the place of a point in WKT, GeoJSON or KML, which all put the longitude first."""
    for notation in _LONGITUDE_FIRST:
        if found := notation.fullmatch(text):
            return float(found[2]), float(found[1])
    if (found := _BRACKETED.fullmatch(text)) is None:
        return None
    first, second = float(found[1]), float(found[2])
    if found[3] and (doubt := order_doubt(text)):
        raise ScenarioError(doubt)
    # A pair that fits either way stays latitude first, as stored scenarios and programs have it.
    return (second, first) if abs(first) > 90 >= abs(second) else (first, second)


def order_doubt(text: object) -> str:
    """Return why a text in square brackets could be either of two places, if it could."""
    is_short = isinstance(text, str) and len(text) < MAX_BRACKETED_CHARACTERS
    found = _BRACKETED.fullmatch(str(text).strip()) if is_short else None
    if not found or found[1] == found[2] or max(abs(float(found[at])) for at in (1, 2)) > 90:
        return ""
    return (
        "must have no square brackets, since GeoJSON puts the longitude first in them. Enter "
        f"{found[2]}, {found[1]} if this is GeoJSON, or else {found[1]}, {found[2]}"
    )


def _pair_in_link(link: str, address: str, values: dict[str, str]) -> str:
    named = [values.get(key, "") for key in _PLACE_KEYS]
    named += map(unquote_plus, re.findall(r"/(?:place|search)/([^/]+)", address))
    for text in (re.sub(r"^loc:|\(.*", "", each) for each in named):
        if re.fullmatch(r"[\d\s.,°'\"′″NSEW+-]+", text) and len(re.findall(r"\d+\.?\d*", text)) > 1:
            return text
    if address.lower().startswith("geo:"):
        found = re.fullmatch(rf"{_DEGREES}, ?{_DEGREES}(?:,[-.\d]+)?(?:;.*)?", address[4:])
        # With a search text, 0,0 stands for no place.
        found = None if "q" in values or re.search("crs=(?!wgs84)", address.lower()) else found
    else:
        views = (
            rf"/@{_DEGREES},{_DEGREES}|map=[\d.]+/{_DEGREES}/{_DEGREES}|cp={_DEGREES}~{_DEGREES}"
        )
        found = re.search(views, unquote_plus(link))
    if found is None:
        raise ScenarioError(_NO_COORDINATES)
    return ", ".join(filter(None, found.groups()))


def grid_reference(text: str) -> Place | None:
    """Return the place of a UTM or MGRS reference on WGS 84, or None if the text is neither."""
    plain = " ".join(text.upper().split())
    if utm := _UTM.fullmatch(plain):
        east_m, north_m = (float(each.replace(",", ".")) for each in utm.group(3, 4))
        return _from_utm(int(utm[1]), utm[2], east_m, north_m)
    if mgrs := _MGRS.fullmatch(plain):
        digits = mgrs[5] + (mgrs[6] or "")
        size = len(digits) // 2
        if (
            len(digits) % 2
            or len(mgrs[6] or "") not in (0, size)
            or not MIN_MGRS_DIGITS <= size <= 5
        ):
            raise ScenarioError(f"must have 6, 8 or 10 digits as MGRS, not {quoted(text)}")
        # A shorter reference names a square, and this is its centre.
        east, north = ((each + "50")[:5] for each in (digits[:size], digits[size:]))
        return _from_mgrs(f"{mgrs[1]:0>2}{''.join(mgrs.group(2, 3, 4))}{east}{north}")
    return None


def _from_utm(zone: int, letter: str, east_m: float, north_m: float) -> Place:
    from pyproj import Proj  # slow to import

    if not (1 <= zone <= 60 and 100_000 <= east_m <= 900_000 and north_m <= 10_000_000):
        raise ScenarioError(
            "must have, as UTM, a zone from 1 to 60, an easting from 100,000 to 900,000 m "
            "and a northing up to 10,000,000 m"
        )

    def place(south: bool) -> Place:
        projection = Proj(proj="utm", zone=zone, south=south, ellps="WGS84")
        longitude, latitude = projection(east_m, north_m, inverse=True)
        return latitude, longitude

    if letter in ("NORTH", "SOUTH", "N"):
        return place(letter == "SOUTH")
    found = place(letter < "N")
    if letter == "S" and _is_in_band(found[0], letter):
        raise ScenarioError(
            f'must say "{zone} north" or "{zone} south": in UTM, S is both the southern '
            "hemisphere and the band from 32° to 40° N"
        )
    if letter == "S":
        return place(True)
    if not _is_in_band(found[0], letter):
        raise ScenarioError(f"must have a UTM northing that lies in its band, {letter}")
    return found


def _from_mgrs(reference: str) -> Place:
    import warnings

    from mgrs import MGRS
    from mgrs.core import MGRSError

    try:
        with warnings.catch_warnings(action="ignore"):  # of the band, which is checked below
            latitude, longitude = MGRS().toLatLon(reference)
        if _is_in_band(latitude, reference[2]):
            return latitude, longitude
    except MGRSError:
        pass
    raise ScenarioError(f"must be an MGRS square that exists, and {reference[:5]} does not")


def _is_in_band(latitude: float, band: str) -> bool:
    south_deg = -80 + 8 * BANDS.index(band)
    north_deg = south_deg + (12 if band == "X" else 8)
    return south_deg - BAND_TOLERANCE_DEG <= latitude <= north_deg + BAND_TOLERANCE_DEG
