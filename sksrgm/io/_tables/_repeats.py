"""Bugs that stand in an export more than once, as when its pages overlap."""

from __future__ import annotations

import re
from itertools import chain

import numpy as np
import pandas as pd

from sksrgm._common import Array
from sksrgm.io._advice import caution
from sksrgm.io._column import Column
from sksrgm.io._headings import is_word
from sksrgm.io._tables._pull_requests import ISSUE_ADDRESS
from sksrgm.io._tables._table import Table

_MOST_COMPARED = 20


def _ids_in(table: Table) -> int | None:
    """Return the column that best tells one bug from another."""
    # A key is better evidence than a number, which may only count the rows of the file.
    named = table.with_role("key") + table.with_role("number")
    ids = chain(
        (i for i in named if table.sample(i).mostly(re.compile(r"\d").search)),
        (i for i in table.with_role("address") if table.sample(i).mostly(ISSUE_ADDRESS.search)),
    )
    return next(ids, None)


def keys_in(table: Table, rows: Array) -> Array:
    """Return what people call the bugs in some rows: their IDs, or else where they stand."""
    # GitHub and GitLab have an ID for their databases beside the number that people see.
    seen = (i for i in table.with_role("number") if is_word("number|iid", table.headings[i]))
    index = _ids_in(table) if table.with_role("key") else next(seen, _ids_in(table))
    keys = (
        np.full(len(rows), "", dtype=object) if index is None else table.column(index).cells[rows]
    )
    unnamed = keys == ""
    keys[unnamed] = [f"row {number}" for number in table.grid.numbers[table.rows[rows[unnamed]]]]
    return keys


def _first_equal_rows(columns: list[Array]) -> Array:
    """Return for each row the first one with the same cells in all `columns`."""
    row_codes = np.zeros(len(columns[0]), dtype=int)
    for cells in columns:
        cell_codes = pd.factorize(cells)[0]
        row_codes = pd.factorize(row_codes * len(row_codes) + cell_codes)[0]
    return np.unique(row_codes, return_index=True)[1][row_codes]


def without_overlaps(table: Table) -> Table:
    """In a table without IDs, drop runs of rows that repeat an earlier run cell for cell."""
    columns = table.searched[:_MOST_COMPARED]
    if len(columns) < 2 or _ids_in(table) is not None:
        return table
    cells = [table.column(index).cells for index in columns]
    # Rows that differ in their day alone may well come in the same order again.
    varying = [column for column in cells if (column != column[0]).any()]
    if len(varying) < 2 and not any(":" in column[0] for column in varying):
        return table
    firsts = _first_equal_rows(cells)
    repeats = firsts < np.arange(len(firsts))
    in_sequence = repeats[1:] & repeats[:-1] & (np.diff(firsts) == 1)
    # Rows that are alike by chance do not follow each other in the same order.
    if in_sequence.sum() < max(2, repeats.sum() * 2 / 3):
        return table
    doubt = caution(
        "rows that repeat earlier ones were left out",
        f"Left out {repeats.sum():,} rows, from row {table.grid.numbers[table.rows[repeats][0]]} "
        "on, that repeat earlier ones in the same order, as when pages of an export overlap. If "
        "they are further failures, add a column that numbers the rows.",
    )
    return table.keeping(~repeats).with_caution(doubt)


def first_mentions(table: Table, dates: Column) -> Array:
    """Return for each row the first row of the same bug: with the same ID, date and title."""
    rows = np.arange(len(table.rows))
    if (best := _ids_in(table)) is None:
        return rows
    ids = table.column(best).cells
    codes, distinct = pd.factorize(ids)
    if len(distinct) == len(rows):
        return rows
    # A row without an ID gets a code of its own.
    codes = np.where(ids == "", -1 - rows, codes)
    bugs = pd.DataFrame({"id": codes, "date": dates.cells})
    repeated = bugs[bugs["id"].duplicated(keep=False)]
    # A number that comes again on other days names a kind of failure, or a test, and no bug.
    if (repeated.groupby("id")["date"].nunique() > 1).mean() > 0.1:
        return rows
    titles = [] if table.roles[best] == "key" else table.with_role("title")
    return _first_equal_rows([codes, dates.cells, *(table.column(i).cells for i in titles)])
