"""The whole scenario: its defaults, and the checks that span several fields."""

from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from operator import attrgetter
from typing import Any, Literal, Self

from pydantic import BaseModel, ValidationError, model_validator

from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.physics.antenna import Beam
from backhaul_core.physics.geometry import Geometry, GroundHop
from backhaul_core.scenario.derived import derivation_source, derived_path_fields
from backhaul_core.scenario.fields import (
    Group,
    explain,
    field_paths,
    find_parameters,
    merged,
    nested,
    unknown_field,
)
from backhaul_core.scenario.link_fields import (
    ERROR_FIELDS,
    Antenna,
    Atmosphere,
    Hop,
    Path,
    Radio,
    Search,
    read_humidity,
)
from backhaul_core.scenario.measured import Measured
from backhaul_core.scenario.modem import Mode
from backhaul_core.scenario.parameter import Parameter, format_number
from backhaul_core.scenario.site_fields import Flight, Requirements, Site, Weather

FORMAT_VERSION = 1
# Sums of decimal lengths that fit exactly must not fail on rounding.
FIT_TOLERANCE_KM = 1e-9
DERIVED_TOLERANCE_KM = 1e-3


_GROUND = Antenna(nx=18, ny=18, sigma_x_deg=0.5, sigma_y_deg=0.5, mu_x_deg=0.3, mu_y_deg=0.3)
_UAV = Antenna(nx=12, ny=18, sigma_x_deg=2.0, sigma_y_deg=0.5, mu_x_deg=0.8, mu_y_deg=0.2)
_CROSSLINK = _UAV.model_copy(update={"nx": 10})


class Scenario(Group):
    """An immutable design. docs/parameters.md gives each field's unit, range and default.

    Parameters
    ----------
    radio, path, atmosphere, weather, site, flight, requirements, search, measured : dict, optional
        Groups of fields. A field that is left out takes its default, at any depth.
    uplink, crosslink, downlink : dict, optional
        A hop's `power_w` and `return_power_w` [W], and its antennas `tx` and `rx`.

    Raises
    ------
    ScenarioError
        If a field is unknown or out of range. The message names it and its range.

    Examples
    --------
    >>> Scenario(uplink={"rx": {"nx": 8}}).uplink.rx.ny
    18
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
    requirements: Requirements = Requirements()
    site: Site = Site()
    measured: Measured = Measured()

    def __init__(self, /, **fields: Any) -> None:
        _check_version(fields.pop("version", FORMAT_VERSION))
        try:
            super().__init__(**_completed(merged(_DEFAULT_GROUPS, fields), given=fields))
        except ValidationError as error:
            raise ScenarioError(explain(error, _DEFAULTS, PARAMETERS)) from None

    def replace(self, changes: Mapping[str, object]) -> "Scenario":
        """Return a copy with some fields changed.

        Parameters
        ----------
        changes : mapping of str to object
            New values by dotted name, as in `{"uplink.rx.nx": 8}`.

        Returns
        -------
        Scenario
        """
        if changes.keys() <= _ANTENNA_NUMBERS:
            with suppress(ScenarioError):  # the full validation words the error
                return self._with_antenna_numbers(changes)
        given = nested(changes)
        return Scenario(**_completed(merged(self, given), given))

    def _with_antenna_numbers(self, changes: Mapping[str, object]) -> "Scenario":
        """No other field depends on these, and sweeps change them hundreds of times."""
        hops: dict[str, dict[str, dict[str, float]]] = {}
        for key, value in changes.items():
            hop, end, name = key.split(".")
            hops.setdefault(hop, {}).setdefault(end, {})[name] = PARAMETERS[key].read(value)
        update = {}
        for hop, ends in hops.items():
            old = getattr(self, hop)
            antennas = {end: getattr(old, end).model_copy(update=new) for end, new in ends.items()}
            update[hop] = old.model_copy(update=antennas)
        return self.model_copy(update=update)

    def as_fields(self) -> dict[str, Any]:
        """Return the fields as nested dicts. Terrain, which may be large, stays an object."""
        fields = self.model_dump(exclude={"site": {"terrain"}})
        fields["site"]["terrain"] = self.site.terrain
        return fields

    def value(self, key: str) -> Any:
        """Return a field by its dotted name."""
        if getter := _GETTERS.get(key):
            return getter(self)
        node: Any = self
        for part in key.split("."):
            if isinstance(node, tuple) and part in ("0", "1"):
                node = node[int(part)]
            elif isinstance(node, BaseModel) and part in vars(node):
                node = getattr(node, part)
            else:
                raise ScenarioError(unknown_field(key, _DEFAULTS))
        return node

    def parameter_values(self) -> dict[str, float]:
        """Return the value of each of `PARAMETERS`."""
        values = dict(zip(_SINGLE_KEYS, _SINGLE_VALUES(self), strict=True))
        return values | {key: self.value(key[:-2])[int(key[-1])] for key in _PAIR_KEYS}

    @property
    def geometry(self) -> Geometry:
        """Hop lengths and line of sight for any position of the orbits."""
        return _geometry(self.path, self.flight.in_step)

    def beam(self, antenna: str) -> Beam:
        """Return an antenna, such as `"uplink.rx"`, as the physics sees it."""
        fields: Antenna = self.value(antenna)
        return fields.beam(1000 * self.radio.wavelength_km)

    @property
    def outage_mode(self) -> Mode | None:
        """The modem's easiest mode that carries the required rate, or else its fastest."""
        if not (modes := self.radio.modem):
            return None
        rate_mbit_s = min(self.requirements.rate_mbit_s, max(each.rate_mbit_s for each in modes))
        enough = (each for each in modes if each.rate_mbit_s >= rate_mbit_s)
        return min(enough, key=lambda each: (each.required_snr_db, -each.rate_mbit_s))

    @property
    def snr_threshold_db(self) -> float:
        """The SNR below which a hop is in outage."""
        mode = self.outage_mode
        return self.radio.snr_threshold_db if mode is None else mode.required_snr_db

    @property
    def is_modem_too_slow(self) -> bool:
        """Whether there is a modem, and none of its modes carries the required rate."""
        mode = self.outage_mode
        return mode is not None and mode.rate_mbit_s < self.requirements.rate_mbit_s

    @property
    def measured_keys(self) -> list[str]:
        """The fields that still have the value that a flight log gave."""
        return [key for key, value in self.measured.values or () if self.value(key) == value]

    @property
    def uses_measured_values(self) -> bool:
        """Whether any of those belongs to a hop in use."""
        return any(key.startswith(self.path.hop_names) for key in self.measured_keys)

    @property
    def has_only_arrays(self) -> bool:
        """Whether the paper's closed forms apply."""
        hops = [getattr(self, name) for name in self.path.hop_names]
        return all(hop.tx.type == hop.rx.type == "array" for hop in hops)

    @model_validator(mode="after")
    def _check_fields_together(self) -> Self:
        _check_orbits_fit(self.path)
        for name in ("ground_elements", "uav_elements", "ground_diameter_m", "uav_diameter_m"):
            fewest, most = getattr(self.search, name)
            if fewest > most:
                raise ScenarioError(
                    f"search.{name} must run from minimum to maximum, not from {fewest} to {most}"
                )
        return self


