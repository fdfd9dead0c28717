"""The scenario's groups for the link: antennas, radio, path, atmosphere and search limits."""

import math
from typing import Annotated, Literal

from pydantic import BeforeValidator
from scipy import constants

from backhaul_core.errors import ScenarioError
from backhaul_core.physics.antenna import Beam, DatasheetPattern, Dish, Pattern, PlanarArray
from backhaul_core.physics.humidity import vapour_g_m3
from backhaul_core.physics.rate import Ladder, Rate, Shannon
from backhaul_core.scenario.fields import Group, folded_name
from backhaul_core.scenario.modem import Mode, read_modes, read_noise
from backhaul_core.scenario.parameter import Parameter, Slider, plain_text
from backhaul_core.scenario.site_fields import SEA_LEVEL

HOP_NAMES = ("uplink", "crosslink", "downlink")
NOISE_TEMPERATURE_K = 290.0
ERROR_FIELDS = ("sigma_x_deg", "sigma_y_deg", "mu_x_deg", "mu_y_deg")
TYPE_FIELDS = {
    "array": ("nx", "ny"),
    "dish": ("diameter_m", "efficiency"),
    "datasheet": ("gain_dbi", "beamwidth_x_deg", "beamwidth_y_deg"),
}
ANTENNA_FIELDS = (*(name for names in TYPE_FIELDS.values() for name in names), *ERROR_FIELDS)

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


def _min_elevation(site: str) -> Parameter:
    return Parameter(
        f"Minimum elevation, {site}", f"ψ_{site[0]}", "°", 0, 85, Slider(0, 45, 0.5),
        f"The {site}'s elevation mask: the lowest angle that clears its surroundings.",
    )  # fmt: skip


def _element_limit(label: str) -> Parameter:
    return Parameter(
        label, "", "", 1, 256, Slider(1, 40, 1),
        "The search's limit on the elements along each side of an array.", whole=True,
    )  # fmt: skip


def _diameter_limit(label: str) -> Parameter:
    return Parameter(
        label, "", "m", 0.01, 5, Slider(0.05, 1.5, 0.01), "The search's limit on a dish's diameter."
    )


def _beamwidth(axis: str) -> Parameter:
    return Parameter(
        f"Beamwidth in {axis}", f"w_{axis}", "°", 0.05, 120, Slider(0.2, 30),
        f"Full width at half power; {_AXIS_HELP[axis]}.",
    )  # fmt: skip


POWER = Parameter(
    "Transmit power", "P_t", "W", 1e-6, 1000, Slider(0.01, 10),
    "Power delivered to the transmitting antenna. It can also be typed in dBm.",
)  # fmt: skip


def _optional_power(value: object) -> float | None:
    is_none = value is None or (isinstance(value, str) and plain_text(value) in ("", "null"))
    return None if is_none else POWER.read(value)


class Antenna(Group):
    """A pattern and its Gaussian pointing error. Only the fields of its `type` count."""

    nx: Annotated[int, _elements("x")]
    ny: Annotated[int, _elements("y")]
    sigma_x_deg: Annotated[float, _jitter("x")]
    sigma_y_deg: Annotated[float, _jitter("y")]
    mu_x_deg: Annotated[float, _bias("x")]
    mu_y_deg: Annotated[float, _bias("y")]
    type: Annotated[Literal["array", "dish", "datasheet"], BeforeValidator(folded_name)] = "array"
    diameter_m: Annotated[float, Parameter(
        "Dish diameter", "D", "m", 0.01, 5, Slider(0.05, 1.2, 0.01),
        "A larger dish gives more gain and a narrower beam.")] = 0.3  # fmt: skip
    efficiency: Annotated[float, Parameter(
        "Aperture efficiency", "η", "", 0.05, 1, Slider(0.3, 0.9, 0.01),
        "The dish's gain as a share of the ideal.")] = 0.6  # fmt: skip
    gain_dbi: Annotated[float, Parameter(
        "Peak gain", "G", "dBi", -10, 80, Slider(10, 60, 0.5),
        "The gain on boresight, from the datasheet.")] = 30.0  # fmt: skip
    beamwidth_x_deg: Annotated[float, _beamwidth("x")] = 5.0
    beamwidth_y_deg: Annotated[float, _beamwidth("y")] = 5.0

    def beam(self, wavelength_m: float) -> Beam:
        """Return the antenna as the physics sees it."""
        pattern: Pattern = PlanarArray(self.nx, self.ny)
        if self.type == "dish":
            pattern = Dish(self.diameter_m, self.efficiency, wavelength_m)
        elif self.type == "datasheet":
            pattern = DatasheetPattern(self.gain_dbi, self.beamwidth_x_deg, self.beamwidth_y_deg)
        return Beam(pattern, self.sigma_x_deg, self.sigma_y_deg, self.mu_x_deg, self.mu_y_deg)


