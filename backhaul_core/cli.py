"""The `backhaul` command."""

import argparse
import io
import json
import sys
from collections.abc import Sequence
from typing import NoReturn

from backhaul_core import __version__, wording
from backhaul_core.errors import ScenarioError
from backhaul_core.evaluation import Evaluation, evaluate
from backhaul_core.formats.scenario_json import load_scenario, read_scenario
from backhaul_core.pointing import DEFAULT_METHOD
from backhaul_core.pointing.method import METHOD_TITLES as METHODS
from backhaul_core.scenario import Scenario

BAD_INPUT_EXIT_CODE = 2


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
        scenario = _scenario(arguments.file)
        result = evaluate(scenario, arguments.method)
    except ScenarioError as error:
        parser.error(str(error))
    print(json.dumps(result.to_dict(), indent=2) if arguments.json else _report(result, scenario))
    return 0


def _parser() -> OneLineParser:
    parser = OneLineParser(prog="backhaul", description="Plan a UAV-relayed backhaul link.")
    parser.add_argument("--version", action="version", version=f"backhaul {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    summary = "judge one scenario: verdict, outage, capacity and link budgets"
    command = commands.add_parser("evaluate", help=summary, description=summary, allow_abbrev=False)
    command.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="scenario JSON, or - for standard input (default: the default scenario)",
    )
    command.add_argument(
        "--method",
        default=DEFAULT_METHOD,
        metavar="NAME",
        help=f"how pointing loss is computed: {', '.join(METHODS)} (default: %(default)s)",
    )
    command.add_argument("--json", action="store_true", help="print JSON, not a table")
    return parser


def _scenario(file: str | None) -> Scenario:
    if file is None:
        return Scenario()
    return read_scenario(sys.stdin.buffer) if file == "-" else load_scenario(file)


def _report(result: Evaluation, scenario: Scenario) -> str:
    rate = wording.format_rate(result.mean_rate_mbit_s)
    target = wording.format_target(scenario.radio.outage_target)
    figures = {
        "Mean capacity": f"{result.mean_capacity:.2f} bit/s/Hz, {rate} Mbit/s",
        "Without buffers": f"{result.unbuffered_capacity:.2f} bit/s/Hz",
        "Worst outage": f"{wording.format_worst_outage(result, scenario)} (target {target})",
        "Margin": f"{result.margin_db:.1f} dB",
    }
    table = wording.budget_table(result, scenario)
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    budget = [
        "  ".join(
            cell.ljust(width) if index < 2 else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        for row in table
    ]
    sections = [
        ["Feasible" if result.feasible else "Not feasible", *wording.explanation(result, scenario)],
        [f"{label:<18}{value}" for label, value in figures.items()],
        budget,
        [*(f"Caution: {caution}" for caution in result.cautions), wording.CLEAR_AIR],
    ]
    return "\n\n".join("\n".join(lines) for lines in sections)
