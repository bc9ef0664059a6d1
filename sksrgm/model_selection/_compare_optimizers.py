"""Running models x optimizers x data sets x runs."""

from __future__ import annotations

from collections import defaultdict
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from joblib import delayed
from sklearn.base import clone

from sksrgm._common import Array, Seed, check_count, draw_seeds
from sksrgm._data import FailureData
from sksrgm.datasets import fetch_dataset
from sksrgm.fitting import as_rows, sharing_verdicts, time_column_of
from sksrgm.model_selection._batch import labelled, named_estimators, run_all
from sksrgm.model_selection._evaluations import evaluations_by_iteration
from sksrgm.model_selection._study import OptimizerStudy
from sksrgm.models import ParametricSRGM, fit_quietly, seconds_of_best_run
from sksrgm.optimizers import OPTIMIZERS, make_optimizer, name_of


def compare_optimizers(
    estimators: Any,
    optimizers: Any,
    datasets: Any,
    *,
    n_runs: int = 30,
    max_evaluations: int | None = None,
    n_jobs: int | None = None,
    random_state: Seed = None,
    progress: bool | None = None,
) -> OptimizerStudy:
    """Fit every model to every data set with every optimizer, many times.

    The runs go through joblib, so ``joblib.parallel_config(backend="dask")`` moves them to a
    cluster. Apart from the seconds, results depend on `random_state` alone.

    Parameters
    ----------
    estimators : list or dict of estimators
        They keep their loss, bounds and search space. A dict gives their names.
    optimizers : list or dict of optimizers, short names or functions, or None
        None is all of `sksrgm.optimizers.OPTIMIZERS`. A function takes ``(func, bounds)``, as
        SciPy's global optimizers do.
    datasets : list or dict
        Each a `FailureData`, a data set's name or, in a dict, a ``(t, y)`` pair.
    n_runs : int, default=30
        Runs per combination. Run i has the same seed in all of them.
    max_evaluations : int, optional
        Give every optimizer exactly this many evaluations, in place of its own limits. An
        iteration costs far more in some algorithms than in others. A function is cut off
        there, but may stop sooner by its own rule.
    n_jobs : int, optional
        joblib workers.
    random_state : int, numpy generator or None, default=None
        Seeds the runs.
    progress : bool or None, default=None
        Show a progress bar; None shows it on a terminal.

    Returns
    -------
    OptimizerStudy

    Examples
    --------
    >>> from sksrgm import GoelOkumoto
    >>> study = compare_optimizers([GoelOkumoto()], ["gwo", "pso"], ["printer_1"], n_runs=3)
    >>> len(study.runs), len(study.summary())
    (6, 2)
    """
    check_count("n_runs", n_runs)
    models = named_estimators(estimators)
    for name, model in models.items():
        if not isinstance(model, ParametricSRGM):
            raise ValueError(f"{name} takes no optimizer. Give curves, MultiStage or ChangePoint.")
    named_optimizers = labelled(
        list(OPTIMIZERS) if optimizers is None else optimizers, _label, "optimizers"
    )
    budgeted = {name: _with_budget(one, max_evaluations) for name, one in named_optimizers.items()}
    named = labelled(datasets, _dataset_label, "datasets")
    series = {name: _as_arrays(data) for name, data in named.items()}
    # The default search comes first: it knows the best loss, and bad data fails before the wait.
    # Its verdicts then judge all runs on that problem.
    default_losses, verdicts = {}, defaultdict[tuple[str, str], dict](dict)
    for data, model in product(series, models):
        fit = _fit(models[model], "default", None, *series[data], verdicts[data, model])
        default_losses[data, model] = fit.loss_
    seeds = draw_seeds(random_state, n_runs)
    cells = list(product(series, models, budgeted, range(n_runs)))
    tasks = [
        delayed(_run)(
            models[model], budgeted[optimizer], seeds[run], *series[data], verdicts[data, model]
        )
        for data, model, optimizer, run in cells
    ]
    rows, histories, evaluations = zip(*run_all(tasks, n_jobs, progress, "run"), strict=True)
    runs = pd.DataFrame(cells, columns=["dataset", "model", "optimizer", "run"]).join(
        pd.DataFrame(rows)
    )
    best_of_runs = runs.groupby(["dataset", "model"])["loss"].transform("min")
    of_default_search = [default_losses[data, model] for data, model, _, _ in cells]
    gaps = runs["loss"] - np.minimum(best_of_runs, of_default_search)
    runs.insert(runs.columns.get_loc("loss") + 1, "gap", gaps)

    def by_cell(per_run: tuple[Array, ...]) -> dict[tuple[str, str, str], Array]:
        firsts = range(0, len(cells), n_runs)
        return {cells[first][:3]: _stacked(per_run[first : first + n_runs]) for first in firsts}

    return OptimizerStudy(runs, by_cell(histories), by_cell(evaluations))


def _label(optimizer: Any) -> str:
    if optimizer in (None, "default"):
        return "default"
    made = make_optimizer(optimizer)
    short_names = {cls: name for name, cls in OPTIMIZERS.items()}
    return short_names.get(type(made), name_of(made))


def _dataset_label(data: Any) -> str:
    if isinstance(data, str):
        return data
    return getattr(data, "name", "") or "data"


def _with_budget(given: Any, max_evaluations: int | None) -> Any:
    optimizer = make_optimizer(given)
    if max_evaluations is None or not hasattr(optimizer, "max_evaluations"):
        return optimizer
    check_count("max_evaluations", max_evaluations)
    other_limits = [name for name in ("max_iter", "n_iter_no_change") if hasattr(optimizer, name)]
    return optimizer.set_params(max_evaluations=max_evaluations, **dict.fromkeys(other_limits))


def _as_arrays(data: Any) -> tuple[Array, Array]:
    data = fetch_dataset(data) if isinstance(data, str) else data
    if isinstance(data, FailureData):
        return data.t, data.y
    if not (isinstance(data, tuple | list) and len(data) == 2):
        raise ValueError(
            "Each data set must be a FailureData, a name or a (t, y) pair. Name a single pair, "
            "as in datasets={'mine': (t, y)}."
        )
    if np.shape(data[1])[1:] == (2,):  # The totals found and fixed.
        return time_column_of(data[0], None), np.asarray(data[1])
    return as_rows(*data)[:2]


def _fit(
    estimator: Any, optimizer: Any, seed: int | None, t: Array, y: Array, verdicts: dict
) -> Any:
    model = clone(estimator).set_params(optimizer=optimizer, random_state=seed, n_runs=1)
    with sharing_verdicts(verdicts):
        fit_quietly(model, t, y)
    return model


def _run(
    estimator: Any, optimizer: Any, seed: int, t: Array, y: Array, verdicts: dict
) -> tuple[dict[str, Any], Array, Array]:
    model = _fit(estimator, optimizer, seed, t, y, verdicts)
    row = {
        "seed": seed,
        "loss": model.loss_,
        "rmse": float(np.sqrt(np.mean((model.predict(t) - y) ** 2))),
        "n_iter": model.n_iter_,
        "n_evaluations": model.n_evaluations_,
        "seconds": seconds_of_best_run(model),
        "status": model.status_,
        "params": model.params_,
    }
    return row, model.history_, evaluations_by_iteration(model)


def _stacked(histories: tuple[Array, ...]) -> Array:
    """Return a row per run; a run that stopped early keeps its last value."""
    longest = max(map(len, histories))
    return np.array([np.pad(h, (0, longest - len(h)), mode="edge") for h in histories])
