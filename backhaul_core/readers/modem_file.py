"""A modem's modes from a datasheet's table."""

import math
import os
import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from typing import Any

from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.readers.decoding import decoded
from backhaul_core.readers.files import opened
from backhaul_core.readers.profiles.text_table import (
    Row,
    is_number,
    is_void,
    number_reader,
    rows_of,
)
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.editing import POWERS, RETURN_POWERS
from backhaul_core.scenario.hardware import MODEMS
from backhaul_core.scenario.modem import MAX_MODES, MODE_PARAMETERS, NAME_CHARACTERS
from backhaul_core.scenario.parameter import plain_text

MAX_BYTES = 100_000
EXAMPLE = '"mode, SNR (dB), rate (Mbit/s), power (dBm)"'
_ROLES = {
    "backoff": r"back.?off",
    "power": r"\b(tx|transmit\w*|output|power|pout)\b",
    "rate": r"rate|capacity|throughput|[kmg]b(it|ps|/s)",
    "bandwidth": r"bandwidth|channel|\bbw\b",
    "threshold": r"snr|cinr|sinr|c/n|s/n|threshold|sensitivity|\brsl\b|\brx\b|receive",
    "name": r"mode|name|modulation|mcs|profile",
}
_UNITS = {
    "backoff": {"db": 1.0},
    "power": {"dbm": 1.0, "mw": 1.0, "w": 1.0},
    "rate": {"kb(it/?s|ps|/s|it)": 1e-3, "mb(it/?s|ps|/s|it)": 1.0, "gb(it/?s|ps|/s|it)": 1e3},
    "bandwidth": {"mhz": 1.0, "ghz": 1e3},
    "threshold": {"dbm": 1.0, "db": 1.0},
}
_UNIT_NAMES = {
    "backoff": "dB",
    "power": "dBm, mW or W",
    "rate": "kbit/s, Mbit/s or Gbit/s",
    "bandwidth": "MHz or GHz",
    "threshold": "dB (an SNR) or dBm (a received level)",
}


def with_modem(scenario: Scenario, modem: str | os.PathLike[str]) -> Scenario:
    """Give a scenario a built-in modem, or the one in a CSV file.

    Parameters
    ----------
    scenario : Scenario
        The design. Thresholds in dBm become SNRs over its noise power.
    modem : str or path-like
        "e-band", "e-band-wide", "802.11ad" or "shannon", or a table with a row for each mode.
        docs/hardware.md describes its columns.

    Returns
    -------
    Scenario
        A copy with the modes, and with the bandwidth and transmit power if the modem gives them.

    Raises
    ------
    ScenarioError
        If the file cannot be read or is ambiguous. The message names the line.

    Examples
    --------
    >>> with_modem(Scenario(), "e-band").radio.bandwidth_mhz
    500.0
    """
    if isinstance(modem, str) and modem.lower() in MODEMS:
        return scenario.replace(with_return_powers(scenario, MODEMS[modem.lower()].changes))
    with opened(modem) as file:
        return scenario.replace(read_modem(file.read(MAX_BYTES + 1), scenario))


def with_return_powers(scenario: Scenario, changes: dict[str, Any]) -> dict[str, Any]:
    """A modem's power is that of both ends of a two-way hop."""
    pairs = zip(POWERS, RETURN_POWERS, strict=True)
    return changes | {
        back: changes[key] for key, back in pairs if key in changes and scenario.value(back)
    }


def read_modem(data: bytes, scenario: Scenario) -> dict[str, Any]:
    """Return the changes that a table of modes makes."""
    if len(data) > MAX_BYTES or data.startswith((b"PK\3\4", b"%PDF")):
        raise ScenarioError("must be a CSV file of at most 100 kB, with a row for each mode")
    return modem_changes(rows_of(decoded(data)), scenario)


def typed_modem_changes(rows: list[Row], scenario: Scenario) -> dict[str, Any]:
    """Return the changes of a table that was typed in, where no row is a note or a unit."""
    header, *body = (row for row in rows if any(row.cells))
    for row in body:
        for index in (1, 2):
            if not re.search(r"\d", row.cell(index)):
                raise ScenarioError(f"line {row.line}: {header.cell(index)} must be a number")
    return modem_changes([header, *body], scenario)


def summary(scenario: Scenario, changes: dict[str, Any]) -> str:
    """Return a sentence on what a table gave, and on what it left to the scenario."""
    after = scenario.replace(changes)
    rates = [mode.rate_mbit_s for mode in after.radio.modem or ()]
    power = (
        f", at up to {float(changes[POWERS[0]].split()[0]):g} dBm" if POWERS[0] in changes else ""
    )
    radio = after.radio
    noise = f"{radio.bandwidth_mhz:,g} MHz and a noise figure of {radio.noise_figure_db:g} dB"
    advice = (
        f"Its thresholds are stored as SNRs for {noise}. If either changes, load it again."
        if after.radio.modem_noise_dbm
        else f"Check that the radio has {noise}."
    )
    count = f"{len(rates)} mode{'s' * (len(rates) > 1)}"
    return f"{count} of up to {max(rates):,g} Mbit/s{power}. {advice}"


