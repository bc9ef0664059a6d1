"""The faults found and fixed, against closed forms, SciPy's integrals and SciPy's fits."""

import pickle
from collections import Counter

import numpy as np
import pandas as pd
import pytest
import skops.io
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx
from scipy import integrate, optimize, special, stats
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import mean_squared_error
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sklearn.utils import estimator_checks
from support import TRUTHS, fit_quietly

from sksrgm import (
    AutoSRGM,
    DelayedSShaped,
    DetectionCorrection,
    GoelOkumoto,
    GrowthModel,
    LogNormal,
    all_curves,
)
from sksrgm.datasets import load_dataset
from sksrgm.fitting import Parameter
from sksrgm.optimizers import GreyWolf

# Xie, Hu, Wu and Ng 2007.
WEEKS = np.arange(1.0, 18)
TOTALS = np.column_stack(
    (
        [12, 23, 43, 64, 84, 97, 109, 111, 112, 114, 116, 123, 126, 128, 132, 141, 144],
        [3, 3, 12, 32, 53, 78, 89, 98, 107, 109, 113, 120, 125, 127, 127, 135, 143],
    )
)
TITANIUM = load_dataset("titanium_3_5")
LONG_LOG = TITANIUM.t, np.column_stack((TITANIUM.y, TITANIUM.resolved))
DELAYS = {"constant": {"delay": 1.5}, "exponential": {"mu": 0.5}, "gamma": {"mu": 2, "shape": 3}}


def given(curve, law, **params):
    return DetectionCorrection(curve, law, fixed=params).fit(WEEKS, TOTALS)


def exponential_totals(t, a, b, mu):
    fixed = 1 - (mu * np.exp(-b * t) - b * np.exp(-mu * t)) / (mu - b)
    return a * np.column_stack((1 - np.exp(-b * t), fixed))


@pytest.mark.parametrize(
    ("curve", "delay", "log", "params", "squares"),
    [
        (
            None,
            "exponential",
            (WEEKS, TOTALS),
            {"a": 156.345, "b": 0.140419, "mu": 0.581134},
            1876.53,
        ),
        (
            None,
            "constant",
            (WEEKS, TOTALS),
            {"a": 153.009, "b": 0.148738, "delay": 1.93903},
            1394.05,
        ),
        (
            DelayedSShaped(),
            "exponential",
            LONG_LOG,
            {"a": 196.983, "b": 0.023424, "mu": 0.013954},
            24521.2,
        ),
    ],
)
def test_the_fits_that_scipy_finds_from_closed_forms(curve, delay, log, params, squares):
    t, totals = log
    model = DetectionCorrection(curve, delay).fit(t, totals)
    assert model.params_ == approx(params, rel=5e-5)
    assert ((model.predict(t) - totals) ** 2).sum() == approx(squares, rel=5e-6)
    assert model.loss_ == approx(mean_squared_error(totals, model.predict(t)))


@pytest.mark.parametrize("mu", [1e-3, 0.6, 1e4])
def test_the_exponential_delay_is_the_gamma_delay_of_shape_one(mu):
    t = np.array([0, 0.01, 1, 17, 300, 1e300])
    expected = exponential_totals(t, 100, 0.14, mu)
    for law, shape in (("exponential", {}), ("gamma", {"shape": 1})):
        model = given(None, law, a=100, b=0.14, mu=mu, **shape)
        assert_allclose(model.predict(t), expected, rtol=1e-7, atol=1e-9)
    assert model.predict(17) == approx(expected[3])


@pytest.mark.parametrize("curve", all_curves())
@pytest.mark.parametrize(("mu", "shape"), [(0.05, 0.2), (0.6, 2.5), (30, 60)])
def test_the_gamma_delay_agrees_with_numerical_integration(curve, mu, shape):
    own = TRUTHS[curve.__name__]
    rate = "delay_mu" if "mu" in own else "mu"
    model = given(curve(), "gamma", a=1, **own, **{rate: mu}, shape=shape)

    def found_a_delay_before_8(share):
        return curve().g(np.array(8 - special.gammaincinv(shape, share) / mu), *own.values())

    integral = integrate.quad(
        found_a_delay_before_8, 0, special.gammainc(shape, 8 * mu), epsabs=1e-7
    )
    assert model.predict(8)[1] == approx(integral[0], rel=2e-6)


@pytest.mark.parametrize("curve", all_curves())
def test_every_curve_recovers_its_delay(curve):
    own, t = TRUTHS[curve.__name__], np.linspace(1, 10, 10)
    # The delays share all their code, so they take turns.
    law = list(DELAYS)[all_curves().index(curve) % 3]
    delay = {f"delay_{name}" if name in own else name: v for name, v in DELAYS[law].items()}
    totals = given(curve(), law, a=100, **own, **delay).predict(t)
    model = fit_quietly(
        DetectionCorrection(curve(fixed=dict(list(own.items())[2:])), law), t, totals
    )
    assert {name: model.params_[name] for name in delay} == approx(delay, rel=1e-4)
    assert_allclose(model.predict(t), totals, atol=1e-3)


