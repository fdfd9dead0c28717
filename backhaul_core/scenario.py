"""Every parameter, once: type, unit, range, default, label, symbol and help.

Controls, validation, links, files and docs/parameters.md all derive from this module.
The defaults are part of the format, since a stored scenario may leave fields out.
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ValidationError, model_validator

from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.fields import (
    Group,
    explain,
    find_parameters,
    folded_name,
    merged,
    nested,
    unknown_field,
)
from backhaul_core.parameter import Parameter, Slider, format_number
from backhaul_core.site_fields import SEA_LEVEL, Flight, Site, Weather
from backhaul_core.terrain.place import settled_by, settler
from backhaul_core.weather.humidity import HUMIDITY, vapour_g_m3

FORMAT_VERSION = 1
# Sums of decimal lengths that fit exactly must not fail on rounding.
FIT_TOLERANCE_KM = 1e-9
SETTLED_WITHIN_KM = 1e-3
HOP_NAMES = ("uplink", "crosslink", "downlink")

_AXIS_HELP = {"x": "x is the direction of flight", "y": "y is across the direction of flight"}


def _elements(axis: str) -> Parameter:
    return Parameter(
        f"Elements in {axis}", f"N_{axis}", "", 1, 256, Slider(1, 40, 1),
        f"More elements give more gain and a narrower beam; {_AXIS_HELP[axis]}.", whole=True,
    )  # fmt: skip


def _jitter(axis: str) -> Parameter:
    return Parameter(
        f"Pointing jitter in {axis}", f"σ_{axis}", "°", 0, 5, Slider(0, 5, 0.05),
        f"Standard deviation of the pointing error; {_AXIS_HELP[axis]}.",
    )  # fmt: skip


def _bias(axis: str) -> Parameter:
    return Parameter(
        f"Pointing bias in {axis}", f"μ_{axis}", "°", -10, 10, Slider(-5, 5, 0.05),
        f"Mean of the pointing error; {_AXIS_HELP[axis]}.",
    )  # fmt: skip


def _site_height(site: str) -> Parameter:
    return Parameter(
        f"{site.capitalize()} height", f"H_{site[0]}", "km", -0.5, 25, Slider(0, 4, 0.05),
        f"Height of the {site}'s antenna.", datum=SEA_LEVEL,
    )  # fmt: skip


def _least_elevation(site: str) -> Parameter:
    return Parameter(
        f"Least elevation, {site}", f"ψ_{site[0]}", "°", 0, 85, Slider(0, 45, 0.5),
        f"The lowest angle at which the {site} sees over what surrounds it.",
    )  # fmt: skip


def _element_limit(label: str) -> Parameter:
    return Parameter(
        label, "", "", 1, 256, Slider(1, 40, 1),
        "A limit on each side of the array, for the search for the best design.", whole=True,
    )  # fmt: skip


class Antenna(Group):
    """A planar array and its Gaussian pointing error."""

    nx: Annotated[int, _elements("x")]
    ny: Annotated[int, _elements("y")]
    sigma_x_deg: Annotated[float, _jitter("x")]
    sigma_y_deg: Annotated[float, _jitter("y")]
    mu_x_deg: Annotated[float, _bias("x")]
    mu_y_deg: Annotated[float, _bias("y")]


# fmt: off
class Hop(Group):
    """A transmitter and the antennas at both ends."""

    power_w: Annotated[float, Parameter(
        "Transmit power", "P_t", "W", 1e-6, 1000, Slider(0.01, 10),
        "Power delivered to the transmitting antenna.")]
    tx: Antenna
    rx: Antenna


class Radio(Group):
    """What all hops share."""

    frequency_ghz: Annotated[float, Parameter(
        "Frequency", "f", "GHz", 1, 350, Slider(10, 150, 0.5),
        "Carrier frequency. Oxygen absorbs strongly near 60 GHz.")] = 70.0
    bandwidth_mhz: Annotated[float, Parameter(
        "Bandwidth", "B", "MHz", 0.01, 20000, Slider(10, 2000),
        "Sets the noise power, and turns bit/s/Hz into Mbit/s.")] = 100.0
    noise_figure_db: Annotated[float, Parameter(
        "Noise figure", "F", "dB", 0, 40, Slider(0, 15, 0.1),
        "Noise that each receiver adds to the thermal noise at 290 K.")] = 5.0
    snr_threshold_db: Annotated[float, Parameter(
        "SNR threshold", "Γ_th", "dB", -30, 60, Slider(-5, 30, 0.5),
        "A hop is in outage while its signal-to-noise ratio is below this.")] = 10.0
    outage_target: Annotated[float, Parameter(
        "Outage target", "P_th", "", 1e-9, 0.5, Slider(1e-6, 0.1),
        "End-to-end outage must stay below this probability all round the orbit.")] = 1e-3


class Path(Group):
    """Where the sites and the orbits are."""

    distance_km: Annotated[float, Parameter(
        "Distance between sites", "L_sd", "km", 0.1, 1000, Slider(2, 80, 0.5),
        "Ground distance from the source (core network) to the destination.")] = 17.0
    relays: Annotated[int, Parameter(
        "Relays", "M", "", 1, 10, Slider(1, 10, 1),
        "UAVs in the chain. They circle in step, at one height.", whole=True)] = 1
    orbit_centre_km: Annotated[float, Parameter(
        "Orbit centre from source", "L_sc", "km", 0, 1000, Slider(0, 80, 0.1),
        "Ground distance from the source to the centre of the first orbit.")] = 12.0
    orbit_diameter_km: Annotated[float, Parameter(
        "Orbit diameter", "L_u1", "km", 0, 100, Slider(0, 10, 0.1),
        "Diameter of the circle that each UAV flies.")] = 3.5
    relay_spacing_km: Annotated[float, Parameter(
        "Relay spacing", "L_uu", "km", 0.01, 1000, Slider(0.1, 20, 0.1),
        "Distance between neighbouring UAVs: the length of each crosslink.")] = 6.0
    uav_height_km: Annotated[float, Parameter(
        "UAV height", "H_u", "km", 0.01, 25, Slider(0.1, 8, 0.05),
        "Height of every orbit.", datum=SEA_LEVEL)] = 3.0
    source_height_km: Annotated[float, _site_height("source")] = 0.0
    destination_height_km: Annotated[float, _site_height("destination")] = 0.0
    source_min_elevation_deg: Annotated[float, _least_elevation("source")] = 10.0
    destination_min_elevation_deg: Annotated[float, _least_elevation("destination")] = 15.0

    @property
    def hop_names(self) -> tuple[str, ...]:
        """The hops in use, from source to destination."""
        return HOP_NAMES if self.relays > 1 else HOP_NAMES[::2]

    @property
    def chain_length_km(self) -> float:
        """Distance from the first UAV to the last."""
        return (self.relays - 1) * self.relay_spacing_km

    @property
    def centres_km(self) -> tuple[float, ...]:
        """Each orbit's distance from the source."""
        return tuple(self.orbit_centre_km + self.relay_spacing_km * k for k in range(self.relays))

    @property
    def free_span_km(self) -> float:
        """Ground distance that uplink and downlink share: L_sc + L_dc."""
        return max(self.distance_km - self.chain_length_km, 0.0)