def modem_changes(all_rows: Iterable[Row], scenario: Scenario) -> dict[str, Any]:
    """Return the changes of a header and the rows under it. Errors name the line."""
    rows = list(islice(all_rows, 1000))
    first = next(
        (at for at, row in enumerate(rows) if {"threshold", "rate"} <= _columns(row).keys()), None
    )
    if first is None:
        raise ScenarioError(f"needs a header that names a threshold and a rate, such as {EXAMPLE}")
    header, *body = rows[first:]
    columns = {role: _only(role, some, header) for role, some in _columns(header).items()}
    name_columns = _columns(header).get("name", [])
    numeric = {role: index for role, index in columns.items() if role != "name"}
    if body and not any(re.search(r"\d", cell) for cell in body[0].cells):  # units in their own row
        joined = [f"{cell} {body[0].cell(at)}" for at, cell in enumerate(header.cells)]
        header, body = replace(header, cells=joined), body[1:]
    units = {role: _unit(role, header, index) for role, index in numeric.items()}
    body = [_without_units(row, numeric, units) for row in body if row.cells != header.cells]
    while body and not any(is_number(body[-1].cell(index)) for index in numeric.values()):
        body.pop()  # notes under the table
    if not 0 < len(body) <= MAX_MODES:
        raise ScenarioError(f"must have from 1 to {MAX_MODES} modes, not {len(body)}")
    for row in body:
        if any(map(is_number, row.cells[len(header.cells) :])):
            raise ScenarioError(f"line {row.line} has more values than the header has names")
    read = number_reader(body, list(numeric.values()))
    values = {
        role: [
            0.0
            if role == "backoff" and is_void(row.cell(index))
            else read(row, index)[0] * _UNITS[role][units[role]]
            for row in body
        ]
        for role, index in numeric.items()
    }
    # A profile's number names it less well than its modulation does.
    titled = [[row.cell(index) for row in body] for index in name_columns]
    names = min(titled, key=lambda cells: all(map(is_number, cells)), default=[""] * len(body))
    names = [f"Mode {name}" if is_number(name) else name for name in names]
    return with_return_powers(scenario, _changes(body, names, values, units, scenario))


def _changes(
    rows: list[Row],
    names: list[str],
    values: dict[str, list[float]],
    units: dict[str, str],
    scenario: Scenario,
) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    if bandwidths_mhz := set(values.get("bandwidth", ())):
        if len(bandwidths_mhz) > 1:
            other = next(
                at for at, mhz in enumerate(values["bandwidth"]) if mhz != values["bandwidth"][0]
            )
            narrows = ", or delete that column if the radio narrows its channel by itself"
            raise ScenarioError(
                f"line {rows[other].line}: the table holds modes of several bandwidths. Keep the "
                f"rows of one{narrows * (units['threshold'] == 'dbm')}"
            )
        changes["radio.bandwidth_mhz"] = bandwidths_mhz.pop()
    noise_dbm = scenario.replace(changes).radio.noise_dbm * (units["threshold"] == "dbm")
    backoffs_db = values.get("backoff", [0.0] * len(rows))
    if powers := values.get("power"):
        if "backoff" in values:
            raise ScenarioError("gives both a power and a back-off for each mode: keep one column")
        if units["power"] != "dbm":
            watts = [max(each, 1e-30) * (1 if units["power"] == "w" else 1e-3) for each in powers]
            powers = [10 * math.log10(each) + 30 for each in watts]
        backoffs_db = [max(powers) - each for each in powers]
        changes |= dict.fromkeys(POWERS, f"{max(powers):.6f} dBm")
    modes = []
    numbers = zip(values["threshold"], values["rate"], backoffs_db, strict=True)
    for number, (row, name, (threshold, rate, backoff)) in enumerate(
        zip(rows, names, numbers, strict=True), 1
    ):
        mode: dict[str, Any] = {"name": name[:NAME_CHARACTERS] or f"Mode {number}"}
        for (key, parameter), value in zip(
            MODE_PARAMETERS.items(), (threshold - noise_dbm, rate, backoff), strict=True
        ):
            try:
                mode[key] = parameter.read(round(value, 4))
            except ScenarioError as error:
                raise ScenarioError(f"line {row.line}: {parameter.label} {error}") from None
        modes.append(mode)
    return changes | {"radio.modem": modes, "radio.modem_noise_dbm": round(noise_dbm, 4) or None}


def _words(title: str) -> str:
    return plain_text(title).replace("_", " ").replace("bit s", "bit/s")


def _columns(header: Row) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    for index, title in enumerate(map(_words, header.cells)):
        roles = [role for role, names in _ROLES.items() if re.search(names, title)]
        if "threshold" in roles and not re.search(r"\b(tx|transmit)", title):
            roles = ["threshold"]  # as in "Rx power"
        if roles and not re.search(
            r"cod(e|ing)|fec|symbol|error|consum",
            title * (roles[0] != "name" and roles[0] != "threshold"),
        ):
            found.setdefault(roles[0], []).append(index)
    return found


def _only(role: str, indices: list[int], header: Row) -> int:
    if len(indices) > 1 and role != "name":
        raise ScenarioError(
            f"line {header.line}: columns {indices[0] + 1} and {indices[1] + 1} could both be the "
            f"{role}. Keep one of them"
        )
    return indices[0]


def _unit(role: str, header: Row, index: int) -> str:
    title = _words(header.cell(index))
    units = [unit for unit in _UNITS[role] if re.search(rf"(?<![a-z]){unit}(?![a-z])", title)]
    if not units and (
        role == "backoff" or (role == "threshold" and re.search(r"nr|[cs]/n", title))
    ):
        return "db"
    if len(units) != 1:
        raise ScenarioError(
            f"line {header.line}: the unit of {quoted(header.cell(index))} is ambiguous. "
            f"Name {_UNIT_NAMES[role]} in its title"
        )
    return units[0]


def _without_units(row: Row, columns: dict[str, int], units: dict[str, str]) -> Row:
    cells = list(row.cells)
    for role, index in columns.items():
        if index < len(cells):
            cells[index] = re.sub(rf"\s*{units[role]}$", "", plain_text(cells[index]))
            if is_number(cells[index]) and cells[index][-1].isalpha():
                raise ScenarioError(
                    f"line {row.line}: {quoted(row.cells[index])} has another unit than its column"
                )
    return replace(row, cells=cells)
