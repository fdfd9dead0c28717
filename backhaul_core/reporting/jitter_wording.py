"""What a flight log shows, as text for the page, the report and the command line."""

import numpy as np

from backhaul_core.analysis.chain import END_TO_END
from backhaul_core.analysis.checks import CHECK_TITLES, failed
from backhaul_core.analysis.flight_log.measurement import (
    BANDWIDTHS_HZ,
    Jitter,
    design_behind,
)
from backhaul_core.analysis.flight_log.stretch import Stretch, steadiest_stretch
from backhaul_core.analysis.outage_text import format_outage, format_target
from backhaul_core.analysis.sweeps import summarise
from backhaul_core.physics.attitude import Attitude
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.editing import ANTENNA_NAMES


def stretch_line(jitter: Jitter) -> str:
    """Return which part of which log was measured."""
    log, stretch = jitter.log, jitter.stretch
    return (
        f"Measured from {stretch.from_s:g} to {stretch.to_s:g} s of {log.name}"
        + f", its {_steadiest(log)} stretch" * jitter.is_steadiest
        + f", at {jitter.residual.sample_rate_hz:.3g} samples a second."
    )


def log_summary(log: Attitude) -> str:
    """Return a log's length."""
    return f"{format_duration(log.duration_s)}, {log.time_s.size:,} samples"


def stretch_note(log: Attitude, stretch: Stretch) -> str:
    """Return how a stretch was chosen."""
    if (steadiest := steadiest_stretch(log)) is None:
        return "The log has no 10 s of unbroken flight."
    return (
        f"This is the {_steadiest(log)} stretch." if stretch == steadiest else "Your own stretch."
    )


def _steadiest(log: Attitude) -> str:
    return "steadiest" if log.is_airborne is None else "steadiest airborne"


def residual_line(jitter: Jitter) -> str:
    """Return the motion that the tracker leaves."""
    roll, pitch, yaw = jitter.residual_deg.values()
    return (
        f"A {jitter.bandwidth_hz:g} Hz tracker leaves {roll:.2f}° of roll, {pitch:.2f}° of pitch "
        f"and {yaw:.2f}° of yaw (RMS)."
    )


def antenna_table(jitter: Jitter) -> list[list[str]]:
    """Return a row for each UAV antenna: the design's values, then the measured ones."""
    rows = [["Design → log", "Jitter σ_x", "Jitter σ_y", "Bias μ_x"]]
    for antenna, values in jitter.antennas.items():
        now = {name: jitter.design.value(f"{antenna}.{name}") for name in values}
        cells = [
            f"{now[name]:.3g} → " * (now[name] != value) + f"{value:.3g}°"
            for name, value in values.items()
        ]
        rows.append([ANTENNA_NAMES[antenna].removeprefix("UAV ").capitalize(), *cells])
    return rows


def verdict_line(jitter: Jitter) -> str:
    """Return whether the design is ready with the measured values."""
    if (summary := jitter.summary) is None:
        return "The model cannot judge errors this large."
    target = format_target(jitter.design.radio.outage_target)
    outage = f"worst outage {format_outage(summary.worst_outage)} (target {target})"
    if summary.ready:
        return f"With these values the design is ready: {outage}."
    return f"With these values the design fails on {_failures(summary.checks)}: {outage}."


def bandwidth_line(jitter: Jitter) -> str:
    """Return the tracker that the design needs, or why none is enough."""
    if (min_hz := jitter.min_bandwidth_hz) is None:
        best = design_behind(jitter.design, jitter.log, jitter.stretch, BANDWIDTHS_HZ[-1])
        cause = f": it still fails on {_failures(summarise(best).checks)}" if best else ""
        return f"No tracker up to {BANDWIDTHS_HZ[-1]:g} Hz makes it ready{cause}."
    line = f"It needs a tracker of at least {min_hz:g} Hz."
    if min_hz == BANDWIDTHS_HZ[0]:
        return f"It is ready even with a {min_hz:g} Hz tracker."
    if min_hz > jitter.max_bandwidth_hz:
        line += f" It may need more: this log can judge only up to {jitter.max_bandwidth_hz:g} Hz."
    return line


def _failures(checks: dict[str, bool]) -> str:
    return " and ".join(CHECK_TITLES[name] for name in failed(checks))


def replay_lines(jitter: Jitter) -> list[str]:
    """Return the drop-outs beside the model's outage, and whether the log is long enough."""
    flown = jitter.replay
    lengths_s, outage = flown.drop_outs_s, flown.outage[END_TO_END]
    laps = f"{flown.laps} laps" if flown.laps > 1 else "one lap"
    lead = f"Replay of {laps} of {format_duration(flown.lap_s)}:"
    if outage == 1:
        lines = [f"{lead} the link is down throughout."]
    elif lengths_s.size > 1:
        lines = [
            f"{lead} {lengths_s.size:,} drop-outs, {format_duration(lengths_s.sum())} in all. The "
            f"median lasts {format_duration(float(np.median(lengths_s)))}, and the longest "
            f"{format_duration(lengths_s.max())}."
        ]
    elif lengths_s.size:
        lines = [f"{lead} 1 drop-out, of {format_duration(lengths_s[0])}."]
    else:
        lines = [f"{lead} no drop-outs."]
    model = None if jitter.model_outage is None else format_outage(jitter.model_outage)
    if outage:
        beside = f"; the model gives {model} over a lap" if model else ""
        lines.append(f"That is an outage of {format_outage(outage)}{beside}.")
    elif model:
        lines.append(f"The model gives an outage of {model} over a lap.")
    if flown.log_s < 0.95 * flown.lap_s:
        lines.append(f"The stretch's {format_duration(flown.log_s)} are repeated to fill the lap.")
    if flown.is_too_short:
        lines.append(
            "The log is too short to tell the outage with confidence. To check a target of "
            f"{format_target(jitter.design.radio.outage_target)} takes a stretch of about "
            f"{format_duration(float(f'{flown.needed_s:.2g}'))}."
        )
    return lines


def limits(jitter: Jitter) -> str:
    """Return what no log can show."""
    unknown = " It does not say whether the aircraft flew." * (jitter.log.is_airborne is None)
    return (
        f"This log shows no vibration above {jitter.residual.sample_rate_hz / 2:.3g} Hz, and no "
        f"error of the mount itself: add those to σ and μ.{unknown}"
    )


def measured_note(scenario: Scenario) -> list[str]:
    """Return a line on where the measured values came from, if any are still in use."""
    if not scenario.uses_measured_values:
        return []
    source = scenario.measured.source or "a flight log"
    needs = " The antenna mounts must track at least that fast." * bool(
        scenario.measured.bandwidth_hz
    )
    return [f"The UAV antennas' measured pointing errors are from {source}." + needs]


def format_duration(seconds: float) -> str:
    """Return a time in the unit that suits it."""
    for unit, size_s in (("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= (10 if unit == "min" else 2) * size_s:
            return f"{seconds / size_s:,.0f} {unit}"
    return f"{seconds:.0f} s" if seconds >= 10 else f"{seconds:.2g} s"
