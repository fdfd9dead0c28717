"""Rows of bounds on a hop's outage and capacity against isotropic SNR, read many rows at once.

Outage is counted as a *share* of the target, in −ln(1 − outage), so that the hops' shares add and
the target is met while their sum is below 1.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from backhaul_core.physics.numerics import clipped
from backhaul_core.pointing.loss import OutageTable
from backhaul_core.typing import Floats, FloatsLike, Ints

SHARE_STEPS = 128
SHARES = np.linspace(1.0, 0.0, SHARE_STEPS + 1) ** 3
CAPACITY_STEP_DB = 0.5
CAPACITY_SNR_DB = np.arange(-180.0, 170.1, CAPACITY_STEP_DB)  # the ranges allow at most 163 dB
SUBSTEPS = 10
# Rows lie end to end on one axis, so that a single interpolation reads from any of them.
ROW_SPAN_DB = 1000.0
FARTHEST_DB = 450.0
ROW_SHARES = np.array([1e3, *SHARES, 0.0])
Number = TypeVar("Number", bound=np.generic)


@dataclass(frozen=True)
class Allowance:
    """The loss at each of `SHARES`, moved until all chords lie below the truth, or above it."""

    low_db: Floats
    high_db: Floats


def allowance(table: OutageTable, target: float) -> Allowance:
    """Return a hop's outage on the grid of shares. Below the last, 5e-7, it counts as 0."""
    share = np.log1p(-np.minimum(table.tail[::-1], 0.999)) / math.log1p(-target)
    loss_db, knots = table.loss_db[::-1], SHARES[-2::-1]
    knot_db = np.interp(knots, share, loss_db)
    inside = slice(*np.searchsorted(share, knots[[0, -1]], "right"))
    above_db = np.interp(share[inside], knots, knot_db) - loss_db[inside]
    cells = np.searchsorted(knots, share[inside])

    def worst_beside_knot_db(error_db: Floats) -> Floats:
        in_cell_db = np.zeros(knots.size + 1)
        np.maximum.at(in_cell_db, cells, error_db)
        return np.maximum(in_cell_db[:-1], in_cell_db[1:])

    low_db = np.minimum.accumulate(knot_db - worst_beside_knot_db(above_db))
    high_db = knot_db + worst_beside_knot_db(-above_db)
    return Allowance(*(np.append(side_db[::-1], side_db[0]) for side_db in (low_db, high_db)))


class HopTables:
    """A growing stack of rows. Readers take a row number for each row of their other argument."""

    def __init__(self, capacity_snr_db: Floats) -> None:
        """Take the even grid on which capacity is tabulated."""
        self.capacity_snr_db = capacity_snr_db
        self.size = 0
        self.required_rows_db = np.zeros((0, SHARES.size))
        self.capacity_rows = np.zeros((0, capacity_snr_db.size))
        self._axis_db = np.zeros((0, ROW_SHARES.size))
        self._axis_shares = np.zeros(0)

    def append(self, required_db: Floats, capacity: Floats) -> int:
        """Add a row: the SNR that each of `SHARES` requires, and capacity on its grid."""
        if self.size == len(self._axis_db):
            self.required_rows_db = doubled(self.required_rows_db)
            self.capacity_rows, self._axis_db = doubled(self.capacity_rows), doubled(self._axis_db)
            self._axis_shares = np.tile(ROW_SHARES, len(self._axis_db))
        self.size += 1
        self.store(self.size - 1, required_db, capacity)
        return self.size - 1

    def store(self, row: int, required_db: FloatsLike, capacity: FloatsLike) -> None:
        """Replace a row."""
        self.required_rows_db[row], self.capacity_rows[row] = required_db, capacity
        axis_db = self._axis_db[row]
        axis_db[0], axis_db[-1] = -FARTHEST_DB - 2, FARTHEST_DB + 2
        axis_db[1:-1] = clipped(required_db, -FARTHEST_DB, FARTHEST_DB)
        axis_db += ROW_SPAN_DB * row

    def share(self, rows: Ints, isotropic_snr_db: Floats) -> Floats:
        """Return a lower bound on outage's share. Past 1 it only rises with the dB that lack."""
        at = (
            clipped(isotropic_snr_db, -FARTHEST_DB - 1, FARTHEST_DB + 1)
            + ROW_SPAN_DB * rows[:, None]
        )
        used = self.size * ROW_SHARES.size
        return np.asarray(np.interp(at, self._axis_db.ravel()[:used], self._axis_shares[:used]))

    def required_db(self, rows: Ints, share: FloatsLike) -> Floats:
        """Return a lower bound on the isotropic SNR that keeps outage within a share (0 to 1)."""
        cell = np.minimum((1 - np.cbrt(share)) * SHARE_STEPS, SHARE_STEPS - 1).astype(np.intp)
        along = (SHARES[cell] - share) / (SHARES[cell] - SHARES[cell + 1])
        return _between(self.required_rows_db, rows, cell, along)

    def capacity(self, rows: Ints, isotropic_snr_db: Floats) -> Floats:
        """Return an upper bound on capacity. The rows are such that their chords lie above it."""
        grid_db = self.capacity_snr_db
        place = (isotropic_snr_db - grid_db[0]) / (grid_db[1] - grid_db[0])
        place = clipped(place, 0, grid_db.size - 1.001)
        cell = place.astype(np.intp)
        return _between(self.capacity_rows, rows, cell, place - cell)

    def snr_for_capacity_db(self, rows: Ints, capacity: float) -> Floats:
        """Return a column of lower bounds on the isotropic SNR that gives a capacity."""
        distinct, places = np.unique(rows, return_inverse=True)
        tables = np.maximum.accumulate(self.capacity_rows[distinct], axis=1)
        return np.array([np.interp(capacity, row, self.capacity_snr_db) for row in tables])[
            places, None
        ]


def chords_above(capacity: Callable[[Floats], Floats], grid_db: Floats, top: float) -> Floats:
    """Return values on a grid whose chords lie above a rising function that never exceeds `top`."""
    fine = capacity(np.linspace(grid_db[0], grid_db[-1], SUBSTEPS * (grid_db.size - 1) + 1))
    knots = fine[::SUBSTEPS]
    chords = knots[:-1, None] + np.diff(knots)[:, None] * (np.arange(SUBSTEPS) / SUBSTEPS)
    # On each substep, the function is at most its value at the end.
    gaps = np.maximum((fine[1:].reshape(chords.shape) - chords).max(axis=1), 0.0)
    raised = knots + np.maximum(np.append(gaps, 0.0), np.append(0.0, gaps))
    raised[-2:] = top  # which holds beyond the grid too
    return np.asarray(raised)


def doubled(rows: NDArray[Number]) -> NDArray[Number]:
    """Return the rows, with as many empty ones after them."""
    return np.concatenate([rows, np.zeros((max(len(rows), 64), *rows.shape[1:]), rows.dtype)])


def _between(table: Floats, rows: Ints, cell: Ints, along: FloatsLike) -> Floats:
    index = cell + (rows * table.shape[1])[:, None]
    left = table.take(index)
    return np.asarray(left + along * (table.take(index + 1) - left))
