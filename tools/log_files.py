"""Writes flight logs in each format, for tests and benchmarks. Each also holds a position."""

import struct
from collections.abc import Callable, Collection

import numpy as np
from pymavlink.dialects.v10 import common as mavlink_1
from pymavlink.dialects.v20 import common as mavlink_2

from backhaul_core.typing import Floats

LATITUDE_E7, LONGITUDE_E7 = 473_977_421, 85_455_939
BOOT_S = 100
SWAY_HZ = 0.5


def swaying(seconds: float, rate_hz: float = 20, amplitude_deg: float = 3) -> Floats:
    """Return rows of time, roll, pitch and yaw: a sinusoidal roll, flying north-east."""
    time_s = np.arange(round(seconds * rate_hz) + 1) / rate_hz
    roll_deg = amplitude_deg * np.sin(2 * np.pi * SWAY_HZ * time_s)
    return np.column_stack([time_s, roll_deg, 0 * time_s, 0 * time_s + 45])


def csv_log(rows: Floats) -> bytes:
    """Return a table in seconds and degrees."""
    place = f"{LATITUDE_E7 / 1e7},{LONGITUDE_E7 / 1e7}"
    lines = (f"{t + BOOT_S:.3f},{r:.4f},{p:.4f},{y:.4f},{place}\n" for t, r, p, y in rows.tolist())
    return "".join(["time_s,roll_deg,pitch_deg,yaw_deg,lat,lon\n", *lines]).encode()


def quaternions(rows: Floats) -> Floats:
    """Return (w, x, y, z) of yaw, then pitch, then roll."""
    half = np.radians(rows[:, 1:].T) / 2
    (cr, cp, cy), (sr, sp, sy) = np.cos(half), np.sin(half)
    w, x = cr * cp * cy + sr * sp * sy, sr * cp * cy - cr * sp * sy
    return np.column_stack([w, x, cr * sp * cy + sr * cp * sy, cr * cp * sy - sr * sp * cy])


def ulog(rows: Floats, take_off_s: float = 0, resets: Collection[int] = ()) -> bytes:
    """Return a PX4 log. `resets` are the samples at which the estimator's counter rises."""

    def message(kind: bytes, payload: bytes) -> bytes:
        return struct.pack("<Hc", len(payload), kind) + payload

    topics = {
        b"vehicle_attitude": b"float[4] q;uint8_t quat_reset_counter;",
        b"vehicle_land_detected": b"bool landed;",
        b"vehicle_gps_position": b"int32_t lat;int32_t lon;",
    }
    parts = [b"ULog\x01\x125\x01" + bytes(8)]
    parts += [message(b"F", b"%s:uint64_t timestamp;%s" % each) for each in topics.items()]
    parts += [message(b"A", struct.pack("<BH", 0, n) + name) for n, name in enumerate(topics)]
    counter = 0
    for index, (time_s, q) in enumerate(zip(rows[:, 0], quaternions(rows).tolist(), strict=True)):
        time_us, counter = _microseconds(time_s), counter + (index in resets)
        parts += [
            message(b"D", struct.pack("<HQii", 2, time_us, LATITUDE_E7, LONGITUDE_E7)),
            message(b"D", struct.pack("<HQ?", 1, time_us, time_s < take_off_s)),
            message(b"D", struct.pack("<HQ4fB", 0, time_us, *q, counter)),
        ]
    return b"".join(parts)


def dataflash(rows: Floats, take_off_s: float = 0) -> bytes:
    """Return an ArduPilot log, with its angles in hundredths of a degree."""

    def message(kind: int, layout: str, *values: object) -> bytes:
        return struct.pack(f"<2sB{layout}", b"\xa3\x95", kind, *values)

    formats = (
        (128, 89, b"FMT", b"BBnNZ", b"Type,Length,Name,Format,Columns"),
        (1, 17, b"ATT", b"QccC", b"TimeUS,Roll,Pitch,Yaw"),
        (2, 12, b"STAT", b"QB", b"TimeUS,isFlying"),
        (3, 19, b"POS", b"QLL", b"TimeUS,Lat,Lng"),
    )
    parts = [message(128, "BB4s16s64s", *each) for each in formats]
    for time_s, roll, pitch, yaw in rows.tolist():
        time_us = _microseconds(time_s)
        angles = round(100 * roll), round(100 * pitch), round(100 * yaw) % 36_000
        parts += [
            message(3, "Qii", time_us, LATITUDE_E7, LONGITUDE_E7),
            message(2, "QB", time_us, time_s >= take_off_s),
            message(1, "QhhH", time_us, *angles),
        ]
    return b"".join(parts)


def tlog(rows: Floats, take_off_s: float = 0, system: int = 1, version: int = 2) -> bytes:
    """Return a ground station's record of MAVLink packets."""
    link, parts = (mavlink_1, mavlink_2)[version - 1].MAVLink(None, system, 1), []
    for time_s, *angles_deg in rows.tolist():
        time_ms, stamp = _microseconds(time_s) // 1000, 1_700_000_000_000_000 + round(time_s * 1e6)
        messages = (
            link.global_position_int_encode(time_ms, LATITUDE_E7, LONGITUDE_E7, 0, 0, 0, 0, 0, 0),
            link.extended_sys_state_encode(0, 1 if time_s < take_off_s else 2),
            link.attitude_encode(time_ms, *np.radians(angles_deg), 0, 0, 0),
        )
        parts += [stamp.to_bytes(8) + each.pack(link) for each in messages]
    return b"".join(parts)


def _microseconds(time_s: float) -> int:
    return round((time_s + BOOT_S) * 1e6)


WRITERS: dict[str, Callable[..., bytes]] = {
    "ulg": ulog,
    "bin": dataflash,
    "tlog": tlog,
    "csv": csv_log,
}
