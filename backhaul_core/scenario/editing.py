"""Changing a scenario by hand, one field at a time, so that it stays valid."""

import math
from dataclasses import dataclass, replace

from backhaul_core.errors import ScenarioError
from backhaul_core.scenario.derived import derivation_source, derived_path_fields
from backhaul_core.scenario.link_fields import POWER, Path, read_humidity
from backhaul_core.scenario.model import FIT_TOLERANCE_KM, PARAMETERS, Scenario
from backhaul_core.scenario.parameter import Parameter, format_number

LINKED_ANTENNAS = {
    "uav": ("uplink.rx", "downlink.tx"),
    "ground": ("uplink.tx", "downlink.rx"),
    "crosslink": ("crosslink.tx", "crosslink.rx"),
}
"""Pairs of antennas that change together until the user unlinks them."""


ANTENNA_NAMES = {
    "uplink.tx": "Source antenna",
    "uplink.rx": "UAV uplink antenna",
    "crosslink.tx": "Crosslink transmitter",
    "crosslink.rx": "Crosslink receiver",
    "downlink.tx": "UAV downlink antenna",
    "downlink.rx": "Destination antenna",
}
LINKED_NAMES = {
    "uav": "UAV antennas",
    "ground": "Ground antennas",
    "crosslink": "Crosslink antennas",
}

CENTRE, SPACING = "path.orbit_centre_km", "path.relay_spacing_km"
HEIGHT, DIAMETER = "path.uav_height_km", "path.orbit_diameter_km"
RELAYS, FREQUENCY, CEILING = "path.relays", "radio.frequency_ghz", "flight.ceiling_km"
RAIN, RAIN_HEIGHT = "weather.rain_mm_h", "weather.rain_height_km"
MIN_ELEVATIONS = ("path.source_min_elevation_deg", "path.destination_min_elevation_deg")
POWERS = ("uplink.power_w", "crosslink.power_w", "downlink.power_w")
RETURN_POWERS = tuple(key.replace("power", "return_power") for key in POWERS)
TYPE_KEYS = tuple(f"{antenna}.type" for antenna in ANTENNA_NAMES)
VAPOUR, HUMIDITY_KEY = "atmosphere.water_vapour_g_m3", "atmosphere.humidity_percent"
RESPACING_KEYS = ("path.relays", "path.distance_km")
NARROWED_KEYS = (CENTRE, SPACING, *(key for key in PARAMETERS if key.endswith((".0", ".1"))))
"""The parameters whose range depends on other fields."""


@dataclass(frozen=True)
class Edit:
    """The scenario after an edit, and a note if anything else had to move."""

    scenario: Scenario
    note: str = ""


def differing_pairs(scenario: Scenario) -> frozenset[str]:
    """Return the groups whose two antennas are not alike."""
    return frozenset(
        group for group, (one, other) in LINKED_ANTENNAS.items()
        if scenario.value(one) != scenario.value(other)
    )  # fmt: skip


def derived_keys(scenario: Scenario) -> list[str]:
    """Return the fields that coordinates or terrain set."""
    return [f"path.{name}" for name in derived_path_fields(scenario.site)]


def range_now(scenario: Scenario, key: str) -> Parameter:
    """Return a parameter with its range narrowed to what the other fields leave it."""
    low, high = limits_now(scenario, key)
    return replace(PARAMETERS[key], low=low, high=high) if key in NARROWED_KEYS else PARAMETERS[key]


def limits_now(scenario: Scenario, key: str) -> tuple[float, float]:
    """Return the ends of that range."""
    low, high, path = PARAMETERS[key].low, PARAMETERS[key].high, scenario.path
    if key == CENTRE:
        high = _round_down_km(path.free_span_km, 6)
    elif key == SPACING and path.relays > 1:
        high = _round_down_km((path.distance_km - path.orbit_centre_km) / (path.relays - 1), 6)
    elif key.endswith(".0"):
        high = scenario.value(key[:-2])[1]
    elif key.endswith(".1"):
        low = scenario.value(key[:-2])[0]
    return low, high


