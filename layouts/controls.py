"""The side panel: a slider and a typed value for every parameter."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import cast

from dash import html
from dash.development.base_component import Component

from backhaul_core.physics.rain import COS_TWICE_TILT
from backhaul_core.pointing.method import SETTINGS, SETTINGS_USED
from backhaul_core.scenario import PARAMETERS, Scenario
from backhaul_core.scenario.editing import (
    ANTENNA_NAMES,
    CENTRE,
    FREQUENCY,
    HEIGHT,
    HUMIDITY_KEY,
    LINKED_ANTENNAS,
    LINKED_NAMES,
    POWERS,
    RAIN,
    RETURN_POWERS,
    SPACING,
    TYPE_KEYS,
    VAPOUR,
)
from backhaul_core.scenario.hardware import MODEMS
from backhaul_core.scenario.link_fields import ERROR_FIELDS, HOP_NAMES, HUMIDITY, POWER, TYPE_FIELDS
from backhaul_core.scenario.measured import TRACKING_BANDWIDTH
from backhaul_core.scenario.parameter import Parameter
from backhaul_core.scenario.presets import weather_presets
from layouts.reply import ChoiceProps, FieldProps, ParameterEntry, Slider
from layouts.widgets import Widget, menu

ANTENNA_TITLES = {
    "uplink.tx": "At the source",
    "uplink.rx": "Facing the source",
    "crosslink.tx": "Transmitting",
    "crosslink.rx": "Receiving",
    "downlink.tx": "Facing the destination",
    "downlink.rx": "At the destination",
}
CHOICES = {
    "atmosphere.model": ("Gas model", {"paper": "The paper's", "itu": "ITU-R P.676"}),
    "weather.polarisation": ("Polarisation", {name: name.capitalize() for name in COS_TWICE_TILT}),
    "site.below_sea_level": (
        "Below sea level",
        {"auto": "sea, unless a site is there", "sea": "sea", "land": "land"},
    ),
    "flight.in_step": ("Relays circle", {"true": "in step", "false": "out of step"}),
}
ALIASES = {
    HEIGHT: "altitude",
    "ceiling_km": "maximum altitude",
    "path.distance_km": "range length",
    "path.relays": "aircraft drones UAVs hops",
    "orbit_diameter_km": "radius loiter",
    "rate_mbit_s": "bitrate throughput capacity data speed",
    "power_w": "tx dBm EIRP",
    "sigma_x_deg": "tracker tracking error vibration",
    "sigma_y_deg": "tracker tracking error vibration",
    "noise_figure_db": "NF",
    "outage_target": "availability",
}
"""Other words for a parameter, by the end of its name."""
GROUP_TITLES = {
    "atmosphere": "Weather",
    "site": "Masts and clearance",
    "flight": "Aircraft",
    "search": "Search limits",
}
DIRECTIONS = "radio.directions"
MODEM_TITLES = {name: modem.title for name, modem in MODEMS.items()}
PATH_IN_VIEW = ("path.distance_km", "path.relays", SPACING, CENTRE, HEIGHT)


def controls() -> Component:
    """Return the panel. The controls that people move most are in view; the rest fold away."""
    search_note = "The Design page searches within these limits. They affect no other result."
    limits = html.P(search_note), *_fields(_rest("search"))
    aircraft = _fields(_rest("flight", [TRACKING_BANDWIDTH]))  # which is set beside a flight log
    return html.Aside(
        [
            Widget("ParameterSearch", entries=_search_entries()),
            _antennas("uav", shows_errors=True),
            _antennas("ground"),
            _section(
                "Path",
                *_fields(PATH_IN_VIEW),
                _more("Orbit size, site heights, minimum elevations", _rest("path", PATH_IN_VIEW)),
            ),
            # Below the relay count, so that its appearing does not move the slider being dragged.
            _antennas("crosslink", css="when-chain"),
            _section(
                "Radio",
                field(FREQUENCY),
                html.Details(
                    [
                        html.Summary("Modem, power, noise, outage target"),
                        Widget("ModemChoice", id="modem", modems=MODEM_TITLES),
                        *_fields(POWERS),
                        Widget("Directions", id="directions"),
                        *_fields([*RETURN_POWERS, *_rest("radio", [FREQUENCY])]),
                    ],
                    className="more",
                ),
            ),
            _weather(),
            _section(
                "Masts and clearance",
                html.P("These apply once terrain is loaded, on the Plan page."),
                *_fields(_rest("site")),
                folded=True,
            ),
            _section("Aircraft", *aircraft, _choice("flight.in_step"), folded=True),
            _section("Requirements", *_fields(_rest("requirements")), folded=True),
            _section("Search limits", *limits, folded=True, css="search-limits"),
        ],
        className="controls",
        **{"aria-label": "Scenario"},  # type: ignore[arg-type]
    )


def method_bar() -> Component:
    """Return the settings of the approximate methods. Those that matter now are shown."""
    fields = [
        html.Div(
            field(f"method.{setting}", parameter),
            className=" ".join(
                f"for-{name}" for name, used in SETTINGS_USED.items() if setting in used
            ),
        )
        for setting, parameter in SETTINGS.items()
    ]
    return html.Div([*fields, Widget("SamplingStatus")], className="method-bar")


def field(key: str, parameter: Parameter | None = None) -> Component:
    """Return the control of a scenario's parameter, or of another one."""
    return Widget("Field", **field_properties(key, parameter))


