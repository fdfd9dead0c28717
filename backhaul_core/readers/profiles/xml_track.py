"""The path in a GPX or KML file, as a table. Its rows are numbered by their lines."""

import re
from dataclasses import dataclass, field
from itertools import islice

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.readers.decoding import decoded
from backhaul_core.readers.formats import KNOWN
from backhaul_core.readers.profiles.table import TOO_MANY_POINTS, Table
from backhaul_core.readers.profiles.text_table import Row
from backhaul_core.readers.profiles.track import place_in_row
from backhaul_core.readers.terrain_choices import AmbiguousError
from backhaul_core.readers.terrain_reading import Preview
from backhaul_core.terrain.coordinates import format_coordinates
from backhaul_core.terrain.data import MAX_PROFILE_POINTS, plain_name

TITLES = ["Latitude", "Longitude", "Elevation (m)"]
MAX_DEPTH, MAX_PATHS, MAX_TAG_CHARACTERS = 50, 100, 100_000
_PATHS = ("trk", "rte", "LineString", "Track")
_TEXTS = ("name", "ele", "coordinates", "coord", "altitudeMode")
_KML_POINT = re.compile(r"[^\s,]+(?:\s*,\s*[^\s,]+){0,3}")


@dataclass
class _Path:
    name: str = ""
    points: list[Row] = field(default_factory=list)
    altitude_mode: str = ""


def xml_table(data: bytes, layer: str, preview: Preview) -> Table:
    """Return the one path in the file or, if it has none, its waypoints in order."""
    found = _Collector(re.sub(r"^\s*<\?xml[^>]*>", "", decoded(data)))
    paths = [each for each in found.paths if len(each.points) > 1] or [found.waypoints]
    path = paths[0]
    if len(paths) > 1:
        named = {f"{number} {each.name}".strip(): each for number, each in enumerate(paths, 1)}
        preview.layers = list(named)
        chosen = [each for name, each in named.items() if layer in (name, *name.split(" ", 1))]
        if len(chosen) != 1:
            listed = ", ".join(map(quoted, list(named)[:4]))
            raise AmbiguousError(f"it holds {len(paths)} paths: {listed}", layer="N")
        (path,) = chosen
    if len(path.points) < 2:
        raise ScenarioError("holds no path of two points or more")
    if path.altitude_mode.startswith("relative"):
        fault = "has heights above the ground, which say nothing of the ground itself"
        raise _only_ends(fault, path, preview)
    if not any(re.search("[1-9]", row.cell(2)) for row in path.points):
        raise _only_ends("has a path with no heights, like one drawn on the ground", path, preview)
    clamped = "The KML file does not mark its heights as above sea level. They are taken as such."
    is_clamped = found.root == "kml" and path.altitude_mode != "absolute"
    return Table(TITLES, path.points, cautions=(clamped,) * is_clamped)


def _only_ends(fault: str, path: _Path, preview: Preview) -> ScenarioError:
    ends = [place_in_row(path.points[at], 0, 1) for at in (0, -1)]
    preview.ends = [list(end) for end in ends]
    source, destination = map(format_coordinates, ends)
    return ScenarioError(
        f"{fault}. Use its ends as the source ({source}) and the destination ({destination}), "
        "and fetch the terrain"
    )


class _Collector:
    """A parser's target that keeps only the points, so that memory does not follow the tags."""

    def __init__(self, text: str) -> None:
        self.root, self.waypoints = "", _Path()
        self.paths: list[_Path] = []
        self._open: list[str] = []
        self._text: list[str] = []
        self._name, self._count, self._line = "", 0, 1
        if re.search(rf"<[^<>]{{{MAX_TAG_CHARACTERS}}}", text):
            raise ScenarioError("has a tag that is far too long for GPX or KML")
        self._parser = DefusedXMLParser(target=self, forbid_dtd=True)
        try:
            self._parser.feed(text)
            self._parser.close()
        except ParseError as error:
            raise ScenarioError(f"line {error.position[0]}: damaged or truncated XML") from None
        except (DefusedXmlException, UnicodeError):
            raise ScenarioError("has a DOCTYPE or characters that GPX and KML never have") from None

    @property
    def _path(self) -> _Path:
        return self.paths[-1] if any(tag in _PATHS for tag in self._open) else self.waypoints

    def start(self, qualified: str, attributes: dict[str, str]) -> None:
        tag = qualified.rpartition("}")[2]
        self.root = self.root or tag
        if self.root not in ("gpx", "kml"):
            raise ScenarioError(f"is XML in an unknown format ({quoted(self.root)}). Use {KNOWN}")
        self._open.append(tag)
        self._text, self._line = [], self._parser.parser.CurrentLineNumber
        if tag in _PATHS:
            self.paths.append(_Path(self._name * (self.root == "kml")))
        if len(self._open) > MAX_DEPTH or len(self.paths) > MAX_PATHS:
            raise ScenarioError(f"holds more than {MAX_PATHS} paths, or is nested too deeply")
        if tag in ("trkpt", "rtept", "wpt"):
            self._add(attributes.get("lat", ""), attributes.get("lon", ""))

    def data(self, text: str) -> None:
        if self._open and self._open[-1] in _TEXTS:
            self._text.append(text)

    def end(self, _: str) -> None:
        tag, text, path = self._open.pop(), "".join(self._text), self._path
        parent, self._text = self._open[-1] if self._open else "", []
        if tag == "name" and parent in ("Placemark", "trk", "rte"):
            self._name = plain_name(text.strip())
            path.name = self._name
        elif tag == "ele" and parent in ("trkpt", "rtept", "wpt"):
            path.points[-1].cells[2] = text.strip()
        elif tag == "altitudeMode" and parent in ("LineString", "Track", "Point"):
            path.altitude_mode = text.strip()
        elif tag == "coord":
            longitude, latitude, height = [*text.split(maxsplit=3), "", "", ""][:3]
            self._add(latitude, longitude, height)
        elif tag == "coordinates" and parent in ("LineString", "Point"):
            start = 0
            for point in islice(_KML_POINT.finditer(text), MAX_PROFILE_POINTS + 1):
                self._line, start = (
                    self._line + text.count("\n", start, point.start()),
                    point.start(),
                )
                longitude, latitude, height = [*point[0].split(","), "", ""][:3]
                self._add(latitude, longitude, height)

    def close(self) -> None:
        pass

    def _add(self, latitude: str, longitude: str, height: str = "") -> None:
        self._count += 1
        if self._count > MAX_PROFILE_POINTS:
            raise ScenarioError(TOO_MANY_POINTS)
        self._path.points.append(
            Row(self._line, [latitude.strip(), longitude.strip(), height.strip()])
        )
