"""The nine checks of the verdict, written once for a design, the map and the search."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from backhaul_core.analysis.chain import END_TO_END, ByHop, Chain, Curves
from backhaul_core.physics.flight import peak_bank_deg
from backhaul_core.physics.geometry import HEIGHT_TOLERANCE_KM
from backhaul_core.scenario import Scenario
from backhaul_core.typing import Floats, FloatsLike

CHECK_TITLES = {
    "outage": "outage",
    "line_of_sight": "line of sight",
    "ceiling": "ceiling",
    "bank": "bank",
    "wind": "wind",
    "separation": "separation",
    "margin": "link margin",
    "height_margin": "height margin",
    "rate": "rate",
}
PAPER_CHECKS = ("outage", "line_of_sight")
"""A design that passes these is *feasible*. One that passes all checks is *ready*."""


@dataclass(frozen=True)
class LinkFigures:
    """What the checks need of the radio link. Each has the shape of the designs, or is a scalar."""

    worst_outage: Floats
    outage_with_margins: Floats
    """The worst outage with the required link margin used up, and the rain height raised."""
    mean_capacity: Floats
    min_rate_mbit_s: Floats


def orbit_mean(values: Floats) -> Floats:
    """Return the mean over the orbit of values at even angles from 0° to 180° (first axis)."""
    ends = (values[0] + values[-1]) / 2
    return np.asarray((values.sum(axis=0) - ends) / (len(values) - 1))


def link_figures(
    chain: Chain,
    length_km: ByHop,
    uav_height_km: FloatsLike,
    snr_db: ByHop | None = None,
    capacity: Floats | None = None,
) -> LinkFigures:
    """Return the figures from hop lengths, and what else is known, with angles as first axis."""
    snr_db = snr_db or chain.aligned_snr_db(length_km, uav_height_km)
    capacity = chain.end_to_end_capacity(snr_db) if capacity is None else capacity
    outage = chain.worst_outage(snr_db)
    with_margins = outage_with_margins(chain, length_km, uav_height_km, snr_db, outage)
    return LinkFigures(outage, with_margins, *capacity_figures(chain, capacity))


def orbit_figures(chain: Chain, orbit: Curves) -> LinkFigures:
    """Return the figures of the scenario's own design, whose orbit has been swept."""
    outage, height_km = orbit.outage[END_TO_END].max(axis=0), chain.scenario.path.uav_height_km
    with_margins = outage_with_margins(
        chain, orbit.length_km, height_km, orbit.aligned_snr_db, outage
    )
    return LinkFigures(outage, with_margins, *capacity_figures(chain, orbit.capacity[END_TO_END]))


def outage_with_margins(
    chain: Chain, length_km: ByHop, uav_height_km: FloatsLike, snr_db: ByHop, outage: Floats
) -> Floats:
    """Return the worst outage with the margins used up. `outage` is that without them."""
    required = chain.scenario.requirements
    if not (required.margin_db or required.rain_height_margin_m):
        return outage
    wet_db = chain.in_higher_rain(snr_db, length_km, uav_height_km, required.rain_height_margin_m)
    return chain.worst_outage({hop: db - required.margin_db for hop, db in wet_db.items()})


def capacity_figures(chain: Chain, capacity: Floats) -> tuple[Floats, Floats]:
    """Return the mean capacity, and the lowest rate in Mbit/s, over the first axis."""
    return orbit_mean(capacity), capacity.min(axis=0) * chain.scenario.radio.bandwidth_mhz


def link_checks(scenario: Scenario, link: LinkFigures) -> dict[str, Any]:
    """Return the checks on the radio link."""
    return {
        "outage": link.worst_outage < scenario.radio.outage_target,
        "margin": link.outage_with_margins < scenario.radio.outage_target,
        # With a modem, outage already counts from the mode that carries the rate.
        "rate": not scenario.is_modem_too_slow
        if scenario.radio.modem
        else link.min_rate_mbit_s >= scenario.requirements.rate_mbit_s,
    }


def run_checks(
    scenario: Scenario, link: LinkFigures, uav_height_km: FloatsLike, min_altitude_km: FloatsLike
) -> dict[str, Any]:
    """Return whether each check holds, as Booleans or arrays of them that broadcast."""
    flight, geometry = scenario.flight, scenario.geometry
    above_km = np.subtract(uav_height_km, min_altitude_km) + HEIGHT_TOLERANCE_KM
    bank_deg = peak_bank_deg(geometry.radius_km, flight.airspeed_m_s, flight.wind_m_s)
    holds = link_checks(scenario, link) | {
        "line_of_sight": above_km >= 0,
        "ceiling": uav_height_km <= flight.ceiling_km,
        "bank": bank_deg <= flight.max_bank_deg,
        "wind": flight.wind_m_s < flight.airspeed_m_s,
        "separation": geometry.is_separated(geometry.spacing_km),
        "height_margin": above_km >= scenario.requirements.height_margin_m / 1000,
    }
    return {name: holds[name] for name in CHECK_TITLES}


def design_checks(scenario: Scenario, link: LinkFigures, min_altitude_km: float) -> dict[str, bool]:
    """Return the checks of the scenario's own design."""
    holds = run_checks(scenario, link, scenario.path.uav_height_km, min_altitude_km)
    return {name: bool(each) for name, each in holds.items()}


def is_feasible(checks: dict[str, bool]) -> bool:
    """Return whether the link closes: the paper's two constraints."""
    return all(checks[name] for name in PAPER_CHECKS)


def failed(checks: dict[str, bool]) -> list[str]:
    """Return the checks that fail, but for a margin on a constraint that itself fails."""
    implied = {"margin": "outage", "rate": "outage", "height_margin": "line_of_sight"}
    return [
        name
        for name, holds in checks.items()
        if not holds and checks.get(implied.get(name, ""), True)
    ]
