"""What each command does. Each returns its output, and adds to the notes for standard error."""

import argparse
import json
from dataclasses import asdict
from pathlib import Path

from backhaul_core.analysis.evaluation import Evaluation, evaluate
from backhaul_core.cli.inputs import locks_of
from backhaul_core.cli.terminal import escaped
from backhaul_core.errors import ScenarioError
from backhaul_core.pointing import MethodLike, sample
from backhaul_core.pointing.hop import hop_radios
from backhaul_core.pointing.method import (
    MONTE_CARLO,
    SETTINGS,
    SETTINGS_USED,
    Method,
)
from backhaul_core.progress import Progress
from backhaul_core.readers.logs.log_file import measure_jitter
from backhaul_core.reporting import plan_wording
from backhaul_core.reporting.console import (
    evaluation_report,
    jitter_report,
    optimum_report,
    plan_report,
)
from backhaul_core.reporting.export import (
    all_files,
    export_warnings,
)
from backhaul_core.reporting.scenario_json import save_scenario
from backhaul_core.reporting.writing import write_files
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.planning import BANDS_GHZ, keeps_no_margin
from backhaul_core.search.fixes import find_fixes
from backhaul_core.search.optimum import optimise
from backhaul_core.search.planner import plan


def _evaluate(scenario: Scenario, arguments: argparse.Namespace, progress: Progress) -> str:
    settings = {name: value for name in SETTINGS if (value := getattr(arguments, name)) is not None}
    chosen = Method(arguments.method, **settings)
    for name in settings.keys() - SETTINGS_USED[chosen.name]:
        user = next(method for method, used in SETTINGS_USED.items() if name in used)
        arguments.notes.append(
            f"--{name.replace('_', '-')} has no effect here: add --method {user}."
        )
    method: MethodLike = chosen
    if chosen.name == MONTE_CARLO:
        method = sample(hop_radios(scenario), chosen, progress)
    result = evaluate(scenario, method)
    fixes = find_fixes(scenario, chosen, progress=progress) if arguments.fixes else None
    if arguments.json:
        added = {} if fixes is None else {"fixes": list(map(asdict, fixes))}
        return json.dumps(result.to_dict() | added, indent=2)
    return evaluation_report(result, scenario, fixes)


def _optimise(scenario: Scenario, arguments: argparse.Namespace, progress: Progress) -> str:
    optimum = optimise(scenario, locks_of(arguments), progress=progress)
    _save(optimum.scenario, optimum.result, arguments)
    if arguments.json:
        return json.dumps(optimum.to_dict(), indent=2)
    return optimum_report(optimum, scenario)


def _plan(scenario: Scenario, arguments: argparse.Namespace, progress: Progress) -> str:
    if keeps_no_margin(scenario):
        arguments.notes.append(
            f"{plan_wording.NO_MARGIN} Add --set requirements.margin_db=3, for example."
        )
    if plan_wording.can_drop_min_elevations(scenario):
        arguments.notes.append(
            f"{plan_wording.MIN_ELEVATIONS_ON_TERRAIN} Add --drop-min-elevations."
        )
    found = plan(
        scenario, locks_of(arguments), bands_ghz=arguments.band or BANDS_GHZ, progress=progress
    )
    if found.result.ready:
        _save(found.scenario, found.result, arguments)
    elif arguments.save is not None:
        arguments.notes.append("There is no plan, so nothing was saved.")
    return json.dumps(found.to_dict(), indent=2) if arguments.json else plan_report(found)


def _jitter(scenario: Scenario, arguments: argparse.Namespace, progress: Progress) -> str:
    jitter = measure_jitter(
        scenario, arguments.log, arguments.from_s, arguments.to_s, progress=progress
    )
    if arguments.save is not None and jitter.scenario is not None:
        _save(jitter.scenario, evaluate(jitter.scenario), arguments)
    elif arguments.save is not None:
        arguments.notes.append("These values are outside the model's range, so nothing was saved.")
    return json.dumps(jitter.to_dict(), indent=2) if arguments.json else jitter_report(jitter)


def _save(design: Scenario, result: Evaluation, arguments: argparse.Namespace) -> None:
    if arguments.save is None:
        return
    try:
        save_scenario(design, arguments.save)
    except OSError as error:
        raise ScenarioError(f"cannot save {arguments.save}: {error.strerror}") from None
    arguments.notes += export_warnings(result, {})


def _export(scenario: Scenario, arguments: argparse.Namespace, _: Progress) -> str:
    result, folder = evaluate(scenario), Path(arguments.to)
    files, left_out = all_files(scenario, result)
    cautions = [f"Caution: {caution}" for caution in result.cautions]
    arguments.notes += [*left_out, *cautions, *export_warnings(result, files)]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        write_files({folder / name: text for name, text in files.items()})
    except OSError as error:
        raise ScenarioError(f"cannot write to {folder}: {error.strerror}") from None
    written = [str(folder / name) for name in files]
    if arguments.json:
        return json.dumps(
            {"feasible": result.feasible, "ready": result.ready, "files": written}, indent=2
        )
    return "\n".join(map(escaped, written))


COMMANDS = {
    "evaluate": _evaluate,
    "optimise": _optimise,
    "plan": _plan,
    "jitter": _jitter,
    "export": _export,
}
