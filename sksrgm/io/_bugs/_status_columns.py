"""What the statuses of a list of bugs say. For each row, the first of these that speaks decides:

1. A status that the user has named in `closed_statuses`.
2. The tracker's own flag, such as Jira's status category.
3. A status whose meaning is known; else such a resolution, or a yes or no under "Fixed".
"""  # noqa: D400

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import partial

import numpy as np

from sksrgm._common import Array
from sksrgm.io._column import Column, is_value
from sksrgm.io._headings import folded, has_word, is_word, yes_or_no
from sksrgm.io._status_words import CLOSING_RESOLUTIONS
from sksrgm.io._statuses import meaning_of
from sksrgm.io._tables import Table
from sksrgm.io._words import FAILED, LATEST, PASSED

# A column with more different values holds free text, and no statuses.
_MOST_STATUSES = 200
# What a column says about one row.
_SILENT, _OPEN, _CLOSED = 0, 1, 2
_VERDICTS = {"open": _OPEN, "closed": _CLOSED, "no fault": _CLOSED}


class Source(IntEnum):
    """What has decided whether a row is closed."""

    NOTHING = 0
    USER = 1
    FLAG = 2
    STATUS = 3
    RESOLUTION = 4


@dataclass
class Statements:
    """For each row, whether it is said to be closed, and by what."""

    is_closed: Array
    source: Array
    # The columns that have decided some row.
    columns: list[Column]


def as_named(status: str) -> str:
    """Return a status as `closed_statuses` matches it. In a shell, commas part that list."""
    return folded(status.replace(",", " "))


def statements_in(table: Table, closed_statuses: list[str]) -> Statements:
    """Return what the statuses, flags and resolutions say."""
    said = Statements(np.zeros(len(table.rows), bool), np.zeros(len(table.rows), np.int8), [])
    for source, column, rule in _rules(table, set(map(as_named, closed_statuses))):
        verdicts = column.values(rule)
        deciding = (said.source == Source.NOTHING) & (verdicts != _SILENT)
        said.is_closed[deciding], said.source[deciding] = verdicts[deciding] == _CLOSED, source
        if deciding.any() and column not in said.columns:
            said.columns.append(column)
    return said


def _rules(table: Table, named: set[str]) -> Iterator[tuple[Source, Column, Callable[[str], int]]]:
    """Yield columns in the order in which they decide, each with what its cells mean."""

    def by_user(cell: str) -> int:
        return _CLOSED if as_named(cell) in named else _SILENT

    def by_meaning(cell: str) -> int:
        return _VERDICTS.get(meaning_of(cell, table.origin[0]) or "", _SILENT)

    def by_resolution(cell: str) -> int:
        return _CLOSED if is_word(CLOSING_RESOLUTIONS, cell) else by_meaning(cell)

    yes_is_closed = partial(_by_answer, yes=_CLOSED, no=_OPEN)
    for index in table.with_role("status", "resolution") if named else []:
        column = table.categorical(index)
        yield Source.USER, column, by_user
        # Of statuses that are mere codes, those that the user names are the closed ones.
        are_codes = table.roles[index] == "status" and column not in columns_with(table, "status")
        if are_codes and any(map(by_user, column.distinct)):
            yield Source.USER, column, lambda cell: _OPEN if cell else _SILENT
    flags: dict[str, Callable[[str], int]] = {
        "status category": by_meaning,
        "open flag": partial(_by_answer, yes=_OPEN, no=_CLOSED),
        "closed flag": yes_is_closed,
    }
    for role, rule in flags.items():
        yield from ((Source.FLAG, column, rule) for column in columns_with(table, role))
    for column in columns_with(table, "status"):
        yield Source.FLAG if _is_flag(column) else Source.STATUS, column, by_meaning
    for column in columns_with(table, "resolution"):
        yield Source.RESOLUTION, column, by_resolution
    for index in table.with_role("resolved"):
        if holds_answers(table, index):
            yield Source.RESOLUTION, table.categorical(index), yes_is_closed


def _by_answer(cell: str, yes: int, no: int) -> int:
    answer = yes_or_no(cell)
    if answer is None:
        return _SILENT
    return yes if answer else no


def holds_answers(table: Table, index: int) -> bool:
    """Return whether a column such as "Fixed" says yes or no, and not when."""

    def are_answers(cells: Array) -> bool:
        return all(cell in ("", "-") or yes_or_no(cell) is not None for cell in cells)

    if not are_answers(table.sample(index).cells):
        return False
    cells = table.categorical(index).distinct
    return are_answers(cells) and bool(set(cells) - {"", "-"})


def columns_with(table: Table, role: str) -> list[Column]:
    """Return the columns that have a role and hold its words, the most decisive first."""
    columns = []
    for column in map(table.categorical, table.with_role(role)):
        cells = set(column.distinct) - {""}
        if not cells or len(cells) > _MOST_STATUSES:
            continue
        # The status of a test run, or of an HTTP request, says nothing of a bug.
        is_other = role == "status" and all(
            is_value(cell) or is_word(f"{PASSED}|{FAILED}|error", cell) for cell in cells
        )
        if not is_other or any(meaning_of(cell, table.origin[0]) for cell in cells):
            columns.append(column)
    return sorted(columns, key=_is_decisive, reverse=True)


def _is_flag(column: Column) -> bool:
    """Return whether a column is like GitHub's state, which has just two values."""
    is_headed_state = has_word("state", column.name)
    return is_headed_state and all(is_word("open(ed)?|closed", x) for x in column.distinct)


def _is_decisive(column: Column) -> bool:
    return has_word(LATEST, column.name) or _is_flag(column)


def rival_columns(table: Table) -> tuple[Column, Column] | None:
    """Return the column of statuses that is used and another, if nothing says which counts."""
    columns = columns_with(table, "status") if len(table.with_role("status")) > 1 else []
    # A few statuses beside the table are its legend.
    columns = [column for column in columns if np.mean(column.values(bool)) > 0.5]
    return None if len(columns) < 2 or _is_decisive(columns[0]) else (columns[0], columns[1])
