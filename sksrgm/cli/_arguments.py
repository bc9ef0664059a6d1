"""The command's arguments. Nothing heavy is imported here, so that --help is quick."""

from __future__ import annotations

import argparse
import re
from typing import Any, NoReturn

from sksrgm import __version__

READING = (
    "sheet", "where", "time_column", "failures_column", "effort_column", "kind", "start", "end",
    "period", "unit", "dayfirst", "decimal", "encoding",
)  # fmt: skip
GOALS = ("horizon", "coverage", "target_intensity", "target_reliability", "mission")
RISKS = ("discrimination", "consumer_risk", "producer_risk")
_LOSSES = ("squared_error", "absolute_error", "poisson_counts", "poisson_times")


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a later flag shares its start.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}. See {self.prog} --help.")


def _condition(text: str) -> tuple[str, str, str]:
    """Return the reader's argument that a condition belongs to, its column and its value."""
    column, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not COLUMN=VALUE, as in 'Issue Type=Bug'")
    return "exclude" if column.endswith("!") else "where", column.removesuffix("!").strip(), value


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def _jobs(text: str) -> int:
    if not re.fullmatch(r"-1|[1-9]\d{0,3}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of workers, or -1 for all")
    return int(text)


def _add_reading(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading the file").add_argument
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add(
        "--where",
        metavar="COLUMN=VALUE",
        type=_condition,
        action="append",
        help="keep rows, as in 'Issue Type=Bug', or drop them, as in 'Resolution!=Duplicate'; "
        "repeat it for more values or columns",
    )
    add("--time-column", metavar="NAME", help="heading, or number from 1, of the times or dates")
    add("--failures-column", metavar="NAME", help="the same for the failures")
    add("--effort-column", metavar="NAME", help="the same for test effort, which becomes the clock")
    add(
        "--kind",
        choices=("counts", "cumulative", "lengths", "times", "gaps", "bugs"),
        metavar="KIND",
        help="what a row holds: counts or cumulative (a period's end and failures), lengths (its "
        "length and failures), times, gaps or bugs (one failure's time, gap or date)",
    )
    add("--start", metavar="WHEN", help="date or time at which observation began")
    add("--end", metavar="WHEN", help="date or time at which it ended, if after the last row")
    add("--period", choices=("day", "week"), help="what dates are counted per (default: day)")
    add("--unit", help="unit of numeric times, such as hour")
    for flag, first, example in (("day", True, "1 February"), ("month", False, "January 2")):
        meaning = f"01/02/2024 is {example}"
        add(f"--{flag}first", dest="dayfirst", action="store_const", const=first, help=meaning)
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,")
    add("--encoding", help="the text's encoding, such as cp1251 (default: detected)")


def _add_report(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--horizon", type=float, metavar="TIME", help="how far ahead (default: 1/5 of the log)")
    add("--coverage", type=float, default=0.9, metavar="P", help="interval level (default: 0.9)")
    add("--target-intensity", type=float, metavar="RATE", help="goal in failures per unit of time")
    add("--target-reliability", type=float, metavar="P", help="goal for the chance of no failure")
    add("--mission", type=float, metavar="TIME", help="the length of time that P applies to")
    add("--by", metavar="COLUMN", help="add a row for each component, priority or version")
    add("--gate", action="store_true", help="exit with status 1 unless every target is met")
    add("--html", metavar="FILE", help="also write the report as one page with pictures")
    add("--csv", metavar="FILE", help="also write the rows of --by")


def _add_demonstration(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    goal = "goal in failures per unit of time"
    add("--target-intensity", type=float, required=True, metavar="RATE", help=goal)
    for flag, metavar, default, meaning in (
        ("--discrimination", "RATIO", 2.0, "a bad build fails this many times as often"),
        ("--consumer-risk", "P", 0.1, "the chance of accepting a bad build"),
        ("--producer-risk", "P", 0.1, "the chance of rejecting one that is on target"),
    ):
        explained = f"{meaning} (default: {default:g})"
        add(flag, type=float, default=default, metavar=metavar, help=explained)


def _add_fitting(parser: argparse.ArgumentParser, models: str, loss: str) -> None:
    add = parser.add_argument
    add("--models", type=_names, metavar="A,B", help=f"default: {models}")
    add("--loss", choices=_LOSSES, help=f"default: {loss}")
    add("--csv", metavar="FILE", help="also write the full table")


def _add_study(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--optimizers", type=_names, metavar="A,B", help="short names, as in gwo,pso (default: all)"
    )
    add("--runs", type=int, default=30, metavar="N", help="runs of each (default: 30)")
    add("--max-evaluations", type=int, default=3000, metavar="N", help="per run (default: 3000)")
    add(
        "--search-space",
        choices=("auto", "raw"),
        default="auto",
        help="raw searches every parameter linearly, as the papers do (default: auto)",
    )
    add("--seed", type=int, default=0, metavar="N", help="default: 0")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster at tcp://HOST:PORT")


def make_parser() -> argparse.ArgumentParser:
    """Return the parser of the ``sksrgm`` command."""
    parser = _Parser(
        prog="sksrgm",
        description="Forecast software failures from a test log or a bug tracker's export.",
        epilog="Try: sksrgm report musa_sys1",
    )
    parser.add_argument("--version", action="version", version=f"sksrgm {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    report, demonstrate, compare, study, datasets = (
        commands.add_parser(name, help=purpose, description=f"{purpose.capitalize()}.")
        for name, purpose in {
            "report": "say where testing stands and what to expect",
            "demonstrate": "accept or reject a build that no longer changes",
            "compare": "rank the growth models on one log",
            "study": "compare optimizers over many runs",
            "datasets": "list the data sets that can stand in for a file",
        }.items()
    )
    _add_report(report)
    _add_demonstration(demonstrate)
    _add_fitting(
        compare,
        "all curves, and for failure times the three models of gaps",
        "the data's likelihood",
    )
    compare.add_argument(
        "--covariates",
        type=_names,
        metavar="COLUMNS",
        help="rank every subset of these columns, such as E,F,C, as covariates of GoelOkumoto or "
        "of the curves in --models",
    )
    _add_fitting(study, "GoelOkumoto,PowerLaw,DelayedSShaped", "squared_error")
    _add_study(study)

    for command in (report, demonstrate, compare, study, datasets):
        command.add_argument("--json", action="store_true", help="print JSON in place of text")
    for command in (report, compare, study):
        meaning = "worker processes; -1 uses all cores"
        command.add_argument("--jobs", type=_jobs, metavar="N", help=meaning)
    for command in (report, demonstrate, compare, study):
        count = "+" if command is study else 1
        meaning = "a failure log, - for standard input, or a data set's name"
        command.add_argument("files", metavar="FILE", nargs=count, help=meaning)
        _add_reading(command)
    return parser
