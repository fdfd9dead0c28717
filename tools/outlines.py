"""Writes assets/outlines.json, the map's coastlines and borders.

Give it `countries-50m.json` of the npm package world-atlas, which is Natural Earth's 1:50m
countries (public domain) as TopoJSON. Each ring is written as steps of latitude and longitude.
"""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np

from tools.dashboard import ROOT

PER_DEGREE = 200


def polygons(topology: dict[str, Any]) -> list[list[list[int]]]:
    """Return each polygon's rings."""
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]

    def ring(indices: list[int]) -> list[int]:
        east, north = np.vstack([arcs[at] if at >= 0 else arcs[~at][::-1] for at in indices]).T
        east = np.unwrap(east, period=360)
        if abs(east[-1] - east[0]) > 180:  # Antarctica closes through the pole
            east, north = np.append(east, east[[-1, 0]]), np.append(north, [-90, -90])
        points = np.rint(np.column_stack([north, east]) * PER_DEGREE).astype(int)
        steps = np.diff(points, axis=0, prepend=[[0, 0]])
        return list(steps[steps.any(axis=1)].ravel().tolist())

    shapes = topology["objects"]["countries"]["geometries"]
    parts = [each["arcs"] if each["type"] == "MultiPolygon" else [each["arcs"]] for each in shapes]
    return [list(map(ring, rings)) for some in parts for rings in some]


if __name__ == "__main__":
    found = polygons(json.loads(Path(sys.argv[1]).read_text(encoding="utf-8")))
    content = {
        "source": "Natural Earth, public domain",
        "per_degree": PER_DEGREE,
        "polygons": found,
    }
    (ROOT / "assets" / "outlines.json").write_text(json.dumps(content, separators=(",", ":")))
