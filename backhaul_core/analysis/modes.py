"""How well the whole chain holds each of a modem's modes."""

from dataclasses import dataclass

from backhaul_core.analysis.chain import Chain, Curves
from backhaul_core.analysis.checks import orbit_mean
from backhaul_core.analysis.rain_margin import max_rain_mm_h


@dataclass(frozen=True)
class ModeResult:
    """A mode, the share of a lap for which every hop allows it, and the rain that it survives."""

    name: str
    rate_mbit_s: float
    required_snr_db: float
    sensitivity_dbm: float
    time_share: float
    meets_target: bool
    max_rain_mm_h: float | None


def mode_results(chain: Chain, orbit: Curves) -> list[ModeResult]:
    """Return a result for each mode, the slowest first."""
    scenario = chain.scenario
    if not (modes := sorted(scenario.radio.modem or (), key=lambda each: each.rate_mbit_s)):
        return []
    above_db = [mode.required_snr_db - scenario.snr_threshold_db for mode in modes]
    # A row for each orbit angle, and a column for each mode.
    snr_db = {name: each[:, None] - above_db for name, each in orbit.aligned_snr_db.items()}
    shares = orbit_mean(chain.share_above(snr_db, scenario.snr_threshold_db)).tolist()
    meets_target = (chain.worst_outage(snr_db) < scenario.radio.outage_target).tolist()
    rains_mm_h = max_rain_mm_h(chain, orbit, meets_target, above_db)
    noise_dbm = scenario.radio.noise_dbm
    return [
        ModeResult(
            mode.name,
            mode.rate_mbit_s,
            mode.required_snr_db,
            noise_dbm + mode.snr_db,
            shares[index],
            meets_target[index],
            rains_mm_h[index],
        )
        for index, mode in enumerate(modes)
    ]
