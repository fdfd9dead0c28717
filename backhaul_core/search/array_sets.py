"""Sets of candidate arrays, each with ideal antennas that no member can beat.

*Net loss* is pointing loss less peak gain, so arrays of all sizes compare on one scale.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from backhaul_core.antenna import peak_gain_dbi
from backhaul_core.arrays import Floats, Ints
from backhaul_core.pointing.exact import antenna_loss
from backhaul_core.pointing.histogram import (
    COARSEST_STEP_DB,
    Histogram,
    shared_between_bins,
    summed_by_cell,
)
from backhaul_core.pointing.loss import CAPACITY_STEP_DB
from backhaul_core.scenario import Antenna

STEP_DB = COARSEST_STEP_DB
SPAN_DB = 220.0  # the widest histogram, and room for the spread of the peak gains
BINS, CAPACITY_BINS = round(SPAN_DB / STEP_DB), round(SPAN_DB / CAPACITY_STEP_DB) + 2


@dataclass(frozen=True)
class Catalogue:
    """An antenna's candidates, a row each, on grids of net loss from `start_db` on."""

    antennas: tuple[Antenna, ...]
    start_db: float
    tails: NDArray[np.float32]
    """P(net loss ≥ level), with every loss rounded down."""
    surpluses: Floats
    """E[max(level − net loss, 0)], in bins."""
    mean_db: Floats
    rare_db: Floats
    """The net loss that is exceeded with the outage target's probability."""


def catalogue(
    antennas: tuple[Antenna, ...], target: float, on_array: Callable[[], None]
) -> Catalogue:
    """Integrate every candidate's pointing loss."""
    start_db = -max(peak_gain_dbi(each.nx, each.ny) for each in antennas) - STEP_DB
    tails = np.empty((len(antennas), BINS), np.float32)
    surpluses = np.empty((len(antennas), CAPACITY_BINS))
    for row, antenna in enumerate(antennas):
        loss = antenna_loss(antenna)
        first_db = loss.start_db - peak_gain_dbi(antenna.nx, antenna.ny) - start_db
        above_db = np.clip(
            first_db + loss.step_db * np.arange(loss.mass.size), 0, SPAN_DB - STEP_DB
        )
        rounded_down = summed_by_cell((above_db / STEP_DB).astype(np.intp), loss.mass, BINS)
        tails[row] = Histogram(start_db, STEP_DB, rounded_down).tail()
        shares = shared_between_bins(above_db / CAPACITY_STEP_DB, loss.mass)
        surpluses[row] = summed_by_cell(*shares, CAPACITY_BINS).cumsum().cumsum()
        on_array()
    mean_db = start_db + CAPACITY_STEP_DB * (CAPACITY_BINS - surpluses[:, -1])
    rare_db = start_db + STEP_DB * (tails > target).sum(axis=1)
    return Catalogue(antennas, start_db, tails, surpluses, mean_db, rare_db)


class ArraySet:
    """Some rows of a catalogue."""

    def __init__(self, of: Catalogue, rows: Ints | None = None) -> None:
        self._of = of
        self._rows = np.arange(len(of.antennas)) if rows is None else rows
        self.size = self._rows.size
        mean_db, rare_db = of.mean_db[self._rows], of.rare_db[self._rows]
        self._behind_db = np.maximum(mean_db - mean_db.min(), rare_db - rare_db.min())
        self._strongest = int(mean_db.argmin())
        self._steadiest = int(np.lexsort((mean_db, rare_db))[0])
        self.looseness = (float(self._behind_db.min()), self.size)
        """Sorts by how far even the best member stays behind the ideal, and then by size."""

    @property
    def champions(self) -> tuple[Antenna, Antenna]:
        """The member with most gain on average, and the one with most at the outage target."""
        strongest, steadiest = self._rows[[self._strongest, self._steadiest]].tolist()
        return self._of.antennas[strongest], self._of.antennas[steadiest]

    @cached_property
    def ideal_for_outage(self) -> Histogram:
        """The net loss whose tail is at every level the lowest of the members' tails."""
        tail = self._of.tails[self._rows].min(axis=0).astype(np.float64)
        return self._trimmed(-np.diff(np.maximum(tail, 0.0), append=0.0), STEP_DB)

    @cached_property
    def ideal_for_capacity(self) -> Histogram:
        """The net loss whose surplus is at every level the highest of the members'.

        Capacity is convex and rising in gain in dB, so a higher surplus is all that it needs.
        Unlike the other ideal, this one has no more mean gain than the strongest member.
        """
        surplus = self._of.surpluses[self._rows].max(axis=0)
        mass = np.maximum(np.diff(surplus, 2, prepend=[0.0, 0.0]), 0.0)
        return self._trimmed(mass, CAPACITY_STEP_DB)

    @cached_property
    def parts(self) -> tuple["ArraySet", "ArraySet"]:
        """Strong arrays and steady ones; or, if one member is both, the best few and the rest."""
        mean_db = self._of.mean_db[self._rows]
        chosen = mean_db < (mean_db[self._strongest] + mean_db[self._steadiest]) / 2
        if not chosen.any():
            chosen[np.argsort(self._behind_db)[: max(self.size // 4, 1)]] = True
        return ArraySet(self._of, self._rows[chosen]), ArraySet(self._of, self._rows[~chosen])

    def _trimmed(self, mass: Floats, step_db: float) -> Histogram:
        first, last = np.flatnonzero(mass)[[0, -1]].tolist()
        return Histogram(self._of.start_db + first * step_db, step_db, mass[first : last + 1])
