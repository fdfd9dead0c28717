"""The `backhaul` command."""

import argparse
import io
import json
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import Any, BinaryIO, NoReturn

from backhaul_core import __version__
from backhaul_core.analysis.evaluation import evaluate
from backhaul_core.errors import ScenarioError
from backhaul_core.pointing import DEFAULT_METHOD, MethodLike, sample
from backhaul_core.pointing.hop import hop_radios
from backhaul_core.pointing.method import (
    METHOD_TITLES,
    MONTE_CARLO,
    SETTINGS,
    SETTINGS_USED,
    Method,
)
from backhaul_core.progress import Progress, silent
from backhaul_core.readers.files import opened
from backhaul_core.readers.scenario_file import read_fields
from backhaul_core.readers.terrain_file import load_terrain_file
from backhaul_core.readers.terrain_import import terrain_changes
from backhaul_core.reporting.console import evaluation_report, optimum_report
from backhaul_core.reporting.export import KINDS, export_files, file_stem
from backhaul_core.reporting.flight_plan import PLAN_WARNING
from backhaul_core.reporting.scenario_json import save_scenario, scenario_text
from backhaul_core.scenario import Scenario
from backhaul_core.scenario.derived import ENDS
from backhaul_core.scenario.editing import CENTRE, SPACING
from backhaul_core.scenario.relocation import relocated
from backhaul_core.search.optimum import optimise
from backhaul_core.search.space import read_locks
from backhaul_core.terrain.coordinates import format_sexagesimal

BAD_INPUT_EXIT_CODE = 2
INTERRUPTED_EXIT_CODE = 130
BAR_CHARACTERS = 20
LINE_CHARACTERS = 72


