"""A hop's link budget without its antennas."""

import math
from functools import lru_cache

import numpy as np
from propcache.api import cached_property
from scipy.special import wrightomega

from backhaul_core.physics.gases import gas_db_per_km
from backhaul_core.physics.numerics import DB_PER_NEPER
from backhaul_core.physics.rain import RainLaw, cloud_db_per_km, fraction_in_layer
from backhaul_core.scenario import Scenario
from backhaul_core.typing import Floats, FloatsLike

_gas_along_one_hop = lru_cache(maxsize=8)(gas_db_per_km)


class LinkBudget:
    """Power, path loss and noise. *Isotropic SNR* is the SNR between two antennas of 0 dBi.

    Budgets with the same inputs are equal, so results can be cached while the antennas change.
    """

    def __init__(self, scenario: Scenario, name: str) -> None:
        radio = self._radio = scenario.radio
        self._air, self._weather = scenario.atmosphere, scenario.weather
        self._height_km, self.rain_mm_h = scenario.path.uav_height_km, scenario.weather.rain_mm_h
        self.ground_hop = scenario.geometry.ground_hop(name)
        hop = getattr(scenario, name)
        self.forward_power_dbm = 10 * math.log10(hop.power_w) + 30
        self.return_power_dbm = hop.return_power_w and 10 * math.log10(hop.return_power_w) + 30
        # Both directions share antennas and frequency, so the weaker transmitter decides.
        self.power_dbm = 10 * math.log10(min(hop.power_w, hop.return_power_w or math.inf)) + 30
        self.noise_dbm = radio.noise_dbm
        self._loss_at_1_km_db = 20 * math.log10(4 * math.pi / radio.wavelength_km)
        self._snr_at_1_km_db = self.power_dbm - self.noise_dbm - self._loss_at_1_km_db
        self._snr_at_1_km_db -= radio.losses_db

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._inputs == other._inputs

    def __hash__(self) -> int:
        return hash((self._snr_at_1_km_db, self.rain_mm_h))

    @property
    def _inputs(self) -> tuple[object, ...]:
        powers_dbm = self.forward_power_dbm, self.return_power_dbm
        return self._radio, self._air, self._weather, self.ground_hop, powers_dbm

    def free_space_loss_db(self, length_km: FloatsLike) -> Floats:
        """Return 20·log10(4πL/λ)."""
        return np.asarray(self._loss_at_1_km_db + DB_PER_NEPER * np.log(length_km))

    def gas_db_per_km(self, uav_height_km: FloatsLike) -> Floats:
        """Return the mean attenuation along the hop. A crosslink is level."""
        if uav_height_km is self._height_km:
            return self._own_gas_db_per_km
        far_km = self.far_end_km(uav_height_km)
        return gas_db_per_km(self._air, self._radio.frequency_ghz, far_km, uav_height_km)

    @cached_property
    def _own_gas_db_per_km(self) -> Floats:
        """Nearly every result asks for this, at the design's height."""
        heights_km = float(self.far_end_km(self._height_km)), self._height_km
        return _gas_along_one_hop(self._air, self._radio.frequency_ghz, *heights_km)

    def cloud_db_per_km(self, uav_height_km: FloatsLike) -> FloatsLike:
        """Return the mean attenuation along the hop by cloud or fog."""
        weather = self._weather
        if not weather.cloud_water_g_m3:
            return 0.0
        layer_km = weather.cloud_base_km, weather.cloud_base_km + weather.cloud_thickness_km
        share = fraction_in_layer(*layer_km, self.far_end_km(uav_height_km), uav_height_km)
        middle_km = weather.cloud_base_km + weather.cloud_thickness_km / 2
        return share * cloud_db_per_km(
            self._radio.frequency_ghz, weather.cloud_water_g_m3, middle_km, self._air.temperature_c
        )

    def rain_fraction(self, uav_height_km: FloatsLike) -> Floats:
        """Return how much of the hop lies below the rain height."""
        top_km = self._weather.rain_height_km
        return fraction_in_layer(-np.inf, top_km, self.far_end_km(uav_height_km), uav_height_km)

    def rain_db_per_km(self, length_km: FloatsLike, uav_height_km: FloatsLike) -> FloatsLike:
        """Return the mean attenuation along the hop by the scenario's rain."""
        if not self.rain_mm_h:
            return 0.0
        k, alpha = self.rain_coefficients(length_km, uav_height_km)
        return k * self.rain_mm_h**alpha

    def rain_coefficients(
        self, length_km: FloatsLike, uav_height_km: FloatsLike
    ) -> tuple[Floats, Floats]:
        """Return k and α of the hop's mean attenuation k·R^α. Its slope matters a little."""
        sin_elevation = (uav_height_km - self.far_end_km(uav_height_km)) / length_km
        k, alpha = self.rain_law.coefficients(sin_elevation)
        return self.rain_fraction(uav_height_km) * k, alpha

    def attenuation_db_per_km(self, length_km: FloatsLike, uav_height_km: FloatsLike) -> Floats:
        """Return the mean attenuation along the hop by gas, cloud and rain."""
        total = self.gas_db_per_km(uav_height_km) + self.cloud_db_per_km(uav_height_km)
        return total + self.rain_db_per_km(length_km, uav_height_km)

    def higher_rain_db(
        self, length_km: FloatsLike, uav_height_km: FloatsLike, by_km: float
    ) -> FloatsLike:
        """Return the loss that is added if the rain height rises by this much."""
        if not (by_km and self.rain_mm_h):
            return 0.0
        top_km, far_km = self._weather.rain_height_km, self.far_end_km(uav_height_km)
        added = fraction_in_layer(top_km, top_km + by_km, far_km, uav_height_km)
        sin_elevation = (uav_height_km - far_km) / length_km
        return added * length_km * self.rain_law.db_per_km(self.rain_mm_h, sin_elevation)

    def isotropic_snr_db(self, length_km: FloatsLike, attenuation_db_per_km: FloatsLike) -> Floats:
        """Return the isotropic SNR at a length."""
        spreading_db = DB_PER_NEPER * np.log(length_km)
        return np.asarray(self._snr_at_1_km_db - spreading_db - attenuation_db_per_km * length_km)

    def length_km(self, isotropic_snr_db: FloatsLike, attenuation_db_per_km: FloatsLike) -> Floats:
        """Return the length at which the isotropic SNR has fallen to this."""
        spare_np = (self._snr_at_1_km_db - isotropic_snr_db) / DB_PER_NEPER
        attenuation_np_per_km = attenuation_db_per_km / DB_PER_NEPER
        # ln L + air·L = spare, solved by Wright's omega function.
        return np.asarray(
            wrightomega(spare_np + np.log(attenuation_np_per_km)) / attenuation_np_per_km
        )

    @cached_property
    def rain_law(self) -> RainLaw:
        """Attenuation inside the rain."""
        return RainLaw(self._radio.frequency_ghz, self._weather.polarisation)

    def far_end_km(self, uav_height_km: FloatsLike) -> FloatsLike:
        """Return the height of the hop's other end: the site's, or the next UAV's."""
        return self.ground_hop.site_height_km if self.ground_hop else uav_height_km
