"""A column of text, and the numbers that it stands for."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial

import numpy as np
import pandas as pd

from sksrgm._common import Array
from sksrgm.io._advice import Offer, Refusal, shown
from sksrgm.io._date_text import is_date
from sksrgm.io._headings import unit_in
from sksrgm.io._numbers import count_in, is_time, time_in, unit_of

# What a workbook's cell reads as if its formula has no stored result.
UNCALCULATED = "=formula"
EPOCH_1900 = "1899-12-30"
# How many of a column's first cells are looked at to tell what it holds.
SAMPLE = 50


class NotANumber(ValueError):
    """A cell is a number, but not under the decimal mark that was tried."""

    def __init__(self, flaw: str, row: int = 0) -> None:
        super().__init__(flaw)
        self.row = row


def may_be_number(text: str) -> bool:
    """Return whether a cell is a number, a time, or a formula whose result is not known."""
    return is_time(text) or text == UNCALCULATED


@lru_cache(maxsize=4096)
def _is_value(text: str) -> bool:
    return may_be_number(text) or is_date(text)


def is_value(text: str) -> bool:
    """Return whether `text` is a number or a date, and so not a heading."""
    return len(text) <= 100 and _is_value(text)


@dataclass(eq=False)
class Column:
    """A column's heading, its stripped cells and their row numbers."""

    name: str
    cells: Array
    rows: Array
    # What names this column, and no other, in an option.
    option: str | int = 0
    epoch: str = EPOCH_1900
    # The numbers of the rows that only repeat a merged cell above them.
    merged: list[int] = field(default_factory=list)
    # Whether it runs along a row of the file.
    across: bool = False

    def __str__(self) -> str:
        name = self.name if self.name.isdigit() else shown(self.name)
        return f"{'row' if self.across else 'column'} {name}"

    @property
    def title(self) -> str:
        """The column's name at the start of a sentence."""
        return str(self)[0].upper() + str(self)[1:]

    def place(self, index: int | np.integer) -> str:
        """Return where in the file a row is, for a message."""
        return f"{'column' if self.across else 'row'} {self.rows[index]}"

    def at(self, index: int | np.integer) -> str:
        """Return the start of a message about one cell."""
        cell = self.cells[index]
        what = shown(cell) if cell else "the empty cell"
        return f"{self.place(index).capitalize()}, {self}: {what}"

    def mostly(self, test: Callable[[str], object]) -> bool:
        """Return whether most of the first filled cells pass `test`."""
        filled = [cell for cell in self.cells[:SAMPLE] if cell]
        return sum(bool(test(cell)) for cell in filled) > len(filled) / 2

    def is_numbering(self) -> bool:
        """Return whether the first cells count up from 0 or 1, perhaps with a few left out."""
        numbers = np.array([time_in(cell, ".", self.unit) for cell in self.cells[:SAMPLE]])
        steps = np.diff(numbers)
        in_step = (steps >= 1).all() and (steps != 1).sum() <= len(steps) / 10
        return bool(len(numbers) and numbers[0] in (0, 1) and in_step)

    def repeats(self) -> bool:
        """Return whether the first cells are too often alike to tell their rows apart."""
        top = self.cells[:SAMPLE]
        return len(set(top)) < 0.7 * len(top)

    def is_monotonic(self) -> bool:
        """Return whether the first cells are numbers that could be a clock, in either direction."""
        for mark in ".,":
            steps = np.diff([time_in(cell, mark, self.unit) for cell in self.cells[:SAMPLE]])
            rises, falls = (steps > 0).sum(), (steps < 0).sum()
            # A clock may be mistyped in about every fifth step.
            if 5 * min(rises, falls) < rises + falls - 1:
                return True
        return False

    @cached_property
    def unit(self) -> str | None:
        """The unit of time that the heading or the first cells give."""
        return unit_in(self.name) or next(filter(None, map(unit_of, self.cells[:SAMPLE])), None)

    def check_calculated(self) -> None:
        """Raise if a cell is a formula without a result."""
        if (bare := self.cells == UNCALCULATED).any():
            raise ValueError(
                f"{self.place(bare.argmax()).capitalize()}, {self} holds a formula that was never "
                "calculated. Open the workbook in a spreadsheet program, recalculate and save it."
            )

    @cached_property
    def factorized(self) -> tuple[Array, Array]:
        """For each cell its index among the distinct ones, and those."""
        return pd.factorize(self.cells)

    @property
    def distinct(self) -> Array:
        """Each of its cells once."""
        return self.factorized[1]

    def values(self, parse: Callable[[str], float]) -> Array:
        """Return what `parse` makes of each cell."""
        codes, distinct = self.factorized
        return np.array([parse(cell) for cell in distinct], dtype=float)[codes]

    def times(self, decimal: str, zero: str = "failures") -> Array:
        """Return the cells as finite numbers that are not negative, all in one unit."""
        return self._numbers(partial(time_in, decimal=decimal, unit=self.unit), zero)

    def counts(self, decimal: str, offers: Iterable[Offer] = ()) -> Array:
        """Return the cells as whole numbers, or refuse them with `offers`."""
        values = self._numbers(partial(count_in, decimal=decimal), "failures")
        if (fractions := abs(values - values.round()) > 1e-9).any():
            raise Refusal(
                f"{self.at(fractions.argmax())} is not a whole number of failures.",
                [{"decimal": "," if decimal == "." else "."}, *offers],
                "Mend the cell, or give",
                otherwise="Mend the cell, or name the column that counts them.",
            )
        return values.round()

    def once(self, amounts: Array) -> Array:
        """Return `amounts` for adding up: a merged cell counts in its first row alone."""
        return np.where(np.isin(self.rows, self.merged), 0.0, amounts)

    def _numbers(self, parse: Callable[[str], float], zero: str) -> Array:
        """Return the cells as numbers. `zero` names what a period lacks if its cell is 0."""
        self.check_calculated()
        values = self.values(parse)
        if not np.isfinite(values).all():
            index = int(np.isfinite(values).argmin())
            flaw = (
                f"{self.at(index)} is not a number. Mend the cell or delete the row; a period "
                f"without {zero} needs a 0."
            )
            raise NotANumber(flaw, index) if is_time(self.cells[index]) else ValueError(flaw)
        if (wrong := (values < 0) | (values > 1e18)).any():
            raise ValueError(f"{self.at(wrong.argmax())} is negative or too large. Mend the cell.")
        return values
