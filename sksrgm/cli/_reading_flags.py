"""The flags that say how to read a file."""

from __future__ import annotations

import argparse
from collections.abc import Collection
from typing import Any

READING = (
    "sheet", "where", "time_column", "failures_column", "effort_column", "kind", "start", "end",
    "period", "unit", "dayfirst", "decimal", "encoding", "closed_statuses",
)  # fmt: skip


def _condition(text: str) -> tuple[str, str, str]:
    """Return the reader's argument that a condition belongs to, its column and its value."""
    column, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f'{text!r} is not COLUMN=VALUE, as in "Issue Type=Bug"')
    argument = "exclude" if column.endswith("!") else "where"
    return argument, column.removesuffix("!").strip(), value


def comma_separated(text: str) -> list[str]:
    """Return the names in a list such as ``A,B``."""
    return [name.strip() for name in text.split(",") if name.strip()]


def add_reading(parser: argparse.ArgumentParser, names: Collection[str] = READING) -> None:
    """Add the flags of a command that takes a file: those for the reader's options in `names`."""
    group = parser.add_argument_group("reading the file")

    def add(flag: str, **settings: Any) -> None:
        if settings.get("dest", flag.removeprefix("--").replace("-", "_")) in names:
            group.add_argument(flag, **settings)

    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add(
        "--where",
        metavar="COLUMN=VALUE",
        type=_condition,
        action="append",
        help='keep rows, as in "Issue Type=Bug", or drop them, as in "Resolution!=Duplicate"; '
        "repeat it for more values or columns",
    )
    add(
        "--closed",
        dest="closed_statuses",
        metavar="STATUSES",
        type=comma_separated,
        action="extend",
        help='more statuses that mean closed, as in "Verified,Shipped"',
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
    add("--end", metavar="WHEN", help="date or time at which it ended, or today")
    add("--period", choices=("day", "week"), help="what dates are counted per (default: day)")
    add("--unit", help="unit of numeric times, such as hour")
    for flag, first, example in (("day", True, "1 February"), ("month", False, "January 2")):
        meaning = f"01/02/2024 is {example}"
        add(f"--{flag}first", dest="dayfirst", action="store_const", const=first, help=meaning)
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,")
    add("--encoding", help="the text's encoding, such as cp1251 (default: detected)")
