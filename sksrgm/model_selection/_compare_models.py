"""Ranking growth models on one failure log."""

from __future__ import annotations

import warnings
from itertools import pairwise
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
from joblib import delayed
from numpy.typing import ArrayLike
from sklearn.base import clone

from sksrgm._common import Array, check_count, check_range
from sksrgm.fitting import Sample, as_rows, check_loss
from sksrgm.model_selection._batch import named_estimators, run_all
from sksrgm.model_selection._ranking import Outcome, akaike_weights, cv_ranks, ranked
from sksrgm.models import (
    INTERFAILURE_MODELS,
    BaseSRGM,
    all_curves,
    contradiction_of,
    fit_copy,
    fit_together,
    kind_of,
)

Split = tuple[Array, Array]

_FOLDS = 4
_FEWEST_TRAINING_TIMES = 5
# Named one by one, so that a new curve changes neither the default table nor the report.
_DEFAULT_CURVES = {
    "DelayedSShaped", "Frechet", "Gamma", "GoelOkumoto", "InflectionSShaped", "LogLogistic",
    "LogNormal", "MusaOkumoto", "Pareto", "PhamNordmannZhang", "PowerLaw", "Rayleigh",
    "TruncatedGumbelMax", "TruncatedGumbelMin", "TruncatedNormal", "Weibull", "YamadaImperfect",
}  # fmt: skip
_MEASURES = [
    "cv_rmse", "holdout_rmse", "rmse", "vaf", "mmre", "log_likelihood", "aic", "bic",
    "akaike_weight", "remaining_failures",
]  # fmt: skip
_CRITERIA = [
    "sse", "mse", "sae", "r2", "adjusted_r2", "prr", "pp", "bias", "variation", "theil",
    "poisson_aic", "holdout_sse",
]  # fmt: skip


def compare_models(
    t: ArrayLike,
    y: ArrayLike,
    estimators: Any = None,
    *,
    loss: str | None = None,
    cv: Any = None,
    n_jobs: int | None = None,
    holdout: float = 0.2,
    progress: bool | None = False,
    criteria: bool = False,
) -> pd.DataFrame:
    """Fit several models and rank them by how well they forecast.

    Parameters
    ----------
    t, y : array-like of shape (n,)
        Times and cumulative failures, in any order.
    estimators : list or dict of estimators, optional
        Any regressors; a dict gives their names. By default 17 of the library's curves, and with
        ``loss="poisson_times"`` its three models of the gaps between failures too. For every
        curve, give ``all_curves()``.
    loss : str, optional
        Set on each of this library's estimators that has a choice of loss. By default they keep
        their own, which is ``"squared_error"`` unless it was changed.
    cv : int, splitter or iterable of splits, optional
        By default 4 folds forward in time, over the second half of the rows before the holdout.
        A number changes the 4. A splitter is applied to all rows, in the order given, so its
        folds may overlap the holdout.
    n_jobs : int, optional
        joblib workers.
    holdout : float, default=0.2
        Share of the rows, the latest, behind ``holdout_rmse``. Neither the fit that predicts
        them nor the default ranking sees them. 0 lets the ranking use all rows.
    progress : bool or None, default=False
        Show a progress bar; None shows it on a terminal.
    criteria : bool, default=False
        Add the columns of `sksrgm.metrics.fit_criteria`; ``holdout_sse``, the papers' PSSE; and
        ``cv_rank``, the rank by ``cv_rmse`` alone, whether or not the fit converged. The order
        of the rows stays the same.

    Returns
    -------
    pandas.DataFrame
        A row per model, best first, with the columns ``model``, ``rank``, ``status``,
        ``cv_rmse`` (the mean over folds) and ``holdout_rmse``; and, from a fit to all rows,
        ``rmse``, ``vaf``, ``mmre``, ``log_likelihood``, ``aic``, ``bic``, ``akaike_weight``
        (these four need a Poisson loss), ``remaining_failures`` and ``params``. Converged fits
        come first, each group in the order of ``cv_rmse``, so a fit with no finite optimum may
        forecast best and not be first. A model that fails comes last, with no rank and the reason
        in ``status``. ``caution`` says how the data contradicts a fit, where it does: do not plan
        with that one.

    Examples
    --------
    >>> from sksrgm import GoelOkumoto, PowerLaw
    >>> t, y = range(1, 11), [39, 63, 78, 86, 92, 95, 97, 98, 99, 99]
    >>> compare_models(t, y, [PowerLaw(), GoelOkumoto()])["model"].tolist()
    ['GoelOkumoto', 'PowerLaw']
    """
    t, y, _ = as_rows(t, y)
    check_range("holdout", holdout, 0, 0.5)
    is_likelihood = loss is not None and check_loss(loss)
    for flaw in Sample.of(t, y).check(1, strict=is_likelihood):
        warnings.warn(flaw, UserWarning, stacklevel=2)
    named = named_estimators(_default_models(loss) if estimators is None else estimators)
    if loss is not None and estimators is not None:
        named = {
            name: clone(estimator).set_params(loss=loss)
            if isinstance(estimator, BaseSRGM) and "loss" in estimator.get_params(deep=False)
            else estimator
            for name, estimator in named.items()
        }
    folds, held_out = _splits(t, y, cv, holdout)
    tasks = [
        delayed(_assess)(estimator, t, y, folds, held_out, criteria) for estimator in named.values()
    ]
    measures = [*_MEASURES, *_CRITERIA] if criteria else _MEASURES
    columns = ["status", *measures, "params", "caution", "outcome"]
    table = pd.DataFrame(run_all(tasks, n_jobs, progress, "model"), columns=columns)
    table = table.astype(dict.fromkeys(measures, float))
    table.insert(0, "model", list(named))
    # Likelihoods of counts and of times are not comparable.
    kinds = [kind_of(estimator) for estimator in named.values()]
    aic = table["aic"].where(table["outcome"] != Outcome.FAILED)
    table["akaike_weight"] = aic.groupby(kinds).transform(akaike_weights)
    table = ranked(table, by="cv_rmse")
    if criteria:
        table.insert(table.columns.get_loc("cv_rmse"), "cv_rank", cv_ranks(table))
    return table


