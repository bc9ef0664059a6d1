"""The papers' measures of fit.

Each takes ``(y_true, y_pred)``, so `sklearn.metrics.make_scorer` turns it into a scorer; pass
``greater_is_better=False`` for the two errors. For RMSE, MAE and R^2 use scikit-learn's own.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from sklearn.metrics import (
    explained_variance_score,
    mean_absolute_percentage_error,
    mean_squared_error,
)
from sklearn.utils import check_array, check_consistent_length, column_or_1d

from sksrgm._common import Array

__all__ = [
    "correlation",
    "mean_magnitude_relative_error",
    "sum_squared_error",
    "variance_accounted_for",
]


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
