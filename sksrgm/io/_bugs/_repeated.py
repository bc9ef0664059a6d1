"""The state of a bug that is listed more than once: that of the row which was changed last."""

from __future__ import annotations

import numpy as np
import pandas as pd

from sksrgm._common import Array
from sksrgm.io._bugs._states import Flaw, States
from sksrgm.io._dates import ONE_DAY, Dates
from sksrgm.io._moments import moment_in
from sksrgm.io._readings import Reading


def latest_states(states: States, bug_of_row: Array, reading: Reading) -> States:
    """Return each bug's state from those of its rows. The order of the rows plays no part."""
    rows = np.arange(len(bug_of_row))
    if bug_of_row.max() + 1 == len(rows):
        rows[bug_of_row] = rows.copy()
        return states.of_rows(rows)
    rows = _perhaps_the_latest(states, bug_of_row, reading)
    bugs, is_open = bug_of_row[rows], states.is_open[rows]
    # Of rows that may each be the latest, the one that was closed last stands for the bug.
    order = np.lexsort((states.closed_on[rows].astype(int), states.flaw[rows], ~is_open, bugs))
    latest = states.of_rows(rows[order][np.append(np.diff(bugs[order]) > 0, True)])
    latest.flaw[(np.bincount(bugs, is_open) > 0) & ~latest.is_open] = Flaw.LISTED_TWICE
    return latest


def _perhaps_the_latest(states: States, bug_of_row: Array, reading: Reading) -> Array:
    """Return the rows that no other row of their bug is known to come after."""
    table = reading.layout.table
    changed = table.with_role("changed") or table.with_role("status changed")
    if not changed:
        return np.arange(len(bug_of_row))
    column = table.column(changed[0])
    dates = Dates(column.cells, column.epoch)
    dayfirst = dates.dayfirst() if reading.options.dayfirst is None else None
    days = dates.days(bool(reading.dayfirst if dayfirst is None else dayfirst))
    newest = pd.Series(days).groupby(bug_of_row).transform("max").to_numpy()
    # Time zones can put two rows a day out of order.
    is_candidate = ~(days < newest - ONE_DAY)

    # Only where the rows differ in state is it worth reading their times of day.
    candidates = np.flatnonzero(is_candidate)
    is_closed = pd.Series(~states.is_open[candidates] * (1 + states.flaw[candidates]))
    by_bug = is_closed.groupby(bug_of_row[candidates])
    rows = candidates[(by_bug.transform("min") < by_bug.transform("max")).to_numpy()]
    moments = pd.DataFrame([moment_in(column.cells[row], days[row]) for row in rows])
    if len(rows):
        last_change = moments["earliest"].groupby(bug_of_row[rows]).transform("max")
        is_candidate[rows] = (moments["latest"] >= last_change).to_numpy()
    return np.flatnonzero(is_candidate)