def _default_models(loss: str | None) -> list[BaseSRGM]:
    models: list[Any] = [curve for curve in all_curves() if curve.__name__ in _DEFAULT_CURVES]
    if loss == "poisson_times":
        models += INTERFAILURE_MODELS
    return [model() if loss is None else model(loss=loss) for model in models]


def _splits(t: Array, y: Array, cv: Any, holdout: float) -> tuple[list[Split], list[Split]]:
    """Return the folds, and the holdout if there is one. Tied times stay on one side."""
    times, place = np.unique(t, return_inverse=True)

    def split(first: int, last: int) -> Split:
        return np.flatnonzero(place < first), np.flatnonzero((first <= place) & (place < last))

    shown = len(times) - int(holdout * len(times))
    held_out = [split(shown, len(times))] if shown < len(times) else []
    if not (cv is None or isinstance(cv, Integral)):
        from sklearn.model_selection import check_cv  # Slow to load, and seldom needed.

        return list(check_cv(cv).split(t[:, None], y)), held_out
    count: Any = _FOLDS if cv is None else cv
    check_count("cv", count)
    first_failure = place[y > 0].min()
    # The first fold trains on half of the times, and on more if those tell too little.
    first_cut = max(shown // 2, _FEWEST_TRAINING_TIMES, first_failure + 2)
    first_cut = min(first_cut, shown - 1)
    cuts = np.unique(np.linspace(first_cut, shown, count + 1).round().astype(int))
    return [split(first, last) for first, last in pairwise(cuts)], held_out


def _finite(predicted: Array) -> Array:
    if not np.isfinite(predicted).all():
        raise ValueError("its predictions hold NaN or inf.")
    return predicted


def _predicted(model: Any, t: Array) -> Array:
    return _finite(np.reshape(model.predict(t[:, None]), t.shape))


def _rmse(y: Array, predicted: Array) -> float:
    # scikit-learn's takes longer to check its input than a simple curve takes to fit.
    return float(np.sqrt(np.mean((y - predicted) ** 2)))


def _fit_measures(y: Array, fitted: Array) -> dict[str, float]:
    """Return what `metrics` would, without checking the rows again for every model."""
    errors, spread = y - fitted, y.var()
    if spread:
        unexplained = errors.var() / spread
    elif errors.var() > 0:
        unexplained = 1.0
    else:
        unexplained = 0.0
    relative = np.mean(abs(errors[y > 0]) / y[y > 0])
    return {"rmse": _rmse(y, fitted), "vaf": 100 * (1 - unexplained), "mmre": relative}


def _test_rmses(estimator: Any, t: Array, y: Array, splits: list[Split]) -> list[float]:
    """Return each split's error, from a fit to its training rows alone."""
    logs = [(t[train], y[train]) for train, _ in splits]
    processes, errors = fit_together(estimator, logs), []
    for i, (_, test) in enumerate(splits):
        if processes is None:
            predicted = _predicted(fit_copy(estimator, *logs[i]), t[test])
        else:
            with np.errstate(all="ignore"):
                predicted = _finite(processes[i].mean(t[test]))
        errors.append(_rmse(y[test], predicted))
    return errors


def _mean(errors: list[float]) -> float:
    return float(np.mean(errors)) if errors else np.nan


def _assess(
    estimator: Any, t: Array, y: Array, folds: list[Split], held_out: list[Split], criteria: bool
) -> dict[str, Any]:
    """Return one model's row of the table."""
    row: dict[str, Any] = {"params": {}, "caution": ""}
    failure = "failed"
    try:
        model = fit_copy(estimator, t, y)
        fitted = _predicted(model, t)
        row |= {"params": getattr(model, "params_", {}), **_fit_measures(y, fitted)}
        for name in ("log_likelihood", "aic", "bic"):
            row[name] = getattr(model, f"{name}_", np.nan)
        if isinstance(model, BaseSRGM):
            row["remaining_failures"] = model.remaining_failures()
            row["caution"] = contradiction_of(model)
        if criteria:
            from sksrgm.metrics import fit_criteria  # Slow to load.

            row |= fit_criteria(model, t, y).to_dict()
        failure = "failed in cross-validation"
        with np.errstate(over="ignore"):
            errors = _test_rmses(estimator, t, y, folds + held_out)
            row["cv_rmse"] = _mean(errors[: len(folds)])
            row["holdout_rmse"] = _mean(errors[len(folds) :])
            n_held_out = sum(len(test) for _, test in held_out)
            row["holdout_sse"] = n_held_out * np.square(row["holdout_rmse"])
    except Exception as error:  # One model's failure, whatever it is, must not lose the others.
        return row | {"status": f"{failure}: {error}", "outcome": Outcome.FAILED}
    outcome = Outcome.CONVERGED if getattr(model, "converged_", True) else Outcome.NOT_CONVERGED
    return row | {"status": getattr(model, "status_", "ok"), "outcome": outcome}