def test_a_constant_delay_takes_the_best_of_the_dips_between_rows():
    t, totals = LONG_LOG

    def lowest_at(delay):
        def squares(b):
            g = -np.expm1(-b * np.column_stack((t, np.maximum(t - delay, 0))))
            return (totals**2).sum() - (g * totals).sum() ** 2 / (g * g).sum()

        return optimize.minimize_scalar(squares, bounds=(1e-6, 0.1), options={"xatol": 1e-9}).fun

    model = fit_quietly(DetectionCorrection(delay="constant"), t, totals)
    assert model.loss_ * totals.size <= min(map(lowest_at, np.arange(35, 55, 0.25))) * (1 + 1e-6)


class Hyperbola(GrowthModel):
    parameters = (Parameter.rate("b"),)

    def g(self, t, b):
        return b * t / (1 + b * t)


def test_a_users_curve():
    found = 200 * Hyperbola().g(np.column_stack((WEEKS, np.maximum(WEEKS - 2.5, 0))), 0.3)
    model = DetectionCorrection(Hyperbola(), "constant").fit(WEEKS, found)
    assert model.params_ == approx({"a": 200, "b": 0.3, "delay": 2.5}, rel=1e-5)
    assert model.remaining_failures() == approx(200 / (1 + 0.3 * 17), rel=1e-5)
    falling = type("Falling", (Hyperbola,), {"g": lambda self, t, b: b * t * np.exp(-b * t)})
    with pytest.raises(ValueError, match="Falling is no growth curve"):
        DetectionCorrection(falling()).fit(WEEKS, TOTALS)


@pytest.mark.parametrize(
    "settings",
    [
        {"optimizer": "de", "search_space": "raw"},
        {"optimizer": "mga", "polish": True},
        {"estimator": GoelOkumoto("pso")},
        {"optimizer": optimize.differential_evolution},
    ],
)
def test_other_optimizers(settings):
    model = DetectionCorrection(random_state=0, **settings).fit(WEEKS, TOTALS)
    assert model.loss_ * TOTALS.size == approx(1876.53, rel=1e-3)


def test_runs_and_workers():
    serial, parallel = (
        fit_quietly(
            DetectionCorrection(optimizer=GreyWolf(6, 8), n_runs=4, n_jobs=n, random_state=0),
            WEEKS,
            TOTALS,
        )
        for n in (1, 2)
    )
    pd.testing.assert_frame_equal(serial.runs_, parallel.runs_, check_exact=True)
    assert serial.runs_["loss"].nunique() == 4
    assert serial.loss_ == serial.runs_["loss"].min()


@pytest.mark.parametrize("delay", DELAYS)
def test_time_unit_and_row_order(delay):
    t, totals = LONG_LOG
    expected = DetectionCorrection(DelayedSShaped(), delay).fit(t, totals).predict(t)
    model = DetectionCorrection(DelayedSShaped(), delay).fit(1e9 * t[::-1], totals[::-1])
    assert_allclose(model.predict(1e9 * t), expected, atol=1e-3)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_grid_search_finds_the_true_curve_and_delay():
    totals = given(DelayedSShaped(), "constant", a=150, b=0.4, delay=1.5).predict(WEEKS)
    grid = {"estimator": [GoelOkumoto(), DelayedSShaped()], "delay": ["exponential", "constant"]}
    search = GridSearchCV(
        DetectionCorrection(), grid, cv=TimeSeriesSplit(2), error_score="raise"
    ).fit(pd.DataFrame({"week": WEEKS}), pd.DataFrame(totals, columns=["found", "fixed"]))
    assert search.best_estimator_.params_ == approx({"a": 150, "b": 0.4, "delay": 1.5}, rel=1e-5)


class OnOneColumn(DetectionCorrection):
    """Lets the common checks, whose y is one column of noise, reach the estimator.

    The totals follow from the times; y adds only its shape, type and missing values.
    """

    def fit(self, X, y, sample_weight=None):
        if y is not None:
            t, y = self._time_in(X), np.asarray(y)
            y = 0 * y.reshape(len(y), -1)[:, :1] + exponential_totals(np.resize(t, len(y)), 9, 1, 2)
        return super().fit(X, y, sample_weight)

    def predict(self, X):
        return super().predict(X)[:, 1:]


@pytest.mark.filterwarnings("ignore::UserWarning", "ignore::sklearn.exceptions.ConvergenceWarning")
def test_common_checks(monkeypatch):
    monkeypatch.setattr(estimator_checks, "REGRESSION_DATASET", None)
    results = estimator_checks.check_estimator(
        OnOneColumn(time_column=0), on_fail=None, on_skip=None
    )
    failed = {r["check_name"]: r["exception"] for r in results if r["status"] == "failed"}
    # A vector of times is welcome here, and five columns of y are not.
    assert set(failed) == {"check_fit1d", "check_regressor_multioutput"}, failed
    assert Counter(r["status"] for r in results)["passed"] >= 55


