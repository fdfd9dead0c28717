"""Hops as link budgets, and the chain that joins them end to end."""

import math
from dataclasses import dataclass
from functools import partial, reduce

import numpy as np
from propcache.api import cached_property

from backhaul_core.analysis.link_budget import LinkBudget
from backhaul_core.physics.geometry import SHORTEST_HOP_KM
from backhaul_core.physics.numerics import midpoints
from backhaul_core.physics.rate import Ladder
from backhaul_core.pointing import Loss, MethodLike, hop_losses
from backhaul_core.pointing.monte_carlo import SampledLoss
from backhaul_core.scenario import Scenario
from backhaul_core.typing import Floats, FloatsLike

END_TO_END = "end_to_end"
# Outages this close, relative to their size, count as equal.
OUTAGE_TIE = 1e-9
MARGIN_STEPS = np.linspace(0, 1, 42)  # three rounds narrow the bounds 69,000 times
# Levels crowd towards the best case, where a beam without jitter has all its probability. The
# last takes the highest possible SNR far below 0 dB.
UNBUFFERED_DEPTHS_DB = 330.0 * np.linspace(0, 1, 200) ** 3
NEGLIGIBLE_DB = 70.0

ByHop = dict[str, Floats]
Budgets = tuple[tuple[str, LinkBudget], ...]


class HopLink(LinkBudget):
    """One hop's link budget with its antennas. Lengths and UAV heights may be arrays."""

    def __init__(self, scenario: Scenario, name: str, loss: Loss) -> None:
        super().__init__(scenario, name)
        self._scenario, self.loss = scenario, loss
        self.tx_gain_dbi = scenario.beam(f"{name}.tx").pattern.peak_gain_dbi
        self.rx_gain_dbi = scenario.beam(f"{name}.rx").pattern.peak_gain_dbi

    @property
    def _inputs(self) -> tuple[object, ...]:
        return self._scenario, self.loss, *super()._inputs

    @cached_property
    def pointing_allowance_db(self) -> float:
        """The pointing loss that is exceeded with the outage target's probability."""
        return self.loss.exceeded_db(self._scenario.radio.outage_target)

    @property
    def required_snr_db(self) -> float:
        """The aligned SNR at which this hop alone reaches the outage target."""
        return self._scenario.snr_threshold_db + self.pointing_allowance_db

    def aligned_snr_db(self, length_km: FloatsLike, uav_height_km: FloatsLike) -> Floats:
        """Return the SNR with both antennas on boresight."""
        isotropic_db = self.isotropic_snr_db(
            length_km, self.attenuation_db_per_km(length_km, uav_height_km)
        )
        return isotropic_db + (self.tx_gain_dbi + self.rx_gain_dbi)

    @cached_property
    def max_length_km(self) -> float | None:
        """The length at which the hop alone reaches the outage target (Remark 4).

        None when it misses the target even with the UAV straight above the site.
        """
        if self.loss.lost >= self._scenario.radio.outage_target:
            return None
        height_km = self._scenario.path.uav_height_km
        isotropic_db = self.required_snr_db - self.tx_gain_dbi - self.rx_gain_dbi
        length_km = math.inf
        for _ in range(5 if self.rain_mm_h else 1):  # rain's attenuation follows the slope
            attenuation_db_per_km = self.attenuation_db_per_km(
                max(length_km, SHORTEST_HOP_KM), height_km
            )
            length_km = float(self.length_km(isotropic_db, attenuation_db_per_km))
        return length_km if length_km >= np.abs(height_km - self.far_end_km(height_km)) else None


@dataclass(frozen=True)
class Curves:
    """Results at a row of UAV positions. Dicts are keyed by hop name.

    `outage` and `capacity` (bit/s/Hz) also hold `"end_to_end"`. The crosslink's values are those
    of one crosslink. `outage_limit` and `capacity_limit` name the limiting hop at each position.

    Monte-Carlo alone gives `outage_interval`, as rows of the low and the high end of its 95%
    interval. Where it saw no outage the low end is 0, and `outage` holds the high end.
    """

    length_km: ByHop
    aligned_snr_db: ByHop
    outage: ByHop
    capacity: ByHop
    outage_limit: tuple[str, ...]
    capacity_limit: tuple[str, ...]
    outage_interval: ByHop | None = None


