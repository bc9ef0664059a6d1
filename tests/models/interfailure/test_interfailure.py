"""The models of the gaps between failures."""

import pickle
import tracemalloc

import numpy as np
import pytest
import skops.io
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx
from scipy import stats
from scipy.optimize import minimize_scalar
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit

from sksrgm import JelinskiMoranda, LittlewoodVerrall, MorandaGeometric, diagnostics
from sksrgm.datasets import load_dataset
from sksrgm.metrics import forecast_score
from sksrgm.model_selection import backtest, compare_models
from sksrgm.planning import optimal_release_time
from sksrgm.plotting import FitDisplay, ForecastDisplay

SYS1 = load_dataset("musa_sys1")
T, Y = SYS1.t[:-1], SYS1.y[:-1]
every_model = pytest.mark.parametrize("cls", [JelinskiMoranda, MorandaGeometric, LittlewoodVerrall])
# Each law as SciPy has it: the distribution of the gap before failure i.
every_law = pytest.mark.parametrize(
    ("model", "gap"),
    [
        (
            JelinskiMoranda(fixed={"N": 40, "phi": 0.02}),
            lambda i: stats.expon(scale=1 / np.maximum(0.02 * (41 - i), 1e-99)),
        ),
        (
            MorandaGeometric(fixed={"D": 2, "k": 0.9}),
            lambda i: stats.expon(scale=0.5 / 0.9 ** (i - 1)),
        ),
        (
            LittlewoodVerrall(2, fixed={"alpha": 3, "b0": 1, "b1": 0.05}),
            lambda i: stats.lomax(3, scale=1 + 0.05 * i**2),
        ),
    ],
    ids=["JelinskiMoranda", "MorandaGeometric", "LittlewoodVerrall"],
)
# Four failures, and then 3 quiet units.
SHORT = [0.5, 2, 2.5, 5, 8], [1, 2, 3, 4, 4]


@pytest.mark.parametrize(
    ("model", "log_likelihood", "params"),
    [
        (JelinskiMoranda(), -973.2671, {"N": 141.903, "phi": 3.49665e-5}),
        (MorandaGeometric(), -966.5171, {"D": 0.0106304, "k": 0.977115}),
        (LittlewoodVerrall(), -968.4168, {}),
        (LittlewoodVerrall(degree=2), -966.3746, {}),
    ],
    ids=repr,
)
def test_reference_values_in_any_unit(model, log_likelihood, params):
    model.fit(T, Y)
    assert model.log_likelihood_ == approx(log_likelihood, abs=2e-4)
    assert {name: model.params_[name] for name in params} == approx(params, rel=1e-5)
    for unit in (1e-9, 1e6):
        other = clone(model).fit(T * unit, Y)
        assert other.log_likelihood_ + 136 * np.log(unit) == approx(log_likelihood, abs=2e-4)
        assert_allclose(other.predict(2 * T * unit), model.predict(2 * T), rtol=1e-4)


@every_model
def test_an_optimizer_finds_the_same_fit(cls):
    swarm = cls(optimizer="de", polish=True, random_state=0).fit(T, Y)
    assert swarm.log_likelihood_ == approx(cls().fit(T, Y).log_likelihood_, abs=2e-3)


@every_law
def test_quiet_time_is_a_censored_gap(model, gap):
    seen = gap(np.arange(1, 5)).logpdf([0.5, 1.5, 0.5, 2.5]).sum()
    assert model.fit(*SHORT).log_likelihood_ == approx(seen + gap(5).logsf(3))
    assert model.reliability(2) == approx(gap(5).sf(5) / gap(5).sf(3))
    assert model.intensity() == approx(gap(5).pdf(3) / gap(5).sf(3))


