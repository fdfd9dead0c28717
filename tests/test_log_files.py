"""Flight logs in each format: whole, cut off, damaged and oddly spelled."""

import io
import subprocess
import sys
from random import Random

import numpy as np
import pytest

from backhaul_core import Jitter, Scenario, ScenarioError, measure_jitter
from backhaul_core.analysis.flight_log.overview import overview
from backhaul_core.analysis.flight_log.stretch import chosen_stretch
from backhaul_core.readers.logs import frames
from backhaul_core.readers.logs.log_file import MAX_LOG_BYTES, read_log
from backhaul_core.readers.logs.recording import CUT_OFF, DAMAGED
from tests.test_fuzz import mangled_bytes, mangled_text, refusal_allowed, saved
from tools.dashboard import ROOT
from tools.log_files import WRITERS, csv_log, quaternions, swaying, tlog, ulog

pytestmark = pytest.mark.filterwarnings("error")

TIME_S = np.arange(161) / 10
TURNING = np.column_stack(
    [TIME_S, 20 + 5 * np.sin(2 * TIME_S), -4 * np.cos(3 * TIME_S), (300 + 9 * TIME_S) % 360]
)
BINARY = ("ulg", "bin", "tlog")


def read(data):
    return read_log(io.BytesIO(data.encode() if isinstance(data, str) else data), "log")


def assert_holds(log, rows):
    assert log.time_s == pytest.approx(rows[:, 0])
    assert (log.angles_deg - rows[:, 1:] + 180) % 360 - 180 == pytest.approx(0, abs=0.006)


def table(header, rows, separator=","):
    return header + "\n" + "".join(separator.join(map(str, row)) + "\n" for row in rows.tolist())


@pytest.mark.parametrize("kind", WRITERS)
def test_each_format_gives_its_attitude(kind, monkeypatch):
    monkeypatch.setattr(frames, "CHUNK_BYTES", 1000)  # so that messages straddle the chunks
    log = read(WRITERS[kind](TURNING))
    assert_holds(log, TURNING)
    assert log.cautions == ()


@pytest.mark.parametrize("kind", BINARY)
def test_the_autopilot_says_when_it_flew(kind):
    assert read(WRITERS[kind](TURNING, take_off_s=4)).is_airborne.tolist() == [*(TIME_S >= 4)]


@pytest.mark.parametrize("kind", WRITERS)
def test_a_log_that_is_cut_off_gives_what_it_has_and_says_so(kind):
    whole_bytes = len(WRITERS[kind](TURNING[:100]))
    log = read(WRITERS[kind](TURNING)[: whole_bytes + 10])
    assert_holds(log, TURNING[:100])
    assert log.cautions == (CUT_OFF,)


@pytest.mark.parametrize("kind", ["bin", "tlog"])
def test_reading_goes_on_after_damage(kind):
    data, at = WRITERS[kind](TURNING), len(WRITERS[kind](TURNING[:50]))
    log = read(data[:at] + b"damage" * 5 + data[at:])
    assert_holds(log, TURNING)
    assert log.cautions == (DAMAGED,)


def test_a_ulog_whose_header_claims_more_than_the_file_holds_is_still_read():
    data = ulog(TURNING)
    log = read(data[:16] + b"\xff\xff\0" + bytes(20) + data[16:])
    assert_holds(log, TURNING)
    assert log.cautions == (DAMAGED,)


def test_of_two_aircraft_in_a_tlog_the_one_that_sent_most_is_read():
    log = read(tlog(swaying(6), system=2) + tlog(TURNING, system=7, version=1))
    assert_holds(log, TURNING)
    assert "2 aircraft. This is MAVLink system 7" in log.cautions[0]


def test_a_reset_is_taken_from_the_counter_or_else_seen_as_a_jump():
    assert np.flatnonzero(read(ulog(TURNING, resets=[70])).is_reset).tolist() == [70]
    jumping = TURNING + np.outer(TIME_S >= 9, [0, 0, 0, 25])
    assert np.flatnonzero(read(csv_log(jumping)).is_reset).tolist() == [90]


