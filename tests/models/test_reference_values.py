"""Fits against values from Rsrat, SFRAT, SurPyval and exhaustive searches."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from sklearn.exceptions import ConvergenceWarning
from support import fit_quietly, reference, rmse, series

import sksrgm
from sksrgm import ChangePoint, DelayedSShaped, GoelOkumoto, InflectionSShaped, MultiStage, Weibull


@pytest.mark.parametrize("row", reference("least_squares"))
def test_least_squares_optimum(row):
    data = series(row.series)
    model = getattr(sksrgm, row.model)().fit(data.t, data.y)
    assert rmse(model, data) == approx(row.rmse, rel=1e-6)
    assert model.params_ == approx({"a": row.a, "b": row.b}, rel=2e-5)
    assert model.loss_ == approx(row.rmse**2, rel=2e-6)


@pytest.mark.parametrize("row", reference("rsrat_log_likelihood"))
def test_likelihood_is_no_lower_than_rsrat(row):
    data = series(row.series)
    model = fit_quietly(getattr(sksrgm, row.model)(loss=row.loss), data.t, data.y)
    assert model.log_likelihood_ >= row.log_likelihood - 1e-3
    counts, fitted = np.diff(data.y, prepend=0), model.predict(data.t)
    if data.kind == "times":
        expected = (counts * np.log(model.intensity(data.t))).sum() - fitted[-1]
    else:
        expected = stats.poisson.logpmf(counts, np.diff(fitted, prepend=0)).sum()
    assert model.log_likelihood_ == approx(expected, abs=1e-6)


@pytest.mark.parametrize("row", reference("three_stage"))
def test_three_stage_optimum(row):
    data = series(row.series)
    curve = getattr(sksrgm, row.model)(bounds={"a": (0, 2000), "b": (0, 1)})
    model = fit_quietly(MultiStage(curve), data.t, data.y)
    assert rmse(model, data) == approx(row.rmse, abs=2e-4)
    assert model.breakpoints_.tolist() == [row.first_break, row.second_break]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("PowerLaw", -471.9460),
        ("DelayedSShaped", -320.0142),
        ("Rayleigh", -350.7363),
        ("MusaOkumoto", -412.6462),
    ],
)
def test_surpyval_likelihoods(name, expected):
    data = series("tohma_111")
    model = getattr(sksrgm, name)(loss="poisson_counts").fit(data.t, data.y)
    assert model.log_likelihood_ == approx(expected, abs=1e-4)


def test_surpyval_standard_errors():
    data = series("tohma_111")
    errors = GoelOkumoto(loss=data.loss).fit(data.t, data.y).summary()["std_error"]
    assert [errors["a"], errors["b"]] == approx([22.93, 0.001827], rel=5e-4)


def test_surpyval_change_point():
    data = series("tohma_111")
    given = ChangePoint(loss=data.loss, change_points=[35]).fit(data.t, data.y)
    assert given.log_likelihood_ == approx(-292.7041, abs=1e-4)
    assert ChangePoint(loss=data.loss).fit(data.t, data.y).log_likelihood_ >= -292.7041


def test_sfrat_on_sys1_cut_at_its_last_failure():
    data = series("musa_sys1")
    t, y = data.t[:-1], data.y[:-1]
    model = GoelOkumoto(loss="poisson_times").fit(t, y)
    assert model.params_ == approx({"a": 142.8809, "b": 3.42038e-5}, rel=2e-6)
    assert model.aic_ == approx(1953.61, abs=0.005)
    assert model.bic_ == approx(1953.61 - 4 + 2 * np.log(136), abs=0.005)
    assert model.forecast(88682 + 4116)["expected"][0] == approx(0.903615, rel=1e-5)
    assert model.time_to_reliability(0.9, 600) == approx(8263.14, rel=1e-5)
    assert DelayedSShaped(loss="poisson_times").fit(t, y).aic_ == approx(2075.15, abs=0.005)
    assert Weibull(loss="poisson_times").fit(t, y).aic_ == approx(1938.16, abs=0.005)


def test_inflection_at_beta_zero_is_a_valid_fit():
    data = series("musa_sys1")
    model = InflectionSShaped(loss=data.loss).fit(data.t, data.y)
    assert model.converged_
    assert model.params_["beta"] == approx(0, abs=1e-9)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"optimizer": "gwo", "random_state": 0},
        {"bounds": {"a": (0, 1e9)}},
        {"bounds": {"b": (1e-9, 1)}},
    ],
)
def test_data_without_growth_gives_the_limit_and_says_so(settings):
    data = series("musa_sys1_daily")
    with pytest.warns(ConvergenceWarning, match="no reliability growth"):
        model = GoelOkumoto(loss=data.loss, **settings).fit(data.t, data.y)
    assert not model.converged_
    assert model.log_likelihood_ == approx(-192.1544, abs=1e-4)
    assert model.predict([48, 96, 192]) == approx([68, 136, 272], rel=1e-4)
    assert model.remaining_failures() == np.inf
    assert model.time_to_intensity(0.1) == np.inf
    assert model.summary().loc["remaining_failures", "upper"] == np.inf
