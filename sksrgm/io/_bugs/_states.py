"""The state of each row of a list of bugs, when it was exported.

Its statuses decide, and else a date of closing that has come. A row that nothing settles is open.
A row that is taken as closed is *unsure* if something else in the export speaks against that.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import partial

import numpy as np
import pandas as pd

from sksrgm._common import Array
from sksrgm.io._bugs._closing_dates import ClosingDates, add_changes_of_status, closing_dates
from sksrgm.io._bugs._status_columns import (
    Source,
    Statements,
    columns_with,
    rival_columns,
    statements_in,
)
from sksrgm.io._column import Column
from sksrgm.io._dates import NO_DAY, today
from sksrgm.io._headings import folded, has_word, is_word, role_of
from sksrgm.io._options import listed
from sksrgm.io._readings import Reading
from sksrgm.io._status_words import NEVER_FIXED, SETBACK
from sksrgm.io._statuses import meaning_of
from sksrgm.io._tables import Table
from sksrgm.io._trackers import Tracker


class Flaw(IntEnum):
    """What is odd about a row's state. Those from UNKNOWN_BUT_DATED on make it unsure."""

    NONE = 0
    # Open, for want of knowing what its status means, or because teams differ on that.
    UNKNOWN_STATUS = 1
    UNDECIDED_STATUS = 2
    # Open, since nothing closes it but a date that has not come yet.
    CLOSING_AHEAD = 3
    UNKNOWN_BUT_DATED = 4
    CLOSED_WITHOUT_DATE = 5
    CLOSED_BUT_DATED_AHEAD = 6
    RIVAL_STATUS = 7
    LISTED_TWICE = 8
    # Its state rests on a cell that should be a date, and is none.
    UNREADABLE_DATE = 9


@dataclass(frozen=True, eq=False)
class States:
    """An entry for each row, or for each bug."""

    is_open: Array
    # NaT for one that is open, or closed without a date.
    closed_on: Array
    flaw: Array
    # Its status as it is written, or "".
    status: Array
    # Its row in the table.
    rows: Array
    # For each row of the table, the column that has text in place of a date; else -1.
    odd_column: Array
    # The columns that the states came from, and those that the dates came from.
    status_sources: list[str]
    date_sources: list[str]

    def of_rows(self, rows: Array) -> States:
        """Return the entries of some rows."""
        names = ("is_open", "closed_on", "flaw", "status", "rows")
        return replace(self, **{name: getattr(self, name)[rows] for name in names})


def states_of(reading: Reading) -> States | None:
    """Return the state of each row, or None if the table does not tell them."""
    table, size = reading.layout.table, len(reading.layout.table.rows)
    said = statements_in(table, listed(reading.options.closed_statuses))
    dates, status = closing_dates(reading), _status_column(table, said)
    sources = said.columns or ([] if status is None else [status])
    if not (sources or dates.sources):
        return None

    is_silent, is_ahead = said.source == Source.NOTHING, dates.days > today()
    is_closed = said.is_closed | (is_silent & ~np.isnat(dates.days) & ~is_ahead)
    flaw = np.zeros(size, np.int8)
    if status is not None:
        _mark_statuses(flaw, status, is_closed, said, dates, table.origin[0])
    if rivals := rival_columns(table):
        says_open = rivals[1].values(lambda cell: meaning_of(cell, table.origin[0]) == "open") > 0
        by_status = np.isin(said.source, (Source.STATUS, Source.RESOLUTION))
        flaw[is_closed & says_open & by_status] = Flaw.RIVAL_STATUS
    flaw[is_ahead & is_silent] = Flaw.CLOSING_AHEAD
    flaw[is_ahead & is_closed & (said.source != Source.USER)] = Flaw.CLOSED_BUT_DATED_AHEAD
    flaw[is_silent & np.isnat(dates.days) & (dates.odd_column >= 0)] = Flaw.UNREADABLE_DATE

    add_changes_of_status(dates, is_closed, reading)
    return States(
        ~is_closed,
        np.where(is_closed, dates.days, NO_DAY),
        flaw,
        np.full(size, "", dtype=object) if status is None else status.cells,
        np.arange(size),
        dates.odd_column,
        list(dict.fromkeys(map(str, sources))),
        dates.sources,
    )


def _status_column(table: Table, said: Statements) -> Column | None:
    """Return the column of statuses, or else one in which some word has decided a row."""
    deciding = (x for x in said.columns if role_of(x.name) in ("status", "resolution"))
    return next(iter(columns_with(table, "status")), None) or next(deciding, None)


def _mark_statuses(
    flaw: Array,
    status: Column,
    is_closed: Array,
    said: Statements,
    dates: ClosingDates,
    tracker: Tracker | None,
) -> None:
    """Mark the rows whose status is unknown, or does not agree with their date."""
    is_unknown = status.values(partial(_is_unknown, tracker=tracker)) > 0
    is_undecided = status.values(lambda cell: meaning_of(cell, tracker) == "undecided") > 0
    is_dated = ~np.isnat(dates.days)
    flaw[is_unknown & ~is_closed & (said.source == Source.NOTHING)] = Flaw.UNKNOWN_STATUS
    flaw[is_undecided & ~is_closed] = Flaw.UNDECIDED_STATUS

    # A bug that is reopened may keep its date and its resolution.
    is_unclear = is_unknown | (is_undecided & bool(tracker and tracker.keeps_closing_date))
    if role_of(status.name) != "resolution":
        by_leftovers = is_closed & np.isin(said.source, (Source.NOTHING, Source.RESOLUTION))
        means_closed = _has_commonest(status, is_closed & is_dated if is_dated.any() else is_closed)
        means_closed |= is_dated & bool(tracker and tracker.clears_closing_date)
        means_closed &= status.values(partial(has_word, SETBACK)) == 0
        flaw[by_leftovers & is_unclear & ~means_closed] = Flaw.UNKNOWN_BUT_DATED

    by_status = is_closed & (said.source == Source.STATUS)
    dates_them = bool(tracker and tracker.dates_every_closing and dates.sources)
    if dates_them or (is_closed & is_dated).any():
        was_fixed = status.values(partial(_sounds_fixed, tracker=tracker)) > 0
        flaw[by_status & was_fixed & ~is_dated & (dates.odd_column < 0)] = Flaw.CLOSED_WITHOUT_DATE
    if tracker is not None and tracker.before_closed:
        is_early = status.values(partial(is_word, tracker.before_closed)) > 0
        flaw[by_status & is_early] = Flaw.CLOSED_WITHOUT_DATE


def _is_unknown(cell: str, tracker: Tracker | None) -> bool:
    is_blank = not cell.strip("-") or is_word("none|null|nan|n ?a", cell)
    return not is_blank and meaning_of(cell, tracker) is None


def _sounds_fixed(cell: str, tracker: Tracker | None) -> bool:
    """Return whether a status says that work was done. Trackers seldom date the other endings."""
    return meaning_of(cell, tracker) == "closed" and not has_word(NEVER_FIXED, cell)


def _has_commonest(status: Column, closed: Array) -> Array:
    """Return the rows with the status that most of the `closed` ones have; none if two are tied."""
    codes, cells = status.factorized
    codes = pd.factorize(np.array(list(map(folded, cells)), dtype=object))[0][codes]
    counts = np.bincount(codes[closed], minlength=1)
    return (codes == counts.argmax()) & ((counts == counts.max()).sum() == 1)
