"""Writes the table of ITU-R values that the core reads in place of importing itur."""

import numpy as np

from backhaul_core.physics import itu
from backhaul_core.physics.itu_table import COLUMNS, TABLE, TABLE_VAPOUR_G_M3, UPPER_HEIGHT_KM
from backhaul_core.typing import Floats

FREQUENCIES_GHZ: Floats = np.concatenate(
    [np.arange(10, 100) / 10, np.arange(20, 260) / 2, np.arange(130.0, 351)]
)
TITLE = "# ITU-R P.838-3 and P.676-12 (dB/km at 20 C and 1013.25 hPa), computed by itur"


def itu_table() -> Floats:
    """Return the rows."""
    rain = [itu.rain_coefficients(frequency_ghz) for frequency_ghz in FREQUENCIES_GHZ.tolist()]
    gases = [
        itu.gas_db_per_km(
            FREQUENCIES_GHZ, *itu.air_at(20, 1013.25, TABLE_VAPOUR_G_M3, km), part=part
        )
        for part in ("0", "w")
        for km in (0.0, UPPER_HEIGHT_KM)
    ]
    return np.column_stack([FREQUENCIES_GHZ, rain, *gases])


if __name__ == "__main__":
    header = f"{TITLE}\n{','.join(COLUMNS)}"
    np.savetxt(
        TABLE, itu_table(), ["%g", *["%.6g"] * 4, *["%.3g"] * 4], ",", header=header, comments=""
    )
