"""The gaps between a log's failures, in the form of a curve that `fitting` can solve."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np

from sksrgm._common import Array
from sksrgm.fitting import OK, Curve, Sample


class GapLaw(Curve, ABC):
    """The law of the gap before each failure, given the failures in `sample`.

    Gap number i outlasts x with the chance exp(-a wear(pace(i) x)). The default wear makes it
    exponential. g(t) is the wear summed along the log, and a g'(t) the rate given the past, so the
    loss ``poisson_times`` of this curve is the model's exact likelihood.
    """

    # The parameters that users see, in order, and the one of them that is `a` over `a_unit`.
    names: ClassVar[tuple[str, ...]]
    amplitude: ClassVar[str]
    # The status of a fit that is `held_back`. An edge that is a value like any other leaves it ok.
    status_on_edge: ClassVar[str] = OK

    def __init__(self, sample: Sample) -> None:
        self.end = self.a_unit = sample.end
        data = sample.intervals
        self.failures = np.repeat(data.edges[1:], data.counts.astype(int))
        self.found = self._failures_read = len(self.failures)
        self.starts = np.append(0, self.failures)
        # The last gap is still open at the end of the data.
        self.gaps = np.diff(self.starts, append=self.end)
        self.numbers = np.arange(1.0, self.found + 2)

    @abstractmethod
    def pace(self, number: Any, /, *values: Any, **_: Any) -> Any:
        """Return the reciprocal of the scale of the gap before failure `number`."""

    def wear(self, z: Any) -> Any:
        """Return the cumulative hazard, over `a`, of a gap that has lasted `z` scales."""
        return z

    def unwear(self, wear: Any) -> Any:
        """Return the inverse of `wear`."""
        return wear

    def slope(self, z: Any) -> Any:
        """Return the derivative of `wear`."""
        return 1.0

    def mean_gap(self, a: Any, count: Any) -> Any:
        """Return the usual mean of `count` gaps, in scales."""
        return 1 / a

    def most_failures(self, /, *values: Any, **_: Any) -> float:
        """Return how many failures there can be in all."""
        return np.inf

    def domain(self) -> dict[str, tuple[float, float]]:
        """Return the lowest and highest value of the parameters that are not merely positive."""
        return {}

    def held_back(self, /, *values: Any, **_: Any) -> str:
        """Return a warning if the fit lies on an edge that the model itself sets."""
        return ""

    def rate(self, number: Any, age: Any, *values: Any) -> Any:
        """Return the hazard, over `a`, of gap `number` once it has lasted `age`."""
        pace = self.pace(number, *values)
        return pace * self.slope(pace * age)

    def further_wear(self, number: Any, age: Any, length: Any, *values: Any) -> Any:
        """Return the wear of gap `number` from `age` to `age + length`."""
        return self.wear(self.rate(number, age, *values) * length)

    def state(self, t: Array) -> tuple[Array, Array]:
        """Return the number and the age of the gap that is open at each time."""
        seen = self.failures.searchsorted(t, side="right")
        return seen + 1, t - self.starts[seen]

    def g(self, t: Array, *values: Any) -> Array:
        """Return the wear of all gaps up to `t`."""
        whole = self.wear(self.pace(self.numbers, *values) * self.gaps)
        number, age = self.state(t)
        before = (whole.cumsum(axis=-1) - whole)[..., number - 1]
        return before + self.further_wear(number, 0.0, age, *values)

    def log_rate(self, t: Array, *values: Any) -> Array:
        """Return the log hazard of the failure at each of the rising `t`; of ties, the mean."""
        if not len(t):
            return np.empty(0)
        first = self.failures.searchsorted(t)
        rows = slice(first[0], self.failures.searchsorted(t[-1], side="right"))
        logs = np.log(self._rate_at_failure(self.numbers[rows], self.gaps[rows], *values))
        if logs.shape[-1] == len(t):
            return logs
        return np.add.reduceat(logs, first - rows.start, axis=-1) / np.diff(first, append=rows.stop)

    def _rate_at(self, t: float, *values: Any) -> Array:
        return self.rate(*self.state(np.array([t])), *values)

    def _rate_at_failure(self, number: Array, gap: Array, *values: Any) -> Array:
        return self.rate(number, gap, *values)

    def ceiling(self, *values: Any) -> float:
        """Return inf: what remains is no multiple of `a`, so the process works it out."""
        return np.inf