@every_law
def test_the_future_starts_from_the_failures_seen(model, gap):
    chances = np.random.default_rng(0).random((20_000, 60))
    chances[:, 0] *= gap(5).sf(3)
    times = 5 + gap(np.arange(5, 65)).isf(chances).cumsum(axis=1)
    further = np.array([(times <= t).sum(axis=1) for t in (10, 40, 42)])
    forecast = model.fit(*SHORT).forecast([10, 40])
    assert_allclose(forecast["expected"], further[:2].mean(axis=1), rtol=0.02)
    points = np.quantile(further[:2], [0.05, 0.5, 0.95], axis=1).T
    assert_allclose(forecast[["lower", "median", "upper"]], points, atol=1)
    assert model.predict(40) == approx(4 + further[1].mean(), rel=0.02)
    assert model.reliability(2, 40) == approx(np.mean(further[1] == further[2]), abs=0.015)


@every_law
def test_a_simulated_log_follows_the_law(model, gap):
    model.fit(*SHORT)
    logs = [np.diff(model.sample(1e4, random_state=seed).t, prepend=0)[:20] for seed in range(50)]
    assert stats.kstest(gap(np.arange(1, 21)).cdf(logs).ravel(), "uniform").pvalue > 0.01
    times, counts = (model.sample([5, 30], kind=k, random_state=0) for k in ("times", "counts"))
    assert counts.y.tolist() == [(times.t <= 5).sum(), times.y[-1]]


@every_law
def test_one_step_predictions_are_those_of_the_law(model, gap):
    t, i = np.arange(1.0, 13) ** 1.5, np.arange(7, 13)
    steps, gaps = diagnostics.prequential(model, t, np.arange(1, 13)).steps, np.diff(t)[5:]
    assert_allclose(steps["u"], gap(i).cdf(gaps))
    assert_allclose(steps["log_likelihood"], gap(i).logpdf(gaps))


def test_a_long_future_has_its_closed_form():
    # With k = 1 the process is Poisson.
    model = MorandaGeometric(fixed={"D": 0.5, "k": 1}).fit(*SHORT)
    forecast = model.forecast(8 + 2e5).iloc[0]
    assert forecast["expected"] == approx(1e5)
    assert_allclose(forecast[["lower", "upper"]], stats.poisson(1e5).interval(0.9), atol=50)


def test_the_interval_of_the_faults_is_the_profile_likelihoods():
    model, gaps = JelinskiMoranda().fit(T, Y), np.diff(T, prepend=0)
    summary = model.summary(0.9)
    for N in summary.loc["N", ["lower", "upper"]]:

        def loss(log_phi, N=N):
            return -stats.expon.logpdf(gaps, scale=np.exp(-log_phi) / (N - Y + 1)).sum()

        best = minimize_scalar(loss, bounds=(-15, -5)).fun
        assert 2 * (best - model.loss_) == approx(stats.chi2(1).ppf(0.9), abs=1e-3)
    assert_allclose(summary.loc["N"] - summary.loc["remaining_failures"], [136, 0, 136, 136])


def test_gaps_that_may_be_exponential_set_no_upper_end():
    assert (LittlewoodVerrall().fit(T, Y).summary()["upper"] == np.inf).all()


@every_model
def test_plans_checks_and_pictures(cls):
    model = cls().fit(SYS1.t, SYS1.y)
    end = SYS1.t[-1]
    assert model.intensity(end + model.time_to_intensity(1e-4)) == approx(1e-4)
    assert model.reliability(600, end + model.time_to_reliability(0.95, 600)) == approx(0.95)
    assert model.intensity(optimal_release_time(model, 1, 101, 0.01).time) == approx(1e-4)
    assert diagnostics.goodness_of_fit(model, n_resamples=19).n_resamples == 19
    assert backtest(model, T, Y, cuts=[0.5]).forecasts["actual"].tolist() == [
        (share * T[-1] >= T).sum() - (T[-1] / 2 >= T).sum() for share in (0.7, 1)
    ]
    assert FitDisplay.from_estimator(model, SYS1.t, SYS1.y).predicted[-1] == approx(136)
    fan = ForecastDisplay.from_estimator(model, SYS1.t, SYS1.y).forecasts[0.9]
    assert fan["upper"].is_monotonic_increasing


