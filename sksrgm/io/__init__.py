"""Failure logs, tables of bugs, and the files that they come in."""

from sksrgm._data import FailureData
from sksrgm._storage import publish
from sksrgm.io._bugs import (
    BugTable,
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
from sksrgm.io._read import read_bugs, read_bugs_quietly, read_failures, read_for_shell, read_groups
from sksrgm.io._scales import severity_order, severity_scale
from sksrgm.io._tables import AbsentValue

__all__ = ["BugTable", "FailureData", "read_bugs", "read_failures", "read_groups"]

publish(__name__)
