"""Places pasted from other programs: map links, UTM and MGRS. A link is never followed."""

import re
from urllib.parse import parse_qs, unquote_plus

from backhaul_core.errors import ScenarioError, quoted

Place = tuple[float, float]

LINK = re.compile(r"geo:|https?://|[\w-]+(\.[\w-]+)*\.[a-z]{2,}/", re.IGNORECASE | re.ASCII)
BANDS = "CDEFGHJKLMNPQRSTUVWX"  # 8° of latitude each, from 80° S
BAND_TOLERANCE_DEG = 0.5
MIN_MGRS_DIGITS = 3  # on each axis, which is a 100 m square
_DEGREES = r"(-?\d+(?:\.\d+)?)"
_PLACE_KEYS = ("q", "query", "coordinate", "ll", "center")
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
    if "/dir/" in address or "/directions" in address:
        raise ScenarioError("must be one place, and this link is a route")
    if pins := re.findall(rf"!3d{_DEGREES}!4d{_DEGREES}", link):
        return ", ".join(pins[-1])
    if "mlat" in values and "mlon" in values:
        return f"{values['mlat']}, {values['mlon']}"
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
        raise ScenarioError(
            "must be a link that holds coordinates, and this one does not. Links are never "
            "followed: open it yourself, and paste the full address or the coordinates"
        )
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
