"""Futures of the backlog: today's open bugs and those still to be found, less those closed."""

from __future__ import annotations

from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sksrgm._common import Array, check_count, check_probability, roulette
from sksrgm._data import FailureData
from sksrgm._timescale import nominal_week, usual_period, week_length
from sksrgm.fitting import as_numbers
from sksrgm.models.auto import AutoSRGM, fit_forecaster, futures_of, has_working_week
from sksrgm.planning._backlog._closing import (
    EXPONENTS,
    NOISE_SHAPES,
    Tuning,
    cumulative_hazard,
    fit_closing,
)
from sksrgm.planning._backlog._history import check_resolved, known_open_bugs, weekly_history

# As far ahead as this forecast was checked on real logs.
_WEEKS_CHECKED = 13
# A future takes weekly steps, or so many longer ones.
_MOST_STEPS = 39
# Older cohorts are merged, since their hazards hardly differ.
_AGE_CLASSES = 16
# NumPy draws no Poisson count of a much larger mean.
_LARGEST_MEAN = 1e15
# Any rate this high closes every bug, and a higher one could overflow.
_LARGEST_LOG_RATE = 50


@cache
def _common_random_numbers(n_futures: int) -> tuple[Array, Array, Array]:
    """Return shuffled stratified uniforms, and normal and gamma draws for each step."""
    rng = np.random.default_rng(0)
    uniforms = (rng.permutation(n_futures) + 0.5) / n_futures
    normals = rng.normal(size=(n_futures, _MOST_STEPS + 1))
    gammas = [rng.gamma(shape, 1 / shape, (n_futures, _MOST_STEPS)) for shape in NOISE_SHAPES]
    return uniforms, normals, np.array(gammas)


class BacklogFutures:
    """The open bugs in each of the futures of `model`, an `AutoSRGM` that is fitted to `data`."""

    def __init__(self, data: FailureData, model: AutoSRGM, tuning: Tuning | None = None) -> None:
        check_resolved(data)
        self.model, self.tuning = model, tuning or Tuning()
        self.end, self.open_now = float(data.t.max()), known_open_bugs(data)
        self.week = week_length(data) or _assumed_week(data, model)
        self.checked_horizon = _WEEKS_CHECKED * self.week
        history = weekly_history(data, self.week)
        self.closing = fit_closing(history.found, history.closed, history.step, self.tuning)
        self.ages, self.age_shares = _age_classes(self.closing.cohorts, history.step)

    def open_at(self, t: float) -> Array:
        """Return the bugs open at `t` in each future. No other call changes them."""
        weeks = max(t - self.end, 0) / self.week
        n_steps = int(np.clip(np.ceil(weeks - 1e-9), 1, _MOST_STEPS))
        edges = np.linspace(0, weeks, n_steps + 1)
        expected, _, dispersion = futures_of(self.model, self.end + self.week * edges)
        if weeks == 0:
            return np.full(len(expected), self.open_now)
        survival_of_open, survival_of_new = self._survival(edges, len(expected))
        rng = np.random.default_rng(1)
        still_open = rng.binomial(self.open_now, np.minimum(survival_of_open, 1))
        expected_new = (expected * survival_of_new).sum(axis=1)
        # New bugs are gamma-Poisson. Thinning such a count at random keeps its gamma shape.
        shape = expected.sum(axis=1) / np.maximum(dispersion - 1, 1e-9) + 1e-300
        poisson_mean = expected_new * rng.standard_gamma(shape) / shape
        return still_open + rng.poisson(np.minimum(poisson_mean, _LARGEST_MEAN))

    def _survival(self, edges: Array, n_futures: int) -> tuple[Array, Array]:
        """Return the chance to stay open up to the last of `edges`, in each future.

        The first array, (futures,), is for a bug that is open now. The second, (futures, steps), is
        for one found in each step.
        """
        exponent_index, base_rates = self._draw_base_rates(edges, n_futures)
        found_at = (edges[:-1] + edges[1:]) / 2
        # A bug's age is negative until it is found.
        ages_at_edges = np.append(self.ages, -found_at) + edges[:, None]
        survival = np.empty((n_futures, ages_at_edges.shape[1]))
        for index, exponent in enumerate(EXPONENTS):
            cumulative = cumulative_hazard(ages_at_edges, exponent, self.tuning.age_scale)
            futures = exponent_index == index
            survival[futures] = np.exp(-base_rates[futures] @ np.diff(cumulative, axis=0))
        old, new = np.hsplit(survival, [len(self.ages)])
        return (old * self.age_shares[exponent_index]).sum(axis=1), new

    def _draw_base_rates(self, edges: Array, n_futures: int) -> tuple[Array, Array]:
        """Return each future's place in `EXPONENTS`, and its base rate in each step."""
        closing, n_steps, step = self.closing, len(edges) - 1, edges[1]
        uniforms, normals, gammas = _common_random_numbers(n_futures)
        drawn = roulette(closing.posterior.ravel(), uniforms)
        exponent_index, noise_index = np.unravel_index(drawn, closing.posterior.shape)
        variance = closing.log_rate_variance[exponent_index, noise_index]
        error = np.sqrt(variance) * normals[:, 0]
        walk = self.tuning.drift * np.sqrt(step) * normals[:, 1 : n_steps + 1].cumsum(axis=1)
        weekly_noise = gammas[noise_index, np.arange(n_futures), :n_steps]
        log_rates = np.log(closing.base_rate[exponent_index, None]) + error[:, None] + walk
        return exponent_index, np.exp(np.minimum(log_rates, _LARGEST_LOG_RATE)) * weekly_noise

    def table(self, times: Array, coverage: float, at_most: int | None = None) -> pd.DataFrame:
        """Return the table of `forecast_backlog`."""
        levels, rows = np.array([1 - coverage, 1, 1 + coverage]) / 2, []
        for t in times:
            counts = self.open_at(t)
            row = [t, counts.mean(), *np.quantile(counts, levels, method="inverted_cdf")]
            rows.append(row if at_most is None else [*row, (counts <= at_most).mean()])
        columns = ["time", "expected", "lower", "median", "upper"]
        if at_most is not None:
            columns.append("probability")
        return pd.DataFrame(rows, columns=columns, dtype=float)


