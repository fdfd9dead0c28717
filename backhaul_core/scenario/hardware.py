"""Modems and whole radio sets to choose from."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from backhaul_core.scenario.editing import LINKED_ANTENNAS, POWERS, RETURN_POWERS
from backhaul_core.scenario.link_fields import ERROR_FIELDS, HOP_NAMES
from backhaul_core.scenario.model import ASSUMED, Scenario
from backhaul_core.scenario.modem import Mode

E_BAND_POWER_W = 0.063  # 18 dBm
_DEFAULT = Scenario()


@dataclass(frozen=True)
class Hardware:
    """Some of a scenario's fields, and where their values come from."""

    title: str
    changes: dict[str, Any]
    note: str


def _modem(bandwidth_mhz: float, noise_figure_db: float, *columns: Sequence[Any]) -> dict[str, Any]:
    modes = (dict(zip(Mode.model_fields, row, strict=False)) for row in zip(*columns, strict=True))
    return {
        "radio.bandwidth_mhz": bandwidth_mhz,
        "radio.noise_figure_db": noise_figure_db,
        "radio.modem_noise_dbm": None,
        "radio.modem": tuple(Mode(**each) for each in modes),
    }


_QAM = ("BPSK", "QPSK", "16-QAM", "32-QAM", "64-QAM", "128-QAM")
_BACKOFF_DB = (0, 0, 1, 1, 2, 2)
_INDICATIVE = (
    "Its thresholds are indicative: they come from a public copy of one vendor's planning table, "
    "and were not checked against a datasheet."
)
_E_BAND_POWERS = dict.fromkeys(POWERS, E_BAND_POWER_W)
MODEMS = {
    "shannon": Hardware(
        "Shannon's bound",
        {"radio.modem": None, "radio.modem_noise_dbm": None},
        "No real modem reaches it.",
    ),
    "e-band": Hardware(
        "E-band, 500 MHz",
        _modem(
            500, 8, _QAM, (8, 11, 18, 21, 24, 27), (373, 747, 1495, 1869, 2242, 2616), _BACKOFF_DB
        )
        | _E_BAND_POWERS,
        f"It has 18 dBm and a noise figure of 8 dB. {_INDICATIVE}",
    ),
    "e-band-wide": Hardware(
        "E-band, 2,000 MHz",
        _modem(
            2000,
            8,
            _QAM,
            (7.5, 10, 16, 19, 22, 26),
            (1360, 2720, 5441, 6801, 8161, 9522),
            _BACKOFF_DB,
        )
        | _E_BAND_POWERS,
        f"It has 18 dBm and a noise figure of 8 dB. {_INDICATIVE}",
    ),
    "802.11ad": Hardware(
        "IEEE 802.11ad",
        _modem(
            1760,
            10,
            [f"MCS {number}" for number in range(1, 13)],
            (3.5, 5.5, 6.5, 7.5, 9.5, 8.5, 9.5, 10.5, 12.5, 16.5, 17.5, 18.5),
            (385, 770, 962.5, 1155, 1251.25, 1540, 1925, 2310, 2502.5, 3080, 3850, 4620),
        ),
        "Its thresholds are the standard's sensitivities, over −71.5 dBm of noise in 1,760 MHz.",
    ),
}


def _antennas(*groups: str, **fields: Any) -> dict[str, Any]:
    antennas = [each for group in groups for each in LINKED_ANTENNAS[group]]
    return {f"{antenna}.{name}": value for antenna in antennas for name, value in fields.items()}


def _errors(sigma_deg: float, mu_x_deg: float) -> dict[str, float]:
    return dict(zip(ERROR_FIELDS, (sigma_deg, sigma_deg, mu_x_deg, 0), strict=True))


def _radio_set(changes: dict[str, Any]) -> dict[str, Any]:
    """Lay changes over the default radio and hops, so that nothing of the last set stays."""
    whole = _DEFAULT.replace(changes)
    radio = {f"radio.{name}": value for name, value in whole.radio if name != "outage_target"}
    return radio | {hop: getattr(whole, hop).model_dump() for hop in HOP_NAMES}


