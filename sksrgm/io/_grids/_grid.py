"""Rows of text, whatever format they came in."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import timedelta
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np

from sksrgm.io import _limits
from sksrgm.io._column import EPOCH_1900

_BATCH_ROWS = 500
_BATCH_CELLS = 500_000


class Extent(NamedTuple):
    """What an export says about the issues that the tracker has."""

    # How many there are.
    total: int | None = None
    # Whether a further page follows those in the file.
    has_more: bool | None = None


class Release(NamedTuple):
    """The day that an export gives to a version or a milestone."""

    day: np.datetime64
    # Otherwise the day is only a plan.
    is_shipped: bool


class Grid:
    """The rows that are not empty, and their numbers as a spreadsheet would show them.

    A string for each cell would take ten times the file's size. So a batch of rows is kept as one
    string for each column, with NUL between the cells, and only columns in use are unpacked.
    """

    # Whether the format itself says that a point is the decimal mark.
    decimal_point = True
    # Whether a separator inside a cell can make a row too long.
    delimited = False
    # Whether the rows are the columns of the file.
    across = False
    # A tracker's API names its fields otherwise than its tables do.
    is_json = False
    # Day 0 of a spreadsheet's day numbers.
    epoch = EPOCH_1900
    extent = Extent()
    # Of delimited text, in bytes.
    size = 0

    def __init__(self, rows: Iterable[Sequence[str]], format: str, first: int = 1) -> None:
        self.format = format
        # Row numbers: those out of sight, and by column those that repeat a merged cell.
        self.hidden: list[int] = []
        self.merged: dict[int, list[int]] = {}
        # The columns that hold one item of a list each, in which a comma is part of the item.
        self.list_items: set[int] = set()
        # The columns of fields that a team has added to its tracker.
        self.custom_fields: set[int] = set()
        self.releases: dict[str, Release] = {}
        self._batches: list[list[str]] = []
        # The index of each batch's first row, and last the number of rows.
        self._starts = [0]
        # The index and the rows of the batch that `row` used last.
        self._unpacked: tuple[int, list[tuple[str, ...]]] = (-1, [])
        numbers, lengths = [np.zeros(0, dtype=int)], [np.zeros(0, dtype=int)]
        for batch in _batches_within_limits(rows):
            kept = self._pack(batch)
            numbers.append(np.arange(first, first + len(batch))[kept])
            lengths.append(np.fromiter(map(len, batch), int, len(batch))[kept])
            first += len(batch)
        self.numbers, self.lengths = np.concatenate(numbers), np.concatenate(lengths)

    def _pack(self, batch: list[Sequence[str]]) -> slice | list[int]:
        """Store those rows that are not empty, and return which they are."""
        kept: slice | list[int] = slice(None)
        if not all(row and row[0].strip() for row in batch):
            kept = [index for index, row in enumerate(batch) if "".join(row).strip()]
            batch = [batch[index] for index in kept]
        if batch:
            self._batches.append(list(map("\0".join, zip_longest(*batch, fillvalue=""))))
            self._starts.append(self._starts[-1] + len(batch))
        return kept

    def __len__(self) -> int:
        return self._starts[-1]

    def row(self, index: int) -> list[str]:
        """Return a row's stripped cells."""
        batch = bisect_right(self._starts, index) - 1
        if self._unpacked[0] != batch:
            columns = (packed.split("\0") for packed in self._batches[batch])
            self._unpacked = batch, list(zip(*columns, strict=True))
        cells = self._unpacked[1][index - self._starts[batch]]
        return [cell.strip() for cell in cells[: self.lengths[index]]]

    def column(self, index: int, stop: int) -> list[str]:
        """Return a column's stripped cells, at least as far as the row `stop`."""
        cells: list[str] = []
        for batch, end in zip(self._batches, self._starts[1:], strict=True):
            if len(cells) >= stop:
                break
            if index < len(batch):
                cells += map(str.strip, batch[index].split("\0"))
            else:
                cells += [""] * (end - len(cells))
        return cells

    def rearranged(self, rows: Iterable[Sequence[str]]) -> Grid:
        """Return a grid of the same file, with its cells in another order."""
        grid = Grid(rows, self.format)
        grid.decimal_point, grid.epoch = self.decimal_point, self.epoch
        return grid


class Sheet(NamedTuple):
    """A grid that is read only if it is needed. Most files have just one, which has no name."""

    name: str
    visible: bool
    load: Callable[[], Grid]


def _batches_within_limits(rows: Iterable[Sequence[str]]) -> Iterator[list[Sequence[str]]]:
    """Yield the rows in batches, and raise as soon as they pass a limit."""
    batch: list[Sequence[str]] = []
    width = rows_so_far = cells_so_far = 0
    room = _BATCH_ROWS

    def check_size() -> None:
        _limits.check(rows_so_far + len(batch), _limits.MOST_ROWS, "rows")
        _limits.check(cells_so_far + len(batch) * width, _limits.MOST_CELLS, "cells")

    for row in rows:
        batch.append(row)
        if len(row) > width:
            width = len(row)
            _limits.check(width, _limits.MOST_COLUMNS, "columns")
            room = min(_BATCH_ROWS, _BATCH_CELLS // width)
        if len(batch) >= room:
            check_size()
            yield batch
            rows_so_far += len(batch)
            cells_so_far += len(batch) * width
            batch, width, room = [], 0, _BATCH_ROWS
    check_size()
    if batch:
        yield batch


def text_of(value: Any) -> str:
    """Return the text of a cell in a format that has types."""
    if value is None:
        return ""
    if isinstance(value, timedelta) and value >= timedelta(0):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return str(value).replace("\0", "")
