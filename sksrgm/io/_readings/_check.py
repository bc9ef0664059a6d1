"""Checking a layout against the numbers, which gives each row's time and failures."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from sksrgm._common import Array
from sksrgm.io._column import Column
from sksrgm.io._date_column import days_in
from sksrgm.io._dates import Dates
from sksrgm.io._options import Options
from sksrgm.io._readings._layout import Layout
from sksrgm.io._readings._per_failure import check_bugs, read_failure_times
from sksrgm.io._readings._per_period import read_dated_counts, read_periods
from sksrgm.io._readings._reading import Reading
from sksrgm.io._tables import Condition, Table, passing
from sksrgm.io._words import DATE_ROLES


def checked_reading(
    layout: Layout, options: Options, decimal: str, whole: Table, conditions: tuple[Condition, ...]
) -> Reading:
    """Return the rows' times and failures, or refuse if the numbers contradict the layout."""
    table, column = layout.table, layout.time
    reading = Reading(layout, options, decimal, whole, conditions, np.arange(len(table.rows)))
    reading.cautions += layout.cautions
    if column is not None and layout.dated:
        if layout.lists_bugs:
            wanted = passing(conditions, len(table.rows))
            reading.times, remark = _days_of_bugs(reading, column, wanted)
            check_bugs(reading, column, reading.times[wanted])
        else:
            days, remark = _days(reading, column)
            read_dated_counts(reading, column, days)
        if remark:
            reading.notes.append(remark)
    elif column is not None and layout.failures is None:
        read_failure_times(reading, column)
    else:
        read_periods(reading, column)
    return reading


def _days(reading: Reading, column: Column) -> tuple[Array, str]:
    """Return a column's days and a remark. Any date in the whole table may settle their order."""
    whole = reading.whole
    dated = (i for i in whole.searched if whole.roles[i] in DATE_ROLES or whole.holds_dates(i))
    others = map(whole.column, dated)
    days, reading.dayfirst, remark = days_in(column, reading.options.dayfirst, others)
    return days, remark


def _days_of_bugs(reading: Reading, column: Column, wanted: Array) -> tuple[Array, str]:
    """Return every row's day. That of a row which is not wanted need not be readable."""
    try:
        return _days(reading, column)
    except ValueError:
        if wanted.all() or not wanted.any():
            raise
    own_column = replace(column, cells=column.cells[wanted], rows=column.rows[wanted])
    own_days, remark = _days(reading, own_column)
    days = Dates(column.cells, column.epoch).days(bool(reading.dayfirst))
    days[wanted] = own_days
    return days, remark
