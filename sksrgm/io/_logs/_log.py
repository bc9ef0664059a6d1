"""A log that still knows which row of the table went where."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from sksrgm._common import Array
from sksrgm.io._readings import Reading


@dataclass
class Log:
    """The times `t`, and for each of the reading's rows that is `inside` its place among them."""

    reading: Reading
    t: Array
    inside: Array
    slots: Array
    unit: str | None = None
    origin: np.datetime64 | None = None
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)

    @property
    def rows(self) -> Array:
        """The table's rows that are in the log."""
        return self.reading.rows[self.inside]

    @property
    def counts(self) -> Array:
        """The failures in each of those rows."""
        return self.reading.counts[self.inside]

    def summed(self, amounts: Array) -> Array:
        """Return the rows' `amounts`, added up for each of the times."""
        return np.bincount(self.slots, amounts, len(self.t))
