"""Rows of the faults found and fixed so far, and the checks that they can be such totals."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from sksrgm._common import Array
from sksrgm.fitting import Sample, as_numbers, as_rows

# As a share of the largest total. Totals that were computed may be off by so much.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Totals(Sample):
    """A sample of the faults found, `y`, with those that were `fixed`."""

    fixed: Array

    @classmethod
    def of_columns(cls, t: Any, Y: Any, sample_weight: Any) -> Self:
        """Check and sort users' rows, and leave out those of weight 0."""
        found, fixed = _two_columns(Y)
        t, found, weights = as_rows(t, found, sample_weight)
        order = np.lexsort((weights, fixed, found, t))
        order = order[weights[order] > 0]
        totals = cls(t[order], found[order], weights[order], fixed[order])
        totals._check_totals(order)
        return totals

    def thinned(self, count: int) -> Totals:
        """Return the means of so many groups of neighbouring rows, each with its group's weight."""
        first = np.linspace(0, len(self.t), count, endpoint=False).astype(int)
        weights = np.add.reduceat(self.weights, first)
        t, found, fixed = (
            np.add.reduceat(self.weights * column, first) / weights
            for column in (self.t, self.y, self.fixed)
        )
        # The last row stays, since a search's coordinates are in units of its time.
        ends = self.t[-1], self.y[-1], self.weights[-1], self.fixed[-1]
        return Totals(*map(np.append, (t, found, weights, fixed), ends))

    def _check_totals(self, positions: Array) -> None:
        """Raise at the first impossible row, which the user knows by its position."""
        slack = _ROUNDING * self.y.max(initial=0)

        def name_of(row: Any) -> str:
            return f"row {positions[row]} of y (counting from 0), at t = {self.t[row]:g}"

        for name, total in (("found", self.y), ("fixed", self.fixed)):
            if len(falls := np.flatnonzero(np.diff(total) < -slack)):
                row = falls[0] + 1
                raise ValueError(
                    f"The total {name} falls from {total[row - 1]:g} to {total[row]:g} in "
                    f"{name_of(row)}. Both columns must be running totals. Correct that row, or "
                    "if they hold counts per interval, pass numpy.cumsum(y, axis=0)."
                )
        if len(excess := np.flatnonzero(self.fixed > self.y + slack)):
            row = excess[0]
            raise ValueError(
                f"More faults are fixed than found in {name_of(row)}: {self.fixed[row]:g} against "
                f"{self.y[row]:g}. Put the total found first and the total fixed second, and count "
                "only the fixes of faults that are in the first column."
            )


def _two_columns(Y: Any) -> Array:
    """Return the two columns of `Y` as rows."""
    cure = (
        "Give two columns, the running totals found and fixed, such as "
        "numpy.column_stack([data.y, data.resolved])."
    )
    if Y is None:
        raise ValueError(
            f"This estimator requires y to be passed, but the target y is None. {cure}"
        )
    table = np.asarray(Y)
    if table.ndim != 2 or table.shape[1] != 2:
        raise ValueError(f"y has the shape {table.shape}, not (n, 2). {cure}")
    return np.array(
        [as_numbers(table[:, 0], "the total found"), as_numbers(table[:, 1], "the total fixed")]
    )
