"""Rows of failure data in time order, and the checks that they can be fitted."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from sksrgm._common import Array
from sksrgm.fitting._checks import as_rows
from sksrgm.fitting._curve import Curve

# A failure on a bin's edge must not change sides with the rounding of another time unit.
_SLACK = 1e-9
# In spans of the log. This catches up to 25 years of spreadsheet dates, or 10 of Unix times.
_LATEST_START = 5
DATE_CURE = (
    "Subtract the time at which testing began, or convert dates with "
    "sksrgm.preprocessing.ElapsedTime."
)


@dataclass(frozen=True, eq=False)
class Intervals:
    """Failures in consecutive intervals; `edges` has one more entry than the rest."""

    edges: Array
    counts: Array
    weights: Array

    def __getitem__(self, rows: slice) -> Intervals:
        edges = self.edges[rows.start : rows.stop + 1]
        return Intervals(edges, self.counts[rows], self.weights[rows])

    def merged(self, cuts: Array, exact: bool) -> Intervals:
        """Return the failures between rising `cuts`, which span all the edges.

        Unless the rows are `exact` failure times, a cut moves back to the end of a row.
        """
        rows = self.edges.searchsorted(cuts * (1 + _SLACK), side="right") - 1
        if not exact:
            rows = np.unique(rows)
            cuts = self.edges[rows]
        counts = np.diff(np.append(0, self.counts.cumsum())[rows])
        weight_so_far = np.append(0, (self.weights * np.diff(self.edges)).cumsum())
        weights = np.diff(np.interp(cuts, self.edges, weight_so_far)) / np.diff(cuts)
        return Intervals(cuts, counts, weights)


@dataclass(frozen=True, eq=False)
class Sample:
    """Times, cumulative failures and positive weights, sorted by time and then failures."""

    t: Array
    y: Array
    weights: Array

    @classmethod
    def of(cls, t: Any, y: Any, sample_weight: Any = None) -> Sample:
        """Check and sort users' rows, and leave out those of weight 0."""
        t, y, weights = as_rows(t, y, sample_weight)
        if not weights.all():
            t, y, weights = t[weights > 0], y[weights > 0], weights[weights > 0]
        if (t[1:] <= t[:-1]).any():
            order = np.lexsort((weights, y, t))
            t, y, weights = t[order], y[order], weights[order]
        return cls(t, y, weights)

    def __getitem__(self, rows: slice) -> Sample:
        return Sample(self.t[rows], self.y[rows], self.weights[rows])

    def with_failures(self, y: Array) -> Sample:
        """Return the same times and weights with other failures."""
        return Sample(self.t, y, self.weights)

    @property
    def rows(self) -> tuple[Array, Array, Array]:
        """The constructor's arguments, for storage."""
        return self.t, self.y, self.weights

    @property
    def end(self) -> float:
        """The end of observation."""
        return float(self.t[-1])

    @cached_property
    def late_rate(self) -> float | None:
        """The mean rate in the last tenth of the log, if the rows before it show no failure."""
        is_late = self.y[0] == 0 < self.y[-1] and not self.y[self.t <= 0.9 * self.end].any()
        return self.y[-1] / (0.1 * self.end) if is_late else None

    @cached_property
    def stops(self) -> Array:
        """For each distinct time, the index after its last row."""
        return np.append(np.flatnonzero(self.t[1:] > self.t[:-1]) + 1, len(self.t))

    def sum_ties(self, values: Array) -> Array:
        """Sum `values` over the rows of each distinct time."""
        if len(self.stops) == len(self.t):
            return values
        return np.add.reduceat(values, np.append(0, self.stops[:-1]))

    @cached_property
    def intervals(self) -> Intervals:
        """The rises of y between distinct times; a y that falls counts as level."""
        edges = self.t[self.stops - 1]
        counts = np.maximum.accumulate(self.y)[self.stops - 1]
        weights = self.sum_ties(self.weights) / self.sum_ties(np.ones(len(self.t)))
        first = 1 if edges[0] == 0 else 0
        counts = counts[first:]
        counts[1:] -= counts[:-1].copy()
        return Intervals(np.append(0.0, edges[first:]), counts, weights[first:])

    def intervals_from_start(self) -> Intervals:
        """Return `intervals`, with the rows at t = 0 as a first one that has no length."""
        later, rows = self.intervals, self.stops[0]
        at_start = self.y[rows - 1]
        counts = np.concatenate(([at_start], later.counts[:1] - at_start, later.counts[1:]))
        weights = np.append(self.weights[:rows].mean(), later.weights)
        return Intervals(np.append(0.0, later.edges), counts, weights)

    def check(
        self, n_free: int, strict: bool, curve: Curve | None = None, *, date_cure: str = DATE_CURE
    ) -> list[str]:
        """Raise if `n_free` parameters cannot be fitted; return what else is suspect.

        With `strict`, as a likelihood needs, suspect data is refused too. Failures at t = 0 are
        suspect unless `curve` starts above 0.
        """
        rows = len(self.t)
        if rows <= n_free:
            raise ValueError(
                f"Too few rows: {rows} sample(s) cannot fit {n_free} free parameter(s). Give at "
                f"least {n_free + 1} rows, or fix some parameters."
            )
        if self.end == 0:
            raise ValueError("Every time is 0. Give the time since testing began for each row.")
        if n_free and not self.y.any():
            raise ValueError(
                "There are no failures: y is 0 in every row, so no curve can be fitted. "
                "Go on testing, or check that y is the cumulative number of failures."
            )
        flaws = []
        falls = self.y[1:] < self.y[:-1]
        if falls.any():
            row = falls.argmax()
            flaws.append(
                f"y falls from {self.y[row]:g} to {self.y[row + 1]:g} at t = {self.t[row + 1]:g}, "
                "but it must be the cumulative number of failures. If it holds counts per "
                "interval, pass numpy.cumsum(y)."
            )
        fails_at_start = self.t[0] == 0 and self.y[self.stops[0] - 1] > 0
        if fails_at_start and not (curve is not None and curve._starts_above_zero(self.end)):
            flaws.append(
                "There are failures at t = 0, where most curves are 0. Give each interval's end "
                "rather than its start, or count time from before the first failure."
            )
        if strict and flaws:
            raise ValueError(flaws[0])
        distinct = len(self.stops) - 1 if self.t[0] == 0 else len(self.stops)
        if distinct <= n_free:
            flaws.append(
                f"Too few distinct times after 0: {distinct}, for {n_free} free parameters, so "
                "the fit is arbitrary. Give more rows, or fix some parameters."
            )
        if self.t[0] > _LATEST_START * (self.end - self.t[0]) > 0:
            flaws.append(
                f"The times run from {self.t[0]:.10g} to {self.end:.10g}, which looks like a date "
                "or a timestamp. A model takes testing to have begun at t = 0, so its answers "
                f"would be wrong. {date_cure}"
            )
        return flaws
