"""The column of a table of periods that counts the bugs that were fixed."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

from sksrgm._common import Array
from sksrgm.io._column import Column
from sksrgm.io._headings import has_word, is_word, plain, words_of
from sksrgm.io._numbers import count_in
from sksrgm.io._readings import DOUBTFUL, Reading, log_odds_of_total
from sksrgm.io._words import FIXED, SO_FAR


def fixed_columns(reading: Reading) -> list[Column]:
    """Return the columns of numbers under a heading such as "Fixed" or "Total bugs closed"."""
    layout, table = reading.layout, reading.layout.table
    columns = [
        table.column(index)
        for index in table.numeric(table.searched)
        if index not in layout.used.values() and is_word(FIXED, words_of(table.headings[index]))
    ]
    # A running total beside the fixes of each period says the same again.
    per_period = [column for column in columns if not is_headed_as_total(column)]
    return per_period if len(per_period) == 1 else columns


def is_headed_as_total(column: Column) -> bool:
    """Return whether a heading promises a running total."""
    return has_word(SO_FAR, column.name) or "total" in plain(column.name).split()


def fixes_per_row(column: Column, reading: Reading) -> Array | None:
    """Return the fixes in each of the reading's rows, or None if the numbers cannot be those."""
    cells = column.values(partial(count_in, decimal=reading.decimal))
    is_empty = column.cells == ""
    if not ((cells >= 0) & (cells == cells.round()) | is_empty).all():
        return None
    amounts = column.once(np.where(is_empty, 0, cells))[reading.rows]
    totals = pd.Series(cells[reading.rows]).ffill().fillna(0).to_numpy()
    increments = np.diff(totals, prepend=0)

    may_be_total = (
        is_headed_as_total(column)
        or reading.layout.kind == "cumulative"
        or log_odds_of_total(totals) >= DOUBTFUL
    )
    if has_word(SO_FAR, column.name):
        candidates = [increments]
    else:
        candidates = [increments, amounts] if may_be_total else [amounts]
    return next((fixes for fixes in candidates if _fit_the_failures(fixes, reading)), None)


def _fit_the_failures(fixes: Array, reading: Reading) -> bool:
    """Return whether at no time more bugs were fixed than found."""
    is_last_of_its_time = np.append(reading.times[1:] != reading.times[:-1], True)
    still_open = (reading.counts - fixes).cumsum()[is_last_of_its_time]
    return bool((fixes >= 0).all() and (still_open >= 0).all())
