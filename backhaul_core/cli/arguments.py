"""The commands and their options."""

import argparse
import sys
from collections.abc import Sequence
from typing import NoReturn

from backhaul_core import __version__
from backhaul_core.cli.terminal import write_note, write_output
from backhaul_core.errors import ScenarioError
from backhaul_core.pointing import DEFAULT_METHOD
from backhaul_core.pointing.method import (
    METHOD_TITLES,
    SETTINGS,
    Method,
)
from backhaul_core.readers.formats import KNOWN
from backhaul_core.readers.terrain_choices import ROLES, UNITS
from backhaul_core.scenario.derived import ENDS
from backhaul_core.scenario.hardware import MODEMS, RADIO_SETS
from backhaul_core.scenario.model import PARAMETERS
from backhaul_core.scenario.parameter import format_number
from backhaul_core.scenario.planning import BANDS_GHZ, SAFE_VALUES_TEXT

BAD_INPUT_EXIT_CODE = 2
SHORTCUTS = {
    "distance": "path.distance_km",
    "rate": "requirements.rate_mbit_s",
    "ceiling": "flight.ceiling_km",
    "frequency": "radio.frequency_ghz",
    "rain": "weather.rain_mm_h",
    "wind": "flight.wind_m_s",
}
"""The options of `plan` that stand for a `--set`."""


class OneLineParser(argparse.ArgumentParser):
    """Reports bad input as one line on standard error, without the usage text."""

    def error(self, message: str) -> NoReturn:
        """Print the cause and exit."""
        write_note(f"{self.prog}: {' '.join(message.splitlines())}")
        self.exit(BAD_INPUT_EXIT_CODE)

    def _print_message(self, message: str, file: object = None) -> None:
        """argparse prints the help and the version here, and would hide a failure."""
        try:
            (write_note if file is sys.stderr else write_output)(message.removesuffix("\n"))
        except ScenarioError as error:
            self.error(str(error))


def parse(parser: OneLineParser, words: Sequence[str]) -> argparse.Namespace:
    """Return the command line's arguments."""
    return parser.parse_args(_with_places_attached(words))


def _with_places_attached(words: Sequence[str]) -> list[str]:
    """argparse would take a southern latitude, such as -33.9,18.4, for an option."""
    attached: list[str] = []
    for word in words:
        if attached[-1:] in (["--source"], ["--destination"]) and not word.startswith("--"):
            attached[-1] += f"={word}"
        else:
            attached.append(word)
    return attached


def _add_terrain_options(command: OneLineParser) -> None:
    add = command.add_argument_group("terrain").add_argument
    add(
        "--terrain",
        action="append",
        metavar="FILE",
        help=f"a profile, a track or a grid ({KNOWN}); repeat it for more tiles",
    )
    add(
        "--fetch-terrain",
        action="store_true",
        help="download the Copernicus surface model round the sites, or use the copy on disk",
    )
    add("--columns", metavar="ROLE=N,...", help=f"count from 1; roles: {', '.join(ROLES)}")
    for name, units in UNITS.items():
        add(f"--{name.replace('_', '-')}", metavar="UNIT", help=", ".join(units))
    add("--void-is-sea", action="store_true", help="take missing heights as sea at 0 m")
    add(
        "--below-sea-level",
        choices=("sea", "land"),
        help="what negative heights are (default: sea, unless a site is below sea level)",
    )
    add("--layer", metavar="NAME", help="which sheet, path or layer to read, if there are several")
    add("--crs", metavar="EPSG:CODE", help="the coordinate system of a grid that names none")


def command_parser() -> OneLineParser:
    """Return the parser of `backhaul`."""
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
        _add_terrain_options(added)
        for end in ENDS:
            added.add_argument(
                f"--{end}",
                metavar="PLACE",
                help=f"the {end}'s coordinates, such as '40.446N 79.982W'",
            )
        added.add_argument(
            "--set",
            action="append",
            default=[],
            metavar="FIELD=VALUE",
            help="change a field, such as path.uav_height_km=2.8; repeat it for more",
        )
        added.add_argument(
            "--radio", choices=RADIO_SETS, help="start from a whole set of radios and antennas"
        )
        added.add_argument(
            "--modem", metavar="NAME|FILE", help=f"{', '.join(MODEMS)}, or a CSV of modes"
        )
        added.set_defaults(notes=[])
        added.add_argument("--json", action="store_true", help="print JSON, not a table")
        return added

    verdict = command("evaluate", "evaluate a scenario: verdict, outage, capacity and link budgets")
    verdict.add_argument(
        "--fixes", action="store_true", help="add up to three single changes that make it ready"
    )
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
    planner = command("plan", "find the fewest aircraft that are ready, and their best design")
    planner.epilog = f"Without FILE it starts from {SAFE_VALUES_TEXT}, and the local rain height."
    for name, key in SHORTCUTS.items():
        parameter = PARAMETERS[key]
        planner.add_argument(
            f"--{name}",
            metavar="N",
            help=f"{parameter.label.lower()}, in {parameter.unit_with_datum}",
        )
    planner.add_argument(
        "--band",
        action="append",
        metavar="GHZ",
        help="another frequency to try for fewer aircraft; repeat it for more "
        f"(default: {', '.join(map(format_number, BANDS_GHZ))})",
    )
    planner.add_argument(
        "--drop-min-elevations",
        action="store_true",
        help="set both minimum elevations to 0°, since terrain takes their place",
    )
    for each in (search, planner):
        each.add_argument(
            "--lock",
            action="append",
            default=[],
            metavar="NAME",
            help="hold a variable or a group fixed, such as path.uav_height_km, uplink.rx.nx or "
            "ground; repeat it, or separate names by commas",
        )
        each.add_argument("--save", metavar="FILE", help="write the design as a scenario file")

    jitter = command("jitter", "measure the UAV's pointing error from a flight log, and replay it")
    jitter.epilog = "Set the tracker's speed with --set flight.tracking_bandwidth_hz=3 (default 1)."
    jitter.add_argument(
        "--log",
        required=True,
        help="PX4 .ulg, ArduPilot .bin or .tlog, or a CSV of time, roll, pitch and yaw",
    )
    for end in ("from", "to"):
        jitter.add_argument(
            f"--{end}",
            dest=f"{end}_s",
            metavar="S",
            help="seconds from the log's first attitude (default: the steadiest airborne stretch)",
        )
    jitter.add_argument("--save", metavar="FILE", help="write the scenario with these values")

    export = command("export", "write the report, KML, GeoJSON and a flight plan for each UAV")
    export.add_argument(
        "--to", default=".", metavar="FOLDER", help="output folder (default: the current one)"
    )
    return parser
