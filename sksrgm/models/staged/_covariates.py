"""Reading the covariates in a table, and finding those whose effect the rows cannot tell."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from sksrgm._common import Array
from sksrgm.fitting import as_numbers, dimensions_of
from sksrgm.models._rows import is_in_time_order

MOST_COVARIATES = 15
# In standard deviations. Farther from 0, exp(coef . x) may leave the range of a float.
_FARTHEST_MEAN = 200
# What must be left of a column, as a share of its spread, once the others have explained it.
_OWN_PART = 1e-6


def covariates_of(
    X: Any, t: Array, time_column: int | str | None, names: Any = None
) -> tuple[list[str], Array]:
    """Return the names and values of the columns of `X` beside its times `t`."""
    if dimensions_of(X) < 2:
        return [], np.empty((t.size, 0))
    table = X if isinstance(X, pd.DataFrame) else pd.DataFrame(np.asarray(X))
    labels = list(getattr(X, "columns", [] if names is None else names))
    time = labels.index(time_column) if isinstance(time_column, str) else time_column or 0
    if not all(isinstance(label, str) for label in labels) or len({*labels}) < table.shape[1]:
        labels = [f"x{j}" for j in range(table.shape[1])]
    others = np.delete(np.arange(table.shape[1]), time)
    columns = [_column(table.iloc[:, j], labels[j], t) for j in others]
    return [labels[j] for j in others], np.reshape(columns, (len(others), len(t))).T


def _column(column: pd.Series, name: str, t: Array) -> Array:
    try:
        if column.dtype.kind in "Mmc":
            raise TypeError
        values = column.to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError):
        raise ValueError(
            f"The covariate {name!r} must hold real numbers. Leave it out, or give each of its "
            "categories but one a column of 0 and 1."
        ) from None
    if not np.isfinite(values).all():
        raise ValueError(
            f"The covariate {name!r} is missing (NaN or inf) at t = "
            f"{t[np.isfinite(values).argmin()]:g}. Fill it in, or leave the column out."
        )
    return values


def check_signs(X: Any, t: Array) -> None:
    """Keep scikit-learn's contract that no value of an array is negative, except for a log."""
    if dimensions_of(X) == 2 and not hasattr(X, "columns") and not is_in_time_order(t):
        as_numbers(X, "X, whose covariates can be negative only with the rows in time order,")


def unusable(names: Sequence[str], table: Array, room: int) -> dict[str, str]:
    """Return the covariates that cannot have a coefficient of their own, each with the reason.

    The rows have `room` for so many coefficients. Of columns that clash, the earlier are kept.
    """
    reasons: dict[str, str] = {}
    kept: dict[str, Array] = {}
    for name, column in zip(names, table.T, strict=True):
        if len(kept) >= min(room, MOST_COVARIATES):
            reasons[name] = (
                f"Too many covariates: {len(names)}, but {len(table)} sample(s) allow this curve "
                f"at most {len(kept)}, and no log more than {MOST_COVARIATES}. Leave some out."
            )
        elif reason := _clash(column, kept):
            reasons[name] = f"The covariate {name!r} {reason}."
        else:
            kept[name] = _standardised(column)
    return reasons


def _standardised(column: Array) -> Array:
    return (column - column.mean()) / column.std()


def _clash(column: Array, others: dict[str, Array]) -> str:
    if np.ptp(column) <= 1e-12 * abs(column).max():
        return (
            f"is constant, {column[0]:g} in every row, so its effect cannot be told from the "
            "curve's own rate. Leave it out"
        )
    if abs(column.mean()) > _FARTHEST_MEAN * column.std():
        return f"varies too little around {column.mean():g}. Subtract that value from it"
    if not others:
        return ""
    basis, column = np.column_stack(list(others.values())), _standardised(column)
    weights = np.linalg.lstsq(basis, column, rcond=None)[0]
    if (column - basis @ weights).std() > _OWN_PART:
        return ""
    partners = [name for name, weight in zip(others, weights, strict=True) if abs(weight) > 1e-6]
    return (
        f"is collinear with {' and '.join(map(repr, partners))}, so their effects cannot be told "
        "apart. Leave one of them out"
    )
