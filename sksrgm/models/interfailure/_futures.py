"""Simulated futures of a gap law, for what has no closed form. The seed is fixed."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import exprel, logsumexp

from sksrgm._common import Array
from sksrgm.models.interfailure._gaps import GapLaw

_PATHS, _PATHS_PER_DRAW = 1024, 24
# So many gaps are drawn one by one. Later ones come in ever larger lots, so any horizon is cheap.
_SINGLY, _LOT_GROWTH, _MOST_FAILURES = 512, 1 + 1 / 32, 1e15
_AT_A_TIME, _PATHS_AT_A_TIME = 64, 128
# The table of `MeanFuture`: its step in log time, and its reach in spans of the data.
_STEP, _REACH = 0.1, 1e6


def _lots() -> Iterator[Array]:
    """Yield the numbers of further failures at which lots end, a few at a time."""
    count = int(np.log(_MOST_FAILURES / _SINGLY) / np.log(_LOT_GROWTH))
    ends = np.append(np.arange(1, _SINGLY), (_SINGLY * _LOT_GROWTH ** np.arange(count)).round())
    yield from np.split(ends, range(_AT_A_TIME, len(ends), _AT_A_TIME))


@lru_cache(maxsize=4)
def _exponentials(paths: int, first: int, count: int) -> Array:
    """Return each path's exponential draws for `count` lots, from the lot number `first` on."""
    generator = np.random.PCG64(0).advance(first * (paths // 2))
    chances = np.random.Generator(generator).random((paths // 2, count))
    # Paths come in antithetic pairs, whose errors mostly cancel in a mean.
    return -np.log(np.vstack((chances, 1 - chances)))


def _lots_ended(clock: Array, ahead: Array) -> Array:
    """Return how many of each row's times have passed at each of the rising times `ahead`."""
    paths, width = len(clock), len(ahead) + 1
    cells = ahead.searchsorted(clock)
    cells += width * np.arange(paths)[:, None]
    ended = np.bincount(cells.ravel(), minlength=paths * width).reshape(paths, width)
    return ended[:, :-1].cumsum(axis=1)


def simulate(
    law: GapLaw, a: Any, values: list[Any], paths: int, ahead: Array
) -> tuple[Array, Array]:
    """Return the further failures and the open gap's age, by path and rising time `ahead`.

    The parameters are numbers, or columns with a row for each of an even number of paths.
    """
    marks, times = np.zeros(1), [np.zeros((paths, 1))]
    for ends in _lots():
        sizes = np.diff(ends, prepend=marks[-1])
        lengths = law.unwear(_exponentials(paths, len(marks) - 1, len(ends)) / a)
        if ends[-1] > _SINGLY:
            # A lot has the mean and the variance of the sum of its gaps.
            lengths = lengths * np.sqrt(sizes) + law.mean_gap(a, ends) * (sizes - np.sqrt(sizes))
        ages = np.where(ends == 1, law.gaps[-1], 0)
        lengths /= law.rate(law.found + ends - (sizes - 1) / 2, ages, *values)
        times.append(times[-1][:, -1:] + lengths.cumsum(axis=1))
        marks = np.append(marks, ends)
        if (times[-1][:, -1] > ahead[-1]).all():
            break
    clock = np.hstack(times)
    counts, ages = np.empty((2, paths, len(ahead)))
    # A few paths at a time stay in the processor's cache.
    for first in range(0, paths, _PATHS_AT_A_TIME):
        rows = slice(first, first + _PATHS_AT_A_TIME)
        counts[rows], ages[rows] = _state_at(clock[rows], marks, ahead, law.gaps[-1])
    return counts, ages


def _state_at(clock: Array, marks: Array, ahead: Array, open_age: float) -> tuple[Array, Array]:
    """Return the failures and the gap's age, given when each path reaches `marks` failures."""
    lot = _lots_ended(clock[:, 1:-1], ahead)
    cells = lot + clock.shape[1] * np.arange(len(clock))[:, None]
    began, counts = clock.take(cells), marks.take(lot)
    ages = ahead - began
    if marks[-1] > _SINGLY:
        share_of_lot = np.fmin(ages / (clock.take(cells + 1) - began), 1)
        counts += np.floor(np.diff(marks).take(lot) * share_of_lot)
    return counts, np.where(lot == 0, ages + open_age, ages)


def _state_of_paths(
    law: GapLaw, a: Any, counts: Array, ages: Array
) -> tuple[Any, tuple[Array, Array]]:
    """Return the amplitude, the number and the age of the gap that is open on each path."""
    # Within a lot the age is unknown. The time to the next failure has then settled to a law
    # of the same family, which starts at the mean rate.
    settled = counts >= _SINGLY
    if settled.any():
        a = np.where(settled, 1 / law.mean_gap(a, np.maximum(counts, 1)), a)
    return a, (law.found + 1 + counts, np.where(settled, 0, ages))


def means_by_draw(law: GapLaw, a: Array, values: list[Any], ahead: Array) -> tuple[Array, Array]:
    """Return the mean further failures and rate, by row of parameters and rising time `ahead`."""
    shape = _PATHS_PER_DRAW, len(a), len(ahead)
    a, *values = (np.tile(v, (_PATHS_PER_DRAW, 1)) if np.ndim(v) else v for v in (a, *values))
    counts, ages = simulate(law, a, values, len(a), ahead)
    amplitudes, state = _state_of_paths(law, a, counts, ages)
    rates = amplitudes * law.rate(*state, *values)
    return counts.reshape(shape).mean(axis=0), rates.reshape(shape).mean(axis=0)


class MeanFuture:
    """Averages over the futures of one fit, as far as `horizon`, by further time.

    They are tabulated against u = log(1 + time / unit), and follow power laws in between. A longer
    table starts with the same rows, so no answer depends on what was asked before.
    """

    def __init__(self, law: GapLaw, a: float, values: list[float], horizon: float) -> None:
        self.law, self.values = law, values
        rate = max(a, 1) * law.rate(law.found + 1, law.gaps[-1], *values)
        self.unit = 0.01 / max(rate, 1 / law.end)
        self.horizon = horizon if horizon < _REACH * law.end else np.inf
        self.u = _STEP * np.arange(self._u(min(horizon, _REACH * law.end)) // _STEP + 2)
        counts, ages = simulate(law, a, values, _PATHS, self.unit * np.expm1(self.u))
        self._a, self._state = _state_of_paths(law, a, counts, ages)
        self._rates = self._table((self._a * law.rate(*self._state, *values)).mean(axis=0))

    def _u(self, ahead: Any) -> Any:
        return np.log1p(ahead / self.unit)

    def _table(self, quantity: Array) -> tuple[Array, Array]:
        """Return u and the log of `quantity`, carried on beyond the reach at their last slope."""
        u, logs = self.u, np.log(np.maximum(quantity, 1e-300))
        if self.horizon < np.inf:
            return u, logs
        slope = min((logs[-1] - logs[-40]) / (u[-1] - u[-40]), 0)
        return np.append(u, u[-1] + 500), np.append(logs, logs[-1] + 500 * slope)

    def intensity(self, ahead: Array) -> Array:
        """Return the mean rate."""
        return np.exp(np.interp(self._u(ahead), *self._rates))

    def further(self, ahead: Array) -> Array:
        """Return the integral of `intensity`."""
        u, logs = self._rates
        heights, slopes = self.unit * np.exp(logs + u), np.diff(logs + u) / np.diff(u)
        whole = heights[:-1] * np.diff(u) * exprel(slopes * np.diff(u))
        cell = np.minimum(u.searchsorted(self._u(ahead), side="right") - 1, len(slopes) - 1)
        part = self._u(ahead) - u[cell]
        return np.append(0, whole.cumsum())[cell] + heights[cell] * part * exprel(
            slopes[cell] * part
        )

    def hazard(self, ahead: Array, mission: float) -> Array:
        """Return minus the log of the mean chance of a mission without a failure."""
        hazards = self._a * self.law.further_wear(*self._state, mission, *self.values)
        risk = -np.expm1(-hazards).mean(axis=0)
        mean = np.where(risk < 0.5, -np.log1p(-risk), np.log(_PATHS) - logsumexp(-hazards, axis=0))
        return np.exp(np.interp(self._u(ahead), *self._table(mean)))
