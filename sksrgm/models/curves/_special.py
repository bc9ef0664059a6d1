"""Expressions that lose their digits when they are written the obvious way."""

from __future__ import annotations

import numpy as np

from sksrgm._common import Array

# Stands in for an overflowed argument, which would give inf - inf or 0 * inf.
HUGE = 1e300


def log1p_less_x(x: Array) -> Array:
    """Return log(1 + x) - x."""
    series = x * x * (-1 / 2 + x * (1 / 3 + x * (-1 / 4 + x / 5)))
    return np.where(x < 1e-3, series, np.log1p(np.minimum(x, HUGE)) - x)


def exp_less_line(x: Array) -> Array:
    """Return exp(-x) - 1 + x."""
    series = x * x * (1 / 2 + x * (-1 / 6 + x * (1 / 24 - x / 120)))
    return np.where(x < 1e-3, series, np.expm1(-x) + np.minimum(x, HUGE))


def softplus(x: Array) -> Array:
    """Return log(1 + exp(x))."""
    return np.maximum(x, 0) + np.log1p(np.exp(-abs(x)))


def mean_decay(x: Array) -> Array:
    """Return (1 - exp(-x)) / x, which is 1 at x = 0."""
    x = np.maximum(x, 1 / HUGE)
    return -np.expm1(-x) / x


def hypoexponential(slow: Array, fast: Array) -> Array:
    """Return the chance that two exponential waits in a row are over, given each rate times t."""
    chance = np.asarray(-np.expm1(-slow) - slow * np.exp(-slow) * mean_decay(fast - slow))
    # Few times are so early, and the series would take a third of `PhamZhang`'s time.
    is_early = fast < 3e-4
    x, y = slow[is_early], fast[is_early]
    chance[is_early] = x * y * (1 / 2 - (x + y) / 6 + (x * (x + y) + y * y) / 24)
    return chance


def gumbel_log_survival(z: Array) -> Array:
    """Return log(1 - exp(-exp(-z)))."""
    w = np.exp(-z)
    return np.where(w > 1, np.log1p(-np.exp(-w)), np.where(z > 40, -z, np.log(-np.expm1(-w))))
