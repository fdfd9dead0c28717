"""The least attenuation that a hop meets over a range of UAV heights."""

import numpy as np

from backhaul_core.arrays import Floats
from backhaul_core.budget import Budget
from backhaul_core.extremes import Extremes


class LeastAir:
    """Cloud and rain come in layers, so higher is not always clearer."""

    def __init__(self, budget: Budget, heights_km: Floats) -> None:
        self._budget = budget
        dry = budget.gas_db_per_km(heights_km) + budget.cloud_db_per_km(heights_km)
        self._dry = Extremes(heights_km, dry, np.minimum)
        self._wet_share = Extremes(heights_km, budget.wet_share(heights_km), np.minimum)

    def db_per_km(
        self, height_km: tuple[Floats, Floats], length_km: tuple[Floats, Floats]
    ) -> Floats:
        """Return a row for each range of heights. Rain takes the kinder end of the slopes."""
        budget, dry = self._budget, self._dry.between(*height_km)[:, None]
        if not budget.rain_mm_h:
            return dry
        slopes: list[Floats] = [np.zeros(())]
        if (site_km := budget.site_height_km) is not None:
            least_km = np.clip(site_km, *height_km) - site_km
            most_km = np.maximum(height_km[1] - site_km, site_km - height_km[0])
            slopes = [least_km[:, None] / length_km[1], most_km[:, None] / length_km[0]]
        flattest, steepest = (
            budget.rain_law.db_per_km(budget.rain_mm_h, slopes[end]) for end in (0, -1)
        )
        wet_share = self._wet_share.between(*height_km)[:, None]
        return np.asarray(dry + wet_share * np.minimum(flattest, steepest))
