"""From a selection of bugs to a log, with all that there is to say about it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from sksrgm._common import Array
from sksrgm._data import FailureData, with_export
from sksrgm._doubts import Doubt
from sksrgm._messages import Message, Option, Part
from sksrgm.io._advice import DATE, counted, described
from sksrgm.io._bugs._filtered import dropped_by_filter
from sksrgm.io._bugs._missing import missing_bugs
from sksrgm.io._bugs._not_faults import hidden_rows, not_faults
from sksrgm.io._bugs._open_bugs import bugs_that_may_be_open, doubts_on_states, notes_on_states
from sksrgm.io._bugs._selection import Selection
from sksrgm.io._bugs._window import Window
from sksrgm.io._dates import ONE_DAY, today
from sksrgm.io._limits import MOST_DAYS
from sksrgm.io._logs import Groups
from sksrgm.io._options import PERIODS
from sksrgm.io._tables import doubts_on_conditions, notes_on_conditions, passing


def bare_log(selection: Selection, period: str) -> FailureData:
    """Return the bugs found in each period, and nothing else."""
    return _log_of(selection.bugs.found[selection.inside], selection.window, period)


def _log_of(days: Array, window: Window, period: str) -> FailureData:
    length = PERIODS[period]
    t = np.append(np.arange(length, window.days, length), window.days) / length
    y = _running_total(days, window, length)
    return FailureData(t, y, "counts", period, pd.Timestamp(window.first))


def _running_total(days: Array, window: Window, length: int) -> Array:
    """Return how many of `days` have come by the end of each period of the window."""
    periods = (days[window.holds(days)] - window.first).astype(int) // length
    return np.bincount(periods, minlength=-(-window.days // length)).cumsum()


def _with_closings(selection: Selection, period: str) -> FailureData:
    data, states, inside = bare_log(selection, period), selection.bugs.states, selection.inside
    if states is None or not selection.tells_states:
        return data
    resolved = None
    # Without a single date among the closed bugs, a curve of closings would be a flat lie.
    is_dated = ~np.isnat(states.closed_on[inside])
    if states.date_sources and (is_dated.any() or states.is_open[inside].all()):
        resolved = _running_total(selection.closed_on[inside], selection.window, PERIODS[period])
    return replace(data, resolved=resolved, still_open=int(selection.is_open[inside].sum()))


def _whole_export(selection: Selection) -> FailureData:
    """Return every bug of the file by day, but for those on days that are plainly mistyped."""
    found, window = selection.bugs.found, selection.window
    last = np.append(found[found <= today()], window.last).max()
    first = np.append(found[found > last - MOST_DAYS * ONE_DAY], window.last).min()
    return _log_of(found, Window(first, last, window.has_end), "day")


def notes_of(selection: Selection, period: str = "day") -> list[Part]:
    """Return how the file was read, and the bugs chosen."""
    bugs, window, table = selection.bugs, selection.window, selection.bugs.table
    notes: list[Part] = [f"Read as {table.grid.format}.", *table.notes]
    notes += [*notes_on_conditions(selection.conditions, len(table.rows)), *bugs.reading.notes]
    if repeats := len(table.rows) - len(bugs):
        notes.append(f"Left out {counted(repeats, 'row')} with the ID and date of an earlier one.")
    if outside := (selection.chosen & ~selection.inside).sum():
        notes.append(f"Left out {counted(outside, 'row')} before the start or after the end.")
    span = f"from {window.first} to {window.last}"
    notes.append(f"Time runs in {period}s {span}; quiet ones count as zero.")
    if not window.has_end:
        advice = "If testing went on after that last failure, give "
        notes.append(Message(advice, Option("end", DATE), "."))
    return [*notes, *notes_on_states(selection)]


def doubts_about(selection: Selection) -> list[Doubt]:
    """Return every doubt about a selection, those about missing bugs first."""
    bugs, table, conditions = selection.bugs, selection.bugs.table, selection.conditions
    # For each bug that is counted, the first row that got it chosen.
    rows = np.flatnonzero(passing(conditions, len(table.rows)) & selection.inside[bugs.bug_of_row])
    if len(bugs) < len(table.rows):
        rows = rows[np.unique(bugs.bug_of_row[rows], return_index=True)[1]]
    return [
        *missing_bugs(bugs),
        *dropped_by_filter(selection),
        *hidden_rows(table, rows),
        *not_faults(table, rows, conditions),
        *table.cautions,
        *doubts_on_conditions(conditions),
        *bugs.reading.conflicts,
        *bugs.reading.cautions,
        *selection.window.doubts,
        *doubts_on_states(selection),
    ]


def logs_of(
    selection: Selection,
    period: str,
    by: str | int | None = None,
    word: Callable[[Message], str] = Message.for_python,
) -> tuple[FailureData, dict[str, FailureData]]:
    """Return the selection's log, and one for each value in the column `by`."""
    bugs, export = selection.bugs, _whole_export(selection)
    notes, doubts = notes_of(selection, period), doubts_about(selection)
    logs = {}
    if by is not None:
        rows = passing(selection.conditions, len(bugs.bug_of_row))
        counted_rows = rows & selection.inside[bugs.bug_of_row]
        groups = Groups(selection.field(by), counted_rows, selection.conditions)
        notes += groups.notes
        # Bugs that the whole log lacks may be missing from any group.
        shared = [doubt for doubt in doubts if doubt.kind.bugs_are_missing]
        for value, members in groups.members.items():
            # A bug that is chosen is in the groups of the rows that got it chosen.
            own_rows = members & (rows | ~selection.chosen[bugs.bug_of_row])
            group = selection.limited_to(bugs.with_any(own_rows))
            data = with_export(_with_closings(group, period), export)
            own = shared + bugs_that_may_be_open(group)
            logs[value] = described(data, value, [groups.note_on(value, bugs.name)], own, word)
    data = with_export(_with_closings(selection, period), export)
    return described(data, bugs.name, notes, doubts, word), Groups.largest_first(logs)
