import numpy as np
import pytest
from pytest import approx
from sklearn.linear_model import LinearRegression

from sksrgm import GoelOkumoto, PowerLaw
from sksrgm.model_selection import backtest

T = np.arange(1.0, 24)


def test_cuts_and_horizons_follow_the_protocol():
    forecasts = backtest(LinearRegression(), T, 2 * T).forecasts
    assert forecasts["origin"].tolist() == [9, 9, 11, 11, 13, 13, 16, 16, 18, 18]
    assert forecasts["time"].tolist() == [13, 23, 15, 23, 17, 23, 20, 23, 22, 23]
    assert forecasts["actual"].tolist() == (2 * (forecasts["time"] - forecasts["origin"])).tolist()


def test_scores_by_hand():
    # A Poisson count of mean 10 has the quantiles 5, 10 and 15. Here 31 came.
    y = [*range(2, 11, 2), 41, 41, 41, 41, 41]
    result = backtest(LinearRegression(), T[:10], y, cuts=[0.5], horizons=[1])
    assert result.error == approx(np.log(32 / 11))
    assert result.coverage == 0
    assert result.interval_score == approx(np.log(16 / 6) + 20 * np.log(32 / 16))


def test_rows_after_the_cut_are_not_seen():
    y = 100 * -np.expm1(-T / 10)
    plain, jumped = (backtest(GoelOkumoto(), T, y + jump * (T > 18)).forecasts for jump in (0, 500))
    columns = ["expected", "lower", "median", "upper"]
    assert plain[columns].equals(jumped[columns])


def test_failure_times_are_cut_by_elapsed_time():
    t = [1, 2, 3, 4, 5, 6, 70, 100]
    model = PowerLaw(loss="poisson_times", fixed={"b": 1})
    row = backtest(model, t, np.arange(1, 9), cuts=[0.5], horizons=[0.25]).forecasts.iloc[0]
    assert row[["origin", "time", "actual", "expected"]].tolist() == approx([50, 75, 1, 3])


def test_cuts_with_too_little_data_are_skipped():
    assert backtest(LinearRegression(), T, T // 3).forecasts["origin"].min() == 16
    with pytest.raises(ValueError, match="too short to backtest"):
        backtest(LinearRegression(), T, T // 10)
