"""ArduPilot's `.bin`: `ATT`, in degrees."""

import re
import struct
from typing import IO, Any

from backhaul_core.readers.logs.frames import wanted_frames
from backhaul_core.readers.logs.recording import Recording

MAGIC = b"\xa3\x95"
FORMAT_TYPE, FORMAT_BYTES = 0x80, 89
_FORMAT = struct.Struct("<3xBB4s16s64s")
_WANTED = {
    "ATT": {"Roll", "Pitch", "Yaw"},
    "STAT": {"isFlying"},
    "EV": {"Id"},
    "XKF4": {"PI"},
    "NKF4": {"PI"},
}
# Of ArduPilot's `LogEvent`. A copter or a quadplane reports its landings only this way.
LAND_COMPLETE, NOT_LANDED, YAW_RESET = 18, 28, 62


def read_dataflash(file: IO[bytes]) -> Recording:
    """Return the attitude, with whether the aircraft flew and when its estimator changed."""
    from pymavlink.DFReader import DFMessage

    recording, lengths = Recording(), [0] * 256
    lengths[FORMAT_TYPE] = FORMAT_BYTES
    formats: dict[int, Any] = {FORMAT_TYPE: None}
    estimators: dict[str, object] = {}
    landings: dict[int, bool] = {}

    def measure(data: bytes, at: int) -> tuple[int, bool]:
        kind = data[at + 2]
        return (lengths[kind] if data.startswith(MAGIC, at) else 0), kind in formats

    def note_estimator(source: str, estimator: object) -> None:
        if estimators.setdefault(source, estimator) != estimator:
            estimators[source] = estimator
            recording.resets.append(recording.count)

    for frame in wanted_frames(file, measure, re.compile(MAGIC), recording.cautions):
        if frame[2] == FORMAT_TYPE:
            kind, length, layout = _definition(frame)
            if kind != FORMAT_TYPE and length >= 3:
                lengths[kind] = length
                formats.pop(kind, None)
                formats |= {kind: layout} if layout else {}
            continue
        layout = formats[frame[2]]
        message = DFMessage(layout, struct.unpack(layout.msg_struct, frame[3:]), True, None)
        if layout.name == "ATT":
            if "AEKF" in layout.colhash:
                note_estimator("ATT", message.AEKF)
            time_s = message.TimeUS / 1e6 if "TimeUS" in layout.colhash else message.TimeMS / 1e3
            recording.add(time_s, message.Roll, message.Pitch, message.Yaw)
        elif layout.name == "STAT":
            recording.airborne[recording.count] = bool(message.isFlying)
        elif layout.name != "EV":
            note_estimator(layout.name, message.PI)
        elif message.Id == YAW_RESET:
            recording.resets.append(recording.count)
        elif message.Id in (LAND_COMPLETE, NOT_LANDED):
            landings[recording.count] = message.Id == NOT_LANDED
    if landings and not recording.airborne:
        recording.airborne = {0: not landings[min(landings)]} | landings
    return recording


def _definition(frame: bytes) -> tuple[int, int, Any]:
    """Return a message's type and length, and its layout if it is wanted and sound."""
    from pymavlink.DFReader import FORMAT_TO_STRUCT, DFFormat, null_term

    kind, length, *texts = _FORMAT.unpack(frame)
    name, codes, titles = map(null_term, texts)
    columns = titles.split(",")
    if name not in _WANTED or len(codes) != len(columns) or set(codes) - FORMAT_TO_STRUCT.keys():
        return kind, length, None
    numbers = {
        column
        for column, code in zip(columns, codes, strict=True)
        if FORMAT_TO_STRUCT[code][2] is not str
    }
    layout = DFFormat(kind, name, length, codes, titles)
    is_sound = (
        _WANTED[name] <= numbers == set(columns)
        and (name != "ATT" or numbers & {"TimeUS", "TimeMS"})
        and struct.calcsize(layout.msg_struct) == length - 3
    )
    return kind, length, layout if is_sound else None
