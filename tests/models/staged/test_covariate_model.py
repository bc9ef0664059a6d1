"""A curve on a clock that follows covariates."""

import pickle

import numpy as np
import pandas as pd
import pytest
import skops.io
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx
from scipy import stats
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from support import outside_file

from sksrgm import ChangePoint, CovariateModel, DelayedSShaped, GoelOkumoto, LogNormal, PowerLaw
from sksrgm.datasets import load_dataset
from sksrgm.metrics import forecast_score
from sksrgm.plotting import FitDisplay

RNG = np.random.default_rng(0)
WEEKS = pd.DataFrame({"week": np.arange(1.0, 41), "hours": RNG.uniform(0, 8, 40)})
WEEKS["new"] = RNG.integers(2, size=40)
TRUTH = {"a": 400, "b": 0.04, "coef_hours": 0.2, "coef_new": -0.5}
CLOCK = np.exp(0.2 * WEEKS["hours"] - 0.5 * WEEKS["new"]).cumsum().to_numpy()
MEAN = 400 * stats.gamma(2).cdf(0.04 * CLOCK)
FOUND = RNG.poisson(np.diff(MEAN, prepend=0)).cumsum()
X, Y, PLAN = WEEKS[:30], FOUND[:30], WEEKS[30:]


@pytest.mark.parametrize(
    ("sheet", "log_likelihoods", "coef"),
    [
        ("DS1", [-41.4682, -31.2135, -28.4042], [0.2177, 0.0313, 0.1770]),
        ("DS2", [-29.3780, -23.2909, -23.0067], [-0.0364, 0.0467, 0.1373]),
    ],
)
def test_the_geometric_model_of_c_sfrat(sheet, log_likelihoods, coef):
    table = pd.read_excel(outside_file("../files/covariate_data.xlsx"), sheet)
    fits = [CovariateModel().fit(table[["T", *c]], table["FC"].cumsum()) for c in ("", "F", "EFC")]
    assert [fit.log_likelihood_ for fit in fits] == approx(log_likelihoods, abs=1e-4)
    assert fits[-1].coef_ == approx(coef, abs=1e-4)


@pytest.mark.parametrize("loss", ["poisson_counts", "squared_error"])
def test_the_truth_is_found_and_carried_on_through_a_plan(loss):
    model = CovariateModel(DelayedSShaped(), loss=loss).fit(X, MEAN[:30])
    assert model.params_ == approx(TRUTH, rel=1e-4)
    assert_allclose(model.predict(WEEKS[::-1]), MEAN[::-1], rtol=1e-5)
    forecast = model.forecast(PLAN)
    assert_allclose(forecast["expected"], MEAN[30:] - MEAN[29], rtol=1e-4)
    assert_allclose(forecast["median"], forecast["expected"], rtol=0.1, atol=1)
    # Without a plan, the last row goes on.
    held = X[-1:].assign(week=35.0)
    assert model.forecast(35).equals(model.forecast(held))


@pytest.mark.parametrize("curve", [DelayedSShaped(), LogNormal(), PowerLaw()], ids=repr)
def test_units_and_zeros_do_not_matter(curve):
    scale, shift = [1e6, 1e-8, -1e5], [0, 1e-6, 0]
    model = CovariateModel(curve).fit(X, Y)
    other = CovariateModel(curve).fit((X * scale + shift).to_numpy(), Y)
    assert other.log_likelihood_ == approx(model.log_likelihood_, abs=1e-6)
    assert other.coef_ * scale[1:] == approx(model.coef_, rel=1e-4)
    forecasts = model.forecast(PLAN), other.forecast((PLAN * scale + shift).to_numpy())
    assert_allclose(*(forecast.drop(columns="time") for forecast in forecasts), rtol=0.03, atol=1)


