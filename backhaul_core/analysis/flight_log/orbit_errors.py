"""The pointing error that an airframe's residual rotation gives each antenna round the orbit."""

import math
from dataclasses import dataclass

import numpy as np

from backhaul_core.errors import ScenarioError
from backhaul_core.physics.attitude import antenna_axes, time_constant_s
from backhaul_core.physics.flight import peak_bank_deg
from backhaul_core.scenario import PARAMETERS, Scenario
from backhaul_core.scenario.measured import MEASURED_FIELDS, UAV_ANTENNAS
from backhaul_core.typing import Floats, FloatsLike

LAP_ANGLE_DEG = np.linspace(0.0, 360.0, 361)
Errors = dict[str, dict[str, float]]


@dataclass(frozen=True, eq=False)
class AntennaErrors:
    """An antenna's jitter at each of `LAP_ANGLE_DEG`."""

    sigma_x_deg: Floats
    sigma_y_deg: Floats


def error_axes(scenario: Scenario, antenna: str, angle_deg: Floats) -> tuple[Floats, Floats]:
    """Return the body axes about which a rotation is an error in x, and in y.

    The orbit is flown clockwise, level, at its still-air bank. 0° is nearest the source.
    """
    path, geometry = scenario.path, scenario.geometry
    along_km, left_km = geometry.orbit_position_km(path.orbit_centre_km, angle_deg)
    sights_km: dict[str, tuple[FloatsLike, float]] = {
        "uplink.rx": (-along_km, path.uav_height_km - path.source_height_km),
        "downlink.tx": (
            path.free_span_km - along_km,
            path.uav_height_km - path.destination_height_km,
        ),
        "crosslink.tx": (1.0, 0.0),
        "crosslink.rx": (-1.0, 0.0),
    }
    ahead_km, below_km = sights_km[antenna]
    right_km = left_km * (not antenna.startswith("crosslink"))
    sight = np.column_stack(np.broadcast_arrays(ahead_km, right_km, below_km))
    bank_deg = peak_bank_deg(geometry.radius_km, scenario.flight.airspeed_m_s, 0.0)
    x_axis, y_axis = antenna_axes(sight, np.radians(angle_deg - 90), math.radians(bank_deg))
    return y_axis, x_axis


def orbit_errors(scenario: Scenario, covariance: Floats) -> dict[str, AntennaErrors]:
    """Return the jitter of all four UAV antennas, in use or not."""

    def sigma_deg(axis: Floats) -> Floats:
        return np.asarray(np.sqrt(np.maximum(np.sum(axis @ covariance * axis, axis=1), 0)))

    return {
        antenna: AntennaErrors(*map(sigma_deg, error_axes(scenario, antenna, LAP_ANGLE_DEG)))
        for antenna in UAV_ANTENNAS
    }


def has_orbit(scenario: Scenario) -> bool:
    """Return whether the aircraft circles at all."""
    return scenario.path.orbit_diameter_km >= 1e-3


def still_air_lap_s(scenario: Scenario) -> float:
    """Return 2πR/V. Raises `ScenarioError` if there is no orbit to fly."""
    if not has_orbit(scenario):
        raise ScenarioError(
            "a log needs an orbit to fly: path.orbit_diameter_km must be at least 0.001 km"
        )
    return math.pi * scenario.path.orbit_diameter_km * 1000 / scenario.flight.airspeed_m_s


def turn_lag_deg(scenario: Scenario, bandwidth_hz: float) -> float:
    """Return τ·V/R: how far the tracker trails the planned turn."""
    return time_constant_s(bandwidth_hz) * 360 / still_air_lap_s(scenario)


def largest_errors(design: Scenario, covariance: Floats, bandwidth_hz: float) -> Errors:
    """Return the values that a log gives each UAV antenna on this orbit."""
    lag_deg = turn_lag_deg(design, bandwidth_hz)
    return {
        antenna: {
            name: _rounded(float(value))
            for name, value in zip(
                MEASURED_FIELDS,
                (each.sigma_x_deg.max(), each.sigma_y_deg.max(), lag_deg),
                strict=True,
            )
        }
        for antenna, each in orbit_errors(design, covariance).items()
    }


def _rounded(error_deg: float) -> float:
    """A thousandth of a degree, or three digits, is more than a log can tell."""
    return round(error_deg, 3) if error_deg >= 0.1 else round(float(f"{error_deg:.3g}"), 6)


def errors_on_this_orbit(scenario: Scenario) -> dict[str, float]:
    """Return what the log would give now, for each value that is still marked as measured."""
    measured = scenario.measured
    if measured.covariance_deg2 is None or not measured.bandwidth_hz or not has_orbit(scenario):
        return {}
    errors = largest_errors(
        scenario, np.reshape(measured.covariance_deg2, (3, 3)), measured.bandwidth_hz
    )
    places = {key: key.rpartition(".")[::2] for key in scenario.measured_keys}
    return {
        key: min(errors[antenna][name], PARAMETERS[key].high)
        for key, (antenna, name) in places.items()
    }
