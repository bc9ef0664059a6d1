"""Bugs that are listed more than once. The row that was changed last speaks for its bug."""

from __future__ import annotations

import numpy as np
import pandas as pd

from sksrgm._common import Array
from sksrgm.io._bugs._states import Flaw, States
from sksrgm.io._dates import ONE_DAY
from sksrgm.io._moments import moment_in
from sksrgm.io._readings import Reading


def current_rows(bug_of_row: Array, reading: Reading) -> Array:
    """Return which rows no other row of their bug is known to come after."""
    table = reading.layout.table
    changed = table.with_role("changed") or table.with_role("status changed")
    if not changed or bug_of_row.max() + 1 == len(bug_of_row):
        return np.ones(len(bug_of_row), dtype=bool)
    column = table.column(changed[0])
    days = reading.days_in(column)
    newest = pd.Series(days).groupby(bug_of_row).transform("max").to_numpy()
    # Time zones can put two rows a day out of order.
    is_current = ~(days < newest - ONE_DAY)

    # Only the rows that are still rivals are worth reading to the second.
    rows = np.flatnonzero(is_current)
    spellings = pd.Series(column.cells[rows]).groupby(bug_of_row[rows]).transform("nunique")
    if len(rows := rows[spellings.to_numpy() > 1]):
        moments = pd.DataFrame([moment_in(column.cells[row], days[row]) for row in rows])
        last_change = moments["earliest"].groupby(bug_of_row[rows]).transform("max")
        is_current[rows] = (moments["latest"] >= last_change).to_numpy()
    return is_current


def latest_states(states: States, bug_of_row: Array, is_current: Array) -> States:
    """Return each bug's state from those of its rows. The order of the rows plays no part."""
    rows = np.flatnonzero(is_current)
    bugs, is_open = bug_of_row[rows], states.is_open[rows]
    if bugs.max() + 1 == len(rows):
        return states.of_rows(rows[bugs.argsort()])
    # Of rows that may each be the latest, the one that was closed last stands for the bug.
    order = np.lexsort((states.closed_on[rows].astype(int), states.flaw[rows], ~is_open, bugs))
    latest = states.of_rows(rows[order][np.append(np.diff(bugs[order]) > 0, True)])
    latest.flaw[(np.bincount(bugs, is_open) > 0) & ~latest.is_open] = Flaw.LISTED_TWICE
    return latest
