"""Whether a reading makes sense, and does not only parse. Only such a reading is offered."""

from __future__ import annotations

from functools import partial

import numpy as np

from sksrgm.io._headings import has_word, is_word, words_of
from sksrgm.io._numbers import count_in, time_in
from sksrgm.io._readings._measures import may_be_times, may_count_failures
from sksrgm.io._readings._row_meaning import Row, describes_bugs, meaning_of_rows
from sksrgm.io._readings._shapes import is_numbering, mostly_rises
from sksrgm.io._tables import Table
from sksrgm.io._words import (
    FAILURE,
    PERIOD,
    TIME_ROLES,
)


def makes_sense(table: Table, time: int | None, failures: int | None) -> bool:
    """Return whether the columns that are given can hold the times and the failures."""
    if time is not None and table.holds_dates(time):
        if failures is None:
            return meaning_of_rows(table, time) is not Row.LONG_PERIOD
    elif time is not None:
        if not may_be_times(table, time):
            return False
        if failures is None:
            return _may_time_single_failures(table, time)
    return failures is None or _may_count_per_period(table, time, failures)


def _may_time_single_failures(table: Table, time: int) -> bool:
    column = table.sample(time)
    numbers_periods = (
        table.sample(index).unit and table.sample(index).is_numbering()
        for index in table.with_role("time")
    )
    times = column.values(partial(time_in, decimal=".", unit=column.unit))
    steps = np.diff(times)
    are_evenly_spaced = len(steps) > 5 and steps[0] > 0 and (steps == steps[0]).all()
    if are_evenly_spaced or any(numbers_periods):
        return False
    if table.roles[time] is None and is_word(PERIOD, column.name):
        return False
    if table.roles[time] in ("time", "length") and table.with_role("status"):
        # In a tracker, that is the time spent on a bug, unless it keeps rising.
        return mostly_rises(times)
    # Among a bug's details, only a heading can show that one is a time.
    return table.roles[time] in TIME_ROLES or not describes_bugs(table)


def _may_count_per_period(table: Table, time: int | None, failures: int) -> bool:
    if not may_count_failures(table, failures):
        return False
    counts = table.column(failures).values(partial(count_in, decimal="."))
    if is_numbering(counts) and (time is None or table.sample(time).is_numbering()):
        # The numbers of the rows would give one failure in each of as many invented periods.
        return False
    # A bug's own count is of its events or its users, over its whole life.
    names_failures = has_word(FAILURE, words_of(table.headings[failures]))
    if names_failures or not describes_bugs(table):
        return True
    return meaning_of_rows(table, time).is_period