def edit(scenario: Scenario, key: str, typed: object, unlinked: frozenset[str]) -> Edit:
    """Set one field, and that of its linked antenna. Errors name the field as labelled."""
    if key == HUMIDITY_KEY or (key == VAPOUR and str(typed).strip().endswith("%")):
        key, typed = VAPOUR, read_humidity(typed, scenario.atmosphere)
    if key in TYPE_KEYS:
        return Edit(scenario.replace(with_linked(key, typed, unlinked)))
    parameter = POWER if key in RETURN_POWERS else range_now(scenario, key)
    if key in derived_keys(scenario):
        raise ScenarioError(f"{parameter.label} is set by {derivation_source(scenario.site)}")
    try:
        value = parameter.read(typed)
    except ScenarioError as error:
        narrowed = key in (CENTRE, SPACING) and parameter != PARAMETERS[key]
        reason = " (the orbits must lie between the sites)" if narrowed else ""
        raise ScenarioError(f"{parameter.label} {error}{reason}") from None

    changes, field = with_linked(key, value, unlinked), key.rpartition(".")[2]
    moved: dict[str, float] = {}
    if key in RESPACING_KEYS:
        moved = respaced(scenario.path, scenario.path.model_copy(update={field: value}))
    return Edit(scenario.replace(changes | moved), describe_respacing(moved))


def with_linked(key: str, value: object, unlinked: frozenset[str]) -> dict[str, object]:
    """Return a change, and the same one for the antenna that is linked to its own."""
    antenna, _, field = key.rpartition(".")
    for group, pair in LINKED_ANTENNAS.items():
        if antenna in pair and group not in unlinked:
            return {f"{each}.{field}": value for each in pair}
    return {key: value}


def respaced(old: Path, new: Path, whole_orbits: bool = False) -> dict[str, float]:
    """Return what must move for the orbits to fit: all hops shrink in proportion."""
    last_leg_km = max(old.free_span_km - old.orbit_centre_km, 0.0)
    spare_km = min(new.orbit_diameter_km / 2, last_leg_km) if whole_orbits else 0.0
    if new.orbit_centre_km + new.chain_length_km + spare_km <= new.distance_km + FIT_TOLERANCE_KM:
        return {}
    scale = new.distance_km / (new.orbit_centre_km + new.chain_length_km + last_leg_km)
    if spare_km and new.distance_km >= 2 * spare_km:
        # On a short link, proportion alone would still leave the last orbit past the end.
        last_centre_km = new.orbit_centre_km + new.chain_length_km
        scale = min(scale, (new.distance_km - spare_km) / last_centre_km)
    decimals = 1 if new.distance_km >= 10 else 2
    centre_km = _round_down_km(new.orbit_centre_km * scale, decimals)
    if new.relays == 1:
        return {CENTRE: centre_km}
    spacing_km = max(
        _round_down_km(new.relay_spacing_km * scale, decimals), PARAMETERS[SPACING].low
    )
    room_km = _round_down_km(new.distance_km - (new.relays - 1) * spacing_km, decimals)
    return {CENTRE: min(centre_km, room_km), SPACING: spacing_km}


def describe_respacing(moved: dict[str, float]) -> str:
    """Return a sentence on what `respaced` moved, if anything."""
    if not moved:
        return ""
    centre = f"centred {format_number(moved[CENTRE])} km from the source"
    if SPACING not in moved:
        return f"Re-spaced to fit between the sites: the orbit is now {centre}."
    return (
        f"Re-spaced to fit between the sites: the first orbit is now {centre}, "
        f"and the relays are {format_number(moved[SPACING])} km apart."
    )


def _round_down_km(length_km: float, decimals: int) -> float:
    scale = 10.0**decimals
    return math.floor((length_km + FIT_TOLERANCE_KM / 100) * scale) / scale
