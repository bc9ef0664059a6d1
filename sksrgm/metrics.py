"""A score for forecasts, and the papers' measures of fit.

`forecast_score` is a scorer. The others take ``(y_true, y_pred)``, so `sklearn.metrics.make_scorer`
turns them into one; pass ``greater_is_better=False`` for the two errors. For RMSE, MAE and R^2 use
scikit-learn's own.
"""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.metrics import (
    explained_variance_score,
    mean_absolute_percentage_error,
    mean_squared_error,
)
from sklearn.utils import check_array, check_consistent_length, column_or_1d

from sksrgm._common import Array
from sksrgm.fitting import as_rows
from sksrgm.models import BaseSRGM

__all__ = [
    "correlation",
    "forecast_score",
    "mean_magnitude_relative_error",
    "sum_squared_error",
    "variance_accounted_for",
]


def forecast_score(estimator: Any, X: ArrayLike, y: ArrayLike) -> float:
    """Score a forecast and its interval against the rows that followed; higher is better.

    It is minus the mean pinball loss of the 5%, 50% and 95% points of ``forecast``, on the scale
    log(1 + further failures). Give it as ``scoring=``, with ``cv=TimeSeriesSplit()``.

    Parameters
    ----------
    estimator : fitted estimator
        A model of this library, or a pipeline or search that ends in one.
    X : array-like of shape (n,) or (n, k)
        Rows like those given to ``fit``, none before the last of those.
    y : array-like of shape (n,)
        Their cumulative failures, counted from the start of testing.

    Returns
    -------
    float
        0 for a forecast that was sure and right, else negative.

    Examples
    --------
    >>> from sklearn.model_selection import TimeSeriesSplit, cross_val_score
    >>> from sksrgm import AutoSRGM
    >>> from sksrgm.datasets import load_dataset
    >>> X, y = load_dataset("tomcat5_catalina", return_X_y=True)
    >>> cv = TimeSeriesSplit(2, test_size=12)
    >>> len(cross_val_score(AutoSRGM(), X, y, cv=cv, scoring=forecast_score))
    2
    """
    model, X = _final_step(estimator, X)
    t, totals, _ = as_rows(model._times(X), y)
    shown = model._process.sample
    if t.min() < shown.end * (1 - 1e-9):
        raise ValueError(
            f"forecast_score got a test row at t = {t.min():g}, before the end of the training "
            f"data at {shown.end:g}. Sort the rows by time, and use cv=TimeSeriesSplit()."
        )
    if totals.min() < shown.y[-1]:
        raise ValueError(
            f"y is {totals.min():g} in a test row, but {shown.y[-1]:g} failures came before it. "
            "Give the cumulative number of failures since testing began."
        )
    with warnings.catch_warnings():
        # A poor fit shows in its score.
        warnings.filterwarnings("ignore", ".* contradicted by its data")
        points = model.forecast(X, coverage=0.9)[["lower", "median", "upper"]].to_numpy()
    misses, levels = np.log1p(totals - shown.y[-1])[:, None] - np.log1p(points), [0.05, 0.5, 0.95]
    return 0.0 - float((misses * (levels - 1.0 * (misses < 0))).mean())


def _final_step(estimator: Any, X: Any) -> tuple[BaseSRGM, Any]:
    """Return the model inside any pipelines and searches, and `X` as it reaches that model."""
    while not isinstance(estimator, BaseSRGM):
        if hasattr(estimator, "best_estimator_"):
            estimator = estimator.best_estimator_
        elif hasattr(estimator, "steps"):
            X = estimator[:-1].transform(X) if len(estimator) > 1 else X
            estimator = estimator[-1]
        else:
            raise ValueError(
                f"{type(estimator).__name__} gives no forecast with an interval. Use a model of "
                "sksrgm, or scoring='neg_root_mean_squared_error'."
            )
    return estimator, X


def _columns(y_true: ArrayLike, y_pred: ArrayLike, weights: ArrayLike | None) -> list[Array]:
    check_consistent_length(y_true, y_pred, weights)
    given = (y_true, y_pred, np.ones(np.shape(y_true)) if weights is None else weights)
    return [column_or_1d(check_array(c, ensure_2d=False, dtype=float)) for c in given]


def sum_squared_error(
    y_true: ArrayLike, y_pred: ArrayLike, *, sample_weight: ArrayLike | None = None
) -> float:
    """Return the sum of squared errors (SSE).

    Parameters
    ----------
    y_true, y_pred : array-like of shape (n,)
        Observed and predicted cumulative failures.
    sample_weight : array-like of shape (n,), optional
        Factor on each row's error.

    Returns
    -------
    float

    Examples
    --------
    >>> sum_squared_error([1, 2, 4], [1, 3, 6])
    5.0
    """
    true, predicted, weights = _columns(y_true, y_pred, sample_weight)
    return float(mean_squared_error(true, predicted, sample_weight=weights) * weights.sum())


def variance_accounted_for(
    y_true: ArrayLike, y_pred: ArrayLike, *, sample_weight: ArrayLike | None = None
) -> float:
    """Return 100 (1 - var(y_true - y_pred) / var(y_true)): the explained variance in percent.

    Parameters
    ----------
    y_true, y_pred : array-like of shape (n,)
        Observed and predicted cumulative failures.
    sample_weight : array-like of shape (n,), optional
        Weight of each row.

    Returns
    -------
    float

    Examples
    --------
    >>> variance_accounted_for([0, 2], [0, 1])
    75.0
    """
    return 100 * float(explained_variance_score(y_true, y_pred, sample_weight=sample_weight))


def mean_magnitude_relative_error(
    y_true: ArrayLike, y_pred: ArrayLike, *, sample_weight: ArrayLike | None = None
) -> float:
    """Return the mean of ``|y_true - y_pred| / y_true`` (MMRE).

    Rows with ``y_true = 0`` have no relative error and are left out of the mean. If every row is
    such, the result is NaN.

    Parameters
    ----------
    y_true, y_pred : array-like of shape (n,)
        Observed and predicted cumulative failures.
    sample_weight : array-like of shape (n,), optional
        Weight of each row.

    Returns
    -------
    float

    Examples
    --------
    >>> mean_magnitude_relative_error([0, 2, 4], [1, 3, 4])
    0.25
    """
    true, predicted, weights = _columns(y_true, y_pred, sample_weight)
    kept = (true != 0) & (weights != 0)
    if not kept.any():
        return np.nan
    return float(
        mean_absolute_percentage_error(true[kept], predicted[kept], sample_weight=weights[kept])
    )


def correlation(
    y_true: ArrayLike, y_pred: ArrayLike, *, sample_weight: ArrayLike | None = None
) -> float:
    """Return Pearson's correlation coefficient; NaN if either side is constant.

    Parameters
    ----------
    y_true, y_pred : array-like of shape (n,)
        Observed and predicted cumulative failures.
    sample_weight : array-like of shape (n,), optional
        Weight of each row.

    Returns
    -------
    float

    Examples
    --------
    >>> round(correlation([1, 2, 3], [1, 3, 2]), 6)
    0.5
    """
    true, predicted, weights = _columns(y_true, y_pred, sample_weight)
    if not (np.ptp(true[weights > 0]) and np.ptp(predicted[weights > 0])):
        return np.nan
    (xx, xy), (_, yy) = np.cov(true, predicted, aweights=weights, bias=True)
    return float(np.clip(xy / np.sqrt(xx * yy), -1, 1))
