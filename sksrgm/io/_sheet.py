"""Finding the header and the data among a file's rows, and keeping account of the rest."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from copy import copy
from itertools import chain, compress
from typing import Any

import numpy as np

from sksrgm._common import Array
from sksrgm.io._cells import Column, is_value, shown
from sksrgm.io._roles import plain, role_of, unit_in
from sksrgm.io._table import Grid

_TOP = 100
_TOTAL = re.compile(r"((grand )?totals?|sum|summe|gesamt|totale|totaal)( \w+)?")
_CASRE_HEADERS = {3: ["FN", "IF", "severity"], 4: ["number", "FC", "length", "severity"]}


class Sheet:
    """The data rows under their headings. `notes` and `cautions` say how they were read."""

    def __init__(self, grid: Grid) -> None:
        if not grid.rows:
            raise ValueError("The file is empty. Give one with a row per failure or per period.")
        self.notes: list[str] = []
        self.cautions: list[str] = []
        self.unit: str | None = None
        header, first = _find_header(grid)
        self.rows, self.numbers = grid.rows[first:], np.array(grid.numbers[first:], dtype=int)
        title = grid.rows[: first if header is None else header]
        if title:
            self.notes.append(f"Skipped the title, down to row {grid.numbers[len(title) - 1]}.")
        if header is None:
            self.headings = self._headings_from([" ".join(row).strip() for row in title])
        else:
            self.headings = [cell.strip() for cell in grid.rows[header]]
        self.roles = [role_of(heading) for heading in self.headings]
        if (
            len(self.headings) == 1
            and (blank := np.diff(grid.numbers[max(first - 1, 0) :]) > 1).any()
        ):
            self.notes.append(f"Skipped empty rows in {blank.sum()} place(s).")
        self._drop_remarks()
        self._check_widths()

    def _headings_from(self, title: list[str]) -> list[str]:
        """Return the headings that a preamble implies; else the columns' numbers."""
        width = _usual_width(self.rows[:_TOP])
        text = "\n".join(title)
        if stated := re.search(r"time unit\W+(in )?(\w+)", text, re.IGNORECASE):
            self.unit = unit_in(stated[2])
        named = re.findall(r"^column ?\d+ ?: *(.+)", text, re.IGNORECASE | re.MULTILINE)
        if len(named) == width:
            counts = re.search(r"failure.count", text, re.IGNORECASE)
            return [
                f"{name} per interval"
                if counts and role_of(name) == "count or cumulative"
                else name
                for name in named
            ]
        if title and len(title[-1].split()) == 1 and unit_in(title[-1]) and width in _CASRE_HEADERS:
            self.unit = unit_in(title[-1])
            self.notes.append(f"It has CASRE's layout: {', '.join(_CASRE_HEADERS[width])}.")
            return _CASRE_HEADERS[width]
        return [str(number) for number in range(1, max(map(len, self.rows[:_TOP])) + 1)]

    def _drop_remarks(self) -> None:
        dropped: dict[str, list[int]] = {}
        for index, row in enumerate(self.rows):
            if remark := self._remark(row, index):
                dropped.setdefault(remark, []).append(index)
        for remark, indices in dropped.items():
            others = f" and {len(indices) - 1} more" if len(indices) > 1 else ""
            self.notes.append(f"Skipped row {self.numbers[indices[0]]}{others} as {remark}.")
        keep = np.ones(len(self.rows), dtype=bool)
        keep[[index for indices in dropped.values() for index in indices]] = False
        self.keep(keep)
        if not self.rows:
            raise ValueError("The file has no rows of data. Give a row per failure or per period.")

    def _remark(self, row: list[str], index: int) -> str | None:
        """Return what a row is, if it is not data."""
        first = row[0].strip()
        if first == self.headings[0] and [cell.strip() for cell in row] == self.headings:
            return "a repeated header" if not first.isdigit() else None
        if first.startswith("#") and not any(row[1:]) and any(map(str.islower, first)):
            return "a comment"
        if index >= len(self.rows) - 3:
            words = [cell for cell in row if cell.strip() and not is_value(cell)]
            if len(words) == 1 and _TOTAL.fullmatch(plain(words[0])):
                return "a total"
        return None

    def _check_widths(self) -> None:
        width = len(self.headings)
        for row, number in zip(self.rows, self.numbers, strict=True):
            if len(row) > width and any(map(str.strip, row[width:])):
                raise ValueError(
                    f"Row {number} has {len(row)} cells, but there are {width} columns. Put "
                    "quotation marks around any cell that holds the separator, or name the column."
                )

    def keep(self, wanted: Any) -> None:
        """Keep the rows where `wanted` is true."""
        self.rows = [row for row, kept in zip(self.rows, wanted, strict=True) if kept]
        self.numbers = self.numbers[wanted]

    def column(self, index: int, most: int | None = None) -> Column:
        """Return a column by its index, or its first `most` cells."""
        cells = [row[index].strip() if index < len(row) else "" for row in self.rows[:most]]
        return Column(self.headings[index] or str(index + 1), cells, self.numbers)

    def named(self, name: str | int) -> list[int]:
        """Return the columns with a heading, in any letter case, or with a number from 1."""
        wanted = str(name).strip()
        for fold in (str.casefold, plain):
            found = [i for i, heading in enumerate(self.headings) if fold(heading) == fold(wanted)]
            if found and fold(wanted):
                return found
        if wanted.isdecimal() and 1 <= int(wanted) <= len(self.headings):
            return [int(wanted) - 1]
        raise ValueError(f"There is no column {shown(wanted)}. Choose from: {self.listing()}.")

    def with_role(self, *roles: str) -> list[int]:
        """Return the columns whose heading has one of `roles`."""
        return [index for index, role in enumerate(self.roles) if role in roles]

    def listing(self) -> str:
        """Return the first headings, for a message."""
        headings = list(dict.fromkeys(filter(None, self.headings)))
        return ", ".join(map(shown, headings[:20])) + (", ..." if len(headings) > 20 else "")

    def filter(self, where: Mapping[str, Any], exclude: Mapping[str, Any]) -> Sheet:
        """Keep the rows that match all of `where` and none of `exclude`; return the others."""
        kept = np.ones(len(self.rows), dtype=bool)
        for conditions, wanted in ((where, True), (exclude, False)):
            for name, values in conditions.items():
                kept = self._narrowed(kept, str(name), values, wanted)
        others = copy(self)
        others.keep(~kept)
        self.keep(kept)
        return others

    def _narrowed(self, kept: Array, name: str, values: Any, wanted: bool) -> Array:
        """Return those `kept` rows that have, or lack, one of `values` under the heading `name`."""
        listed = values if isinstance(values, list | tuple | set | frozenset) else [values]
        texts = sorted(str(value).strip() for value in listed)
        hits, cells = self._matches(name, texts)
        left = kept & (hits == wanted)
        choice = f"{shown(name)} is {'not ' * (not wanted)}{' or '.join(map(shown, texts))}"
        if not left.any():
            held = tally([cell for column in cells for cell in compress(column, kept)])
            raise ValueError(f"There is no row where {choice}. That column holds: {held}.")
        self.notes.append(f"Kept the {left.sum():,} of {kept.sum():,} rows where {choice}.")
        present = {cell.casefold() for cell in set(chain(*cells))}
        self.cautions += [
            f"There is no row where {shown(name)} is {shown(text)}; check its spelling. That "
            f"column holds: {tally(list(chain(*cells)))}."
            for text in texts
            if text.casefold() not in present
        ]
        return left

    def _matches(self, name: str, values: list[str]) -> tuple[Array, list[list[str]]]:
        """Return which rows have one of `values` under the heading `name`, and those cells."""
        indices, sign = self.named(name), name.strip()[-1:]
        # Headings match without their punctuation, which must not swallow an operator.
        if sign in "!<>~^*$" and not self.headings[indices[0]].endswith(sign):
            raise ValueError(
                f"{shown(name)} ends in a comparison, but rows are chosen by exact values alone. "
                "List the values to keep, or those to exclude."
            )
        cells, folded = [self.column(i).cells for i in indices], set(map(str.casefold, values))
        return np.any([[cell.casefold() in folded for cell in c] for c in cells], axis=0), cells


