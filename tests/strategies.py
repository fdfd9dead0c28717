"""Scenarios from the whole of every accepted range."""

import numpy as np
from hypothesis import strategies as st

from backhaul_core import Method, Scenario
from backhaul_core.pointing.method import MAX_SECTOR_STRIPS, METHOD_TITLES, SETTINGS
from backhaul_core.scenario import PARAMETERS
from backhaul_core.scenario.editing import RETURN_POWERS, TYPE_KEYS
from backhaul_core.scenario.hardware import MODEMS
from backhaul_core.scenario.link_fields import TYPE_FIELDS, Antenna
from backhaul_core.terrain.sample import DESTINATION, SOURCE, sample_valley
from tests.terrains import EARTH

DEFAULT = Scenario()
CHOICES = {
    "atmosphere.model": ["paper", "itu"],
    "weather.polarisation": ["horizontal", "vertical", "circular"],
    "radio.modem": [modem.changes["radio.modem"] for modem in MODEMS.values()],
    **{key: list(TYPE_FIELDS) for key in TYPE_KEYS},
    **{key: [None, 1e-6, 0.05, 1000] for key in RETURN_POWERS},
}
SETTLED = ("path.distance_km", "path.source_height_km", "path.destination_height_km")


def between(low, high, whole=False):
    """Both ends, and values next to the low one, which an even draw would never find."""
    near_low = st.floats(-12, 0).map(lambda power: min(low + (high - low) * 10**power, high))
    return st.one_of(
        (st.integers if whole else st.floats)(low, high),
        near_low.map(round) if whole else near_low,
        st.sampled_from([low, high]),
    )


def _values(parameter, default):
    handy = parameter.slider
    return st.one_of(
        st.just(default),
        (st.integers if parameter.whole else st.floats)(handy.low, handy.high),
        between(parameter.low, parameter.high, parameter.whole),
    )


def values_of(key):
    return _values(PARAMETERS[key], DEFAULT.value(key))


FIELDS = {key: values_of(key) for key in PARAMETERS} | {
    key: st.sampled_from(names) for key, names in CHOICES.items()
}


@st.composite
def scenarios(draw, sites=None):
    """With every field drawn few links work at all, so some keep most of their defaults."""
    keys = draw(st.just(FIELDS) | st.lists(st.sampled_from(list(FIELDS)), max_size=12))
    values = {key: draw(FIELDS[key]) for key in keys}
    base = DEFAULT
    if sites is not None:
        site = draw(sites) | {
            key: value for key, value in values.items() if key.startswith("site.")
        }
        base = DEFAULT.replace(site | {"path.orbit_centre_km": 0})
        values |= {key: base.value(key) for key in SETTLED[: 3 if base.site.terrain else 1]}
    values = {key: base.value(key) for key in PARAMETERS} | values
    for name in ("ground_elements", "uav_elements", "ground_diameter_m", "uav_diameter_m"):
        pair = f"search.{name}.0", f"search.{name}.1"
        values |= zip(pair, sorted(values[key] for key in pair), strict=True)
    distance_km, crosslinks = values["path.distance_km"], values["path.relays"] - 1
    if crosslinks:
        spacing_km = min(values["path.relay_spacing_km"], distance_km / crosslinks)
        values["path.relay_spacing_km"] = spacing_km
    room_km = max(distance_km - crosslinks * values["path.relay_spacing_km"], 0)
    values["path.orbit_centre_km"] = room_km * draw(st.just(0.7) | between(0, 1))
    return base.replace(values)


@st.composite
def sites(draw):
    """Changes that give a scenario coordinates anywhere, a profile, both, or the sample grid."""
    kind = draw(st.sampled_from(["profile", "both", "coordinates", "grid"]))
    length_km = draw(st.floats(5, 30) | between(0.1, 1000))
    source = draw(between(-90, 90)), draw(between(-180, 180))
    metres = min(max(length_km * 1000, 100.1), 999_999.9)
    ends = source, EARTH.fwd(*source[::-1], draw(between(0, 360)), metres)[1::-1]
    site = {"site.source.name": draw(st.text(max_size=80))}
    if kind == "grid":
        site["site.terrain"], ends = sample_valley(), draw(st.permutations([SOURCE, DESTINATION]))
    elif kind != "coordinates":
        shares = draw(st.lists(between(0, 1), max_size=8))
        distance_km = sorted({length_km * share for share in [0, *shares, 1]})
        site["site.terrain"] = {
            "kind": "profile",
            "distance_km": distance_km,
            "ground_m": [draw(st.floats(0, 900) | between(-500, 9000)) for _ in distance_km],
            "cover_m": [draw(between(0, 1000)) for _ in distance_km],
        }
    if kind != "profile":
        site["site.source.coordinates"], site["site.destination.coordinates"] = ends
    return site


@st.composite
def methods(draw, names=tuple(METHOD_TITLES)):
    """Every setting's whole range, but few samples."""
    chosen = {name: draw(_values(each, getattr(Method(), name))) for name, each in SETTINGS.items()}
    most_strips = MAX_SECTOR_STRIPS // (chosen["sectors_per_lobe"] * chosen["lobes"])
    chosen |= {
        "strips": min(chosen["strips"], most_strips),
        "samples": draw(st.integers(100, 3000)),
    }
    return Method(draw(st.sampled_from(names)), **chosen)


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
    return Antenna(**dict(zip(Antenna.model_fields, values, strict=False)))


def steady(scenario):
    """Return the scenario with no pointing error at all."""
    errors = [key for key in PARAMETERS if ".sigma_" in key or ".mu_" in key]
    return scenario.replace(dict.fromkeys(errors, 0))


def beam(fields):
    return Scenario(uplink={"tx": fields}).beam("uplink.tx")
