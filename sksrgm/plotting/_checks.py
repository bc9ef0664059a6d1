"""Trend tests, u-plots and y-plots."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from sksrgm._common import check_choice
from sksrgm.diagnostics import Prequential, prequential
from sksrgm.plotting._base import INK, Display, literal, once
from sksrgm.trend import Trend, laplace_factor


@dataclass(eq=False, repr=False)
class TrendDisplay(Display):
    """A running trend statistic. A Laplace factor below the band means reliability growth.

    Parameters
    ----------
    trend : sksrgm.trend.Trend
        From `laplace_factor` or `running_average`.
    """

    trend: Trend

    @classmethod
    def from_data(cls, t: ArrayLike, y: ArrayLike, kind: str = "counts", *, ax: Any = None) -> Self:
        """Draw the Laplace factor of times `t` and cumulative failures `y`."""
        return cls(laplace_factor(t, y, kind)).plot(ax)

    def _draw(self, ax: Any) -> None:
        if self.trend.p_value is not None:
            limit = stats.norm.isf(0.025)
            ax.axhspan(-limit, limit, color="0.9", label=once(ax, "No clear trend"))
        ax.plot(self.trend.time, self.trend.values)
        ax.set(xlabel="Time", ylabel=self.trend.name)


@dataclass(eq=False, repr=False)
class PrequentialDisplay(Display):
    """A u-plot or a y-plot. Sound one-step predictions stay near the diagonal.

    Parameters
    ----------
    result : sksrgm.diagnostics.Prequential
        From `prequential`.
    name : str, default="Model"
        The model's name in the legend, which also gives its greatest distance from the diagonal.
    plot_kind : {"u", "y"}, default="u"
        The u-plot shows bias, and the y-plot shows errors that drift.
    """

    result: Prequential
    name: str = "Model"
    plot_kind: str = "u"

    @classmethod
    def from_estimator(
        cls,
        estimator: Any,
        t: ArrayLike,
        y: ArrayLike,
        *,
        plot_kind: str = "u",
        name: str | None = None,
        ax: Any = None,
        **options: Any,
    ) -> Self:
        """Run `prequential`, which takes the `options`, and draw its result."""
        result = prequential(estimator, t, y, **options)
        return cls(result, name or type(estimator).__name__, plot_kind).plot(ax)

    def _draw(self, ax: Any) -> None:
        check_choice("plot_kind", self.plot_kind, ("u", "y"))
        points = np.sort(getattr(self.result, self.plot_kind))
        distance = getattr(self.result, f"{self.plot_kind}_test").statistic
        ax.plot([0, 1], [0, 1], color=INK, linestyle="--", linewidth=0.8)
        shares, label = np.linspace(0, 1, len(points) + 1), f"{self.name} ({distance:.2f})"
        ax.step([0, *points, 1], [*shares, 1], where="post", label=literal(label))
        ax.set(xlabel=self.plot_kind, ylabel="Share of predictions", xlim=(0, 1), ylim=(0, 1))
