"""The minimum altitude that any position of the orbits within some ranges could need."""

from functools import lru_cache
from itertools import pairwise

import numpy as np

from backhaul_core.analysis.min_altitude import clearance_of
from backhaul_core.physics.numerics import RangeExtrema
from backhaul_core.scenario import Scenario
from backhaul_core.terrain.clearance import Clearance, Span
from backhaul_core.typing import Floats


class MinAltitudes:
    """Over terrain, what each possible orbit centre needs is worked out once."""

    def __init__(self, scenario: Scenario, centres_km: Floats, spacings_km: Floats) -> None:
        self._path, self._geometry = scenario.path, scenario.geometry
        self._clearance = clearance_of(scenario)
        if self._clearance is None:
            return
        # Where both lengths are free, every later centre lies on the first one's grid.
        places_km = centres_km
        if 1 in (centres_km.size, spacings_km.size):
            steps_km = np.outer(np.arange(self._path.relays), spacings_km)
            places_km = np.unique(np.round(np.add.outer(steps_km, centres_km), 9))
            places_km = places_km[places_km <= self._path.distance_km + 1e-9]
        self._needs = _needs(self._clearance, places_km.tobytes())

    def lower_bound_km(self, centre_km: Span, spacing_km: Span) -> Floats:
        """Return a lower bound for each pair of ranges."""
        path = self._path
        orbits_km = [
            (centre_km[0] + later * spacing_km[0], centre_km[1] + later * spacing_km[1])
            for later in range(path.relays)
        ]
        last_leg_km = np.maximum(path.distance_km - orbits_km[-1][1], 0.0)
        needs_km = [
            self._geometry.uplink.min_altitude_km(centre_km[0]),
            self._geometry.downlink.min_altitude_km(last_leg_km),
        ]
        if self._clearance is None and path.relays > 1:
            needs_km.append(np.asarray(self._geometry.crosslink_bulge_km(spacing_km[0])))
        if self._clearance is not None:
            orbits_km = [(np.round(low, 9), np.round(high, 9)) for low, high in orbits_km]
            needs_km.append(self._needs["source"].between(*orbits_km[0]))
            needs_km.append(self._needs["destination"].between(*orbits_km[-1]))
            needs_km += [self._needs["orbit"].between(*orbit_km) for orbit_km in orbits_km]
            needs_km += [
                self._clearance.crosslink_km(near, far, spacing_km[0])
                for near, far in pairwise(orbits_km)
            ]
        return np.asarray(np.max(needs_km, axis=0))


@lru_cache(maxsize=2)
def _needs(clearance: Clearance, places: bytes) -> dict[str, RangeExtrema]:
    """The searches for each number of relays all ask for the same orbit centres."""
    places_km = np.frombuffer(places)
    needs_km = {end: clearance.sight_km(end, places_km) for end in ("source", "destination")}
    needs_km["orbit"] = clearance.orbit_km(places_km)
    return {
        cause: RangeExtrema(places_km, np.maximum(km, -1e3), np.minimum)
        for cause, km in needs_km.items()
    }
