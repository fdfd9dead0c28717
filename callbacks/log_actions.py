"""Actions on a flight log: opening it, choosing a stretch, and using its values."""

from collections.abc import Callable
from dataclasses import replace

from backhaul_core.analysis.flight_log.measurement import Jitter
from backhaul_core.analysis.flight_log.stretch import Stretch, chosen_stretch, last_second
from backhaul_core.errors import ScenarioError
from backhaul_core.physics.attitude import Attitude
from backhaul_core.scenario.editing import differing_pairs
from backhaul_core.scenario.parameter import Parameter, Slider
from callbacks.outcome import Action, Outcome
from callbacks.storage.flight_logs import stored_log
from callbacks.workspace import SAMPLE_LOG, LogChoice

FROM, TO = STRETCH_KEYS = "log.from_s", "log.to_s"
SHORTEST_STRETCH_S = 10.0
LOST_LOG = "The flight log is not on this server, which keeps one for a day. Load it again."


def stretch_of(log: Attitude, choice: LogChoice) -> Stretch:
    """Return the user's stretch, or else the steadiest."""
    return Stretch(*choice.stretch_s) if choice.stretch_s else chosen_stretch(log)


def stretch_parameters(log: Attitude) -> dict[str, Parameter]:
    """Return the controls of a stretch's two ends."""
    end_s = last_second(log)
    shortest_s, slider = min(SHORTEST_STRETCH_S, end_s), Slider(0, end_s, 1)
    hint = "Seconds from the log's first attitude."
    return {
        FROM: Parameter("Measure from", "", "s", 0, end_s - shortest_s, slider, hint),
        TO: Parameter("Measure to", "", "s", shortest_s, end_s, slider, hint),
    }


def edit_stretch(outcome: Outcome, key: str, typed: object) -> None:
    """Move one end. If it meets the other, the whole stretch moves along."""
    choice = outcome.workspace.log
    if (log := stored_log(outcome.store, choice.name)) is None:
        return
    before, parameters = stretch_of(log, choice), stretch_parameters(log)
    parameter, shortest_s, end_s = parameters[key], parameters[TO].low, parameters[TO].high
    try:
        at_s = parameter.read(typed)
    except ScenarioError as error:
        kept = parameter.with_unit(before.from_s if key == FROM else before.to_s)
        outcome.field_errors[key] = f"“{parameter.label}” {error}. The results still use {kept}."
        return
    from_s, to_s = (at_s, before.to_s) if key == FROM else (before.from_s, at_s)
    if to_s - from_s < shortest_s:
        length_s = max(before.to_s - before.from_s, shortest_s)
        from_s = at_s if key == FROM else max(at_s - length_s, 0.0)
        to_s = at_s if key == TO else min(at_s + length_s, end_s)
    _choose(outcome, LogChoice(choice.name, (from_s, to_s)))


def _choose(outcome: Outcome, choice: LogChoice) -> None:
    outcome.workspace = replace(outcome.workspace, log=choice)


def _open(outcome: Outcome, action: Action) -> None:
    name = str(action.get("name", SAMPLE_LOG))
    if stored_log(outcome.store, name) is None:
        outcome.notify(LOST_LOG, "error")
    else:
        _choose(outcome, LogChoice(name))


def _use_steadiest(outcome: Outcome, _: Action) -> None:
    _choose(outcome, LogChoice(outcome.workspace.log.name))


def _close(outcome: Outcome, _: Action) -> None:
    _choose(outcome, LogChoice())


def _use_values(outcome: Outcome, _: Action) -> None:
    before = outcome.workspace
    if (log := stored_log(outcome.store, before.log.name)) is None:
        outcome.notify(LOST_LOG, "error")
        return
    try:
        scenario = Jitter.of(before.scenario, log, stretch_of(log, before.log)).scenario
        if scenario is None:
            raise ScenarioError("they are outside the model's range")
    except ScenarioError as error:
        outcome.refuse("Cannot use these values", error)
        return
    unlinked = before.unlinked | differing_pairs(scenario)
    outcome.workspace = replace(before, scenario=scenario, unlinked=unlinked)
    text = f"The UAV antennas now have the pointing errors of {scenario.measured.source}."
    outcome.notify(
        text + " They differ, so they are unlinked." * (unlinked != before.unlinked), "change"
    )


HANDLERS: dict[str, Callable[[Outcome, Action], None]] = {
    "open-log": _open,
    "sample-log": _open,
    "steadiest": _use_steadiest,
    "close-log": _close,
    "use-log": _use_values,
}
