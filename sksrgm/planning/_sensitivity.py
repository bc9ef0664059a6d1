"""How an answer moves when one parameter of the model does."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from sksrgm._common import warn
from sksrgm.fitting import NO_OPTIMUM
from sksrgm.models import (
    BaseSRGM,
    ParametricSRGM,
    movable_params,
    warn_if_contradicted,
    with_params,
)
from sksrgm.planning._own_cost import one_number

USUAL_CHANGES = (-0.2, -0.1, 0.1, 0.2)


def sensitivity(
    model: BaseSRGM, quantity: Callable[[Any], float], changes: ArrayLike = USUAL_CHANGES
) -> pd.DataFrame:
    """Move one parameter at a time, and return what that does to a quantity.

    Nothing is fitted again: the other parameters stay as they are. So this shows which parameter
    an answer depends on most, and not how uncertain the answer is.

    Parameters
    ----------
    model : fitted estimator
        Any estimator of this library that has ``params_``.
    quantity : callable
        Takes a fitted model and returns a number, as ``lambda m: m.remaining_failures()`` does.
        It gets copies of `model` whose parameters are all ``fixed``.
    changes : array-like, default=(-0.2, -0.1, 0.1, 0.2)
        The fractions by which to move each parameter; 0.1 multiplies it by 1.1.

    Returns
    -------
    pandas.DataFrame
        A row for each ``parameter`` and ``change``, with the quantity's ``value`` and its
        ``relative_change``: the rise from the unchanged value, as a fraction of that value's
        size. Both are NaN, with a warning, where the model cannot take the changed parameter.

    Examples
    --------
    >>> from sksrgm import GoelOkumoto
    >>> from sksrgm.planning import optimal_release_time
    >>> model = GoelOkumoto(fixed={"a": 100, "b": 0.1}).fit([1, 2], [10, 18])
    >>> sensitivity(model, lambda m: optimal_release_time(m, 1, 11, 2).time, [0.1]).round(3)
      parameter  change   value  relative_change
    0         a     0.1  40.073            0.024
    1         b     0.1  36.430           -0.069
    """
    parametric, fractions = _with_meaningful_params(model), _as_fractions(changes)
    if not callable(quantity):
        raise ValueError(
            "quantity must be a function of a model, such as lambda m: m.remaining_failures(); "
            f"got {quantity!r}."
        )
    warn_if_contradicted(parametric)
    params = movable_params(parametric)
    unchanged = one_number(quantity(with_params(parametric, params)), "quantity")
    rows, refusals = [], []
    for name, estimate in params.items():
        for change in fractions:
            try:
                changed = with_params(parametric, params | {name: estimate * (1 + change)})
            except ValueError:
                refusals.append(f"{name} = {estimate * (1 + change):.6g}")
                rows.append((name, change, np.nan))
            else:
                rows.append((name, change, one_number(quantity(changed), "quantity")))
    if refusals:
        warn(
            f"On its data, this {type(model).__name__} cannot take {' or '.join(refusals)}, so "
            "those rows are NaN. Give smaller changes to fill them."
        )
    table = pd.DataFrame(rows, columns=["parameter", "change", "value"])
    size = abs(unchanged) if 0 < abs(unchanged) < np.inf else np.nan
    return table.assign(relative_change=(table["value"] - unchanged) / size)


def _with_meaningful_params(model: Any) -> ParametricSRGM:
    name = type(model).__name__
    if not isinstance(model, ParametricSRGM):
        raise ValueError(
            f"sensitivity moves the params_ of one curve or model of this library, and {name} has "
            "none. Fit a curve such as GoelOkumoto. For the uncertainty of a forecast that weighs "
            "many curves, read its intervals."
        )
    check_is_fitted(model)
    if model.status_ == NO_OPTIMUM:
        raise ValueError(
            f"This {name} has no finite optimum on its data, so its parameters mean nothing on "
            "their own and moving one would mislead. Try a curve with fewer parameters, or hold "
            "the parameter that runs off with fixed=."
        )
    return model


def _as_fractions(changes: Any) -> list[float]:
    try:
        fractions = np.atleast_1d(np.asarray(changes, dtype=float))
    except (TypeError, ValueError):
        fractions = np.empty(0)
    if fractions.ndim > 1 or not len(fractions) or not all(-1 <= x < np.inf for x in fractions):
        raise ValueError(
            "changes must be one or more fractions from -1 up, such as (-0.1, 0.1) for 10% down "
            f"and up; got {changes!r}."
        )
    return fractions.tolist()
