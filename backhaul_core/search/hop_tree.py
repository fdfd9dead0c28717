"""A hop's choices of two arrays, as a tree whose nodes bound outage and capacity."""

import numpy as np

from backhaul_core.physics.antenna import Beam
from backhaul_core.physics.rate import Ladder, Rate
from backhaul_core.pointing.exact import hop_loss
from backhaul_core.pointing.loss import CapacityTable, OutageTable, PointingLoss
from backhaul_core.search.array_sets import STEP_DB, ArraySet
from backhaul_core.search.hop_tables import (
    CAPACITY_SNR_DB,
    CAPACITY_STEP_DB,
    SHARES,
    HopTables,
    allowance,
    chords_above,
    doubled,
)
from backhaul_core.typing import Floats, Ints

# A real hop's histograms are regridded and smoothed, which is worth no more than this.
OUTAGE_TOLERANCE_DB = 1.5 * STEP_DB
CAPACITY_TOLERANCE_DB = 0.015
CAPACITY_CHORD_ERROR = 6e-4  # the most by which a chord of 0.5 dB lies above a capacity
DOMINATED_DB = 1e5

LADDER_TAIL_DB = 25

Pair = tuple[Beam, Beam]
Criteria = tuple[float, float, Rate]
"""The SNR threshold in dB, the outage target and the rate."""


