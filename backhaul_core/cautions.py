"""Where a scenario is valid but the model should not be trusted as it stands."""

from backhaul_core.atmosphere import OXYGEN_BAND_GHZ
from backhaul_core.geometry import horizon_km
from backhaul_core.outage_text import format_interval, format_outage
from backhaul_core.pointing.loss import LEAST_OUTAGE
from backhaul_core.scenario import Path, Scenario

TRUSTED_FACTOR = 2
LEAST_COMPARED_CAPACITY = 0.005  # shown as 0.00


def cautions(scenario: Scenario) -> tuple[str, ...]:
    """Return a sentence for each limit of the model that this scenario runs into."""
    found = []
    air, path = scenario.atmosphere, scenario.path
    low_ghz, high_ghz = OXYGEN_BAND_GHZ
    if low_ghz <= scenario.radio.frequency_ghz <= high_ghz:
        found.append(
            "From 57 to 63 GHz the paper's oxygen formula is rough: it jumps at 63 GHz, and just "
            "below that it is 77% above ITU-R P.676."
        )
    standard = type(air)()
    if (air.temperature_c, air.pressure_hpa) != (standard.temperature_c, standard.pressure_hpa):
        found.append("The paper's gas model ignores the temperature and pressure that are set.")
    if path.relays > 1 and path.relay_spacing_km < path.orbit_diameter_km:
        found.append("Neighbouring orbits overlap: only flying in step keeps the UAVs apart.")
    if hidden := _hops_beyond_horizon(path):
        found.append(
            f"The Earth's curve blocks the {' and '.join(hidden)}, "
            "which this flat-Earth model does not count."
        )
    return tuple(found)


def sampling_cautions(interval: tuple[float, float], target: float) -> tuple[str, ...]:
    """Return a sentence if Monte-Carlo cannot tell which side of the target outage is on."""
    if not interval[0] < target <= interval[1]:
        return ()
    return (
        f"The target lies inside the 95% interval of {format_interval(interval)}, so this "
        "verdict is uncertain. Take more samples, or use the exact method.",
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
    if is_far_off(*outage, LEAST_OUTAGE):
        found.append(f"{far_off}: {gives}. Do not plan with it.")
    elif is_far_off(*capacity, LEAST_COMPARED_CAPACITY):
        found.append(
            f"{far_off}: it gives {capacity[0]:.2f} bit/s/Hz where the exact method gives "
            f"{capacity[1]:.2f}. Do not plan with it."
        )
    elif (outage[0] < target) != (outage[1] < target):
        found.append(f"The {name} method is on the wrong side of the target here: {gives}.")
    if lost > target / 10:
        found.append(
            f"With probability {format_outage(lost)} a hop points beyond the last lobe, which "
            "counts as outage at any power, so the margin means little. Take more lobes."
        )
    return tuple(found)


def is_far_off(value: float, exact: float, least: float) -> bool:
    """Return whether two values differ by more than a factor of two, above a floor."""
    return max(value, exact) > TRUSTED_FACTOR * max(min(value, exact), least)


def _hops_beyond_horizon(path: Path) -> list[str]:
    """Return the hops that even a smooth Earth, level with the lower site, would block."""
    ground_km = min(path.source_height_km, path.destination_height_km)
    uav_km = horizon_km(path.uav_height_km - ground_km)
    radius_km = path.orbit_diameter_km / 2
    run_and_far_horizon_km = {
        "uplink": (
            path.orbit_centre_km + radius_km,
            horizon_km(path.source_height_km - ground_km),
        ),
        "crosslink": (path.relay_spacing_km if path.relays > 1 else 0.0, uav_km),
        "downlink": (
            path.free_span_km - path.orbit_centre_km + radius_km,
            horizon_km(path.destination_height_km - ground_km),
        ),
    }
    return [name for name, (run, far) in run_and_far_horizon_km.items() if run > uav_km + far]
