"""Where a scenario is valid but the model should not be trusted as it stands."""

from backhaul_core.atmosphere import OXYGEN_BAND_GHZ
from backhaul_core.geometry import horizon_km
from backhaul_core.scenario import Path, Scenario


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
