"""Values from itur that every verdict needs, kept in a file so that it need not be imported.

`make docs` writes the file, and a test holds it to itur.
"""

from functools import lru_cache
from pathlib import Path

import numpy as np

from backhaul_core.typing import Floats

TABLE = Path(__file__).with_name("itu_table.csv")
UPPER_HEIGHT_KM = 3.0
TABLE_VAPOUR_G_M3 = 7.5
COLUMNS = (
    *("frequency_ghz", "k_h", "alpha_h", "k_v", "alpha_v"),
    *("oxygen_0km", "oxygen_3km", "vapour_0km", "vapour_3km"),
)


def rain_coefficients(frequency_ghz: float) -> Floats:
    """Return P.838's k_H, α_H, k_V and α_V."""
    return _row(frequency_ghz)[1:5]


def standard_gases_db_per_km(frequency_ghz: float) -> Floats:
    """Return P.676 in the default air: rows of oxygen and vapour, at 0 and at 3 km."""
    return _row(frequency_ghz)[5:].reshape(2, 2)


def _row(frequency_ghz: float) -> Floats:
    logs = _logs()
    place = float(np.interp(np.log(frequency_ghz), logs[:, 0], np.arange(len(logs))))
    below = min(int(place), len(logs) - 2)
    return np.asarray(np.exp(logs[below] + (place - below) * (logs[below + 1] - logs[below])))


@lru_cache(maxsize=1)
def _logs() -> Floats:
    return np.log(np.loadtxt(TABLE, delimiter=",", skiprows=2))