@every_model
def test_storage(cls):
    model = cls().fit(T, Y)
    stored = skops.io.dumps(model)
    needed = skops.io.get_untrusted_types(data=stored)
    assert not [name for name in needed if "._" in name]
    for copy in (skops.io.loads(stored, trusted=needed), pickle.loads(pickle.dumps(model))):
        assert_array_equal(copy.forecast(1e5), model.forecast(1e5))


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_grid_search():
    cv = TimeSeriesSplit(2, test_size=15)
    search = GridSearchCV(LittlewoodVerrall(), {"degree": [1, 2]}, cv=cv, scoring=forecast_score)
    assert len(set(search.fit(T[:, None], Y).cv_results_["mean_test_score"])) == 2
    assert -1 < search.best_score_ < 0


@every_model
@pytest.mark.filterwarnings("ignore:y rises by more than 1")
def test_counts_are_refused_with_the_reason(cls, printer):
    uneven = printer.t**1.1
    for t, y in [(printer.t, printer.y), (uneven, printer.y), (uneven[::-1], printer.y[::-1])]:
        with pytest.raises(ValueError, match=r"needs the time of each failure.*rows are counts"):
            cls().fit(t, y)
    with pytest.raises(ValueError, match=r"needs the time of each failure.*GoelOkumoto"):
        cls(loss="poisson_counts").fit(T, Y)
    with pytest.warns(UserWarning, match="rows are counts"):
        cls(fixed=cls().fit(T, Y).params_).fit(np.roll(uneven, 3), np.roll(printer.y, 3))


@every_model
def test_a_leap_of_millions_is_refused_before_any_fitting(cls):
    with pytest.raises(ValueError, match=r"y reaches 8,000,136 in only 136 rows.*GoelOkumoto"):
        cls().fit(T, Y + 8e6 * (Y > 50))


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_memory_stays_small_where_many_failures_share_a_row():
    tracemalloc.start()
    try:
        LittlewoodVerrall().fit(T[:20], Y[:20] + 5000)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    # Blocks hold 2**15 numbers, or 0.26 MB. Sized by the 20 rows, one could be 250 times that.
    assert peak < 10e6


@every_model
def test_without_growth_there_is_no_finite_optimum(cls):
    with pytest.warns(ConvergenceWarning, match="no finite optimum.*do not grow"):
        model = cls().fit(np.diff(T, prepend=0)[::-1].cumsum(), Y)
    assert (model.status_, model.converged_) == ("no finite optimum", False)
    assert model.remaining_failures() == model.time_to_intensity(1e-4) == np.inf
    assert model.summary().loc["remaining_failures", "upper"] == np.inf


def test_a_fit_that_leaves_no_fault_says_so():
    with pytest.warns(ConvergenceWarning, match="nothing can fail again"):
        model = JelinskiMoranda().fit([1, 2, 4, 7, 12, 200], [1, 2, 3, 4, 5, 5])
    assert (model.status_, model.remaining_failures()) == ("ok", 0)
    assert model.summary().loc["remaining_failures", "upper"] > 0


def test_only_a_bound_that_was_given_is_called_one():
    with pytest.warns(ConvergenceWarning, match="bound that was set for N"):
        assert JelinskiMoranda(bounds={"N": (150, 200)}).fit(T, Y).status_ == "on a bound"
    days = [1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4, 4, 5, 5, 5, 6, 6, 7, 7, 7, 8, 10, 12, 13, 16]
    with pytest.warns(ConvergenceWarning, match="many failures share their time"):
        tied = LittlewoodVerrall().fit(days, range(1, 26))
    assert tied.status_ == "no finite optimum"


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (LittlewoodVerrall(3), "degree must be 1 or 2"),
        (JelinskiMoranda(fixed={"N": 100}), "N must lie between 136 and inf"),
        (MorandaGeometric(fixed={"k": 1.1}), "k must lie between 0 and 1"),
        (MorandaGeometric(bounds={"a": (0, 1)}), "Unknown parameter in bounds.*D, k"),
    ],
)
def test_bad_settings(model, message):
    with pytest.raises(ValueError, match=message):
        model.fit(T, Y)


def test_they_join_a_comparison_of_failure_times():
    table = compare_models(T, Y, loss="poisson_times", cv=1, holdout=0).set_index("model")
    assert len(table) == 20
    assert table.loc["MorandaGeometric", "aic"] == approx(2 * 966.5171 + 4, abs=1e-3)
