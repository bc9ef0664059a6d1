"""Step 2: from a grid to a table, with its headings and the rows that are wanted."""

from sksrgm.io._tables._blocks import main_block
from sksrgm.io._tables._choose import tables_in
from sksrgm.io._tables._conditions import (
    AbsentValue,
    Condition,
    check_some_are_left,
    check_values,
    conditions_of,
    doubts_on_conditions,
    notes_on_conditions,
    passing,
)
from sksrgm.io._tables._inferred import with_inferred_roles
from sksrgm.io._tables._pull_requests import without_pull_requests
from sksrgm.io._tables._repeats import first_mentions, keys_in, without_overlaps
from sksrgm.io._tables._table import Table
from sksrgm.io._tables._values import Values, tally, values_in, values_under

__all__ = [
    "AbsentValue", "Condition", "Table", "Values", "check_some_are_left", "check_values",
    "conditions_of", "doubts_on_conditions", "first_mentions", "keys_in", "main_block",
    "notes_on_conditions", "passing", "tables_in", "tally", "values_in", "values_under",
    "with_inferred_roles", "without_overlaps", "without_pull_requests",
]  # fmt: skip
