"""Values from itur that every verdict needs, kept in a file so that it need not be imported.

`make docs` writes the file, and a test holds it to itur.
"""

from functools import lru_cache
from pathlib import Path

import numpy as np

from backhaul_core.typing import Floats

TABLE = Path(__file__).with_name("itu_table.csv")
TABLE_AIR = (20.0, 1013.25)  # °C and hPa at sea level: the scenario's defaults
VAPOURS_G_M3 = (0.0, 7.5, 25.0)
HEIGHTS_KM = np.array([-0.5, 1, 2.5, 4, 5.5, 7, 9, 11, 14, 17, 21, 25])
LINES_GHZ = ((19, 25), (48, 69.5), (112, 126), (175, 192), (315, 335))
"""Round these absorption lines the rows are too far apart to interpolate."""
_PARABOLA_WEIGHTS = np.linalg.inv(np.vander(VAPOURS_G_M3)).T
COLUMNS = (
    *("frequency_ghz", "k_h", "alpha_h", "k_v", "alpha_v"),
    *(f"gas_{vapour:g}g_{km:g}km" for vapour in VAPOURS_G_M3 for km in HEIGHTS_KM),
)


def rain_coefficients(frequency_ghz: float) -> Floats:
    """Return P.838's k_H, α_H, k_V and α_V."""
    return _row(frequency_ghz)[1:5]


def gas_db_per_km(frequency_ghz: float, vapour_g_m3: float) -> Floats | None:
    """Return P.676 in `TABLE_AIR` at each of `HEIGHTS_KM`, or None where the table cannot tell."""
    is_row = np.abs(_table()[0] - np.log(frequency_ghz)).min() < 1e-9
    near_line = any(low < frequency_ghz < high for low, high in LINES_GHZ)
    if vapour_g_m3 > VAPOURS_G_M3[-1] or (near_line and not is_row):
        return None
    by_vapour = _row(frequency_ghz)[5:].reshape(len(VAPOURS_G_M3), -1)
    return np.asarray(_PARABOLA_WEIGHTS @ [vapour_g_m3**2, vapour_g_m3, 1] @ by_vapour)


@lru_cache(maxsize=8)
def _row(frequency_ghz: float) -> Floats:
    log_ghz, lines = _table()
    place = float(np.interp(np.log(frequency_ghz), log_ghz, np.arange(len(lines))))
    below = min(int(place), len(lines) - 2)
    low, high = np.log([[*map(float, line.split(","))] for line in lines[below : below + 2]])
    return np.asarray(np.exp(low + (place - below) * (high - low)))


@lru_cache(maxsize=1)
def _table() -> tuple[Floats, list[str]]:
    """Return the logarithms of the frequencies, and the lines, which are parsed when needed."""
    lines = TABLE.read_text(encoding="utf-8").splitlines()[2:]
    return np.log([float(line.partition(",")[0]) for line in lines]), lines
