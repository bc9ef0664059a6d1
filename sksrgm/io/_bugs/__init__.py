"""Step 5 for a list of bugs: the table of them, from which logs are selected and counted."""

from sksrgm.io._bugs._counting import bare_log, logs_of
from sksrgm.io._bugs._list import BugList
from sksrgm.io._bugs._not_faults import hidden_rows, not_faults
from sksrgm.io._bugs._selection import Selection
from sksrgm.io._bugs._table import BugTable
from sksrgm.io._bugs._tool_interface import (
    Match,
    blank_in,
    column_named,
    columns_for,
    doubts_in,
    matching,
    notes_on,
    planned_dates,
    rows_of,
    ship_dates,
    tells_states,
    values_of,
    window_of,
    without_start,
)

__all__ = [
    "BugList", "BugTable", "Match", "Selection", "bare_log", "blank_in", "column_named",
    "columns_for", "doubts_in", "hidden_rows", "logs_of", "matching", "not_faults",
    "notes_on", "planned_dates", "rows_of", "ship_dates", "tells_states", "values_of", "window_of",
    "without_start",
]  # fmt: skip
