"""When the bugs in a tracker export were resolved."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from sksrgm._common import Array
from sksrgm.io._column import Column
from sksrgm.io._dates import Dates
from sksrgm.io._headings import is_word
from sksrgm.io._logs._log import Log
from sksrgm.io._options import PERIODS
from sksrgm.io._words import BLANK, DONE


@dataclass
class Resolutions:
    """For each bug in a log of `size` times, the one by which it was resolved, if that is known."""

    notes: list[str] = field(default_factory=list)
    size: int = 0
    # The slot after the last holds the bugs that were resolved later, or never.
    slots: Array | None = None
    still_open: Array | None = None

    def of(self, bugs: Array | slice) -> dict[str, Any]:
        """Return the fields of a `FailureData` that has some of the bugs."""
        if self.slots is None or self.still_open is None:
            return {}
        resolved = np.bincount(self.slots[bugs], minlength=self.size + 1)[:-1].cumsum()
        return {"resolved": resolved, "still_open": int(self.still_open[bugs].sum())}


def resolutions_of(log: Log) -> Resolutions:
    """Return what the first column of resolution dates says."""
    reading, table = log.reading, log.reading.layout.table
    if reading.layout.kind != "bugs" or reading.layout.role("time") == "resolved":
        return Resolutions()
    # An empty column may be a field that the team does not use.
    for index in sorted(table.with_role("resolved"), key=lambda i: not table.holds_dates(i)):
        column = table.column(index)
        cells = column.cells[log.rows]
        dates = Dates(cells, column.epoch)
        own_order = dates.dayfirst() if reading.dayfirst is None else None
        days = dates.days(bool(own_order or reading.dayfirst))
        undated = np.isnat(days)
        odd = {cell for cell in set(cells[undated]) if not is_word(BLANK, cell)}
        if not odd:
            return _resolutions(log, column, days)
        if not undated.all():
            cell = column.at(next(x for x in log.rows[undated] if column.cells[x] in odd))
            return Resolutions(
                [f"{cell} is not a date, so it is not known how many bugs are open."]
            )
    return Resolutions()


def _resolutions(log: Log, column: Column, days: Array) -> Resolutions:
    assert log.origin is not None
    assert log.unit is not None
    table, undated = log.reading.layout.table, np.isnat(days)
    ends = log.origin + (log.t * PERIODS[log.unit]).round().astype(int)
    slots = np.where(undated, len(ends), ends.searchsorted(days, side="right").clip(log.slots))
    notes = [f"Dates of resolution from {column}."]
    done = np.zeros_like(undated)
    for index in table.with_role("status")[:1]:
        done = undated & (table.column(index).values(partial(is_word, DONE))[log.rows] > 0)
    if done.any():
        notes.append(f"{done.sum():,} bug(s) are closed without a date, and do not count as open.")
    # Without an end, the log stops at the last bug found, but the export knows of later fixes.
    unresolved = undated if log.reading.options.end is None else slots == len(ends)
    return Resolutions(notes, len(ends), slots, unresolved & ~done)
