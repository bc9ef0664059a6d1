"""Splitting a log by the values of a column."""

from __future__ import annotations

from collections.abc import Sequence

from sksrgm._common import Array
from sksrgm._data import FailureData
from sksrgm.io._advice import shown
from sksrgm.io._limits import MOST_GROUPS
from sksrgm.io._tables import Condition, Values

_BLANK = "(none)"


class Groups:
    """For each value that the counted `rows` have in a field, all the table's rows that have it."""

    def __init__(self, field: Values, rows: Array, conditions: Sequence[Condition]) -> None:
        self._heading = shown(field.heading)
        self.notes: list[str] = []
        self.members: dict[str, Array] = {}
        # Of any other value, `where` has kept only the rows that also have one which it names.
        own = [x for x in conditions if x.wanted and x.field.heading == field.heading]
        for value, members in field.members(rows, MOST_GROUPS).items():
            if all(x.passes[x.field.holding([value])].all() for x in own):
                name = value or _BLANK
                self.members[name] = self.members.get(name, False) | members
            elif not self.notes:
                self.notes.append(f"Only the chosen values under {self._heading} form groups.")
        if sum((members & rows).sum() for members in self.members.values()) > rows.sum():
            self.notes.append(
                f"A row with several values under {self._heading} is in the group of each."
            )

    def note_on(self, value: str, file: str) -> str:
        """Return the description of one group."""
        return f"The rows of {file} where {self._heading} is {shown(value)}."

    @staticmethod
    def largest_first(logs: dict[str, FailureData]) -> dict[str, FailureData]:
        """Return the groups' logs, with the most failures first."""
        return dict(sorted(logs.items(), key=lambda group: (-group[1].y[-1], group[0])))
