"""All the bugs of a file, before any is chosen."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from sksrgm._common import Array
from sksrgm.io._bugs._repeated import current_rows, latest_states
from sksrgm.io._bugs._states import States, states_of
from sksrgm.io._dates import ONE_DAY, today
from sksrgm.io._moments import already_today
from sksrgm.io._readings import Reading
from sksrgm.io._tables import Values, first_mentions, keys_in
from sksrgm.io._words import STATE_ROLES


class BugList:
    """A file's bugs, the oldest first. Arrays have an entry for each bug, unless they say "row".

    A bug may have several rows in the table, as when pages overlap. Its day is NaT if that cannot
    be read, which is allowed only in rows that the user has left out.
    """

    def __init__(self, reading: Reading, name: str) -> None:
        self.reading, self.name, self.table = reading, name, reading.layout.table
        assert reading.layout.time is not None
        firsts = first_mentions(self.table, reading.layout.time)
        rows = np.flatnonzero(firsts == np.arange(len(firsts)))
        self.first_rows = rows[reading.times[rows].argsort(kind="stable")]
        bug_of_first = np.zeros(len(firsts), dtype=int)
        bug_of_first[self.first_rows] = np.arange(len(rows))
        self.bug_of_row = bug_of_first[firsts]
        self.found = reading.times[self.first_rows]
        if reading.options.day("end") == today():
            # They were filed where it is already tomorrow, whatever their time of day says.
            is_ahead = already_today(reading.layout.time.cells[self.first_rows], self.found)
            self.found[is_ahead | (self.found == today() + ONE_DAY)] = today()

    def __len__(self) -> int:
        return len(self.found)

    def with_any(self, rows: Array) -> Array:
        """Return the bugs that have one of these rows."""
        bugs = np.zeros(len(self), dtype=bool)
        bugs[self.bug_of_row[rows]] = True
        return bugs

    @cached_property
    def _is_current(self) -> Array:
        return current_rows(self.bug_of_row, self.reading)

    @cached_property
    def latest_rows(self) -> Array:
        """For each bug, a row that no other is known to come after."""
        if self.states is not None:
            return self.states.rows
        rows = np.flatnonzero(self._is_current)
        return rows[np.unique(self.bug_of_row[rows], return_index=True)[1]]

    def up_to_date(self, field: Values) -> Values:
        """Return a field in which a bug's outdated rows have the values of its latest.

        Not so for the status: in a log of changes, people choose the rows that filed a bug by it.
        """
        if self._is_current.all() or self.table.roles[field.columns[0]] in STATE_ROLES:
            return field
        latest = field.codes[self.latest_rows][self.bug_of_row]
        return replace(field, codes=np.where(self._is_current, field.codes, latest))

    @cached_property
    def states(self) -> States | None:
        """The state of each when it was exported, or None if the file does not tell."""
        # Where the date of the fix is the clock, the open bugs are not on it.
        if self.reading.layout.role("time") == "resolved":
            return None
        states = states_of(self.reading)
        return states and latest_states(states, self.bug_of_row, self._is_current)

    @cached_property
    def keys(self) -> Array:
        """What people call each bug."""
        return keys_in(self.table, self.first_rows)
