"""The curves of the Explore page as one table."""

import csv
import io

from backhaul_core.analysis.chain import Curves
from backhaul_core.analysis.sweeps import LengthSweep, OrbitSweep
from backhaul_core.typing import Floats


def curves_csv(orbit: OrbitSweep, length: LengthSweep) -> str:
    """Return both sweeps under one header. The `sweep` column tells them apart."""
    text = io.StringIO()
    writer = csv.writer(text)
    names = list(_columns(orbit.curves))
    writer.writerow(
        ["sweep", "orbit_angle_deg", *names, "limiting_hop_outage", "limiting_hop_capacity"]
    )
    for sweep, angles, curves in (
        ("orbit_angle", [f"{angle:g}" for angle in orbit.angle_deg], orbit.curves),
        ("uplink_length", [""] * length.uplink_length_km.size, length.curves),
    ):
        columns = _columns(curves).values()
        for row, angle in enumerate(angles):
            numbers = [f"{column[row]:.6g}" for column in columns]
            limits = curves.outage_limit[row], curves.capacity_limit[row]
            writer.writerow([sweep, angle, *numbers, *limits])
    return text.getvalue()


def _columns(curves: Curves) -> dict[str, Floats]:
    quantities = {
        "length_km": curves.length_km,
        "aligned_snr_db": curves.aligned_snr_db,
        "outage": curves.outage,
        "capacity_bit_s_hz": curves.capacity,
    }
    if curves.outage_interval is not None:
        for row, end in enumerate(("low", "high")):
            by_hop = {hop: ends[row] for hop, ends in curves.outage_interval.items()}
            quantities[f"outage_{end}_95"] = by_hop
    return {
        f"{hop}_{quantity}": values
        for quantity, by_hop in quantities.items()
        for hop, values in by_hop.items()
    }
