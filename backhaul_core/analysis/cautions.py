"""Where a scenario is valid but the model should not be trusted as it stands."""

from collections.abc import Iterator

from backhaul_core.analysis.link_budget import LinkBudget
from backhaul_core.analysis.min_altitude import clearance_of
from backhaul_core.analysis.outage_text import format_interval, format_outage
from backhaul_core.physics.gases import OXYGEN_BAND_GHZ, gas_db_per_km, rough_itu_db_per_km
from backhaul_core.physics.humidity import saturated_g_m3
from backhaul_core.pointing.loss import MIN_OUTAGE
from backhaul_core.scenario import Scenario
from backhaul_core.terrain.coordinates import course
from backhaul_core.terrain.ground import GridGround

CHOOSE_ITU = "Choose the ITU gas model."
FAR_OFF_DB, FAR_OFF_SHARE = 1.5, 0.25
PROFILE_MISMATCH = 0.02
TRUSTED_FACTOR = 2
MIN_COMPARED_CAPACITY = 0.005  # shown as 0.00


def cautions(scenario: Scenario, bank_deg: float, longest_km: dict[str, float]) -> tuple[str, ...]:
    """Return a sentence for each limit of the model or the aircraft that a scenario runs into."""
    return (
        *_gas_cautions(scenario, longest_km),
        *_flight_cautions(scenario, bank_deg),
        *_ground_cautions(scenario),
    )


def _gas_cautions(scenario: Scenario, longest_km: dict[str, float]) -> Iterator[str]:
    air, path, frequency_ghz = scenario.atmosphere, scenario.path, scenario.radio.frequency_ghz
    saturated = saturated_g_m3(air.temperature_c, air.pressure_hpa)
    if air.water_vapour_g_m3 > 1.01 * saturated:
        yield f"Air at {air.temperature_c:g} °C holds at most {saturated:.3g} g/m³ of water vapour."
    if air.model != "paper":
        return
    paper_db, itu_db = {}, {}
    for hop, length_km in longest_km.items():
        heights_km = LinkBudget(scenario, hop).far_end_km(path.uav_height_km), path.uav_height_km
        paper_db[hop] = length_km * float(gas_db_per_km(air, frequency_ghz, *heights_km))
        itu_db[hop] = length_km * rough_itu_db_per_km(air, frequency_ghz, *heights_km)
    hop = max(longest_km, key=lambda name: abs(paper_db[name] - itu_db[name]))
    standard, (low_ghz, high_ghz) = type(air)(), OXYGEN_BAND_GHZ
    if low_ghz <= frequency_ghz <= high_ghz:
        yield (
            "From 57 to 63 GHz the paper's oxygen formula is inaccurate: it jumps at 63 GHz, "
            f"and just below that it is 77% above ITU-R P.676. {CHOOSE_ITU}"
        )
    elif abs(paper_db[hop] - itu_db[hop]) > max(FAR_OFF_DB, FAR_OFF_SHARE * itu_db[hop]):
        yield (
            f"The paper's gas model gives {paper_db[hop]:.1f} dB on the {hop}, where ITU-R P.676 "
            f"gives about {itu_db[hop]:.1f} dB. {CHOOSE_ITU}"
        )
    if (air.temperature_c, air.pressure_hpa) != (standard.temperature_c, standard.pressure_hpa):
        yield f"The paper's gas model ignores the temperature and pressure. {CHOOSE_ITU}"


def _flight_cautions(scenario: Scenario, bank_deg: float) -> Iterator[str]:
    path, flight = scenario.path, scenario.flight
    if path.relays > 1 and path.relay_spacing_km < path.orbit_diameter_km:
        yield "Neighbouring orbits overlap: only flying in step keeps the UAVs apart."
    if not path.orbit_diameter_km:
        yield "With an orbit diameter of 0 the UAV stands still, which a fixed wing cannot do."
    elif bank_deg > flight.max_bank_deg:
        yield (
            f"At {flight.airspeed_m_s:g} m/s this orbit needs a bank angle of {bank_deg:.1f}°, "
            f"over the limit of {flight.max_bank_deg:g}°. Widen it or fly slower."
        )
    if path.uav_height_km > flight.ceiling_km:
        yield f"The UAV is above the aircraft's ceiling, {flight.ceiling_km:g} km above sea level."


