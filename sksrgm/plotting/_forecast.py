"""Forecasts, ahead of the data and within its past."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sksrgm._common import Array, check_range
from sksrgm.fitting import Sample
from sksrgm.model_selection import Backtest, backtest
from sksrgm.plotting._base import INK, Display


@dataclass(eq=False, repr=False)
class ForecastDisplay(Display):
    """The log so far, and a fan of forecast intervals from its end.

    Parameters
    ----------
    t, y : ndarray of shape (n,)
        Rising times and cumulative failures.
    forecasts : dict
        For each coverage, the table from an estimator's ``forecast``.
    """

    t: Array
    y: Array
    forecasts: Mapping[float, pd.DataFrame]

    @classmethod
    def from_estimator(
        cls,
        estimator: Any,
        t: ArrayLike,
        y: ArrayLike,
        *,
        horizon: float | None = None,
        coverages: Sequence[float] = (0.5, 0.9),
        ax: Any = None,
    ) -> Self:
        """Draw an estimator that was fitted to `t` and `y`, by default for half as long again."""
        sample = Sample.of(t, y)
        horizon = sample.end / 2 if horizon is None else horizon
        check_range("horizon", horizon)
        times = sample.end + horizon * np.linspace(0, 1, 41)
        forecasts = {coverage: estimator.forecast(times, coverage) for coverage in coverages}
        return cls(sample.t, sample.y, forecasts).plot(ax)

    def _draw(self, ax: Any) -> None:
        ax.step([0, *self.t], [0, *self.y], where="post", color=INK, label="Observed")
        for rank, coverage in enumerate(sorted(self.forecasts, reverse=True), 1):
            table = self.forecasts[coverage]
            lower, median, upper = self.y[-1] + table[["lower", "median", "upper"]].to_numpy().T
            style = {"color": "C0", "alpha": min(0.16 * rank, 1), "linewidth": 0}
            ax.fill_between(table["time"], lower, upper, label=f"{coverage:.0%} interval", **style)
        ax.plot(table["time"], median, color="C0", label="Forecast")
        ax.set(xlabel="Time", ylabel="Cumulative failures")


@dataclass(eq=False, repr=False)
class BacktestDisplay(Display):
    """Past forecasts with their intervals, beside what happened.

    Parameters
    ----------
    result : sksrgm.model_selection.Backtest
        From `backtest`.
    """

    result: Backtest

    @classmethod
    def from_estimator(
        cls, estimator: Any, t: ArrayLike, y: ArrayLike, *, ax: Any = None, **options: Any
    ) -> Self:
        """Run `backtest`, which takes the `options`, and draw its result."""
        return cls(backtest(estimator, t, y, **options)).plot(ax)

    def _draw(self, ax: Any) -> None:
        table = self.result.forecasts
        # The horizons of one cut stand side by side, nearest first.
        cuts = table.groupby("cut")
        place = cuts.cumcount() - (cuts["cut"].transform("size") - 1) / 2
        x = table["origin"] + place * 0.02 * table["time"].max()
        label = f"Forecast, {self.result.level:.0%} interval"
        ax.vlines(x, table["lower"], table["upper"], color="C0", linewidth=7, alpha=0.3)
        ax.plot(x, table["median"], "_", color="C0", markersize=10, mew=2, label=label)
        ax.plot(x, table["actual"], "o", color=INK, markersize=5, label="What happened")
        ax.set_yscale("symlog", linthresh=2, linscale=0.4)
        ax.yaxis.set_major_formatter("{x:,.0f}")
        # The top of the picture is left free for the legend.
        top = np.nan_to_num(table[["upper", "actual"]].to_numpy(float), posinf=0).max()
        ax.set(
            xlabel="Time of the forecast", ylabel="Further failures", ylim=(-0.3, (top + 3) ** 1.3)
        )
