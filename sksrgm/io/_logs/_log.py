"""A log that still knows which row of the table went where."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from sksrgm._common import Array
from sksrgm._data import FailureData
from sksrgm._doubts import Doubt
from sksrgm._messages import Part
from sksrgm.io._dates import in_days
from sksrgm.io._options import PERIODS
from sksrgm.io._readings import Reading


@dataclass
class Log:
    """A reading's rows on a clock."""

    reading: Reading
    # The ends of the periods, or the times of the failures.
    t: Array
    # Which of the reading's rows lie between the start and the end.
    inside: Array
    # For each of those, its index in `t`.
    slots: Array
    unit: str | None = None
    origin: np.datetime64 | None = None
    notes: list[Part] = field(default_factory=list)
    cautions: list[Doubt] = field(default_factory=list)

    @property
    def rows(self) -> Array:
        """The table's rows that are in the log."""
        return self.reading.rows[self.inside]

    @property
    def counts(self) -> Array:
        """The failures in each of those rows."""
        return self.reading.counts[self.inside]

    @property
    def stops(self) -> Array:
        """For a log of dates, the day after each period."""
        assert self.origin is not None
        assert self.unit is not None
        return self.origin + in_days((self.t * PERIODS[self.unit]).round())

    def summed(self, amounts: Array) -> Array:
        """Return the rows' `amounts`, added up for each of the times."""
        return np.bincount(self.slots, amounts, len(self.t))

    def data_of(self, rows: Array) -> FailureData:
        """Return the failures in those of its rows where `rows` is true, on the clock of all."""
        t, counts = self.t, self.summed(self.counts * rows)
        if self.reading.exact:
            # Of failure times, only the last row may hold no failure: it ends the observation.
            kept = counts > 0
            kept[-1] |= not counts[t == t[-1]].any()
            t, counts = t[kept], counts[kept]
        origin = None if self.origin is None else pd.Timestamp(self.origin)
        kind = "times" if self.reading.exact else "counts"
        return FailureData(t, counts.cumsum(), kind, self.unit, origin)
