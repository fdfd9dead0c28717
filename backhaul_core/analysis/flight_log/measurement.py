"""What a log means for a design: its pointing errors, its verdict and the tracker that it needs."""

import bisect
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from propcache.api import cached_property

from backhaul_core.analysis.chain import END_TO_END
from backhaul_core.analysis.checks import orbit_mean
from backhaul_core.analysis.flight_log.distribution import Tail, tail_of
from backhaul_core.analysis.flight_log.orbit_errors import (
    LAP_ANGLE_DEG,
    AntennaErrors,
    Errors,
    error_axes,
    has_orbit,
    largest_errors,
    orbit_errors,
    turn_lag_deg,
)
from backhaul_core.analysis.flight_log.replay import Replay, replay
from backhaul_core.analysis.flight_log.stretch import (
    Stretch,
    grounded_share,
    residual_of,
    steadiest_stretch,
)
from backhaul_core.analysis.sweeps import Summary, orbit_sweep, summarise
from backhaul_core.errors import ScenarioError
from backhaul_core.physics.attitude import AXES, Attitude, Residual
from backhaul_core.scenario import PARAMETERS, Scenario
from backhaul_core.scenario.measured import (
    MEASURED_FIELDS,
    TRACKING_BANDWIDTH,
    UAV_ANTENNAS,
    Measured,
)
from backhaul_core.scenario.serialise import scenario_fields
from backhaul_core.typing import Floats

MIN_SAMPLES_PER_CYCLE = 5
"""Of the tracker's bandwidth. A slower log misses much of the motion that the tracker leaves."""
MAX_GROUNDED_SHARE = 0.05
BANDWIDTHS_HZ = (*(n / scale for scale in (100, 10, 1) for n in range(10, 100)), 100.0)
"""All that the search for the minimum tries: two significant digits, from 0.1 Hz."""
OUT_OF_RANGE = (
    "These errors are outside the model's range, which ends at 5° of jitter and 10° of bias. "
    "Try a faster tracker or a steadier stretch."
)
SWEPT_HZ = (0.1, 0.14, 0.2, 0.25, 0.35, 0.5, 0.7, 1.0, 1.4, 2.0, 2.8, 4.0, 5.6, 8.0, 12.0, 20.0)


