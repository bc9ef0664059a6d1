"""Is reliability growing? Tests that need no model."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from sksrgm._common import Array, check_choice, check_probability
from sksrgm.fitting import Intervals, Sample

__all__ = ["Trend", "laplace_factor", "running_average"]


@dataclass(frozen=True, eq=False)
class Trend:
    """A trend statistic, recomputed at each time from the data up to it.

    Attributes
    ----------
    name : str
        What `values` are.
    time, values : ndarray
        The running series; NaN where the data so far is too little.
    verdict : {"growth", "decay", "no trend"}
        What the whole of the data says about reliability.
    p_value : float or None
        Two-sided, for the Laplace factor only.
    """

    name: str
    time: Array
    values: Array
    verdict: str
    p_value: float | None = None

    @property
    def statistic(self) -> float:
        """The value at the end of the data."""
        return float(self.values[-1])


def _intervals(t: ArrayLike, y: ArrayLike, kind: str) -> Intervals:
    check_choice("kind", kind, ("counts", "times"))
    sample = Sample.of(t, y)
    sample.check(1, strict=True)
    return sample.intervals


def laplace_factor(
    t: ArrayLike, y: ArrayLike, kind: str = "counts", *, alpha: float = 0.05
) -> Trend:
    """Return the running Laplace factor: how early the failures came, in standard deviations.

    Under a constant failure rate it is standard normal. Negative values mean reliability growth.
    Counts are placed at the middles of their intervals, which may be unequal. Where failure times
    end in a failure, that one closes the observation and is not counted.

    Parameters
    ----------
    t, y : array-like of shape (n,)
        Times and cumulative failures.
    kind : {"counts", "times"}, default="counts"
        What a row is.
    alpha : float, default=0.05
        The verdict is "no trend" unless the p-value is below this. The test assumes Poisson
        scatter; bursts make it too quick to see a trend.

    Returns
    -------
    Trend

    Examples
    --------
    >>> trend = laplace_factor([1, 2, 3, 4], [20, 30, 34, 35])
    >>> trend.verdict, round(trend.statistic, 2)
    ('growth', -4.76)
    """
    check_probability("alpha", alpha)
    data = _intervals(t, y, kind)
    edges = data.edges / data.edges[-1]
    ends, widths, total = edges[1:], np.diff(edges), data.counts.cumsum()
    if kind == "counts":
        moment = (data.counts * (ends - widths / 2)).cumsum()
        variance = (ends**2 - (widths**3).cumsum() / ends) / 12
        variance[0] = 0
    else:
        closing = np.minimum(data.counts, 1)
        moment, total = (data.counts * ends).cumsum() - closing * ends, total - closing
        variance = ends**2 / 12
    spread = np.sqrt(np.where(total * variance > 0, total * variance, np.nan))
    values = (moment - total * ends / 2) / spread
    p_value = float(2 * ndtr(-abs(values[-1])))
    verdict = ("growth" if values[-1] < 0 else "decay") if p_value < alpha else "no trend"
    return Trend("Laplace factor", data.edges[1:], values, verdict, p_value)


def running_average(t: ArrayLike, y: ArrayLike, kind: str = "counts") -> Trend:
    """Return the running arithmetic average.

    For counts it is the failures per unit of time so far, and falls with reliability growth. For
    times it is the mean time between failures so far, and rises.

    Parameters
    ----------
    t, y : array-like of shape (n,)
        Times and cumulative failures.
    kind : {"counts", "times"}, default="counts"
        What a row is.

    Returns
    -------
    Trend
        The verdict compares the last value with the one at half the time, and is "no trend" if
        they are within 10%. That describes the series; `laplace_factor` tests it.

    Examples
    --------
    >>> running_average([1, 2, 4], [6, 8, 10]).values
    array([6. , 4. , 2.5])
    """
    data = _intervals(t, y, kind)
    time, total = data.edges[1:], data.counts.cumsum()
    rates, half = total / time, time[-1] / 2
    if kind == "counts":
        name, values = "Failures per unit of time", rates
        early = np.interp(half, data.edges, np.append(0, total)) / half
    else:
        name, values = "Mean time between failures", 1 / np.where(rates > 0, rates, np.nan)
        early = data.counts[time <= half].sum() / half
    change = early / rates[-1]
    verdict = "growth" if change > 1.1 else "decay" if change < 1 / 1.1 else "no trend"
    return Trend(name, time, values, verdict)
