"""The `backhaul` command."""

import argparse
import io
import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NoReturn

from backhaul_core import __version__
from backhaul_core.errors import ScenarioError
from backhaul_core.evaluation import evaluate
from backhaul_core.formats.scenario_json import load_scenario, read_scenario, save_scenario
from backhaul_core.pointing import DEFAULT_METHOD, MethodLike, hop_ends, sample
from backhaul_core.pointing.method import METHOD_TITLES, MONTE_CARLO, SETTINGS, Method
from backhaul_core.progress import Progress, silent
from backhaul_core.reports import evaluation_report, optimum_report
from backhaul_core.scenario import Scenario
from backhaul_core.search.optimum import optimise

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
    arguments = parser.parse_args(argv)
    try:
        with _progress_bar() as progress:
            output = arguments.run(_scenario(arguments.file), arguments, progress)
    except ScenarioError as error:
        parser.error(str(error))
    except KeyboardInterrupt:
        parser.exit(INTERRUPTED_EXIT_CODE, f"{parser.prog}: cancelled\n")
    print(output)
    return 0


def _evaluate(scenario: Scenario, arguments: argparse.Namespace, progress: Progress) -> str:
    chosen = Method(arguments.method, **{name: getattr(arguments, name) for name in SETTINGS})
    method: MethodLike = chosen
    if chosen.name == MONTE_CARLO:
        method = sample(hop_ends(scenario), chosen, progress)
    result = evaluate(scenario, method)
    if arguments.json:
        return json.dumps(result.to_dict(), indent=2)
    return evaluation_report(result, scenario)


def _optimise(scenario: Scenario, arguments: argparse.Namespace, progress: Progress) -> str:
    locked = [name for names in arguments.lock for name in names.split(",")]
    optimum = optimise(scenario, locked, progress=progress)
    if arguments.save is not None:
        try:
            save_scenario(optimum.scenario, arguments.save)
        except OSError as error:
            raise ScenarioError(f"cannot save {arguments.save}: {error.strerror}") from None
    if arguments.json:
        return json.dumps(optimum.to_dict(), indent=2)
    return optimum_report(optimum, scenario)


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
        added.add_argument("--json", action="store_true", help="print JSON, not a table")
        return added

    judge = command("evaluate", "judge one scenario: verdict, outage, capacity and link budgets")
    judge.set_defaults(run=_evaluate)
    judge.add_argument(
        "--method",
        default=DEFAULT_METHOD,
        metavar="NAME",
        help=f"how pointing loss is computed: {', '.join(METHOD_TITLES)} (default: %(default)s)",
    )
    for name, parameter in SETTINGS.items():
        judge.add_argument(
            f"--{name.replace('_', '-')}",
            default=getattr(Method(), name),
            metavar=parameter.symbol or "N",
            help=f"{parameter.help} Give {parameter.allowed} (default: %(default)s)",
        )

    search = command("optimise", "find the best design, its reach, and the fewest relays")
    search.set_defaults(run=_optimise)
    search.add_argument(
        "--lock",
        action="append",
        default=[],
        metavar="NAME",
        help="keep a variable or a group as it is, such as path.uav_height_km, uplink.rx.nx or "
        "ground; repeat it, or separate names by commas",
    )
    search.add_argument("--save", metavar="FILE", help="write the design as a scenario file")
    return parser


def _scenario(file: str | None) -> Scenario:
    if file is None:
        return Scenario()
    return read_scenario(sys.stdin.buffer) if file == "-" else load_scenario(file)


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
