"""How many bugs a table of periods says were fixed, and how many are still open."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from sksrgm._common import Array
from sksrgm._doubts import Doubt, DoubtKind
from sksrgm._messages import Message, Part
from sksrgm.io._advice import counted
from sksrgm.io._headings import is_word, words_of
from sksrgm.io._logs._fixed_counts import fixed_columns, fixes_per_row, is_headed_as_total
from sksrgm.io._logs._left_out import open_before_start
from sksrgm.io._logs._log import Log
from sksrgm.io._numbers import count_in
from sksrgm.io._words import REOPENED, STILL_OPEN


@dataclass
class Fixes:
    """What is known of the fixes."""

    notes: list[Part] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    # For each of the log's rows, how many of the log's bugs it has fixed.
    counts: Array | None = None

    def fields(self, log: Log, rows: Array) -> dict[str, Any]:
        """Return the fields of a `FailureData` that has some of the log's rows."""
        if self.counts is None:
            return {}
        resolved = log.summed(self.counts * rows).cumsum()
        still_open = max(int(log.counts[rows].sum() - resolved[-1]), 0)
        return {"resolved": resolved, "still_open": still_open}


def fixes_of(log: Log) -> Fixes:
    """Return the fixes in each period, where a column counts them."""
    reading = log.reading
    columns = [] if reading.layout.failures is None or reading.exact else fixed_columns(reading)
    if len(columns) != 1:
        names = " and ".join(map(str, columns))
        return Fixes([f"The fixes may be in {names}, so none were read."] if columns else [])
    (column,) = columns
    fixes = fixes_per_row(column, reading)
    if fixes is None:
        flaw = f"{column.title} does not count fixes of the bugs found so far"
        return Fixes([f"{flaw}, so it is not known how many are open."])
    before = np.arange(len(fixes)) < log.inside.argmax()
    open_at_start = (reading.counts - fixes)[before].sum()
    # The table does not say which bugs a fix was for, so the oldest are taken to go first.
    fixed_so_far = fixes[log.inside].cumsum()
    own_fixes = np.diff(np.maximum(fixed_so_far - open_at_start, 0), prepend=0)
    left_out = int(max(open_at_start - fixed_so_far[-1], 0))
    doubts = [open_before_start(left_out)] if left_out else []
    still_open = int(log.counts.sum() - own_fixes.sum()) + left_out
    return Fixes([f"Fixes from {column}."], [*doubts, *_more_open(log, still_open)], own_fixes)


def _more_open(log: Log, still_open: int) -> list[Doubt]:
    """Return a doubt if another column says that more are open than found less fixed."""
    surplus, cause = max(_signs_of_open_bugs(log, still_open), default=(0, ""))
    if surplus <= 0:
        return []
    cure = Message("Make the columns agree, and count a bug as fixed only while it stays so.")
    message = Message(f"The bugs found less those fixed are {still_open:,}, but {cause}. ", cure)
    return [Doubt(DoubtKind.OPEN_COUNT, cause, message, cure, may_be_open=surplus)]


def _signs_of_open_bugs(log: Log, still_open: int) -> Iterator[tuple[int, str]]:
    """Yield how many more bugs each column of open or reopened ones allows, and what it says."""
    reading, layout, table = log.reading, log.reading.layout, log.reading.layout.table
    stop = np.flatnonzero(log.inside)[-1] + 1
    for index in table.numeric(layout.others):
        heading = words_of(table.headings[index])
        is_backlog = is_word(STILL_OPEN, heading)
        if index in layout.used.values() or not (is_backlog or is_word(REOPENED, heading)):
            continue
        column = table.column(index)
        counts = column.values(partial(count_in, decimal=reading.decimal))[reading.rows[:stop]]
        if not (is_known := np.isfinite(counts)).any():
            continue
        times, counts = reading.times[:stop][is_known], counts[is_known]
        is_level = is_backlog or is_headed_as_total(column)
        bugs = int(counts[times == times[-1]].sum() if is_level else counts.sum())
        if is_backlog:
            yield bugs - still_open, f"{column} has {counted(bugs, 'open bug')}"
        elif not any(is_word(STILL_OPEN, words_of(x)) for x in table.headings):
            yield bugs, f"{column} has {counted(bugs, 'reopened bug')}"