class HopTree(HopTables):
    """Node 0 holds every pair of arrays and a leaf one pair. Nodes are made when first needed.

    A node that some known pair beats in both outage and capacity, at every SNR at which it could
    be feasible, is ruled out once and for all.
    """

    def __init__(self, tx: ArraySet, rx: ArraySet, criteria: Criteria) -> None:
        self._threshold_db, self._target, self._rate = criteria
        grid_db = CAPACITY_SNR_DB
        if isinstance(self._rate, Ladder):  # its steps need a finer grid, over just their range
            gains_db = np.add(tx.gain_range_db, rx.gain_range_db)
            first_db = self._rate.thresholds_db[0] - gains_db[1] - 1
            last_db = self._rate.thresholds_db[-1] - gains_db[0] + LADDER_TAIL_DB
            grid_db = np.linspace(first_db, last_db, 2 * CAPACITY_SNR_DB.size)
        super().__init__(grid_db)
        self.antennas: dict[int, Pair] = {}
        self._leaves: dict[Pair, int] = {}
        self._sets: dict[int, tuple[ArraySet, ArraySet]] = {}
        self._parents: dict[int, int] = {}
        # Two nodes a row. The root is nobody's child, so 0 means that they are not yet made.
        self._children: Ints = np.zeros((0, 2), np.intp)
        self._best_candidates: Ints = np.zeros((0, 2), np.intp)
        self._pairs = np.zeros(0)
        self._sufficient_snr_db = np.zeros((0, SHARES.size))
        """For a leaf, an SNR that surely keeps outage within each share."""
        self._node(tx, rx)

    def pairs(self, nodes: Ints) -> Floats:
        """Return how many pairs of arrays each node holds."""
        return self._pairs[nodes]

    def children(self, nodes: Ints) -> Ints:
        """Return a row of two children for each node, none of which may be a leaf."""
        for node in sorted(set(nodes[self._children[nodes, 0] == 0].tolist())):
            self._split(node)
        return self._children[nodes]

    def best_candidates(self, nodes: Ints) -> Ints:
        """Return two leaves for each node: the pairs with most mean gain and least outage."""
        for node in sorted(set(nodes[self._best_candidates[nodes, 0] == 0].tolist())):
            tx, rx = self._sets[node]
            pairs = zip(tx.best_candidates, rx.best_candidates, strict=True)
            leaves = [self._leaf(*pair) for pair in pairs]
            self._best_candidates[node] = leaves
        return self._best_candidates[nodes]

    def _split(self, node: int) -> None:
        tx, rx = self._sets[node]
        if tx is rx:
            # Swapping identical antennas changes nothing, so each pair is kept in one order only.
            parts = [(tx.parts[0], rx), (tx.parts[1], tx.parts[1])]
        elif rx.size > 1 and (
            tx.size == 1 or tx in rx.parts or rx.split_priority > tx.split_priority
        ):
            parts = [(tx, part) for part in rx.parts]
        else:
            parts = [(part, rx) for part in tx.parts]
        children = [self._node(*part) for part in parts]
        self._children[node] = children
        self._parents |= dict.fromkeys(children, node)
        self._tighten_above(children[0])

    def _tighten_above(self, node: int) -> None:
        """The better of two children bounds tighter than their parent's ideal antennas did."""
        while (parent := self._parents.get(node)) is not None:
            both, node = self._children[parent], parent
            required_db = np.maximum(
                self.required_rows_db[both].min(axis=0), self.required_rows_db[parent]
            )
            capacity = np.minimum(self.capacity_rows[both].max(axis=0), self.capacity_rows[parent])
            self.store(parent, required_db, capacity)

    def _node(self, tx: ArraySet, rx: ArraySet) -> int:
        if tx.size == rx.size == 1:
            return self._leaf(tx.best_candidates[0], rx.best_candidates[0])
        ideal = tx.ideal_for_outage.plus(rx.ideal_for_outage)
        if isinstance(self._rate, Ladder):
            # The ideal for outage beats every member at every level, and so at every mode.
            loss = PointingLoss(ideal, self._rate)
            outage: OutageTable = loss
            capacity = self._capacity_row(loss, OUTAGE_TOLERANCE_DB)
        else:
            outage = OutageTable(ideal)
            table = CapacityTable(tx.ideal_for_capacity.plus(rx.ideal_for_capacity), self._rate)
            capacity = table.capacity(CAPACITY_SNR_DB + CAPACITY_TOLERANCE_DB)
        low_db = allowance(outage, self._target).low_db
        node = self._added(
            self._threshold_db + low_db - OUTAGE_TOLERANCE_DB, capacity, tx.size * rx.size
        )
        self._sets[node] = tx, rx
        return node

    def _leaf(self, tx: Beam, rx: Beam) -> int:
        if (tx, rx) in self._leaves:
            return self._leaves[tx, rx]
        gain_db = tx.pattern.peak_gain_dbi + rx.pattern.peak_gain_dbi
        loss, base_db = hop_loss(tx, rx, self._rate), self._threshold_db - gain_db
        needed = allowance(loss, self._target)
        leaf = self._added(base_db + needed.low_db, self._capacity_row(loss, gain_db), 1)
        self._leaves[tx, rx], self.antennas[leaf] = leaf, (tx, rx)
        if self.required_rows_db[leaf, 0] < DOMINATED_DB:
            self._sufficient_snr_db[leaf] = base_db + needed.high_db
            self._prune_dominated(np.arange(self.size), np.array([leaf]))
        return leaf

    def _capacity_row(self, loss: PointingLoss, gain_db: float) -> Floats:
        if isinstance(self._rate, Ladder):
            top = self._rate.efficiencies[-1]
            return chords_above(loss.capacity, self.capacity_snr_db + gain_db, top)
        return loss.capacity(CAPACITY_SNR_DB + gain_db)

    def _added(self, required_db: Floats, capacity: Floats, pairs: int) -> int:
        node = self.append(required_db, capacity)
        if node == self._pairs.size:
            self._pairs, self._children = doubled(self._pairs), doubled(self._children)
            self._sufficient_snr_db = doubled(self._sufficient_snr_db)
            self._best_candidates = doubled(self._best_candidates)
        self._pairs[node], self._sufficient_snr_db[node] = pairs, np.inf
        self._prune_dominated(np.array([node]), np.arange(node))
        return node

    def _prune_dominated(self, nodes: Ints, rivals: Ints) -> None:
        """Take one node and many rivals, or the reverse."""
        if not self._rate.is_convex:
            return  # a ladder's rows bound a rival from above only
        # Two cheap tests leave few pairs for the whole rows.
        min_db = self.required_rows_db[nodes, 0]
        likely = (self._sufficient_snr_db[rivals, 0] < min_db) & (min_db < DOMINATED_DB)
        likely &= self.capacity_rows[rivals, -1] > self.capacity_rows[nodes, -1]
        if not likely.any():
            return
        nodes, rivals = (np.broadcast_to(each, likely.shape)[likely] for each in (nodes, rivals))
        less_outage = (self._sufficient_snr_db[rivals] < self.required_rows_db[nodes]).all(axis=1)
        nodes, rivals = nodes[less_outage], rivals[less_outage]
        more_capacity = (
            self.capacity_rows[rivals] - CAPACITY_CHORD_ERROR > self.capacity_rows[nodes]
        )
        more_capacity |= self.required_rows_db[nodes, :1] - CAPACITY_STEP_DB > CAPACITY_SNR_DB
        for node in sorted(set(nodes[more_capacity.all(axis=1)].tolist())):
            self.store(node, DOMINATED_DB, 0.0)
            self._sufficient_snr_db[node] = np.inf
            self._tighten_above(node)
