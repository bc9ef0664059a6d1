"""The flags of check."""

from __future__ import annotations

import argparse
import datetime

from sksrgm.cli._reading_flags import add_reading

# The options for reading that suit a list of bugs.
BUG_READING = (
    "sheet", "where", "time_column", "kind", "start", "end", "dayfirst", "decimal", "encoding",
    "closed_statuses",
)  # fmt: skip


def _date(text: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(text.strip())
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is no date such as 2025-06-30") from None


def _name(text: str) -> str:
    if not text.strip():
        raise argparse.ArgumentTypeError("the name is empty. Give one such as 3.2")
    return text.strip()


def add_check(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of ``check``."""
    add = parser.add_argument
    add(
        "file",
        metavar="FILE",
        help="a tracker's export with a row per bug, or - for standard input",
    )
    add(
        "--config",
        default="sksrgm.toml",
        metavar="FILE",
        help="the criteria (default: %(default)s)",
    )
    add("--init", action="store_true", help="write a first file of criteria from the export")
    add("--release", type=_name, metavar="NAME", help="the release, in place of the criteria's")
    add(
        "--ship",
        type=_date,
        metavar="DATE",
        help="the planned ship day, in place of the criteria's",
    )
    add(
        "--on",
        choices=("today", "ship"),
        default="today",
        help="exit with status 0 if the criteria hold today (the default), or are likely to hold "
        "on the ship day",
    )
    add(
        "--trust-log",
        action="store_true",
        help="the export is complete and fresh, so the check may pass though it falls silent "
        "abruptly or seems to lack bugs",
    )
    add("--markdown", metavar="FILE", help="also write Markdown, for a job summary or a comment")
    add("--junit", metavar="FILE", help="also write JUnit XML, with a test for each criterion")
    add("--html", metavar="FILE", help="also write one page with pictures")
    add_reading(parser, BUG_READING)
