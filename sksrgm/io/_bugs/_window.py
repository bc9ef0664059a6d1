"""The days on which a list of bugs was observed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from sksrgm._common import Array
from sksrgm._doubts import Doubt
from sksrgm.io._bugs._list import BugList
from sksrgm.io._dates import ONE_DAY, today
from sksrgm.io._logs import check_span, end_moved, failures_ahead, is_ahead, no_row_between


@dataclass(frozen=True)
class Window:
    """The first day and the last, which both count."""

    first: np.datetime64
    last: np.datetime64
    # Without an end, the window stops at the last bug found, but the export knows of later fixes.
    has_end: bool
    doubts: tuple[Doubt, ...] = ()

    @property
    def days(self) -> int:
        """How long it is."""
        return int((self.last - self.first) / ONE_DAY) + 1

    def holds(self, days: Array) -> Array:
        """Return which of `days` are in it."""
        return (days >= self.first) & (days <= self.last)


def window_around(bugs: BugList, chosen: Array) -> Window:
    """Return the days from the start, or the first chosen bug, to the end or the last of them."""
    start, end = map(bugs.reading.options.day, ("start", "end"))
    is_dated = ~np.isnat(bugs.found)
    in_time = is_dated.copy()
    if start is not None:
        in_time &= bugs.found >= start
    if end is not None:
        in_time &= bugs.found <= end
    if not in_time.any():
        raise no_row_between(*bugs.found[is_dated][[0, -1]])
    # If none is chosen, the whole export says on which days none was found.
    days = bugs.found[in_time & chosen if (in_time & chosen).any() else in_time]
    first, last = days[0] if start is None else start, days[-1] if end is None else end

    doubts = []
    if end is not None and is_ahead(end) and (last := max(today(), days[-1])) < end:
        doubts.append(end_moved(end, last))
    if is_ahead(days[-1]):
        doubts.append(failures_ahead(days[-1]))
    window = Window(first, last, end is not None)
    inside, column = window.holds(bugs.found), bugs.reading.layout.time
    assert column is not None
    outliers = check_span(column, bugs.found[inside], bugs.first_rows[inside], window.days)
    return Window(first, last, window.has_end, (*outliers, *doubts))
