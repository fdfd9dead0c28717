"""A ground station's `.tlog`: MAVLink packets, each after 8 bytes of time."""

import math
import re
from collections import defaultdict
from typing import IO

from backhaul_core.readers.logs.frames import wanted_frames
from backhaul_core.readers.logs.recording import DAMAGED, Recording

STAMP_BYTES = 8
VERSION_1, VERSION_2 = 0xFE, 0xFD
SIGNATURE_BYTES = 13
START = re.compile(rb"\x00.{7}[\xfd\xfe]", re.DOTALL)  # microseconds since 1970 fill seven bytes
HEARTBEAT, ATTITUDE, EXTENDED_SYS_STATE = _WANTED = 0, 30, 245

Sender = tuple[int, int]


def read_tlog(file: IO[bytes]) -> Recording:
    """Return the attitude of the system that sent most, on that system's own clock."""
    from pymavlink.dialects.v20 import common as mavlink

    decoder, cautions = mavlink.MAVLink(None), list[str]()
    recordings: dict[Sender, Recording] = defaultdict(Recording)
    heartbeats: dict[Sender, dict[int, bool]] = defaultdict(dict)
    has_bad_packet = False
    for frame in wanted_frames(file, _measure, START, cautions):
        try:
            message = decoder.decode(bytearray(frame[STAMP_BYTES:]))
        except mavlink.MAVError:
            has_bad_packet = True
            continue
        sender = message.get_srcSystem(), message.get_srcComponent()
        recording, kind = recordings[sender], message.get_msgId()
        if kind == ATTITUDE:
            angles_deg = map(math.degrees, (message.roll, message.pitch, message.yaw))
            recording.add(message.time_boot_ms / 1000, *angles_deg)
        elif kind == HEARTBEAT:
            is_armed = bool(message.base_mode & mavlink.MAV_MODE_FLAG_SAFETY_ARMED)
            is_waiting = message.system_status == mavlink.MAV_STATE_STANDBY
            heartbeats[sender][recording.count] = is_armed and not is_waiting
        elif message.landed_state != mavlink.MAV_LANDED_STATE_UNDEFINED:
            is_landed = message.landed_state == mavlink.MAV_LANDED_STATE_ON_GROUND
            recording.airborne[recording.count] = not is_landed

    senders = [sender for sender, each in recordings.items() if each.count]
    # A gimbal may report its own attitude, and more often than the autopilot does.
    autopilots = [each for each in senders if each[1] == mavlink.MAV_COMP_ID_AUTOPILOT1]
    sender = max(autopilots or senders, key=lambda each: recordings[each].count, default=(0, 0))
    recording = recordings[sender]
    recording.airborne = recording.airborne or heartbeats[sender]
    recording.cautions = list(dict.fromkeys([DAMAGED] * has_bad_packet + cautions))
    if len(systems := sorted({system for system, _ in senders})) > 1:
        recording.cautions.append(
            f"The log holds {len(systems)} aircraft. This is MAVLink system {sender[0]}, which "
            "sent the most attitudes."
        )
    return recording


def _measure(data: bytes, at: int) -> tuple[int, bool]:
    packet = at + STAMP_BYTES
    version, payload_bytes = data[packet], data[packet + 1]
    if data[at] == 0 and version == VERSION_1:
        return STAMP_BYTES + payload_bytes + 8, data[packet + 5] in _WANTED
    if data[at] == 0 and version == VERSION_2:
        length = STAMP_BYTES + payload_bytes + 12 + SIGNATURE_BYTES * (data[packet + 2] & 1)
        return length, int.from_bytes(data[packet + 7 : packet + 10], "little") in _WANTED
    return 0, False
