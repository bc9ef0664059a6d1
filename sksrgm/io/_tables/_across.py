"""Tables whose periods run across, with a labelled row for each measure."""

from __future__ import annotations

from itertools import zip_longest

import numpy as np

from sksrgm.io._column import is_value
from sksrgm.io._grids import Grid
from sksrgm.io._headings import is_word, role_of
from sksrgm.io._numbers import is_number
from sksrgm.io._tables._header import TOP, filled, heads_times
from sksrgm.io._words import FAILURE_ROLES, TIME_ROLES, TOTAL


def turned(grid: Grid) -> Grid | None:
    """Return the grid with rows for columns, if its first row of several values is a series."""
    rows = [grid.row(index) for index in range(min(len(grid), TOP))]
    start = next((k for k, row in enumerate(rows) if filled(row) > 3 and _values(row) > 2), None)
    if start is None or any(filled(x) > 1 and heads_times(x, [rows[start]]) for x in rows[:start]):
        return None
    totals = {index for index, cell in enumerate(rows[start]) if index and is_word(TOTAL, cell)}
    axis, *others = ([x for i, x in enumerate(row) if i not in totals] for row in rows[start:])
    left = next(index for index, cell in enumerate(axis) if is_value(cell))
    stop = next((i for i in range(left, len(axis)) if axis[i] and not is_value(axis[i])), len(axis))
    valued = [row for row in others if _values(row[left:stop]) > 1]
    lines = [[_label(row[:left]), *row[left:stop]] for row in (axis, *valued)]
    (label, *series), *below = lines
    if role_of(label) in (*TIME_ROLES, *FAILURE_ROLES, "date"):
        across = filled(series) > 2 and all(line[0] != label for line in below)
    else:
        # Without a label, the series must not be the first row of an ordinary table.
        headed = any(filled(row) >= filled(series) for row in rows[:start])
        periods = below and not any(map(is_number, series)) and all(map(_is_measure, below))
        across = stop == len(axis) and not headed and bool(periods or not (left or others))
    if not across:
        return None
    grid = grid.rearranged(zip_longest(lines[0], *(x for x in below if x[0]), fillvalue=""))
    places = [index + 1 for index in range(len(rows[start])) if index not in totals]
    grid.across, grid.numbers = True, np.array([left, *places[left:]])[grid.numbers - 1]
    return grid


def _values(row: list[str]) -> int:
    """Return how many of the first cells are numbers or dates."""
    return sum(map(is_value, row[:TOP]))


def _label(cells: list[str]) -> str:
    return next((cell for cell in reversed(cells) if cell and not is_value(cell)), "")


def _is_measure(line: list[str]) -> bool:
    return bool(line[0]) and is_number(next(filter(None, line[1:])))
