"""What a header says of its columns: their roles and units."""

import re
import unicodedata

from backhaul_core.readers.profiles.text_table import Row
from backhaul_core.readers.terrain_choices import UNIT_WORDS

EXAMPLE = '"distance (km), elevation (m)"'
MAX_HEADER_ROWS, MAX_TITLE_CHARACTERS = 3, 200
_DISTANCE = r"dist\w*|range|chainage|station|length|entfernung|abstand|x|d"
_BETWEEN_POINTS = r"seg\w*|interval|step|delta|leg|incr\w*|diff\w*|prev\w*|spacing|remaining"
_FROM_START = r"total|cum\w*|accum\w*"
_OFF_THE_MAP = r"3 ?d|slope|slant|surface|offset|lateral"
_COVER = (
    r"cover|clutter|canopy|trees?|forest|vegetation|buildings?|structures?|obstacles?"
    r"|obstructions?|agl|above (the )?(ground|terrain)"
    r"|towers?|pylons?|woods?|woodland|forests|hedges?|roofs?|veg|bldg|chm|ndsm"
    # German, French, Spanish, Italian and Portuguese, without their accents.
    r"|(baum|baume|bewuchs|wald|vegetations|gebaude|gebaeude|hindernis)(hoe?hen?)?|bebauung"
    r"|arbres?|foret|canopee|batiments?|sursol"
    r"|vegetacion|arbol(es)?|bosque|edificios?|obstaculos?"
    r"|vegetazione|alberi|edifici|ostacoli|vegetacao|arvores?"
)
_SURFACE = r"surface|dsm"
_GROUND = r"ground|gnd|terrain|dem|dtm"
_HEIGHT = r"ele|elev\w*|height|hgt|alt\w*|hoe?he|z|h|y|asl|amsl|msl|masl|mamsl"
_SEA_LEVEL = r"asl|amsl|msl|masl|mamsl|sea|elev\w*|alt\w*|dsm"
_NO_LENGTH = (
    r"code|class|type|zone|index|id|colou?r|gain|loss|change|angle|slope|grade|accuracy|error"
)
_NOT_TERRAIN = (
    r"antenna|mast|los|sight|ray|beam|fresnel|clearance|bulge|curvature|uav|flight|geoid"
    r"|ellipsoid\w*|hae|depth"
)
_MAP_AXIS = r"east\w*|north\w*"

Candidates = dict[str, list[int]]
"""Each role's best columns, counted from 0."""


def titles_under(above: list[Row]) -> list[str]:
    """Return the titles in the last rows, if they name a profile. Units may have their own row."""
    for depth in range(1, min(len(above), MAX_HEADER_ROWS) + 1):
        header = above[-depth:]
        width = max(len(row.cells) for row in header)
        header = [row for row in header if len(row.cells) > 1]  # not a mark such as "Start"
        titles = [" ".join(row.cell(index) for row in header).strip() for index in range(width)]
        found = candidates(titles)
        if found["ground"] and (found["distance"] or (found["latitude"] and found["longitude"])):
            return titles
    return []


def candidates(titles: list[str]) -> Candidates:
    """Return the columns that the titles suggest for each role."""
    words = list(map(title_words, titles))
    letters = {title.partition(" ")[0] for title in words}
    ranked: dict[str, list[tuple[int, int]]] = {
        role: [] for role in ("distance", "ground", "cover", "surface", "latitude", "longitude")
    }
    for index, title in enumerate(words):
        is_map_axis = title[:2].strip() in ("x", "y") and {"x", "y"} <= letters and len(words) > 2
        if role := _role(title, is_map_axis):
            ranked[role[0]].append((role[1], index))
    found = {
        role: [index for rank, index in some if rank == min(some)[0]]
        for role, some in ranked.items()
    }
    if not found["ground"] and len(found["surface"]) == 1:
        found["ground"], found["surface"] = found["surface"], []  # a surface model alone
    # Two columns with units need no names that we know.
    barred = f"{_NO_LENGTH}|{_NOT_TERRAIN}|{_BETWEEN_POINTS}|{_COVER}|{_MAP_AXIS}"
    is_plain = len(words) == 2 and all(_unit(each) and not _has(barred, each) for each in words)
    if is_plain and not (found["distance"] and found["ground"]):
        if found["distance"] == [1] or found["ground"] == [0]:
            found["distance"], found["ground"] = [1], [0]
        elif len(found["distance"]) < 2 and len(found["ground"]) < 2:
            found["distance"], found["ground"] = [0], [1]
    return found


def _role(title: str, is_map_axis: bool) -> tuple[str, int] | None:
    """Return a role, and a rank that is lower for a more certain title."""
    is_letter = len(title.partition(" ")[0]) == 1
    for role, names in (("latitude", r"lat|latitude"), ("longitude", r"lon|lng|long|longitude")):
        if _has(names, title):
            return role, 0
    if is_map_axis or _has(f"{_NO_LENGTH}|{_NOT_TERRAIN}|{_MAP_AXIS}", title):
        return None
    if _has(_DISTANCE, title) and not (is_letter and _has(f"{_COVER}|{_GROUND}", title)):
        if _has(_BETWEEN_POINTS, title):
            return None
        return "distance", 4 * _has(_OFF_THE_MAP, title) + 2 * is_letter - _has(_FROM_START, title)
    if _has(_COVER, title):
        is_altitude = _has(_SEA_LEVEL, title) and not _has("agl|above (the )?ground", title)
        return "surface" if is_altitude else "cover", 0
    if _has(_SURFACE, title) and not _has(_GROUND, title):
        return "surface", 0
    if _has(f"{_GROUND}|{_HEIGHT}", title):
        return "ground", 0 if _has(_GROUND, title) else 1 + is_letter
    return None


def written_unit(title: str) -> str:
    """Return the one unit of length that a title names, if any."""
    return _unit(title_words(title))


def names_heights(title: str) -> bool:
    """Return whether a column may hold heights, by its title."""
    words = title_words(title)
    if _has(f"{_NO_LENGTH}|{_MAP_AXIS}|{_DISTANCE}|y", words):
        return False
    return _unit(words) in ("m", "ft") or _has(f"{_HEIGHT}|{_GROUND}|{_COVER}|{_SURFACE}", words)


def same_quantity(title: str, other: str) -> bool:
    """Return whether two titles differ only in their units, as one height in m and in ft."""
    first, second = (
        [w for w in title_words(each).split() if not _unit(w)] for each in (title, other)
    )
    return first == second and written_unit(title) != written_unit(other)


def is_tower(title: str) -> bool:
    """Return whether a title names towers, which may be obstacles or the sites' own masts."""
    return _has("towers?|pylons?", title_words(title))


def title_words(title: str) -> str:
    """Return a title's words in lower case, without accents or punctuation."""
    folded = unicodedata.normalize("NFKD", title[:MAX_TITLE_CHARACTERS].replace("º", "°"))
    plain = re.sub("[\u0300-\u036f]", "", folded)[:MAX_TITLE_CHARACTERS].replace("nDSM", "ndsm")
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).lower()
    return re.sub(r"[_\W]+", " ", re.sub(r"\ba\.(m\.)?s\.l\b", "asl", parted)).strip()


def _has(names: str, words: str) -> bool:
    return re.search(rf"\b({names})\b", words) is not None


def _unit(words: str) -> str:
    words = re.sub(r"\b(nautical|naut|n) (miles?|mi)\b", "nmi", words)
    units = [unit for unit, names in UNIT_WORDS.items() if _has(names, words)]
    return units[0] if len(units) == 1 and not _has("nautical|n", words) else ""
