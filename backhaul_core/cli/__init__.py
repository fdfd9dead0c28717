"""The `backhaul` command."""

import io
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from backhaul_core.cli.arguments import command_parser, parse
from backhaul_core.cli.commands import COMMANDS
from backhaul_core.cli.inputs import scenario_of
from backhaul_core.cli.terminal import escaped, write_note, write_output
from backhaul_core.errors import ScenarioError
from backhaul_core.progress import Progress, silent

INTERRUPTED_EXIT_CODE = 130
BAR_CHARACTERS = 20
LINE_CHARACTERS = 72


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Exits 0 when computed, ready or not, and 2 on bad input or output."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a narrow code page must not stop the report
    parser = command_parser()
    arguments = parse(parser, sys.argv[1:] if argv is None else argv)
    try:
        with _progress_bar() as progress:
            output = COMMANDS[arguments.command](
                scenario_of(arguments, progress), arguments, progress
            )
    except ScenarioError as error:
        parser.error(str(error))
    except KeyboardInterrupt:
        parser.exit(INTERRUPTED_EXIT_CODE, f"{parser.prog}: cancelled\n")
    for note in filter(None, arguments.notes):
        write_note(note)
    try:
        write_output(output)
    except ScenarioError as error:
        parser.error(str(error))
    return 0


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
        bar = "#" * round(share * BAR_CHARACTERS)
        show(f"[{bar:<{BAR_CHARACTERS}}] {share:4.0%} {escaped(stage)}")

    try:
        yield draw if sys.stderr and sys.stderr.isatty() else silent
    finally:
        show("")