IN_RADIANS = TURNING * [1000, *[np.pi / 180] * 3]
CLEAN = table("time_s,roll_deg,pitch_deg,yaw_deg", TURNING)
CLOCKED = "".join(f"2025-06-30 12:00:{t:04.1f},{r},{p},{y}\n" for t, r, p, y in TURNING.tolist())
SPELLINGS = {
    "radians": table("Time (ms),Roll [rad],Pitch [rad],Yaw [rad]", IN_RADIANS),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "Latin-1": table("t (s),roll (°),pitch (°),heading (°)", TURNING).encode("latin-1"),
    "a row of units": table("Flight 3\n\ntime,roll,pitch,yaw\ns,deg,deg,deg", TURNING),
    "other order": table("yaw_deg pitch_deg roll_deg time_s", TURNING[:, ::-1], " "),
    "newest first": table("time_s,roll_deg,pitch_deg,yaw_deg", TURNING[::-1]),
    "dates": "time,roll_deg,pitch_deg,yaw_deg\n" + CLOCKED,
    "ulog2csv": table(
        "timestamp,q[0],q[1],q[2],q[3]", np.column_stack([TIME_S * 1e6, quaternions(TURNING)])
    ),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_csv_in_another_spelling_reads_like_a_clean_one(spelling):
    assert_holds(read(SPELLINGS[spelling]), TURNING)


SPINNING = np.column_stack([TIME_S, 0 * TIME_S, 0 * TIME_S, TIME_S % (2 * np.pi)])
REFUSALS = {
    "is empty": "",
    "has no attitude: it is not a PX4": "lat,lon\n47,8\n",
    "its header names no yaw": table("time_s,roll_deg,pitch_deg", TURNING[:, :3]),
    'the unit of "roll" is unclear. Name deg or rad': table("time_s,roll,pitch,yaw", TURNING),
    'the unit of "time" is unclear': CLEAN.replace("time_s", "time"),
    'the unit of "roll_rad" is unclear: its values': CLEAN.replace("deg", "rad"),
    "it wraps at 2π": table("time_s,roll_deg,pitch_deg,yaw_deg", SPINNING),
    "are 100 s apart": table("time_s,roll_rad,pitch_rad,yaw_rad", IN_RADIANS),
    'line 3: "soon" is not a number': CLEAN.replace("\n0.1,", "\nsoon,"),
    "too little attitude: 30 samples in 2.9 s": ulog(TURNING[:30]),
    "has no attitude: no samples": ulog(TURNING[:0]),
    "is cut off, and has no attitude": WRITERS["bin"](TURNING)[:200],
    "is an archive": b"PK\x03\x04 and so on",
}


@pytest.mark.parametrize("message", REFUSALS)
def test_a_refusal_names_the_cause(message):
    with pytest.raises(ScenarioError) as raised:
        read(REFUSALS[message])
    assert message in str(raised.value)


def test_a_log_past_the_size_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.bin").open("wb") as file:
        file.truncate(MAX_LOG_BYTES + 1)
    with pytest.raises(ScenarioError, match=r"huge\.bin: larger than 1 GB"):
        measure_jitter(Scenario(), tmp_path / "huge.bin")


def test_progress_rises_to_the_end_of_the_file():
    shares = []
    read_log(io.BytesIO(csv_log(swaying(900))), "log", lambda share, _: shares.append(share))
    assert shares[-1] == 1
    assert len({each for each in shares if 0 < each < 1}) >= 3


@pytest.mark.slow
def test_the_parsers_are_imported_on_first_use():
    program = "import app, sys; print({'pyulog', 'pymavlink'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", program], cwd=ROOT) == b"set()\n"


def is_usable(data):
    log = None
    with refusal_allowed():
        log = read(data)
    if log is None:
        return False
    assert (np.diff(log.time_s) > 0).all()
    assert np.isfinite([log.angles_deg, log.rate_deg_s]).all()
    assert np.isfinite(overview(log).roll).any()
    with refusal_allowed():
        jitter = Jitter.of(Scenario(), log, chosen_stretch(log))
        assert np.isfinite([[*each.values()] for each in jitter.antennas.values()]).all()
        assert all(map(str.isprintable, jitter.cautions))
    return True


@pytest.mark.slow
def test_fuzzed_tables_are_refused_in_a_line_or_are_usable():
    random = Random(1)
    texts = [CLEAN, *(each for each in SPELLINGS.values() if isinstance(each, str))]

    def mangled(text):
        at = random.choice([80, len(text)])  # half of the time, the header
        return saved(random, mangled_text(random, text[:at]) + text[at:])

    assert 50 < sum(is_usable(mangled(random.choice(texts))) for _ in range(500)) < 450


@pytest.mark.slow
@pytest.mark.parametrize("kind", BINARY)
def test_fuzzed_binary_logs_are_refused_in_a_line_or_are_usable(kind):
    random, data = Random(2), WRITERS[kind](TURNING)
    heads = (random.choice([360, len(data)]) for _ in range(80))
    assert sum(is_usable(mangled_bytes(random, data[:at]) + data[at:]) for at in heads) > 20
