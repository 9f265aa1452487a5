"""The `biogas` command: its arguments. Bad input exits with 2, and a diverged fit with 1."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from biogas_lib import _commands
from biogas_lib._checks import InputError
from biogas_lib.fitting.curve_models import MODELS
from biogas_lib.tables.conversion import METHODS


def _pair(text: str) -> tuple[str, str]:
    role, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} must look like volume=mL")
    return role.strip(), value.strip()


def _add_file_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("--json", action="store_true", help="print JSON")
    command.add_argument("--report", type=Path, metavar="OUT.html", help="write an offline page")
    add = command.add_argument_group("what a file cannot show by itself").add_argument
    add(
        "--column",
        type=_pair,
        action="append",
        default=[],
        metavar="ROLE=NAME",
        help="name a column",
    )
    add(
        "--unit", type=_pair, action="append", default=[], metavar="ROLE=UNIT", help="give its unit"
    )
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,")
    add("--date-order", choices=("dmy", "mdy"), help="whether the day or the month comes first")
    add("--encoding", metavar="NAME", help="such as cp1250")
    add("--sheet", metavar="NAME", help="the workbook sheet with the readings")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "biogas", description="Anaerobic digestion: course and lab tools."
    )
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    init = command("init", "copy the notebooks and data to DIR, overwriting nothing")
    init.add_argument("dir", type=Path, metavar="DIR")
    reproduce = command("reproduce", "run every notebook; write the figures and the scorecard")
    reproduce.add_argument(
        "--out", type=Path, default=Path(), metavar="DIR", help="holds figures/ and build/"
    )
    scorecard = command("scorecard", "compare the papers' printed results with ours")
    scorecard.add_argument("--csv", action="store_true", help="print every row")

    fit = command("fit", "fit kinetic models to cumulative methane")
    fit.add_argument("file", type=Path, metavar="FILE")
    fit.add_argument(
        "--model", choices=MODELS, metavar="NAME", help=f"{', '.join(MODELS)} (default: rank all)"
    )
    _add_file_options(fit)

    bmp = command("bmp", "compute methane potentials from a batch test")
    add = bmp.add_argument
    add("readings", type=Path, metavar="READINGS")
    add("--setup", type=Path, metavar="FILE", help="bottle, substrate, inoculum, vs")
    add(
        "--composition", type=Path, metavar="FILE", help="bottle, day, ch4; else the gas is methane"
    )
    add("--interval", action="store_true", help="each volume is the gas since the last reading")
    add(
        "--temperature",
        type=float,
        metavar="C",
        help="of the gas; else volumes are already standard",
    )
    add("--pressure", type=float, metavar="KPA", help="absolute (default: 101.325)")
    add("--blank", metavar="NAME", help="the substrate name of the inoculum-only bottles")
    add("--day", type=float, metavar="N", help="the day to report (default: by the 1 %% rule)")
    add("--control", metavar="NAME", help="the substrate name of the cellulose bottles")
    add("--exclude", action="append", default=[], metavar="BOTTLE", help="leave a bottle out")
    add("--method", choices=METHODS, help="default: from the columns")
    add("--headspace-temperature", type=float, metavar="C", help="on venting, for the mass methods")
    add("--headspace-pressure", type=float, metavar="KPA", help="absolute, likewise")
    _add_file_options(bmp)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack a name's letters
    args = _parser().parse_args(arguments)
    try:
        return int(getattr(_commands, args.command)(args))
    except BrokenPipeError:
        # The reader, such as `head`, has had enough; keep the exit from flushing into the pipe.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (InputError, OSError) as error:
        print(f"biogas: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