# fmt: off
class Hop(Group):
    """A transmitter and the antennas at both ends."""

    power_w: Annotated[float, POWER]
    tx: Antenna
    rx: Antenna
    return_power_w: Annotated[float | None, BeforeValidator(_optional_power)] = None
    """Of the transmitter at the far end. None makes the hop one-way."""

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
        "A hop is in outage while its SNR is below this. With a modem, its modes decide.")] = 10.0
    outage_target: Annotated[float, Parameter(
        "Outage target", "P_th", "", 1e-9, 0.5, Slider(1e-6, 0.1),
        "End-to-end outage must stay below this probability at every orbit angle.")] = 1e-3
    losses_db: Annotated[float, Parameter(
        "Fixed losses", "", "dB", 0, 60, Slider(0, 10, 0.1),
        "Taken from every hop: feeds, radomes and implementation.")] = 0.0
    modem: Annotated[tuple[Mode, ...] | None, BeforeValidator(read_modes)] = None
    modem_noise_dbm: Annotated[float | None, BeforeValidator(read_noise)] = None
    """The noise power over which thresholds that were given in dBm became SNRs."""

    @property
    def noise_dbm(self) -> float:
        """Each receiver's noise power."""
        thermal_w = constants.Boltzmann * NOISE_TEMPERATURE_K * self.bandwidth_mhz * 1e6
        return 10 * math.log10(thermal_w) + 30 + self.noise_figure_db

    @property
    def wavelength_km(self) -> float:
        """The carrier's wavelength."""
        return constants.speed_of_light / self.frequency_ghz / 1e12

    @property
    def rate(self) -> Rate:
        """The rate that a hop delivers at an SNR."""
        if self.modem is None:
            return Shannon()
        return Ladder.of(
            (mode.required_snr_db, mode.rate_mbit_s / self.bandwidth_mhz) for mode in self.modem
        )

class Path(Group):
    """Where the sites and the orbits are."""

    distance_km: Annotated[float, Parameter(
        "Distance between sites", "L_sd", "km", 0.1, 1000, Slider(2, 80, 0.5),
        "Ground distance from the source (core network) to the destination.")] = 17.0
    relays: Annotated[int, Parameter(
        "Relays", "M", "", 1, 10, Slider(1, 10, 1),
        "UAVs in the chain. All circle at one height.", whole=True)] = 1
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
    source_min_elevation_deg: Annotated[float, _min_elevation("source")] = 10.0
    destination_min_elevation_deg: Annotated[float, _min_elevation("destination")] = 15.0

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
        "Height over which the paper's gas attenuation falls by a factor of e.")] = 1.5
    temperature_c: Annotated[float, Parameter(
        "Temperature", "T", "°C", -60, 60, Slider(-30, 50, 1),
        "At sea level. The ITU gas model and cloud use it; the paper's is fixed at 20 °C.")] = 20.0
    pressure_hpa: Annotated[float, Parameter(
        "Pressure", "p", "hPa", 500, 1100, Slider(900, 1060, 0.25),
        "At sea level. Only the ITU gas model uses it.")] = 1013.25

class Search(Group):
    """The limits within which a design may be sought."""

    ground_elements: tuple[
        Annotated[int, _element_limit("Minimum ground elements")],
        Annotated[int, _element_limit("Maximum ground elements")],
    ] = (12, 18)
    uav_elements: tuple[
        Annotated[int, _element_limit("Minimum UAV elements")],
        Annotated[int, _element_limit("Maximum UAV elements")],
    ] = (6, 18)
    ground_diameter_m: tuple[
        Annotated[float, _diameter_limit("Minimum ground dish")],
        Annotated[float, _diameter_limit("Maximum ground dish")],
    ] = (0.2, 0.6)
    uav_diameter_m: tuple[
        Annotated[float, _diameter_limit("Minimum UAV dish")],
        Annotated[float, _diameter_limit("Maximum UAV dish")],
    ] = (0.05, 0.3)
    max_uav_height_km: Annotated[float, Parameter(
        "Maximum UAV height", "", "km", 0.01, 25, Slider(1, 25, 0.5),
        "The highest orbit that the search may choose.", datum=SEA_LEVEL)] = 5.0
# fmt: on


HUMIDITY = Parameter(
    "Relative humidity", "", "%", 0, 100, Slider(0, 100, 1),
    "At sea level. It sets the water vapour, which then stays as the temperature changes.",
)  # fmt: skip


def read_humidity(typed: object, air: Atmosphere) -> float:
    """Return the water vapour that a relative humidity means in this air."""
    try:
        return vapour_g_m3(HUMIDITY.read(typed), air.temperature_c, air.pressure_hpa)
    except ScenarioError as error:
        raise ScenarioError(f"{HUMIDITY.label} {error}") from None
