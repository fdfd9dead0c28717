"""Sets of candidate arrays, each with ideal antennas that no member can beat.

*Net loss* is pointing loss less peak gain, so arrays of all sizes compare on one scale.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from propcache.api import cached_property
from scipy.special import ndtri

from backhaul_core.physics.antenna import Beam, Pattern, PlanarArray, array_amplitude
from backhaul_core.physics.numerics import clipped
from backhaul_core.pointing.exact import antenna_loss
from backhaul_core.pointing.histogram import (
    COARSEST_STEP_DB,
    Histogram,
    shared_between_bins,
    summed_by_cell,
)
from backhaul_core.pointing.loss import CAPACITY_STEP_DB
from backhaul_core.pointing.strips import sharing_array_sides
from backhaul_core.typing import Floats, Ints

STEP_DB = COARSEST_STEP_DB
SPAN_DB = 220.0  # the widest histogram, and room for the spread of the peak gains
BINS, CAPACITY_BINS = round(SPAN_DB / STEP_DB), round(SPAN_DB / CAPACITY_STEP_DB) + 2
LEAD_BINS = 2  # more than rounding to the grid can take away
NEGLIGIBLE_SHARE = 1e-7  # of the outage target
UNLIKELY_SHARE = 1e-4  # of it too: a fiftieth of the error that the integration allows itself
COARSE_STRIDE = 32


@dataclass(frozen=True)
class Catalogue:
    """An antenna's candidates, a row each, on grids of net loss from `start_db` on."""

    antennas: tuple[Beam, ...]
    start_db: float
    tails: NDArray[np.float32]
    """P(net loss ≥ level), with every loss rounded down."""
    stop_losses: Floats
    """The stop-loss transform E[max(level − net loss, 0)], in bins."""
    mean_db: Floats
    quantile_db: Floats
    """The net loss that is exceeded with the outage target's probability."""


def contenders(antennas: tuple[Beam, ...], target: float) -> tuple[Beam, ...]:
    """Return the antennas, less each array that a larger one beats at every likely error.

    This needs no integral. The antennas must have the same pointing errors.
    """
    first, patterns = antennas[0], {each.pattern for each in antennas}
    sigmas = -float(ndtri(target * UNLIKELY_SHARE / 4))  # two axes, each with two ends
    reach_x_deg = abs(first.mu_x_deg) + sigmas * first.sigma_x_deg
    reach_y_deg = abs(first.mu_y_deg) + sigmas * first.sigma_y_deg

    def is_beaten(array: Pattern) -> bool:
        return isinstance(array, PlanarArray) and any(
            rival in patterns
            and rival.peak_gain_dbi - array.peak_gain_dbi > _added_loss_db(elements, reach_deg)
            for rival, elements, reach_deg in (
                (PlanarArray(array.nx + 1, array.ny), array.nx, reach_x_deg),
                (PlanarArray(array.nx, array.ny + 1), array.ny, reach_y_deg),
            )
        )

    return tuple(each for each in antennas if not is_beaten(each.pattern))


@lru_cache(maxsize=512)
def _added_loss_db(elements: int, reach_deg: float) -> float:
    """Return the most pointing loss that one more element in a line adds, up to this error."""
    cosine = math.sin(math.radians(min(reach_deg, 90)))
    if cosine >= 2 / (elements + 1):  # its first null
        return math.inf
    # Within the main lobe, the ratio of the two fields only rises with the error.
    return 20 * math.log10(
        array_amplitude(elements, cosine) / array_amplitude(elements + 1, cosine)
    )


@sharing_array_sides()
def catalogue(antennas: tuple[Beam, ...], target: float, on_array: Callable[[], None]) -> Catalogue:
    """Integrate every candidate's pointing loss, and keep those that no other always beats."""
    start_db = -max(each.pattern.peak_gain_dbi for each in antennas) - STEP_DB
    tails = np.zeros((len(antennas), BINS), np.float32)
    for row, antenna in enumerate(antennas):
        loss = antenna_loss(antenna)
        cells = (_above_db(antenna, loss, start_db) / STEP_DB).astype(np.intp)
        mass = summed_by_cell(cells, loss.mass, cells[-1] + 1)  # a short tail is quicker to sum
        tails[row, : mass.size] = Histogram(start_db, STEP_DB, mass).tail()
        on_array()
    kept = _undominated(tails, target * NEGLIGIBLE_SHARE)
    antennas, tails = tuple(antennas[row] for row in kept), tails[kept]
    stop_losses = np.empty((len(antennas), CAPACITY_BINS))
    for row, antenna in enumerate(antennas):
        loss = antenna_loss(antenna)
        shares = shared_between_bins(
            _above_db(antenna, loss, start_db) / CAPACITY_STEP_DB, loss.mass
        )
        stop_losses[row] = summed_by_cell(*shares, CAPACITY_BINS).cumsum().cumsum()
    mean_db = start_db + CAPACITY_STEP_DB * (CAPACITY_BINS - stop_losses[:, -1])
    quantile_db = start_db + STEP_DB * (tails > target).sum(axis=1)
    return Catalogue(antennas, start_db, tails, stop_losses, mean_db, quantile_db)


