"""Ranking the subsets of a log's covariates by how well they explain it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from joblib import delayed

from sksrgm._common import Array, check_choice, warn
from sksrgm._data import FailureData
from sksrgm.model_selection._batch import named_estimators, run_all
from sksrgm.models import CovariateModel, GoelOkumoto, GrowthModel

# Each further column doubles the number of fits.
MOST_COVARIATES_RANKED = 8
_MEASURES = ["log_likelihood", "aic", "bic", "akaike_weight", "remaining_failures"]


def rank_covariates(
    data: FailureData,
    columns: Sequence[str],
    estimators: Any = None,
    *,
    n_jobs: int | None = None,
    progress: bool | None = False,
) -> pd.DataFrame:
    """Fit a `CovariateModel` to every subset of `columns`, and rank the fits by AIC.

    Parameters
    ----------
    data : sksrgm.io.FailureData
        A log with ``covariates``. Its own likelihood is the loss.
    columns : list of str
        Names of up to 8 of them.
    estimators : list or dict of curves, optional
        The base curves; `GoelOkumoto` by default.
    n_jobs, progress
        See `compare_models`.

    Returns
    -------
    pandas.DataFrame
        A row per curve and subset, the empty one too. It has ``covariates`` and their ``coef``, and
        the columns of `compare_models` that need no forecast. Converged fits come first.
    """
    curves = named_estimators(GoelOkumoto if estimators is None else estimators)
    for name, curve in curves.items():
        if not isinstance(curve, GrowthModel):
            raise ValueError(f"{name} takes no covariates. Choose curves, such as GoelOkumoto.")
    order = np.lexsort((data.y, data.t))
    X, y = _table(data, columns).iloc[order], data.y[order]
    # What is wrong with a column or with the log is an error, and not a table of failed fits.
    for flaw in CovariateModel(loss=data.loss)._fit_quietly(X, y)[0]:
        warn(flaw)
    time, *names = X.columns
    subsets = [[*s] for size in range(len(names) + 1) for s in combinations(names, size)]
    cases = [(name, subset) for name in curves for subset in subsets]
    tasks = [
        delayed(_assess)(CovariateModel(curves[name], loss=data.loss), X[[time, *subset]], y)
        for name, subset in cases
    ]
    fits = pd.DataFrame(
        run_all(tasks, n_jobs, progress, "fit"),
        columns=["status", *_MEASURES, "coef", "params", "caution", "tier"],
    ).astype(dict.fromkeys(_MEASURES, float))
    support = np.exp((fits["aic"].min() - fits["aic"]) / 2)
    fits["akaike_weight"] = support / support.sum()
    table = pd.DataFrame(cases, columns=["model", "covariates"]).join(fits)
    table = table.sort_values(["tier", "aic"], kind="stable", ignore_index=True)
    table.insert(2, "rank", pd.Series(table.index + 1, dtype="Int64").where(table["tier"] < 2))
    return table.drop(columns="tier")


def _table(data: FailureData, columns: Sequence[str]) -> pd.DataFrame:
    """Return the times, then the chosen covariates under the names that the log gives them."""
    if data.covariates is None:
        raise ValueError(
            f"{data.name or 'The log'} has no covariates. They are the columns of numbers beside "
            "the time and the failures in a file of counts."
        )
    columns = [columns] if isinstance(columns, str) else columns
    if not 0 < len(columns) <= MOST_COVARIATES_RANKED:
        raise ValueError(
            f"Name from 1 to {MOST_COVARIATES_RANKED} covariates, since every subset is fitted; "
            f"got {len(columns)}."
        )
    known, chosen = data.covariates.rename(columns=str), []
    for name in map(str, columns):
        alike = [column for column in known if column.casefold() == name.casefold()]
        chosen.append(alike[0] if len(alike) == 1 else name)
        check_choice("covariate", chosen[-1], list(known))
        if chosen[-1] in chosen[:-1]:
            raise ValueError(f"The covariate {name!r} is named twice. Name it once.")
    table = known[chosen].copy()
    # A name longer than all others is nobody's.
    table.insert(0, "t" + max(chosen, key=len), data.t)
    return table


def _assess(model: CovariateModel, X: pd.DataFrame, y: Array) -> dict[str, Any]:
    try:
        model._fit_quietly(X, y)
    except ValueError as error:
        return {"status": f"failed: {error}", "coef": {}, "params": {}, "caution": "", "tier": 2}
    n_own = len(model.params_) - len(model.coef_)
    return {
        "status": model.status_,
        **{name: getattr(model, f"{name}_") for name in ("log_likelihood", "aic", "bic")},
        "remaining_failures": model.remaining_failures(),
        "coef": dict(zip(X.columns[1:], model.coef_.tolist(), strict=True)),
        "params": dict(list(model.params_.items())[:n_own]),
        "caution": model._contradiction(),
        "tier": 0 if model.converged_ else 1,
    }
