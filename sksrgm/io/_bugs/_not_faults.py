"""Doubts about rows that were counted, though they may be no faults."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from sksrgm._common import Array
from sksrgm._doubts import Doubt, DoubtKind
from sksrgm._messages import Message, Option
from sksrgm.io._advice import VALUE, caution, shown
from sksrgm.io._headings import folded, has_word, is_word
from sksrgm.io._statuses import meaning_of
from sksrgm.io._tables import Condition, Table, Values, tally, values_in
from sksrgm.io._words import BUG, FAILED, NOT_BUG, OUTCOME, PASSED

# Longer cells are prose, and no status or label.
_MOST_LETTERS = 40


def hidden_rows(table: Table, rows: Array) -> list[Doubt]:
    """Return a caution if some of `rows` are out of sight in their workbook."""
    if not table.grid.hidden:
        return []
    hidden = np.intersect1d(table.grid.numbers[table.rows[rows]], table.grid.hidden)
    if not len(hidden):
        return []
    doubt = caution(
        "hidden rows were counted",
        f"{len(hidden):,} of the rows that were counted are hidden, by a filter or by hand, from "
        f"row {hidden[0]:.0f} on. To leave them out, choose the rows by a column's values, or copy "
        "those in sight to a new sheet.",
    )
    return [doubt]


def not_faults(table: Table, rows: Array, conditions: Sequence[Condition]) -> list[Doubt]:
    """Return the doubts about `rows`, each of which was counted as one failure."""
    filtered = {index for condition in conditions for index in condition.field.columns}
    return [
        *_mixed_types(table, rows, filtered),
        *_passed_tests(table, rows),
        *_duplicates_and_invalid(table, rows, conditions),
    ]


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


def _mixed_types(table: Table, rows: Array, filtered: set[int]) -> list[Doubt]:
    """Return a caution if a tracker export seems to hold more than failures."""
    columns = {table.headings[i]: (i, typed) for i, typed in _typed_columns(table, filtered)}
    for heading, (index, has_only_types) in columns.items():
        field = values_in(table, table.named(heading) if heading else [index])
        values = field.counts(rows)
        several = has_only_types and len(set(map(folded, values))) > 1
        if several or any(is_word(NOT_BUG, _without_prefix(value)) for value in values):
            flaw = "The export mixes types, and all were counted as failures: "
            cure = _choose(field, values, BUG)
            return [caution("the export mixes types", flaw, cure, kind=DoubtKind.NOT_FAULTS)]
    return []


def _without_prefix(label: str) -> str:
    """Return the last part of a label such as "type: feature"."""
    return re.split("[:/]", label)[-1]


def _passed_tests(table: Table, rows: Array) -> list[Doubt]:
    """Return a caution if the rows seem to be test runs, of which some passed."""
    for index in table.searched:
        if has_word(OUTCOME, table.headings[index]) and not table.holds_dates(index):
            values = (field := values_in(table, [index])).counts(rows)
            if any(is_word(PASSED, value) for value in values if len(value) < 20):
                flaw = "Some rows seem to be tests that passed, yet count as failures: "
                cure = _choose(field, values, FAILED)
                cause = "tests that passed count as failures"
                return [caution(cause, flaw, cure, kind=DoubtKind.NOT_FAULTS)]
    return []


def _choose(field: Values, values: Counter[str], failures: str) -> Message:
    """Return what a column holds, and the option that keeps a value like the pattern `failures`."""
    matching = sorted(value for value in values if is_word(failures, _without_prefix(value)))
    keep = Option("where", {field.heading: matching[0] if matching else VALUE})
    holdings = f"column {shown(field.heading)} holds {tally(values)}."
    return Message(holdings, " To count only some, give ", keep, ".")


def _duplicates_and_invalid(
    table: Table, rows: Array, conditions: Sequence[Condition]
) -> list[Doubt]:
    """Return a caution if some of the `rows` were closed as duplicates, or as no bugs."""
    chosen = {folded(value) for x in conditions if x.wanted for value in x.values}

    def is_no_fault(value: str) -> bool:
        is_word_for_it = len(value) <= _MOST_LETTERS and "no fault" in (
            meaning_of(value, table.origin[0]),
            meaning_of(_without_prefix(value), table.origin[0]),
        )
        return is_word_for_it and folded(value) not in chosen

    # The option replaces the user's, so it has to repeat that.
    exclude = {x.name: list(x.values) for x in conditions if not x.wanted}
    counts, others = Counter[str](), rows
    by_role = [table.with_role(role) for role in ("resolution", "status", "reason", "label")]
    for heading in dict.fromkeys(table.headings[i] for columns in by_role for i in columns):
        field = values_in(table, table.named(heading))
        for value in sorted(filter(is_no_fault, field.counts(others))):
            has_it = field.holding([value])[others]
            if has_it.any():
                counts[value] += int(has_it.sum())
                exclude.setdefault(heading, []).append(value)
                others = others[~has_it]
    if not counts:
        return []
    doubt = caution(
        f"{counts.total():,} of the {len(rows):,} bugs are duplicates or invalid",
        f"{counts.total():,} of the {len(rows):,} bugs that were counted are duplicates or were "
        f"closed as invalid: {tally(counts)}. They are no faults of their own, and can change the "
        "trend. To leave them out, give ",
        Option("exclude", exclude),
        ".",
        kind=DoubtKind.NOT_FAULTS,
    )
    return [doubt]
