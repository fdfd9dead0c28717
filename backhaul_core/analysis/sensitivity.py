"""Cautions for a verdict that rests on an assumption which is often wrong."""

from collections.abc import Iterator

from backhaul_core.analysis.chain import END_TO_END, ByHop, Chain, Curves
from backhaul_core.analysis.checks import is_feasible, link_checks, link_figures
from backhaul_core.analysis.flight_log.orbit_errors import errors_on_this_orbit
from backhaul_core.analysis.sweeps import summarise
from backhaul_core.physics.gases import ITU_TABLE_ERROR, OXYGEN_BAND_GHZ, approximate_itu_db_per_km

CHOOSE_ITU = "Choose the ITU gas model."
FAR_OFF_DB, FAR_OFF_SHARE = 1.5, 0.25
RAIN_HEIGHT_DOUBT_M = 500
_VERDICTS = ("not feasible", "feasible but not ready", "ready")


def sensitivity_cautions(chain: Chain, orbit: Curves, checks: dict[str, bool]) -> Iterator[str]:
    """Yield a sentence for each likely change that would give another verdict."""
    scenario, height_km = chain.scenario, chain.scenario.path.uav_height_km
    yield from _measurement_cautions(chain, checks)
    if scenario.atmosphere.model == "paper":
        yield from _gas_model_cautions(chain, orbit, checks)
    is_covered = (
        scenario.requirements.rain_height_margin_m >= RAIN_HEIGHT_DOUBT_M and checks["margin"]
    )
    if scenario.weather.rain_mm_h and is_feasible(checks) and not is_covered:
        weather = scenario.weather
        top_km = weather.rain_height_km + RAIN_HEIGHT_DOUBT_M / 1000
        raised = {"weather": weather.model_copy(update={"rain_height_km": top_km})}
        wetter = Chain(scenario.model_copy(update=raised), chain.method)
        link = link_figures(wetter, orbit.length_km, height_km)
        if (verdict := _verdict(checks | link_checks(scenario, link))) != _verdict(checks):
            yield f"With the rain height {RAIN_HEIGHT_DOUBT_M} m higher, this design is {verdict}."
    if scenario.path.relays > 1 and scenario.flight.in_step and all(checks.values()):
        drifting = summarise(scenario.replace({"flight.in_step": False}), chain.method)
        if not drifting.ready:
            yield (
                "The relays must keep in step, which autopilots do not do by themselves. "
                f"Out of step, this design is {_verdict(drifting.checks)}."
            )


def _measurement_cautions(chain: Chain, checks: dict[str, bool]) -> Iterator[str]:
    scenario, measured = chain.scenario, chain.scenario.measured
    if not scenario.uses_measured_values:
        return
    yield from (f"Flight log: {each}" for each in measured.cautions or ())
    again = "Use the flight log's values again."
    if measured.bandwidth_hz not in (None, now_hz := scenario.flight.tracking_bandwidth_hz):
        yield (
            f"The pointing errors were measured for a {measured.bandwidth_hz:g} Hz tracker, "
            f"not for {now_hz:g} Hz. {again}"
        )
    errors = errors_on_this_orbit(scenario)
    if all(value <= scenario.value(key) for key, value in errors.items()):
        return
    verdict = _verdict(summarise(scenario.replace(errors)).checks)
    if verdict != _verdict(checks):
        yield (
            "The pointing errors were measured for another orbit. With those that the log gives "
            f"on this one, the design is {verdict}. {again}"
        )


def _verdict(checks: dict[str, bool]) -> str:
    return _VERDICTS[is_feasible(checks) + all(checks.values())]


def _gas_model_cautions(chain: Chain, orbit: Curves, checks: dict[str, bool]) -> Iterator[str]:
    scenario, height_km = chain.scenario, chain.scenario.path.uav_height_km
    air, frequency_ghz = scenario.atmosphere, scenario.radio.frequency_ghz
    paper_db: ByHop = {}
    itu_db: ByHop = {}
    for name, hop in chain.hops.items():
        heights_km = float(hop.far_end_km(height_km)), height_km
        paper_db[name] = orbit.length_km[name] * hop.gas_db_per_km(height_km)
        itu_db[name] = orbit.length_km[name] * approximate_itu_db_per_km(
            air, frequency_ghz, *heights_km
        )

    # Capacity decides no check unless a rate is required.
    capacity = None if scenario.requirements.rate_mbit_s else orbit.capacity[END_TO_END]

    def verdict_with(factor: float) -> str:
        snr_db = {
            name: snr + paper_db[name] - factor * itu_db[name]
            for name, snr in orbit.aligned_snr_db.items()
        }
        link = link_figures(chain, orbit.length_km, height_km, snr_db, capacity)
        return _verdict(checks | link_checks(scenario, link))

    worst = max(chain.hops, key=lambda name: abs(paper_db[name] - itu_db[name]).max())
    ours_db, true_db = float(paper_db[worst].max()), float(itu_db[worst].max())
    gives = (
        f"The paper's gas model gives {ours_db:.1f} dB on the {worst}, where ITU-R P.676 gives "
        f"about {true_db:.1f} dB."
    )
    verdicts = {verdict_with(1 + ITU_TABLE_ERROR)}
    if verdicts != {_VERDICTS[-1]}:  # less loss cannot spoil a ready design
        verdicts.add(verdict_with(1 - ITU_TABLE_ERROR))
    if others := sorted(verdicts - {_verdict(checks)}):
        certainty = "is" if len(verdicts) == 1 else "may be"
        yield f"{gives} With that, this design {certainty} {others[0]}. {CHOOSE_ITU}"
    elif abs(ours_db - true_db) > max(FAR_OFF_DB, FAR_OFF_SHARE * true_db) and not (
        OXYGEN_BAND_GHZ[0] <= frequency_ghz <= OXYGEN_BAND_GHZ[1]  # which has its own caution
    ):
        yield f"{gives} {CHOOSE_ITU}"
