"""PX4's `.ulg`: `vehicle_attitude`, as quaternions."""

import io
import struct
from contextlib import redirect_stdout
from typing import IO

import numpy as np

from backhaul_core.errors import ScenarioError
from backhaul_core.readers.logs.recording import (
    CUT_OFF,
    DAMAGED,
    Recording,
    quaternion_angles_deg,
)

MAGIC = b"ULog\x01\x125"
ATTITUDE, LANDING = "vehicle_attitude", "vehicle_land_detected"
QUATERNION = [f"q[{index}]" for index in range(4)]
MESSAGE_HEADER_BYTES = 3
_PARSER_ERRORS = (struct.error, LookupError, TypeError, ValueError, OverflowError, RecursionError)


class _Watched:
    """A file that notes whether it ended inside a message, which pyulog does not report."""

    def __init__(self, file: IO[bytes]) -> None:
        self._read, self._seek, self.tell = file.read, file.seek, file.tell
        self.is_cut_off, self._missing_bytes = False, 0

    def read(self, size: int) -> bytes:
        data = self._read(size)
        self._missing_bytes = size - len(data)
        if self._missing_bytes:
            self.is_cut_off = bool(data) or size != MESSAGE_HEADER_BYTES
        return data

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        # pyulog steps back by what it asked for. After a short read it would then loop for ever.
        offset += self._missing_bytes * (whence == io.SEEK_CUR)
        self._missing_bytes = 0
        return self._seek(offset, whence)

    def close(self) -> None:
        """The file is its owner's to close."""


def read_ulog(file: IO[bytes]) -> Recording:
    """Return the attitude, with the estimator's resets and whether the aircraft had landed."""
    from pyulog import ULog
    from pyulog.exceptions import ULogException

    watched, recording = _Watched(file), Recording()
    try:
        with redirect_stdout(io.StringIO()):  # it prints its warnings
            log = ULog(watched, [ATTITUDE, LANDING])
    except (ULogException, *_PARSER_ERRORS):
        raise ScenarioError(
            "is a ULog that cannot be read: its header is damaged, cut off or of a newer kind"
        ) from None
    recording.cautions = [DAMAGED] * log.file_corruption + [CUT_OFF] * watched.is_cut_off
    topics = {each.name: each.data for each in reversed(log.data_list)}
    attitude, landing = topics.get(ATTITUDE, {}), topics.get(LANDING, {})
    if not {"timestamp", *QUATERNION} <= attitude.keys():
        return recording
    with np.errstate(invalid="ignore"):  # damaged bytes can be a signalling NaN
        quaternions = np.column_stack([attitude[name] for name in QUATERNION]).astype(float)
    recording.extend(attitude["timestamp"] / 1e6, quaternion_angles_deg(quaternions))
    if "quat_reset_counter" in attitude:
        recording.resets = (np.flatnonzero(np.diff(attitude["quat_reset_counter"])) + 1).tolist()
    if {"timestamp", "landed"} <= landing.keys():
        starts = np.searchsorted(attitude["timestamp"], landing["timestamp"])
        recording.airborne = dict(
            zip(starts.tolist(), (landing["landed"] == 0).tolist(), strict=True)
        )
    return recording
