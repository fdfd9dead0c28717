"""A modem's table, in the shapes that datasheets and spreadsheets give it."""

from random import Random

import pytest

from backhaul_core import Scenario, ScenarioError, evaluate, with_modem
from backhaul_core.readers.modem_file import read_modem

RADIO = Scenario(radio={"bandwidth_mhz": 500, "noise_figure_db": 8})  # −78.985 dBm of noise
CLEAN = "mode,SNR (dB),rate (Mbit/s),back-off (dB)\nQPSK,11,747.5,0\n16-QAM,18,1495,1\n"
SAME = [
    CLEAN,
    CLEAN.replace(",", ";").replace(".", ","),
    CLEAN.replace(",", "\t").replace("\n", "\r\n"),
    "Radio X, 500 MHz\n\n" + CLEAN + "\nTypical values at 25 °C\n",
    "Modulation,Capacity (Gbps),Rx threshold (dBm),Tx power (dBm)\n"
    "QPSK,0.7475,−67.985,18\n16-QAM,1.495,-60.985,17\n",
    "Name;C/N;Throughput;Output power\n;dB;Mb/s;mW\nQPSK;11;747,5;100\n16-QAM;18;1495;79,43\n",
    'mode,snr_db,rate_mbit_s,backoff_db\nQPSK,11 dB,747.5,\n16-QAM,18 dB,"1,495",1\n',
]


def read(text, encoding="utf-8"):
    return RADIO.replace(read_modem(text.encode(encoding), RADIO))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text", SAME)
def test_ordinary_spellings_read_as_the_clean_table(text, encoding):
    modes = read(text, encoding).radio.modem
    assert [mode.name for mode in modes] == ["QPSK", "16-QAM"]
    numbers = [n for mode in modes for n in (mode.snr_db, mode.rate_mbit_s, mode.backoff_db)]
    assert numbers == pytest.approx([11, 747.5, 0, 18, 1495, 1], abs=0.001)


def test_the_highest_power_of_a_table_becomes_the_transmit_power():
    assert read(SAME[4]).downlink.power_w == pytest.approx(0.0631, rel=1e-3)
    assert read(CLEAN).downlink.power_w == RADIO.downlink.power_w


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "needs a header"),
        ("QPSK,11,747\n", "needs a header"),
        (
            "mode,threshold,rate (Mbit/s)\nA,11,747\n",
            "line 1: the unit of .threshold. is ambiguous",
        ),
        ("mode,SNR,rate\nA,11,747\n", "Name kbit/s, Mbit/s or Gbit/s"),
        ("SNR min,SNR typ,rate (Mbit/s)\n9,11,747\n", "columns 1 and 2 could both"),
        (CLEAN.replace("1495", "fast"), "line 3"),
        (CLEAN.replace("1495", "-5"), "line 3: Rate must be a number from 0.001"),
        (CLEAN.replace("1495", "1.495 Gbit/s"), "line 3"),
        ("SNR,rate (Mbit/s),channel (MHz)\n9,100,250\n9,200,500\n", "several bandwidths"),
        (CLEAN + "A,11,747,0\n" * 31, "from 1 to 32 modes, not 33"),
        (CLEAN + " " * 100_000, "at most 100 kB"),
    ],
)
def test_a_table_that_is_unclear_is_refused_with_the_reason(text, message):
    with pytest.raises(ScenarioError, match=message):
        read(text)


@pytest.mark.filterwarnings("error")
def test_a_damaged_table_is_refused_in_one_line_or_is_usable():
    rng, usable = Random(1), 0
    pieces = [*',;.\n"- e\0\t', "1e999", "nan", "9" * 400, "dBm", "W", "rate", "SNR", "power", ""]
    for _ in range(1500):
        text = rng.choice(SAME)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(pieces) + text[at + rng.randint(0, 4) :]
        try:
            scenario = read(text)
        except ScenarioError as error:
            message = str(error)
            assert "\n" not in message
            assert len(message) < 300
        else:
            usable += 1
            assert usable % 10 or 0 <= evaluate(scenario).worst_outage <= 1
    assert usable > 100


def test_thresholds_in_dbm_are_cautioned_once_the_noise_under_them_changes(tmp_path):
    (tmp_path / "a.csv").write_text("Mode,Threshold (dBm),Rate (Mbit/s)\nQPSK,-69,150\n")
    loaded = with_modem(Scenario(radio={"noise_figure_db": 8}), tmp_path / "a.csv")
    quieter = loaded.replace({"radio.noise_figure_db": 5})

    def said(scenario):
        return [each for each in evaluate(scenario).cautions if "thresholds" in each]

    assert "now 3.0 dB below the dBm values" in said(quieter)[0]
    assert said(loaded) == said(with_modem(quieter, tmp_path / "a.csv")) == []
    assert said(with_modem(quieter, "e-band")) == []


@pytest.mark.parametrize(
    ("titles", "cells", "name"),
    [
        ("Profile,Modulation", "0,QPSK", "QPSK"),
        ("Profile", "3", "Mode 3"),
        ("Mode", '"QPSK\nstrong"', "QPSK strong"),
    ],
)
def test_a_mode_is_named_by_its_words(tmp_path, titles, cells, name):
    (tmp_path / "a.csv").write_text(f"{titles},SNR (dB),Rate (Mbit/s)\n{cells},9,150\n")
    assert with_modem(Scenario(), tmp_path / "a.csv").radio.modem[0].name == name
