"""What fitting needs to know about a curve m(t) = a g(t)."""

from __future__ import annotations

from typing import Any

import numpy as np

from sksrgm._common import Array
from sksrgm.fitting._parameter import Parameter


class Curve:
    """A rising function g with g(0) = 0, and what follows from it.

    Every method takes an array of times, then the values of `parameters` in order. Those are
    numbers, or columns of shape (k, 1) for a population, and broadcast against the times.
    """

    parameters: tuple[Parameter, ...] = ()
    # How many failures of a log each call goes through. If any, the log's rows cannot be merged.
    _failures_read = 0

    def g(self, t: Array, /, *values: Any, **_: Any) -> Array:
        """Return g(t)."""
        raise NotImplementedError(f"{type(self).__name__} must define g(self, t, ...).")

    def log_rate(self, t: Array, /, *values: Any, **_: Any) -> Array:
        """Return log g'(t). The default takes finite differences."""
        step = np.where(t > 0, 1e-4 * t, 1e-100)
        before = np.maximum(t - step, 0)
        rise = self.g(t + step, *values) - self.g(before, *values)
        return np.log(np.maximum(rise, 0) / (t + step - before))

    def ceiling(self, /, *values: Any, **_: Any) -> Any:
        """Return g(inf). The default looks at two very late times."""
        late, later = (self.g(np.array(t), *values) for t in (1e50, 1e100))
        return np.where(later - late < 1e-6 * late, later, np.inf)

    def _narrow_optima(self, first_failure: float, span: float) -> list[dict[str, float]]:
        """Return parameters near any optima of a likelihood that a coarse grid cannot see."""
        return []

    def _log_increments(self, edges: Array, *values: Any) -> Array:
        """Return the logarithm of g's rise between neighbouring times."""
        g = self.g(edges, *values)
        return np.log(np.maximum(g[..., 1:] - g[..., :-1], 0))


class DistributionCurve(Curve):
    """A curve whose g is a distribution function, declared by its log survival function.

    That keeps g and its increments accurate in both tails, where differences of g cancel.
    """

    def log_survival(self, t: Array, /, *values: Any, **_: Any) -> Array:
        """Return log(1 - g(t))."""
        raise NotImplementedError(f"{type(self).__name__} must define log_survival(self, t, ...).")

    def g(self, t: Array, /, *values: Any, **_: Any) -> Array:
        """Return g(t)."""
        return 0.0 - np.expm1(self.log_survival(t, *values))

    def ceiling(self, /, *values: Any, **_: Any) -> Any:
        """Return g(inf), which is 1."""
        return 1.0

    def _log_increments(self, edges: Array, *values: Any) -> Array:
        log_survival = self.log_survival(edges, *values)
        before = log_survival[..., :-1]
        return before + np.log(-np.expm1(np.fmin(log_survival[..., 1:] - before, 0)))