class Atmosphere(Group):
    """The air, as sea-level values."""

    model: Annotated[Literal["paper", "itu"], BeforeValidator(folded_name)] = "paper"
    water_vapour_g_m3: Annotated[float, Parameter(
        "Water vapour", "ρ_0", "g/m³", 0, 60, Slider(0, 30, 0.5),
        "Density at sea level. A value such as 60% is read as relative humidity.")] = 7.5
    scale_height_km: Annotated[float, Parameter(
        "Scale height", "H_scale", "km", 0.1, 20, Slider(0.5, 6, 0.1),
        "Climb over which the paper's gas attenuation falls by a factor of e.")] = 1.5
    temperature_c: Annotated[float, Parameter(
        "Temperature", "T", "°C", -60, 60, Slider(-30, 50, 1),
        "At sea level. The ITU gas model and cloud use it; the paper's is fixed at 20 °C.")] = 20.0
    pressure_hpa: Annotated[float, Parameter(
        "Pressure", "p", "hPa", 500, 1100, Slider(900, 1060, 0.25),
        "At sea level. Only the ITU gas model uses it.")] = 1013.25


class Search(Group):
    """The limits within which a design may be sought."""

    ground_elements: tuple[
        Annotated[int, _element_limit("Fewest ground elements")],
        Annotated[int, _element_limit("Most ground elements")],
    ] = (12, 18)
    uav_elements: tuple[
        Annotated[int, _element_limit("Fewest UAV elements")],
        Annotated[int, _element_limit("Most UAV elements")],
    ] = (6, 18)
    max_uav_height_km: Annotated[float, Parameter(
        "Greatest UAV height", "", "km", 0.01, 25, Slider(1, 25, 0.5),
        "A limit for the search for the best design.", datum=SEA_LEVEL)] = 5.0
