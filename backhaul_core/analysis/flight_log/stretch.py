"""Which part of a log is measured."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from backhaul_core.errors import ScenarioError
from backhaul_core.physics.attitude import (
    MAX_STEP_S,
    SETTLING_TIME_CONSTANTS,
    Attitude,
    Residual,
    time_constant_s,
    tracking_residual,
)
from backhaul_core.scenario.parameter import Parameter, Slider
from backhaul_core.typing import Bools, Floats, Ints

MIN_SECONDS, MIN_SAMPLES = 5.0, 20
BLOCK_S = 5.0
MIN_BLOCKS, CORE_BLOCKS, MAX_BLOCKS = 2, 12, 120
MAX_SKIPPED_BLOCKS = 2
# Steadiness is judged at one bandwidth, so that the stretch stays put as the tracker's changes.
JUDGING_BANDWIDTH_HZ = 1.0
STILL_DEG = 0.03  # a parked aircraft's estimate moves less than this, and a flying one's more
MAX_ROUGHNESS = 2.0


@dataclass(frozen=True)
class Stretch:
    """Seconds from the log's first attitude."""

    from_s: float
    to_s: float


@dataclass(frozen=True)
class _Blocks:
    """The log in pieces of `BLOCK_S`. Those without samples are left out."""

    index: Ints
    seconds: Floats
    variance: Floats
    is_flying: Bools


def chosen_stretch(log: Attitude, from_s: object = None, to_s: object = None) -> Stretch:
    """Return the steadiest stretch, or the one typed. With one end, the other is the log's."""
    if from_s is None and to_s is None:
        return steadiest_stretch(log) or Stretch(0.0, last_second(log))
    stretch = Stretch(
        0.0 if from_s is None else _read_time(log, from_s, "start"),
        last_second(log) if to_s is None else _read_time(log, to_s, "end"),
    )
    if stretch.to_s - stretch.from_s < MIN_SECONDS:
        raise ScenarioError(
            f"the stretch must end at least {MIN_SECONDS:g} s after it starts, "
            f"not run from {stretch.from_s:g} to {stretch.to_s:g} s"
        )
    return stretch


def last_second(log: Attitude) -> float:
    """Return the log's length, rounded up."""
    return float(math.ceil(log.duration_s))


def _read_time(log: Attitude, typed: object, end: str) -> float:
    try:
        return Parameter("", "", "s", 0, last_second(log), Slider(0, 1), "").read(typed)
    except ScenarioError as error:
        raise ScenarioError(f"the stretch's {end} {error}") from None


@lru_cache(maxsize=4)
def steadiest_stretch(log: Attitude) -> Stretch | None:
    """Return the calmest airborne minute, widened for as long as the flight stays like it.

    The calmest minute alone would flatter the aircraft. None if it flew for under 10 s.
    """
    blocks = _blocks(log)
    usable = np.flatnonzero(blocks.is_flying & (blocks.seconds >= BLOCK_S / 2))
    # A run ends at a landing or a long gap. A short gap leaves the flight as it was.
    landings = np.cumsum(~blocks.is_flying & (blocks.seconds >= BLOCK_S / 2))[usable]
    is_end = (np.diff(landings) > 0) | (np.diff(blocks.index[usable]) > MAX_SKIPPED_BLOCKS + 1)
    runs = np.split(usable, np.flatnonzero(is_end) + 1)
    size = min(max(map(len, runs)), CORE_BLOCKS)
    if size < MIN_BLOCKS:
        return None

    def means(run: Ints) -> Floats:
        return np.asarray(np.convolve(blocks.variance[run], np.ones(size) / size, "valid"), float)

    run = min((run for run in runs if len(run) >= size), key=lambda run: means(run).min())
    first = int(means(run).argmin())
    last, limit = first + size - 1, MAX_ROUGHNESS**2 * means(run).min()
    is_rough = blocks.variance[run] > limit
    # One rough block is a gust, which belongs to the flight. Two in a row are a manoeuvre.
    padded = np.pad(is_rough, 1, constant_values=True)
    is_steady = ~(is_rough & (padded[:-2] | padded[2:]))
    while last - first + 1 < MAX_BLOCKS:
        if last + 1 < len(run) and is_steady[last + 1]:
            last += 1
        elif first > 0 and is_steady[first - 1]:
            first -= 1
        else:
            break
    start, stop = blocks.index[run[first]], blocks.index[run[last]] + 1
    return Stretch(float(start * BLOCK_S), min(float(stop * BLOCK_S), last_second(log)))


def grounded_share(log: Attitude, stretch: Stretch) -> float:
    """Return the share of a stretch on the ground or, if the log does not say, standing still."""
    if log.is_airborne is not None:
        return float(np.mean(~log.is_airborne[log.between(stretch.from_s, stretch.to_s)]))
    blocks = _blocks(log)
    start_s = blocks.index * BLOCK_S
    inside = (start_s + BLOCK_S > stretch.from_s) & (start_s < stretch.to_s)
    seconds = blocks.seconds[inside]
    return float(seconds @ ~blocks.is_flying[inside] / seconds.sum()) if seconds.size else 0.0


@lru_cache(maxsize=2)
def _blocks(log: Attitude) -> _Blocks:
    residual = tracking_residual(log, slice(None), JUDGING_BANDWIDTH_HZ)
    index, block = np.unique((residual.time_s // BLOCK_S).astype(np.intp), return_inverse=True)
    seconds = np.asarray(np.bincount(block, residual.step_s), float)

    def mean(values: Floats | Bools) -> Floats:
        return np.asarray(np.bincount(block, residual.step_s * values) / seconds)

    variance = np.sum([mean(each**2) - mean(each) ** 2 for each in residual.rotation_deg.T], 0)
    if log.is_airborne is None:
        return _Blocks(index, seconds, variance, variance > STILL_DEG**2)
    is_grounded = ~log.is_airborne[np.searchsorted(log.time_s, residual.time_s)]
    return _Blocks(index, seconds, np.maximum(variance, 0), mean(is_grounded) == 0)


@lru_cache(maxsize=2)
def residual_of(log: Attitude, stretch: Stretch, bandwidth_hz: float) -> Residual:
    """Return what a tracker leaves of a stretch. Raises `ScenarioError` if that is too little."""
    residual = tracking_residual(log, log.between(stretch.from_s, stretch.to_s), bandwidth_hz)
    if residual.duration_s < MIN_SECONDS or residual.time_s.size < MIN_SAMPLES:
        settling_s = SETTLING_TIME_CONSTANTS * time_constant_s(bandwidth_hz)
        raise ScenarioError(
            f"too little attitude from {stretch.from_s:g} to {stretch.to_s:g} s: "
            f"{residual.duration_s:.1f} s in {residual.time_s.size} samples, where "
            f"{MIN_SECONDS:g} s and {MIN_SAMPLES} samples are needed. A {bandwidth_hz:g} Hz "
            f"tracker takes {settling_s:.2g} s to settle at the start, and again after each reset "
            f"or gap of over {MAX_STEP_S:g} s"
        )
    return residual
