"""Rows of text, whatever format they came in."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from datetime import timedelta
from itertools import islice, zip_longest
from typing import Any, NamedTuple

import numpy as np

from sksrgm.io import _limits
from sksrgm.io._column import EPOCH_1900

TOO_LARGE = "Export fewer columns, or count the failures per day first."
_BATCH = 500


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
    # Day 0 of a spreadsheet's day numbers.
    epoch = EPOCH_1900
    # How many issues the tracker says that there are; infinite if it only says "more".
    stated_total: float | None = None

    def __init__(self, rows: Iterable[Sequence[str]], format: str, first: int = 1) -> None:
        self.format = format
        # Row numbers: those out of sight, and by column those that repeat a merged cell.
        self.hidden: list[int] = []
        self.merged: dict[int, list[int]] = {}
        self._batches: list[list[str]] = []
        self._starts = [0]
        self._unpacked: tuple[int, list[tuple[str, ...]]] = (-1, [])
        numbers, lengths = [np.zeros(0, dtype=int)], [np.zeros(0, dtype=int)]
        rows, cells = iter(rows), 0
        while batch := list(islice(rows, _BATCH)):
            sizes = np.fromiter(map(len, batch), int, len(batch))
            cells += int(sizes.max()) * len(batch)
            _check_size(first + len(batch) - 1, cells)
            kept = self._pack(batch)
            numbers.append(np.arange(first, first + len(batch))[kept])
            lengths.append(sizes[kept])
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
    """A grid that is read only if it is needed. A file that is no workbook has one, unnamed."""

    name: str
    visible: bool
    load: Callable[[], Grid]


def _check_size(rows: int, cells: int) -> None:
    if rows > _limits.MOST_ROWS or cells > _limits.MOST_CELLS:
        raise ValueError(
            f"The file is over the limit of {_limits.MOST_ROWS:,} rows or {_limits.MOST_CELLS:,} "
            f"cells. {TOO_LARGE}"
        )


def text_of(value: Any) -> str:
    """Return the text of a cell in a format that has types."""
    if isinstance(value, timedelta) and value >= timedelta(0):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return "" if value is None else str(value).replace("\0", "")
