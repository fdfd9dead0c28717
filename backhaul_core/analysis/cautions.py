"""Where a scenario is valid but the model should not be trusted as it stands."""

import math
from collections.abc import Iterator

from backhaul_core.analysis.ground_cautions import ground_cautions
from backhaul_core.analysis.outage_text import format_interval, format_outage
from backhaul_core.analysis.sensitivity import CHOOSE_ITU
from backhaul_core.errors import quoted
from backhaul_core.physics.flight import peak_bank_deg
from backhaul_core.physics.gases import OXYGEN_BAND_GHZ
from backhaul_core.physics.humidity import saturated_g_m3
from backhaul_core.physics.rate import Shannon
from backhaul_core.pointing.loss import MIN_OUTAGE
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.editing import ANTENNA_NAMES
from backhaul_core.scenario.link_fields import Atmosphere
from backhaul_core.units import metres

NARROW_GAP_KM = 0.2
MAX_GAIN_SQUARE_DEG = 52_525  # gain × both beamwidths, with no side lobes at all
STRONG_WIND_SHARE = 2 / 3
TRUSTED_FACTOR = 2
PAPER_AIR = Atmosphere().temperature_c, Atmosphere().pressure_hpa
MIN_COMPARED_CAPACITY = 0.005  # shown as 0.00


def cautions(scenario: Scenario, checks: dict[str, bool]) -> tuple[str, ...]:
    """Return a sentence for each limit of the model or the aircraft that a scenario runs into."""
    faults = aircraft_faults(scenario)
    return (
        *_gas_cautions(scenario),
        *_hardware_cautions(scenario),
        *_separation_cautions(scenario),
        *(fault for name, fault in faults.items() if not checks[name]),
        *_flight_cautions(scenario),
        *ground_cautions(scenario, checks["line_of_sight"]),
    )


def aircraft_faults(scenario: Scenario) -> dict[str, str]:
    """Return what to say of each check on the aircraft, if it fails."""
    path, flight = scenario.path, scenario.flight
    bank_deg = peak_bank_deg(path.orbit_diameter_km / 2, flight.airspeed_m_s, flight.wind_m_s)
    if round(bank_deg, 1) <= flight.max_bank_deg:
        bank_deg = math.ceil(10 * bank_deg) / 10  # rounding must not hide that it is over
    in_wind = f" in a {flight.wind_m_s:g} m/s wind" * bool(flight.wind_m_s)
    bank = (
        f"At {flight.airspeed_m_s:g} m/s{in_wind} this orbit needs a bank angle of "
        f"{bank_deg:.1f}°, over the limit of {flight.max_bank_deg:g}°."
    )
    hover = "With an orbit diameter of 0 the UAV stands still, which a fixed wing cannot do."
    return {
        "wind": f"The {flight.wind_m_s:g} m/s wind is not below the {flight.airspeed_m_s:g} m/s "
        "airspeed, so the UAV cannot hold its orbit.",
        "bank": bank if path.orbit_diameter_km else hover,
        "ceiling": f"The UAV, at {metres(path.uav_height_km)}, is above the aircraft's ceiling, "
        f"{metres(flight.ceiling_km)} AMSL.",
        "separation": f"The UAVs can collide: they are out of step, and their "
        f"{path.orbit_diameter_km:g} km orbits are only {path.relay_spacing_km:g} km apart.",
    }


def _separation_cautions(scenario: Scenario) -> Iterator[str]:
    gap_km = scenario.path.relay_spacing_km - scenario.path.orbit_diameter_km
    if scenario.path.relays > 1 and scenario.flight.in_step and gap_km < 0:
        yield "Neighbouring orbits overlap: only flying in step keeps the UAVs apart."
    if not scenario.geometry.in_step and 0 < gap_km < NARROW_GAP_KM:
        yield (
            f"Neighbouring orbits pass within {gap_km * 1000:.0f} m of each other, at one "
            "altitude. Tighten the orbits to widen that gap."
        )


def _hardware_cautions(scenario: Scenario) -> Iterator[str]:
    radio = scenario.radio
    for key, name in ANTENNA_NAMES.items():
        antenna = scenario.value(key)
        if antenna.type == "datasheet" and key.startswith(scenario.path.hop_names):
            square_deg = antenna.beamwidth_x_deg * antenna.beamwidth_y_deg
            if antenna.gain_dbi > (limit_dbi := 10 * math.log10(MAX_GAIN_SQUARE_DEG / square_deg)):
                yield f"{name}: a beam this wide cannot have more than {limit_dbi:.1f} dBi."
    shift_db = radio.noise_dbm - (radio.modem_noise_dbm or radio.noise_dbm)
    if radio.modem and abs(shift_db) >= 0.05:
        side = "above" if shift_db > 0 else "below"
        yield (
            f"The modem's thresholds are now {abs(shift_db):.1f} dB {side} the dBm values that it "
            "was given, because the noise figure or the bandwidth has changed since. Load or "
            "enter its table again."
        )
    for mode in radio.modem or ():
        if mode.rate_mbit_s > radio.bandwidth_mhz * Shannon().spectral_efficiency(mode.snr_db):
            yield (
                f"The modem's mode {quoted(mode.name)} exceeds Shannon's bound in "
                f"{radio.bandwidth_mhz:g} MHz. Set the bandwidth that its table is for."
            )
            break


def _flight_cautions(scenario: Scenario) -> Iterator[str]:
    flight, weather = scenario.flight, scenario.weather
    if STRONG_WIND_SHARE * flight.airspeed_m_s < flight.wind_m_s < flight.airspeed_m_s:
        yield (
            f"Upwind, the UAV makes only {flight.airspeed_m_s - flight.wind_m_s:.3g} m/s over the "
            "ground. A gust can push it off its orbit."
        )
    into_cloud_km = scenario.path.uav_height_km - weather.cloud_base_km
    if weather.cloud_water_g_m3 and 0 < into_cloud_km < weather.cloud_thickness_km:
        yield "The UAV flies inside the cloud layer. Icing and visual flight rules are not checked."


def _gas_cautions(scenario: Scenario) -> Iterator[str]:
    air, frequency_ghz = scenario.atmosphere, scenario.radio.frequency_ghz
    saturated = saturated_g_m3(air.temperature_c, air.pressure_hpa)
    if air.water_vapour_g_m3 > 1.01 * saturated:
        yield f"Air at {air.temperature_c:g} °C holds at most {saturated:.3g} g/m³ of water vapour."
    if air.model != "paper":
        return
    low_ghz, high_ghz = OXYGEN_BAND_GHZ
    if low_ghz <= frequency_ghz <= high_ghz:
        yield (
            "From 57 to 63 GHz the paper's oxygen formula is inaccurate: it jumps at 63 GHz, "
            f"and just below that it is 77% above ITU-R P.676. {CHOOSE_ITU}"
        )
    if (air.temperature_c, air.pressure_hpa) != PAPER_AIR:
        yield f"The paper's gas model ignores the temperature and pressure. {CHOOSE_ITU}"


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