def _above_db(antenna: Beam, loss: Histogram, start_db: float) -> Floats:
    first_db = loss.start_db - antenna.pattern.peak_gain_dbi - start_db
    places = np.arange(loss.mass.size, dtype=float)
    return clipped(first_db + loss.step_db * places, 0.0, SPAN_DB - STEP_DB)


def _undominated(tails: NDArray[np.float32], negligible: float) -> list[int]:
    """Return the rows, less those whose net loss another's stays clearly below at every level.

    Such a rival has less outage and more capacity with any partner, at any SNR and for any rate.
    """
    kept: list[int] = []
    rivals = np.empty((len(tails), BINS - LEAD_BINS), np.float32)
    for row in np.argsort(tails.sum(axis=1), kind="stable").tolist():
        limit = np.maximum(tails[row, LEAD_BINS:] * (1 + 1e-6), negligible)
        likely = (rivals[: len(kept), ::COARSE_STRIDE] <= limit[::COARSE_STRIDE]).all(axis=1)
        if not (rivals[: len(kept)][likely] <= limit).all(axis=1).any():
            rivals[len(kept)] = tails[row, :-LEAD_BINS]
            kept.append(row)
    return sorted(kept)


class ArraySet:
    """Some rows of a catalogue."""

    def __init__(self, of: Catalogue, rows: Ints | None = None) -> None:
        self._of = of
        self._rows = np.arange(len(of.antennas)) if rows is None else rows
        self.size = self._rows.size
        mean_db, quantile_db = of.mean_db[self._rows], of.quantile_db[self._rows]
        self._excess_loss_db = np.maximum(mean_db - mean_db.min(), quantile_db - quantile_db.min())
        self._highest_mean = int(mean_db.argmin())
        self._highest_quantile = int(np.lexsort((mean_db, quantile_db))[0])
        self.split_priority = (float(self._excess_loss_db.min()), self.size)
        """Sorts by how far even the best member stays behind the ideal, and then by size."""

    @property
    def gain_range_db(self) -> tuple[float, float]:
        """The lowest and the highest peak gain."""
        gains_db = [self._of.antennas[row].pattern.peak_gain_dbi for row in self._rows]
        return min(gains_db), max(gains_db)

    @property
    def best_candidates(self) -> tuple[Beam, Beam]:
        """The member with most gain on average, and the one with most at the outage target."""
        by_mean, by_quantile = self._rows[[self._highest_mean, self._highest_quantile]].tolist()
        return self._of.antennas[by_mean], self._of.antennas[by_quantile]

    @cached_property
    def ideal_for_outage(self) -> Histogram:
        """The net loss whose tail is at every level the lowest of the members' tails."""
        tail = self._of.tails[self._rows].min(axis=0).astype(np.float64)
        return self._trimmed(-np.diff(np.maximum(tail, 0.0), append=0.0), STEP_DB)

    @cached_property
    def ideal_for_capacity(self) -> Histogram:
        """The net loss whose stop-loss transform is at every level the highest of the members'.

        Capacity is convex and rising in gain in dB, so a higher transform means more capacity.
        Unlike the other ideal, this one has no more mean gain than the best member.
        """
        transform = self._of.stop_losses[self._rows].max(axis=0)
        mass = np.maximum(np.diff(transform, 2, prepend=[0.0, 0.0]), 0.0)
        return self._trimmed(mass, CAPACITY_STEP_DB)

    @cached_property
    def parts(self) -> tuple["ArraySet", "ArraySet"]:
        """A split by mean gain; if one member is best at both, the best few and the rest."""
        mean_db = self._of.mean_db[self._rows]
        chosen = mean_db < (mean_db[self._highest_mean] + mean_db[self._highest_quantile]) / 2
        if not chosen.any():
            chosen[np.argsort(self._excess_loss_db)[: max(self.size // 4, 1)]] = True
        return ArraySet(self._of, self._rows[chosen]), ArraySet(self._of, self._rows[~chosen])

    def _trimmed(self, mass: Floats, step_db: float) -> Histogram:
        first, last = np.flatnonzero(mass)[[0, -1]].tolist()
        return Histogram(self._of.start_db + first * step_db, step_db, mass[first : last + 1])
