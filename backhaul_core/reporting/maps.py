"""Sites, orbits and hops as KML and GeoJSON."""

import json
from itertools import pairwise
from typing import Any
from xml.etree import ElementTree

from backhaul_core.analysis.evaluation import Evaluation
from backhaul_core.reporting.features import Feature, Position, features
from backhaul_core.reporting.site_wording import credits
from backhaul_core.reporting.verdict_wording import TITLES, status
from backhaul_core.reporting.wording import format_min_rate
from backhaul_core.scenario import Scenario

KML_COLOURS = {"uplink": "ffb27200", "crosslink": "ff648a00", "downlink": "ff005ed5"}  # aabbggrr


def kml(scenario: Scenario, result: Evaluation) -> str:
    """Return KML 2.2. Users' text goes only into names, which viewers do not read as HTML."""
    root = ElementTree.Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _child(root, "Document")
    _child(document, "name", _title(result))
    for credit in credits(scenario):
        _child(document, "description", credit)
    for feature in features(scenario):
        placemark, is_point = _child(document, "Placemark"), len(feature.positions) == 1
        _child(placemark, "name", feature.name)
        if not is_point:
            style = _child(_child(placemark, "Style"), "LineStyle")
            _child(style, "color", KML_COLOURS.get(feature.kind, "ffffffff"))
            _child(style, "width", "3")
        shape = _child(placemark, "Point" if is_point else "LineString")
        _child(shape, "altitudeMode", "absolute")
        tuples = (f"{east:.6f},{north:.6f},{up_m:.1f}" for north, east, up_m in feature.positions)
        _child(shape, "coordinates", " ".join(tuples))
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def geojson(scenario: Scenario, result: Evaluation) -> str:
    """Return GeoJSON. Heights are properties: a third coordinate would mean the ellipsoid."""
    collection = {
        "type": "FeatureCollection",
        "name": _title(result),
        **dict(zip(["attribution"], credits(scenario), strict=False)),
        "features": [_geojson_feature(feature, scenario, result) for feature in features(scenario)],
    }
    return json.dumps(collection, indent=1) + "\n"


def _title(result: Evaluation) -> str:
    verdict = TITLES[status(result.checks)]
    rate = f", at least {format_min_rate(result)} Mbit/s" * result.feasible
    return f"UAV backhaul plan: {verdict.lower() if result.ready else verdict.upper()}{rate}"


def _child(parent: ElementTree.Element, tag: str, text: str | None = None) -> ElementTree.Element:
    element = ElementTree.SubElement(parent, tag)
    element.text = text
    return element


def _geojson_feature(feature: Feature, scenario: Scenario, result: Evaluation) -> dict[str, Any]:
    properties: dict[str, Any] = {"name": feature.name, "kind": feature.kind}
    first, last = feature.positions[0], feature.positions[-1]
    if feature.kind in result.hops:
        hop = result.hops[feature.kind]
        properties |= {"from_m_above_sea_level": first[2], "to_m_above_sea_level": last[2]}
        properties |= {"worst_outage": hop.worst_outage, "margin_db": hop.margin_db}
    else:
        properties["m_above_sea_level"] = first[2]
    if feature.kind in ("centre", "orbit"):
        properties["radius_m"] = scenario.path.orbit_diameter_km * 500
    lines = _cut_at_antimeridian(feature.positions)
    geometry = {"type": "MultiLineString", "coordinates": lines}
    if len(feature.positions) == 1:
        geometry = {"type": "Point", "coordinates": lines[0][0]}
    elif len(lines) == 1:
        geometry = {"type": "LineString", "coordinates": lines[0]}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _cut_at_antimeridian(positions: list[Position]) -> list[Any]:
    lines = [[[positions[0][1], positions[0][0]]]]
    for (north, east, _), (next_north, next_east, _) in pairwise(positions):
        if abs(next_east - east) > 180:
            edge = 180.0 if east > 0 else -180.0
            crossing = north + (next_north - north) * (edge - east) / (
                next_east + 2 * edge - east or 1.0
            )
            lines[-1].append([edge, round(crossing, 6)])
            lines.append([[-edge, round(crossing, 6)]])
        lines[-1].append([next_east, next_north])
    return lines