def _ground_cautions(scenario: Scenario) -> Iterator[str]:
    path, site = scenario.path, scenario.site
    blocked = path.geometry.beyond_horizon(path.orbit_centre_km, path.uav_height_km)
    if site.terrain is None and (hidden := [hop for hop in path.hop_names if blocked[hop]]):
        yield (
            f"The Earth's curvature blocks the {' and '.join(hidden)}, "
            "which this flat-Earth model does not include."
        )
    if (clearance := clearance_of(scenario)) is None:
        return
    if any(clearance.beside_km(centre_km) > path.uav_height_km for centre_km in path.centres_km):
        yield (
            f"Terrain within {site.orbit_clearance_m:g} m to the side of an orbit is higher than "
            "the UAV. The orbit clearance applies only to terrain directly below."
        )
    if isinstance(clearance.ground, GridGround):
        if spacing_km := clearance.ground.coarse_step_km(clearance.radius_km):
            yield (
                f"The grid is sampled about every {spacing_km * 1000:.0f} m, more coarsely than "
                "its cells. A narrower obstacle, such as a tower, can be missed."
            )
        return
    to_nearer_end_km = min(path.orbit_centre_km, path.distance_km - path.centres_km[-1])
    if to_nearer_end_km < clearance.radius_km:
        yield "An orbit reaches past the end of the profile. The ground there is assumed level."
    apart_km = path.distance_km if site.ends is None else course(*site.ends)[0]
    if abs(apart_km / path.distance_km - 1) > PROFILE_MISMATCH:
        yield (
            f"The coordinates are {apart_km:.2f} km apart, but the profile is "
            f"{path.distance_km:g} km long. The results use the profile, and no map or "
            "flight plan can be made."
        )


def sampling_cautions(interval: tuple[float, float], target: float) -> tuple[str, ...]:
    """Return a sentence if Monte-Carlo cannot tell which side of the target outage is on."""
    if not interval[0] < target <= interval[1]:
        return ()
    return (
        f"The target lies inside the 95% interval of {format_interval(interval)}, so this "
        "verdict is uncertain. Use more samples, or the exact method.",
    )


def closed_form_cautions(
    name: str,
    outage: tuple[float, float],
    capacity: tuple[float, float],
    lost: float,
    target: float,
) -> tuple[str, ...]:
    """Return a sentence where a closed form misleads. Each pair is its value and the exact one."""
    found = []
    gives = f"it gives a worst outage of {format_outage(outage[0])}"
    gives += f" where the exact method gives {format_outage(outage[1])}"
    far_off = f"The {name} method is off by more than a factor of two here"
    if differs_twofold(*outage, MIN_OUTAGE):
        found.append(f"{far_off}: {gives}. Do not plan with it.")
    elif differs_twofold(*capacity, MIN_COMPARED_CAPACITY):
        found.append(
            f"{far_off}: it gives {capacity[0]:.2f} bit/s/Hz where the exact method gives "
            f"{capacity[1]:.2f}. Do not plan with it."
        )
    elif (outage[0] < target) != (outage[1] < target):
        found.append(f"The {name} method is on the wrong side of the target here: {gives}.")
    if lost > target / 10:
        found.append(
            f"With probability {format_outage(lost)} an antenna points beyond the last lobe. That "
            "counts as outage at any power, so the margin is unreliable. Use more lobes."
        )
    return tuple(found)


def differs_twofold(value: float, exact: float, least: float) -> bool:
    """Return whether two values differ by more than a factor of two, above a floor."""
    return max(value, exact) > TRUSTED_FACTOR * max(min(value, exact), least)
