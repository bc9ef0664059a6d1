"""A layout: the columns of a table that are in use, and the form of their numbers."""

from __future__ import annotations

from dataclasses import dataclass, field

from sksrgm._doubts import Doubt
from sksrgm.io._column import Column
from sksrgm.io._readings._search import MOST_TRIED
from sksrgm.io._readings._sense import makes_sense
from sksrgm.io._tables import Table


@dataclass
class Layout:
    """The columns in use. `kind` is None where only their values can tell it."""

    table: Table
    time: Column | None
    failures: Column | None
    kind: str | None
    dated: bool
    # The indices of the columns in use.
    used: dict[str, int]
    # Whether the time column holds the lengths of the intervals and not their ends.
    lengths: bool = False
    # Columns that repeat the times as steps, or the counts as a running total, and must agree.
    steps: Column | None = None
    totals: Column | None = None
    indicator: Column | None = None
    numbering: Column | None = None
    effort: Column | None = None
    cautions: list[Doubt] = field(default_factory=list)

    @property
    def lists_bugs(self) -> bool:
        """Whether each row is one bug, with the date on which it was found."""
        return self.dated and self.failures is None

    @property
    def others(self) -> list[int]:
        """The table's columns, but for the times."""
        return [index for index in self.table.searched if index != self.used.get("time")]

    @property
    def makes_sense(self) -> bool:
        """Whether the columns in use can hold what they are taken for."""
        return makes_sense(self.table, self.used.get("time"), self.used.get("failures"))

    def other_numbers(self) -> list[str | int]:
        """Return the first few other columns of numbers, as an option names them."""
        used = (self.used.get("failures"), self.used.get("numbering"))
        others = [index for index in self.table.numeric(self.others) if index not in used]
        return [self.table.option_for(index) for index in others[:MOST_TRIED]]

    def role(self, name: str) -> str | None:
        """Return the role that the heading of a column in use has."""
        return self.table.roles[self.used[name]] if name in self.used else None