@pytest.mark.parametrize("name", ["printer_2", "musa_sys1"])
def test_an_indicator_column_is_a_change_point(name):
    data = load_dataset(name)
    change = data.t[len(data.t) // 3]
    staged = ChangePoint(loss=data.loss, change_points=[change]).fit(data.t, data.y)
    model = CovariateModel(loss=data.loss).fit(np.c_[data.t, data.t > change], data.y)
    assert model.log_likelihood_ == approx(staged.log_likelihood_)
    assert np.exp(model.coef_) == approx(staged.speeds_, rel=1e-4)
    assert model.time_to_intensity(1e-5) == approx(staged.time_to_intensity(1e-5), rel=1e-4)


def test_the_intervals_of_a_ratio_of_rates():
    # At a constant rate, the share of the failures that the marked rows have is binomial.
    marked, counts = np.arange(10) % 2, np.array([3, 9, 5, 14, 4, 8, 6, 12, 2, 7])
    model = CovariateModel(PowerLaw(fixed={"b": 1})).fit(np.c_[1:11, marked], counts.cumsum())
    row = model.summary(0.9).loc["coef_x1"]
    assert [row["estimate"], row["std_error"]] == approx(
        [np.log(50 / 20), np.sqrt(1 / 50 + 1 / 20)], rel=1e-4
    )
    fits = stats.binom.logpmf(50, 70, stats.logistic.cdf(row[["estimate", "lower", "upper"]]))
    assert 2 * (fits[0] - fits[1:]) == approx([stats.chi2(1).ppf(0.9)] * 2, abs=1e-3)


@pytest.mark.parametrize(
    "settings", [{"optimizer": "de"}, {"optimizer": "pso", "search_space": "raw", "polish": True}]
)
def test_other_optimizers(settings):
    model = CovariateModel(DelayedSShaped(), random_state=0, **settings).fit(X, MEAN[:30])
    assert model.params_ == approx(TRUTH, rel=0.01)


def test_bounds_are_in_natural_units():
    with pytest.warns(ConvergenceWarning, match="bound that was set for b and coef_new"):
        bounds = {"b": (0.05, 1), "coef_new": (0, None)}
        model = CovariateModel(DelayedSShaped(), bounds=bounds).fit(X, MEAN[:30])
    assert [model.params_["b"], model.coef_[1]] == approx([0.05, 0])


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_grid_search_finds_the_true_curve():
    grid, cv = {"estimator": [GoelOkumoto(), DelayedSShaped()]}, TimeSeriesSplit(2, test_size=10)
    model = CovariateModel(time_column="week")
    search = GridSearchCV(model, grid, cv=cv, scoring=forecast_score, error_score="raise")
    search.fit(WEEKS[["hours", "week", "new"]], FOUND)
    assert isinstance(search.best_params_["estimator"], DelayedSShaped)


def test_storage_and_picture():
    model = CovariateModel(DelayedSShaped()).fit(X, Y)
    stored = skops.io.dumps(model)
    needed = skops.io.get_untrusted_types(data=stored)
    assert not [name for name in needed if "._" in name]
    for copy in (skops.io.loads(stored, trusted=needed), pickle.loads(pickle.dumps(model))):
        assert_array_equal(copy.forecast(PLAN), model.forecast(PLAN))
    assert_allclose(FitDisplay.from_estimator(model, X["week"], Y).predicted, model.predict(X))


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (3, "'other' is constant.*Leave it out"),
        (2 * X["hours"] + 1, "'other' is collinear with 'hours', so"),
        (X["hours"] - X["new"], "'other' is collinear with 'hours' and 'new'"),
        (X["hours"].where(X["week"] != 7), "'other' is missing.*t = 7. Fill"),
        (X["new"].astype("Int64").where(X["week"] != 7), "'other' is missing.*t = 7"),
        ("Ann", "'other' must hold real numbers.*categories"),
        (pd.date_range("2024-01-01", periods=30), "'other' must hold real numbers"),
        (2024 + X["week"] // 20, "'other' varies too little.*Subtract"),
    ],
)
def test_bad_covariates(column, message):
    with pytest.raises(ValueError, match=message):
        CovariateModel().fit(X.assign(other=column), Y)


def test_too_many_covariates():
    with pytest.raises(ValueError, match=r"Too many covariates: 2, but 4 sample.*at most 1"):
        CovariateModel().fit(X[:4], Y[:4])
    with pytest.raises(ValueError, match=r"Too many covariates: 5000.*more than 15"):
        CovariateModel().fit(np.c_[X["week"], np.random.default_rng(0).random((30, 5000))], Y)


def test_a_shuffled_table_gets_the_message_as_a_warning():
    rows = np.random.default_rng(0).permutation(30)
    with pytest.warns(UserWarning, match="'other' is constant.*coefficient 0"):
        model = CovariateModel(DelayedSShaped()).fit(X.assign(other=3).iloc[rows], MEAN[rows])
    assert model.coef_ == approx([0.2, -0.5, 0], rel=1e-4)


def test_bad_plans():
    model = CovariateModel(DelayedSShaped()).fit(X, Y)
    with pytest.raises(ValueError, match=r"'hours' is missing.*t = 31"):
        model.forecast(PLAN.assign(hours=np.nan))
    with pytest.raises(ValueError, match="now missing:\n- new"):
        model.forecast(PLAN[["week", "hours"]])
    with pytest.warns(UserWarning, match="t = 1 differ from those that were fitted"):
        model.predict(X.assign(hours=9))


def test_a_coefficient_that_runs_off_says_so():
    holiday = X["week"].isin([10, 11])
    counts = np.diff(Y, prepend=0) * ~holiday
    with pytest.warns(ConvergenceWarning, match="no finite optimum.*coef_holiday runs off"):
        CovariateModel(DelayedSShaped()).fit(X.assign(holiday=holiday), counts.cumsum())
