"""When each bug was found and closed, in whole days, with 0 for the day of the check."""

from __future__ import annotations

import datetime

import numpy as np
import pandas as pd

from sksrgm._common import Array
from sksrgm._data import FailureData
from sksrgm.io import BugTable, window_of, without_start
from sksrgm.report._check._config import Criterion
from sksrgm.report._check._findings import RECENT_DAYS

# A release's log starts with the first so many days that hold so many reports.
_STARTING_DAYS = 28
_STARTING_REPORTS = 5


class History:
    """The bugs of a table, those before its start included. Masks are over the rows of `bugs`."""

    def __init__(self, table: BugTable) -> None:
        first, last = window_of(table)
        self.bugs, self.end = without_start(table), last.date()
        self.first_day = self.day_of(first.date())
        frame = self.bugs.frame
        self.keys: Array = frame["key"].to_numpy(dtype=object)
        self.is_open: Array = (frame["state"] == "open").to_numpy()
        self.may_be_open: Array = (frame["state"] != "closed").to_numpy()
        # A bug that is stamped tomorrow, by another time zone's clock, was found today.
        self.found = np.minimum(self._days(frame["found"]), 0)
        # Infinite for a bug that is open, and NaN where the day is not known.
        self.closed = np.where(self.is_open, np.inf, np.minimum(self._days(frame["closed"]), 0))
        self.newest = self.date_of(self.found.max()) if len(frame) else None
        self.dates_closings = bool(np.isfinite(self.closed).any() or self.is_open.all())

    def _days(self, moments: pd.Series) -> Array:
        days = (moments.dt.normalize() - pd.Timestamp(self.end)).dt.days
        return days.to_numpy(dtype=float, na_value=np.nan)

    def day_of(self, date: datetime.date) -> int:
        """Return the number of a date."""
        return (date - self.end).days

    def date_of(self, day: int) -> datetime.date:
        """Return the date of a number."""
        return self.end + datetime.timedelta(days=int(day))

    def found_in(self, days: int, last: int = 0) -> Array:
        """Return which bugs were found in the `days` that end with the day `last`."""
        return (last - days < self.found) & (self.found <= last)

    def open_on(self, day: int) -> Array:
        """Return which bugs were open at the end of a day; not those closed on an unknown one."""
        return (self.found <= day) & (self.closed > day)

    def value_on(self, criterion: Criterion, mask: Array, day: int) -> float | None:
        """Return what a criterion counted among some bugs on a past day; a rate is an average."""
        if day > 0:
            return None
        if criterion.kind == "open":
            return int((mask & self.open_on(day)).sum()) if self.dates_closings else None
        if criterion.days:
            return int((mask & self.found_in(criterion.days, day)).sum())
        return float((mask & self.found_in(RECENT_DAYS, day)).sum() / RECENT_DAYS)

    def start_of_release(self, mask: Array) -> int:
        """Return the first day of a release's log, which leaves out early stray reports."""
        days = np.sort(self.found[mask])
        if not len(days):
            return self.first_day
        spans = days[_STARTING_REPORTS - 1 :] - days[: max(len(days) - _STARTING_REPORTS + 1, 0)]
        busy = np.flatnonzero(spans < _STARTING_DAYS)
        return int(days[busy[0] if len(busy) else 0])

    def log(self, mask: Array, first: int, last: int = 0, name: str = "") -> FailureData:
        """Return the daily log of some bugs, from the day `first` to the day `last`."""
        length = last - first + 1
        rows = (self.found[mask & self.found_in(length, last)] - first).astype(int)
        t, y = np.arange(1, length + 1), np.bincount(rows, minlength=length).cumsum()
        return FailureData(t, y, "counts", "day", pd.Timestamp(self.date_of(first)), name)
