"""Turning what users pass into arrays of times, failures and weights."""

from __future__ import annotations

import datetime
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.utils import check_array, column_or_1d

from sksrgm._common import Array

_DATES = (datetime.date, datetime.timedelta, np.datetime64, np.timedelta64, pd.Period)
_AS_DAYS = (
    "Give the time since testing began, such as (dates - start) / pd.Timedelta(days=1), "
    "or let sksrgm.io.read_failures convert the file."
)


def as_numbers(values: Any, name: str) -> Array:
    """Return `values` as finite floats that are not negative, in their own shape."""
    array = np.asarray(values)
    if array.dtype.kind in "Mm" or (
        array.dtype.kind == "O" and array.size and isinstance(array.flat[0], _DATES)
    ):
        raise ValueError(f"{name} holds dates or durations, not numbers. {_AS_DAYS}")
    if array.dtype.kind == "c":
        raise ValueError(f"Complex data not supported: {name} must hold real numbers.")
    if array.dtype.kind == "O":
        array = np.where(pd.isna(array), np.nan, array)
    try:
        array = array.astype(float)
    except ValueError as error:
        raise ValueError(
            f"{name} must hold numbers, not text or dates ({error}). {_AS_DAYS}"
        ) from None
    if array.size and not 0 <= array.min() <= array.max() < np.inf:
        where = int(np.argmin((array >= 0) & (array < np.inf)))
        value = array.flat[where]
        if not np.isfinite(value):
            raise ValueError(
                f"{name} holds {'NaN' if np.isnan(value) else 'inf'} at position {where}. "
                "Drop that row or fill in a finite value."
            )
        raise ValueError(
            f"Negative values in data: {name} is {value:g} at position {where}. Times and "
            "failures count up from 0 at the start of testing; do not centre or standardise them."
        )
    return array


def dimensions_of(X: Any) -> int:
    """Return the number of dimensions of any array-like."""
    return X.ndim if hasattr(X, "ndim") else np.asarray(X).ndim


def time_column_of(
    X: Any, time_column: int | str | None, names: Any = None, *, signed_others: bool = False
) -> Array:
    """Return the times in `X`: all of a scalar or vector, or one column of a table."""
    if sparse.issparse(X):
        raise TypeError("Sparse input is not supported. Pass dense times, such as X.toarray().")
    if dimensions_of(X) < 2:
        return as_numbers(X, "t")
    is_frame = hasattr(X, "columns")
    table = X if is_frame else np.asarray(X)
    if len(table.shape) > 2 or 0 in table.shape:
        check_array(table)
    width = table.shape[1]
    names = list(X.columns if is_frame else [] if names is None else names)
    if time_column is None and width > 1:
        raise ValueError(
            f"X has {width} columns, but a growth model takes one: time. Pass that column "
            "alone, or set time_column to its index or name."
        )
    if isinstance(time_column, str) and time_column in names:
        index = names.index(time_column)
    elif time_column is None or (
        isinstance(time_column, Integral) and -width <= time_column < width
    ):
        index = time_column or 0
    else:
        choices = f" or a name from {names}" if names else ""
        raise ValueError(
            f"time_column={time_column!r} is not a column of X. Give an index from 0 to "
            f"{width - 1}{choices}."
        )
    if isinstance(X, pd.DataFrame):
        return as_numbers(X.iloc[:, index], "t")
    if not (is_frame or signed_others) and table.dtype.kind == "f":
        # scikit-learn's contract: NaN and negative values anywhere in an array are refused.
        return as_numbers(table, "t")[:, index]
    return as_numbers(table[:, index], "t")


def as_rows(t: Any, y: Any, sample_weight: Any = None) -> tuple[Array, Array, Array]:
    """Return times, cumulative failures and weights as vectors of one length."""
    if y is None:
        raise ValueError(
            "This estimator requires y to be passed, but the target y is None. Give the "
            "cumulative number of failures at each time."
        )
    t, y = np.atleast_1d(time_column_of(t, None)), as_numbers(y, "y")
    if y.ndim != 1:
        y = column_or_1d(y, warn=True)
    weights = (
        np.ones(len(t)) if sample_weight is None else as_numbers(sample_weight, "sample_weight")
    )
    if weights.ndim == 0:
        weights = np.full(len(t), weights)
    for name, column in (("y", y), ("sample_weight", weights)):
        if column.shape != t.shape:
            raise ValueError(
                f"Found inconsistent numbers of samples: t has shape {t.shape} and {name} has "
                f"shape {column.shape}. Give one value for each time."
            )
    if len(t) and not weights.any():
        raise ValueError("Every sample weight is zero. Give some rows a positive weight.")
    return t, y, weights
