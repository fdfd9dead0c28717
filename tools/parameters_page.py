"""Writes docs/parameters.md from the scenario model."""

from backhaul_core.scenario import PARAMETERS, Scenario
from backhaul_core.scenario.link_fields import ANTENNA_FIELDS, HOP_NAMES
from backhaul_core.scenario.model import ASSUMED
from backhaul_core.scenario.parameter import format_number
from layouts.figures.base import subscripts_html
from tools.dashboard import ROOT
from tools.markdown import table

PAGE = ROOT / "docs" / "parameters.md"
INTRODUCTION = """\
# Parameters

`make docs` generates this page from `backhaul_core/scenario/`. A field's dotted name is its path in
a [scenario file](reference.md#scenario-file). The ranges below apply to files and typed values; a
slider may cover a narrower range.

A default marked † is an **assumption**: the paper gives no value.

The orbits must lie between the sites: `orbit_centre_km` + (`relays` − 1) × `relay_spacing_km` must
not exceed `distance_km`. The file's `version` is 1. These fields are not plain numbers:

| Field | Values | Default |
| --- | --- | --- |
| `atmosphere.model` | `"paper"` or `"itu"` | `"paper"` |
| An antenna's `type` | `"array"`, [`"dish"` or `"datasheet"`](hardware.md#antennas) | `"array"` |
| A hop's `return_power_w` | As `power_w`, at the far end; `null` is one-way | `null` |
| `radio.modem` | [A list of modes](hardware.md#modems); `null` is Shannon's bound | `null` |
| `radio.modem_noise_dbm` | [Set by a table in dBm](hardware.md#your-own-modem) | `null` |
| `measured` | [What a flight log gave](flight-log.md#command-line-and-library) | Empty |
| `weather.polarisation` | `"horizontal"`, `"vertical"` or `"circular"` | `"horizontal"` |
| `flight.in_step` | Whether the relays keep the same orbit angle: `true` or `false` | `true` |
| `site.below_sea_level` | `"auto"`, `"sea"` or `"land"` | `"auto"` |
| `site.source.name`, `site.destination.name` | Text of up to 80 characters | `""` |
| `site.source.coordinates` | `[latitude, longitude]`, or [text](terrain.md#sites) | `null` |
| `site.destination.coordinates` | `[latitude, longitude]`, or [text](terrain.md#sites) | `null` |
| `site.terrain` | [A profile or a grid](reference.md#scenario-file) | `null` |"""


def parameters_page() -> str:
    """Return the page."""
    sections = [INTRODUCTION]
    for group in (
        "radio",
        "path",
        "atmosphere",
        "weather",
        "site",
        "flight",
        "requirements",
        "search",
    ):
        keys = [key for key in PARAMETERS if key.startswith(f"{group}.")]
        rows = [[*_description(key, key), _default(key)] for key in keys]
        sections += [f"## {group.capitalize()}", _table(["Default"], rows)]

    names = ["power_w"]
    names += [f"{end}.{name}" for end in ("tx", "rx") for name in ANTENNA_FIELDS]
    rows = [
        [*_description(name, f"uplink.{name}"), *(_default(f"{hop}.{name}") for hop in HOP_NAMES)]
        for name in names
    ]
    sections += ["## Hops", _table([f"`{hop}`" for hop in HOP_NAMES], rows)]
    return "\n\n".join(sections) + "\n"


def _description(name: str, key: str) -> list[str]:
    parameter = PARAMETERS[key]
    symbol = subscripts_html(parameter.symbol)
    span = f"{format_number(parameter.low)} to {parameter.with_unit(parameter.high)}"
    label = f"{parameter.label} {parameter.datum}".strip()
    return [f"`{name}`", symbol, f"{label}. {parameter.help}", span]


def _default(key: str) -> str:
    return format_number(Scenario().value(key)) + (" †" if key in ASSUMED else "")


def _table(default_titles: list[str], rows: list[list[str]]) -> str:
    header = ["Field", "Symbol", "Meaning", "Range", *default_titles]
    return table(header, rows)


if __name__ == "__main__":
    PAGE.write_text(parameters_page(), encoding="utf-8")
