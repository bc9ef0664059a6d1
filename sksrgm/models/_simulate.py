"""Drawing failure data from a fitted process."""

from __future__ import annotations

import numpy as np

from sksrgm._common import Array
from sksrgm.models._process import Process

_MOST_FAILURE_TIMES = 10_000_000


def simulate_counts(
    process: Process, t: Array, rng: np.random.Generator, dispersion: float = 1.0
) -> Array:
    """Return cumulative failures at the rising times `t`."""
    means = process.between(np.append(0, t[:-1]), t)
    if dispersion > 1:
        means = rng.gamma(means / (dispersion - 1), dispersion - 1)
    return rng.poisson(means).cumsum().astype(float)


def simulate_times(process: Process, end: float, rng: np.random.Generator) -> tuple[Array, Array]:
    """Return failure times up to `end` and their numbers, closed by a failure-free row."""
    total = process.mean(np.array([end]))[0]
    if total > _MOST_FAILURE_TIMES:
        raise ValueError(
            f"The model expects {total:.3g} failures by t = {end:g}, too many to list. Give an "
            "earlier end, or kind='counts'."
        )
    heights = np.sort(total * rng.random(rng.poisson(total)))
    # Bisection on log time finds the very early failures of a steep curve as exactly as late ones.
    low, high = np.full(len(heights), -200.0), np.zeros(len(heights))
    for _ in range(55):
        middle = (low + high) / 2
        reached = process.mean(end * np.exp(middle)) >= heights
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    numbers = np.arange(1.0, len(heights) + 1)
    return np.append(end * np.exp(high), end), np.append(numbers, len(heights))
