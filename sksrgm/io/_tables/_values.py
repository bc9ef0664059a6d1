"""The values that each row has under a heading. A cell may hold several, and so may a row."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from sksrgm._common import Array
from sksrgm.io._advice import shown
from sksrgm.io._headings import field_name, field_of, folded, is_unset, is_word
from sksrgm.io._numbers import is_number
from sksrgm.io._tables._table import Table
from sksrgm.io._words import DATE_ROLES, ID_ROLES, LISTS, STATE_ROLES

_BETWEEN_VALUES = re.compile(r"\s*(?:;#|[,;|\n\t、，；])\s*")  # noqa: RUF001
# As pandas writes a list into a CSV file, or as Bugzilla's whiteboard holds its marks.
_QUOTED_LIST = re.compile(r"""[\[({]\s*(?:(?:'[^']*'|"[^"]*")\s*,?\s*)*[\])}]""")
# As PostgreSQL and Java write one.
_BARE_LIST = re.compile(r"\{[^{}:]*\}|\[[^\[\],]*,[^\[\]]*\]")
_NAME_IN_OBJECT = re.compile(r"""['"]name['"]: ?(['"])(.*?)\1""")
_BRACKETED_LIST = re.compile(r"(?:\[[^\[\]]+\]\s*){2,}")
# In these columns, a comma is part of the text.
_SINGLE_ROLES = (*ID_ROLES, *DATE_ROLES, *STATE_ROLES, "title", "detail", "address")


@dataclass(frozen=True, eq=False)
class Values:
    """A field of a table. Rows that are alike in it share a code, and the lists are by code."""

    heading: str
    # The columns that it fills, since Jira repeats a heading for each value.
    columns: tuple[int, ...]
    codes: Array
    # The cells as they are written, but for empty ones, and the values in them.
    cells: list[tuple[str, ...]]
    lists: list[tuple[str, ...]]
    # Whether a row can be asked for by a part of its cell, though that is not plainly a list.
    has_parts: bool = False
    # What the tracker writes for no value, beyond the words that all know.
    unset: str = ""

    @classmethod
    def of_cells(cls, heading: str, cells: Array, others: Iterable[str] = ()) -> Values:
        """Return a field that is no column of the file. It may also hold the `others`."""
        codes, distinct = pd.factorize(cells)
        lists: list[tuple[str, ...]] = [(cell,) for cell in dict.fromkeys([*distinct, *others])]
        return cls(heading, (), codes, lists, lists)

    def rows_where(self, test: Callable[[tuple[str, ...]], object]) -> Array:
        """Return the rows whose values pass `test`."""
        return np.array([bool(test(values)) for values in self.lists], dtype=bool)[self.codes]

    @cached_property
    def spellings(self) -> list[set[str]]:
        """By code, all that a row can be asked for by: a value, a whole cell, or "" for none."""
        return [
            set(map(folded, [*values, *cells, ",".join(values), ", ".join(values)]))
            | {folded(part) for cell in cells if self.has_parts for part in _split(cell)}
            for values, cells in zip(self.lists, self.cells, strict=True)
        ]

    def holding(self, values: Iterable[str]) -> Array:
        """Return the rows that have one of `values`."""
        sought = set(map(folded, values))
        return np.array([not sought.isdisjoint(x) for x in self.spellings], dtype=bool)[self.codes]

    def without_unset(self, values: tuple[str, ...]) -> tuple[str, ...]:
        """Return a row's values, but for such as "No priority"."""
        return tuple(value for value in values if value != self.unset and not is_unset(value))

    @cached_property
    def blank(self) -> Array:
        """The rows for which nobody has filled the field in. To have no labels is an answer."""
        if field_of(self.heading) == "labels":
            return np.zeros(len(self.codes), dtype=bool)
        return self.rows_where(lambda values: not self.without_unset(values))

    @property
    def may_be_spaced(self) -> bool:
        """Whether spaces may part its labels, since no cell has anything else between two."""
        cells = (cell for row in self.cells for cell in row)
        is_text = self.has_parts and field_of(self.heading) == "labels"
        return is_text and all(_split(cell) == (cell,) for cell in cells)

    def counts(self, rows: Array | slice = slice(None)) -> Counter[str]:
        """Return how many of `rows` have each value."""
        counts = Counter[str]()
        sizes = np.bincount(self.codes[rows], minlength=len(self.lists))
        for code in np.flatnonzero(sizes):
            counts.update(dict.fromkeys(self.lists[code], int(sizes[code])))
        return counts

    def members(self, rows: Array, most: int) -> dict[str, Array]:
        """Return for each value of `rows` all the rows that have it; for "", those with none."""
        spellings: dict[str, str] = {}
        holders: dict[str, list[int]] = {}
        for code in pd.unique(self.codes[rows]):
            for value in self.lists[code] or ("",):
                holders.setdefault(spellings.setdefault(folded(value), value), []).append(code)
            if len(holders) - ("" in holders) > most:
                raise ValueError(
                    f"Column {shown(self.heading)} has more than the limit of {most} different "
                    "values. Group by one with fewer, such as the component, or keep fewer rows."
                )
        return {value: np.isin(self.codes, codes) for value, codes in holders.items()}


def values_under(table: Table, name: str | int) -> Values:
    """Return the field that a heading, or a column's number, names."""
    indices = table.named(name)
    for index in indices:
        table.categorical(index).check_calculated()
    return values_in(table, indices)


def values_in(table: Table, indices: list[int]) -> Values:
    """Return the field that fills these columns."""
    codes, cells = _distinct_rows(table, indices)
    first, tracker = indices[0], table.origin[0]
    heading = table.headings[first] or str(first + 1)
    is_split = len(indices) > 1 or first in table.grid.list_items
    has_parts = not is_split and table.roles[first] not in _SINGLE_ROLES
    lists = _lists_in([x[0] if x else "" for x in cells], heading) if has_parts else None
    if field_of(heading) in ("severity", "priority"):
        # pandas writes a column of whole numbers with a gap as 1.0, 2.0 and so on.
        lists = [tuple(re.sub(r"^(\d)\.0$", r"\1", x) for x in row) for row in lists or cells]
    unset = tracker.no_priority if tracker and field_of(heading) == "priority" else ""
    return Values(heading, tuple(indices), codes, cells, lists or cells, has_parts, unset)


def _distinct_rows(table: Table, indices: list[int]) -> tuple[Array, list[tuple[str, ...]]]:
    """Return a code for each row, and for each code the cells that are not empty."""
    codes, cells = np.zeros(len(table.rows), dtype=int), [tuple[str, ...]()]
    for column in map(table.categorical, indices):
        own, distinct = column.factorized
        codes, pairs = pd.factorize(codes * len(distinct) + own)
        earlier, added = np.divmod(pairs, max(len(distinct), 1))
        cells = [
            (*cells[code], cell) if cell else cells[code]
            for code, cell in zip(earlier, distinct[added], strict=True)
        ]
    return codes, cells


def _split(cell: str) -> tuple[str, ...]:
    if _QUOTED_LIST.fullmatch(cell):
        parts = [quoted[1:-1] for quoted in re.findall(r"""'[^']*'|"[^"]*\"""", cell)]
    elif cell.startswith("[{"):
        parts = [name for _, name in _NAME_IN_OBJECT.findall(cell)]
    elif _BRACKETED_LIST.fullmatch(cell):
        parts = re.findall(r"\[[^\[\]]+\]", cell)
    elif _BARE_LIST.fullmatch(cell):
        parts = [part.strip('" ') for part in cell[1:-1].split(",")]
    else:
        parts = _BETWEEN_VALUES.split(cell)
    return tuple(filter(None, parts))


def _lists_in(cells: list[str], heading: str) -> list[tuple[str, ...]] | None:
    """Return the values in each cell, or None if a comma there is as in "Smith, Ann"."""
    lists, alone = list(map(_split, cells)), set(map(folded, cells))
    if field_of(heading) == "labels":
        # A label may hold spaces, so they part only words that are labels of their own.
        return [
            tuple(cell.split()) if " " in cell and set(folded(cell).split()) <= alone else values
            for cell, values in zip(cells, lists, strict=True)
        ]
    if is_word(LISTS, field_name(heading)):
        # A spreadsheet with a decimal comma makes 1,10 of version 1.10.
        return [(x,) if is_number(x) else values for x, values in zip(cells, lists, strict=True)]
    for cell, values in zip(cells, lists, strict=True):
        has_known_part = len(values) > 1 and not alone.isdisjoint(map(folded, values))
        if ";" in cell or _QUOTED_LIST.fullmatch(cell) or (has_known_part and not is_number(cell)):
            return lists
    return None


def tally(cells: Iterable[str] | Counter[str]) -> str:
    """Return the commonest values with their counts, for a message."""
    counts = Counter(cells)
    del counts[""]
    entries = [f"{shown(value)} ({count:,})" for value, count in counts.most_common(8)]
    return ", ".join(entries + ["..."] * (len(counts) > 8)) or "nothing"
