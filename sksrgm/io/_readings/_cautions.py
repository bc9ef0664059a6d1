"""Cautions about rows that are no failures, and about rows that are missing."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from sksrgm.io._dates import Dates
from sksrgm.io._doubt import shown
from sksrgm.io._headings import folded, has_word, is_word
from sksrgm.io._limits import CUTS
from sksrgm.io._readings._reading import Reading
from sksrgm.io._tables import Table, tally
from sksrgm.io._words import BUG, FAILED, LISTS, NOT_BUG, OUTCOME, PASSED, ROLES


def export_cautions(reading: Reading, whole: Table) -> list[str]:
    """Return the doubts about a table's rows. `whole` is the table before any were left out."""
    table, options = reading.layout.table, reading.options
    cautions = _hidden_rows(table)
    if reading.layout.failures is None:
        names = [*(options.where or {}), *(options.exclude or {})]
        cautions += _mixed_types(table, {i for name in names for i in table.named(name)})
        cautions += _passed_tests(table)
        cautions += _cut_short(whole) if reading.layout.dated else []
    return cautions


def _hidden_rows(table: Table) -> list[str]:
    hidden = np.intersect1d(table.grid.numbers[table.rows], table.grid.hidden)
    if not len(hidden):
        return []
    return [
        f"{len(hidden):,} of the rows that were counted are hidden, by a filter or by hand, from "
        f"row {hidden[0]:.0f} on. To leave them out, choose the rows by a column's values, or copy "
        "those in sight to a new sheet."
    ]


def _cut_short(table: Table) -> list[str]:
    """Return a caution if the tracker says that there are more, or stops at this many."""
    count, stated = len(table.rows), table.grid.stated_total
    effect = "so the export may be cut short, which would bend the forecast."
    if stated is not None:
        more = f"{stated:,}" if np.isfinite(stated) else "more"
        cure = "Fetch every page, and put them into one file."
        flaw = f"The file has {count:,} issues, but the tracker has {more}, {effect} {cure}"
        return [flaw] * (stated > count)
    for cut in CUTS:
        marks = cut.marks.format(**ROLES)
        if cut.json == (table.grid.format == "JSON") and any(
            is_word(marks, x) for x in table.headings
        ):
            flaw = f"There are exactly {count:,} issues, a limit of {cut.tracker}, {effect}"
            return [f"{flaw} {cut.cure}"] * (count in cut.sizes)
    return []


def _typed_columns(table: Table, filtered: set[int]) -> Iterator[tuple[int, bool]]:
    """Yield the columns that may give the rows' types, and whether each does nothing else."""
    if filtered & set(table.with_role("type")):
        return
    yield from ((index, True) for index in table.with_role("type"))
    if not filtered & set(table.with_role("label")):
        yield from ((index, False) for index in table.with_role("label"))
    # Under a heading in any language, "Bug" beside "Task" gives the column away.
    for index in table.with_role(None):
        cells = set(table.sample(index).cells)
        if index not in filtered and any(is_word(BUG, cell) for cell in cells if len(cell) < 20):
            yield index, False


def _mixed_types(table: Table, filtered: set[int]) -> list[str]:
    """Return a caution if a tracker export seems to hold more than failures."""
    columns = {table.headings[i]: (i, typed) for i, typed in _typed_columns(table, filtered)}
    for heading, (index, typed) in columns.items():
        indices = table.named(heading) if heading else [index]
        cells = np.concatenate([table.column(i).cells for i in indices])
        values = set(cells) - {""}
        if is_word(LISTS, heading):
            values = {part.strip() for value in values for part in re.split("[,;]", value)}
        several = typed and len(set(map(folded, values))) > 1
        # Labels often carry a prefix, as in "type: feature".
        if several or any(is_word(NOT_BUG, re.split("[:/]", value)[-1]) for value in values):
            cure = _choose(heading or str(index + 1), cells.tolist(), values, BUG)
            return [f"The export mixes types, and all were counted as failures: {cure}"]
    return []


def _passed_tests(table: Table) -> list[str]:
    """Return a caution if the rows seem to be test runs, of which some passed."""
    for index in table.searched:
        if has_word(OUTCOME, heading := table.headings[index]):
            values = set(cells := table.column(index).cells.tolist())
            if any(is_word(PASSED, value) for value in values if len(value) < 20):
                cure = _choose(heading, cells, values, FAILED)
                return [f"Some rows seem to be tests that passed, yet count as failures: {cure}"]
    return []


def _choose(heading: str, cells: list[str], values: set[str], failures: str) -> str:
    value = min((value for value in values if is_word(failures, value)), default="VALUE")
    return (
        f"column {shown(heading)} holds {tally(cells)}. To count only some, give "
        f"where={{{heading!r}: {value!r}}}."
    )


def later_rows(dropped: Table, reading: Reading, first: np.datetime64, span: int) -> list[str]:
    """Return a caution if rows that were filtered out go on well after a log of `span` days."""
    if not len(dropped.rows):
        return []
    column = dropped.column(reading.layout.used["time"])
    # Rows that the user left out need not be readable.
    days = Dates(column.cells, column.epoch).days(bool(reading.dayfirst))
    stop = first + span
    last = np.append(days[~np.isnat(days)], stop).max()
    if (last - stop).astype(int) < max(2, span / 20):
        return []
    return [
        f"The log ends on {stop - 1}, but rows that were filtered out go on to {last}. If "
        f"testing did too, give end='{last}', so that the quiet time counts."
    ]
