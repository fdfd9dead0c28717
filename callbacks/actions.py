"""What the user can do to a workspace. An action that fails leaves it as it was."""

import io
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from backhaul_core.analysis.flight_log.sample import on_sample_flight
from backhaul_core.errors import ScenarioError, quoted
from backhaul_core.readers.scenario_file import read_scenario
from backhaul_core.readers.terrain_import import example_plan
from backhaul_core.reporting.export import KINDS
from backhaul_core.scenario import PARAMETERS, Scenario, editing
from backhaul_core.scenario.link_fields import POWER
from backhaul_core.scenario.measured import TRACKING_BANDWIDTH
from backhaul_core.scenario.presets import PRESETS
from backhaul_core.search.space import read_locks
from backhaul_core.terrain.sample import SAMPLE_ID
from callbacks import hardware, log_actions, plan_actions, site_actions, terrain_actions
from callbacks.outcome import Action, Outcome, sentence
from callbacks.recent_links import link_for, open_link
from callbacks.storage.folders import StorageError
from callbacks.storage.job_store import JobStore, fixes_key, plan_key, search_key
from callbacks.workspace import SAMPLE_LOG, Workspace
from layouts.teaching.lessons import LESSONS
from layouts.teaching.paper_figures import FIGURES

SETTINGS_NAMED = 3
DEFAULT_WORKSPACE = Workspace(Scenario())


def token_of(workspace: Workspace) -> str:
    """Return the link token, which is empty for the untouched page."""
    return "" if workspace == DEFAULT_WORKSPACE else link_for(workspace)


def perform(token: str, actions: list[Action], store: JobStore | None = None) -> Outcome:
    """Apply actions, in order, to the workspace that a token holds."""
    outcome = Outcome(DEFAULT_WORKSPACE, store)
    _follow_link(outcome, {"token": token})
    outcome.replaced = False
    for action in actions:
        before = outcome.workspace
        try:
            _HANDLERS[action["type"]](outcome, action)
        except StorageError as error:
            outcome.workspace = before
            outcome.refuse("Cannot keep the terrain", error)
    return outcome


def _edit(outcome: Outcome, action: Action) -> None:
    before, key = outcome.workspace, action["key"]
    outcome.field_errors.pop(key, None)
    if key.startswith("method."):
        _set_method_setting(outcome, key, action["value"])
        return
    if key in site_actions.STATION_KEYS:
        site_actions.edit_station(outcome, key, action["value"])
        return
    if key in log_actions.STRETCH_KEYS:
        log_actions.edit_stretch(outcome, key, action["value"])
        return
    if key == hardware.MODEM_KEY:
        hardware.edit_modes(outcome, action["value"])
        return
    lesson = action.get("lesson")
    scenario = before.lessons.get(lesson, LESSONS[lesson].scenario) if lesson else before.scenario
    unlinked = frozenset() if lesson else before.unlinked
    try:
        edit = editing.edit(scenario, key, action["value"], unlinked)
    except ScenarioError as error:
        stored = editing.VAPOUR if key == editing.HUMIDITY_KEY else key
        kept = PARAMETERS.get(stored, POWER).with_unit(scenario.value(stored))
        outcome.field_errors[key] = f"{error}. The results still use {kept}."
        return
    outcome.workspace = (
        replace(before, lessons={**before.lessons, lesson: edit.scenario})
        if lesson
        else replace(before, scenario=edit.scenario)
    )
    if key == editing.RAIN_HEIGHT and not lesson:
        outcome.workspace = replace(outcome.workspace, local_rain_height=False)
    if edit.note:
        outcome.notify(edit.note, "change")


def lesson_scenario(workspace: Workspace, lesson: str) -> Scenario:
    """Return a lesson's scenario as the user has left it."""
    return as_flown(lesson, workspace.lessons.get(lesson, LESSONS[lesson].scenario))


def as_flown(lesson: str, scenario: Scenario) -> Scenario:
    """In a lesson with a tracker, the pointing errors follow from the made-up flight."""
    return on_sample_flight(scenario) if TRACKING_BANDWIDTH in LESSONS[lesson].sliders else scenario


