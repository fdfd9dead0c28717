"""The radio hardware's controls: what they show, and what their actions do."""

import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from backhaul_core.analysis.exploration import Evaluated
from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.physics.numerics import round_step
from backhaul_core.readers import modem_file
from backhaul_core.readers.profiles.text_table import Row
from backhaul_core.reporting.hardware_wording import antenna_figures, mode_table, modem_note
from backhaul_core.scenario import PARAMETERS, Scenario, hardware
from backhaul_core.scenario.design_variables import ANTENNAS, unused_keys
from backhaul_core.scenario.editing import RETURN_POWERS, TYPE_KEYS, derived_keys, differing_pairs
from backhaul_core.scenario.hardware import MODEMS, RADIO_SETS, SHORT_PATH
from backhaul_core.scenario.link_fields import ERROR_FIELDS
from backhaul_core.scenario.measured import TRACKING_BANDWIDTH
from backhaul_core.scenario.parameter import format_number
from backhaul_core.typing import Json
from callbacks.outcome import Action, Outcome, sentence
from layouts.controls import DIRECTIONS
from layouts.reply import HardwareState, Slider

MODEM_KEY = "radio.modem"
SLIDER_STEPS = 100
NARROW_BEAM_DEG = 2.0


def hardware_state(view: Evaluated, radio_set: str) -> HardwareState:
    """Return what the hardware's controls show. `radio_set` is its `radio_set_name`."""
    scenario = view.scenario
    unused = [key for key in unused_keys(scenario) if key != TRACKING_BANDWIDTH]
    return {
        "hidden": unused + [k for k in RETURN_POWERS if scenario.value(k) is None],
        "measured": dict.fromkeys(scenario.measured_keys, scenario.measured.source),
        "assumed": hardware.assumed_keys(scenario),
        "sliders": _fine_sliders(scenario),
        "antennas": {each: " · ".join(antenna_figures(scenario, each)) for each in ANTENNAS},
        "radioNote": RADIO_SETS[radio_set].note if radio_set else "",
        "modemNote": modem_note(scenario),
        "modes": [
            [mode.name, *map(format_number, (mode.snr_db, mode.rate_mbit_s, mode.backoff_db))]
            for mode in scenario.radio.modem or ()
        ],
        "noiseDbm": scenario.radio.noise_dbm,
        "modeTable": mode_table(view.evaluation),
    }


def hardware_values(scenario: Scenario) -> Json:
    """Return the values of the controls that are not in `PARAMETERS`."""
    returns = {key: scenario.value(key) for key in RETURN_POWERS if scenario.value(key)}
    used = [f"{hop}.return_power_w" in returns for hop in scenario.path.hop_names]
    directions = "two-way" if all(used) else "" if any(used) else "one-way"
    return {key: scenario.value(key) for key in TYPE_KEYS} | returns | {DIRECTIONS: directions}


def _fine_sliders(scenario: Scenario) -> dict[str, Slider]:
    """Errors of more than a beamwidth lose the link, so the scale need not go further."""
    sliders: dict[str, Slider] = {}
    for antenna in ANTENNAS:
        if (width_deg := min(scenario.beam(antenna).pattern.beamwidth_deg)) < NARROW_BEAM_DEG:
            high = round_step(width_deg)
            for key in (f"{antenna}.{name}" for name in ERROR_FIELDS):
                low = -high if PARAMETERS[key].low < 0 else 0
                sliders[key] = {"low": low, "high": high, "step": high / SLIDER_STEPS}
    return sliders


def edit_modes(outcome: Outcome, typed: str) -> None:
    """Take the editor's table: a header and a row a mode, read as a file's would be."""
    rows = [Row(line, [str(c).strip() for c in row]) for line, row in enumerate(json.loads(typed))]
    scenario = outcome.workspace.scenario
    try:
        changes = modem_file.typed_modem_changes(rows, scenario)
        outcome.set_scenario(scenario.replace(changes))
    except ScenarioError as error:
        text = sentence(error).replace("line ", "Row ", 1)
        outcome.field_errors[MODEM_KEY] = text if text.startswith("Row") else f"The table {text}"


def _change(outcome: Outcome, changes: dict[str, Any], text: str) -> None:
    outcome.set_scenario(outcome.workspace.scenario.replace(changes))
    outcome.notify(text, "change")


def _choose_modem(outcome: Outcome, action: Action) -> None:
    modem = MODEMS[action["name"]]
    changes = modem_file.with_return_powers(outcome.workspace.scenario, modem.changes)
    _change(outcome, changes, f"Chose “{modem.title}”. {modem.note}")


def _open_modem(outcome: Outcome, action: Action) -> None:
    name, scenario = quoted(action["name"]), outcome.workspace.scenario
    try:
        with outcome.uploaded(action["upload"]) as file:
            changes = modem_file.read_modem(file.read(modem_file.MAX_BYTES + 1), scenario)
        _change(outcome, changes, f"Read {name}: {modem_file.summary(scenario, changes)}")
    except ScenarioError as error:
        outcome.refuse(f"Cannot read {name}", error)


def _choose_radio_set(outcome: Outcome, action: Action) -> None:
    chosen, scenario = RADIO_SETS[action["name"]], outcome.workspace.scenario
    changes, text = chosen.changes, f"Chose “{chosen.title}”."
    paths = Scenario().path, Scenario().replace(SHORT_PATH).path
    # A path that the user has set is theirs, whether or not this radio can span it.
    if scenario.path in paths and not derived_keys(scenario):
        path = paths[action["name"] == "unlicensed"]
        changes = changes | {"path": path.model_dump()}
        text += f" The example path is now {path.distance_km:g} km." * (path != scenario.path)
    _change(outcome, changes, text)
    after = outcome.workspace
    outcome.workspace = replace(after, unlinked=differing_pairs(after.scenario))


def _choose_directions(outcome: Outcome, action: Action) -> None:
    scenario, is_two_way = outcome.workspace.scenario, action["name"] == "two-way"
    outcome.set_scenario(scenario.replace(hardware.return_powers(scenario, is_two_way)))


HANDLERS: dict[str, Callable[[Outcome, Action], None]] = {
    "modem": _choose_modem,
    "modem-file": _open_modem,
    "radio": _choose_radio_set,
    "directions": _choose_directions,
}
