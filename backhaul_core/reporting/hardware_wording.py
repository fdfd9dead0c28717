"""Antennas, modems and their modes as text."""

from functools import lru_cache
from typing import NamedTuple

from backhaul_core.analysis.evaluation import Evaluation
from backhaul_core.analysis.rain_margin import MAX_RAIN_MM_H
from backhaul_core.reporting.site_wording import format_rain
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.editing import ANTENNA_NAMES
from backhaul_core.scenario.hardware import MODEMS, assumed_keys, modem_name
from backhaul_core.scenario.link_fields import ERROR_FIELDS, Antenna

REGULATION = "Airborne use of these bands is regulated. Licences and EIRP limits are not checked."
MODE_TABLE_NOTE = (
    "Time held is the share of a lap for which every hop allows the mode. "
    "Rain is the heaviest in which the mode still meets the outage target."
)


class CapacityUnit(NamedTuple):
    """How capacities are shown: in Mbit/s with a modem, and otherwise in bit/s/Hz."""

    title: str
    name: str
    scale: float
    decimals: int

    @property
    def label(self) -> str:
        """An axis title."""
        return f"{self.title} ({self.name})"

    def number(self, capacity: float) -> str:
        """Return a capacity, given in bit/s/Hz, without its unit."""
        return f"{capacity * self.scale:,.{self.decimals}f}"

    def text(self, capacity: float) -> str:
        """Return it with its unit."""
        return f"{self.number(capacity)} {self.name}"


def capacity_unit(scenario: Scenario) -> CapacityUnit:
    """Return the unit that a scenario's charts lead with."""
    if (modes := scenario.radio.modem) is None:
        return CapacityUnit("Capacity", "bit/s/Hz", 1.0, 2)
    is_slow = max(each.rate_mbit_s for each in modes) < 100
    return CapacityUnit("Rate", "Mbit/s", scenario.radio.bandwidth_mhz, 2 * is_slow)


def antenna_kind(scenario: Scenario, antenna: str) -> str:
    """Return an antenna's type and what sets its size, as in `12 × 18 array`."""
    fields = scenario.value(antenna)
    kinds = {"array": f"{fields.nx} × {fields.ny} array", "dish": f"{fields.diameter_m:g} m dish"}
    return kinds.get(fields.type, "datasheet antenna")


def antenna_figures(scenario: Scenario, antenna: str) -> tuple[str, str, str]:
    """Return an antenna's gain, beamwidth and physical size."""
    return _antenna_figures(scenario.value(antenna), scenario.radio.wavelength_km)


@lru_cache(maxsize=32)
def _antenna_figures(antenna: Antenna, wavelength_km: float) -> tuple[str, str, str]:
    pattern = antenna.beam(1000 * wavelength_km).pattern
    widths = dict.fromkeys(f"{deg:.{2 if deg < 1 else 1}f}°" for deg in pattern.beamwidth_deg)
    sides_cm = [half_waves * wavelength_km * 5e4 for half_waves in pattern.aperture]
    sides = dict.fromkeys(f"{cm:.{1 if cm < 10 else 0}f}" for cm in sides_cm)
    size = f"{'about ' * (antenna.type == 'datasheet')}{' × '.join(sides)} cm"
    return f"{pattern.peak_gain_dbi:.1f} dBi", " × ".join(widths), size


def modem_title(scenario: Scenario) -> str:
    """Return the modem's name."""
    return MODEMS[name].title if (name := modem_name(scenario)) else "Your own modem"


def modem_note(scenario: Scenario) -> str:
    """Return where a built-in modem's figures come from."""
    return MODEMS[name].note if (name := modem_name(scenario)) else ""


def antenna_table(scenario: Scenario) -> list[list[str]]:
    """Return a row for each antenna in use. † marks an assumed pointing error."""
    marks = dict.fromkeys(assumed_keys(scenario), "\u00a0†")
    marks |= dict.fromkeys(scenario.measured_keys, " (measured)")
    rows = [["Antenna", "Type", "Gain", "Beamwidth", "Size", "Jitter x, y (°)", "Bias x, y (°)"]]
    for key, name in ANTENNA_NAMES.items():
        keys = [f"{key}.{field}" for field in ERROR_FIELDS]
        errors = [f"{scenario.value(each):g}{marks.get(each, '')}" for each in keys]
        if key.startswith(scenario.path.hop_names):
            figures = antenna_kind(scenario, key), *antenna_figures(scenario, key)
            rows.append([name, *figures, ", ".join(errors[:2]), ", ".join(errors[2:])])
    return rows


def mode_table(result: Evaluation) -> list[list[str]]:
    """Return how well the whole chain holds each mode, or nothing without a modem."""
    rows = [
        [
            mode.name,
            f"{mode.rate_mbit_s:,g}",
            f"{mode.required_snr_db:.1f}",
            f"{mode.sensitivity_dbm:.1f}",
            _percent(mode.time_share) if result.line_of_sight_met else "–",
            _rain(mode.max_rain_mm_h) if result.line_of_sight_met else "–",
        ]
        for mode in result.modes
    ]
    header = [
        "Mode",
        "Mbit/s",
        "SNR + back-off (dB)",
        "Sensitivity (dBm)",
        "Time held",
        "Rain (mm/h)",
    ]
    return [header, *rows] if rows else []


def _percent(share: float) -> str:
    """Round down, with more digits the nearer it is to always."""
    decimals = 1 if share < 0.99 else 2 if share < 0.9999 else 4
    return f"{min(int(share * 10 ** (decimals + 2)) / 10**decimals, 99.9999):.{decimals}f}%"


def _rain(rain_mm_h: float | None) -> str:
    if rain_mm_h is None or rain_mm_h < 0.001:
        return "none"
    return f"{MAX_RAIN_MM_H:g} or more" if rain_mm_h >= MAX_RAIN_MM_H else format_rain(rain_mm_h)
