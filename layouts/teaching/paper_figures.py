"""Every result figure and both design tables of the paper's section IV, as data."""

import math
from dataclasses import dataclass, field

from backhaul_core.scenario import Scenario
from backhaul_core.scenario.editing import CENTRE, LINKED_ANTENNAS, SPACING
from layouts.teaching.glossary import PAPER

ALWAYS_ASSUMED = (
    "The paper gives no noise, SNR threshold or height: we assume −89 dBm, 10 dB and 3 km. Its "
    "orbit angle of −90° to 90° is our 0° to 180°."
)
SQUARE = "UAV arrays are square, which fits the paper's capacities better than its stated N_y."
CHAIN = (
    "The arrays facing the ground are 12 × 12, the crosslink's are square, and it transmits "
    "200 mW; the paper states none of these."
)
NONE_FEASIBLE = (
    "No cell is feasible here, where the paper finds some: with those arrays the uplink and the "
    "downlink alone miss the target."
)
SOURCE = "Recomputed by the exact method: {number} of " + PAPER
PRINTED = {"Ir1": "Table III", "Ir2": "Table IV"} | {
    label: f"Fig. {number}"
    for number, label in enumerate(
        ["xc3", "xl3", "ml3", "xm3", "xn3", "xf3", "nc3", "mc3", "fc3"], 4
    )
}
"""The paper's own number for each figure. The keys are its LaTeX labels, which links use."""
OUR_VALUES = "The paper's text does not list the values that it varies, so we chose them."

SIDES = range(6, 20, 2)
TWO_RELAYS = {"path.relays": 2, "path.distance_km": 25}
PAPER_NY = 18


@dataclass(frozen=True)
class Panel:
    """One chart. With no axis it shows each hop; with one, a family of curves; with two, a grid."""

    title: str
    scenario: Scenario
    quantity: str
    """`outage` or `capacity`."""
    against: str = "angle"
    """`angle` or `length`. A grid has neither."""
    varied: dict[str, list[float]] = field(default_factory=dict)
    """Values by variable: for a grid, the rows and then the columns."""


@dataclass(frozen=True)
class Figure:
    """A figure of the paper. Its first panel is the one that opens in Explore or Design."""

    title: str
    assumed: tuple[str, ...]
    panels: tuple[Panel, ...]


def paper_design(square: bool, nx: int, crosslink_nx: int = 0, **path: float) -> Scenario:
    """Return the paper's scenario with these UAV arrays. A crosslink size makes it two relays."""
    changes: dict[str, float] = {f"path.{name}": value for name, value in path.items()}
    for group, count in (("uav", nx), ("crosslink", crosslink_nx or nx)):
        for antenna in LINKED_ANTENNAS[group]:
            changes |= {f"{antenna}.nx": count, f"{antenna}.ny": count if square else PAPER_NY}
    return Scenario().replace(changes | (TWO_RELAYS if crosslink_nx else {}))


def _both(scenario: Scenario, against: str, varied: dict[str, list[float]]) -> tuple[Panel, ...]:
    return tuple(
        Panel(name.capitalize(), scenario, name, against, varied) for name in ("outage", "capacity")
    )


def _at_length(uplink_km: float) -> Panel:
    still = Scenario(path={"orbit_diameter_km": 0})
    centre_km = round(math.sqrt(uplink_km**2 - still.path.uav_height_km**2), 3)
    sides: list[float] = [*range(6, 19)]
    varied = {"uav.ny": sides, "uav.nx": sides}
    return Panel(
        f"L_s = {uplink_km} km: outage, and bit/s/Hz where feasible",
        still.replace({CENTRE: centre_km}),
        "outage",
        varied=varied,
    )


def _round_orbit(centre_km: int) -> Figure:
    scenario = paper_design(True, 8, orbit_centre_km=centre_km)
    title = f"Array sizes compared over the orbit, at L_sc = {centre_km} km"
    return Figure(title, (SQUARE,), _both(scenario, "angle", {"uav.n": _SIDES}))


def _by_crosslink(varied: dict[str, list[float]]) -> tuple[Panel, ...]:
    return tuple(
        Panel(
            f"Outage with crosslink N = {side}",
            paper_design(True, 12, side),
            "outage",
            varied=varied,
        )
        for side in (8, 12)
    )


def _table(columns: dict[str, list[float]]) -> tuple[Panel, ...]:
    varied = {"crosslink.n": _SIDES} | columns
    return (
        Panel("Mean capacity (bit/s/Hz)", paper_design(True, 12, 10), "capacity", varied=varied),
    )


_SIDES: list[float] = [*SIDES]
_CENTRES_KM: dict[str, list[float]] = {CENTRE: [10, 11, 12, 13, 14, 15]}
_SPACINGS_KM: dict[str, list[float]] = {SPACING: [5, 5.5, 6, 6.5, 7, 7.5, 8]}

FIGURES = {
    "xc3": Figure(
        "One relay, against uplink length", (SQUARE,), _both(paper_design(True, 12), "length", {})
    ),
    "xl3": Figure(
        "Outage against N_x and N_y",
        ("The UAV stands still on the line between the sites.",),
        (_at_length(10), _at_length(12)),
    ),
    "ml3": Figure(
        "Array sizes against uplink length",
        (SQUARE,),
        _both(paper_design(True, 12), "length", {"uav.n": _SIDES}),
    ),
    "xm3": _round_orbit(10),
    "xn3": _round_orbit(11),
    "xf3": _round_orbit(12),
    "nc3": Figure(
        "Two relays, hop by hop", (CHAIN,), _both(paper_design(True, 12, 10), "angle", {})
    ),
    "mc3": Figure("Two relays, by orbit centre", (CHAIN, OUR_VALUES), _by_crosslink(_CENTRES_KM)),
    "fc3": Figure("Two relays, by spacing", (CHAIN, OUR_VALUES), _by_crosslink(_SPACINGS_KM)),
    "Ir1": Figure(
        "Capacity by crosslink array size and spacing",
        (CHAIN, NONE_FEASIBLE, OUR_VALUES),
        _table(_SPACINGS_KM),
    ),
    "Ir2": Figure(
        "Capacity by crosslink array size and orbit centre",
        (CHAIN, NONE_FEASIBLE, OUR_VALUES),
        _table(_CENTRES_KM),
    ),
}
