"""Scenarios from the whole of every accepted range."""

import numpy as np
from hypothesis import strategies as st

from backhaul_core import Scenario
from backhaul_core.scenario import PARAMETERS, Antenna


def values_of(key):
    parameter = PARAMETERS[key]
    numbers = st.integers if parameter.whole else st.floats
    handy = parameter.slider
    return st.one_of(
        st.just(Scenario().value(key)),
        numbers(handy.low, handy.high),
        numbers(parameter.low, parameter.high),
        st.sampled_from([parameter.low, parameter.high]),
    )


@st.composite
def scenarios(draw):
    values = {key: draw(values_of(key)) for key in PARAMETERS if "_elements" not in key}
    distance_km, crosslinks = values["path.distance_km"], values["path.relays"] - 1
    if crosslinks:
        spacing_km = min(values["path.relay_spacing_km"], distance_km / crosslinks)
        values["path.relay_spacing_km"] = spacing_km
    room_km = max(distance_km - crosslinks * values["path.relay_spacing_km"], 0)
    values["path.orbit_centre_km"] = room_km * draw(st.floats(0, 1))
    return Scenario().replace(values)


def random_antenna(rng, most_elements=256):
    def elements():
        return int(np.exp(rng.uniform(0, np.log(most_elements + 1))))

    def sigma_deg():
        return rng.choice([0, 5, rng.uniform(0, 5), rng.uniform(0, 5), 10 ** rng.uniform(-2, 0)])

    def mu_deg():
        return rng.choice([0, rng.uniform(-10, 10), rng.uniform(-1, 1)])

    return antenna(elements(), elements(), sigma_deg(), sigma_deg(), mu_deg(), mu_deg())


def antenna(*values):
    """Take N_x, N_y, σ_x, σ_y, μ_x and μ_y."""
    return Antenna(**dict(zip(Antenna.model_fields, values, strict=True)))


def steady(scenario):
    """Return the scenario with no pointing error at all."""
    errors = [key for key in PARAMETERS if ".sigma_" in key or ".mu_" in key]
    return scenario.replace(dict.fromkeys(errors, 0))
