"""The day on which each row of a list of bugs was closed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from sksrgm._common import Array
from sksrgm.io._bugs._status_columns import holds_answers
from sksrgm.io._column import Column
from sksrgm.io._date_text import is_placeholder
from sksrgm.io._dates import NO_DAY, today
from sksrgm.io._headings import is_word
from sksrgm.io._moments import already_today
from sksrgm.io._readings import Reading
from sksrgm.io._statuses import meaning_of
from sksrgm.io._words import NO_DATE


@dataclass
class ClosingDates:
    """Each row's date from the first column that has one."""

    days: Array
    # For a row with text such as "last week" in place of a date, that column's index; else -1.
    odd_column: Array
    # The columns that were used, as a message names them.
    sources: list[str]


def closing_dates(reading: Reading) -> ClosingDates:
    """Return the dates of resolution, closing or cancelling."""
    table, size = reading.layout.table, len(reading.layout.table.rows)
    found, empty = ClosingDates(np.full(size, NO_DAY), np.full(size, -1, np.int16), []), []
    for index in table.with_role("resolved"):
        if holds_answers(table, index):
            continue
        column = table.column(index)
        days = _real_days(column, reading)
        undated = np.isnat(days)
        odd = {cell for cell in set(column.cells[undated]) if not _says_no_date(cell)}
        if not undated.all():
            _fill(found, days, column)
            if odd:
                found.odd_column[column.values(odd.__contains__) > 0] = index
        elif not odd:
            empty.append(str(column))
    # An empty column may be a field that the team does not use, so it counts only if it is alone.
    found.sources = found.sources or empty[:1]
    return found


def add_changes_of_status(found: ClosingDates, is_closed: Array, reading: Reading) -> None:
    """Date the closed bugs that have no other date by their last change of status."""
    table = reading.layout.table
    for index in table.with_role("status changed"):
        if (is_closed & np.isnat(found.days)).any():
            column = table.column(index)
            _fill(found, np.where(is_closed, _real_days(column, reading), NO_DAY), column)


def _fill(found: ClosingDates, days: Array, column: Column) -> None:
    if (filling := np.isnat(found.days) & ~np.isnat(days)).any():
        found.days[filling] = days[filling]
        found.sources.append(str(column))


def _says_no_date(cell: str) -> bool:
    return is_word(NO_DATE, cell) or is_placeholder(cell) or meaning_of(cell) == "open"


def _real_days(column: Column, reading: Reading) -> Array:
    """Return a column's days, with NaT for a placeholder and for what is no date."""
    days = reading.days_in(column)
    days[already_today(column.cells, days)] = today()
    # No bug was closed before 1971, and only a placeholder lies centuries ahead.
    is_real = (days >= np.datetime64("1971-01-01")) & (days < np.datetime64("2200-01-01"))
    return np.where(is_real, days, NO_DAY)
