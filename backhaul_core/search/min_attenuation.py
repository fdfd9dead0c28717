"""The least attenuation that a hop meets over a range of UAV heights."""

import numpy as np

from backhaul_core.analysis.link_budget import LinkBudget
from backhaul_core.physics.numerics import RangeExtrema, clipped
from backhaul_core.typing import Floats, Ints


class MinAttenuation:
    """Cloud and rain come in layers, so higher is not always clearer."""

    def __init__(self, budget: LinkBudget, heights_km: Floats) -> None:
        self._budget = budget
        dry = budget.gas_db_per_km(heights_km) + budget.cloud_db_per_km(heights_km)
        self._dry = RangeExtrema(heights_km, dry, np.minimum)
        self._rain_fraction = RangeExtrema(heights_km, budget.rain_fraction(heights_km), np.minimum)

    def db_per_km(self, heights: tuple[Ints, Ints], length_km: tuple[Floats, Floats]) -> Floats:
        """Return a row for each range of height indices. Rain takes its most favourable slope."""
        budget, dry = self._budget, self._dry.over(*heights)[:, None]
        if not budget.rain_mm_h:
            return dry
        slopes: list[Floats] = [np.zeros(())]
        if budget.ground_hop:
            height_km = self._dry.places[heights[0]], self._dry.places[heights[1]]
            site_km = budget.ground_hop.site_height_km
            min_km = clipped(site_km, *height_km) - site_km
            max_km = np.maximum(height_km[1] - site_km, site_km - height_km[0])
            slopes = [min_km[:, None] / length_km[1], max_km[:, None] / length_km[0]]
        flattest, steepest = (
            budget.rain_law.db_per_km(budget.rain_mm_h, slopes[end]) for end in (0, -1)
        )
        rain_fraction = self._rain_fraction.over(*heights)[:, None]
        return np.asarray(dry + rain_fraction * np.minimum(flattest, steepest))