@dataclass(frozen=True, eq=False)
class Jitter:
    """The result of `measure_jitter`. docs/flight-log.md defines every attribute.

    Attributes
    ----------
    residual_deg : dict of str to float
        The standard deviation of the "roll", "pitch" and "yaw" that the tracker leaves. [°]
    antennas : dict of str to dict
        "sigma_x_deg", "sigma_y_deg" and "mu_x_deg" of each UAV antenna in use. [°]
    scenario : Scenario or None
        The design with those values, marked as measured. None if they are out of range.
    min_bandwidth_hz : float or None
        The slowest tracker with which the design is ready, if there is one. [Hz]
    cautions : tuple of str
        Reasons to doubt the values.
    """

    design: Scenario
    log: Attitude
    stretch: Stretch
    residual: Residual

    @classmethod
    def of(cls, design: Scenario, log: Attitude, stretch: Stretch) -> "Jitter":
        """Measure a stretch. Each result is computed on first use. Raises `ScenarioError`."""
        bandwidth_hz = design.flight.tracking_bandwidth_hz
        turn_lag_deg(design, bandwidth_hz)  # refuses a design with no orbit
        return cls(design, log, stretch, residual_of(log, stretch, bandwidth_hz))

    @property
    def bandwidth_hz(self) -> float:
        """The tracker's."""
        return self.design.flight.tracking_bandwidth_hz

    @property
    def residual_deg(self) -> dict[str, float]:
        return dict(zip(AXES, np.sqrt(self.residual.covariance.diagonal()).tolist(), strict=True))

    @cached_property
    def round_orbit(self) -> dict[str, AntennaErrors]:
        """The jitter of each antenna in use, at every degree."""
        return self._in_use(orbit_errors(self.design, self.residual.covariance))

    @cached_property
    def _errors(self) -> Errors:
        return largest_errors(self.design, self.residual.covariance, self.bandwidth_hz)

    @property
    def antennas(self) -> Errors:
        return self._in_use(self._errors)

    def _in_use(self, by_antenna: dict[str, Any]) -> dict[str, Any]:
        hops = self.design.path.hop_names
        return {name: each for name, each in by_antenna.items() if name.startswith(hops)}

    @cached_property
    def scenario(self) -> Scenario | None:
        source = (
            f"{self.log.name}, {self.stretch.from_s:g} to {self.stretch.to_s:g} s, "
            f"with a {self.bandwidth_hz:g} Hz tracker"
        )
        record = {
            "measured.source": source,
            "measured.bandwidth_hz": self.bandwidth_hz,
            "measured.covariance_deg2": [
                float(f"{each:.7g}") for each in self.residual.covariance.flat
            ],
            "measured.cautions": [*self._doubts()],
        }
        design = _with_errors(self.design, self._errors)
        return design and design.replace(record)

    @cached_property
    def summary(self) -> Summary | None:
        """The verdict with the measured values."""
        return None if self.scenario is None else summarise(self.scenario)

    @cached_property
    def model_outage(self) -> float | None:
        """The model's end-to-end outage with the measured values, averaged over a lap."""
        if self.scenario is None:
            return None
        return float(orbit_mean(orbit_sweep(self.scenario).curves.outage[END_TO_END]))

    @cached_property
    def min_bandwidth_hz(self) -> float | None:
        return min_bandwidth_hz(without_tracking(self.design), self.log, self.stretch)

    @cached_property
    def replay(self) -> Replay:
        """The link as this flight would have felt."""
        return replay(self.design, self.residual)

    @cached_property
    def tails(self) -> dict[str, Tail]:
        """The errors in x and y, each for the antenna and orbit angle where it is largest."""
        tails = {}
        for index, axis in enumerate("xy"):
            curves = {
                name: getattr(each, f"sigma_{axis}_deg") for name, each in self.round_orbit.items()
            }
            antenna = max(curves, key=lambda name: curves[name].max())
            axes = error_axes(self.design, antenna, LAP_ANGLE_DEG[[curves[antenna].argmax()]])
            tails[axis] = tail_of(self.residual, axes[index][0])
        return tails

    @property
    def is_steadiest(self) -> bool:
        """Whether the stretch is the one that would be chosen for the user."""
        return self.stretch == steadiest_stretch(self.log)

    @property
    def max_bandwidth_hz(self) -> float:
        """The fastest tracker that the log's rate can judge."""
        return float(f"{self.residual.sample_rate_hz / MIN_SAMPLES_PER_CYCLE:.2g}")

    @cached_property
    def cautions(self) -> tuple[str, ...]:
        return (*[OUT_OF_RANGE] * (self.scenario is None), *self._doubts(), *self.log.cautions)

    @cached_property
    def _grounded_share(self) -> float:
        return grounded_share(self.log, self.stretch)

    def _doubts(self) -> Iterator[str]:
        if (share := self._grounded_share) > MAX_GROUNDED_SHARE:
            sign = "hardly moves" if self.log.is_airborne is None else "is logged as on the ground"
            yield (
                f"The aircraft was not flying: it {sign} for {share:.0%} of this stretch. "
                "These values do not describe a flight."
            )
        if self.bandwidth_hz > self.max_bandwidth_hz:
            yield (
                f"The log is too slow for a {self.bandwidth_hz:g} Hz tracker, so the real jitter "
                f"may be larger. It has {self.residual.sample_rate_hz:.3g} samples a second, and "
                f"needs {MIN_SAMPLES_PER_CYCLE * self.bandwidth_hz:g}."
            )
        axis, tail = max(self.tails.items(), key=lambda item: item[1].kurtosis)
        if tail.is_heavy:
            yield (
                f"The tails are heavier than Gaussian, so the model may understate the outage. "
                f"Errors in {axis} reach {tail.largest_deg / tail.sigma_deg:.1f}σ, with a kurtosis "
                f"of {tail.kurtosis:.1f} against 3."
            )

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON of `backhaul jitter --json`."""
        flown, summary = self.replay, self.summary
        return {
            "from_s": self.stretch.from_s,
            "to_s": self.stretch.to_s,
            "sample_rate_hz": self.residual.sample_rate_hz,
            "tracking_bandwidth_hz": self.bandwidth_hz,
            "residual_deg": self.residual_deg,
            "antennas": self.antennas,
            "kurtosis": {axis: tail.kurtosis for axis, tail in self.tails.items()},
            "ready": bool(summary and summary.ready),
            "worst_outage": summary and summary.worst_outage,
            "min_bandwidth_hz": self.min_bandwidth_hz,
            "replay": {
                "lap_s": flown.lap_s,
                "laps": flown.laps,
                "drop_outs": flown.drop_outs_s.size,
                "longest_drop_out_s": float(flown.drop_outs_s.max(initial=0)),
                "total_drop_out_s": float(flown.drop_outs_s.sum()),
                "outage": flown.outage[END_TO_END],
                "model_outage": self.model_outage,
                "mean_rate_mbit_s": flown.mean_rate_mbit_s,
                "is_too_short": flown.is_too_short,
                "needed_log_s": flown.needed_s,
            },
            "cautions": list(self.cautions),
            "scenario": self.scenario and scenario_fields(self.scenario),
        }


def without_tracking(design: Scenario) -> Scenario:
    """Return the design with defaults for all that a log or its tracker would replace."""
    zeros = {f"{name}.{field}": 0 for name in UAV_ANTENNAS for field in MEASURED_FIELDS}
    return design.replace(zeros | {TRACKING_BANDWIDTH: 1, "measured": Measured()})


@lru_cache(maxsize=4)
def min_bandwidth_hz(design: Scenario, log: Attitude, stretch: Stretch) -> float | None:
    """Return the slowest tracker with which the design is ready. A faster one leaves less error."""

    def is_ready(bandwidth_hz: float) -> bool:
        measured = design_behind(design, log, stretch, bandwidth_hz)
        return measured is not None and summarise(measured).ready

    if not is_ready(BANDWIDTHS_HZ[-1]):
        return None
    return BANDWIDTHS_HZ[bisect.bisect_left(BANDWIDTHS_HZ, True, key=is_ready)]


@lru_cache(maxsize=4)
def outage_by_bandwidth(design: Scenario, log: Attitude, stretch: Stretch) -> dict[float, float]:
    """Return the worst outage behind each of `SWEPT_HZ`. Errors past the model's range give 1."""
    designs = {each: design_behind(design, log, stretch, each) for each in SWEPT_HZ}
    return {hz: summarise(each).worst_outage if each else 1.0 for hz, each in designs.items()}


