"""Fitted curves beside the data."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sksrgm._common import Array, check_choice
from sksrgm.fitting import Sample
from sksrgm.models import BaseSRGM, DetectionCorrection, mean_at, totals_at
from sksrgm.plotting._base import INK, Display, literal, once

# A band is smooth, so a long log needs it at only so many of its rows.
_BAND_POINTS = 200


def _fitted(estimator: Any, t: ArrayLike, y: ArrayLike) -> tuple[Array, Array, Array]:
    """Return the distinct times, with the totals seen and fitted."""
    if isinstance(estimator, DetectionCorrection) and np.ndim(y) == 2:
        (times, found, _), (_, fixed, _) = (
            _fitted(estimator, t, total) for total in np.transpose(y)
        )
        return times, np.column_stack((found, fixed)), totals_at(estimator, times)
    sample = Sample.of(t, y)
    times, totals = sample.t[sample.stops - 1], sample.y[sample.stops - 1]
    if isinstance(estimator, BaseSRGM):
        return times, totals, mean_at(estimator, times)
    return times, totals, estimator.predict(times[:, None])


@dataclass(eq=False, repr=False)
class FitDisplay(Display):
    """A fitted curve over the data. Draw several on one axes to compare them.

    Parameters
    ----------
    t, y, predicted : ndarray of shape (n,)
        Rising times, and the cumulative failures seen and fitted. For `DetectionCorrection`, the
        last two may have a second column, of the faults fixed.
    name : str, default="Fit"
        The curve's name in the legend.
    kind : {"cumulative", "interval"}, default="cumulative"
        Whether to show totals, or the failures in each interval.
    band : pandas.DataFrame, optional
        The curve's confidence band, as an estimator's ``band`` gives it. It may reach beyond `t`.

    Examples
    --------
    >>> from sksrgm import GoelOkumoto
    >>> t, y = [1, 2, 3, 4], [20, 30, 34, 35]
    >>> FitDisplay.from_estimator(GoelOkumoto().fit(t, y), t, y).ax_.get_ylabel()
    'Cumulative failures'
    """

    t: Array
    y: Array
    predicted: Array
    name: str = "Fit"
    kind: str = "cumulative"
    band: pd.DataFrame | None = None

    @classmethod
    def from_estimator(
        cls,
        estimator: Any,
        t: ArrayLike,
        y: ArrayLike,
        *,
        kind: str = "cumulative",
        name: str | None = None,
        coverage: float | None = None,
        ax: Any = None,
    ) -> Self:
        """Draw a fitted regressor over times `t` and cumulative failures `y`.

        With a `coverage` such as 0.95, the curve's confidence band is drawn too.
        """
        times, seen, fitted = _fitted(estimator, t, y)
        band = None
        if coverage is not None:
            if not hasattr(estimator, "band"):
                raise ValueError(
                    f"{type(estimator).__name__} has no confidence band. Leave coverage out, or "
                    "give an estimator of this library."
                )
            rows = np.unique(np.linspace(0, len(times) - 1, _BAND_POINTS).round().astype(int))
            band = estimator.band(times[rows], coverage=coverage)
        return cls(times, seen, fitted, name or type(estimator).__name__, kind, band).plot(ax)

    def _draw(self, ax: Any) -> None:
        check_choice("kind", self.kind, ("cumulative", "interval"))
        seen, fitted = (
            np.reshape(totals, (len(self.t), -1)).T for totals in (self.y, self.predicted)
        )
        quantity = "Cumulative failures"
        if self.kind == "interval":
            if self.band is not None:
                raise ValueError(
                    "The band is that of the totals, so it needs kind='cumulative'. For the rate, "
                    "plot model.band(t, of='intensity')."
                )
            seen, fitted = np.diff(seen, prepend=0), np.diff(fitted, prepend=0)
            quantity = "Failures per interval"
        ax.plot(self.t, seen[0], ".", color=INK, markersize=4, label=once(ax, "Observed"))
        (curve,) = ax.plot(self.t, fitted[0], label=literal(self.name))
        color = curve.get_color()
        if self.band is not None:
            ends = (self.band[column] for column in ("time", "lower", "upper"))
            ax.fill_between(*ends, color=color, alpha=0.2, lw=0, label=once(ax, "Confidence band"))
        if len(seen) == 2:
            ax.plot(self.t, seen[1], "+", color=INK, markersize=4, label=once(ax, "Observed fixes"))
            ax.plot(self.t, fitted[1], "--", color=color, label=literal(f"{self.name}, fixes"))
        ax.set(xlabel="Time", ylabel=quantity)


@dataclass(eq=False, repr=False)
class ActualVsPredictedDisplay(Display):
    """Observed against predicted cumulative failures; a perfect fit lies on the diagonal.

    Parameters
    ----------
    y, predicted : ndarray of shape (n,)
        The cumulative failures seen and fitted.
    name : str, default="Fit"
        The model's name in the legend.
    """

    y: Array
    predicted: Array
    name: str = "Fit"

    @classmethod
    def from_estimator(
        cls, estimator: Any, t: ArrayLike, y: ArrayLike, *, name: str | None = None, ax: Any = None
    ) -> Self:
        """Draw a fitted regressor's predictions at `t` against the cumulative failures `y`."""
        return cls(*_fitted(estimator, t, y)[1:], name or type(estimator).__name__).plot(ax)

    def _draw(self, ax: Any) -> None:
        ax.axline((0, 0), slope=1, color=INK, linestyle="--", linewidth=0.8)
        ax.plot(self.predicted, self.y, ".", markersize=4, label=literal(self.name))
        ax.set(xlabel="Predicted failures", ylabel="Observed failures")