class Chain:
    """A scenario's hops, from source to destination."""

    def __init__(self, scenario: Scenario, method: MethodLike) -> None:
        self.scenario, self.method, self._threshold_db = scenario, method, scenario.snr_threshold_db
        self.geometry, losses = scenario.geometry, hop_losses(scenario, method)
        self.hops = {name: HopLink(scenario, name, loss) for name, loss in losses.items()}
        # The crosslink's outage is often one number, so its repeats are cheapest first.
        self._links = ["crosslink"] * (scenario.path.relays - 1) + ["uplink", "downlink"]
        self.sampled = {
            name: loss for name, loss in losses.items() if isinstance(loss, SampledLoss)
        }

    @cached_property
    def budgets(self) -> Budgets:
        """The hops without their antennas, as a key for what those do not change."""
        return tuple((name, LinkBudget(self.scenario, name)) for name in self.hops)

    def aligned_snr_db(self, length_km: ByHop, uav_height_km: FloatsLike) -> ByHop:
        """Return each hop's aligned SNR at these lengths. The arrays broadcast."""
        return {
            name: hop.aligned_snr_db(length_km[name], uav_height_km)
            for name, hop in self.hops.items()
        }

    def in_higher_rain(
        self, snr_db: ByHop, length_km: ByHop, uav_height_km: FloatsLike, by_m: float
    ) -> ByHop:
        """Return the SNRs with the rain height raised by this much."""
        return {
            name: snr_db[name] - hop.higher_rain_db(length_km[name], uav_height_km, by_m / 1000)
            for name, hop in self.hops.items()
        }

    def worst_outage(self, snr_db: ByHop) -> Floats:
        """Return the highest end-to-end outage over the first axis, the orbit angles."""
        return np.asarray(self.outage(snr_db)[END_TO_END].max(axis=0))

    def outage(self, snr_db: ByHop) -> ByHop:
        """Return each hop's and the end-to-end outage; an upper bound where sampling saw none."""
        outage = self.outage_estimate(snr_db)
        bounds = self.sampled and self.outage_interval(dict.fromkeys(self.hops, np.asarray(np.inf)))
        if not bounds:
            return outage
        return {name: np.where(seen > 0, seen, bounds[name][1]) for name, seen in outage.items()}

    def outage_estimate(self, snr_db: ByHop) -> ByHop:
        """Return the outages as computed or counted, zeros included."""
        threshold_db = self._threshold_db
        outage = {
            name: hop.loss.outage(snr_db[name] - threshold_db) for name, hop in self.hops.items()
        }
        return outage | {END_TO_END: self._in_series(outage)}

    def outage_interval(self, snr_db: ByHop) -> ByHop | None:
        """Return the ends of sampling's 95% intervals, or None for the other methods.

        End to end, the hops' independent deviations add in squares.
        """
        if not self.sampled:
            return None
        threshold_db = self._threshold_db
        ends = {
            name: np.array(loss.outage_interval(snr_db[name] - threshold_db))
            for name, loss in self.sampled.items()
        }
        seen = self.outage_estimate(snr_db)
        total = seen[END_TO_END]
        squares = [(self._in_series(seen | {name: ends[name]}) - total) ** 2 for name in ends]
        below, above = np.sqrt(np.sum(squares, axis=0))
        return ends | {END_TO_END: np.clip([total - below, total + above], 0.0, 1.0)}

    def _in_series(self, outage: ByHop) -> Floats:
        """Return 1 − Π(1 − outage) over all hops (eq. 30)."""
        total, *others = (outage[name] for name in self._links)
        for each in others:
            total = total + each * (1 - total)  # this form keeps its precision near zero
        return total

    def capacity(self, snr_db: ByHop) -> ByHop:
        """Return each hop's capacity, and the least of them end to end (eq. 29)."""
        capacity = {name: self.hop_capacity(name, snr_db[name]) for name in self.hops}
        return capacity | {END_TO_END: reduce(np.minimum, capacity.values())}

    def end_to_end_capacity(self, snr_db: ByHop) -> Floats:
        """Return that least capacity alone. Of hops with the same antennas, the weaker has it."""
        alike: dict[Loss, list[str]] = {}
        for name, hop in self.hops.items():
            alike.setdefault(hop.loss, []).append(name)
        capacities = (
            self.hop_capacity(names[0], reduce(np.minimum, map(snr_db.__getitem__, names)))
            for names in alike.values()
        )
        return reduce(np.minimum, capacities)

    def hop_capacity(self, name: str, snr_db: Floats) -> Floats:
        """Return one hop's capacity at these aligned SNRs."""
        return self.hops[name].loss.capacity(snr_db)

    def limiting_by_outage(self, outage: ByHop, snr_db: ByHop) -> tuple[str, ...]:
        """Return the hop with the highest outage; among equals, the one with least margin."""
        stacked = np.array([outage[name] for name in self.hops])
        margin_db = np.array(
            [snr_db[name] - hop.required_snr_db for name, hop in self.hops.items()]
        )
        highest = stacked >= stacked.max(axis=0) * (1 - OUTAGE_TIE)
        return self._name_of_least(np.where(highest, margin_db, np.inf))

    def curves(self, lengths_km: ByHop) -> Curves:
        """Return all results at a row of hop lengths, at the design height."""
        row = np.zeros(lengths_km["uplink"].shape)
        length_km = {name: lengths_km[name] + row for name in self.hops}
        snr_db = self.aligned_snr_db(length_km, self.scenario.path.uav_height_km)
        outage, capacity = self.outage(snr_db), self.capacity(snr_db)
        seen = self.outage_estimate(snr_db) if self.sampled else outage
        # Capacities tie at 0 and at a modem's top rate, and then the weaker signal decides.
        stacked = np.array([capacity[name] for name in self.hops])
        ranking = np.where(stacked == stacked.min(axis=0), [*snr_db.values()], np.inf)
        return Curves(
            length_km=length_km,
            aligned_snr_db=snr_db,
            outage=outage,
            capacity=capacity,
            outage_limit=self.limiting_by_outage(seen, snr_db),
            capacity_limit=self._name_of_least(ranking),
            outage_interval=self.outage_interval(snr_db),
        )

    def margin_db(self, snr_db: ByHop) -> float:
        """Return the loss that all hops may take together before outage reaches the target."""
        target = self.scenario.radio.outage_target
        radio_links = self.scenario.path.relays + 1
        threshold_db = self._threshold_db
        # The answer lies between one hop using the whole target and each using an equal share.
        low_db, high_db = (
            min(
                float(snr_db[name].min()) - threshold_db - hop.loss.exceeded_db(share)
                for name, hop in self.hops.items()
            )
            for share in (target / radio_links, target)
        )
        # Only the angles that miss the target at the upper bound can set the margin.
        outage = self.outage_estimate({name: snr - high_db for name, snr in snr_db.items()})
        deciding = outage[END_TO_END] >= min(target, outage[END_TO_END].max())
        for _ in range(3):
            snr_db = {name: snr[deciding] if snr.ndim else snr for name, snr in snr_db.items()}
            extra_db = low_db + (high_db - low_db) * MARGIN_STEPS
            faded = {name: snr - extra_db[:, None] for name, snr in snr_db.items()}
            misses = self.outage_estimate(faded)[END_TO_END] >= target
            met = extra_db.size - int(misses.any(axis=1).sum())
            low_db = extra_db[max(met - 1, 0)]
            if met == extra_db.size:
                break
            high_db, deciding = extra_db[met], misses[met]
        return float(low_db + high_db) / 2

    def share_above(self, snr_db: ByHop, threshold_db: float) -> Floats:
        """Return the share of the time for which every hop's SNR is at least this."""
        below = {
            name: hop.loss.outage(snr_db[name] - threshold_db) for name, hop in self.hops.items()
        }
        return 1 - self._in_series(below)

    def unbuffered_capacity(self, snr_db: ByHop) -> Floats:
        """Return the mean rate at the lowest of the hops' SNRs (eq. 15)."""
        if isinstance(rate := self.scenario.radio.rate, Ladder):
            return rate.mean(lambda threshold_db: self.share_above(snr_db, threshold_db))
        best_db = np.min([snr_db[name] - hop.loss.min_db for name, hop in self.hops.items()], 0)
        # Levels far below both 0 dB and the best case add nothing.
        count = int(UNBUFFERED_DEPTHS_DB.searchsorted(max(best_db.max(), 0) + NEGLIGIBLE_DB))
        # Single precision is quicker, and enough for a figure shown to two decimals.
        add = partial(np.add.outer, dtype=np.float32)
        level_db = add(best_db, -UNBUFFERED_DEPTHS_DB[: count + 1])
        between_db = midpoints(UNBUFFERED_DEPTHS_DB[: count + 1])
        reached = {
            name: 1 - hop.loss.outage(add(snr_db[name] - best_db, between_db))
            for name, hop in self.hops.items()
        }
        by_all = reduce(np.multiply, (reached[name] for name in self._links))
        efficiency = rate.spectral_efficiency(level_db)
        return np.asarray(np.vecdot(by_all, efficiency[:, :-1] - efficiency[:, 1:]), np.float64)

    def _name_of_least(self, stacked: Floats) -> tuple[str, ...]:
        return tuple(np.array([*self.hops], object)[stacked.argmin(axis=0)].tolist())
