"""AutoSRGM. Its scores on the whole corpora are in benchmarks/forecast_table.py."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx
from sklearn.exceptions import ConvergenceWarning
from support import BUNDLED, fit_quietly, known, series

from sksrgm import AutoSRGM, DelayedSShaped, GoelOkumoto, Weibull
from sksrgm.model_selection import backtest

T = np.arange(1.0, 51)
BOUNDS = ["lower", "median", "upper"]


def test_it_finds_a_clean_exponential():
    model = AutoSRGM().fit(T, 5000 * -np.expm1(-0.05 * T))
    assert model.members_.loc[0, ["member", "drifting"]].tolist() == ["GoelOkumoto", False]
    assert model.members_["weight"].sum() == approx(1)
    assert model.remaining_failures() == approx(5000 * np.exp(-2.5), rel=0.05)
    assert model.intensity() == approx(250 * np.exp(-2.5), rel=0.05)
    assert model.time_to_intensity(5) == approx(20 * np.log(50) - 50, rel=0.05)
    assert_allclose(model.predict([25, 70]), 5000 * -np.expm1([-1.25, -3.5]), rtol=0.01)
    remaining = model.summary().loc["remaining_failures"]
    assert remaining["lower"] < 5000 * np.exp(-2.5) < remaining["upper"] < 1000


@pytest.mark.parametrize("power", [1, 1.5])
def test_it_says_when_there_is_no_growth(power):
    with pytest.warns(ConvergenceWarning, match="no reliability growth"):
        model = AutoSRGM().fit(T, 4 * T**power)
    assert (model.status_, model.converged_) == ("no growth", False)
    assert model.remaining_failures() == model.time_to_intensity(1) == np.inf
    assert model.summary().loc["remaining_failures", "upper"] == np.inf
    forecast = model.forecast(60).iloc[0]
    assert forecast["lower"] <= 4 * (60**power - 50**power) <= forecast["upper"]


def test_it_says_when_it_cannot_bound_what_remains():
    with pytest.warns(ConvergenceWarning, match="cannot bound"):
        model = AutoSRGM().fit(T, 1e4 * -np.expm1(-0.01 * T))
    assert model.remaining_failures() == np.inf
    assert model.time_to_intensity(50) == approx(100 * np.log(2) - 50, rel=0.3)


@pytest.mark.parametrize("name", ["printer_1", "musa_sys1", "musa_ss1b_daily", "tomcat5_tester"])
def test_forecasts_are_ordered_repeatable_and_free_of_the_time_unit(name):
    data = series(name)
    horizons = data.t[-1] * np.geomspace(1, 2000, 60)

    def forecast(factor):
        model = fit_quietly(AutoSRGM(loss=data.loss), factor * data.t, data.y)
        return model.forecast(factor * horizons)[BOUNDS].to_numpy()

    bounds = forecast(1)
    assert (bounds[0] == 0).all()
    assert (bounds[1:] >= bounds[:-1]).all()
    assert (bounds[:, 1:] >= bounds[:, :-1]).all()
    assert_array_equal(forecast(1), bounds)
    for factor in (1e-6, 86400):
        assert_allclose(forecast(factor), bounds, rtol=1e-6)


@pytest.mark.parametrize(("curve", "b"), [(GoelOkumoto, 0.05), (DelayedSShaped, 0.1)])
def test_it_loses_little_to_the_true_model(curve, b):
    logs = [known(curve, a=200, b=b).sample(T, random_state=seed) for seed in range(8)]
    auto, true = (
        np.mean([backtest(model, log.t, log.y).error for log in logs])
        for model in (AutoSRGM(), curve(loss="poisson_counts"))
    )
    assert auto < 1.5 * true


def test_intervals_hold_on_the_bundled_counts():
    logs = [series(name) for name in sorted(BUNDLED - {"tomcat5_tester"})]
    forecasts = pd.concat(
        backtest(AutoSRGM(), np.arange(1, len(log.y) + 1), log.y).forecasts
        for log in logs
        if log.kind == "counts"
    )
    assert 0.86 <= forecasts["covered"].mean() <= 0.97
    assert forecasts["error"].mean() <= 0.64


def test_own_members():
    model = AutoSRGM([Weibull()]).fit(T, 3000 * -np.expm1(-((T / 30) ** 3)))
    assert model.members_["member"][0] == "Weibull"
    assert model.remaining_failures() == approx(3000 * np.exp(-((50 / 30) ** 3)), rel=0.2)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"loss": "squared_error"}, "poisson_counts, poisson_times"),
        ({"estimators": []}, "list of growth curves"),
        ({"estimators": [GoelOkumoto(fixed={"a": 5})]}, "Leave a free"),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(ValueError, match=message):
        AutoSRGM(**settings).fit(T, T)