def _restart_lesson(outcome: Outcome, action: Action) -> None:
    before = outcome.workspace
    others = {name: each for name, each in before.lessons.items() if name != action["lesson"]}
    outcome.workspace, outcome.replaced = replace(before, lessons=others), True


def _adopt_scenario(outcome: Outcome, action: Action) -> None:
    """Make the scenario of a lesson, or of a figure of the paper, the user's own."""
    if "lesson" in action:
        scenario, owner = lesson_scenario(outcome.workspace, action["lesson"]), "lesson"
    else:
        scenario, owner = FIGURES[action["figure"]].panels[0].scenario, "figure"
    _load(outcome, scenario, f"Loaded the {owner}'s scenario.")


def _set_method_setting(outcome: Outcome, key: str, typed: Any) -> None:
    before, setting = outcome.workspace, key.removeprefix("method.")
    try:
        outcome.workspace = replace(before, method=replace(before.method, **{setting: typed}))
    except ScenarioError as error:
        kept = getattr(before.method, setting)
        outcome.field_errors[key] = f"{error}. The results still use {kept}."


def _choose_method(outcome: Outcome, action: Action) -> None:
    before = outcome.workspace
    outcome.workspace = replace(before, method=replace(before.method, name=action["name"]))


def _lock(outcome: Outcome, action: Action) -> None:
    before, keys = outcome.workspace, read_locks(action["keys"])
    locked = before.locked | keys if action["locked"] else before.locked - keys
    outcome.workspace = replace(before, locked=locked)


def _search(outcome: Outcome, _: Action) -> None:
    """The page starts the job when it gets the reply, so that edits before it count."""
    outcome.search = True


def _apply_changes(outcome: Outcome, action: Action) -> None:
    """Set several fields at once: a design that was found, a fix, or one clicked on a chart."""
    before = outcome.workspace
    keys = {"search": search_key, "plan": plan_key, "fixes": fixes_key}
    if any(name in action and action[name] != key(before) for name, key in keys.items()):
        outcome.notify(
            "That design was found for an earlier scenario, so it was not applied.", "error"
        )
        return
    try:
        scenario = before.scenario.replace(action["changes"])
    except ScenarioError as error:
        outcome.refuse("Cannot apply that design", error)
        return
    if scenario == before.scenario:
        return
    unlinked = before.unlinked | editing.differing_pairs(scenario)
    outcome.workspace = replace(before, scenario=scenario, unlinked=unlinked)
    text = action.get("text") or _describe_change(before.scenario, scenario)
    if unlinked != before.unlinked:
        text += " The paired antennas now differ, so they are unlinked."
    outcome.notify(text, "change")


def _describe_change(before: Scenario, after: Scenario) -> str:
    settings = dict.fromkeys(
        f"{parameter.label.lower()} to {parameter.with_unit(after.value(key))}"
        for key, parameter in PARAMETERS.items()
        if after.value(key) != before.value(key)
    )
    more = len(settings) - SETTINGS_NAMED
    named = ", ".join(list(settings)[:SETTINGS_NAMED])
    return f"Set {named}" + (f", and {more} more." if more > 0 else ".")


def _link_antennas(outcome: Outcome, action: Action) -> None:
    before, group = outcome.workspace, action["group"]
    first, second = editing.LINKED_ANTENNAS[group]
    if not action["linked"]:
        outcome.workspace = replace(before, unlinked=before.unlinked | {group})
        return
    scenario = before.scenario.replace({second: before.scenario.value(first)})
    outcome.workspace = replace(before, scenario=scenario, unlinked=before.unlinked - {group})
    if scenario != before.scenario:
        outcome.notify("Linked: the second antenna now has the first one's values.", "change")


