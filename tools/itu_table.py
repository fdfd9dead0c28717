"""Writes the table of ITU-R values that the core reads in place of importing itur."""

import numpy as np

from backhaul_core.physics import itu
from backhaul_core.physics.itu_table import COLUMNS, HEIGHTS_KM, TABLE, TABLE_AIR, VAPOURS_G_M3
from backhaul_core.typing import Floats

FREQUENCIES_GHZ: Floats = np.concatenate(
    [np.arange(10, 100) / 10, np.arange(20, 260) / 2, np.arange(130.0, 351)]
)
TITLE = "# ITU-R P.838-3 and P.676-12 (dB/km at 20 C and 1013.25 hPa), computed by itur"


def itu_table() -> Floats:
    """Return the rows."""
    rain = [itu.rain_coefficients(frequency_ghz) for frequency_ghz in FREQUENCIES_GHZ.tolist()]
    gases = [
        itu.gas_db_per_km(FREQUENCIES_GHZ, *itu.air_at(*TABLE_AIR, vapour_g_m3, km))
        for vapour_g_m3 in VAPOURS_G_M3
        for km in HEIGHTS_KM.tolist()
    ]
    return np.column_stack([FREQUENCIES_GHZ, rain, *gases])


if __name__ == "__main__":
    header = f"{TITLE}\n{','.join(COLUMNS)}"
    formats = ["%g", *["%.6g"] * 4, *["%.4g"] * (len(COLUMNS) - 5)]
    np.savetxt(TABLE, itu_table(), formats, ",", header=header, comments="")
