"""The estimators inside scikit-learn. CI runs this file on the oldest supported release too."""

import pickle
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.compose import ColumnTransformer
from sklearn.ensemble import BaggingRegressor, VotingRegressor
from sklearn.metrics import make_scorer
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit, cross_val_score
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.utils.estimator_checks import check_estimator

from sksrgm import (
    AutoSRGM,
    ChangePoint,
    DelayedSShaped,
    GoelOkumoto,
    MultiStage,
    PowerLaw,
    all_curves,
)
from sksrgm.metrics import sum_squared_error
from sksrgm.optimizers import GreyWolf

ESTIMATORS = [*all_curves(), MultiStage, ChangePoint, AutoSRGM]
RMSE = "neg_root_mean_squared_error"
DAYS = np.arange(1.0, 41)[:, None]
S_CURVE = 200 * (1 - (1 + 0.15 * DAYS[:, 0]) * np.exp(-0.15 * DAYS[:, 0]))


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize(
    "estimator",
    [*(cls(time_column=0) for cls in ESTIMATORS), GoelOkumoto(GreyWolf(8, 10), time_column=0)],
    ids=repr,
)
def test_common_checks(estimator):
    results = check_estimator(estimator, on_fail=None, on_skip=None)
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
    model = cls().fit(printer.t, printer.y)
    assert not hasattr(clone(model), "converged_")
    copy = pickle.loads(pickle.dumps(model))
    assert_array_equal(copy.predict(DAYS), model.predict(DAYS))
    assert_array_equal(copy.forecast(40), model.forecast(40))


def test_fit_leaves_the_given_optimizer_alone(printer):
    optimizer = GreyWolf()
    model = GoelOkumoto(optimizer, random_state=0).fit(printer.t, printer.y)
    assert model.optimizer is optimizer
    assert model.optimizer_ is not optimizer
