"""Some of a file's bugs, in a window, with the state of each on its last day."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from sksrgm._common import Array
from sksrgm.io._bugs._list import BugList
from sksrgm.io._bugs._states import Flaw
from sksrgm.io._bugs._window import Window, window_around
from sksrgm.io._dates import NO_DAY
from sksrgm.io._headings import field_of
from sksrgm.io._statuses import meaning_of
from sksrgm.io._tables import Condition, Values, conditions_of, passing, values_under

# The columns that a table of bugs has before those of the export.
OWN_COLUMNS = ("key", "found", "closed", "state")
EXPORTS_OWN = " (export)"
_STATES = ("closed", "open", "unsure")


@dataclass(frozen=True, eq=False)
class Selection:
    """The bugs that meet some conditions. Each mask has an entry for every bug of the file.

    Nothing is dropped, so what a condition or the window has left out can always be asked.
    """

    bugs: BugList
    window: Window
    conditions: tuple[Condition, ...]
    # The bugs to which it is limited, whatever their values.
    within: Array

    @classmethod
    def of(cls, bugs: BugList, conditions: tuple[Condition, ...]) -> Selection:
        """Return the bugs that meet the conditions, in the window that just holds them."""
        conditions = tuple(x.on(bugs.up_to_date(x.field)) for x in conditions)
        chosen = bugs.with_any(passing(conditions, len(bugs.bug_of_row)))
        return cls(bugs, window_around(bugs, chosen), conditions, np.ones(len(bugs), dtype=bool))

    def limited_to(self, bugs: Array) -> Selection:
        """Return the selection without the other bugs."""
        return replace(self, within=self.within & bugs)

    def conditions_of(
        self, where: Mapping[str, Any] | None, exclude: Mapping[str, Any] | None
    ) -> tuple[Condition, ...]:
        """Return the conditions that these options put on the bugs."""
        return conditions_of(self.field, where, exclude)

    def field(self, name: str | int) -> Values:
        """Return a column of the export, or else the table's own key or state."""
        try:
            heading = str(name).removesuffix(EXPORTS_OWN)
            return self.bugs.up_to_date(values_under(self.bugs.table, heading))
        except ValueError:
            if name not in ("key", "state"):
                raise
        if name == "key":
            return Values.of_cells("key", self.bugs.keys[self.bugs.bug_of_row])
        return Values.of_cells("state", self.state_names[self.bugs.bug_of_row], _STATES)

    def meeting(self, conditions: Iterable[Condition]) -> Array:
        """Return the bugs with a row that meets all of these conditions."""
        return self.bugs.with_any(passing(conditions, len(self.bugs.bug_of_row))) & self.within

    def undecided_by(self, conditions: Iterable[Condition]) -> Array:
        """Return the bugs that fail these conditions only for a blank or unclear value."""
        conditions, rows = list(conditions), np.ones(len(self.bugs.bug_of_row), dtype=bool)
        for condition in conditions:
            rows &= condition.may_pass | self.with_stale_resolution([condition])
        return self.bugs.with_any(rows) & self.within & ~self.meeting(conditions)

    def with_stale_resolution(self, conditions: Iterable[Condition]) -> Array:
        """Return the rows that fail one of these only by a resolution from before a reopening."""
        bugs, rows = self.bugs, np.zeros(len(self.bugs.bug_of_row), dtype=bool)
        for condition in conditions:
            if bugs.states is not None and field_of(condition.field.heading) == "resolution":
                is_resolved = condition.field.rows_where(lambda x: any(map(_closes, x)))
                rows |= bugs.states.is_open[bugs.bug_of_row] & is_resolved & ~condition.passes
        return rows

    @cached_property
    def chosen(self) -> Array:
        """The bugs that meet the conditions, whenever they were found."""
        return self.meeting(self.conditions)

    @cached_property
    def inside(self) -> Array:
        """Those of them that were found in the window: the rows of the table."""
        return self.chosen & self.window.holds(self.bugs.found)

    @cached_property
    def found_by_the_end(self) -> Array:
        """The bugs that were known at the end, or else when they were exported."""
        return ~((self.bugs.found > self.window.last) & self.window.has_end)

    @cached_property
    def is_open(self) -> Array:
        """The bugs that are open at the end, or else when they were exported."""
        states = self.bugs.states
        if states is None:
            return np.zeros(len(self.bugs), dtype=bool)
        closed_later = (states.closed_on > self.window.last) & self.window.has_end
        return (states.is_open | closed_later) & (states.flaw != Flaw.UNREADABLE_DATE)

    @cached_property
    def is_unsure(self) -> Array:
        """The bugs of which the export speaks both ways, or does not say."""
        if self.bugs.states is None:
            return np.ones(len(self.bugs), dtype=bool)
        return (self.bugs.states.flaw >= Flaw.UNKNOWN_BUT_DATED) & ~self.is_open

    @property
    def state_names(self) -> Array:
        """Each bug's state as a word."""
        names = np.array(_STATES, dtype=object)
        return names[self.is_open + 2 * self.is_unsure]

    @property
    def closed_on(self) -> Array:
        """The day on which each was closed, which is never before it was found; else NaT."""
        if self.bugs.states is None:
            return np.full(len(self.bugs), NO_DAY)
        days = np.maximum(self.bugs.states.closed_on, self.bugs.found)
        return np.where(self.is_open, NO_DAY, days)

    @cached_property
    def tells_states(self) -> bool:
        """Whether the export says how many of the chosen bugs are open."""
        states = self.bugs.states
        return states is not None and not (states.flaw[self.chosen] == Flaw.UNREADABLE_DATE).any()


def _closes(resolution: str) -> bool:
    return meaning_of(resolution) in ("closed", "no fault")
