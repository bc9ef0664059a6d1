"""The date on which a bug was found, in a table whose headings do not name it."""

from __future__ import annotations

import numpy as np

from sksrgm.io._dates import Dates
from sksrgm.io._headings import has_word, words_of
from sksrgm.io._tables import Table
from sksrgm.io._words import BEGINNING


def dates_of_discovery(table: Table, candidates: list[int]) -> list[int]:
    """Return those columns of dates that may say when bugs were found, the likeliest first."""

    def filled_share(index: int) -> float:
        return float(np.mean(table.column(index, 1000).cells != ""))

    def rank(index: int) -> tuple[bool, bool, float, int]:
        column = table.sample(index)
        dates = Dates(column.cells, column.epoch)
        days = dates.days(bool(dates.dayfirst()))
        known = days[~np.isnat(days)].astype(int)
        # Every bug has such a date, and it comes before its other dates.
        typical_day = int(np.median(known)) if len(known) else 0
        is_placeholder = len(set(column.cells)) == 1
        is_named = has_word(BEGINNING, words_of(column.name))
        return is_placeholder, not is_named, -filled_share(index), typical_day

    return sorted((index for index in candidates if filled_share(index) >= 0.5), key=rank)


def no_date_of_discovery(table: Table) -> str:
    """Return the cure for a list of bugs that does not say when they were found."""
    tracker, _ = table.origin
    column = "created among its fields" if table.grid.is_json else "a column Created"
    if tracker is not None:
        column = tracker.created_cure
    return f"A forecast needs the date when each bug was found. Export it again with {column}."
