"""The one decision of what a dated row stands for: the report of one bug, or a period."""

from __future__ import annotations

import re
from enum import Enum, auto

import numpy as np
import pandas as pd

from sksrgm._common import Array
from sksrgm.io._column import Column, is_value
from sksrgm.io._dates import Dates
from sksrgm.io._readings._measures import may_count_failures
from sksrgm.io._tables import Table
from sksrgm.io._words import BUG_ROLES, FAILURE_ROLES, TIME_ROLES

_TIME_AFTER_MIDNIGHT = re.compile(r"\d:(?!00)\d\d")


class Row(Enum):
    """What the headings and the dates of a table say that each of its rows is."""

    BUG = auto()
    # A day, or a part of a period's figures. Single bugs may fall on such dates by chance.
    PERIOD = auto()
    # A week or a month of its own, as no list of bugs has them.
    LONG_PERIOD = auto()
    # Then a column of counts decides, or the user.
    UNCLEAR = auto()

    @property
    def is_period(self) -> bool:
        """Whether it has the figures of a period, of whatever length."""
        return self in (Row.PERIOD, Row.LONG_PERIOD)


def meaning_of_rows(table: Table, dates: int | None) -> Row:
    """Return what a row is, if its time is in the column `dates`."""
    if dates is None:
        return Row.UNCLEAR
    if table.holds_dates(dates) and _has_a_row_per_period(table, dates):
        column = table.sample(dates)
        parsed = Dates(column.cells, column.epoch)
        gaps = np.diff(np.sort(parsed.days(bool(parsed.dayfirst()))).astype(int))
        return Row.LONG_PERIOD if (gaps >= 7).all() else Row.PERIOD
    if table.roles[dates] != "created":
        return Row.UNCLEAR
    has_no_counts = len(table.headings) > 3 and not table.numeric(table.with_role(*FAILURE_ROLES))
    return Row.BUG if table.with_role(*BUG_ROLES) or has_no_counts else Row.UNCLEAR


def describes_bugs(table: Table) -> bool:
    """Return whether the headings are those of bug reports, whose numbers are only details."""
    if table.with_role("key", "title"):
        return True
    if table.with_role(*TIME_ROLES) and table.numeric(table.with_role(*FAILURE_ROLES)):
        return False
    if table.with_role("status", "detail", "type", "resolution"):
        return True
    # In any language: many reports, each with a text of its own.
    return not table.headless and any(_is_prose(table.sample(i)) for i in table.with_role(None))


def _is_prose(column: Column) -> bool:
    texts = {cell for cell in column.cells if len(cell) > 3 and not is_value(cell)}
    are_sentences = column.mostly(lambda cell: cell.count(" ") > 1 or not cell.isascii())
    return are_sentences and len(texts) >= max(5, 0.8 * len(column.cells))


def _has_a_row_per_period(table: Table, dates: int) -> bool:
    """Return whether a table has figures for periods, whatever heads its dates."""
    figures = [
        index
        for index in table.numeric(table.searched)
        if table.headings[index] and may_count_failures(table, index)
    ]
    has_ids = any(not table.sample(i).is_numbering() for i in table.with_role("number"))
    if not figures or has_ids or table.with_role("key", "title", "detail"):
        return False
    column = table.column(dates, 1000)
    parsed = Dates(column.cells, column.epoch)
    orders = [True, False] if parsed.dayfirst() is None else [bool(parsed.dayfirst())]
    return any(_are_periods(table, dates, parsed.days(order)) for order in orders)


def _are_periods(table: Table, dates: int, days: Array) -> bool:
    """Return whether the `days` in the column `dates` are spaced as months, weeks or days are."""
    distinct = np.unique(days[~np.isnat(days)])
    gaps, has_repeats = np.diff(distinct).astype(int), len(distinct) < len(days)
    only_figures = all(
        table.sample(i).mostly(is_value) or len(set(table.sample(i).cells)) == 1
        for i in table.searched
    )
    if len(distinct) < (3 if only_figures else 4) or (has_repeats and table.with_role("number")):
        return False
    calendar = pd.DatetimeIndex(distinct)
    if calendar.day.nunique() == 1 or calendar.is_month_end.all():
        return True
    if not (gaps % 7).any():
        return only_figures or not has_repeats
    if has_repeats or not only_figures or len(gaps) <= 5:
        return False
    # Working days leave gaps of three. Bugs' dates come with times of day, or with other dates.
    has_times_of_day = table.sample(dates).mostly(_TIME_AFTER_MIDNIGHT.search)
    is_only_date = sum(map(table.holds_dates, table.searched)) == 1
    return bool(np.median(gaps) == 1 or (is_only_date and not has_times_of_day))
