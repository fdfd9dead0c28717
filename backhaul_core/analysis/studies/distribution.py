"""A hop's SNR as a distribution: the exact one beside the paper's Dirac weights."""

from dataclasses import dataclass, replace

import numpy as np

from backhaul_core.physics.antenna import PlanarArray
from backhaul_core.physics.numerics import midpoints, round_step
from backhaul_core.pointing import closed_forms, exact
from backhaul_core.pointing.histogram import Histogram
from backhaul_core.pointing.hop import HopRadios
from backhaul_core.pointing.method import SECTORS, Method
from backhaul_core.typing import Floats

MAX_BINS = 60
BELOW_THRESHOLD_DB = 15.0
MIN_SPAN_DB, MAX_SPAN_DB = 20.0, 120.0


@dataclass(frozen=True)
class SnrDistribution:
    """Probabilities in bins of `bin_db`. A bin's Dirac weights are summed at their mean SNR."""

    bin_db: float
    snr_db: Floats
    probability: Floats
    dirac_snr_db: Floats
    dirac_weight: Floats


def snr_distribution(
    hop: HopRadios, aligned_snr_db: float, threshold_db: float, settings: Method
) -> SnrDistribution:
    """Return the distribution from the aligned SNR down to well below the threshold."""
    loss = exact.hop_loss(*hop)
    deepest_db = max(aligned_snr_db - threshold_db, loss.min_db) + BELOW_THRESHOLD_DB
    span_db = min(max(deepest_db, MIN_SPAN_DB), MAX_SPAN_DB)
    bin_db = round_step(span_db / MAX_BINS)
    edges_db = np.arange(0.0, span_db + bin_db, bin_db)
    beyond = np.append(1.0, loss.outage(edges_db[1:]))

    method = replace(settings, name=SECTORS)
    rings = Histogram(0.0, 1.0, np.zeros(1))  # the closed form is for arrays only
    if all(isinstance(antenna.pattern, PlanarArray) for antenna in (hop.tx, hop.rx)):
        rings = closed_forms.antenna_loss(hop.tx, method).plus(
            closed_forms.antenna_loss(hop.rx, method)
        )
    ring_db = np.maximum(rings.start_db + rings.step_db * np.arange(rings.mass.size), 0.0)
    weight, moment = (
        np.histogram(ring_db, edges_db, weights=weights)[0]
        for weights in (rings.mass, rings.mass * ring_db)
    )
    filled = weight > 1e-14  # above the convolution's rounding noise
    return SnrDistribution(
        bin_db=bin_db,
        snr_db=aligned_snr_db - midpoints(edges_db),
        probability=-np.diff(beyond),
        dirac_snr_db=aligned_snr_db - moment[filled] / weight[filled],
        dirac_weight=weight[filled],
    )
