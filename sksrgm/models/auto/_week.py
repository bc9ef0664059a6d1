"""The working week: a clock that runs slowly on the days when a team finds little."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from sksrgm._common import Array
from sksrgm.fitting import Intervals

_DAYS = 7
_FEWEST_WEEKS = 3
_SIGNIFICANCE = 0.01
# Well below a Poisson count's 1/4, so that it matters only for a log without noise.
_LEAST_SCATTER = 0.05


@dataclass(frozen=True, eq=False)
class Week:
    """The length of a row, and the clock's speed in each of 7 rows in turn; their mean is 1."""

    day: float = 1.0
    speeds: Array | None = None

    def worked(self, t: Array) -> Array:
        """Return the working time up to `t`."""
        if self.speeds is None:
            return t
        days = np.arange(_DAYS + 1)
        lead = np.append(0, self.speeds.cumsum()) - days
        return t + self.day * np.interp(np.nan_to_num(t / self.day % _DAYS), days, lead)

    def busiest(self, length: float | Array) -> Array:
        """Return the most working time that a stretch of this `length` can hold."""
        if self.speeds is None:
            return np.asarray(length)
        # The most is reached where the stretch begins or ends with a row.
        edges = self.day * np.arange(_DAYS).reshape(-1, *[1] * np.ndim(length))
        starts = np.concatenate([edges + 0 * length, edges - length])
        return (self.worked(starts + length) - self.worked(starts)).max(axis=0)


def week_of(data: Intervals) -> Week:
    """Return the pattern of period 7 in evenly spaced counts, if they clearly have one."""
    widths = np.diff(data.edges)
    if len(widths) < _FEWEST_WEEKS * _DAYS or np.ptp(widths) > 1e-6 * widths[0]:
        return Week()
    # Against the week around it, a row is free of the trend.
    usual = np.convolve(data.counts, np.ones(_DAYS) / _DAYS, "valid")
    rows = _DAYS // 2 + np.flatnonzero(usual > 0)
    counts, usual, weekday = data.counts[rows], usual[usual > 0], rows % _DAYS
    if len(rows) < 2 * _DAYS or len(np.unique(weekday)) < _DAYS:
        return Week()
    # On square roots, one day's bulk of reports does not pass for a pattern.
    residuals = np.sqrt(counts) - np.sqrt(usual)
    means = (np.bincount(weekday, residuals) / np.bincount(weekday))[weekday]
    spare = len(rows) - _DAYS
    between = ((means - residuals.mean()) ** 2).sum() / (_DAYS - 1)
    contrast = between / max(((residuals - means) ** 2).sum() / spare, _LEAST_SCATTER)
    if fdtrc(_DAYS - 1, spare, contrast) > _SIGNIFICANCE:
        return Week()
    found, due = np.bincount(weekday, counts), np.bincount(weekday, usual)
    # Each day is drawn towards the mean by as much of the contrast as chance explains.
    prior = due.mean() / (contrast - 1)
    speeds = (found + prior) / (due + prior)
    return Week(widths.mean(), speeds / speeds.mean())