_ASSUMED_TRACKING = "Its tracking errors are assumptions: enter your own."
RADIO_SETS = {
    "arrays": Hardware(
        "The paper's arrays",
        _radio_set({}),
        "Rates are Shannon's bound: a real modem delivers less.",
    ),
    "e-band": Hardware(
        "E-band dishes",
        _radio_set(
            MODEMS["e-band"].changes
            | dict.fromkeys(RETURN_POWERS, E_BAND_POWER_W)
            | {"radio.frequency_ghz": 83.5, "radio.losses_db": 2}
            | _antennas("ground", type="dish", diameter_m=0.6, **_errors(0.05, 0.02))
            | _antennas("uav", "crosslink", type="dish", diameter_m=0.15, **_errors(0.3, 0.1))
        )
        | {"atmosphere.model": "itu"},
        f"Two-way, planned at the upper band. {_ASSUMED_TRACKING}",
    ),
    "unlicensed": Hardware(
        "Unlicensed band, short range",
        _radio_set(
            MODEMS["802.11ad"].changes
            | dict.fromkeys(POWERS + RETURN_POWERS, 0.2)
            | {"radio.frequency_ghz": 69.12, "radio.losses_db": 2}
            | _antennas("ground", nx=16, ny=16, **_errors(0.3, 0.1))
            | _antennas("uav", "crosslink", nx=12, ny=12, **_errors(1, 0.3))
        )
        | {"atmosphere.model": "itu"},
        f"Two-way 802.11ad on arrays at 69.12 GHz, for a few kilometres. {_ASSUMED_TRACKING}",
    ),
}
SHORT_PATH = {
    "path.distance_km": 3,
    "path.orbit_centre_km": 1.5,
    "path.orbit_diameter_km": 0.6,
    "path.uav_height_km": 0.7,
}
"""A path that the unlicensed set can span."""


_ASSUMED_VALUES = {key: _DEFAULT.value(key) for key in ASSUMED}


def modem_name(scenario: Scenario) -> str:
    """Return the key of the scenario's modem in `MODEMS`, or nothing if it is the user's own."""
    modes = scenario.radio.modem
    return next((name for name, one in MODEMS.items() if one.changes["radio.modem"] == modes), "")


def radio_set_name(scenario: Scenario) -> str:
    """Return the key of the set with the scenario's modem and types of antenna, or nothing."""
    return next((name for name, one in RADIO_SETS.items() if _is_like(scenario, one)), "")


def assumed_keys(scenario: Scenario) -> list[str]:
    """Return the parameters that still have an assumed value."""
    keys = {key for key, value in _ASSUMED_VALUES.items() if scenario.value(key) == value}
    for one in list(RADIO_SETS.values())[1:] if scenario.radio.modem else ():
        keys |= {
            f"{hop}.{end}.{name}"
            for hop in HOP_NAMES
            for end in ("tx", "rx")
            for own, preset in [(getattr(getattr(scenario, hop), end), one.changes[hop][end])]
            for name in ERROR_FIELDS
            if (own.type, getattr(own, name)) == (preset["type"], preset[name])
        }
    return sorted(keys.difference(scenario.measured_keys))


def return_powers(scenario: Scenario, is_two_way: bool) -> dict[str, float | None]:
    """Return the changes that make every hop one-way, or two-way with its far end's transmitter."""
    far_ends_w = [scenario.value(key) if is_two_way else None for key in POWERS[::-1]]
    return dict(zip(RETURN_POWERS, far_ends_w, strict=True))


def _is_like(scenario: Scenario, one: Hardware) -> bool:
    return scenario.radio.modem == one.changes["radio.modem"] and all(
        scenario.value(f"{hop}.{end}.type") == one.changes[hop][end]["type"]
        for hop in HOP_NAMES
        for end in ("tx", "rx")
    )