def tally(cells: list[str]) -> str:
    """Return the commonest values with their counts, for a message."""
    counts = Counter(filter(None, cells)).most_common(9)
    listing = ", ".join(f"{shown(value)} ({count:,})" for value, count in counts[:8])
    return listing + (", ..." if len(counts) > 8 else "") or "nothing"


def _filled(row: list[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _usual_width(rows: list[list[str]]) -> int:
    return Counter(map(_filled, rows)).most_common(1)[0][0]


def _find_header(grid: Grid) -> tuple[int | None, int]:
    """Return the index of the header, if there is one, and of the first row of data."""
    top = grid.rows[:_TOP]
    values = [{i for i, cell in enumerate(row[:500]) if is_value(cell)} for row in top]
    with_values = [row for row, found in zip(top, values, strict=True) if found]
    if not with_values:
        return 0, 1
    narrowest = min(2, _usual_width(with_values))
    wide = [i for i, row in enumerate(top) if _filled(row[narrowest - 1 :])]
    first_value = next(i for i in wide if values[i])
    # Data starts where three rows running have a value in one column; a title's rarely do.
    run = next((i for i in wide if set.intersection(*values[i : i + 3])), first_value)
    above = [i for i in wide if i < run and not values[i]]
    if not above:
        return None, first_value
    # Rows that look like data, between a heading and that run, must not pass for a title.
    early = next(i for i in range(above[0], run + 1) if values[i] >= values[run])
    known = {i: sum(role_of(cell) is not None for cell in top[i]) for i in above}
    header = max(above, key=lambda i: (known[i], i < early, i))
    return header, header + 1
