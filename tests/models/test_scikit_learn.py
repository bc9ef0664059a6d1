"""The estimators inside scikit-learn."""

import pickle
import warnings
from collections import Counter

import numpy as np
import pandas as pd
import pytest
import skops.io
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import dual_annealing
from sklearn.base import clone
from sklearn.compose import ColumnTransformer
from sklearn.ensemble import BaggingRegressor, VotingRegressor
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import make_scorer
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit, cross_val_score
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.utils import estimator_checks
from support import ESTIMATORS, TRUTHS

from sksrgm import (
    AutoSRGM,
    ChangePoint,
    DelayedSShaped,
    GoelOkumoto,
    MultiStage,
    PowerLaw,
)
from sksrgm.datasets import load_dataset
from sksrgm.metrics import sum_squared_error
from sksrgm.models import INTERFAILURE_MODELS
from sksrgm.models.staged import _covariates
from sksrgm.optimizers import GreyWolf

RMSE = "neg_root_mean_squared_error"
DAYS = np.arange(1.0, 41)[:, None]
S_CURVE = 200 * (1 - (1 + 0.15 * DAYS[:, 0]) * np.exp(-0.15 * DAYS[:, 0]))


def with_a_small_search(cls):
    """Fix a curve's parameters beyond its first two, since the checks fit noise many times."""
    further = list(TRUTHS.get(cls.__name__, {}).items())[2:]
    return cls(time_column=0, fixed=dict(further)) if further else cls(time_column=0)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize(
    "estimator",
    [*map(with_a_small_search, ESTIMATORS), GoelOkumoto(GreyWolf(8, 10), time_column=0)],
    ids=repr,
)
def test_common_checks(estimator, monkeypatch):
    # The checks shift a shared y in place, so it would double with each estimator in this process.
    monkeypatch.setattr(estimator_checks, "REGRESSION_DATASET", None)
    # Their tables have up to nine columns of noise. Those beyond the limit get the coefficient 0.
    monkeypatch.setattr(_covariates, "MOST_COVARIATES", 1)
    results = estimator_checks.check_estimator(estimator, on_fail=None, on_skip=None)
    failed = {r["check_name"]: r["exception"] for r in results if r["status"] == "failed"}
    assert list(failed) == ["check_fit1d"], failed
    assert Counter(r["status"] for r in results)["passed"] >= 58


def test_pipeline_picks_and_rescales_the_time_column():
    frame = pd.DataFrame({"tester": "a", "hours": 24 * DAYS[:, 0]})
    to_days = ColumnTransformer([("days", FunctionTransformer(lambda h: h / 24), ["hours"])])
    pipeline = make_pipeline(to_days, DelayedSShaped()).fit(frame, S_CURVE)
    assert pipeline[-1].params_ == pytest.approx({"a": 200, "b": 0.15})
    by_name = DelayedSShaped(time_column="hours").fit(frame, S_CURVE)
    assert_allclose(by_name.predict(frame), S_CURVE, rtol=1e-6)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_grid_search_across_models_and_optimizers():
    grid = [
        {"model": [GoelOkumoto(), PowerLaw()], "model__optimizer": [None, "pso"]},
        {"model": [DelayedSShaped(GreyWolf())], "model__optimizer__population_size": [10, 20]},
    ]
    search = GridSearchCV(
        Pipeline([("model", GoelOkumoto())]), grid, cv=TimeSeriesSplit(3), scoring=RMSE
    ).fit(DAYS, S_CURVE)
    assert np.isfinite(search.cv_results_["mean_test_score"]).sum() == 6
    best, size = (
        search.best_estimator_[-1],
        search.best_params_["model__optimizer__population_size"],
    )
    assert isinstance(best, DelayedSShaped)
    assert best.n_evaluations_ == size * 101


@pytest.mark.parametrize("scoring", [RMSE, make_scorer(sum_squared_error, greater_is_better=False)])
def test_the_true_curve_forecasts_without_error(scoring):
    scores = cross_val_score(DelayedSShaped(), DAYS, S_CURVE, cv=TimeSeriesSplit(), scoring=scoring)
    assert_allclose(scores, 0, atol=1e-3)


def test_bagging_and_voting():
    bag = BaggingRegressor(DelayedSShaped(), n_estimators=5, random_state=0).fit(DAYS, S_CURVE)
    assert_allclose(bag.predict(DAYS), S_CURVE, rtol=1e-6)
    vote = VotingRegressor([("s", DelayedSShaped()), ("p", PowerLaw())]).fit(DAYS, S_CURVE)
    power = PowerLaw().fit(DAYS, S_CURVE).predict(DAYS)
    assert_allclose(vote.predict(DAYS), (S_CURVE + power) / 2, rtol=1e-6)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize("cls", ESTIMATORS)
def test_clone_and_pickle(cls, printer):
    data = load_dataset("musa_sys3") if cls in INTERFAILURE_MODELS else printer
    model, later = cls().fit(data.t, data.y), 2 * data.t[-1]
    assert not hasattr(clone(model), "converged_")
    copy = pickle.loads(pickle.dumps(model))
    assert_array_equal(copy.predict(data.t), model.predict(data.t))
    assert_array_equal(copy.forecast(later), model.forecast(later))
    assert copy.forecast(later).notna().all(axis=None)


def test_fit_leaves_the_given_optimizer_alone(printer):
    optimizer = GreyWolf()
    model = GoelOkumoto(optimizer, random_state=0).fit(printer.t, printer.y)
    assert model.optimizer is optimizer
    assert model.optimizer_ is not optimizer


@pytest.mark.filterwarnings("ignore::UserWarning", "ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize(
    "model", [GoelOkumoto("gwo", n_runs=2), PowerLaw(), MultiStage(), ChangePoint(), AutoSRGM()]
)
def test_skops_round_trip(model, printer):
    table = pd.DataFrame({"day": printer.t})
    stored = skops.io.dumps(model.fit(table, printer.y))
    needed = skops.io.get_untrusted_types(data=stored)
    assert not [name for name in needed if "._" in name]
    copy = skops.io.loads(stored, trusted=needed)
    assert_array_equal(copy.predict(table), model.predict(table))
    assert_array_equal(copy.forecast(40), model.forecast(40))


def test_an_optimizer_given_by_name_has_settings():
    grid = {"optimizer": ["gwo", "PSO"], "optimizer__population_size": [11]}
    search = GridSearchCV(DelayedSShaped(), grid, cv=TimeSeriesSplit(2), scoring=RMSE)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        assert search.fit(DAYS, S_CURVE).best_estimator_.n_evaluations_ == 11 * 101
    nested = ChangePoint(GoelOkumoto("gwo")).set_params(estimator__optimizer__max_iter=7)
    assert (type(nested.estimator.optimizer), nested.estimator.optimizer.max_iter) == (GreyWolf, 7)


@pytest.mark.parametrize(
    ("model", "setting", "cure"),
    [
        (GoelOkumoto(), "optimizer__population_size", "optimizer='gwo'"),
        (MultiStage(), "optimizer__population_size", "optimizer='gwo'"),
        (GoelOkumoto(dual_annealing), "optimizer__maxiter", r"partial\(function, maxiter="),
        (ChangePoint(), "estimator__n_runs", r"estimator=GoelOkumoto\(\)"),
    ],
)
def test_a_setting_of_something_that_has_none(model, setting, cure):
    with pytest.raises(ValueError, match=cure):
        model.set_params(**{setting: 10})
