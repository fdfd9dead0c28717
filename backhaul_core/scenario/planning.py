"""Where a plan starts: safe values in place of the paper's ideal ones."""

import math

from backhaul_core.physics import itu
from backhaul_core.physics.flight import min_radius_km, peak_bank_deg
from backhaul_core.scenario.editing import DIAMETER, RAIN_HEIGHT
from backhaul_core.scenario.model import PARAMETERS, Scenario

SAFE_MARGINS = {
    "requirements.margin_db": 3.0,
    "requirements.height_margin_m": 100.0,
    "requirements.rain_height_margin_m": 500.0,
}
SAFE_CHOICES = {"flight.in_step": False, "atmosphere.model": "itu"}
SAFE_VALUES_TEXT = (
    "3 dB of link margin, 100 m of height margin, 500 m of rain-height margin, "
    "relays out of step, and ITU gases"
)
MAX_SEARCH_HEIGHT = "search.max_uav_height_km"
BANDS_GHZ = (28.0, 38.0, 60.0, 73.0, 83.0)
"""The usual millimetre-wave backhaul bands, which fixes and the planner try."""


def with_safe_values(scenario: Scenario) -> Scenario:
    """Return a scenario with the values that a real plan should start from.

    Parameters
    ----------
    scenario : Scenario
        The design. Margins that are larger already are kept.

    Returns
    -------
    Scenario
        It requires 3 dB of link margin, 100 m of height margin and 500 m of rain-height margin.
        Its relays are out of step, its gases are ITU's, and only the ceiling limits the search.

    See Also
    --------
    plan
    """
    changes: dict[str, object] = {
        key: max(scenario.value(key), margin) for key, margin in SAFE_MARGINS.items()
    }
    if scenario.search.max_uav_height_km == Scenario().search.max_uav_height_km:
        changes[MAX_SEARCH_HEIGHT] = PARAMETERS[MAX_SEARCH_HEIGHT].high
    return scenario.replace(changes | SAFE_CHOICES)


def keeps_no_margin(scenario: Scenario) -> bool:
    """Return whether a plan would be ready with 0 dB and 0 m to spare."""
    return not any(map(scenario.value, SAFE_MARGINS))


def with_local_rain_height(scenario: Scenario) -> Scenario:
    """Return the scenario with ITU-R P.839's rain height, if its sites have coordinates."""
    if (midpoint := scenario.site.midpoint) is None:
        return scenario
    return scenario.replace({RAIN_HEIGHT: max(round(itu.rain_height_km(*midpoint), 2), 0.0)})


def min_diameter_km(scenario: Scenario) -> float:
    """Return the tightest orbit within the bank limit, rounded up to 100 m."""
    flight = scenario.flight
    radius_km = min_radius_km(flight.max_bank_deg, flight.airspeed_m_s, flight.wind_m_s)
    return min((math.floor(20 * radius_km + 1e-9) + 1) / 10, PARAMETERS[DIAMETER].high)


def with_flyable_orbit(scenario: Scenario) -> Scenario:
    """Return the scenario with its orbit widened, if the bank limit requires that."""
    flight, radius_km = scenario.flight, scenario.path.orbit_diameter_km / 2
    if peak_bank_deg(radius_km, flight.airspeed_m_s, flight.wind_m_s) <= flight.max_bank_deg:
        return scenario
    return scenario.replace({DIAMETER: min_diameter_km(scenario)})