def field_properties(key: str, parameter: Parameter | None = None) -> FieldProps:
    """Return what the browser draws a control from."""
    parameter = parameter or (POWER if key in RETURN_POWERS else PARAMETERS[key])
    owner = key.rpartition(".")[0]
    label = parameter.label
    if key in POWERS:
        label = f"{owner.capitalize()} {label.lower()}"
    if key in RETURN_POWERS:
        label = f"{owner.capitalize()} return power"
    return {
        "name": key,
        "label": label,
        "context": owner.replace(".tx", " transmitter").replace(".rx", " receiver")
        if owner in ANTENNA_TITLES
        else "",
        "symbol": parameter.symbol,
        "unit": parameter.unit_with_datum,
        "hint": f"{parameter.help} Type {parameter.allowed}.",
        "slider": cast("Slider", asdict(parameter.slider)),
        "chainOnly": key in (SPACING, "crosslink.power_w", "crosslink.return_power_w"),
    }


def choice_properties(key: str) -> ChoiceProps:
    """Return what the browser draws a field's menu from."""
    return {"name": key, "label": CHOICES[key][0], "choices": CHOICES[key][1]}


def _search_entries() -> list[ParameterEntry]:
    keys = [key for key in (*PARAMETERS, *RETURN_POWERS) if key != TRACKING_BANDWIDTH]
    fields = list(map(field_properties, keys))
    fields.append(field_properties(HUMIDITY_KEY, HUMIDITY))
    named = [(each["name"], each["label"], f"{each['symbol']} {each['hint']}") for each in fields]
    named += [
        (key, label, " ".join(choices.values()))
        for key, (label, choices) in CHOICES.items()
        if not key.startswith("site.")
    ]
    named += [(key, "Antenna type", " ".join(TYPE_FIELDS)) for key in TYPE_KEYS]
    named.append(("modem", "Modem", "modulation modes Shannon"))
    return [
        {
            "name": key,
            "label": label,
            "group": _group_of(key),
            "aliases": " ".join(words for end, words in ALIASES.items() if key.endswith(end)),
            "keywords": f"{key} {keywords.partition(' Type ')[0]}",
        }
        for key, label, keywords in named
    ]


def _group_of(key: str) -> str:
    first = key.partition(".")[0]
    group = (
        "Radio" if first in (*HOP_NAMES, "modem") else GROUP_TITLES.get(first, first.capitalize())
    )
    site = key.split(".")[1].capitalize() if key.startswith("site.") and key.count(".") > 1 else ""
    return ANTENNA_NAMES.get(key.rpartition(".")[0], site or group)


def _choice(key: str) -> Component:
    return Widget("ChoiceField", **choice_properties(key))


def _weather() -> Component:
    water = [
        _choice("weather.polarisation"),
        *_fields(_rest("weather", [RAIN])),
    ]
    air = [
        _choice("atmosphere.model"),
        field(VAPOUR),
        field(HUMIDITY_KEY, HUMIDITY),
        *_fields(_rest("atmosphere", [VAPOUR])),
    ]
    return _section(
        "Weather",
        menu("weather", "Weather preset", {name: name for name in weather_presets(Scenario())}),
        field(RAIN),
        html.Details(
            [html.Summary("Rain height, polarisation, cloud and fog"), *water], className="more"
        ),
        html.Details([html.Summary("Gas model, humidity, temperature"), *air], className="more"),
    )


def _fields(keys: Iterable[str]) -> list[Component]:
    return [Widget("Fields", fields=[field_properties(key) for key in keys])]


def _rest(group: str, shown: Iterable[str] = ()) -> list[str]:
    return [key for key in PARAMETERS if key.startswith(f"{group}.") and key not in shown]


def _more(title: str, keys: Iterable[str]) -> Component:
    return html.Details([html.Summary(title), *_fields(keys)], className="more")


def _section(title: str, *children: Component, folded: bool = False, css: str = "") -> Component:
    return html.Details(
        [html.Summary(title), *children], open=not folded, className=f"section {css}"
    )


def _antennas(group: str, shows_errors: bool = False, css: str = "") -> Component:
    """Return a pair of antennas. While they are linked, the first stands for both."""
    title, blocks = LINKED_NAMES[group], []
    for antenna in LINKED_ANTENNAS[group]:
        sizes = [f"{antenna}.{name}" for names in TYPE_FIELDS.values() for name in names]
        errors = [f"{antenna}.{name}" for name in ERROR_FIELDS]
        parts = [
            html.H3(ANTENNA_TITLES[antenna]),
            Widget("AntennaType", antenna=antenna, title=ANTENNA_NAMES[antenna]),
            *_fields(sizes),
            *(_fields(errors) if shows_errors else [_more("Pointing error", errors)]),
        ]
        blocks.append(html.Div(parts, className="antenna"))
    return _section(title, Widget("LinkSwitch", group=group, title=title), *blocks, css=css)
