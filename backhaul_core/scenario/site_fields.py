"""The scenario's groups for a real mission: weather, sites, aircraft and requirements."""

from typing import Annotated, Literal

from pydantic import BeforeValidator

from backhaul_core.errors import ScenarioError, printable, quoted
from backhaul_core.scenario.fields import Group, folded_name, read_switch
from backhaul_core.scenario.parameter import Parameter, Slider
from backhaul_core.terrain.coordinates import Coordinates, course, place_at, read_coordinates
from backhaul_core.terrain.data import Terrain
from backhaul_core.terrain.ground import Ground, ground_of
from backhaul_core.terrain.sea import depths_are_sea, flooded

SEA_LEVEL = "above sea level"
NAME_CHARACTERS = 80
JOINERS = "\u200c\u200d"  # invisible, but part of the spelling in Persian and Indic scripts


def _site_name(value: object) -> str:
    if not isinstance(value, str) or len(value) > NAME_CHARACTERS:
        raise ScenarioError(
            f"must be text of at most {NAME_CHARACTERS} characters, not {quoted(value)}"
        )
    return " ".join(printable(value, JOINERS).split())


def _mast(site: str) -> Parameter:
    return Parameter(
        f"Mast at the {site}", "", "m", 0, 1000, Slider(0, 100, 1),
        "Height of the antenna. It applies once terrain is loaded.", datum="above ground",
    )  # fmt: skip


# fmt: off
class Weather(Group):
    """Rain and cloud, the same all along the path."""

    rain_mm_h: Annotated[float, Parameter(
        "Rain rate", "R", "mm/h", 0, 250, Slider(0, 25, 0.1),
        "Rain rate on every part of the link that is below the rain height.")] = 0.0
    rain_height_km: Annotated[float, Parameter(
        "Rain height", "h_R", "km", 0, 10, Slider(0, 6, 0.1),
        "Top of the rain: about the freezing level.", datum=SEA_LEVEL)] = 4.0
    polarisation: Annotated[
        Literal["horizontal", "vertical", "circular"], BeforeValidator(folded_name)] = "horizontal"
    cloud_water_g_m3: Annotated[float, Parameter(
        "Cloud liquid water", "", "g/m³", 0, 10, Slider(0, 2, 0.05),
        "In the cloud or fog layer: about 0.05 in medium fog, and 0.5 in thick fog.")] = 0.0
    cloud_base_km: Annotated[float, Parameter(
        "Cloud base", "", "km", -0.5, 15, Slider(0, 6, 0.05),
        "Bottom of the layer. For fog, take the height of the ground.", datum=SEA_LEVEL)] = 1.0
    cloud_thickness_km: Annotated[float, Parameter(
        "Cloud thickness", "", "km", 0, 15, Slider(0, 5, 0.05),
        "From the layer's base to its top.")] = 1.0


class _Station(Group):
    name: Annotated[str, BeforeValidator(_site_name)] = ""
    coordinates: Annotated[Coordinates | None, BeforeValidator(read_coordinates)] = None


class Source(_Station):
    """The core network's site."""

    mast_m: Annotated[float, _mast("source")] = 10.0


class Destination(_Station):
    """The site that is cut off."""

    mast_m: Annotated[float, _mast("destination")] = 10.0


class Site(Group):
    """Where the link is. Coordinates set its distance, and terrain its sites' heights too."""

    source: Source = Source()
    destination: Destination = Destination()
    orbit_clearance_m: Annotated[float, Parameter(
        "Orbit clearance", "", "m", 0, 5000, Slider(0, 1000, 10),
        "Minimum height of every orbit above the terrain and its ground cover.",
        datum="above ground")] = 150.0
    below_sea_level: Annotated[
        Literal["auto", "sea", "land"], BeforeValidator(folded_name)] = "auto"
    terrain: Terrain | None = None

    @property
    def surface(self) -> Terrain | None:
        """The terrain that rays must clear: with the sea's surface in place of its floor."""
        terrain = self.terrain
        if terrain and depths_are_sea(terrain, self.ends, self.below_sea_level):
            return flooded(terrain)
        return terrain

    @property
    def ends(self) -> tuple[Coordinates, Coordinates] | None:
        """Both sites' coordinates, if both have them."""
        source, destination = self.source.coordinates, self.destination.coordinates
        return None if source is None or destination is None else (source, destination)

    @property
    def midpoint(self) -> Coordinates | None:
        """The place halfway between the sites."""
        if self.ends is None:
            return None
        distance_km, bearing_deg = course(*self.ends)
        return place_at(self.ends[0], bearing_deg, distance_km / 2)

    @property
    def ground(self) -> Ground | None:
        """The terrain in the path's frame."""
        # Flat scenarios must not push terrain out of the small cache.
        return None if self.terrain is None else ground_of(self.surface, self.ends)


class Flight(Group):
    """The aircraft, and the wind that it flies in."""

    airspeed_m_s: Annotated[float, Parameter(
        "Airspeed", "V", "m/s", 1, 300, Slider(10, 100, 1),
        "True airspeed on the orbit.")] = 30.0
    max_bank_deg: Annotated[float, Parameter(
        "Bank limit", "", "°", 1, 85, Slider(5, 60, 1),
        "The steepest bank that the orbit may need.")] = 30.0
    ceiling_km: Annotated[float, Parameter(
        "Aircraft ceiling", "", "km", 0.01, 25, Slider(1, 25, 0.1),
        "The highest that the aircraft can fly, or is cleared to.", datum=SEA_LEVEL)] = 6.0
    wind_m_s: Annotated[float, Parameter(
        "Wind speed", "W", "m/s", 0, 150, Slider(0, 40, 0.5),
        "Steady wind at the UAV's height. It steepens the bank and lengthens the lap.")] = 0.0
    in_step: Annotated[bool, BeforeValidator(read_switch)] = True
    tracking_bandwidth_hz: Annotated[float, Parameter(
        "Tracker bandwidth", "", "Hz", 0.05, 100, Slider(0.1, 20),
        "How fast the antenna's mount cancels the airframe's rotation. It applies only to a "
        "flight log.")] = 1.0


class Requirements(Group):
    """What a design must deliver, beyond the outage target, to be ready."""

    rate_mbit_s: Annotated[float, Parameter(
        "Required rate", "", "Mbit/s", 0, 1_000_000, Slider(0, 2000, 10),
        "The end-to-end rate that is needed at every orbit angle.")] = 0.0
    margin_db: Annotated[float, Parameter(
        "Required link margin", "", "dB", 0, 100, Slider(0, 15, 0.5),
        "Extra loss that all hops must be able to take together.")] = 0.0
    height_margin_m: Annotated[float, Parameter(
        "Height margin", "", "m", 0, 10_000, Slider(0, 1000, 10),
        "How far above the minimum altitude the UAV must fly.")] = 0.0
    rain_height_margin_m: Annotated[float, Parameter(
        "Rain-height margin", "", "m", 0, 10_000, Slider(0, 2000, 50),
        "The link margin must hold with the rain height raised by this.")] = 0.0
# fmt: on