# fmt: on


_GROUND = Antenna(nx=18, ny=18, sigma_x_deg=0.5, sigma_y_deg=0.5, mu_x_deg=0.3, mu_y_deg=0.3)
_UAV = Antenna(nx=12, ny=18, sigma_x_deg=2.0, sigma_y_deg=0.5, mu_x_deg=0.8, mu_y_deg=0.2)
_CROSSLINK = _UAV.model_copy(update={"nx": 10})


class Scenario(Group):
    """A whole design. Groups may be given as dicts; what is left out takes its default.

    >>> Scenario(uplink={"rx": {"nx": 8}}).uplink.rx.ny
    18

    Raises `ScenarioError`, naming the field and its range.
    """

    version: Literal[1] = 1
    radio: Radio = Radio()
    path: Path = Path()
    atmosphere: Atmosphere = Atmosphere()
    uplink: Hop = Hop(power_w=1.0, tx=_GROUND, rx=_UAV)
    crosslink: Hop = Hop(power_w=0.2, tx=_CROSSLINK, rx=_CROSSLINK)
    downlink: Hop = Hop(power_w=0.2, tx=_UAV, rx=_GROUND)
    search: Search = Search()
    weather: Weather = Weather()
    flight: Flight = Flight()
    site: Site = Site()

    def __init__(self, /, **fields: Any) -> None:
        _check_version(fields.pop("version", FORMAT_VERSION))
        try:
            super().__init__(**_completed(merged(_DEFAULTS, fields), given=fields))
        except ValidationError as error:
            raise ScenarioError(explain(error, _DEFAULTS, PARAMETERS)) from None

    def replace(self, changes: Mapping[str, object]) -> "Scenario":
        """Return a copy with fields changed by dotted name, as in `{"uplink.rx.nx": 8}`."""
        given = nested(changes)
        return Scenario(**_completed(merged(self.as_fields(), given), given))

    def as_fields(self) -> dict[str, Any]:
        """Return the fields as nested dicts. Terrain, which may be large, stays an object."""
        fields = self.model_dump(exclude={"site": {"terrain"}})
        fields["site"]["terrain"] = self.site.terrain
        return fields

    def value(self, key: str) -> Any:
        """Return a field by its dotted name."""
        node: Any = self
        for part in key.split("."):
            if isinstance(node, tuple) and part in ("0", "1"):
                node = node[int(part)]
            elif isinstance(node, BaseModel) and part in vars(node):
                node = getattr(node, part)
            else:
                raise ScenarioError(unknown_field(key, _DEFAULTS))
        return node

    @model_validator(mode="after")
    def _check_fields_together(self) -> Self:
        _check_orbits_fit(self.path)
        for name in ("ground_elements", "uav_elements"):
            fewest, most = getattr(self.search, name)
            if fewest > most:
                raise ScenarioError(
                    f"search.{name} must run from fewest to most, not from {fewest} to {most}"
                )
        return self