@lru_cache(maxsize=8)
def _geometry(path: Path, in_step: bool) -> Geometry:
    radius_km = path.orbit_diameter_km / 2
    return Geometry(
        GroundHop(path.source_height_km, path.source_min_elevation_deg, radius_km),
        GroundHop(path.destination_height_km, path.destination_min_elevation_deg, radius_km),
        radius_km,
        path.free_span_km,
        path.relay_spacing_km,
        in_step=in_step or path.relays == 1,
    )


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
    if fields["site"] is _DEFAULT_GROUPS["site"]:
        return fields
    try:
        site = Site.model_validate(fields["site"])
    except ValidationError:
        return fields
    if not derived_path_fields(site):
        return fields | {"site": site}
    stated = given.get("path", {})
    stated, path = (vars(each) if isinstance(each, Path) else each for each in (stated, path))
    if not (isinstance(stated, Mapping) and isinstance(path, Mapping)):
        return fields
    for name, value in derived_path_fields(site).items():
        parameter = PARAMETERS[f"path.{name}"]
        with suppress(ScenarioError):
            if (
                name not in stated
                or abs(parameter.read(stated[name]) - value) <= DERIVED_TOLERANCE_KM
            ):
                continue
        raise ScenarioError(
            f"path.{name} is set by {derivation_source(site)} to {parameter.with_unit(value)}, "
            f"not {quoted(stated[name])}: leave it out"
        )
    return fields | {"site": site, "path": {**path, **derived_path_fields(site)}}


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


# As objects, so that a group which a file or link leaves out is not validated again.
_DEFAULT_GROUPS: dict[str, Any] = vars(Scenario.model_construct())
_DEFAULTS: dict[str, Any] = Scenario.model_construct().model_dump()

PARAMETERS: dict[str, Parameter] = dict(find_parameters(Scenario))
"""Every number of a scenario, by dotted name."""
_ANTENNA_NUMBERS = frozenset(key for key in PARAMETERS if key.split(".")[1] in ("tx", "rx"))
_GETTERS = {key: attrgetter(key) for key in map(".".join, field_paths(_DEFAULTS, []))}
_PAIR_KEYS = [key for key in PARAMETERS if key not in _GETTERS]
_SINGLE_KEYS = [key for key in PARAMETERS if key in _GETTERS]
_SINGLE_VALUES = attrgetter(*_SINGLE_KEYS)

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
        "flight.tracking_bandwidth_hz",
    }
    | {key for key in PARAMETERS if key.startswith("crosslink.") and key.endswith(ERROR_FIELDS)}
)
"""The parameters whose defaults the paper does not give."""
