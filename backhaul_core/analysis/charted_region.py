"""The feasible region, only as complete and as precise as Explore's chart needs."""

from dataclasses import fields
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from backhaul_core.analysis.chain import Budgets, ByHop, Chain, Curves
from backhaul_core.analysis.checks import (
    LinkFigures,
    capacity_figures,
    orbit_figures,
    outage_with_margins,
)
from backhaul_core.analysis.region import (
    REGION_ANGLE_DEG,
    FeasibleRegion,
    TabulatedChain,
    default_centres_km,
    default_heights_km,
    with_checks,
)
from backhaul_core.physics.geometry import Geometry
from backhaul_core.typing import Floats, Ints

BORDER_CELLS = 2
PRECISION: type = np.float32


def charted_region(chain: Chain, orbit: Curves) -> FeasibleRegion:
    """Return as much of the default `feasible_region` as its chart needs.

    Single precision moves SNRs by less than 0.001 dB. The worst outage, from 7 angles, is within
    about 1%. Capacity and rate are left at 0 away from the cells that meet the outage target. The
    design's own cell still agrees with `evaluate`.
    """
    axes_km = default_centres_km(chain.scenario), default_heights_km(chain.scenario)
    link = _charted_figures(TabulatedChain(chain), *axes_km)
    return with_checks(chain.scenario, link, orbit_figures(chain, orbit), *axes_km)


def _charted_figures(chain: TabulatedChain, centre_km: Floats, height_km: Floats) -> LinkFigures:
    cells = _Cells(chain.geometry, tuple(centre_km.tolist()), tuple(height_km.tolist()))
    isotropic_db = _isotropic_snr_db(chain.budgets, cells)
    length_km, column_km = _lengths_km(cells)

    def snr_db(*part: slice) -> ByHop:
        return {
            name: _part_of(isotropic_db[name], part) + (hop.tx_gain_dbi + hop.rx_gain_dbi)
            for name, hop in chain.hops.items()
        }

    # Outage peaks at or near an end of the orbit, so every second angle is enough.
    thinned = np.s_[::2, :, :]
    length_km = {name: _part_of(each, thinned) for name, each in length_km.items()}
    thinned_db = snr_db(*thinned)
    outage = chain.worst_outage(thinned_db)
    grids = np.zeros((len(fields(LinkFigures)), *outage.shape))
    grids[:2] = outage, outage_with_margins(chain, length_km, column_km, thinned_db, outage)
    if (is_met := outage < chain.scenario.radio.outage_target).any():
        box = slice(None), *map(_span_round, is_met.nonzero())
        grids[2:][box] = capacity_figures(chain, chain.end_to_end_capacity(snr_db(*box)))
    return LinkFigures(*grids)


def _part_of(values: Floats, part: tuple[slice, ...]) -> Floats:
    """Slice by angle, height and centre. A crosslink's values vary with height at most."""
    return values[part] if values.ndim == 3 else values[part[1]] if values.ndim else values


def _span_round(places: Ints) -> slice:
    """The chart's border runs between cells, so the cells beside it show as well."""
    return slice(max(places.min() - BORDER_CELLS, 0), places.max() + BORDER_CELLS + 1)


class _Cells(NamedTuple):
    geometry: Geometry
    centres_km: tuple[float, ...]
    heights_km: tuple[float, ...]


@lru_cache(maxsize=2)  # the antennas' sliders leave it as it is
def _isotropic_snr_db(budgets: Budgets, cells: _Cells) -> ByHop:
    length_km, height_km = _lengths_km(cells)
    return {
        name: hop.isotropic_snr_db(
            length_km[name], hop.attenuation_db_per_km(length_km[name], height_km)
        )
        for name, hop in budgets
    }


@lru_cache(maxsize=2)  # the radio's and the antennas' sliders leave these as they are
def _lengths_km(cells: _Cells) -> tuple[ByHop, Floats]:
    """Return the hops' lengths by angle, height and centre, and the heights as a column."""
    centre_km: Floats = np.array(cells.centres_km, PRECISION)
    height_km: Floats = np.array(cells.heights_km, PRECISION)[:, None]
    angle_deg: Floats = REGION_ANGLE_DEG.astype(PRECISION)
    return cells.geometry.orbit_lengths_km(centre_km, angle_deg, height_km), height_km