def design_behind(
    design: Scenario, log: Attitude, stretch: Stretch, bandwidth_hz: float
) -> Scenario | None:
    """Return the design with the errors that this tracker leaves, if they can be had."""
    known = _covariances(log, stretch)
    if bandwidth_hz not in known:
        known[bandwidth_hz] = _covariance(log, stretch, bandwidth_hz)
    if (covariance := known[bandwidth_hz]) is None or not has_orbit(design):
        return None
    return _with_errors(design, largest_errors(design, covariance, bandwidth_hz))


@lru_cache(maxsize=2)
def _covariances(log: Attitude, stretch: Stretch) -> dict[float, Floats | None]:
    """Return the covariances found so far, by bandwidth. They hold for any design."""
    return {}


def _covariance(log: Attitude, stretch: Stretch, bandwidth_hz: float) -> Floats | None:
    try:
        return residual_of.__wrapped__(log, stretch, bandwidth_hz).covariance
    except ScenarioError:  # a slow tracker never settles on a short stretch
        return None


def _with_errors(design: Scenario, errors: Errors) -> Scenario | None:
    """The crosslinks are set even with one relay, since the planner may add a second."""
    values = {
        f"{antenna}.{name}": value
        for antenna, fields in errors.items()
        for name, value in fields.items()
    }
    if any(value > PARAMETERS[key].high for key, value in values.items()):
        return None
    return design.replace(values | {"measured": Measured(values=tuple(values.items()))})