def test_storage():
    model = DetectionCorrection(LogNormal(), "gamma", fixed={"shape": 3}).fit(WEEKS, TOTALS)
    assert list(model.params_) == ["a", "mu", "sigma", "delay_mu", "shape"]
    stored = skops.io.dumps(model)
    needed = skops.io.get_untrusted_types(data=stored)
    assert not [name for name in needed if "._" in name]
    for copy in (skops.io.loads(stored, trusted=needed), pickle.loads(pickle.dumps(model))):
        assert_array_equal(copy.predict(WEEKS), model.predict(WEEKS))
        assert_array_equal(copy.summary(n_resamples=19), model.summary(n_resamples=19))


@pytest.mark.parametrize("kind", ["counts", "times"])
@pytest.mark.parametrize("delay", DELAYS)
def test_a_simulated_log_follows_both_curves(delay, kind):
    model = given(None, delay, a=40_000, b=0.3, **DELAYS[delay])
    log = model.sample([2, 6, 12], kind=kind, random_state=0)
    rows = log.t.searchsorted([2, 6, 12])
    seen, expected = np.column_stack((log.y, log.resolved))[rows], model.predict(log.t[rows])
    assert (abs(seen - expected) < 4 * np.sqrt(expected)).all()


def test_the_interval_of_the_delay_is_as_wide_as_its_estimates_scatter():
    truth, rng = {"a": 2000, "b": 0.2, "mu": 0.5}, np.random.default_rng(0)
    logs = []
    for _ in range(60):
        found = rng.exponential(1 / 0.2, rng.poisson(2000))
        fixed = found + rng.exponential(1 / 0.5, len(found))
        logs.append(np.column_stack([np.sort(x).searchsorted(WEEKS) for x in (found, fixed)]))
    scatter = stats.tstd([DetectionCorrection().fit(WEEKS, log).params_["mu"] for log in logs])
    model = DetectionCorrection().fit(WEEKS, exponential_totals(WEEKS, **truth))
    assert model.summary(n_resamples=100).loc["mu", "std_error"] == approx(scatter, rel=0.3)


def changed(row, column, value):
    totals = TOTALS.astype(float)
    totals[row, column] = value
    return totals


@pytest.mark.parametrize(
    ("totals", "message"),
    [
        (changed(16, 1, 145), r"More faults are fixed than found in row 16 .* t = 17: 145 .* 144"),
        (TOTALS[:, ::-1], "than found in row 0 .*Put the total found first"),
        (changed(5, 0, 80), r"total found falls from 84 to 80 in row 5 .* t = 6\."),
        (changed(3, 1, 11), r"total fixed falls from 12 to 11 in row 3 .*cumsum"),
        (changed(3, 1, np.nan), "total fixed holds NaN at position 3"),
        (TOTALS * [1, 0], "No fault is fixed"),
        (TOTALS * 0, "no failures"),
        (TOTALS[:, 0], r"shape \(17,\).*two columns"),
        (TOTALS.T, r"shape \(2, 17\).*two columns"),
        (TOTALS[1:], "inconsistent numbers"),
    ],
)
def test_bad_totals(totals, message):
    with pytest.raises(ValueError, match=message):
        DetectionCorrection().fit(WEEKS, totals)


def test_a_bad_row_is_named_as_it_was_given():
    with pytest.raises(ValueError, match=r"row 11 .* t = 6\."):
        DetectionCorrection().fit(WEEKS[::-1], changed(5, 0, 80)[::-1])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"delay": "normal"}, "Unknown delay.*constant, exponential, gamma"),
        ({"estimator": AutoSRGM()}, "cannot serve as a base curve"),
        ({"estimator": GoelOkumoto(loss="poisson_counts")}, "squared error of both"),
        ({"fixed": {"shape": 2}}, "Unknown parameter in fixed.*a, b, mu"),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(ValueError, match=message):
        DetectionCorrection(**settings).fit(WEEKS, TOTALS)


def test_fits_without_a_finite_optimum_say_why():
    at_once = exponential_totals(WEEKS, 100, 0.2, 1)[:, [0, 0]]
    with pytest.warns(ConvergenceWarning, match="the delay's mu runs off"):
        DetectionCorrection().fit(WEEKS, at_once)
    assert DetectionCorrection(delay="constant").fit(WEEKS, at_once).params_["delay"] == approx(0)
    with pytest.warns(ConvergenceWarning, match="no reliability growth"):
        model = DetectionCorrection().fit(WEEKS, np.column_stack((WEEKS**2, WEEKS**2 / 2)))
    assert model.remaining_failures() == np.inf
    with pytest.warns(ConvergenceWarning, match="bound that was set for mu"):
        DetectionCorrection(bounds={"mu": (1, 2)}).fit(WEEKS, TOTALS)