class OneLineParser(argparse.ArgumentParser):
    """Reports bad input as one line on standard error, without the usage text."""

    def error(self, message: str) -> NoReturn:
        """Print the cause and exit."""
        self.exit(BAD_INPUT_EXIT_CODE, f"{self.prog}: {' '.join(message.splitlines())}\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Exits 0 when computed, feasible or not, and 2 on bad input."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a narrow code page must not stop the report
    parser = _parser()
    arguments = parser.parse_args(_with_places_attached(sys.argv[1:] if argv is None else argv))
    try:
        with _progress_bar() as progress:
            output = arguments.run(_scenario(arguments), arguments, progress)
    except ScenarioError as error:
        parser.error(str(error))
    except KeyboardInterrupt:
        parser.exit(INTERRUPTED_EXIT_CODE, f"{parser.prog}: cancelled\n")
    for note in filter(None, arguments.notes):
        print(note, file=sys.stderr)
    try:
        print(output, flush=True)
    except BrokenPipeError:  # as under `head`; Python would flush, and fail, again as it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _with_places_attached(words: Sequence[str]) -> list[str]:
    """argparse would take a southern latitude, such as -33.9,18.4, for an option."""
    attached: list[str] = []
    for word in words:
        if attached[-1:] in (["--source"], ["--destination"]) and not word.startswith("--"):
            attached[-1] += f"={word}"
        else:
            attached.append(word)
    return attached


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
    if arguments.json:
        return json.dumps(result.to_dict(), indent=2)
    return evaluation_report(result, scenario)


def _optimise(scenario: Scenario, arguments: argparse.Namespace, progress: Progress) -> str:
    optimum = optimise(scenario, _locks(arguments), progress=progress)
    if arguments.save is not None:
        try:
            save_scenario(optimum.scenario, arguments.save)
        except OSError as error:
            raise ScenarioError(f"cannot save {arguments.save}: {error.strerror}") from None
    if arguments.json:
        return json.dumps(optimum.to_dict(), indent=2)
    return optimum_report(optimum, scenario)


def _export(scenario: Scenario, arguments: argparse.Namespace, _: Progress) -> str:
    result, folder = evaluate(scenario), Path(arguments.to)
    files = {f"{file_stem(scenario)}.json": scenario_text(scenario)}
    left_out = {}
    for kind in KINDS:
        try:
            files |= export_files(kind, scenario, result)
        except ScenarioError as error:
            left_out[str(error)] = f"Some files were not written: {error}."
    arguments.notes += [*left_out.values()] or [PLAN_WARNING]
    arguments.notes += [f"Caution: {caution}" for caution in result.cautions]
    if not result.feasible:
        arguments.notes.append("This design is not feasible.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in files.items():
            (folder / name).write_text(text, encoding="utf-8")
    except OSError as error:
        raise ScenarioError(f"cannot write to {folder}: {error.strerror}") from None
    written = [str(folder / name) for name in files]
    if arguments.json:
        return json.dumps({"feasible": result.feasible, "files": written}, indent=2)
    return "\n".join(written)


def _parser() -> OneLineParser:
    parser = OneLineParser(prog="backhaul", description="Plan a UAV-relayed backhaul link.")
    parser.add_argument("--version", action="version", version=f"backhaul {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str) -> OneLineParser:
        added = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        added.add_argument(
            "file",
            nargs="?",
            metavar="FILE",
            help="scenario JSON, or - for standard input (default: the default scenario)",
        )
        added.add_argument(
            "--terrain",
            metavar="FILE",
            help="a profile (CSV or ITU-R SG3), a GeoTIFF or an SRTM .hgt; it sets the distance "
            "and the sites' heights",
        )
        for end in ENDS:
            added.add_argument(
                f"--{end}",
                metavar="PLACE",
                help=f"the {end}'s coordinates, such as '40.446N 79.982W'",
            )
        added.set_defaults(notes=[])
        added.add_argument("--json", action="store_true", help="print JSON, not a table")
        return added

    verdict = command("evaluate", "evaluate a scenario: verdict, outage, capacity and link budgets")
    verdict.set_defaults(run=_evaluate)
    verdict.add_argument(
        "--method",
        default=DEFAULT_METHOD,
        metavar="NAME",
        help=f"how pointing loss is computed: {', '.join(METHOD_TITLES)} (default: %(default)s)",
    )
    for name, parameter in SETTINGS.items():
        verdict.add_argument(
            f"--{name.replace('_', '-')}",
            metavar=parameter.symbol or "N",
            help=f"{parameter.help} Give {parameter.allowed} (default: {getattr(Method(), name)})",
        )

    search = command(
        "optimise", "find the best design, its maximum range, and the number of relays needed"
    )
    search.set_defaults(run=_optimise)
    search.add_argument(
        "--lock",
        action="append",
        default=[],
        metavar="NAME",
        help="hold a variable or a group fixed, such as path.uav_height_km, uplink.rx.nx or "
        "ground; repeat it, or separate names by commas",
    )
    search.add_argument("--save", metavar="FILE", help="write the design as a scenario file")

    export = command("export", "write the report, KML, GeoJSON and a flight plan for each UAV")
    export.set_defaults(run=_export)
    export.add_argument(
        "--to", default=".", metavar="FOLDER", help="output folder (default: the current one)"
    )
    return parser


def _scenario(arguments: argparse.Namespace) -> Scenario:
    """Return the file's scenario, at the place that the options give."""
    changes: dict[str, Any] = {}
    if arguments.terrain is not None:
        terrain = load_terrain_file(arguments.terrain)
        changes = terrain_changes(terrain)
        arguments.notes.append(terrain.reading)
    for end in ENDS:
        if (text := getattr(arguments, end)) is not None:
            changes[f"site.{end}.coordinates"] = text
    with _opened_scenario(arguments.file) as file:
        fields = read_fields(file)
        if not changes:
            return Scenario(**fields)
    # An orbit that the file places is never moved, except by a search that may move it anyway.
    path = fields.get("path")
    placed = {f"path.{name}" for name in path} if isinstance(path, dict) else set()
    kept = read_locks(_locks(arguments)) if arguments.command == "optimise" else placed
    edit = relocated(fields, changes, respace=not {CENTRE, SPACING} & kept)
    arguments.notes.append(edit.note)
    for end in ENDS:
        if place := getattr(edit.scenario.site, end).coordinates:
            arguments.notes.append(f"The {end} is at {format_sexagesimal(place)}.")
    return edit.scenario


def _opened_scenario(name: str | None) -> AbstractContextManager[BinaryIO]:
    if name is None:
        return nullcontext(io.BytesIO(b"{}"))
    return nullcontext(sys.stdin.buffer) if name == "-" else opened(name)


def _locks(arguments: argparse.Namespace) -> list[str]:
    return [name for names in arguments.lock for name in names.split(",")]


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    """Draw on standard error if it is a terminal, and leave no trace."""
    shown = ""

    def show(line: str) -> None:
        nonlocal shown
        if line != shown:
            print(f"\r{line:<{LINE_CHARACTERS}}\r", end="", file=sys.stderr, flush=True)
        shown = line

    def draw(share: float, stage: str) -> None:
        show(f"[{'#' * round(share * BAR_CHARACTERS):<{BAR_CHARACTERS}}] {share:4.0%} {stage}")

    try:
        yield draw if sys.stderr.isatty() else silent
    finally:
        show("")
