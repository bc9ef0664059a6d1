import numpy as np
import pytest
from sklearn.dummy import DummyRegressor
from sklearn.linear_model import LinearRegression
from sklearn.metrics import make_scorer

from sksrgm import metrics

X, Y = [[0], [1], [2], [3]], [0, 2, 2, 4]


@pytest.mark.parametrize(
    ("metric", "expected"),
    [
        (metrics.sum_squared_error, 0.8),
        (metrics.variance_accounted_for, 90),
        (metrics.mean_magnitude_relative_error, (0.3 + 0.3 + 0.05) / 3),
        (metrics.correlation, np.sqrt(0.9)),
    ],
)
def test_as_scorers_on_a_line_fitted_by_hand(metric, expected):
    # The line is 0.2 + 1.2 x.
    assert make_scorer(metric)(LinearRegression().fit(X, Y), X, Y) == pytest.approx(expected)


@pytest.mark.parametrize("name", metrics.__all__)
def test_weights_count_as_repeats(name):
    metric, predicted = getattr(metrics, name), [1, 1, 3, 5]
    weights = [1, 3, 0, 2]
    assert metric(Y, predicted, sample_weight=weights) == pytest.approx(
        metric(np.repeat(Y, weights), np.repeat(predicted, weights))
    )


def test_undefined_values_are_nan():
    assert np.isnan(metrics.mean_magnitude_relative_error([0, 0], [1, 2]))
    assert np.isnan(metrics.correlation(Y, DummyRegressor().fit(X, Y).predict(X)))
