"""The command's arguments. Nothing heavy is imported here, so that --help is quick."""

from __future__ import annotations

import argparse
import re
from typing import Any, NoReturn

from sksrgm import __version__
from sksrgm.cli._check_flags import add_check
from sksrgm.cli._reading_flags import add_reading
from sksrgm.cli._release_flags import add_demonstration, add_report
from sksrgm.cli._repeats import StoreLast
from sksrgm.cli._research_flags import add_comparison, add_study


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a later flag shares its start.
        super().__init__(allow_abbrev=False, **settings)
        self.register("action", None, StoreLast)

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}. See {self.prog} --help.")


def _jobs(text: str) -> int:
    if not re.fullmatch(r"-1|[1-9]\d{0,3}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of workers, or -1 for all")
    return int(text)


def make_parser() -> argparse.ArgumentParser:
    """Return the parser of the ``sksrgm`` command."""
    parser = _Parser(
        prog="sksrgm",
        description="Forecast software failures from a test log or a bug tracker's export.",
        epilog="Try: sksrgm report musa_sys1",
    )
    parser.add_argument("--version", action="version", version=f"sksrgm {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    check, report, demonstrate, compare, study, datasets = (
        commands.add_parser(name, help=purpose, description=f"{purpose.capitalize()}.")
        for name, purpose in {
            "check": "judge a release by its exit criteria",
            "report": "say where testing stands and what to expect",
            "demonstrate": "accept or reject a build that no longer changes",
            "compare": "rank the growth models on one log",
            "study": "compare optimizers over many runs",
            "datasets": "list the data sets that can stand in for a file",
        }.items()
    )
    add_check(check)
    add_report(report)
    add_demonstration(demonstrate)
    add_comparison(compare)
    add_study(study)

    for command in (check, report, demonstrate, compare, study, datasets):
        command.add_argument("--json", action="store_true", help="print JSON in place of text")
    for command in (report, compare, study):
        meaning = "worker processes; -1 uses all cores"
        command.add_argument("--jobs", type=_jobs, metavar="N", help=meaning)
    for command in (report, demonstrate, compare, study):
        count = "+" if command is study else 1
        meaning = "a failure log, - for standard input, or a data set's name"
        command.add_argument("files", metavar="FILE", nargs=count, help=meaning)
        add_reading(command)
    return parser