def _load(outcome: Outcome, scenario: Scenario, text: str) -> None:
    """Replace the scenario. The pin stays, so that the two can be compared."""
    unlinked = editing.differing_pairs(scenario)
    outcome.set_scenario(scenario)
    outcome.workspace = replace(
        outcome.workspace, unlinked=unlinked, lost_terrain=False, local_rain_height=False
    )
    outcome.replaced = True
    outcome.notify(text, "change")


def _preset(outcome: Outcome, action: Action) -> None:
    preset = PRESETS[action["name"]]
    _load(outcome, preset.scenario, f"Loaded “{preset.title}”. {preset.note}".strip())


def _example(outcome: Outcome, _: Action) -> None:
    _load(outcome, example_plan(), "Opened the example: a plan over a synthetic valley.")


def _reset(outcome: Outcome, _: Action) -> None:
    pinned, missing = outcome.workspace.pinned, outcome.workspace.missing_in_pinned
    outcome.workspace = replace(DEFAULT_WORKSPACE, pinned=pinned, missing_in_pinned=missing)
    _load(outcome, Scenario(), "Reset to the default scenario.")


def _open(outcome: Outcome, action: Action) -> None:
    name = quoted(action["name"])
    try:
        with outcome.uploaded(action["upload"]) as file:
            scenario = read_scenario(io.BytesIO(file.read()))
    except ScenarioError as error:
        outcome.refuse(f"Cannot open {name}", error)
    else:
        _load(outcome, scenario, f"Opened {name}.")


def _follow_link(outcome: Outcome, action: Action) -> None:
    find = outcome.store.terrain if outcome.store else lambda digest: None
    try:
        opened = open_link(action["token"], find) if action["token"] else DEFAULT_WORKSPACE
    except ScenarioError as error:
        shown = "default" if outcome.workspace == DEFAULT_WORKSPACE else "last good"
        text = f"Cannot open this link: {sentence(error)} The page shows the {shown} scenario."
        outcome.notify(text, "error")
        return
    unlinked = opened.unlinked | editing.differing_pairs(opened.scenario)
    outcome.workspace, outcome.replaced = replace(opened, unlinked=unlinked), True


def _pin(outcome: Outcome, _: Action) -> None:
    before = outcome.workspace
    missing = before.missing if before.lost_terrain else None
    outcome.workspace = replace(before, pinned=before.scenario, missing_in_pinned=missing)
    outcome.notify("Pinned. These curves stay in grey as you change the design.")


def _unpin(outcome: Outcome, _: Action) -> None:
    outcome.workspace = replace(outcome.workspace, pinned=None, missing_in_pinned=None)


def _share(outcome: Outcome, _: Action) -> None:
    terrain = outcome.workspace.scenario.site.terrain
    if terrain is None or terrain.digest == SAMPLE_ID:
        has_log = outcome.workspace.log.name not in ("", SAMPLE_LOG)
        log = " Its flight log opens only on this server, for a day." * has_log
        outcome.notify(f"This link restores everything on the page.{log}", "share")
    else:
        outcome.notify(
            "This link does not contain the terrain, so it works only on this server. "
            "For another machine, use Save.",
            "share",
        )


def _download(outcome: Outcome, action: Action) -> None:
    outcome.download = action["type"]


_HANDLERS: dict[str, Callable[[Outcome, Action], None]] = {
    "edit": _edit,
    "twins": _link_antennas,  # action types are JSON keys, and stay as released
    "method": _choose_method,
    "lock": _lock,
    "restart": _restart_lesson,
    "carry": _adopt_scenario,
    "search": _search,
    "take": _apply_changes,
    "refresh": lambda outcome, action: None,
    "preset": _preset,
    "sample-terrain": _example,
    "reset": _reset,
    "open": _open,
    "link": _follow_link,
    "pin": _pin,
    "unpin": _unpin,
    "share": _share,
    **dict.fromkeys(("save", "csv", "all-files", *KINDS), _download),
    **hardware.HANDLERS,
    **site_actions.HANDLERS,
    **terrain_actions.HANDLERS,
    **plan_actions.HANDLERS,
    **log_actions.HANDLERS,
}
