"""Drawing failure data from a fitted process."""

from __future__ import annotations

import numpy as np

from sksrgm._common import Array
from sksrgm.models._process import Process

MOST_FAILURE_TIMES = 10_000_000


class SequentialProcess(Process):
    """A process that is not Poisson, and is drawn one gap after another."""

    def gaps(self, numbers: Array, rng: np.random.Generator) -> Array:
        """Draw the gaps before the failures with these `numbers` in a new log."""
        raise NotImplementedError


def simulate_counts(
    process: Process, t: Array, rng: np.random.Generator, dispersion: float = 1.0
) -> Array:
    """Return cumulative failures at the rising times `t`."""
    if isinstance(process, SequentialProcess):
        return _gap_by_gap(process, t[-1], rng).searchsorted(t, side="right").astype(float)
    means = process.between(np.append(0, t[:-1]), t)
    if dispersion > 1:
        means = rng.gamma(means / (dispersion - 1), dispersion - 1)
    return rng.poisson(means).cumsum().astype(float)


def simulate_times(process: Process, end: float, rng: np.random.Generator) -> tuple[Array, Array]:
    """Return failure times up to `end` and their numbers, closed by a failure-free row."""
    if isinstance(process, SequentialProcess):
        times = _gap_by_gap(process, end, rng)
    else:
        times = _poisson_times(process, end, rng)
    return np.append(times, end), np.append(np.arange(1.0, len(times) + 1), len(times))


def _poisson_times(process: Process, end: float, rng: np.random.Generator) -> Array:
    total = process.mean(np.array([end]))[0]
    if total > MOST_FAILURE_TIMES:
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
    return end * np.exp(high)


def _gap_by_gap(process: SequentialProcess, end: float, rng: np.random.Generator) -> Array:
    times = np.zeros(1)
    while times[-1] <= end:
        if len(times) > MOST_FAILURE_TIMES:
            raise ValueError(
                f"The model has over {MOST_FAILURE_TIMES:,} failures by t = {end:g}, too many to "
                "draw one by one. Give an earlier end."
            )
        numbers = np.arange(len(times), 2 * len(times) + 64)
        times = np.append(times, times[-1] + process.gaps(numbers, rng).cumsum())
    return times[1 : times.searchsorted(end, side="right")]