def _assumed_week(data: FailureData, model: AutoSRGM) -> float:
    """Return what stands for a week in a log whose unit does not tell."""
    if data.kind == "times":
        return nominal_week(data.t.max())
    rows_per_week = 7 if has_working_week(model) else 1
    return rows_per_week * usual_period(data)


def _age_classes(cohorts: Array, step: float) -> tuple[Array, Array]:
    """Return ages in weeks, and for each exponent the share of the open bugs at each."""
    n_cohorts = cohorts.shape[1]
    edges = np.unique(np.geomspace(1, n_cohorts + 1, _AGE_CLASSES + 1).round().astype(int) - 1)
    counts = np.add.reduceat(cohorts, edges[:-1], axis=1)
    shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1e-300)
    return step * (edges[:-1] + edges[1:]) / 2, shares


def forecast_backlog(
    data: FailureData, t: ArrayLike, *, coverage: float = 0.9, at_most: int | None = None
) -> pd.DataFrame:
    """Forecast the bugs that are open at each time, those not yet found included.

    New bugs come from `AutoSRGM`'s futures. A bug's chance of being closed falls with its age, and
    the team is taken to go on closing bugs much as it has in the last few months. The same call
    gives the same numbers.

    Parameters
    ----------
    data : sksrgm.io.FailureData
        A log with ``resolved``. The forecast starts from its ``still_open``, where it has one.
        Ages are in weeks, so give an ``origin`` or a ``unit`` of days or longer. Otherwise a row of
        counts is taken for a week, or for a day if they show a working week, and a log of failure
        times for twelve weeks.
    t : float or array-like
        Times since testing began, none before the end of the data.
    coverage : float, default=0.9
        The chance that the interval, ends included, should have of holding the outcome.
    at_most : int, optional
        A limit on open bugs, whose chance is wanted.

    Returns
    -------
    pandas.DataFrame
        Columns ``time``, ``expected``, ``lower``, ``median`` and ``upper``; with `at_most`, also
        ``probability``, the chance that no more than so many are open.

    Examples
    --------
    >>> from sksrgm.io import FailureData
    >>> found, fixed = [20, 35, 45, 52, 56, 59], [8, 20, 31, 40, 46, 51]
    >>> log = FailureData(range(1, 7), found, unit="week", resolved=fixed)
    >>> forecast_backlog(log, [6, 10], at_most=5).loc[0, ["median", "probability"]].tolist()
    [8.0, 0.0]
    """
    check_resolved(data)
    check_probability("coverage", coverage)
    if at_most is not None:
        check_count("at_most", at_most, 0)
    times, model = np.ravel(as_numbers(t, "t")), fit_forecaster(data)
    end = data.t.max()
    if (times < end * (1 - 1e-9)).any():
        raise ValueError(
            f"forecast_backlog got t = {times.min():g}, before the end of the data at {end:g}. "
            f"Times count from the start of testing: for a horizon h, pass {end:g} + h."
        )
    return BacklogFutures(data, model).table(times, coverage, at_most)