def _completed(fields: dict[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """Fill in what follows from other fields. Bad groups are left for validation to name."""
    air, path = fields["atmosphere"], fields["path"]
    vapour = air.get("water_vapour_g_m3") if isinstance(air, dict) else None
    if isinstance(vapour, str) and vapour.strip().endswith("%"):
        with suppress(ValidationError):
            dry = Atmosphere(**air | {"water_vapour_g_m3": 0})
            fields = fields | {
                "atmosphere": air | {"water_vapour_g_m3": read_humidity(vapour, dry)}
            }
    if fields["site"] == _DEFAULTS["site"]:
        return fields
    try:
        site = Site.model_validate(fields["site"])
    except ValidationError:
        return fields
    stated = given.get("path", {})
    stated, path = (vars(each) if isinstance(each, Path) else each for each in (stated, path))
    if not (isinstance(stated, Mapping) and isinstance(path, Mapping)):
        return fields
    for name, value in settled_by(site).items():
        parameter = PARAMETERS[f"path.{name}"]
        with suppress(ScenarioError):
            if name not in stated or abs(parameter.read(stated[name]) - value) <= SETTLED_WITHIN_KM:
                continue
        raise ScenarioError(
            f"path.{name} is set by {settler(site)} to {parameter.with_unit(value)}, "
            f"not {quoted(stated[name])}: leave it out"
        )
    return fields | {"site": site, "path": {**path, **settled_by(site)}}


def read_humidity(typed: object, air: Atmosphere) -> float:
    """Return the water vapour that a relative humidity means in this air."""
    try:
        return vapour_g_m3(HUMIDITY.read(typed), air.temperature_c, air.pressure_hpa)
    except ScenarioError as error:
        raise ScenarioError(f"{HUMIDITY.label} {error}") from None


def _check_version(version: object) -> None:
    """Run first, because a newer file's unknown fields are not the cause to report."""
    if not isinstance(version, bool) and version in (FORMAT_VERSION, str(FORMAT_VERSION)):
        return
    if isinstance(version, int | float) and version > FORMAT_VERSION:
        raise ScenarioError(
            f"format version {quoted(version)} is newer than this release, which reads "
            f"version {FORMAT_VERSION}: upgrade UAV Backhaul Planner to open it"
        )
    raise ScenarioError(f"version must be {FORMAT_VERSION}, not {quoted(version)}")


def _check_orbits_fit(path: Path) -> None:
    if path.orbit_centre_km + path.chain_length_km <= path.distance_km + FIT_TOLERANCE_KM:
        return
    remedies = []
    if path.chain_length_km <= path.distance_km:
        remedies.append(f"path.orbit_centre_km must be from 0 to {path.free_span_km:.6g} km")
    if path.relays > 1 and path.orbit_centre_km < path.distance_km:
        widest_km = (path.distance_km - path.orbit_centre_km) / (path.relays - 1)
        remedies.append(f"path.relay_spacing_km must be at most {widest_km:.6g} km")
    last_km = format_number(path.orbit_centre_km + path.chain_length_km)
    remedies.append(f"path.distance_km must be at least {last_km} km")
    orbit = "the orbit" if path.relays == 1 else f"the last of {path.relays} relays' orbits"
    raise ScenarioError(f"{orbit} is centred beyond the destination: " + ", or ".join(remedies))


_DEFAULTS: dict[str, Any] = Scenario.model_construct().model_dump()

PARAMETERS: dict[str, Parameter] = dict(find_parameters(Scenario))
"""Every number of a scenario, by dotted name."""

ASSUMED = frozenset(
    {
        "radio.bandwidth_mhz",
        "radio.noise_figure_db",
        "radio.snr_threshold_db",
        "path.uav_height_km",
        "path.source_height_km",
        "path.destination_height_km",
        "atmosphere.pressure_hpa",
        "crosslink.power_w",
        "search.max_uav_height_km",
        "weather.rain_height_km",
        "flight.airspeed_m_s",
        "flight.max_bank_deg",
        "flight.ceiling_km",
    }
    | {key for key in PARAMETERS if key.startswith("crosslink.") and key.endswith("_deg")}
)
"""The parameters whose defaults the paper does not give."""
