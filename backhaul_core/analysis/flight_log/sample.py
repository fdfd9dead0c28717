"""A made-up flight, for the lesson and for trying the page without a log."""

from contextlib import suppress
from functools import cache

import numpy as np

from backhaul_core.analysis.flight_log.measurement import Jitter
from backhaul_core.analysis.flight_log.stretch import chosen_stretch
from backhaul_core.errors import ScenarioError
from backhaul_core.physics.attitude import Attitude, body_rates_deg_s
from backhaul_core.scenario import Scenario

SAMPLE_NAME = "the made-up flight"
RATE_HZ = 50
TAKE_OFF_S, ORBIT_S, END_S = 20, 80, 480
TURN_DEG_S, BANK_DEG = 1.0, 3.0
SWAY = ((0.25, 0.9, 1.9), (0.4, 1.2, 0.9), (0.2, 0.7, 2.1))
"""For roll, pitch and yaw: the band of the sway in Hz, and its standard deviation in degrees."""


@cache
def sample_flight() -> Attitude:
    """Return 20 s on the ground, a rough minute of climb, and an orbit in light turbulence."""
    time_s = np.arange(END_S * RATE_HZ + 1) / RATE_HZ
    frequency_hz = np.fft.rfftfreq(time_s.size, 1 / RATE_HZ)
    generator = np.random.default_rng(7)
    times_s = [TAKE_OFF_S, TAKE_OFF_S + 5, ORBIT_S - 5, ORBIT_S]
    strength = np.interp(time_s, times_s, [0, 3, 3, 1])
    angles_deg = np.zeros((time_s.size, 3))
    for axis, (low_hz, high_hz, sigma_deg) in enumerate(SWAY):
        band = frequency_hz**2 / np.hypot(frequency_hz**2, low_hz**2)
        band /= np.hypot(1, (frequency_hz / high_hz) ** 2)
        sway = np.fft.irfft(np.fft.rfft(generator.standard_normal(time_s.size)) * band, time_s.size)
        angles_deg[:, axis] = sway / sway.std() * sigma_deg * strength
    angles_deg[:, 0] += np.interp(time_s, times_s, [0, 0, 0, BANK_DEG])
    angles_deg[:, 1] += np.interp(time_s, times_s, [0, 12, 12, 2])
    angles_deg[:, 2] += 40 + TURN_DEG_S * np.maximum(time_s - ORBIT_S, 0)
    return Attitude(
        SAMPLE_NAME,
        time_s,
        angles_deg,
        body_rates_deg_s(time_s, angles_deg),
        is_reset=np.zeros(time_s.size, bool),
        is_airborne=time_s >= TAKE_OFF_S,
        cautions=("This flight is made up. Do not plan a real link on it.",),
        is_made_up=True,
    )


def on_sample_flight(design: Scenario) -> Scenario:
    """Return a design with the errors that its tracker leaves of that flight, if it can fly it."""
    log = sample_flight()
    with suppress(ScenarioError):
        return Jitter.of(design, log, chosen_stretch(log)).scenario or design
    return design
