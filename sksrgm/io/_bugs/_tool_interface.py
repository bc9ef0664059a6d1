"""What the library's other packages may ask of a `BugTable`. A mask is over its frame's rows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sksrgm._common import Array
from sksrgm._doubts import Doubt
from sksrgm._messages import Message
from sksrgm.io._bugs._counting import doubts_about, notes_of
from sksrgm.io._bugs._table import BugTable, export_columns
from sksrgm.io._dates import ONE_DAY
from sksrgm.io._headings import field_of
from sksrgm.io._limits import MOST_DAYS
from sksrgm.io._tables import AbsentValue, check_values


class Match(NamedTuple):
    """The bugs that meet some conditions, and those that fail them only for an unclear value."""

    mask: Array
    blank: Array
    absent: tuple[AbsentValue, ...]


def window_of(bugs: BugTable) -> tuple[pd.Timestamp, pd.Timestamp]:
    """Return the first day and the last."""
    window = bugs._selection.window
    return pd.Timestamp(window.first), pd.Timestamp(window.last)


def doubts_in(bugs: BugTable) -> tuple[Doubt, ...]:
    """Return the doubts that the table's log would have."""
    return tuple(doubts_about(bugs._selection))


def notes_on(bugs: BugTable) -> Message:
    """Return how the file was read, without the doubts."""
    return Message.joined(" ", notes_of(bugs._selection))


def tells_states(bugs: BugTable) -> bool:
    """Return whether the export says how many of the bugs are open."""
    return bugs._selection.tells_states


def without_start(bugs: BugTable) -> BugTable:
    """Return the table with the bugs that were found before its start."""
    selection, window = bugs._selection, bugs._selection.window
    days = selection.bugs.found[selection.chosen]
    oldest = np.append(days[~np.isnat(days)], window.first).min()
    first = np.clip(oldest, window.last - (MOST_DAYS - 1) * ONE_DAY, window.last)
    return BugTable(replace(selection, window=replace(window, first=first)))


def column_named(bugs: BugTable, name: str | int) -> str:
    """Return the heading in the frame that a user's name stands for."""
    field, columns = bugs._selection.field(name), export_columns(bugs._selection.bugs.table)
    headings = (x for x, indices in columns.items() if set(indices) & set(field.columns))
    return next(headings, field.heading)


def columns_for(bugs: BugTable, field: str) -> list[str]:
    """Return the frame's columns that hold a field of `FIELDS`, such as "fixed in"."""
    table = bugs._selection.bugs.table
    columns = export_columns(table).items()
    return [name for name, indices in columns if field_of(table.headings[indices[0]]) == field]


def values_of(bugs: BugTable, name: str | int) -> list[tuple[str, ...]]:
    """Return each bug's values in a column, from all of its rows, and without unset ones."""
    selection = bugs._selection
    field, listed = selection.field(name), selection.bugs
    lists = list(map(field.without_unset, field.lists))
    values = [lists[code] for code in field.codes[listed.first_rows]]
    for row in np.flatnonzero(field.codes != field.codes[listed.first_rows][listed.bug_of_row]):
        bug = listed.bug_of_row[row]
        values[bug] = tuple(dict.fromkeys(values[bug] + lists[field.codes[row]]))
    return [values[bug] for bug in np.flatnonzero(selection.inside)]


def blank_in(bugs: BugTable, name: str | int) -> Array:
    """Return which bugs have no value in a column. A bug without labels is not blank."""
    selection = bugs._selection
    return ~selection.bugs.with_any(~selection.field(name).blank)[selection.inside]


def matching(
    bugs: BugTable,
    where: Mapping[str, Any] | None = None,
    exclude: Mapping[str, Any] | None = None,
    *,
    allow_absent: bool = False,
) -> Match:
    """Return the bugs that `BugTable.where` would keep, which raises unless `allow_absent`."""
    selection = bugs._selection
    conditions = selection.conditions_of(where, exclude)
    if not allow_absent:
        check_values(conditions)
    return Match(
        selection.meeting(conditions)[selection.inside],
        selection.undecided_by(conditions)[selection.inside],
        tuple(value for condition in conditions for value in condition.absent),
    )


def rows_of(bugs: BugTable, mask: Array) -> BugTable:
    """Return the table without the frame's other rows. Doubts about bugs outside it remain."""
    selection = bugs._selection
    kept = ~selection.inside
    kept[selection.inside] = mask
    return BugTable(selection.limited_to(kept))


def ship_dates(bugs: BugTable) -> dict[str, pd.Timestamp]:
    """Return the day on which each version was released, where the export says so."""
    releases = bugs._selection.bugs.table.grid.releases
    return {name: pd.Timestamp(x.day) for name, x in releases.items() if x.is_shipped}


def planned_dates(bugs: BugTable) -> dict[str, pd.Timestamp]:
    """Return the day on which each other version or milestone is due, which is only a plan."""
    releases = bugs._selection.bugs.table.grid.releases
    return {name: pd.Timestamp(x.day) for name, x in releases.items() if not x.is_shipped}
