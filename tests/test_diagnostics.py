import numpy as np
import pytest
from pytest import approx
from scipy import stats
from support import known

from sksrgm import AutoSRGM, DelayedSShaped, GoelOkumoto, PowerLaw
from sksrgm.diagnostics import dispersion, goodness_of_fit, prequential

T = np.arange(1.0, 31)
TRUTH = known(DelayedSShaped, end=30, a=300, b=0.2)


@pytest.mark.parametrize("kind", ["counts", "times"])
def test_goodness_of_fit_rejects_the_wrong_curve_and_seldom_the_right_one(kind):
    logs = [TRUTH.sample(T, kind=kind, random_state=seed) for seed in range(15)]
    p_values = [
        goodness_of_fit(DelayedSShaped(loss=d.loss).fit(d.t, d.y), n_resamples=39).p_value
        for d in logs
    ]
    assert 0.3 < np.mean(p_values) < 0.7
    wrong = PowerLaw(loss=logs[0].loss).fit(logs[0].t, logs[0].y)
    assert goodness_of_fit(wrong, n_resamples=39).p_value == 1 / 40


def test_the_distance_is_kolmogorov_and_smirnovs():
    data = TRUTH.sample(30, kind="times", random_state=0)
    model = DelayedSShaped(loss=data.loss).fit(data.t, data.y)
    distance = stats.kstest(model.predict(data.t[:-1]) / model.predict(30), "uniform").statistic
    assert goodness_of_fit(model, n_resamples=19).statistic == approx(distance * data.y[-1] ** 0.5)


def test_a_forecaster_is_sent_to_backtest():
    with pytest.raises(ValueError, match="backtest"):
        goodness_of_fit(AutoSRGM())


def test_dispersion_by_hand():
    model = PowerLaw(fixed={"a": 10, "b": 1}).fit([1, 2, 3, 4], np.cumsum([4, 16, 10, 12]))
    statistic = (36 + 36 + 0 + 4) / 10
    assert dispersion(model) == approx((statistic / 4, stats.chi2.sf(statistic, 4), 4))


def test_prequential_times_by_hand():
    # With b fixed at 1, the fitted rate is the failures so far over the time so far.
    t, rates, gaps = [1, 2, 4, 5, 8, 10], np.array([3 / 4, 4 / 5, 5 / 8]), np.array([1, 3, 2])
    result = prequential(PowerLaw(loss="poisson_times", fixed={"b": 1}), t, np.arange(1, 7))
    assert result.u == approx(1 - np.exp(-rates * gaps))
    assert result.y == approx(np.array([0.75, 3.15]) / 4.4)
    assert result.log_likelihood == approx(np.log(rates).sum() - 4.4)


def test_prequential_counts_by_hand():
    model = PowerLaw(loss="poisson_counts", fixed={"b": 1})
    result = prequential(model, T[:6], np.cumsum([3, 2, 1, 4, 0, 5]))
    counts, means = np.array([4, 0, 5]), [2, 2.5, 2]
    assert result.log_likelihood == approx(stats.poisson.logpmf(counts, means).sum())
    assert (stats.poisson.cdf(counts - 1, means) <= result.u).all()
    assert (result.u <= stats.poisson.cdf(counts, means)).all()


def test_prequential_checks_tell_the_right_curve_from_the_wrong_one():
    data = TRUTH.sample(30, kind="times", random_state=1)
    right, wrong = (
        prequential(curve(loss=data.loss), data.t, data.y)
        for curve in (DelayedSShaped, GoelOkumoto)
    )
    assert right.log_likelihood > wrong.log_likelihood
    assert right.u_test.pvalue > 0.05 > wrong.u_test.pvalue
