import numpy as np
import pytest
from pytest import approx
from support import series

from sksrgm.trend import laplace_factor, running_average


@pytest.mark.parametrize(
    ("name", "expected", "positive_days"),
    [
        ("musa_sys1", -9.23684, None),
        ("tohma_111", -18.3343, None),
        ("apache_2_0_36", -7.1205, [2]),
        ("apache_2_0_39", -8.8976, [2, 3, 4, 5]),
    ],
)
def test_laplace_factor_of_real_data(name, expected, positive_days):
    data = series(name)
    trend = laplace_factor(data.t, data.y, data.kind)
    assert (trend.statistic, trend.verdict) == (approx(expected, abs=5e-5), "growth")
    if positive_days:
        assert trend.time[trend.values > 0].tolist() == positive_days


def test_a_last_failure_closes_the_observation():
    data = series("musa_sys1")
    assert laplace_factor(data.t[:-1], data.y[:-1], "times").statistic == approx(-9.10666, abs=5e-6)


def test_unequal_intervals_by_hand():
    # Middles 0.5 and 2.5 have chances 1/4 and 3/4: mean 2, variance 3/4. Seen: 8 and 4 failures.
    trend = laplace_factor([1, 4], [8, 12])
    assert trend.statistic == approx((8 * 0.5 + 4 * 2.5 - 12 * 2) / np.sqrt(12 * 0.75))
    assert trend.p_value == approx(0.000858, abs=1e-6)


@pytest.mark.parametrize("test", [laplace_factor, running_average])
@pytest.mark.parametrize(("power", "verdict"), [(0.5, "growth"), (1, "no trend"), (2, "decay")])
def test_verdicts(test, power, verdict):
    t = np.array([1.0, 2, 5, 6, 10, 16])
    assert test(t, 20 * t**power).verdict == verdict
    numbers = np.arange(1.0, 101)
    assert test(numbers ** (1 / power), numbers, "times").verdict == verdict


def test_running_mean_time_between_failures():
    assert running_average([2, 6, 15], [1, 2, 3], "times").values == approx([2, 3, 5])
