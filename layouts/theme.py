"""Colours and line styles. The palette is Okabe and Ito's, safe for colour-blind readers."""

from dataclasses import dataclass
from functools import cache

from backhaul_core.analysis.chain import END_TO_END
from backhaul_core.pointing.method import EXACT, MONTE_CARLO, RAYLEIGH, SECTORS

FONT = '-apple-system, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif'
INK = "#1b2533"
MUTED = "#566274"
GRID = "#e8ecf1"
CELL_INK = "#141c27"  # on cells, which stay light in the dark theme
PAPER = "#ffffff"
GROUND = "#cfc6b6"
INFEASIBLE_FILL = "#eceff3"
NOT_READY_FILL = "#fbe2ac"
NO_SIGHT_FILL = "#efe9dd"
LABEL_BACKING = "rgba(255,255,255,0.78)"
ACCEPTED = "rgba(240,228,66,0.28)"
ORBIT_SPAN = "rgba(27,37,51,0.04)"


@cache
def _dash_text(lengths_px: tuple[int, ...]) -> str:
    return ",".join(f"{length}px" for length in lengths_px) or "solid"


@dataclass(frozen=True)
class Stroke:
    """A named line. Its dashes say what its colour says."""

    title: str
    colour: str
    dash: tuple[int, ...] = ()
    width: float = 2

    def line(self, width: float | None = None) -> dict[str, object]:
        """Return Plotly's `line`."""
        width = self.width if width is None else width
        return {"color": self.colour, "dash": _dash_text(self.dash), "width": width}

    def tint(self, opacity: float) -> str:
        """Return the colour, see-through."""
        red, green, blue = bytes.fromhex(self.colour[1:])
        return f"rgba({red},{green},{blue},{opacity})"


HOPS = {
    "uplink": Stroke("Uplink", "#0072b2", (8, 4)),
    "crosslink": Stroke("Crosslink", "#008a64", (8, 3, 2, 3)),
    "downlink": Stroke("Downlink", "#d55e00", (3, 3)),
    END_TO_END: Stroke("End to end", INK, width=3.5),
}
PINNED = Stroke("Pinned", "#a3acb9", width=3.5)
SHANNON = Stroke("Shannon's bound", MUTED, width=1)
TARGET = Stroke("Outage target", "#b5367f", width=2)
SIGHT = Stroke("Minimum altitude", "#7a5c1e", (6, 3), width=2)
ELEVATION = Stroke("Minimum elevation", SIGHT.colour, SIGHT.dash, width=1.2)
NOT_READY_ZONE = Stroke("Not ready", NOT_READY_FILL, width=8)
RULE = {"color": MUTED, "width": 1}

PRESENT_DESIGN = Stroke("Current design", INK, width=3.5)
BEST_DESIGN = Stroke("Best design", "#7b4fb5", (6, 3))
PRESENT_ARRAYS = Stroke("Current antennas", INK)
BEST_ARRAYS = Stroke("Best antennas for reach", BEST_DESIGN.colour, BEST_DESIGN.dash)
READY = Stroke("Ready", "#2f6fa8")
NOT_READY = Stroke("Not ready", PINNED.colour, (4, 3))
PRESENT_NOT_READY = Stroke(PRESENT_DESIGN.title, "#7d8794", NOT_READY.dash, PRESENT_DESIGN.width)

METHODS = {
    EXACT: Stroke("Exact", INK, width=3),
    SECTORS: Stroke("Sectors", "#e69f00", (8, 4)),
    RAYLEIGH: Stroke("Rayleigh", "#56b4e9", (3, 3)),
    MONTE_CARLO: Stroke("Monte-Carlo", "#7b4fb5", (5, 9), width=5),
}
DIRAC = Stroke("Dirac weights (Theorem 1)", MUTED, width=1)
CUTS = {"x": Stroke("Along x", INK), "y": Stroke("Along y", "#7b4fb5", (6, 3))}
ERROR_RING = "#e0243b"
GASES = {
    "total": Stroke("Gases at sea level", INK, width=3),
    "oxygen": Stroke("Oxygen", "#e69f00", (8, 4)),
    "water": Stroke("Water vapour", "#56b4e9", (3, 3)),
    "aloft": Stroke("Gases at the UAV's height", PINNED.colour),
    "rain": Stroke("Rain", "#7b4fb5", (8, 3, 2, 3)),
}

ORBIT = Stroke("Orbit", INK, width=4)
SHADOW = Stroke("Cannot see the orbit", "#a489b6", width=8)
BESIDE = Stroke("Highest terrain across the orbit's width", "#ebe3d3", width=8)
SEA = Stroke("Sea level", "#7aa5c7", (2, 3), width=1)
MIN_RAY = Stroke("Ray at the minimum altitude", SIGHT.colour, width=1.5)

DARK = {
    INK: "#e6ebf2",
    MUTED: "#a9b4c4",
    GRID: "#2b3644",
    PAPER: "#1a222e",
    GROUND: "#5e5648",
    INFEASIBLE_FILL: "#252e3b",
    NOT_READY_FILL: "#5a4716",
    NO_SIGHT_FILL: "#38332a",
    BESIDE.colour: "#38342d",
    PINNED.colour: "#727e90",
    TARGET.colour: "#f08cc6",
    SIGHT.colour: "#d2ac5c",
    READY.colour: "#79b4ea",
    BEST_DESIGN.colour: "#c3a0f2",
    PRESENT_NOT_READY.colour: "#a9b4c4",
    HOPS["uplink"].colour: "#56b4e9",
    HOPS["crosslink"].colour: "#3cc9a0",
    HOPS["downlink"].colour: "#f5904a",
    "#f0e442": "#8f8624",  # the yellow of ACCEPTED
}
"""Each colour's counterpart in the dark theme. The rest suit both."""
