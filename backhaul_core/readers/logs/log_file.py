"""Reads a flight log of any known kind, which its first bytes tell."""

import io
import os
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

from backhaul_core.analysis.flight_log.measurement import Jitter
from backhaul_core.analysis.flight_log.stretch import chosen_stretch
from backhaul_core.errors import ScenarioError, printable
from backhaul_core.physics.attitude import Attitude
from backhaul_core.progress import Progress, silent
from backhaul_core.readers.files import opened
from backhaul_core.readers.logs import dataflash, tlog, ulog
from backhaul_core.readers.logs.csv_log import read_csv
from backhaul_core.readers.logs.recording import Recording, attitude_of
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.site_fields import JOINERS, NAME_CHARACTERS

MAX_LOG_BYTES = 1_000_000_000
LOG_TOO_LARGE = "larger than 1 GB, the limit for a flight log"
BUFFER_BYTES, HEAD_BYTES = 1 << 18, 4096
ARCHIVES = (b"PK\x03\x04", b"\x1f\x8b", b"7z\xbc\xaf")


def measure_jitter(
    scenario: Scenario,
    log: str | os.PathLike[str],
    from_s: float | None = None,
    to_s: float | None = None,
    *,
    progress: Progress = silent,
) -> Jitter:
    """Measure the pointing error of a design's UAV antennas from a flight log.

    Parameters
    ----------
    scenario : Scenario
        The design, with the tracker's speed in `flight.tracking_bandwidth_hz`.
    log : str or path-like
        A PX4 `.ulg`, an ArduPilot `.bin` or `.tlog`, or a CSV of time, roll, pitch and yaw, of
        up to 1 GB. Only its attitude is kept.
    from_s : float, optional
        The start of the stretch to measure, from the log's first attitude. [s]
    to_s : float, optional
        Its end. With neither, the stretch is the steadiest airborne one. [s]
    progress : callable, optional
        Called with the share that has been read, from 0 to 1, and a text.

    Returns
    -------
    Jitter
        Each antenna's jitter and bias [°], the scenario with them, the minimum tracker
        bandwidth [Hz], a replay of the flight, and any cautions.

    Raises
    ------
    ScenarioError
        If the log cannot be read, has too little attitude, or leaves a unit unclear.
    """
    with opened(log, MAX_LOG_BYTES, LOG_TOO_LARGE) as file:
        seekable = file if file.seekable() else io.BytesIO(file.read(MAX_LOG_BYTES + 1))
        attitude = read_log(seekable, Path(log).name, progress)
    return Jitter.of(scenario, attitude, chosen_stretch(attitude, from_s, to_s))


def read_log(file: IO[bytes], name: str, progress: Progress = silent) -> Attitude:
    """Return the attitude in a seekable stream. Raises `ScenarioError`."""
    if (size := file.seek(0, io.SEEK_END)) > MAX_LOG_BYTES:
        raise ScenarioError(LOG_TOO_LARGE)
    file.seek(0)
    read = _reader(file.read(HEAD_BYTES))
    file.seek(0)
    recording = read(io.BufferedReader(_Reporting(file, size, progress), BUFFER_BYTES))
    return attitude_of(recording, " ".join(printable(name[-NAME_CHARACTERS:], JOINERS).split()))


def _reader(head: bytes) -> Callable[[IO[bytes]], Recording]:
    if not head:
        raise ScenarioError("is empty")
    if head.startswith(ARCHIVES):
        raise ScenarioError("is an archive or a workbook. Unpack the log, or save it as CSV")
    if head.startswith(ulog.MAGIC):
        return ulog.read_ulog
    if dataflash.MAGIC + bytes([dataflash.FORMAT_TYPE]) in head and not tlog.START.match(head):
        return dataflash.read_dataflash
    return tlog.read_tlog if tlog.START.match(head) else read_csv


class _Reporting(io.RawIOBase):
    """Reports how far a file has been read, whichever parser reads it."""

    def __init__(self, file: IO[bytes], size: int, progress: Progress) -> None:
        self._file, self._size, self._progress = file, size, progress

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self._file.seek(offset, whence)

    def readinto(self, buffer: Any) -> int:
        self._progress(min(self._file.tell() / self._size, 1.0), "Reading the log")
        data = self._file.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)
